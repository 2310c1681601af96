using System.Diagnostics;
using Filum.Explorer.Tests;
using Microsoft.Playwright;

namespace Filum.Benchmarks;

/// <summary>
/// The page in headless Chromium, which shares the cores with a <c>filum explore</c> process and draws without a GPU.
/// </summary>
internal static class ExplorerSuite
{
    /// <summary>
    /// Moves a slider to values that it has not had. For each move, the time until the frame with the new picture has
    /// been painted, and the longest wait between two frames meanwhile.
    /// </summary>
    private const string Moves = """
        async ([option, values]) => {
          const [slider, canvas] = [document.querySelector(`#steps [data-option=${option}] [type=range]`), document.querySelector('#canvas')];
          const moves = [];
          for (const value of values) {
            await new Promise(done => setTimeout(done, 300));
            const [before, start] = [canvas.dataset.shown, performance.now()];
            slider.value = value;
            slider.dispatchEvent(new Event('input'));
            let longest = 0;
            for (let last = start, isDrawn = false; !isDrawn; last = performance.now()) {
              await new Promise(done => requestAnimationFrame(() => { isDrawn = canvas.dataset.shown !== before; setTimeout(done); }));
              longest = Math.max(longest, performance.now() - last);
              if (last - start > 30000) throw new Error('No new picture came.');
            }
            moves.push([performance.now() - start, longest]);
          }
          return moves;
        }
        """;

    public static void Run(Bench bench)
    {
        if (Chromium.Program is not null && bench.Wants("explorer"))
            RunAsync(bench).GetAwaiter().GetResult();
    }

    private static async Task RunAsync(Bench bench)
    {
        using var playwright = await Playwright.CreateAsync();
        await using var browser = await Chromium.LaunchAsync(playwright);
        foreach (var image in new[] { bench.FundusCrop, bench.Fundus })
        {
            foreach (
                var (name, step, option, first, increase, most) in new[]
                {
                    (
                        "path opening, L from 41 to 60",
                        """{"run": "path open", "length": 40}""",
                        "length",
                        41.0,
                        1.0,
                        150
                    ),
                    (
                        "co-circular opening of the anisotropy, σ from 3.1 to 5",
                        """{"run": "cocircular open", "on": "anisotropy", "sigma": 6}""",
                        "sigma",
                        3.1,
                        0.1,
                        300
                    ),
                }
            )
            {
                File.WriteAllText(bench.Scratch("recipe.json"), $$"""{"version": 1, "steps": [{{step}}]}""");
                using var server = Process.Start(
                    new ProcessStartInfo(
                        bench.Tool,
                        [
                            "explore",
                            bench.Save("explored.png", image),
                            "--recipe",
                            bench.Scratch("recipe.json"),
                            "--no-browser",
                            "--quiet",
                        ]
                    )
                    {
                        RedirectStandardOutput = true,
                    }
                ) ?? throw new IOException("The tool did not start.");
                try
                {
                    var page = await browser.NewPageAsync(
                        new()
                        {
                            ViewportSize = new() { Width = 1440, Height = 900 },
                        }
                    );
                    await page.GotoAsync(await server.StandardOutput.ReadLineAsync() ?? "");
                    await page.IdleAsync();
                    double[][] moves = await page.EvaluateAsync<double[][]>(
                        Moves,
                        new object[] { option, Enumerable.Range(0, 20).Select(i => first + (i * increase)).ToArray() }
                    );
                    await page.CloseAsync();
                    double median = moves.Select(move => move[0]).Order().ElementAt(moves.Length / 2);
                    if (image == bench.FundusCrop)
                    {
                        bench.Results.Limit(
                            $"{name}, {image.Size}: from a move to its picture in {median:0} ms, and for the slowest of 20",
                            moves.Max(move => move[0]),
                            most,
                            "ms"
                        );
                    }
                    else
                    {
                        bench.Results.Limit(
                            $"{name}, {image.Size}: {median:0} ms, during which the page stands still for at most",
                            moves.Max(move => move[1]),
                            200,
                            "ms"
                        );
                    }
                }
                finally
                {
                    server.Kill();
                }
            }
        }
    }
}
