using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Filum.Imaging;
using Filum.Measurement;

namespace Filum.Segmentation;

/// <summary>
/// A mask that bridges are drawn into, which knows what hangs together. Threads may read it together.
/// </summary>
internal sealed class GrowingMask
{
    /// <summary>What <see cref="At"/> gives beside pieces: the background, and what is out of view.</summary>
    public const int Ground = -1;
    public const int Outside = -2;

    /// <summary>A bridge is drawn as balls this many samples apart.</summary>
    private const float DrawingStep = 0.5f;

    private readonly TiledMask given;
    private readonly bool hasView;
    private readonly Shelf<MaskLookup> lookups;
    private readonly Execution loading;

    /// <summary>The sides of a tile are 2 to these powers.</summary>
    private readonly (int X, int Y, int Z) shifts;
    private readonly ImageSize counts;

    /// <summary>For each tile, the piece of each sample that was added.</summary>
    private readonly Dictionary<int, int>?[] added;

    /// <summary>For each piece, one that it was joined to. The chain ends at the largest of a group.</summary>
    private readonly int[] leaders;
    private readonly double[] sizes;

    /// <param name="mask">What it starts from. The sides of its tiles are powers of 2.</param>
    /// <param name="view">Nothing is drawn outside it. It has the same tiles.</param>
    /// <param name="cache">Keeps what is looked up.</param>
    /// <param name="execution">Cancellation and threads.</param>
    public GrowingMask(TiledMask mask, TiledMask? view, TileCache cache, Execution execution)
    {
        given = mask;
        hasView = view is not null;
        loading = execution with { MaxThreads = 1 };
        (Size, var side) = mask.Tiles;
        shifts = (int.Log2(side.Width), int.Log2(side.Height), int.Log2(side.Depth));
        counts = mask.Tiles.Counts;
        added = new Dictionary<int, int>[mask.Tiles.Count];
        var joined = mask.Pieces(execution);
        Pieces = joined.Pieces;
        leaders = [.. Enumerable.Range(0, Pieces.Length)];
        sizes = Array.ConvertAll(Pieces, piece => piece.Samples);
        lookups = new(cache, mask.Tiles.Count, (tile, part) =>
        {
            var runs = mask.TileAt(tile, part);
            int[] pieces = Array.ConvertAll(runs.Pieces(byCorners: true).PieceOf, own => joined.WholeOf(tile, own));
            var lookup = new MaskLookup(mask.Tiles[tile], runs.Runs, pieces, view?.TileAt(tile, part));
            foreach (var (index, _) in added[tile] ?? [])
                lookup.Take(index);
            return lookup;
        });
    }

    public ImageSize Size { get; }

    /// <summary>The pieces, as they were given.</summary>
    public Piece[] Pieces { get; }

    /// <summary>The mask as it is now, and what was added. Nothing more may be drawn.</summary>
    public BridgedMask Finished(Execution execution)
    {
        // They hold on to nothing else of the work.
        var all = added;
        var mask = given;
        var drawn = mask.With((tile, _) =>
        {
            var runs = RunsOf(all[tile] ?? [], mask.Tiles[tile]);
            all[tile] = null;
            return new(mask.Geometry, runs);
        });
        drawn.Count(execution);
        return new(mask.With((tile, part) => Runs.Union(mask.TileAt(tile, part), drawn.TileAt(tile, part))), drawn);
    }

    /// <summary>The piece at a place, or <see cref="Ground"/> or <see cref="Outside"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int At(Vector3 place)
    {
        var (x, y, z) = SampleAt(place);
        if (!Size.Contains(x, y, z))
            return Outside;
        int tile = TileAt(x, y, z);
        var lookup = LookupOf(tile);
        int index = lookup.IndexOf(x, y, z);
        if (!lookup.IsTaken(index))
            return Ground;
        if (lookup.IsUnseen(index))
            return Outside;
        return lookup.PieceAt(x, y, z) is >= 0 and int piece ? piece : added[tile]![index];
    }

