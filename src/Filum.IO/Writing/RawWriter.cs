using System.Buffers;
using Filum.Imaging;

namespace Filum.IO.Writing;

/// <summary>Writes samples uncompressed, in this machine's byte order.</summary>
internal static class RawWriter
{
    /// <summary>
    /// Interleaved samples pass through a block that stays in the cache. Others go in larger ones, which the kernel
    /// takes faster.
    /// </summary>
    private const int BlockBytes = 1 << 20;
    private const int DirectBytes = 32 << 20;

    /// <summary>Writes a run of pixels with their channels interleaved.</summary>
    public static void Write(Stream stream, IReadOnlyList<Image> channels, int start, int count, Execution execution)
    {
        int size = channels[0].SampleType.Bytes();
        int pixelBytes = size * channels.Count;
        int block = Math.Min(count, (channels.Count > 1 ? BlockBytes : DirectBytes) / pixelBytes);
        using var rented = MemoryPool<byte>.Shared.Rent(channels.Count > 1 ? block * pixelBytes : 0);
        var buffer = rented.Memory.Span;
        for (int done = 0, length; done < count; done += length)
        {
            execution.Report((double)done / count);
            length = Math.Min(block, count - done);
            if (channels.Count == 1)
            {
                stream.Write(channels[0].Bytes(start + done, length));
                continue;
            }

            for (int channel = 0; channel < channels.Count; channel++)
            {
                SampleBytes.Copy(
                    channels[channel].Bytes(start + done, length),
                    1,
                    buffer[(channel * size)..],
                    channels.Count,
                    length,
                    size
                );
            }
            stream.Write(buffer[..(length * pixelBytes)]);
        }
    }
}
