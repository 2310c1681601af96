using System.Buffers;
using Filum.Imaging;
using Filum.IO.Reading;

namespace Filum.IO.Scans;

/// <summary>
/// One frame of a <see cref="StoredArray"/>. Where its channels follow one another in data that can only be decoded
/// from first to last, slabs keep a source for each, so that none has to go back.
/// </summary>
internal sealed class ArrayImage(
    InputFile file,
    Geometry geometry,
    StoredType type,
    Scaling? scaling,
    ByteOrder order,
    ArrayRuns runs,
    SampleSource first,
    Func<SampleSource> newSource
) : StoredImage(file, geometry, runs.Channels, type, scaling)
{
    /// <summary>
    /// Each source passes over the channels before its own, so the work grows with the square of their number.
    /// </summary>
    private const int MaxSources = 16;

    private readonly List<SampleSource> sources = [first];

    public override string? WhyNotInSlabs =>
        SourcesInSlabs > MaxSources
            ? $"more than {MaxSources} channels that follow one another are read in slabs only from one uncompressed file; unpack it, or save it as one"
            : null;

    /// <summary>A decoder of bzip2, the largest, has about 4 MiB.</summary>
    public override long ScratchBytes =>
        sources[0].IsRandom ? base.ScratchBytes : ArrayRuns.BlockBytes + (SourcesInSlabs * (4L << 20));

    public override bool IsStream => !sources[0].IsRandom;

    /// <summary>Boxes are read where each channel lies whole, by itself or among the others.</summary>
    public override long? BoxBytes =>
        sources[0].IsRandom && runs.PerPlane == 1 && runs.Length == Layout.Size.Count ? PlainBytes : null;

    private int SourcesInSlabs => sources[0].IsRandom ? 1 : runs.Planes;

    public override void FillBox(ImageBuilder builder, Box box, int channel, Execution execution)
    {
        var size = Layout.Size;
        var place = runs.Locate(runs.Planes > 1 ? channel : 0, 0);
        long pixelBytes = runs.Stride * Type.Bytes;
        long start = place.Index * runs.Length * pixelBytes;
        long sliceBytes = pixelBytes * size.Width * size.Height;
        var rows = new PlainRows(sources[0].Read, z => start + (z * sliceBytes), size.Width, order)
        {
            Stride = runs.Stride,
            Lane = runs.Lanes.First(lane => place.Channel + lane.Channel == channel).Index,
        };
        rows.Fill(builder, box, execution);
    }

    public override void Fill(ImageBuilder builder, int start, int count, Execution execution)
    {
        var layout = Layout;
        while (count < layout.Layers && sources.Count < SourcesInSlabs)
            sources.Add(newSource());

        // The layers are a part of the only run of each plane, or else whole runs.
        long origin = start * layout.LayerSamples;
        long perLayer = runs.PerPlane / layout.Layers;
        var (firstRun, runCount, skipped, length) =
            runs.PerPlane == 1
                ? (0L, 1L, origin, (int)(count * layout.LayerSamples))
                : (start * perLayer, count * perLayer, 0L, (int)runs.Length);
        int pixelBytes = runs.Stride * Type.Bytes;
        int blockPixels = ArrayRuns.BlockBytes / pixelBytes;
        int blocks = ParallelLoop.Blocks(length, blockPixels);
        bool direct = runs.Stride == 1 && builder.IsDirect;
        execution = sources[0].IsRandom ? execution : execution with { MaxThreads = 1 };
        for (long done = 0, total = runs.Planes * runCount * blocks; done < total; done += int.MaxValue)
        {
            long firstItem = done;
            ParallelLoop.For((int)Math.Min(total - done, int.MaxValue), execution, item => ReadBlock(firstItem + item));
        }

        // In one file, the last source has passed over all that the others read, and its checksum covers it.
        foreach (
            var source in start + count < layout.Layers ? []
            : sources[0].IsOneFile ? [SourceOf(runs.Planes - 1)]
            : sources
        )
        {
            source.Finish();
        }

        SampleSource SourceOf(int plane) => sources[Math.Min(plane, sources.Count - 1)];

        void ReadBlock(long item)
        {
            var (cell, blockIndex) = Math.DivRem(item, blocks);
            var (plane, run) = Math.DivRem(cell, runCount);
            var place = runs.Locate((int)plane, firstRun + run);
            if (place.Channel >= runs.Channels)
                return;
            long within = skipped + (blockIndex * blockPixels);
            int pixels = (int)Math.Min(blockPixels, skipped + length - within);
            int target = (int)((place.Space * runs.Length) + within - origin);
            using var buffer = direct ? null : MemoryPool<byte>.Shared.Rent(pixels * pixelBytes);
            var block = buffer is null
                ? builder.Bytes(place.Channel, target, pixels)
                : buffer.Memory.Span[..(pixels * pixelBytes)];
            SourceOf((int)plane).Read(((place.Index * runs.Length) + within) * pixelBytes, block);
            order.ToNative(block, Type.Bytes);
            foreach (var lane in direct ? [] : runs.Lanes)
            {
                builder.Set(
                    place.Channel + lane.Channel,
                    target,
                    pixels,
                    block[(lane.Index * Type.Bytes)..],
                    runs.Stride
                );
            }
        }
    }

    public override void Dispose()
    {
        sources.ForEach(source => source.Dispose());
        base.Dispose();
    }
}