    /// <summary>Whether it is sure that there is only ground within a distance of a place, along each axis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool IsClear(Vector3 place, float distance)
    {
        var reach = new Vector3(distance, distance, Size.IsVolume ? distance : 0);
        var low = SampleAt(place - reach);
        var high = SampleAt(place + reach);
        return Size.Contains(low.X, low.Y, low.Z)
            && LookupOf(TileAt(low.X, low.Y, low.Z)).IsClear(new(low.X, low.Y, low.Z, high.X + 1, high.Y + 1, high.Z + 1));
    }

    /// <summary>Whether a place is in the image, but not in the field of view.</summary>
    public bool IsOutOfView(Vector3 place) => hasView && Size.Holds(place) && At(place) == Outside;

    /// <summary>Whether a place has been drawn on.</summary>
    public bool WasAdded(Vector3 place)
    {
        var (x, y, z) = SampleAt(place);
        return At(place) >= 0 && LookupOf(TileAt(x, y, z)).PieceAt(x, y, z) < 0;
    }

    /// <summary>The piece that stands for all that are joined to one.</summary>
    public int GroupOf(int piece)
    {
        while (leaders[piece] != piece)
            piece = leaders[piece];
        return piece;
    }

    /// <summary>The samples of all that is joined to a piece.</summary>
    public double SizeOf(int piece) => sizes[GroupOf(piece)];

    /// <summary>Draws a line as a part of a piece, and joins what it passes to that.</summary>
    public void Draw(IReadOnlyList<Vector3> line, float firstWidth, float lastWidth, int piece)
    {
        for (int i = 1; i < line.Count; i++)
        {
            int steps = 1 + (int)(Vector3.Distance(line[i - 1], line[i]) / DrawingStep);
            for (int step = 0; step <= steps; step++)
            {
                float share = (float)step / steps;
                float width = float.Lerp(firstWidth, lastWidth, (i - 1 + share) / (line.Count - 1));
                DrawBall(Vector3.Lerp(line[i - 1], line[i], share), width / 2, piece);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (int X, int Y, int Z) SampleAt(Vector3 place)
    {
        var nearest = Vector128.ConvertToInt32Native(Vector128.Floor(place.AsVector128() + Vector128.Create(0.5f)));
        return (nearest[0], nearest[1], nearest[2]);
    }

    private static MaskRun[] RunsOf(Dictionary<int, int> samples, Box box)
    {
        int[] indices = [.. samples.Keys];
        Array.Sort(indices);
        List<MaskRun> runs = [];
        foreach (int index in indices)
        {
            var (x, y, z) = box.Size.PositionOf(index);
            Runs.Append(runs, new(box.Top + y, box.Front + z, box.Left + x, box.Left + x + 1));
        }

        return [.. runs];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int TileAt(int x, int y, int z) =>
        (x >> shifts.X) + (counts.Width * ((y >> shifts.Y) + (counts.Height * (z >> shifts.Z))));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private MaskLookup LookupOf(int tile) => lookups.Peek(tile) ?? lookups.Get(tile, loading);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawBall(Vector3 center, float radius, int piece)
    {
        var own = SampleAt(center);
        int reach = (int)(radius + 0.5f);
        int depthReach = Size.IsVolume ? reach : 0;
        for (int z = own.Z - depthReach; z <= own.Z + depthReach; z++)
        {
            for (int y = own.Y - reach; y <= own.Y + reach; y++)
            {
                for (int x = own.X - reach; x <= own.X + reach; x++)
                {
                    if ((x, y, z) == own || Vector3.DistanceSquared(center, new(x, y, z)) < radius * radius)
                        Set(x, y, z, piece);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Set(int x, int y, int z, int piece)
    {
        int there = At(new(x, y, z));
        if (there == Ground)
        {
            int tile = TileAt(x, y, z);
            var lookup = LookupOf(tile);
            int index = lookup.IndexOf(x, y, z);
            lookup.Take(index);
            (added[tile] ??= [])[index] = piece;
            sizes[GroupOf(piece)]++;
        }
        else if (there != Outside && GroupOf(there) != GroupOf(piece))
        {
            var (lesser, greater) = SizeOf(there) < SizeOf(piece) ? (there, piece) : (piece, there);
            sizes[GroupOf(greater)] += SizeOf(lesser);
            leaders[GroupOf(lesser)] = GroupOf(greater);
        }
    }
}
