using System.Buffers;
using System.Collections.Concurrent;
using Filum.Imaging;
using Filum.IO.Reading;
using Filum.IO.Tiles;

namespace Filum.IO.Zarr;

/// <summary>One frame of a Zarr array, whose chunks are decoded in parallel.</summary>
internal sealed class ZarrImage : StoredImage
{
    /// <summary>More chunks than this must not be tiny, or opening their files would take hours.</summary>
    private const int ManyChunks = 1 << 14;
    private const int LeastChunkSamples = 256;

    /// <summary>The cache holds the chunks around this many bricks, and at least so many bytes.</summary>
    private const int CachedBricks = 4;
    private const long LeastCacheBytes = 16 << 20;

    private readonly ZarrArray array;
    private readonly ChunkCache cache;
    private readonly long cacheBytes;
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
        int brick = geometry.Size.IsVolume ? Piecewise.CubeSide : Piecewise.SquareSide;
        double ofBrick = "zyx".Aggregate(1.0, (product, axis) =>
            product * ParallelLoop.Blocks(Math.Min(brick, Length(axis)), Side(axis))
        );
        cacheBytes = long.CreateSaturating(Math.Max(LeastCacheBytes, CachedBricks * ofBrick * array.ChunkBytes));
        cache = new(int.CreateSaturating(cacheBytes / array.ChunkBytes));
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

    /// <summary>Where chunks are as wide as slices, copying a band of them takes less memory than a cache.</summary>
    public override long? BoxBytes =>
        cacheBytes <= Math.Max(2 * LeastCacheBytes, Grain * Layout.LayerBytes)
            ? Math.Min(cacheBytes, Layout.LayerBytes * Layout.Layers) + ScratchBytes
            : null;

    private char LayerAxis => Layout.Size.IsVolume ? 'z' : 'y';

    /// <summary>The value for an axis, or a default if the array lacks it.</summary>
    public static T Along<T>(T[] values, string axes, char axis, T absent) =>
        axes.IndexOf(axis, StringComparison.Ordinal) is >= 0 and int index ? values[index] : absent;

    public override void Fill(ImageBuilder builder, int start, int count, Execution execution)
    {
        var box = Piecewise.LayersOf(Layout.Size, start, start + count);
        Fill(builder, box, 0..Layout.Channels, mayCache: false, execution);
    }

    public override void FillBox(ImageBuilder builder, Box box, int channel, Execution execution) =>
        Fill(builder, box, channel..(channel + 1), mayCache: true, execution);

    public override bool IsBlank(Box box, int channel)
    {
        if (array.Fill.AsSpan().ContainsAnyExcept(byte.MinValue))
            return false;
        foreach (int[] place in ChunksOf(box.Within(Layout.Size), channel..(channel + 1)))
        {
            if (array.Has(FileOf(place)))
                return false;
        }

        return true;
    }

    private void Fill(ImageBuilder builder, Box box, Range channels, bool mayCache, Execution execution)
    {
        var places = ChunksOf(box, channels);
        ConcurrentDictionary<string, byte[]> indexes = [];
        ParallelLoop.For(places.Length, execution, number =>
        {
            int[] place = places[number];
            var whole = BoxOf(place);
            if (mayCache && 2 * whole.Within(box).Count < whole.Count)
            {
                Place(builder, place, cache.Get(array.KeyOf(place), DecodeAnew), box, channels);
                return;
            }

            using var room = MemoryPool<byte>.Shared.Rent(array.ChunkBytes);
            var chunk = room.Memory.Span[..array.ChunkBytes];
            Decode(place, chunk, indexes);
            Place(builder, place, chunk, box, channels);

            byte[] DecodeAnew()
            {
                byte[] decoded = GC.AllocateUninitializedArray<byte>(array.ChunkBytes);
                Decode(place, decoded, indexes);
                return decoded;
            }
        });
    }

    /// <summary>The places in the array's grid of the chunks that hold some of a box.</summary>
    private int[][] ChunksOf(Box box, Range channels)
    {
        if (box.IsEmpty)
            return [];
        (int First, int Count)[] ranges =
        [
            .. axes.Select(axis =>
                axis switch
                {
                    't' => Covering(axis, frame, frame + 1),
                    'c' => Covering(axis, channels.Start.Value, channels.End.Value),
                    'z' => Covering(axis, box.Front, box.Back),
                    'y' => Covering(axis, box.Top, box.Bottom),
                    'x' => Covering(axis, box.Left, box.Right),
                    _ => (0, 1),
                }
            ),
        ];
        int[][] places = new int[ranges.Aggregate(1, (product, range) => product * range.Count)][];
        for (int number = 0; number < places.Length; number++)
        {
            places[number] = new int[axes.Length];
            for (int axis = axes.Length - 1, rest = number; axis >= 0; rest /= ranges[axis--].Count)
                places[number][axis] = ranges[axis].First + (rest % ranges[axis].Count);
        }

        return places;

        (int, int) Covering(char axis, int start, int end) =>
            (start / Side(axis), ((end - 1) / Side(axis)) - (start / Side(axis)) + 1);
    }

    private Box BoxOf(int[] place)
    {
        var (x, y, z) = (Extent(place, 'x'), Extent(place, 'y'), Extent(place, 'z'));
        return new(x.Start, y.Start, z.Start, x.End, y.End, z.End);
    }

    private (int Start, int End) Extent(int[] place, char axis)
    {
        int start = Along(place, axes, axis, 0) * Side(axis);
        return (start, start + Math.Min(Side(axis), Length(axis) - start));
    }

    private string FileOf(int[] place) =>
        array.KeyOf(place.Select((index, axis) => index / (array.Shards?.Chunks[axis] ?? 1)));

    private int Length(char axis) => Along(array.Shape, axes, axis, 1);

    private int Side(char axis) => Along(array.Sides, axes, axis, 1);

    private void Decode(int[] place, Span<byte> chunk, ConcurrentDictionary<string, byte[]> indexes)
    {
        string key = FileOf(place);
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

    private void Place(ImageBuilder builder, int[] place, ReadOnlySpan<byte> chunk, Box box, Range channels)
    {
        var whole = BoxOf(place);
        var shared = whole.Within(box);
        var from = shared.In(whole);
        var to = shared.In(box);
        var stored = Extent(place, 'c');
        int perSlice = Along(strides, axes, 'z', 1);
        int perRow = Along(strides, axes, 'y', 1);
        int perPixel = Along(strides, axes, 'x', 1);
        int ofFrame = frame % Side('t') * Along(strides, axes, 't', 0);
        int end = Math.Min(stored.End, channels.End.Value);
        for (int channel = Math.Max(stored.Start, channels.Start.Value); channel < end; channel++)
        {
            int corner = ofFrame + ((channel - stored.Start) * Along(strides, axes, 'c', 1)) + (from.Left * perPixel);
            for (int slice = 0; slice < shared.Depth; slice++)
            {
                for (int row = 0; row < shared.Height; row++)
                {
                    int target = ((((to.Front + slice) * box.Height) + to.Top + row) * box.Width) + to.Left;
                    int source = corner + ((from.Front + slice) * perSlice) + ((from.Top + row) * perRow);
                    builder.Set(
                        channel - channels.Start.Value,
                        target,
                        shared.Width,
                        chunk[(source * Type.Bytes)..],
                        perPixel
                    );
                }
            }
        }
    }
}
