using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Filum.Measurement;

/// <summary>A skeleton as chains of pixels with two neighbors, between knots of the other pixels.</summary>
internal sealed class PixelGraph
{
    private const byte Link = 2;
    private const byte Fork = 3;
    private const byte Tip = 4;
    private const int RowsAhead = 64;

    private readonly MaskGrid grid;
    private readonly Dictionary<int, Knot> knotAt;
    private readonly List<int> path = [];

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
            grid.FetchAround(pixels, i);
            if (
                (
                    grid.Cells[pixels[i]] = BitOperations.PopCount(grid.Neighbors(pixels[i])) switch
                    {
                        < 2 => Tip,
                        2 => Link,
                        _ => Fork,
                    }
                ) != Link
            )
            {
                knotted.Add(pixels[i]);
            }
        }

        knotAt = new(knotted.Count);
        for (int i = 0; i < knotted.Count; i++)
        {
            grid.FetchAround(CollectionsMarshal.AsSpan(knotted), i);
            grid.FetchDepth(CollectionsMarshal.AsSpan(knotted), i);
            if (!knotAt.ContainsKey(knotted[i]))
                Gather(knotted[i]);
        }

        int fetched = 0;
        foreach (var knot in Knots)
        {
            // The knots come in the pixels' order, and their chains mostly run on through the next rows.
            for (
                ;
                fetched < pixels.Length && pixels[fetched] < knot.Pixels[0] + (RowsAhead * (long)grid.Size.Width);
                fetched++
            )
            {
                grid.FetchAround(pixels, fetched);
            }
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

    public List<Chain> Chains { get; } = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Knot Gather(int first)
    {
        var knot = knotAt[first] = new Knot { Pixels = { first } };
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
            path.Clear();
            path.AddRange(pixel, next);
            while (grid.Cells[next] == Link)
            {
                grid.Cells[next] = MaskGrid.Set;
                uint both = grid.Neighbors(next);
                next = grid.First(next, both) is var one && one != path[^2] ? one : grid.First(next, both & (both - 1));
                path.Add(next);
            }

            var chain = new Chain(knot, knotAt[next], [.. path]);
            chain.From.Chains.Add(chain);
            chain.To.Chains.Add(chain);
            Chains.Add(chain);
        }
    }
}

/// <summary>
/// A pixel with fewer than two neighbors, touching pixels with more than two, or the first pixel of a ring.
/// </summary>
internal sealed class Knot
{
    public List<int> Pixels { get; } = [];

    /// <summary>The chains that end here; a loop is listed twice.</summary>
    public List<Chain> Chains { get; } = [];

    public Vec Place { get; set; }

    /// <summary>The greatest depth of its pixels.</summary>
    public double Depth { get; set; }

    /// <summary>
    /// Whether it is too wide to be a point: the shell around a cavity, or the mesh of a porous part.
    /// </summary>
    public bool IsTangle(MaskGrid grid) =>
        Pixels.Count > 1 && Pixels.Exists(pixel => !IsNear(grid, grid.PlaceOf(pixel)));

    /// <summary>
    /// Whether a place is near enough for a chain that ends there to be drawn on to <see cref="Place"/>.
    /// </summary>
    public bool IsNear(MaskGrid grid, Vec place) => (place - Place).Length <= Depth + (3 * grid.Coarsest);
}

/// <summary>The pixels from one of a knot to one of another, or of the same.</summary>
internal sealed class Chain(Knot from, Knot to, List<int> pixels)
{
    public Knot From { get; set; } = from;

    public Knot To { get; set; } = to;

    public List<int> Pixels { get; } = pixels;

    public Knot Beyond(Knot knot) => knot == From ? To : From;

    /// <summary>
    /// The length from its first pixel to its last by strides of a few pixels, which cut across the grid's stairs.
    /// </summary>
    public double RoughLength(MaskGrid grid)
    {
        const int Stride = 4;
        var last = grid.PlaceOf(Pixels[0]);
        double length = 0.0;
        for (int i = Stride; i < Pixels.Count - 1; i += Stride)
        {
            var place = grid.PlaceOf(Pixels[i]);
            (last, length) = (place, length + (place - last).Length);
        }

        return length + (grid.PlaceOf(Pixels[^1]) - last).Length;
    }
}
