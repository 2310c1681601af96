using System.Buffers;
using System.Buffers.Binary;
using Filum.IO.Zarr;
using K4os.Compression.LZ4;

namespace Filum.IO.Tiles;

/// <summary>A block as a tile store keeps it: the CRC-32C of the rest, its length, and its bytes in LZ4.</summary>
internal static class PackedBlock
{
    private const int HeadBytes = Checksum.Bytes + sizeof(int);

    /// <summary>Hands the packed form of a block to a function.</summary>
    public static void Pack(ReadOnlySpan<byte> block, Action<ReadOnlySpan<byte>> take)
    {
        using var room = MemoryPool<byte>.Shared.Rent(HeadBytes + LZ4Codec.MaximumOutputSize(block.Length));
        var packed = room.Memory.Span;
        packed = packed[..(HeadBytes + LZ4Codec.Encode(block, packed[HeadBytes..]))];
        BinaryPrimitives.WriteInt32LittleEndian(packed[Checksum.Bytes..], block.Length);
        BinaryPrimitives.WriteUInt32LittleEndian(packed, Checksum.Of(packed[Checksum.Bytes..]));
        take(packed);
    }

    public static bool IsIntact(ReadOnlySpan<byte> packed) =>
        packed.Length >= HeadBytes
        && BinaryPrimitives.ReadUInt32LittleEndian(packed) == Checksum.Of(packed[Checksum.Bytes..]);

    /// <summary>The block of an intact packed form.</summary>
    public static byte[] Unpack(ReadOnlySpan<byte> packed)
    {
        int length = BinaryPrimitives.ReadInt32LittleEndian(packed[Checksum.Bytes..]);
        byte[] block = GC.AllocateUninitializedArray<byte>(length);
        Unpack(packed, block);
        return block;
    }

    /// <summary>The same into a target of its length.</summary>
    public static void Unpack(ReadOnlySpan<byte> packed, Span<byte> target)
    {
        if (LZ4Codec.Decode(packed[HeadBytes..], target) != target.Length)
            throw new InvalidOperationException("A stored block has another length than was asked for.");
    }
}
