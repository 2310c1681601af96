using System.Numerics;
using System.Runtime.CompilerServices;

namespace Filum.Imaging;

/// <summary>The extent of an image's values, and the checks that operators make on them.</summary>
public static class ImageStatistics
{
    /// <summary>The least and the greatest sample, NaN aside. Both are NaN if nothing else is there.</summary>
    public static ValueRange Range(this Image image)
    {
        ArgumentNullException.ThrowIfNull(image);
        return image.Apply(new Extremes(finiteOnly: false));
    }

    /// <summary>The least and the greatest finite sample. Both are NaN if there is none.</summary>
    public static ValueRange FiniteRange(this Image image)
    {
        ArgumentNullException.ThrowIfNull(image);
        return image.Apply(new Extremes(finiteOnly: true));
    }

    /// <summary>Whether the samples are 0 and at most one other value.</summary>
    public static bool IsMask(this Image image)
    {
        ArgumentNullException.ThrowIfNull(image);
        return image.Apply(new TwoValued());
    }

    /// <summary>Refuses an image that holds a NaN.</summary>
    /// <exception cref="InvalidSampleException">With the position of the first one.</exception>
    internal static void ThrowIfNaN(this Image image)
    {
        if (image is Image<float> floats)
            ThrowAt(floats, IndexOfNaN(floats.Samples));
    }

    /// <summary>Refuses an image that holds a NaN or an infinity.</summary>
    /// <exception cref="InvalidSampleException">With the position of the first one.</exception>
    internal static void ThrowIfNotFinite(this Image image)
    {
        if (image is Image<float> floats)
            ThrowAt(floats, IndexOfMagnitudeAbove(floats.Samples, float.MaxValue));
    }

    /// <summary>
    /// The image, or a copy in which each NaN and infinity outside a mask of its size is a finite sample of it.
    /// </summary>
    internal static Image FiniteOutside(this Image image, Image<byte>? view)
    {
        if (
            view is null
            || image is not Image<float> floats
            || IndexOfMagnitudeAbove(floats.Samples, float.MaxValue) < 0
        )
        {
            return image;
        }

        var copy = floats.Clone();
        var samples = copy.Samples;
        float least = image.FiniteRange().Min is var min && double.IsFinite(min) ? (float)min : 0;
        for (int i = 0; i < samples.Length; i++)
            samples[i] = view.Samples[i] == 0 && !float.IsFinite(samples[i]) ? least : samples[i];
        return copy;
    }

    internal static int IndexOfNaN(ReadOnlySpan<float> samples) =>
        IndexOfMagnitudeAbove(samples, float.PositiveInfinity);

    private static void ThrowAt(Image<float> image, int index)
    {
        if (index >= 0)
            throw new InvalidSampleException(image.Samples[index], image.Size, index);
    }

    /// <summary>The first sample that is NaN or whose magnitude is above a limit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static int IndexOfMagnitudeAbove(ReadOnlySpan<float> samples, float limit)
    {
        int i = 0;
        while (
            i <= samples.Length - Vector<float>.Count
            && Vector.LessThanOrEqualAll(Vector.Abs(Vector.Create(samples[i..])), Vector.Create(limit))
        )
        {
            i += Vector<float>.Count;
        }
        for (; i < samples.Length; i++)
        {
            if (!(Math.Abs(samples[i]) <= limit))
                return i;
        }

        return -1;
    }

    private sealed class TwoValued : IImageFunction<bool>
    {
        public bool Invoke<T>(Image<T> image)
            where T : unmanaged, INumber<T>, IMinMaxValue<T> =>
            image.Samples.IndexOfAnyExcept(T.Zero) is var first
            && (first < 0 || !image.Samples.ContainsAnyExcept(T.Zero, image.Samples[first]));
    }

    private sealed class Extremes(bool finiteOnly) : IImageFunction<ValueRange>
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public ValueRange Invoke<T>(Image<T> image)
            where T : unmanaged, INumber<T>, IMinMaxValue<T>
        {
            ReadOnlySpan<T> samples = image.Samples;
            T min = Sample.Highest<T>();
            T max = Sample.Lowest<T>();
            Vector<T> mins = Vector.Create(min);
            Vector<T> maxes = Vector.Create(max);
            int i = 0;
            for (; i <= samples.Length - Vector<T>.Count; i += Vector<T>.Count)
            {
                var values = Vector.Create(samples[i..]);
                var counted = finiteOnly ? Vector.IsFinite(values) : ~Vector.IsNaN(values);
                mins = Vector.MinNative(mins, Vector.ConditionalSelect(counted, values, mins));
                maxes = Vector.MaxNative(maxes, Vector.ConditionalSelect(counted, values, maxes));
            }

            for (int lane = 0; lane < Vector<T>.Count; lane++)
            {
                min = T.Min(min, mins[lane]);
                max = T.Max(max, maxes[lane]);
            }
            foreach (T value in samples[i..])
            {
                if (finiteOnly ? T.IsFinite(value) : !T.IsNaN(value))
                {
                    min = T.Min(min, value);
                    max = T.Max(max, value);
                }
            }

            return min <= max
                ? new(double.CreateTruncating(min), double.CreateTruncating(max))
                : new(double.NaN, double.NaN);
        }
    }
}
