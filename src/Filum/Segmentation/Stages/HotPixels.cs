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
    /// <summary>How far they are sought along x and y.</summary>
    public const int Reach = 1;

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
    private static unsafe void Hold(Image<float> light, float leeway, int y, int z, Image<float> result)
    {
        int n = Vector<float>.Count;
        int width = light.Width;
        fixed (
            float* above = light.Row(Mirrored(y - 1, light.Height), z),
                own = light.Row(y, z),
                below = light.Row(Mirrored(y + 1, light.Height), z),
                target = result.Row(y, z)
        )
        {
            for (int x = 0; x < width; )
            {
                if (x == 0 || x == width - 1 || width < n + 2)
                {
                    int left = Mirrored(x - 1, width);
                    int right = Mirrored(x + 1, width);
                    var one = new Neighbors(new(own[left]), new(own[right]));
                    one.Add(new(above[left]), new(above[x]), new(above[right]));
                    one.Add(new(below[left]), new(below[x]), new(below[right]));
                    target[x] = one.Held(new(own[x]), leeway)[0];
                    x++;
                    continue;
                }

                // The last vector overlaps the one before.
                x = Math.Min(x, width - 1 - n);
                var many = new Neighbors(Vector.Load(own + x - 1), Vector.Load(own + x + 1));
                many.Add(Vector.Load(above + x - 1), Vector.Load(above + x), Vector.Load(above + x + 1));
                many.Add(Vector.Load(below + x - 1), Vector.Load(below + x), Vector.Load(below + x + 1));
                many.Held(Vector.Load(own + x), leeway).Store(target + x);
                x += n;
            }
        }
    }

    /// <summary>The two brightest and the darkest of the neighbors so far.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private struct Neighbors(Vector<float> one, Vector<float> other)
    {
        private Vector<float> first = Vector.MaxNative(one, other);
        private Vector<float> second = Vector.MinNative(one, other);
        private Vector<float> least = Vector.MinNative(one, other);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Vector<float> left, Vector<float> middle, Vector<float> right)
        {
            Add(left);
            Add(middle);
            Add(right);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly Vector<float> Held(Vector<float> own, float leeway) =>
            Vector.MinNative(own, second + (leeway * (second - least)));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void Add(Vector<float> value)
        {
            second = Vector.MaxNative(second, Vector.MinNative(first, value));
            first = Vector.MaxNative(first, value);
            least = Vector.MinNative(least, value);
        }
    }
}
