using System.Buffers;
using System.Collections.Concurrent;
using Filum.Imaging;
using Filum.IO.Reading;

namespace Filum.IO.Zarr;

/// <summary>One frame of a Zarr array, whose chunks are decoded in parallel.</summary>
internal sealed class ZarrImage : StoredImage
{
    /// <summary>More chunks than this must not be tiny, or opening their files would take hours.</summary>
    private const int ManyChunks = 1 << 14;
    private const int LeastChunkSamples = 256;

    private readonly ZarrArray array;
    private readonly string axes;
    private readonly int frame;
    private readonly int[] strides;

    /// <param name="file">The store.</param>
    /// <param name="geometry">That of a frame.</param>
    /// <param name="array">The array.</param>
    /// <param name="axes">For each of its axes one of t, c, z, y and x, or another letter for one of length 1.</param>
    /// <param name="frame">The place along t.</param>
    public ZarrImage(InputFile file, Geometry geometry, ZarrArray array, string axes, int frame)
        : base(file, geometry, Along(array.Shape, axes, 'c', 1), array.Type)
    {
        this.array = array;
        this.axes = axes;
        this.frame = frame;
        strides = array.Codecs.Strides(array.Sides);
        file.CheckScratch(array.ChunkBytes);
        double chunks = "czyx".Aggregate(1.0, (product, axis) =>
            product * ParallelLoop.Blocks(Length(axis), Side(axis))
        );
        if (chunks > ManyChunks && (double)geometry.Size.Count * Length('c') / chunks < LeastChunkSamples)
        {
            throw new InvalidDataException(
                $"Its {chunks} chunks hold fewer than {LeastChunkSamples} samples each of a frame, which is past Filum's limit. Write it with larger chunks."
            );
        }
    }

    public override int Grain => Math.Min(Layout.Layers, Side(LayerAxis));

    public override string? WhyNotInSlabs =>
        Grain * Layout.LayerSamples > ImageSize.MaxCount
            ? "a Zarr with chunks this deep is not read in slabs; write it with flatter ones"
            : null;

    public override long ScratchBytes => 3L * File.Execution.Threads * array.ChunkBytes;

    private char LayerAxis => Layout.Size.IsVolume ? 'z' : 'y';

    /// <summary>The value for an axis, or a default if the array lacks it.</summary>
    public static T Along<T>(T[] values, string axes, char axis, T absent) =>
        axes.IndexOf(axis, StringComparison.Ordinal) is >= 0 and int index ? values[index] : absent;

    public override void Fill(ImageBuilder builder, int start, int count, Execution execution)
    {
        // For each axis of the array: the first chunk that is needed, and how many.
        (int First, int Count)[] ranges =
        [
            .. axes.Select(axis =>
                axis == 't' ? (frame / Side(axis), 1)
                : axis == LayerAxis ? (start / Side(axis), ParallelLoop.Blocks(count, Side(axis)))
                : (0, ParallelLoop.Blocks(Length(axis), Side(axis)))
            ),
        ];
        ConcurrentDictionary<string, byte[]> indexes = [];
        ParallelLoop.For(ranges.Aggregate(1, (product, range) => product * range.Count), execution, number =>
        {
            int[] place = new int[axes.Length];
            for (int axis = axes.Length - 1; axis >= 0; axis--)
            {
                place[axis] = ranges[axis].First + (number % ranges[axis].Count);
                number /= ranges[axis].Count;
            }
            using var room = MemoryPool<byte>.Shared.Rent(array.ChunkBytes);
            var chunk = room.Memory.Span[..array.ChunkBytes];
            Decode(place, chunk, indexes);
            Place(builder, place, chunk, start);
        });
    }

    private int Length(char axis) => Along(array.Shape, axes, axis, 1);

    private int Side(char axis) => Along(array.Sides, axes, axis, 1);

    private void Decode(int[] place, Span<byte> chunk, ConcurrentDictionary<string, byte[]> indexes)
    {
        string key = array.KeyOf(place.Select((index, axis) => index / (array.Shards?.Chunks[axis] ?? 1)));
        try
        {
            using var file = array.Open(key);
            byte[]? stored =
                file is null ? null
                : array.Shards is { } shards
                    ? shards.ChunkAt(place, file, indexes.GetOrAdd(key, _ => shards.Read(file)))
                : file.Read(0, file.Length);
            if (stored is not null)
            {
                array.Codecs.Decode(stored, chunk, Type.Bytes);
                return;
            }
        }
        catch (Exception exception) when (FileErrors.IsFailure(exception))
        {
            throw InputFile.InOtherFile("chunk", key, exception);
        }
        array.Fill.CopyTo(chunk);
        for (int done = Type.Bytes; done < chunk.Length; done += Math.Min(done, chunk.Length - done))
            chunk[..Math.Min(done, chunk.Length - done)].CopyTo(chunk[done..]);
    }

    private void Place(ImageBuilder builder, int[] place, ReadOnlySpan<byte> chunk, int firstLayer)
    {
        var (c, z, y, x) = (Extent('c'), Extent('z'), Extent('y'), Extent('x'));
        int width = Length('x');
        int height = Length('y');
        long skipped = firstLayer * Layout.LayerSamples;
        int ofFrame = frame % Side('t') * Along(strides, axes, 't', 0);
        for (int channel = 0; channel < c.Count; channel++)
        {
            for (int slice = 0; slice < z.Count; slice++)
            {
                for (int row = 0; row < y.Count; row++)
                {
                    long target = ((((long)(z.Start + slice) * height) + y.Start + row) * width) + x.Start - skipped;
                    int source = ofFrame + (channel * c.Stride) + (slice * z.Stride) + (row * y.Stride);
                    builder.Set(c.Start + channel, (int)target, x.Count, chunk[(source * Type.Bytes)..], x.Stride);
                }
            }
        }

        (int Start, int Count, int Stride) Extent(char axis)
        {
            int start = Along(place, axes, axis, 0) * Side(axis);
            return (start, Math.Min(Side(axis), Length(axis) - start), Along(strides, axes, axis, 1));
        }
    }
}
