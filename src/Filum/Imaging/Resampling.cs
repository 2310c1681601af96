using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging.Vectors;

namespace Filum.Imaging;

/// <summary>How a new sample is made from the old ones around it.</summary>
public enum Interpolation
{
    /// <summary>A linear blend; over all the old samples that a new one covers, where it is the larger.</summary>
    Linear,

    /// <summary>The nearest one: for masks and labels, whose values must not mix.</summary>
    Nearest,
}

/// <summary>Puts an image on another grid.</summary>
public static class Resampling
{
    /// <summary>A wider blend is as flat as this one, and the sum of its weights could overflow.</summary>
    private const double MostReach = 1e100;

    /// <summary>
    /// The grid of equal spacing that covers the same space, to the nearest sample, from the same corner. Its size may
    /// be more than an image can have.
    /// </summary>
    /// <param name="geometry">The present grid.</param>
    /// <param name="spacing">
    /// The new spacing; by default the smallest of the present ones, which loses no detail.
    /// </param>
    public static Geometry Isotropic(this Geometry geometry, double? spacing = null)
    {
        ArgumentNullException.ThrowIfNull(geometry);
        var size = geometry.Size;
        var old = geometry.Spacing;
        double step = spacing ?? Math.Min(Math.Min(old.X, old.Y), size.IsVolume ? old.Z : old.X);
        var equal = new Spacing(step, step, size.IsVolume ? step : old.Z, old.Unit);
        return geometry.Resampled(
            new(Count(size.Width, old.X), Count(size.Height, old.Y), size.IsVolume ? Count(size.Depth, old.Z) : 1),
            equal
        );

        int Count(int count, double distance) =>
            Math.Max(1, int.CreateSaturating(Math.Round(count * distance / step, MidpointRounding.AwayFromZero)));
    }

    /// <summary>
    /// Resamples an image to equal spacing, in its own sample type. An axis that has that spacing already is not
    /// interpolated, and the result lies where the image did.
    /// </summary>
    /// <param name="image">The image; finite, unless the interpolation is the nearest.</param>
    /// <param name="spacing">The new spacing; by default the smallest of the present ones.</param>
    /// <param name="interpolation">How new samples are made.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    public static Image ToIsotropic(
        this Image image,
        double? spacing = null,
        Interpolation interpolation = Interpolation.Linear,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(image);
        if (interpolation != Interpolation.Nearest)
            image.ThrowIfNotFinite();
        return image.Apply(new Resampler(image.Geometry.Isotropic(spacing), interpolation, execution));
    }

    /// <summary>
    /// For each new position along one axis: the first old position that it draws on, and the weights from there.
    /// </summary>
    private static (int First, double[] Weights)[] Taps(
        int oldCount,
        int count,
        double ratio,
        Interpolation interpolation
    )
    {
        // Spacings that differ only by a file's rounding to float32 are the same.
        if (count == oldCount && Math.Abs(ratio - 1) < 1e-6)
            ratio = 1;
        double[] whole = [1];
        double reach = Math.Clamp(ratio, 1, MostReach);
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(i =>
                {
                    double center = Math.Clamp(((i + 0.5) * ratio) - 0.5, 0, oldCount - 1);
                    if (interpolation == Interpolation.Nearest)
                        return ((int)(center + 0.5), whole);
                    int first = (int)Math.Max(0, Math.Floor(center - reach) + 1);
                    int last = (int)Math.Min(oldCount - 1, Math.Ceiling(center + reach) - 1);
                    double[] weights =
                    [
                        .. Enumerable.Range(first, last - first + 1).Select(k => reach - Math.Abs(k - center)),
                    ];
                    double total = weights.Sum();
                    return (first, Array.ConvertAll(weights, weight => weight / total));
                }),
        ];
    }

    private sealed class Resampler(Geometry geometry, Interpolation interpolation, Execution execution)
        : IImageFunction<Image>
    {
        public Image Invoke<T>(Image<T> image)
            where T : unmanaged, INumber<T>, IMinMaxValue<T>
        {
            var result =
                geometry.Size.Count <= ImageSize.MaxCount
                    ? Image.Uninitialized<T>(geometry)
                    : throw new ArgumentException(
                        $"The result would be {geometry.Size}, which is more than {ImageSize.MaxCount} samples.",
                        nameof(image)
                    );
            var alongX = Taps(image.Width, result.Width, result.Spacing.X / image.Spacing.X, interpolation);
            var alongY = Taps(image.Height, result.Height, result.Spacing.Y / image.Spacing.Y, interpolation);
            var alongZ = Taps(image.Depth, result.Depth, result.Spacing.Z / image.Spacing.Z, interpolation);
            ParallelLoop.For(
                result.Height * result.Depth,
                execution,
                () => (Old: new double[image.Width], Sum: new double[image.Width], New: new double[result.Width]),
                (row, lines) =>
                {
                    var (z, y) = Math.DivRem(row, result.Height);
                    Array.Clear(lines.Sum);
                    for (int k = 0; k < alongZ[z].Weights.Length; k++)
                    {
                        for (int j = 0; j < alongY[y].Weights.Length; j++)
                        {
                            Rows.ToDouble<T>(image.Row(alongY[y].First + j, alongZ[z].First + k), lines.Old);
                            Add(lines.Old, alongY[y].Weights[j] * alongZ[z].Weights[k], lines.Sum);
                        }
                    }

                    Blend(lines.Sum, alongX, lines.New);
                    Rows.FromDouble(lines.New, result.Row(y, z), 1, 0);
                }
            );
            return result;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static void Add(double[] line, double weight, double[] sum)
        {
            for (int x = 0; x < sum.Length; x++)
                sum[x] += weight * line[x];
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static void Blend(double[] line, (int First, double[] Weights)[] taps, double[] result)
        {
            for (int x = 0; x < result.Length; x++)
            {
                var (first, weights) = taps[x];
                double sum = 0;
                for (int k = 0; k < weights.Length; k++)
                    sum += weights[k] * line[first + k];
                result[x] = sum;
            }
        }
    }
}
