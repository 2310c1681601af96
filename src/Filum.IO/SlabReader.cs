using Filum.Imaging;
using Filum.IO.Reading;
using Filum.IO.Slabs;
using Filum.IO.Slices;
using Filum.IO.Tiles;

namespace Filum.IO;

/// <summary>
/// Reads an image a few layers at a time, with the samples that <see cref="ImageFile.Read"/> would give.
/// </summary>
internal sealed class SlabReader : IDisposable
{
    private readonly string path;
    private readonly ILayerSource source;
    private readonly Execution execution;
    private readonly IDisposable[] owned;
    private LayerBuffer? buffer;
    private int heldStart;
    private int heldEnd;

    private SlabReader(string path, ILayerSource source, Execution execution, params IDisposable[] owned)
    {
        this.path = path;
        this.source = source;
        this.execution = execution with { Progress = null };
        this.owned = owned;
    }

    public ImageLayout Layout => source.Layout;

    /// <summary>Its name, as it was given.</summary>
    public string Path => path;

    /// <summary>Null for an image that is no file's.</summary>
    public required ImageFormat? Format { get; init; }

    /// <summary>The samples of a single file.</summary>
    public StoredImage? Stored { get; private init; }

    /// <summary>
    /// As in <see cref="LoadedImage"/>. That more data follows compressed samples is known only once the last layer was
    /// read.
    /// </summary>
    public required IReadOnlyList<string> Notes { get; init; }

    public required IReadOnlyList<string> Files { get; init; }

    public required int Frames { get; init; }

    /// <summary>About the memory that reading takes besides the slab.</summary>
    public long ScratchBytes => source.ScratchBytes;

    /// <summary>
    /// Opens a file or a folder of slices. Where the values decide the sample type, this reads them all once.
    /// </summary>
    /// <param name="path">The file or folder.</param>
    /// <param name="options">Its <see cref="ReadOptions.MaxBytes"/> is ignored.</param>
    /// <param name="execution">For all reading, but only opening reports progress.</param>
    /// <param name="whyNot">
    /// A clause for the user, where the result is null because the file is not read in slabs.
    /// </param>
    /// <exception cref="ImageFileException">The file cannot be used, for whatever reason.</exception>
    public static SlabReader? Open(string path, ReadOptions options, Execution execution, out string? whyNot)
    {
        ArgumentNullException.ThrowIfNull(path);
        execution.Report(0);
        options = options with { MaxBytes = null };
        (var reader, whyNot) = FileErrors.Reading(path, () =>
            ImageFile.Open(Location.Of(path), options, execution, inSlabs: true) is var (file, format)
                ? OpenFile(path, file, format)
                : OpenFolder(path, options, execution)
        );
        return reader;
    }

    /// <summary>Reads the layers of an image that is read box by box.</summary>
    public static SlabReader Of(string name, LargeImage image, Execution execution) =>
        new(name, new TiledLayers(image), execution)
        {
            Format = null,
            Notes = [],
            Files = [],
            Frames = 1,
        };

    /// <summary>
    /// Some layers, in a buffer that must not be changed and is valid until the next call. Those that it already holds
    /// are not read again. Going back in compressed data starts over from its beginning.
    /// </summary>
    /// <exception cref="ImageFileException">The file is damaged, or cannot be read.</exception>
    public MultichannelImage Read(int start, int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(start);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, Layout.Layers - start);
        execution.CancellationToken.ThrowIfCancellationRequested();
        var slab = Grow(count);

        // Layers past the slab's end are kept too, so that a later slab never needs to go back for them.
        int end = start + count;
        int first = Math.Max(start, heldStart);
        int last = (int)Math.Min(heldEnd, (long)start + slab.Count);
        if (first < Math.Min(last, end))
            slab.CopyTo(first - heldStart, slab, first - start, last - first);
        else
            first = last = start;
        heldStart = heldEnd = 0;
        return FileErrors.Reading(path, () =>
        {
            if (start < first)
                source.Read(start, slab.Part(0, first - start), execution);
            if (last < end)
                source.Read(last, slab.Part(last - start, end - last), execution);
            heldStart = start;
            heldEnd = Math.Max(last, end);
            var geometry = Layout.GeometryOf(start, count);
            return Layout.Group(slab.Channels.Select(channel => channel.Part(0, geometry)));
        });
    }

    /// <summary>Makes room for slabs of so many layers, or for all if there are fewer.</summary>
    public void Reserve(int count) => Grow(Math.Min(count, Layout.Layers));

    public void Dispose()
    {
        buffer = null;
        heldStart = 0;
        heldEnd = 0;
        foreach (var resource in owned)
            resource.Dispose();
    }

    private static (SlabReader?, string?) OpenFolder(string path, ReadOptions options, Execution execution)
    {
        var folder = new SliceFolder(path, options);
        if (folder.Paths.Count == 1)
            return (null, "a folder of one image is not read in slabs; name the file");
        var layers = new FolderLayers(folder, execution);
        return (
            new(path, layers, execution)
            {
                Format = folder.Format,
                Notes = folder.Notes,
                Files = folder.Files,
                Frames = folder.Frames,
            },
            null
        );
    }

    private static (SlabReader?, string?) OpenFile(string path, InputFile file, ImageFormat format)
    {
        StoredImage? image = null;
        SlabReader? reader = null;
        try
        {
            image = (format as StoredFormat)?.Open(file);
            if (image is not { WhyNotInSlabs: null })
                return (null, image?.WhyNotInSlabs ?? $"{format} is not read in slabs");
            reader = new(path, image.InSlabs(), file.Execution, image, file)
            {
                Format = format,
                Stored = image,
                Notes = file.Notes,
                Files = file.Files,
                Frames = file.Frames,
            };
            return (reader, null);
        }
        finally
        {
            if (reader is null)
            {
                image?.Dispose();
                file.Dispose();
            }
        }
    }

    private LayerBuffer Grow(int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, ImageSize.MaxCount / Layout.LayerSamples);
        if (buffer?.Count >= count)
            return buffer;
        var larger = FileErrors.Reading(path, () => new LayerBuffer(Layout, count));
        if (heldEnd > heldStart)
            buffer!.CopyTo(0, larger, 0, heldEnd - heldStart);
        return buffer = larger;
    }
}
