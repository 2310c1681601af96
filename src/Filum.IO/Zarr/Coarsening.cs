using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Filum.Imaging;

namespace Filum.IO.Zarr;

/// <summary>Makes one sample of each block of up to 2x2x2. A block at an odd edge has fewer.</summary>
internal sealed class Coarsening(int[] by, Pyramid rule, Execution execution) : IImageFunction<Image>
{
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
            Join<T>(
                image.Row(top, front),
                image.Row(bottom, front),
                image.Row(top, back),
                image.Row(bottom, back),
                result.Row(y, z),
                takesMax
            );
        });
        return result;
    }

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
        // The target starts as zeros, and most rows of a mask have nothing else.
        if (IsZero(a) && IsZero(b) && IsZero(c) && IsZero(d))
            return;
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

        static bool IsZero(ReadOnlySpan<T> row) => !MemoryMarshal.AsBytes(row).ContainsAnyExcept(byte.MinValue);

        static T Max(T a, T b, T c, T d) => T.Max(T.Max(a, b), T.Max(c, d));

        static double Sum(T a, T b, T c, T d) =>
            double.CreateTruncating(a)
            + double.CreateTruncating(b)
            + double.CreateTruncating(c)
            + double.CreateTruncating(d);
    }
}
