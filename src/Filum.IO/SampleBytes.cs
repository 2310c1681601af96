using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Filum.Imaging;

namespace Filum.IO;

/// <summary>Samples as the bytes that hold them, for code that moves them without looking at their values.</summary>
internal static class SampleBytes
{
    /// <summary>The memory of a run of samples.</summary>
    public static Span<byte> Bytes(this Image image, int start, int count) =>
        image switch
        {
            Image<byte> bytes => bytes.Samples.Slice(start, count),
            Image<ushort> words => MemoryMarshal.AsBytes(words.Samples.Slice(start, count)),
            Image<short> words => MemoryMarshal.AsBytes(words.Samples.Slice(start, count)),
            _ => MemoryMarshal.AsBytes(((Image<float>)image).Samples.Slice(start, count)),
        };

    /// <summary>The samples from an index on as an image of their own, not copied.</summary>
    public static Image Part(this Image image, int start, Geometry geometry) =>
        image.Apply(new PartOf(start, geometry));

    /// <summary>Copies all the samples to an image of the same type, which may overlap them.</summary>
    public static void CopyTo(this Image source, Image target) => source.Apply(new CopyInto(target));

    /// <summary>Copies samples of 1, 2 or 4 bytes. The strides count samples.</summary>
    public static void Copy(
        ReadOnlySpan<byte> source,
        int sourceStride,
        Span<byte> target,
        int targetStride,
        int count,
        int size
    )
    {
        if (sourceStride == 1 && targetStride == 1)
            source[..(count * size)].CopyTo(target);
        else if (size == 1)
            Copy<byte>(source, sourceStride, target, targetStride, count);
        else if (size == 2)
            Copy<ushort>(source, sourceStride, target, targetStride, count);
        else
            Copy<uint>(source, sourceStride, target, targetStride, count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Copy<T>(
        ReadOnlySpan<byte> source,
        int sourceStride,
        Span<byte> target,
        int targetStride,
        int count
    )
        where T : unmanaged
    {
        var from = MemoryMarshal.Cast<byte, T>(source);
        var to = MemoryMarshal.Cast<byte, T>(target);
        for (int i = 0; i < count; i++)
            to[i * targetStride] = from[i * sourceStride];
    }

    private sealed class PartOf(int start, Geometry geometry) : IImageFunction<Image>
    {
        public Image Invoke<T>(Image<T> image)
            where T : unmanaged, INumber<T>, IMinMaxValue<T> =>
            new Image<T>(image.Memory.Slice(start, (int)geometry.Size.Count), geometry);
    }

    private sealed class CopyInto(Image target) : IImageFunction<Image>
    {
        public Image Invoke<T>(Image<T> image)
            where T : unmanaged, INumber<T>, IMinMaxValue<T>
        {
            image.Samples.CopyTo(((Image<T>)target).Samples);
            return target;
        }
    }
}
