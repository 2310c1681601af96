using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Microsoft.AspNetCore.Http;

namespace Filum.Explorer;

/// <summary>
/// Lets in only the page's own requests. The token is the first part of every path, and no cookie, since a browser
/// would send that to every port of the machine.
/// </summary>
internal sealed class Gate
{
    public string Token { get; } = RandomNumberGenerator.GetHexString(32, lowercase: true);

    public static Task RefuseAsync(HttpContext context)
    {
        context.Response.StatusCode = StatusCodes.Status403Forbidden;
        context.Response.ContentType = "text/plain; charset=utf-8";
        return context.Response.WriteAsync("Open the whole address that 'filum explore' printed.\n");
    }

    /// <summary>The path after the token, or null if the request is refused.</summary>
    public string? Admit(HttpContext context)
    {
        var request = context.Request;
        var headers = context.Response.Headers;
        headers.ContentSecurityPolicy =
            "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        headers["Referrer-Policy"] = "same-origin";
        headers["Cross-Origin-Resource-Policy"] = "same-origin";

        // Any port will do, since a tunnel may have another. A name that only resolves to loopback will not.
        bool isLocal = request.Host.Host.ToLowerInvariant() is "127.0.0.1" or "localhost" or "[::1]";
        bool isOwn =
            request.Headers.Origin.Count == 0
            || string.Equals(request.Headers.Origin, $"http://{request.Host}", StringComparison.OrdinalIgnoreCase);
        string[] parts = (request.Path.Value ?? "").Split('/', 3);
        bool hasToken =
            parts.Length > 1
            && CryptographicOperations.FixedTimeEquals(
                MemoryMarshal.AsBytes(parts[1].AsSpan()),
                MemoryMarshal.AsBytes(Token.AsSpan())
            );
        return isLocal && isOwn && hasToken
            ? parts.Length > 2
                ? $"/{parts[2]}"
                : ""
            : null;
    }
}
