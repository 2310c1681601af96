using System.ComponentModel;
using System.Diagnostics;
using Filum.Explorer;
using Filum.Operations.Model;
using Filum.Operations.Recipes;

namespace Filum.Cli;

/// <summary><c>filum explore</c>.</summary>
internal sealed class ExploreCommand()
    : ToolCommand(
        "explore",
        "Tune a chain of steps in your browser, and see each change at once.",
        "[FILE] [options]",
        "photo.png"
    )
{
    private static readonly InputParameter RecipeFile = new("recipe", "Start from this recipe.", "FILE");
    private static readonly Parameter<int> Port = Parameters.Integer(
        "port",
        "The port to listen on, always on 127.0.0.1; by default any free one.",
        new(0, 65535)
    );
    private static readonly Parameter<bool> NoBrowser = Parameters.Flag(
        "no-browser",
        "Only print the address, as for use through SSH."
    );
    private static readonly Parameter<long> MaxUpload = new(
        "max-upload",
        ParameterKind.Bytes,
        "SIZE",
        "The largest file that the page may upload.",
        "a size such as 512M or 2G",
        CommonParameters.ParseBytes
    )
    {
        Default = "1G",
    };

    public override string Details =>
        "The page is served from this machine alone, until Ctrl+C. A quarter of --max-memory, by default at most 8G, is for its cache.";

    public override IReadOnlyList<Parameter> Options =>
        [RecipeFile, Port, NoBrowser, MaxUpload, .. ForInput, CommonParameters.Threads, CommonParameters.MaxMemory];

    public override int Run(
        IReadOnlyList<string> words,
        OptionValues options,
        Terminal terminal,
        CancellationToken cancellation
    ) =>
        words.Count > 1
            ? throw Wrong("takes at most one file.")
            : ServeAsync(words is [var file] ? file : null, options, terminal, cancellation).GetAwaiter().GetResult();

    private static async Task<int> ServeAsync(
        string? file,
        OptionValues options,
        Terminal terminal,
        CancellationToken cancellation
    )
    {
        var settings = new ExplorerOptions
        {
            File = file,
            Recipe = options.TryGet(RecipeFile, out string? recipe) ? Recipe.Load(recipe) : null,
            ForInput = TextsForInput(options),
            Port = options.GetOrChoose(Port, () => 0),
            MaxUpload = options.Get(MaxUpload),
            Threads = options.GetOrChoose(CommonParameters.Threads, () => Environment.ProcessorCount),
        };
        await using var server = await ExplorerServer.StartAsync(
            settings with
            {
                MaxMemory = options.GetOrChoose(CommonParameters.MaxMemory, () => settings.MaxMemory),
            },
            cancellation
        );
        if (terminal.WantsJson)
        {
            terminal.PrintJson(
                "explore",
                ("input", file),
                ("parameters", options.Used),
                ("address", server.Address.AbsoluteUri)
            );
        }
        else
        {
            terminal.Print(server.Address.AbsoluteUri + Environment.NewLine);
        }
        terminal.Note([
            !options.Get(NoBrowser) && OpenBrowser(server.Address)
                ? "The page is opening in your browser. Ctrl+C here ends it."
                : "Open that address in a browser. Ctrl+C here ends it.",
        ]);
        await Task.Delay(Timeout.Infinite, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return Tool.Interrupted;
    }

    private static bool OpenBrowser(Uri address)
    {
        // Without a display, Linux would start a browser in this very terminal.
        if (
            OperatingSystem.IsLinux()
            && Array.TrueForAll(["DISPLAY", "WAYLAND_DISPLAY", "BROWSER"], name =>
                string.IsNullOrEmpty(Environment.GetEnvironmentVariable(name))
            )
        )
        {
            return false;
        }
        try
        {
            using var browser = Process.Start(new ProcessStartInfo(address.AbsoluteUri) { UseShellExecute = true });
            return true;
        }
        catch (Win32Exception)
        {
            return false;
        }
    }
}
