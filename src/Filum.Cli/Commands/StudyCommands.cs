using System.Diagnostics;
using Filum.Operations.Model;
using Filum.Operations.Studies;

namespace Filum.Cli;

/// <summary>What <c>filum run</c> and <c>filum merge</c> share: their progress and their report.</summary>
internal abstract class StudyCommand(string name, string summary, string usage, string example)
    : ToolCommand(name, summary, usage, example)
{
    /// <summary>Does the work, which gives its last word, and reports.</summary>
    protected int Follow(
        string folder,
        OptionValues options,
        Terminal terminal,
        Func<StudyProgress, IProgress<double>?, string> work
    )
    {
        long started = Stopwatch.GetTimestamp();
        ProgressBar? bar = null;
        var progress = new StudyProgress(
            (input, cause) =>
            {
                if (bar?.Interject($"filum: {input}: {cause}") != true)
                    terminal.Complain($"{input}: {cause}");
            }
        );
        string last;
        try
        {
            using (bar = terminal.Bar(() => $"{Name} {progress.Finished}/{progress.Total}"))
                last = work(progress, bar);
        }
        catch (OperationCanceledException)
        {
            terminal.Complain(
                $"interrupted. What is complete stays in {folder}; {(this is RunCommand ? "the same command with --resume goes on from there" : "merge again")}."
            );
            return Tool.Interrupted;
        }

        terminal.Note(progress.Notes);
        if (terminal.WantsJson)
        {
            terminal.PrintJson(
                Name,
                ("output", folder),
                ("parameters", options.Used.Where(used => used.Name != "output")),
                ("inputs", progress.Total),
                ("done", progress.Done),
                ("skipped", progress.Skipped),
                ("failed", progress.Failures.Count),
                (
                    "failures",
                    progress
                        .Failures.Select(failure =>
                            new (string, object?)[] { ("input", failure.Input), ("error", failure.Cause) }
                        )
                        .ToArray()
                ),
                ("notes", progress.Notes.ToArray()),
                (
                    "seconds",
                    Reports
                        .Seconds(progress.Read, progress.Compute, progress.Write)
                        .Append(("total", Math.Round(Stopwatch.GetElapsedTime(started).TotalSeconds, 6)))
                )
            );
        }
        else if (!terminal.IsQuiet)
        {
            terminal.Print(
                $"{progress.Done} done{(progress.Skipped > 0 ? $", {progress.Skipped} complete already" : "")}{(progress.Failures.Count > 0 ? $", {progress.Failures.Count} failed" : "")}. {last}{Environment.NewLine}"
            );
        }

        return progress.Failures.Count > 0 ? Tool.UnusableFile : Tool.Success;
    }

    protected static long? MaxMemoryOf(OptionValues options) =>
        options.TryGet(CommonParameters.MaxMemory, out long limit) ? limit : null;

    protected static string SeeReports(string folder) =>
        $"See {Path.Join(folder, "summary.csv")} and {Path.Join(folder, "contact-sheet.html")}.";
}

