using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Graphs;

/// <summary>
/// A matrix's entries in the order that a dilation wants them: cut into bands of rows whose results fit in a core's
/// cache, and by column within each. The values are then read in ascending order, however the edges are scattered. A
/// step is bound by the bytes that it reads, so a band is cut into tiles within which a row and a column take 16 bits
/// each.
/// </summary>
internal sealed class EdgeBands
{
    private const int TileSide = 1 << 16;

    private readonly int height;
    private readonly int count;
    private readonly List<Tile>[] tiles;
    private readonly Memory<Entry> entries;
    private readonly Memory<double> weights;

    /// <summary>Takes the matrix column by column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public EdgeBands(WeightedRows transposed)
    {
        int[] ends = transposed.Rows.Neighbors;
        int[] firsts = transposed.Rows.Starts;
        count = transposed.Rows.Count;

        // Bands of one height, in a number that threads can share evenly.
        height = Math.Max(
            64,
            ParallelLoop.Blocks(count, Simd.RoundUp(Math.Max(1, ParallelLoop.Blocks(count, TileSide)), 8))
        );
        int[] next = new int[ParallelLoop.Blocks(count, height) + 1];
        foreach (int row in ends)
            next[(row / height) + 1]++;
        for (int band = 1; band < next.Length; band++)
            next[band] += next[band - 1];
        tiles = [.. next[..^1].Select(start => new List<Tile> { new(0, start) })];
        entries = LargeMemory.Uninitialized<Entry>(ends.Length);
        weights = LargeMemory.Uninitialized<double>(transposed.Weights?.Length ?? 0);
        int[] lefts = new int[tiles.Length];
        Span<Entry> toEntries = entries.Span;
        Span<double> toWeights = weights.Span;
        for (int column = 0; column < count; column++)
        {
            for (int edge = firsts[column]; edge < firsts[column + 1]; edge++)
            {
                int band = ends[edge] / height;
                int place = next[band]++;
                if (column - lefts[band] >= TileSide)
                {
                    lefts[band] = column;
                    tiles[band].Add(new(column, place));
                }
                toEntries[place] = new((ushort)(ends[edge] - (band * height)), (ushort)(column - lefts[band]));
                if (transposed.Weights is { } given)
                    toWeights[place] = given[edge];
            }
        }

        // A last tile marks where the band ends.
        for (int band = 0; band < tiles.Length; band++)
            tiles[band].Add(new(count, next[band]));
    }

    public int Count => tiles.Length;

    /// <summary>
    /// Dilates one band's vertices, keeps them under the ceiling if there is one, and returns whether any rose.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe bool Dilate(int band, double* values, double* ceiling, double* target)
    {
        int first = band * height;
        int length = Math.Min(height, count - first);
        Span<double> before = new(values + first, length);
        Span<double> after = new(target + first, length);
        before.CopyTo(after);
        var own = CollectionsMarshal.AsSpan(tiles[band]);
        fixed (Entry* entry = entries.Span)
        fixed (double* weight = weights.Span)
        {
            for (int i = 0; i < own.Length - 1; i++)
            {
                Raise(
                    target + first,
                    values + own[i].Left,
                    entry + own[i].Start,
                    entry + own[i + 1].Start,
                    weight is null ? null : weight + own[i].Start
                );
            }
        }

        if (ceiling is not null)
            Pointwise.Min(after, new ReadOnlySpan<double>(ceiling + first, length));
        return !MemoryMarshal.AsBytes(before).SequenceEqual(MemoryMarshal.AsBytes(after));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe void Raise(double* target, double* values, Entry* at, Entry* end, double* by)
    {
        if (by is null)
        {
            for (; at < end; at++)
                Raise(target + at->Row, values[at->Column]);
        }
        for (; at + 8 <= end; at += 8, by += 8)
        {
            // A band reads its edges and the values once, and they must not push its results out of the cache.
            Simd.PrefetchOnce(by + 128);
            Simd.PrefetchOnce(at + 256);
            Simd.PrefetchOnce(values + at->Column + 256);
            Simd.PrefetchOnce(values + at->Column + 264);
            double a = values[at[0].Column] + by[0];
            double b = values[at[1].Column] + by[1];
            double c = values[at[2].Column] + by[2];
            double d = values[at[3].Column] + by[3];
            double e = values[at[4].Column] + by[4];
            double f = values[at[5].Column] + by[5];
            double g = values[at[6].Column] + by[6];
            double h = values[at[7].Column] + by[7];
            Raise(target + at[0].Row, a);
            Raise(target + at[1].Row, b);
            Raise(target + at[2].Row, c);
            Raise(target + at[3].Row, d);
            Raise(target + at[4].Row, e);
            Raise(target + at[5].Row, f);
            Raise(target + at[6].Row, g);
            Raise(target + at[7].Row, h);
        }

        for (; at < end; at++, by++)
            Raise(target + at->Row, values[at->Column] + *by);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe void Raise(double* value, double offer) => *value = double.MaxNative(offer, *value);

    /// <summary>A row within its band, and a column within its tile.</summary>
    private readonly record struct Entry(ushort Row, ushort Column);

    /// <summary>The first column of a tile, and its first entry.</summary>
    private readonly record struct Tile(int Left, int Start);
}
