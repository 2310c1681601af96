using System.Buffers.Binary;
using Filum.IO.Reading;

namespace Filum.IO.Zarr;

/// <summary>The table in a shard that gives the offset and the length of each of its chunks.</summary>
internal sealed class ShardIndex
{
    public const string CodecName = "sharding_indexed";

    private const int EntryBytes = 2 * sizeof(ulong);

    /// <summary>Both numbers of a chunk that is not there.</summary>
    private const ulong Absent = ulong.MaxValue;

    private readonly ChunkCodecs codecs;
    private readonly bool isAtStart;
    private readonly long bytes;

    public ShardIndex(Json settings, int[] shard, int[] chunk)
    {
        codecs = ChunkCodecs.OfVersion3(settings["index_codecs"], shard.Length + 1);
        isAtStart = settings["index_location"].Text == "start";
        if (codecs.Compression is not null || !codecs.AxisOrder.SequenceEqual(codecs.AxisOrder.Order()))
            throw ZarrArray.Unsupported("a compressed or transposed index of its shards");
        if (shard.Zip(chunk).Any(sides => sides.First % sides.Second != 0))
            throw InputFile.Damaged("its chunks do not divide its shards");
        Chunks = [.. shard.Zip(chunk, (outer, inner) => outer / inner)];
        bytes = long.CreateSaturating(
            Chunks.Aggregate((double)EntryBytes, (product, count) => product * count)
                + (codecs.HasChecksum ? Checksum.Bytes : 0)
        );
    }

    /// <summary>How many a shard has along each axis.</summary>
    public int[] Chunks { get; }

    /// <summary>
    /// Writes chunks, of which null stands for one that is not there, and then their index with its checksum.
    /// </summary>
    public static void WriteShard(Stream stream, IReadOnlyList<byte[]?> chunks)
    {
        byte[] index = new byte[(chunks.Count * EntryBytes) + Checksum.Bytes];
        foreach (var (place, chunk) in chunks.Index())
        {
            var entry = index.AsSpan(place * EntryBytes);
            BinaryPrimitives.WriteUInt64LittleEndian(entry, chunk is null ? Absent : (ulong)stream.Position);
            BinaryPrimitives.WriteUInt64LittleEndian(
                entry[sizeof(ulong)..],
                chunk is null ? Absent : (ulong)chunk.Length
            );
            stream.Write(chunk);
        }
        BinaryPrimitives.WriteUInt32LittleEndian(
            index.AsSpan(^Checksum.Bytes),
            Checksum.Of(index.AsSpan(..^Checksum.Bytes))
        );
        stream.Write(index);
    }

    /// <summary>The index of a shard, checked.</summary>
    public byte[] Read(InputFile shard)
    {
        byte[] index = shard.Read(isAtStart ? 0 : Math.Max(0, shard.Length - bytes), bytes);
        if (codecs.HasChecksum)
            Checksum.Strip(index);
        return index;
    }

    /// <summary>The chunk at a place in the array's grid of chunks, from its shard; null if it is not there.</summary>
    public byte[]? ChunkAt(int[] place, InputFile shard, byte[] index)
    {
        int number = place.Zip(Chunks).Aggregate(0, (sum, axis) => (sum * axis.Second) + (axis.First % axis.Second));
        ulong offset = codecs.Order.Read(index.AsSpan(number * EntryBytes, sizeof(ulong)));
        ulong length = codecs.Order.Read(index.AsSpan((number * EntryBytes) + sizeof(ulong), sizeof(ulong)));
        return (offset, length) == (Absent, Absent) ? null : shard.Read((long)offset, (long)length);
    }
}
