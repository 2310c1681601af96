using Filum.Imaging;
using Filum.Operations.Model;

namespace Filum.Cli;

/// <summary>A command of the tool that is no operation on an image, such as <c>run</c>.</summary>
/// <param name="name">Its word.</param>
/// <param name="summary">What it does, in a line.</param>
/// <param name="usage">What follows its name, in general.</param>
/// <param name="example">What follows its name in a typical command.</param>
internal abstract class ToolCommand(string name, string summary, string usage, string example)
{
    public static IReadOnlyList<ToolCommand> All { get; } =
    [new ExploreCommand(), new RunCommand(), new MergeCommand(), new TemplateCommand()];

    /// <summary>The options that apply to the steps of a recipe that take its input.</summary>
    protected static Parameter[] ForInput =>
        [
            CommonParameters.Channel,
            CommonParameters.Frame,
            CommonParameters.Series,
            CommonParameters.Level,
            CommonParameters.Spacing,
            CommonParameters.NaN,
        ];

    public string Name => name;

    public string Summary => summary;

    public string Usage => $"filum {name} {usage}";

    public string Example => $"filum {name} {example}";

    public abstract string Details { get; }

    /// <summary>Its options; one named <c>output</c> is also <c>-o</c>.</summary>
    public abstract IReadOnlyList<Parameter> Options { get; }

    /// <summary>Does it, and gives the exit code.</summary>
    /// <param name="words">What was given that is no option.</param>
    /// <param name="options">The options.</param>
    /// <param name="terminal">Where to speak.</param>
    /// <param name="cancellation">An interruption.</param>
    public abstract int Run(
        IReadOnlyList<string> words,
        OptionValues options,
        Terminal terminal,
        CancellationToken cancellation
    );

    protected static Execution ExecutionOf(
        OptionValues options,
        IProgress<double>? progress,
        CancellationToken cancellation
    ) =>
        new()
        {
            CancellationToken = cancellation,
            Progress = progress,
            MaxThreads = options.GetOrChoose(CommonParameters.Threads, () => Environment.ProcessorCount),
        };

    protected static Dictionary<string, string> TextsForInput(OptionValues options) =>
        ForInput
            .Where(options.IsGiven)
            .ToDictionary(parameter => parameter.Name, parameter => options.Texts[parameter.Name]);

    protected UsageException Wrong(string what) => new($"'{name}' {what} For example: {Example}");
}
