using Filum.IO;
using Filum.Operations.Model;

namespace Filum.Operations.Jobs;

/// <summary>One file or folder that a job writes.</summary>
/// <param name="Parameter">The parameter that named it, or null for <c>-o</c>.</param>
/// <param name="Path">Its name.</param>
/// <param name="Kind">What it holds.</param>
internal sealed record Target(OutputParameter? Parameter, string Path, OutputKind Kind)
{
    /// <summary>How an image is stored.</summary>
    public WriteOptions Options { get; init; } = new();

    public IReadOnlyList<string> Files => IsImage ? ImageFormat.ForOutput(Path).FilesFor(Path) : [Path];

    public bool IsImage => Kind == OutputKind.Image || (Kind == OutputKind.Chart && !ChartFile.NamesText(Path));

    private string Option => Parameter is null ? "-o" : $"--{Parameter.Name}";

    private (string Content, IReadOnlyList<string> Extensions)? OnlyFormats =>
        Kind switch
        {
            OutputKind.Table => ("a table", [CsvWriter.Extension]),
            OutputKind.Network => ("a graph", NetworkFile.Extensions),
            OutputKind.Recipe => ("a recipe", [".json"]),
            _ => null,
        };

    public static IEnumerable<Target> Of(Job job)
    {
        if (job.Output is { } output)
        {
            yield return new(null, output, job.Arguments.Operation.Output.For(output))
            {
                Options = ZarrParameters.Of(job.Arguments, output),
            };
        }
        foreach (
            var (parameter, path) in job.Named<OutputParameter>().Where(named => !job.Kept.Contains(named.Parameter))
        )
        {
            yield return new(
                parameter,
                path,
                parameter.Content != OutputKind.ImageOrFolder ? parameter.Content
                    : Location.IsFolder(job.Input) ? OutputKind.Folder
                    : OutputKind.Image
            );
        }
    }

    public override string ToString() => $"{Option} {Path}";

    /// <summary>About the memory that writing an image to it takes.</summary>
    public long WritingBytes(ImageLayout image) =>
        IsImage && ImageFormat.Named(Path) is FolderFormat format ? format.WritingBytes(image, Options) : 0;

    /// <summary>What it receives.</summary>
    public Product ProductIn(Outcome outcome) =>
        (Parameter is null ? outcome.Main : outcome.Others[Parameter])
        ?? throw new InvalidOperationException("The operation made no output.");

    /// <summary>Why its extension does not suit what it holds, or null if it does.</summary>
    public string? WrongExtension()
    {
        if (Kind == OutputKind.Folder)
        {
            return ImageFormat.All.SelectMany(format => format.Extensions).Any(Ends)
                ? "this names a file, but the output is several images. Give a folder's name."
                : null;
        }
        if (OnlyFormats is var (content, only))
            return only.Any(Ends) ? null : $"this output is {content}. Give it the extension {Parameters.OneOf(only)}.";
        try
        {
            _ = Files;
            return null;
        }
        catch (ImageFileException exception)
        {
            return exception.Cause + (Kind == OutputKind.Chart ? " A histogram can also be .csv or .svg." : "");
        }

        bool Ends(string extension) => Path.EndsWith(extension, StringComparison.OrdinalIgnoreCase);
    }

    public void CheckName()
    {
        if (
            Kind == OutputKind.Folder
            && (File.Exists(Path) || (WrongExtension() is not null && !Location.IsFolder(Path)))
        )
        {
            throw new UsageException($"{this} names a file, but this output is several images. Give a folder's name.");
        }
        if (
            Kind != OutputKind.Folder
            && Location.IsFolder(Path)
            && !(IsImage && ImageFormat.Named(Path) is FolderFormat)
        )
        {
            throw new UsageException(
                $"{this} is a folder. Give a file's name, such as {Shell.File(System.IO.Path.Combine(Path, "result" + (OnlyFormats?.Extensions[0] ?? ".tif")))}."
            );
        }
        if (Kind != OutputKind.Folder && WrongExtension() is { } why)
            throw new UsageException($"{this}: {why}");
    }
}
