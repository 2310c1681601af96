using Microsoft.Playwright;

namespace Filum.Explorer.Tests;

/// <summary>The system's Chromium, headless. The benchmarks use it too.</summary>
internal static class Chromium
{
    /// <summary>The one that <c>FILUM_CHROMIUM</c> names or that is on the PATH; null if there is none.</summary>
    public static string? Program { get; } =
        Environment.GetEnvironmentVariable("FILUM_CHROMIUM")
        ?? (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .SelectMany(folder =>
                new[] { "chromium", "chromium-browser", "google-chrome" }.Select(name => Path.Combine(folder, name))
            )
            .FirstOrDefault(File.Exists);

    public static Task<IBrowser> LaunchAsync(IPlaywright playwright) =>
        playwright.Chromium.LaunchAsync(
            new()
            {
                ExecutablePath = Program,
                Args =
                [
                    "--disable-gpu",
                    "--disable-quic",
                    "--no-first-run",
                    "--disable-background-networking",
                    "--disable-component-update",
                    "--disable-sync",
                ],
            }
        );

    /// <summary>Waits until the page has done all that it was asked to.</summary>
    public static Task IdleAsync(this IPage page) => page.Locator("body[data-state=idle]").WaitForAsync();
}
