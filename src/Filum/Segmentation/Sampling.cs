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

    /// <summary>
    /// The k-th of some indices that spread evenly below a count, whatever the image's width: they step by the golden
    /// ratio.
    /// </summary>
    public static int Spread(long k, long count) => (int)((((k * 0x9E3779B9L) & uint.MaxValue) * count) >> 32);

    /// <summary>A sample of the values where a mask is above 0, in ascending order; just 0 if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float[] Sorted(Image<float> image, Image<float>? where)
    {
        Span<float> values = image.Samples;
        Span<float> set = where is null ? default : where.Samples;
        List<float> sample = new(Math.Min(values.Length, QuantileSamples));

        for (int k = 0; k < Math.Min(values.Length, 20 * QuantileSamples) && sample.Count < QuantileSamples; k++)
        {
            int i = values.Length <= QuantileSamples ? k : Spread(k, values.Length);
            if (set.IsEmpty || set[i] > 0)
                sample.Add(values[i]);
        }

        return sample.Count > 0 ? LevelSort.Sorted(CollectionsMarshal.AsSpan(sample)) : [0];
    }

    public static float Quantile(float[] sorted, double share) => sorted[(int)(share * (sorted.Length - 1))];
}
