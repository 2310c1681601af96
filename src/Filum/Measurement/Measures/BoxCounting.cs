using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Filum.Measurement;

/// <summary>
/// The fractal dimension of centerlines. The cube around them is halved level by level, and the dimension is the slope
/// of the logarithm of the number of boxes that they pass.
/// </summary>
internal static class BoxCounting
{
    /// <summary>Boxes larger than a quarter of the cube are nearly all passed, whatever the shape.</summary>
    private const int FirstLevel = 2;

    /// <summary>A slope through fewer levels says little.</summary>
    private const int LeastLevels = 3;

    /// <summary>In pixels. In smaller boxes every centerline is a line.</summary>
    private const double LeastBox = 4;

    /// <summary>A box's key has up to three bits for each level, and must fit in a long.</summary>
    private const int MostLevels = 20;

    /// <summary>A tracing's unit may be far finer than its detail, as a nanometer is.</summary>
    private const int MostLevelsOfTracing = 10;

    /// <summary>
    /// A line is followed in steps of this share of the least box, so that few cut corners are missed.
    /// </summary>
    private const double Step = 0.25;

    /// <summary>The boxes whose keys differ only in so many low bits are the bits of one word.</summary>
    private const int WordShift = 6;

    public static double? Dimension(Network network)
    {
        if (network.Length == 0)
            return null;
        var (corner, side, axes) = Cube(network);
        int last = Math.Min(
            network.HasGrid ? MostLevels : MostLevelsOfTracing,
            (int)Math.Log2(side / (LeastBox * network.Resolution))
        );
        int levels = last - FirstLevel + 1;
        if (levels < LeastLevels)
            return null;

        long[] counts = Counts(Passed(network, corner, side, last, axes), last, axes);
        double middle = (FirstLevel + last) / 2.0;
        double covariance = 0;
        double variance = 0;
        for (int level = FirstLevel; level <= last; level++)
        {
            covariance += (level - middle) * Math.Log2(counts[level]);
            variance += (level - middle) * (level - middle);
        }

        return covariance / variance;
    }

    /// <summary>The cube around the centerlines, and 2 axes if they lie in one slice, or else 3.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (Vec Corner, double Side, int Axes) Cube(Network network)
    {
        var low = network.Metric.Place(network.Branches[0].Points[0]);
        var high = low;
        foreach (var branch in network.Branches)
        {
            foreach (var point in branch.Line.Points)
            {
                var at = network.Metric.Place(point);
                low = new(Math.Min(low.X, at.X), Math.Min(low.Y, at.Y), Math.Min(low.Z, at.Z));
                high = new(Math.Max(high.X, at.X), Math.Max(high.Y, at.Y), Math.Max(high.Z, at.Z));
            }
        }

        var extent = high - low;
        return (low, Math.Max(extent.X, Math.Max(extent.Y, extent.Z)), extent.Z > 0 ? 3 : 2);
    }

    /// <summary>
    /// The least boxes that are passed, as the words of a set of Morton keys: the boxes within a larger one then follow
    /// each other.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Dictionary<long, ulong> Passed(Network network, Vec corner, double side, int levels, int axes)
    {
        int boxes = 1 << levels;
        Dictionary<long, ulong> words = [];
        (int X, int Y, int Z) before = (-1, -1, -1);
        foreach (var branch in network.Branches)
        {
            var points = branch.Line.Points;
            var from = (network.Metric.Place(points[0]) - corner) * (boxes / side);
            for (int i = 1; i < points.Length; i++)
            {
                var to = (network.Metric.Place(points[i]) - corner) * (boxes / side);
                int steps = 1 + (int)((to - from).Length / Step);
                for (int step = 0; step < steps; step++)
                {
                    var at = from + ((to - from) * ((step + 0.5) / steps));
                    var box = (
                        Math.Min((int)at.X, boxes - 1),
                        Math.Min((int)at.Y, boxes - 1),
                        Math.Min((int)at.Z, boxes - 1)
                    );
                    if (box == before)
                        continue;
                    long key = Interleave(box, levels, axes);
                    CollectionsMarshal.GetValueRefOrAddDefault(words, key >> WordShift, out _) |= 1UL << (int)key;
                    before = box;
                }

                from = to;
            }
        }

        return words;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Interleave((int X, int Y, int Z) box, int levels, int axes)
    {
        long key = 0;
        for (int bit = levels - 1; bit >= 0; bit--)
            key = (key << axes) + ((box.X >> bit) & 1) + (2 * ((box.Y >> bit) & 1)) + (4 * ((box.Z >> bit) & 1));
        return key;
    }

    /// <summary>
    /// A key starts a new box at the level of its first difference from the one before, and at all finer ones.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static long[] Counts(Dictionary<long, ulong> words, int levels, int axes)
    {
        long[] counts = new long[levels + 1];
        counts[0] = 1;
        long before = -1;
        foreach (long word in words.Keys.Order())
        {
            for (ulong rest = words[word]; rest != 0; rest &= rest - 1)
            {
                long key = (word << WordShift) + BitOperations.TrailingZeroCount(rest);
                if (before >= 0)
                    counts[levels - (BitOperations.Log2((ulong)(key ^ before)) / axes)]++;
                before = key;
            }
        }

        for (int level = 1; level <= levels; level++)
            counts[level] += counts[level - 1];
        return counts;
    }
}
