using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Filum.IO.Reading;

namespace Filum.IO.Tiff;

/// <summary>Undoes what a TIFF does to a row: packed bits, byte order, predictors and polarity.</summary>
internal static class TiffRows
{
    /// <summary>
    /// The row as numbers of this machine: in place, or in <paramref name="spare"/> if its samples are packed.
    /// </summary>
    public static Span<byte> Restore(TiffPage page, Span<byte> row, Span<byte> spare)
    {
        int size = page.Format.Type.Bytes;
        int stride = page.ChunkSamples;
        if (page.Format.IsPacked)
        {
            Unpack(row, spare, page.Format, page.Directory.Order);
            return spare;
        }

        if (page.Predictor == Predictor.FloatingPoint)
        {
            // The row is the differences of all the highest bytes, then of the next, whatever the file's byte order.
            Accumulate<byte>(row, stride);
            row.CopyTo(spare);
            for (int count = row.Length / size, rank = 0; rank < size; rank++)
            {
                SampleBytes.Copy(
                    spare[(rank * count)..],
                    1,
                    row[(BitConverter.IsLittleEndian ? size - 1 - rank : rank)..],
                    size,
                    count,
                    1
                );
            }
            return row;
        }

        page.Directory.Order.ToNative(row, size);
        switch (page.Predictor == Predictor.Horizontal ? size : 0)
        {
            case 1:
                Accumulate<byte>(row, stride);
                break;
            case 2:
                Accumulate<ushort>(row, stride);
                break;
            case 4:
                Accumulate<uint>(row, stride);
                break;
            case 8:
                Accumulate<ulong>(row, stride);
                break;
        }

        return row;
    }

    /// <summary>Mirrors every <paramref name="stride"/>th integer within the range of its bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Invert(Span<byte> row, PixelFormat format, int stride)
    {
        int size = format.Type.Bytes;
        ulong mask = format.Kind == NumberKind.Signed ? ulong.MaxValue : ulong.MaxValue >> (64 - format.Bits);
        for (int rank = 0; rank < size; rank++, mask >>= 8)
        {
            for (int i = BitConverter.IsLittleEndian ? rank : size - 1 - rank; i < row.Length; i += stride * size)
                row[i] ^= (byte)mask;
        }
    }

    /// <summary>Takes 32768 from unsigned 16-bit integers, which makes them signed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ToSigned(Span<byte> row)
    {
        foreach (ref ushort value in MemoryMarshal.Cast<byte, ushort>(row))
            value ^= 0x8000;
    }

    public static void ReverseBits(Span<byte> bytes)
    {
        foreach (ref byte value in bytes)
            value = (byte)((((value * 0x80200802UL) & 0x0884422110UL) * 0x0101010101UL) >> 32);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Accumulate<T>(Span<byte> row, int stride)
        where T : unmanaged, IBinaryInteger<T>
    {
        var values = MemoryMarshal.Cast<byte, T>(row);
        for (int first = 0; first < stride; first++)
        {
            var sum = T.Zero;
            for (int i = first; i < values.Length; i += stride)
                values[i] = sum += values[i];
        }
    }

    /// <summary>
    /// Samples of whole bytes follow the file's byte order; any others are a stream of bits, highest first.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Unpack(ReadOnlySpan<byte> row, Span<byte> target, PixelFormat format, ByteOrder order)
    {
        int bits = format.Bits;
        int size = format.Type.Bytes;
        int next = 0;
        int unread = 0;
        bool signed = format.Kind == NumberKind.Signed;
        for (int start = 0; start < target.Length; start += size)
        {
            ulong value = 0;
            if (bits % 8 == 0)
            {
                value = order.Read(row.Slice(next, bits / 8));
                next = next + (bits / 8);
            }
            for (int needed = bits % 8 == 0 ? 0 : bits, taken; needed > 0; needed -= taken)
            {
                if (unread == 0)
                {
                    unread = 8;
                    next = next + 1;
                }
                taken = Math.Min(needed, unread);
                unread -= taken;
                value = (value << taken) | (uint)((row[next - 1] >> unread) & ((1 << taken) - 1));
            }

            if (signed)
                value = (ulong)((long)(value << (64 - bits)) >> (64 - bits));
            for (int rank = 0; rank < size; rank++, value >>= 8)
                target[start + (BitConverter.IsLittleEndian ? rank : size - 1 - rank)] = (byte)value;
        }
    }
}
