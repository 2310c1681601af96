using System.Numerics;
using Filum.Imaging;
using Filum.IO.Scans;

namespace Filum.IO.Zarr;

/// <summary>A level of a pyramid that is written. Its chunks follow from the image alone.</summary>
/// <param name="Layout">Its size and spacing.</param>
/// <param name="Factors">How many samples of the finest level one of its own covers, along x, y and z.</param>
internal sealed record ZarrLevel(ImageLayout Layout, int[] Factors)
{
    /// <summary>Levels are added until no side is longer, but there is always a second.</summary>
    private const int CoarsestSide = 64;

    /// <summary>An axis whose spacing is this much above the finest is not halved yet.</summary>
    private const double CoarserAxis = 1.5;

    /// <summary>
    /// A chunk is a cube of 64, or a square of 512; but flatter where a band of them would be too large.
    /// </summary>
    private const int ChunkSamples = 1 << 18;
    private const int CubeSide = 64;
    private const int SquareSide = 512;
    private const long BandBytes = 32 << 20;

    /// <summary>The chunks of a shard. They lie in one band, so that it is written at once.</summary>
    private const int ChunksInRow = 64;
    private const int ChunksInSquare = 8;

    /// <summary>The layers of a chunk: an even number, unless they are all.</summary>
    public int Band => Math.Min(Layout.Layers, FullBand);

    /// <summary>The sides of a chunk along x, y and z.</summary>
    public int[] Chunk
    {
        get
        {
            var size = Layout.Size;
            int across = size.IsVolume
                ? 1 << (BitOperations.Log2((uint)(ChunkSamples / FullBand)) / 2)
                : ChunkSamples / FullBand;
            return size.IsVolume
                ? [Math.Min(across, size.Width), Math.Min(across, size.Height), Band]
                : [Math.Min(across, size.Width), Band, 1];
        }
    }

    private int FullBand =>
        1
        << BitOperations.Log2(
            (ulong)Math.Clamp(BandBytes / Layout.LayerBytes, 2, Layout.Size.IsVolume ? CubeSide : SquareSide)
        );

    public static List<ZarrLevel> Pyramid(ImageLayout image, WriteOptions options)
    {
        List<ZarrLevel> levels = [new(image, [1, 1, 1])];
        while (
            options.Pyramid != IO.Pyramid.None
            && (levels.Count == 1 || levels[^1].Sides().Max() > CoarsestSide)
            && levels[^1].Coarser() is { } next
        )
        {
            levels.Add(next);
        }
        return levels;
    }

    /// <summary>Along x, y and z.</summary>
    public int[] Sides() => [Layout.Size.Width, Layout.Size.Height, Layout.Size.Depth];

    /// <summary>How many chunks a file holds along x, y and z.</summary>
    public int[] ChunksInFile(WriteOptions options)
    {
        int[] most =
            !options.ZarrShards ? [1, 1, 1]
            : Layout.Size.IsVolume ? [ChunksInSquare, ChunksInSquare, 1]
            : [ChunksInRow, 1, 1];
        return [.. most.Select((count, axis) => Math.Min(count, ParallelLoop.Blocks(Sides()[axis], Chunk[axis])))];
    }

    /// <summary>No side falls below 2, so that a volume stays one.</summary>
    private ZarrLevel? Coarser()
    {
        int[] sides = Sides();
        double[] distances = Grids.Distances(Layout.Geometry.Spacing);
        if (sides.Max() <= 2 || distances.Max() > double.MaxValue / 2)
            return null;
        double finest = distances.Where((_, axis) => sides[axis] > 2).Min();
        int[] by = [.. sides.Select((side, axis) => side > 2 && distances[axis] <= CoarserAxis * finest ? 2 : 1)];
        var geometry = new Geometry(
            new(
                ParallelLoop.Blocks(sides[0], by[0]),
                ParallelLoop.Blocks(sides[1], by[1]),
                ParallelLoop.Blocks(sides[2], by[2])
            ),
            new(distances[0] * by[0], distances[1] * by[1], distances[2] * by[2], Layout.Geometry.Spacing.Unit)
        );
        return new(Layout with { Geometry = geometry }, [.. Factors.Zip(by, (factor, more) => factor * more)]);
    }
}
