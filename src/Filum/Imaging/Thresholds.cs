using System.Runtime.CompilerServices;
using Filum.Imaging.Vectors;

namespace Filum.Imaging;

/// <summary>Masks from gray values, and thresholds that are chosen from an image's own values.</summary>
public static class Thresholds
{
    private const int Bins = 1024;

    /// <summary>
    /// The value that best splits the samples into those below it and the rest (Otsu, 1979), among 1,024 steps of their
    /// range; the middle one where several are as good. For a constant image, its value.
    /// </summary>
    public static double Otsu(Image image, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        image.ThrowIfNotFinite();
        var range = execution.RangeOf(image);
        double perValue = range.Length > 0 ? Bins / range.Length : 0;
        double[] counts = execution.Overall(
            image.Size,
            own => Count(image.Run(own), range.Min, perValue),
            static (a, b) => [.. a.Zip(b, (x, y) => x + y)]
        );
        if (range.Length == 0)
            return range.Min;
        double total = counts.Sum();
        double sum = counts.Select((count, bin) => count * bin).Sum();
        double below = 0;
        double sumBelow = 0;
        double best = -1;
        int first = 0;
        int last = 0;
        for (int bin = 1; bin < Bins; bin++)
        {
            below = below + counts[bin - 1];
            sumBelow = sumBelow + (counts[bin - 1] * (bin - 1));
            double between = Math.Pow((sum * below) - (sumBelow * total), 2) / (below * (total - below));
            if (between > best)
            {
                best = between;
                first = bin;
                last = bin;
            }
            else if (between == best && last == bin - 1)
            {
                last = bin;
            }
        }

        return range.Min + ((first + last) / 2.0 / perValue);
    }

    /// <summary>
    /// The mask of the samples from <paramref name="min"/> to <paramref name="max"/>, both included. For floats they
    /// are first rounded to floats, so that 0.1 takes a sample of 0.1.
    /// </summary>
    /// <exception cref="InvalidSampleException">A sample is NaN.</exception>
    public static Image<byte> Between(
        Image image,
        double min,
        double max = double.PositiveInfinity,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(image);
        if (!(min <= max))
            throw new ArgumentException($"No value is from {min} to {max}.", nameof(max));
        image.ThrowIfNaN();
        return image is Image<float>
            ? ImageArithmetic.Between(image, (float)min, (float)max, execution)
            : ImageArithmetic.Between(image, min, max, execution);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Count(Image image, double least, double perValue)
    {
        long[] counts = new long[Bins];
        Span<double> block = stackalloc double[2048];
        for (int start = 0; start < image.Size.Count; start += block.Length)
        {
            block = block[..(int)Math.Min(block.Length, image.Size.Count - start)];
            Rows.ToDouble(image, start, block);
            foreach (double sample in block)
                counts[Math.Min(Bins - 1, (int)((sample - least) * perValue))]++;
        }

        return Array.ConvertAll(counts, count => (double)count);
    }
}
