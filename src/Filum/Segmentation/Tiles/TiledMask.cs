using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Measurement;

namespace Filum.Segmentation;

/// <summary>A mask of 0 and 255 as the runs of each of its tiles, which are made when they are first read.</summary>
internal sealed class TiledMask : ImageSource
{
    private readonly Shelf<Tile> shelf;
    private readonly TileCache cache;

    /// <param name="geometry">That of the image.</param>
    /// <param name="tiles">The tiles.</param>
    /// <param name="cache">Keeps them.</param>
    /// <param name="make">Gives the runs of one, at their places in the image.</param>
    public TiledMask(Geometry geometry, Tiling tiles, TileCache cache, Func<int, Execution, RunMask> make)
        : base(geometry, SampleType.UInt8)
    {
        Tiles = tiles;
        this.cache = cache;
        Storage<Tile> storage = new(
            (tile, writer) => writer.WriteArray(tile.Mask.Runs),
            reader => new(new(geometry, reader.ReadArray<MaskRun>()))
        );
        shelf = new(cache, tiles.Count, (tile, execution) => new(make(tile, execution)), storage);
    }

    public Tiling Tiles { get; }

    /// <summary>The samples of a source that are not 0.</summary>
    public static TiledMask Of(ImageSource mask, Tiling tiles, TileCache cache) =>
        new(mask.Geometry, tiles, cache, (tile, execution) =>
        {
            var box = tiles[tile];
            var samples = Image.Uninitialized<byte>(new(box.Size));
            using var foreign = Recycler.Suspend();
            if (mask.IsBlank(box))
                return new(mask.Geometry, []);
            mask.Read(box, samples, execution);
            var runs = RunMask.Of(samples, execution).Runs;
            foreach (ref var run in runs.AsSpan())
                run = new(run.Y + box.Top, run.Z + box.Front, run.Start + box.Left, run.End + box.Left);
            return new(mask.Geometry, runs);
        });

    public RunMask TileAt(int tile, Execution execution) => shelf.Get(tile, execution).Mask;

    /// <summary>Another mask in the same tiles.</summary>
    public TiledMask With(Func<int, Execution, RunMask> make) => new(Geometry, Tiles, cache, make);

    /// <summary>Makes all the tiles, and counts their samples.</summary>
    public long Count(Execution execution)
    {
        long count = 0;
        cache.ForEach(Tiles.Count, bytesEach: 0, execution, (tile, part) =>
            Interlocked.Add(ref count, TileAt(tile, part).Count)
        );
        return count;
    }

    public JoinedPieces Pieces(Execution execution) =>
        new(Tiles, (tile, part) => Labeling.Of(TileAt(tile, part)), cache, execution);

    /// <summary>The runs in a box, tile after tile.</summary>
    public List<MaskRun> RunsIn(Box box, Execution execution)
    {
        List<MaskRun> runs = [];
        foreach (int tile in Tiles.Touching(box))
            runs.AddRange(Runs.Within(TileAt(tile, execution), box.Within(Tiles[tile])));
        return runs;
    }

    public override bool IsBlank(Box box) => RunsIn(box, new() { MaxThreads = 1 }).Count == 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Read(Box box, Image target, Execution execution)
    {
        var samples = ((Image<byte>)target).Samples;
        samples.Clear();
        foreach (var (y, z, start, end) in RunsIn(box, execution with { Progress = null }))
        {
            int row = ((z - box.Front) * box.Height) + y - box.Top;
            samples.Slice((row * box.Width) + start - box.Left, end - start).Fill(byte.MaxValue);
        }
    }

    private sealed record Tile(RunMask Mask) : IShelved
    {
        public long Bytes => (long)Mask.Runs.Length * Unsafe.SizeOf<MaskRun>();
    }
}
