using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Filum.Imaging;

namespace Filum.IO.Zarr;

/// <summary>Makes one sample of each block of up to 2x2x2. A block at an odd edge has fewer.</summary>
internal sealed class Coarsening(int[] by, Pyramid rule, Execution execution) : IImageFunction<Image>
{
    /// <summary>Most of a mask is zeros, which are passed over in stretches of this even length.</summary>
    private const int Stretch = 256;

    /// <param name="image">The image.</param>
    /// <param name="by">The sides of a block along x, y and z: 1 or 2.</param>
    /// <param name="rule">What to make of it.</param>
    /// <param name="execution">The threads.</param>
    public static Image Apply(Image image, int[] by, Pyramid rule, Execution execution) =>
        image.Apply(new Coarsening(by, rule, execution));

    public Image Invoke<T>(Image<T> image)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        bool takesMax = rule == Pyramid.Max || (rule == Pyramid.Auto && IsMask<T>(image.Samples));
        var result = new Image<T>(
            ParallelLoop.Blocks(image.Width, by[0]),
            ParallelLoop.Blocks(image.Height, by[1]),
            ParallelLoop.Blocks(image.Depth, by[2])
        );
        ParallelLoop.Rows(result.Height * result.Depth, image.Width, execution, row =>
        {
            // Taking the last sample twice changes neither the mean nor the maximum.
            var (z, y) = Math.DivRem(row, result.Height);
            var (top, bottom) = (y * by[1], Math.Min((y * by[1]) + by[1], image.Height) - 1);
            var (front, back) = (z * by[2], Math.Min((z * by[2]) + by[2], image.Depth) - 1);
            var a = image.Row(top, front);
            var b = image.Row(bottom, front);
            var c = image.Row(top, back);
            var d = image.Row(bottom, back);
            var target = result.Row(y, z);
            for (int left = 0; left < a.Length; left += Stretch)
            {
                var fine = left..Math.Min(left + Stretch, a.Length);
                if (IsZero(a[fine]) && IsZero(b[fine]) && IsZero(c[fine]) && IsZero(d[fine]))
                    continue;
                var coarse = (left / by[0])..ParallelLoop.Blocks(fine.End.Value, by[0]);
                Join<T>(a[fine], b[fine], c[fine], d[fine], target[coarse], takesMax);
            }
        });
        return result;
    }

    private static bool IsZero<T>(Span<T> samples)
        where T : unmanaged => !MemoryMarshal.AsBytes(samples).ContainsAnyExcept(byte.MinValue);

    private static bool IsMask<T>(ReadOnlySpan<T> samples)
        where T : unmanaged, INumber<T> =>
        samples.IndexOfAnyExcept(T.Zero) is var first
        && (first < 0 || !samples.ContainsAnyExcept(T.Zero, samples[first]));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Join<T>(
        ReadOnlySpan<T> a,
        ReadOnlySpan<T> b,
        ReadOnlySpan<T> c,
        ReadOnlySpan<T> d,
        Span<T> target,
        bool takesMax
    )
        where T : unmanaged, INumber<T>
    {
        int step = by[0];
        for (int x = 0; x < target.Length; x++)
        {
            int left = x * step;
            int right = Math.Min(left + step, a.Length) - 1;
            if (takesMax)
            {
                target[x] = T.Max(Max(a[left], b[left], c[left], d[left]), Max(a[right], b[right], c[right], d[right]));
                continue;
            }
            double mean = (Sum(a[left], b[left], c[left], d[left]) + Sum(a[right], b[right], c[right], d[right])) / 8;
            target[x] = T.CreateTruncating(typeof(T) == typeof(float) ? mean : Math.Round(mean));
        }

        static T Max(T a, T b, T c, T d) => T.Max(T.Max(a, b), T.Max(c, d));

        static double Sum(T a, T b, T c, T d) =>
            double.CreateTruncating(a)
            + double.CreateTruncating(b)
            + double.CreateTruncating(c)
            + double.CreateTruncating(d);
    }
}
