using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Filum.Explorer;

/// <summary>
/// Serves the page on loopback. It takes no setting from the environment or from files, so none can widen that.
/// </summary>
public sealed class ExplorerServer : IAsyncDisposable
{
    private readonly WebApplication application;

    private ExplorerServer(WebApplication application, Workbench bench, Uri address)
    {
        this.application = application;
        Bench = bench;
        Address = address;
    }

    /// <summary>The page's address, which holds the token.</summary>
    public Uri Address { get; }

    internal Workbench Bench { get; }

    /// <summary>Opens the file, if there is one, and starts to listen.</summary>
    /// <exception cref="IOException">The file cannot be used, or the port is taken.</exception>
    public static async Task<ExplorerServer> StartAsync(
        ExplorerOptions options,
        CancellationToken cancellation = default
    )
    {
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder
            .Services.AddSingleton<IHostLifetime, CallersLifetime>()
            .Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(1));
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
            {
                kestrel.AddServerHeader = false;
                kestrel.Limits.MaxRequestBodySize = Routes.MostText;
                kestrel.Listen(IPAddress.Loopback, options.Port);
            });
        var application = builder.Build();
        var bench = new Workbench(options);
        var gate = new Gate();
        try
        {
            var routes = new Routes(
                options,
                bench,
                options.File is null ? null : bench.Open(bench.Files.Given(options.File), cancellation)
            );
            application.Run(context =>
                gate.Admit(context) is { } path ? routes.AnswerAsync(context, path) : Gate.RefuseAsync(context)
            );
            await ListenAsync(application, options.Port, cancellation);
            return new(application, bench, new($"{application.Urls.Single()}/{gate.Token}/"));
        }
        catch
        {
            await application.DisposeAsync();
            bench.Dispose();
            throw;
        }
    }

    /// <summary>Stops, and deletes the uploads.</summary>
    public async ValueTask DisposeAsync()
    {
        await application.StopAsync();
        await application.DisposeAsync();
        Bench.Dispose();
    }

    private static async Task ListenAsync(WebApplication application, int port, CancellationToken cancellation)
    {
        try
        {
            await application.StartAsync(cancellation);
        }
        catch (Exception exception) when (exception is IOException or SocketException)
        {
            throw new IOException(
                $"port {port} cannot be used: {exception.GetBaseException().Message.TrimEnd('.')}. Give another --port, or none.",
                exception
            );
        }
    }

    /// <summary>The tool handles the signals itself.</summary>
    private sealed class CallersLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
