using Filum.Imaging;
using Filum.IO.Writing;

namespace Filum.IO.Zarr;

/// <summary>
/// An OME-Zarr whose finest level is written by several processes, each in its own boxes. It has no metadata until one
/// of them completes it, and then has the bytes of a store that was written at once.
/// </summary>
internal sealed class SharedZarr
{
    private readonly List<ZarrLevel> levels;
    private readonly WriteOptions options;
    private readonly ZarrChunks finest;

    /// <param name="folder">Where it lies until it is complete. That is made when it is needed.</param>
    /// <param name="layout">The image.</param>
    /// <param name="options">How it is stored.</param>
    public SharedZarr(string folder, ImageLayout layout, WriteOptions options)
    {
        Folder = folder;
        this.options = options;
        levels = ZarrLevel.Pyramid(layout, options);
        finest = new(folder, levels[0], 0, options) { Replaces = true };
    }

    public string Folder { get; }

    /// <summary>The layers of a chunk.</summary>
    public int Band => levels[0].Band;

    /// <summary>Tells the boxes of the files that are right already, and that completing leaves as they are.</summary>
    public Func<Box, bool> Keeps { get; init; } = _ => true;

    /// <summary>Whether an output's name asks for such a store.</summary>
    public static bool Suits(string path) => ImageFormat.Named(path) is ZarrFormat;

    /// <summary>Writes the files that lie wholly within a box, from its images.</summary>
    public void Write(IReadOnlyList<Image> channels, Box held, Execution execution)
    {
        try
        {
            finest.Write(channels, held, 0, keeps: null, execution);
        }
        catch (Exception exception) when (FileErrors.IsFailure(exception))
        {
            throw FileErrors.OfWriting(Folder, exception);
        }
    }

    /// <summary>Takes the layers from the start of a band on.</summary>
    public ILayerSink LayersFrom(int start, Execution execution) =>
        new ZarrWriter(Folder, [levels[0]], 0, options, execution with { Progress = null }, replaces: true)
        {
            Written = start,
        };

    /// <summary>The checksum of the files that lie wholly within a box.</summary>
    public byte[] ChecksumOf(Box box) => FileErrors.Reading(Folder, () => finest.ChecksumOf(box));

    /// <summary>Reads the finest level back, once all of it has been written.</summary>
    public SlabReader Open(Execution execution)
    {
        new ZarrMetadata(levels, options).Write(Folder);
        return SlabReader.Open(Folder, new(), execution, out string? whyNot)
            ?? throw new InvalidOperationException(whyNot);
    }

    /// <summary>Takes all the layers, for the coarser levels and the files that are not kept.</summary>
    public ILayerSink Complete(Execution execution)
    {
        new ZarrMetadata(levels, options).Write(Folder);
        return new ZarrWriter(Folder, levels, 0, options, execution, replaces: true) { Keeps = Keeps };
    }

    /// <summary>Deletes the folders that replaced chunks have left empty.</summary>
    public void Tidy() => Tidy(Folder);

    private static void Tidy(string folder)
    {
        foreach (string below in Directory.GetDirectories(folder))
            Tidy(below);
        if (!Directory.EnumerateFileSystemEntries(folder).Any())
            Directory.Delete(folder);
    }
}
