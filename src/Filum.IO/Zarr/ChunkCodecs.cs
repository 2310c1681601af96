using Filum.IO.Reading;
using Filum.IO.Scans;

namespace Filum.IO.Zarr;

/// <summary>What was done to the samples of a chunk on their way to the file.</summary>
/// <param name="AxisOrder">The array's axes as they are stored, from the slowest to the fastest.</param>
/// <param name="Order">That of a sample's bytes.</param>
/// <param name="Compression">Its name, or null.</param>
/// <param name="HasChecksum">Whether a CRC-32C follows.</param>
internal sealed record ChunkCodecs(int[] AxisOrder, ByteOrder Order, string? Compression, bool HasChecksum)
{
    public static ChunkCodecs OfVersion2(Json array, int axes)
    {
        if (array["filters"].Items.Select(filter => $"{filter["id"]}").FirstOrDefault() is { } filter)
            throw ZarrArray.Unsupported($"the filter {HeaderText.Quote(filter)}");
        var order = Enumerable.Range(0, axes);
        return new(
            [.. array["order"].Text == "F" ? order.Reverse() : order],
            new(IsBigEndian: array["dtype"].Text is ['>', ..]),
            array["compressor"].Exists ? Known($"{array["compressor"]["id"]}") : null,
            HasChecksum: false
        );
    }

    public static ChunkCodecs OfVersion3(Json codecs, int axes)
    {
        var result = new ChunkCodecs([.. Enumerable.Range(0, axes)], default, null, false);
        foreach (var codec in codecs.Items)
        {
            var settings = codec["configuration"];
            result = $"{codec["name"].Or(codec)}" switch
            {
                "transpose" => result with { AxisOrder = Transposed(result.AxisOrder, settings["order"]) },
                "bytes" or "endian" => result with { Order = new(IsBigEndian: settings["endian"].Text == "big") },
                "crc32c" when !result.HasChecksum => result with { HasChecksum = true },
                var name when result is { Compression: null, HasChecksum: false } => result with
                {
                    Compression = Known(name),
                },
                var name => throw ZarrArray.Unsupported($"the codec {HeaderText.Quote(name)} after another"),
            };
        }
        return result;
    }

    /// <summary>For each axis of the array, the samples from one step to the next within a chunk.</summary>
    public int[] Strides(int[] sides)
    {
        int[] strides = new int[sides.Length];
        int stride = 1;
        foreach (int axis in Enumerable.Reverse(AxisOrder))
        {
            strides[axis] = stride;
            stride *= sides[axis];
        }
        return strides;
    }

    /// <summary>Fills a span, which is as long as the chunk, with its samples in this machine's byte order.</summary>
    public void Decode(byte[] stored, Span<byte> target, int sampleBytes)
    {
        ArraySegment<byte> data = HasChecksum ? Checksum.Strip(stored) : stored;
        int count = Compression switch
        {
            null => data.AsSpan().TryCopyTo(target) ? data.Count : -1,
            "blosc" => Blosc.Decode(data, target),
            "lz4" => Compressions.Lz4(data.AsSpan(Math.Min(sizeof(int), data.Count)), target),
            "zstd" => Compressions.Zstd(data, target),
            _ => Compressions.Inflate(data, target, isGzip: Compression == "gzip"),
        };
        if (count != target.Length)
            throw InputFile.Damaged("it does not decode to the size of a chunk");
        Order.ToNative(target, sampleBytes);
    }

    private static string Known(string name) =>
        name.Replace("numcodecs.", "", StringComparison.Ordinal) is "blosc" or "zstd" or "gzip" or "zlib" or "lz4"
            ? name.Split('.')[^1]
            : throw ZarrArray.Unsupported($"the codec {HeaderText.Quote(name)}");

    private static int[] Transposed(int[] axes, Json stated)
    {
        int[] order = [.. stated.Items.Select(axis => int.CreateSaturating(axis.Number ?? -1))];
        return order.Order().SequenceEqual(Enumerable.Range(0, axes.Length))
            ? Array.ConvertAll(order, axis => axes[axis])
            : throw InputFile.Damaged("its transposition is no order of its axes");
    }
}
