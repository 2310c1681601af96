using System.Buffers;
using Filum.Imaging;

namespace Filum.IO.Reading;

/// <summary>One channel of uncompressed slices, in each of which the rows follow one another.</summary>
/// <param name="Read">Reads bytes from a position, on any thread.</param>
/// <param name="StartOf">The position of a slice.</param>
/// <param name="Width">The pixels of a row.</param>
/// <param name="Order">That of the bytes of a sample.</param>
internal sealed record PlainRows(Action<long, Span<byte>> Read, Func<int, long> StartOf, int Width, ByteOrder Order)
{
    /// <summary>The most that a thread reads at once.</summary>
    public const int BlockBytes = 1 << 18;

    /// <summary>Reading over a gap of this many bytes between the rows of a box costs less than another call.</summary>
    private const int SmallGap = 4096;

    /// <summary>The samples of a pixel.</summary>
    public int Stride { get; init; } = 1;

    /// <summary>The channel's place among them.</summary>
    public int Lane { get; init; }

    /// <summary>Sets a box as the first channel of a builder.</summary>
    public void Fill(ImageBuilder builder, Box box, Execution execution)
    {
        int sampleBytes = builder.Type.Bytes;
        int pixelBytes = Stride * sampleBytes;
        long rowBytes = (long)Width * pixelBytes;
        int wanted = checked(box.Width * pixelBytes);
        int rowsAtOnce = rowBytes - wanted > SmallGap ? 1 : (int)Math.Clamp(BlockBytes / rowBytes, 1, box.Height);
        ParallelLoop.For(box.Depth, execution, slice =>
        {
            using var room = MemoryPool<byte>.Shared.Rent((int)((rowsAtOnce - 1) * rowBytes) + wanted);
            long corner = StartOf(box.Front + slice) + (box.Top * rowBytes) + ((long)box.Left * pixelBytes);
            for (int top = 0; top < box.Height; top += rowsAtOnce)
            {
                int rows = Math.Min(rowsAtOnce, box.Height - top);
                var block = room.Memory.Span[..((int)((rows - 1) * rowBytes) + wanted)];
                Read(corner + (top * rowBytes), block);
                for (int row = 0; row < rows; row++)
                {
                    var pixels = block.Slice((int)(row * rowBytes), wanted);
                    Order.ToNative(pixels, sampleBytes);
                    int target = ((slice * box.Height) + top + row) * box.Width;
                    builder.Set(0, target, box.Width, pixels[(Lane * sampleBytes)..], Stride);
                }
            }
        });
    }
}
