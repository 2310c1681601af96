using System.IO.Compression;
using Filum.IO.Reading;
using K4os.Compression.LZ4;
using ZstdSharp;
using ZstdSharp.Unsafe;

namespace Filum.IO.Zarr;

/// <summary>
/// The compressions of whole blocks. A decoder gives the bytes that it wrote, or -1 if they do not fit.
/// </summary>
internal static class Compressions
{
    public const int ZstdLevel = 3;

    /// <summary>What .NET calls optimal.</summary>
    public const int GzipLevel = 6;

    [ThreadStatic]
    private static Decompressor? decompressor;

    [ThreadStatic]
    private static Compressor? compressor;

    public static int Lz4(ReadOnlySpan<byte> data, Span<byte> target) => LZ4Codec.Decode(data, target);

    public static int Zstd(ReadOnlySpan<byte> data, Span<byte> target)
    {
        try
        {
            return (decompressor ??= new()).TryUnwrap(data, target, out int count) ? count : -1;
        }
        catch (ZstdException)
        {
            throw Corrupt();
        }
    }

    public static int Inflate(ArraySegment<byte> data, Span<byte> target, bool isGzip)
    {
        var source = new MemoryStream(data.Array!, data.Offset, data.Count);
        using Stream stream = isGzip
            ? new GZipStream(source, CompressionMode.Decompress)
            : new ZLibStream(source, CompressionMode.Decompress);
        try
        {
            int count = stream.ReadAtLeast(target, target.Length, throwOnEndOfStream: false);

            // The checksum is tested on reading past the last byte.
            return stream.ReadByte() < 0 ? count : -1;
        }
        catch (Exception exception) when (exception is InvalidDataException or IOException)
        {
            throw Corrupt();
        }
    }

    public static InvalidDataException Corrupt() => InputFile.Damaged("its compressed data is corrupt");

    /// <summary>A frame of Zstandard, with its checksum.</summary>
    public static byte[] ToZstd(ReadOnlySpan<byte> data)
    {
        if (compressor is null)
        {
            compressor = new(ZstdLevel);
            compressor.SetParameter(ZSTD_cParameter.ZSTD_c_checksumFlag, 1);
        }
        using var room = System.Buffers.MemoryPool<byte>.Shared.Rent(Compressor.GetCompressBound(data.Length));
        return room.Memory[..compressor.Wrap(data, room.Memory.Span)].ToArray();
    }

    public static byte[] ToGzip(ReadOnlySpan<byte> data)
    {
        var result = new MemoryStream();
        using (var gzip = new GZipStream(result, CompressionLevel.Optimal))
            gzip.Write(data);
        return result.ToArray();
    }
}
