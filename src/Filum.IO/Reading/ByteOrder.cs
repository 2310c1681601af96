using System.Buffers.Binary;
using System.Runtime.InteropServices;

namespace Filum.IO.Reading;

/// <summary>The order of the bytes of a number in a file.</summary>
internal readonly record struct ByteOrder(bool IsBigEndian)
{
    public static ByteOrder Native => new(!BitConverter.IsLittleEndian);

    /// <summary>The unsigned number that up to 8 bytes hold.</summary>
    public ulong Read(ReadOnlySpan<byte> bytes)
    {
        ulong value = 0;
        for (int i = 0; i < bytes.Length; i++)
            value = (value << 8) | bytes[IsBigEndian ? i : bytes.Length - 1 - i];
        return value;
    }

    /// <summary>Puts numbers of 1, 2, 4 or 8 bytes into this machine's order, in place.</summary>
    public void ToNative(Span<byte> bytes, int size)
    {
        if (this == Native)
            return;
        if (size == 2)
        {
            BinaryPrimitives.ReverseEndianness(
                MemoryMarshal.Cast<byte, ushort>(bytes),
                MemoryMarshal.Cast<byte, ushort>(bytes)
            );
        }
        else if (size == 4)
        {
            BinaryPrimitives.ReverseEndianness(
                MemoryMarshal.Cast<byte, uint>(bytes),
                MemoryMarshal.Cast<byte, uint>(bytes)
            );
        }
        else if (size == 8)
        {
            BinaryPrimitives.ReverseEndianness(
                MemoryMarshal.Cast<byte, ulong>(bytes),
                MemoryMarshal.Cast<byte, ulong>(bytes)
            );
        }
    }
}