/// <summary><c>filum run</c>.</summary>
internal sealed class RunCommand()
    : StudyCommand(
        "run",
        "Run a recipe on many images, or on one that is larger than memory.",
        "RECIPE.json INPUT... -o FOLDER [options]",
        "recipe.json photos -o results --resume"
    )
{
    private static readonly Parameter<string> Folder = new(
        "output",
        ParameterKind.Text,
        "FOLDER",
        "The folder to write into; it is made if need be.",
        "a folder's name",
        Parameters.NotEmpty
    )
    {
        IsRequired = true,
    };
    private static readonly Parameter<bool> Resume = Parameters.Flag(
        "resume",
        "Skip the inputs that are complete. Those whose recipe, files or outputs have changed are done again."
    );
    private static readonly InputParameter List = new(
        "list",
        "A text file with an input on each line. One that ends in .txt can also be given as an INPUT.",
        "FILE"
    );
    private static readonly Parameter<bool> Stacks = Parameters.Flag(
        "stacks",
        "Take each folder as one volume of numbered slices, and not as many images."
    );
    private static readonly Parameter<bool> DryRun = Parameters.Flag(
        "dry-run",
        "Check the recipe and the names of the outputs, list the inputs, and stop."
    );

    public override string Details =>
        "An INPUT is a file, a folder, a pattern in quotes such as 'scans/**/*.tif', or a list file. The folder gets the recipe's outputs, summary.csv, record.json and contact-sheet.html. "
        + "--channel, --frame, --series, --level, --spacing and --nan apply to the steps that take the input. 'filum template' prints recipes to start from.";

    public override IReadOnlyList<Parameter> Options =>
        [
            Folder,
            Resume,
            Shard.Parameter,
            List,
            Stacks,
            DryRun,
            .. ForInput,
            CommonParameters.Threads,
            CommonParameters.MaxMemory,
        ];

    public override int Run(
        IReadOnlyList<string> words,
        OptionValues options,
        Terminal terminal,
        CancellationToken cancellation
    )
    {
        if (words.Count < (options.IsGiven(List) ? 1 : 2))
            throw Wrong("needs a recipe and then the inputs.");
        string folder = options.Get(Folder);
        var study = Study.Plan(
            new(words[0], [.. words.Skip(1)], folder)
            {
                List = options.TryGet(List, out string? list) ? list : null,
                FoldersAreStacks = options.Get(Stacks),
                ForInput = TextsForInput(options),
            }
        );
        terminal.Note(study.Notes);
        var shard = options.TryGet(Shard.Parameter, out var given) ? given : null;
        if (options.Get(DryRun))
        {
            string[] inputs =
            [
                .. (study.Items.Count == 1 ? study.Items : shard?.Among(study.Items) ?? study.Items)
                    .Select(item => item.Input)
                    .Distinct(),
            ];
            if (terminal.WantsJson)
                terminal.PrintJson(Name, ("output", folder), ("inputs", inputs.Length), ("names", inputs));
            else if (!terminal.IsQuiet)
                terminal.Print(string.Concat(inputs.Select(input => input + Environment.NewLine)));
            string[] absent = Array.FindAll(inputs, input => !Path.Exists(input));
            Array.ForEach(absent, input =>
                terminal.Complain($"{input}: there is no such file. Patterns know *, ? and **.")
            );
            return absent.Length > 0 ? Tool.UnusableFile : Tool.Success;
        }

        return Follow(folder, options, terminal, (progress, bar) =>
        {
            new StudyRun(study)
            {
                Resume = options.Get(Resume),
                Shard = shard,
                MaxMemory = MaxMemoryOf(options),
                Progress = progress,
            }.Run(ExecutionOf(options, bar, cancellation));
            return shard is null
                ? SeeReports(folder)
                : $"That is shard {shard}. Once all have ended, run: filum merge {Shell.File(folder)}";
        });
    }
}

/// <summary><c>filum merge</c>.</summary>
internal sealed class MergeCommand() : StudyCommand("merge", "Join the shards of a run.", "FOLDER [options]", "results")
{
    public override string Details =>
        "It names any shard that is missing. Afterward the folder is as if one run had done it all. Without --max-memory it keeps to that of the shards.";

    public override IReadOnlyList<Parameter> Options => [CommonParameters.Threads, CommonParameters.MaxMemory];

    public override int Run(
        IReadOnlyList<string> words,
        OptionValues options,
        Terminal terminal,
        CancellationToken cancellation
    ) =>
        words is not [var folder]
            ? throw Wrong("takes the one folder that the shards wrote into.")
            : Follow(folder, options, terminal, (progress, bar) =>
                StudyMerge.Run(folder, progress, ExecutionOf(options, bar, cancellation), MaxMemoryOf(options))
                    is > 0
                        and int shards
                    ? $"{shards} shards were joined. {SeeReports(folder)}"
                    : "The study was whole already."
            );
}
