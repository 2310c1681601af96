using Filum.Operations.Jobs;
using Filum.Operations.Model;

namespace Filum.Explorer;

/// <summary>An image that the page can show.</summary>
/// <param name="Output">The option that it comes from; null for a step's main result, and for a file.</param>
/// <param name="Name">Its file's name, where an output is a folder of several.</param>
/// <param name="Product">The image.</param>
internal sealed record Picture(string? Output, string? Name, ImageProduct Product)
{
    public ValueRange Range { get; } = FormatFit.FiniteRange(Product.Image);
}

/// <summary>What is kept of a file that was read, or of a step that was run.</summary>
internal sealed record Result(string Key, IReadOnlyList<Picture> Pictures, IReadOnlyList<string> Notes)
{
    public SourceImage? Source { get; init; }

    public Outcome? Outcome { get; init; }

    /// <summary>The step's options, with the automatic values.</summary>
    public Arguments? Arguments { get; init; }

    public TimeSpan Time { get; init; }

    /// <summary>
    /// About its memory. Even the smallest counts for something, so that their number is bounded too.
    /// </summary>
    public double Bytes =>
        16_000
        + Pictures.Sum(picture => new SourceImage(picture.Product.Image, "").Bytes)
        + Outcome switch
        {
            { Main: TreeProduct { Tree: var tree } table } => (4.0 * tree.Geometry.Size.Count)
                + (tree.NodeCount * (16.0 + (8 * table.Columns.Count))),
            { Main: NetworkProduct { Network: var network } } => network.Geometry.Size.Count
                + network.Branches.Sum(branch => 1000.0 + (40 * branch.Points.Count)),
            { Main: TableProduct table } => 32.0 * table.Rows.Count * table.Columns.Count,
            _ => 0,
        };

    public static Result Of(
        string key,
        Arguments arguments,
        Outcome outcome,
        IReadOnlyList<string> notes,
        TimeSpan time
    ) =>
        new(
            key,
            [
                .. PicturesOf(null, outcome.Main),
                .. outcome.Others.SelectMany(other => PicturesOf(other.Key.Name, other.Value)),
            ],
            notes
        )
        {
            Outcome = outcome,
            Arguments = arguments,
            Time = time,
        };

    /// <summary>What the page calls one of its pictures.</summary>
    public string KeyOf(Picture picture) => $"{Key}.{Pictures.ToList().IndexOf(picture)}";

    private static IEnumerable<Picture> PicturesOf(string? output, Product? product) =>
        product switch
        {
            ImageProduct image => [new(output, null, image)],
            FolderProduct folder => folder.Files.Reverse().Select(file => new Picture(output, file.Name, file.Image)),
            _ => [],
        };
}
