using System.Buffers.Binary;
using System.Numerics;
using Filum.IO.Reading;

namespace Filum.IO.Zarr;

/// <summary>The CRC-32C that follows a chunk or the index of a shard.</summary>
internal static class Checksum
{
    public const int Bytes = sizeof(uint);

    public static uint Of(ReadOnlySpan<byte> data)
    {
        uint sum = uint.MaxValue;
        for (; data.Length >= sizeof(ulong); data = data[sizeof(ulong)..])
            sum = BitOperations.Crc32C(sum, BinaryPrimitives.ReadUInt64LittleEndian(data));
        foreach (byte value in data)
            sum = BitOperations.Crc32C(sum, value);
        return ~sum;
    }

    /// <summary>The data before a checksum that matches it.</summary>
    public static ArraySegment<byte> Strip(byte[] stored) =>
        stored.Length >= Bytes
        && Of(stored.AsSpan(..^Bytes)) == BinaryPrimitives.ReadUInt32LittleEndian(stored.AsSpan(^Bytes))
            ? new(stored, 0, stored.Length - Bytes)
            : throw InputFile.Damaged("it does not match its checksum");
}
