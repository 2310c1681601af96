using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging.Vectors;

namespace Filum.Imaging;

/// <summary>Changes of sample type and of scale.</summary>
public static class ImageConversion
{
    /// <summary>
    /// A copy in another sample type, each value v becoming v · <paramref name="scale"/> + <paramref name="offset"/>.
    /// Integer types take the nearest value (halves go up) and clip at their limits.
    /// </summary>
    /// <exception cref="InvalidSampleException">A NaN would have to become an integer.</exception>
    public static Image<T> ConvertTo<T>(this Image image, double scale = 1, double offset = 0)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        ArgumentNullException.ThrowIfNull(image);
        if (typeof(T) != typeof(float))
            image.ThrowIfNaN();
        var result = Image.Uninitialized<T>(image.Geometry);
        Span<double> block = stackalloc double[2048];
        for (Span<T> rest = result.Samples; !rest.IsEmpty; rest = rest[block.Length..])
        {
            block = block[..Math.Min(block.Length, rest.Length)];
            Rows.ToDouble(image, result.Samples.Length - rest.Length, block);
            Rows.FromDouble(block, rest[..block.Length], scale, offset);
        }

        return result;
    }

    /// <inheritdoc cref="ConvertTo{T}"/>
    public static Image ConvertTo(this Image image, SampleType type, double scale = 1, double offset = 0)
    {
        ArgumentNullException.ThrowIfNull(image);
        return type switch
        {
            SampleType.UInt8 => image.ConvertTo<byte>(scale, offset),
            SampleType.UInt16 => image.ConvertTo<ushort>(scale, offset),
            SampleType.Int16 => image.ConvertTo<short>(scale, offset),
            SampleType.Float32 => image.ConvertTo<float>(scale, offset),
            _ => throw new ArgumentOutOfRangeException(nameof(type)),
        };
    }

    /// <summary>
    /// A copy in another sample type with one range mapped linearly onto another. A range of one value maps to the
    /// start of <paramref name="to"/>.
    /// </summary>
    public static Image Rescale(this Image image, SampleType type, ValueRange from, ValueRange to)
    {
        ArgumentNullException.ThrowIfNull(image);
        double scale = from.Length > 0 ? to.Length / from.Length : 1;
        return image.ConvertTo(type, scale, to.Min - (from.Min * scale));
    }

    /// <summary>The image itself if its samples are floats, else an exact copy as floats.</summary>
    public static Image<float> AsFloat(this Image image)
    {
        ArgumentNullException.ThrowIfNull(image);
        return image as Image<float> ?? image.ConvertTo<float>();
    }

    /// <summary>255 where a sample is not 0, and 0 elsewhere.</summary>
    /// <exception cref="InvalidSampleException">A sample is NaN.</exception>
    public static Image<byte> ToMask(this Image image)
    {
        ArgumentNullException.ThrowIfNull(image);
        image.ThrowIfNaN();
        return image.Apply(new NonZero());
    }

    /// <summary>The image with a value in place of each NaN; the image itself if it has none.</summary>
    public static Image ReplaceNaN(this Image image, float value)
    {
        ArgumentNullException.ThrowIfNull(image);
        if (image is not Image<float> floats || ImageStatistics.IndexOfNaN(floats.Samples) < 0)
            return image;
        var result = floats.Clone();
        foreach (ref float sample in result.Samples)
            sample = float.IsNaN(sample) ? value : sample;
        return result;
    }

    /// <summary>
    /// Of just two values other than 0, the lower becomes 0: the palette of DRIVE's second observer has no true black.
    /// Any other image is returned itself.
    /// </summary>
    internal static Image Grounded(this Image image)
    {
        if (
            (image is Image<byte> bytes && bytes.Samples.Contains(byte.MinValue))
            || image.Range() is not { Min: not 0, Max: not 0, Length: > 0 and < double.PositiveInfinity } range
        )
        {
            return image;
        }
        return image.ConvertTo(image.SampleType, 1, -range.Min) is var lowered && lowered.IsMask() ? lowered : image;
    }

    /// <summary>A mask that a person made, such as a truth or a field of view.</summary>
    internal static Image<byte> ToGivenMask(this Image image) => image.Grounded().ToMask();

    private sealed class NonZero : IImageFunction<Image<byte>>
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public Image<byte> Invoke<T>(Image<T> image)
            where T : unmanaged, INumber<T>, IMinMaxValue<T>
        {
            var mask = Image.Uninitialized<byte>(image.Geometry);
            Span<T> samples = image.Samples;
            Span<byte> set = mask.Samples;
            for (int i = 0; i < set.Length; i++)
                set[i] = (byte)-(samples[i] != T.Zero ? 1 : 0);
            return mask;
        }
    }
}
