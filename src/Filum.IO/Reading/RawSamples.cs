using System.Buffers;
using Filum.Imaging;

namespace Filum.IO.Reading;

/// <summary>Reads samples that lie uncompressed in a file, a block at a time.</summary>
internal static class RawSamples
{
    private const int BlockBytes = 1 << 20;

    /// <summary>Reads <paramref name="count"/> pixels whose channels are interleaved.</summary>
    public static void Read(
        InputFile file,
        long offset,
        ByteOrder order,
        int count,
        int channels,
        ImageBuilder builder,
        Execution execution
    )
    {
        int size = builder.Type.Bytes;
        int pixelBytes = size * channels;
        ParallelLoop.Ranges(count, BlockBytes / pixelBytes, execution, (start, end) =>
        {
            bool direct = channels == 1 && builder.IsDirect;
            using var buffer = direct ? null : MemoryPool<byte>.Shared.Rent(BlockBytes);
            var block = buffer is null
                ? builder.Bytes(0, start, end - start)
                : buffer.Memory.Span[..((end - start) * pixelBytes)];
            file.Read(offset + ((long)start * pixelBytes), block);
            order.ToNative(block, size);
            for (int channel = 0; channel < channels && !direct; channel++)
                builder.Set(channel, start, end - start, block[(channel * size)..], channels);
        });
    }

    /// <summary>Reads one channel whose axes are in reverse order: z varies fastest, then y, then x.</summary>
    public static void ReadTransposed(
        InputFile file,
        long offset,
        ByteOrder order,
        ImageSize size,
        int channel,
        ImageBuilder builder,
        Execution execution
    )
    {
        // A tile is a few columns, so that it sets whole cache lines, and a stretch of the rows that they cross.
        const int Columns = 64;
        const int Rows = 2048;
        int bytes = builder.Type.Bytes;
        int rows = size.Height * size.Depth;
        int across = ParallelLoop.Blocks(size.Width, Columns);
        ParallelLoop.For(
            across * ParallelLoop.Blocks(rows, Rows),
            execution,
            () => new byte[Columns * Math.Min(Rows, rows) * bytes],
            (tile, buffer) =>
            {
                int left = tile % across * Columns;
                int width = Math.Min(Columns, size.Width - left);
                int first = tile / across * Rows;
                int height = Math.Min(Rows, rows - first);
                for (int x = 0; x < width; x++)
                {
                    file.Read(
                        offset + ((((long)(left + x) * rows) + first) * bytes),
                        buffer.AsSpan(x * height * bytes, height * bytes)
                    );
                }
                order.ToNative(buffer.AsSpan(0, width * height * bytes), bytes);
                for (int row = 0; row < height; row++)
                {
                    var (y, z) = Math.DivRem(first + row, size.Depth);
                    builder.Set(
                        channel,
                        (((z * size.Height) + y) * size.Width) + left,
                        width,
                        buffer.AsSpan(row * bytes),
                        height
                    );
                }
            }
        );
    }
}
