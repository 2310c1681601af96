using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>
/// Holds each sample to the second brightest of its neighbors in its slice, plus a leeway in multiples of how far that
/// is above the darkest. That removes hot pixels, also in pairs and where they recur in every slice, and keeps every
/// line of a slice but for its last sample.
/// </summary>
internal static class HotPixels
{
    public static Image<float> Removed(Image<float> light, float leeway, Execution execution)
    {
        if (light.Width < 2 || light.Height < 2)
            return light;
        var result = Image.Uninitialized<float>(light.Geometry);
        ParallelLoop.Rows(light.Height * light.Depth, light.Width, execution, row =>
            Hold(light, leeway, row % light.Height, row / light.Height, result)
        );
        return result;
    }

    /// <summary>The image is mirrored at its border.</summary>
    private static int Mirrored(int at, int length) =>
        at < 0 ? 1
        : at < length ? at
        : length - 2;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Hold(Image<float> light, float leeway, int y, int z, Image<float> result)
    {
        int n = Vector<float>.Count;
        int width = light.Width;

        // The rows around this one, as their first indices. It is the middle one.
        Span<int> rows = stackalloc int[3];
        for (int i = 0; i < rows.Length; i++)
            rows[i] = width * (Mirrored(y + i - 1, light.Height) + (light.Height * z));
        ReadOnlySpan<float> samples = light.Samples;
        var target = result.Row(y, z);
        int own = rows.Length / 2;
        for (int x = 0; x < width; )
        {
            bool isWhole = x > 0 && x + n < width;
            Vector<float> first = default;
            Vector<float> second = default;
            var least = Vector.Create(float.MaxValue);
            for (int i = 0; i < rows.Length; i++)
            {
                for (int dx = -1; dx <= 1; dx += i == own ? 2 : 1)
                {
                    var value = isWhole
                        ? Vector.Create(samples[(rows[i] + x + dx)..])
                        : Vector.Create(samples[rows[i] + Mirrored(x + dx, width)]);
                    second = Vector.MaxNative(second, Vector.MinNative(first, value));
                    first = Vector.MaxNative(first, value);
                    least = Vector.MinNative(least, value);
                }
            }

            var limit = second + (leeway * (second - least));
            if (isWhole)
                Vector.MinNative(limit, Vector.Create(samples[(rows[own] + x)..])).CopyTo(target[x..]);
            else
                target[x] = Math.Min(limit[0], samples[rows[own] + x]);
            x += isWhole ? n : 1;
        }
    }
}
