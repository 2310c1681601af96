using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Segmentation;

/// <summary>Quantiles of an image from a sample of it.</summary>
internal static class Sampling
{
    /// <summary>Enough for a quantile, and few enough to sort.</summary>
    private const int QuantileSamples = 20_000;

    /// <summary>Up to this many times as many places are tried, to find those within a mask.</summary>
    private const int Tries = 20;

    /// <summary>
    /// The k-th of some indices that spread evenly below a count, whatever the image's width: they step by the golden
    /// ratio.
    /// </summary>
    public static int Spread(long k, long count) => (int)((((k * 0x9E3779B9L) & uint.MaxValue) * count) >> 32);

    /// <summary>Each index below a count once, in an order whose every beginning is scattered over them.</summary>
    public static int[] Shuffled(int count)
    {
        int[] order = [.. Enumerable.Range(0, count)];
        var random = new SplitMix(0);
        for (int i = 0; i < count - 1; i++)
        {
            int other = i + (int)(random.Next() % (ulong)(count - i));
            (order[i], order[other]) = (order[other], order[i]);
        }

        return order;
    }

    /// <summary>A sample of an image's values, in ascending order.</summary>
    public static float[] Sorted(Image<float> image)
    {
        List<float> sample = [];
        Add(image.Samples, default, QuantileSamples, sample);
        return LevelSort.Sorted(CollectionsMarshal.AsSpan(sample));
    }

    /// <summary>The same in some boxes, where a mask is above 0; just 0 if there is none.</summary>
    /// <param name="boxes">The boxes.</param>
    /// <param name="read">Gives the values and the mask of one.</param>
    /// <param name="recycler">For their memory.</param>
    public static float[] Sorted(
        Box[] boxes,
        Func<Box, (Image<float> Values, Image<float> Where)> read,
        Recycler recycler
    )
    {
        List<float> sample = [];
        foreach (var box in boxes)
        {
            using var scope = recycler.Open();
            var (values, where) = read(box);
            Add(
                values.Samples,
                where.Samples,
                (int)(QuantileSamples * box.Count / boxes.Sum(one => one.Count)),
                sample
            );
        }

        return sample.Count > 0 ? LevelSort.Sorted(CollectionsMarshal.AsSpan(sample)) : [0];
    }

    public static float Quantile(float[] sorted, double share) => sorted[(int)(share * (sorted.Length - 1))];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add(ReadOnlySpan<float> values, ReadOnlySpan<float> where, int most, List<float> sample)
    {
        int end = sample.Count + most;
        for (int k = 0; k < Math.Min(values.Length, Tries * most) && sample.Count < end; k++)
        {
            int i = values.Length <= most ? k : Spread(k, values.Length);
            if (where.IsEmpty || where[i] > 0)
                sample.Add(values[i]);
        }
    }
}
