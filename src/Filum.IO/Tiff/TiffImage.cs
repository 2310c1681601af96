using System.Collections.Concurrent;
using Filum.Imaging;
using Filum.IO.Reading;
using Filum.IO.Slabs;

namespace Filum.IO.Tiff;

/// <summary>The pages of a TIFF as slices, whose chunks are decoded in parallel.</summary>
internal sealed class TiffImage(
    InputFile file,
    Geometry geometry,
    int channels,
    StoredType type,
    TiffPages pages,
    Func<ChunkDecoder> newDecoder
) : StoredImage(file, geometry, channels, type)
{
    /// <summary>About what is kept of a page's directory.</summary>
    private const int DirectoryBytes = 300;

    /// <summary>Decoders keep their buffers from slab to slab.</summary>
    private readonly ConcurrentQueue<ChunkDecoder> idle = new();

    /// <inheritdoc cref="TiffStack.Axes"/>
    public StoredAxes? Axes { get; init; }

    /// <summary>The palette of each slice, where the samples are indexes.</summary>
    public List<ushort[]>? Tables { get; init; }

    /// <summary>Whether the stored numbers are the samples: none is inverted or has an offset.</summary>
    public bool HasPlainValues { get; init; }

    public override long? BoxBytes =>
        HasPlainValues && Tables is null && Axes is null && pages.PlainStarts is not null ? PlainBytes : null;

    public override string? WhyNotInSlabs =>
        Axes is not null
            ? "a TIFF whose pages are not its slices is not read in slabs; save it with the axes in the order ZCYX"
        : Grain * Layout.LayerSamples > ImageSize.MaxCount
            ? "a TIFF with strips or tiles this tall is not read in slabs; save it with smaller ones, or uncompressed"
        : null;

    public override int Grain => pages.Grain;

    public override long ScratchBytes =>
        (File.Execution.Threads * pages.DecoderBytes * 9 / 8)
        + ((long)Layout.Size.Depth * pages.PerSlice * DirectoryBytes);

    public override void Fill(ImageBuilder builder, int start, int count, Execution execution)
    {
        var size = Layout.Size;
        int perPage = Layout.Channels / pages.PerSlice;
        var (front, depth, top, bottom) = size.IsVolume ? (start, count, 0, size.Height) : (0, 1, start, start + count);
        List<(TiffPage Page, Chunk Chunk, int Z, int Channel)> chunks = [];
        for (int z = 0; z < depth; z++)
        {
            for (int index = 0; index < pages.PerSlice; index++)
            {
                var page = pages[front + z, index];
                foreach (var chunk in page.Chunks(top, bottom))
                    chunks.Add((page, chunk, z, index * perPage));
            }
        }

        ParallelLoop.For(chunks.Count, execution, index =>
        {
            var (page, chunk, z, channel) = chunks[index];
            var decoder = idle.TryDequeue(out var used) ? used : newDecoder();
            try
            {
                decoder.Decode(builder, page, chunk, z, channel);
            }
            finally
            {
                idle.Enqueue(decoder);
            }
        });
    }

    public override void FillBox(ImageBuilder builder, Box box, int channel, Execution execution)
    {
        var rows = new PlainRows(
            File.Read,
            z => pages.PlainStarts![(z * pages.PerSlice) + channel],
            Layout.Size.Width,
            pages.Order
        );
        rows.Fill(builder, box, execution);
    }

    public override MultichannelImage Read()
    {
        var image = base.Read();
        image = Axes?.Arrange(File, image, image.Geometry) ?? image;
        return Tables is null ? image : Palette.Apply(File, image.Channels[0], Tables);
    }

    public override ILayerSource InSlabs() =>
        Tables is null ? base.InSlabs() : new PaletteLayers(base.InSlabs(), Tables, File.Execution);

    public override void Dispose()
    {
        while (idle.TryDequeue(out var decoder))
            decoder.Dispose();
        base.Dispose();
    }
}
