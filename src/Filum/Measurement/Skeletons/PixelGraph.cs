using System.Numerics;
using System.Runtime.CompilerServices;

namespace Filum.Measurement;

/// <summary>A skeleton as paths of pixels with two neighbors, between knots of the other pixels.</summary>
internal sealed class PixelGraph
{
    private const byte Link = 2;
    private const byte Fork = 3;
    private const byte Tip = 4;

    private readonly MaskGrid grid;
    private readonly Dictionary<int, Knot> knotAt;
    private readonly List<int> trail = [];

    /// <param name="grid">A thinned mask.</param>
    /// <param name="remaining">The pixels that remain of it, in order.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PixelGraph(MaskGrid grid, ArraySegment<int> remaining)
    {
        this.grid = grid;
        Pixels = remaining;
        ReadOnlySpan<int> pixels = remaining;
        List<int> knotted = [];
        for (int i = 0; i < pixels.Length; i++)
        {
            int neighbors = BitOperations.PopCount(grid.Neighbors(pixels[i]));
            grid.Cells[pixels[i]] = neighbors switch
            {
                < 2 => Tip,
                2 => Link,
                _ => Fork,
            };
            if (neighbors != 2)
                knotted.Add(pixels[i]);
        }

        knotAt = new(knotted.Count);
        for (int i = 0; i < knotted.Count; i++)
        {
            if (!knotAt.ContainsKey(knotted[i]))
                Gather(knotted[i]);
        }

        foreach (var knot in Knots)
        {
            foreach (int pixel in knot.Pixels)
                FollowAll(knot, pixel);
        }

        // The links that no knot leads to are rings.
        foreach (int pixel in pixels)
        {
            if (grid.Cells[pixel] != Link)
                continue;
            grid.Cells[pixel] = Tip;
            FollowAll(Gather(pixel), pixel);
        }

        foreach (int pixel in pixels)
            grid.Cells[pixel] = MaskGrid.Set;
    }

    public ArraySegment<int> Pixels { get; }

    public List<Knot> Knots { get; } = [];

    public List<PixelPath> Paths { get; } = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Knot Gather(int first)
    {
        var knot = new Knot { Pixels = { first } };
        knotAt[first] = knot;
        Vec sum = default;
        for (int i = 0; i < knot.Pixels.Count; i++)
        {
            int pixel = knot.Pixels[i];
            sum = sum + grid.PlaceOf(pixel);
            knot.Depth = Math.Max(knot.Depth, grid.Depths[pixel]);
            for (uint rest = grid.Cells[pixel] == Fork ? grid.Neighbors(pixel) : 0; rest != 0; rest &= rest - 1)
            {
                if (grid.First(pixel, rest) is var next && grid.Cells[next] == Fork && knotAt.TryAdd(next, knot))
                    knot.Pixels.Add(next);
            }
        }

        knot.Place = sum * (1.0 / knot.Pixels.Count);
        Knots.Add(knot);
        return knot;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FollowAll(Knot knot, int pixel)
    {
        for (uint rest = grid.Neighbors(pixel); rest != 0; rest &= rest - 1)
        {
            int next = grid.First(pixel, rest);
            if (
                grid.Cells[next] == MaskGrid.Set
                || (grid.Cells[next] != Link && (next < pixel || knotAt[next] == knot))
            )
            {
                continue;
            }
            trail.Clear();
            trail.AddRange(pixel, next);
            while (grid.Cells[next] == Link)
            {
                grid.Cells[next] = MaskGrid.Set;
                uint both = grid.Neighbors(next);
                next =
                    grid.First(next, both) is var one && one != trail[^2] ? one : grid.First(next, both & (both - 1));
                trail.Add(next);
            }

            Paths.Add(PixelPath.Between(knot, knotAt[next], [.. trail]));
        }
    }
}
