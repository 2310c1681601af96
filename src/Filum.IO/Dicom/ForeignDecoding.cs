using System.Runtime.InteropServices;
using Filum.IO.Reading;

namespace Filum.IO.Dicom;

/// <summary>What the frames that other libraries decode have in common.</summary>
internal static class ForeignDecoding
{
    /// <summary>Runs a decoder, which may fail in any way on damaged data.</summary>
    public static T Run<T>(string codec, Func<T> decode)
    {
        try
        {
            return decode();
        }
        catch (NotSupportedException exception)
        {
            throw PixelLayout.Unsupported($"this kind of {codec} ({exception.Message.TrimEnd('.')})");
        }
        catch (Exception exception) when (exception is not (OutOfMemoryException or OperationCanceledException))
        {
            throw InputFile.Damaged($"its {codec} data cannot be decoded");
        }
    }

    /// <summary>Throws, before anything is allocated, unless a compressed frame is what the attributes say.</summary>
    public static void CheckHeader(string codec, PixelLayout layout, long width, long height, int samples, int bits)
    {
        if (
            (width, height, samples) != (layout.Width, layout.Height, layout.Samples)
            || bits > layout.Bits
            || layout.Bits > 16
        )
        {
            throw InputFile.Damaged(
                $"it states {layout.Width}x{layout.Height} pixels of {layout.Samples} x {layout.Bits} bits, and its {codec} data has {width}x{height} of {samples} x {bits}"
            );
        }
    }

    /// <summary>Decoded samples in as many bytes as the attributes give them.</summary>
    public static byte[] Pack(ushort[] samples, PixelLayout layout) =>
        layout.Bits == 8
            ? Array.ConvertAll(samples, sample => (byte)sample)
            : MemoryMarshal.AsBytes(samples.AsSpan()).ToArray();
}
