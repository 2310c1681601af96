using System.Buffers;
using System.Buffers.Binary;
using System.IO.Compression;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Filum.Imaging;
using ICSharpCode.SharpZipLib.Checksum;

namespace Filum.IO.Writing;

/// <summary>
/// Writes a gray or color PNG of 8 or 16 bits, in bands that are compressed side by side and joined as those of
/// <see cref="ParallelGzip"/> are. libvips takes longer to load than most filters take to run, compresses on one core,
/// and hands every few rows from thread to thread, which stalls a study's other workers.
/// </summary>
internal static class PngWriter
{
    private const int BandBytes = 1 << 18;
    private const int BandsAtOnce = 32;
    private const int AdlerModulus = 65521;
    private const byte Gray = 0;
    private const byte Rgb = 2;
    private const byte UpFilter = 2;

    private static readonly ZLibCompressionOptions Options = new() { CompressionLevel = 3 };

    public static void Write(Stream stream, MultichannelImage image, Execution execution)
    {
        int width = image.Size.Width;
        int height = image.Size.Height;
        int bytes = image.SampleType.Bytes();
        long rowBytes = (long)width * image.Channels.Count * bytes;
        if (rowBytes > Array.MaxLength / 4)
        {
            throw new InvalidDataException(
                "A row of more than 512 MiB cannot be written in this format. Write a .tif or .npy file."
            );
        }
        Span<byte> header = [0, 0, 0, 0, 0, 0, 0, 0, (byte)(8 * bytes), image.IsColor ? Rgb : Gray, 0, 0, 0];
        BinaryPrimitives.WriteInt32BigEndian(header, width);
        BinaryPrimitives.WriteInt32BigEndian(header[4..], height);
        stream.Write([0x89, (byte)'P', (byte)'N', (byte)'G', 0x0D, 0x0A, 0x1A, 0x0A]);
        WriteChunk(stream, "IHDR"u8, header.ToArray());

        int rows = (int)Math.Max(1, BandBytes / rowBytes);
        int count = ParallelLoop.Blocks(height, rows);
        uint checksum = 1;
        for (int first = 0; first < count; first += BandsAtOnce)
        {
            execution.Report((double)first / count);
            var bands = new Band[Math.Min(BandsAtOnce, count - first)];
            ParallelLoop.For(bands.Length, execution with { Progress = null }, i =>
                bands[i] = Compress(
                    image,
                    (first + i) * rows,
                    Math.Min(rows, height - ((first + i) * rows)),
                    (int)rowBytes
                )
            );
            foreach (var band in bands)
            {
                WriteChunk(stream, "IDAT"u8, band.Packed);
                ArrayPool<byte>.Shared.Return(band.Buffer);
                checksum = Join(checksum, band.Checksum, band.PlainBytes);
            }
        }

        // An empty last block, and the checksum.
        byte[] end = [3, 0, 0, 0, 0, 0];
        BinaryPrimitives.WriteUInt32BigEndian(end.AsSpan(2), checksum);
        WriteChunk(stream, "IDAT"u8, end);
        WriteChunk(stream, "IEND"u8, ArraySegment<byte>.Empty);
    }

    /// <summary>
    /// Makes a zlib stream of the band alone, for its data up to a flush and for its checksum. Only the first keeps its
    /// header.
    /// </summary>
    private static Band Compress(MultichannelImage image, int top, int rows, int rowBytes)
    {
        int line = rowBytes + 1;
        int plainBytes = rows * line;
        using var rented = MemoryPool<byte>.Shared.Rent(plainBytes + line);
        var plain = rented.Memory.Span[..(plainBytes + line)];
        plain[..line].Clear();
        for (int y = top == 0 ? 0 : -1; y < rows; y++)
            Interleave(image, top + y, plain.Slice(((y + 1) * line) + 1, rowBytes));
        for (int y = rows; y > 0; y--)
        {
            plain[y * line] = UpFilter;
            Subtract(plain.Slice((y * line) + 1, rowBytes), plain.Slice(((y - 1) * line) + 1, rowBytes));
        }

        byte[] buffer = ArrayPool<byte>.Shared.Rent(plainBytes + (plainBytes / 4) + 64);
        using var packed = new MemoryStream(buffer);
        int start = top == 0 ? 0 : 2;
        int end;
        using (var zlib = new ZLibStream(packed, Options, leaveOpen: true))
        {
            zlib.Write(plain[line..]);
            zlib.Flush();
            end = (int)packed.Position;
        }

        return new(
            buffer,
            new(buffer, start, end - start),
            BinaryPrimitives.ReadUInt32BigEndian(buffer.AsSpan((int)packed.Position - 4)),
            plainBytes
        );
    }

    private static void Interleave(MultichannelImage image, int y, Span<byte> row)
    {
        int width = image.Size.Width;
        int channels = image.Channels.Count;
        int bytes = image.SampleType.Bytes();
        for (int channel = 0; channel < channels; channel++)
        {
            SampleBytes.Copy(
                image.Channels[channel].Bytes(y * width, width),
                1,
                row[(channel * bytes)..],
                channels,
                width,
                bytes
            );
        }
        if (bytes == 2 && BitConverter.IsLittleEndian)
        {
            BinaryPrimitives.ReverseEndianness(
                MemoryMarshal.Cast<byte, ushort>(row),
                MemoryMarshal.Cast<byte, ushort>(row)
            );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Subtract(Span<byte> row, ReadOnlySpan<byte> above)
    {
        int x = 0;
        for (; x <= row.Length - Vector<byte>.Count; x += Vector<byte>.Count)
            (new Vector<byte>(row[x..]) - new Vector<byte>(above[x..])).CopyTo(row[x..]);
        for (; x < row.Length; x++)
            row[x] -= above[x];
    }

    /// <summary>The Adler-32 of two runs of bytes, from that of each.</summary>
    private static uint Join(uint first, uint second, long secondBytes)
    {
        long carried = (first & 0xFFFF) + AdlerModulus - 1;
        long sum = (carried + (second & 0xFFFF)) % AdlerModulus;
        long sumOfSums = ((first >> 16) + (second >> 16) + (carried * secondBytes)) % AdlerModulus;
        return (uint)((sumOfSums << 16) | sum);
    }

    private static void WriteChunk(Stream stream, ReadOnlySpan<byte> name, ArraySegment<byte> data)
    {
        var crc = new Crc32();
        crc.Update(name.ToArray());
        crc.Update(data);
        Span<byte> number = stackalloc byte[4];
        BinaryPrimitives.WriteInt32BigEndian(number, data.Count);
        stream.Write(number);
        stream.Write(name);
        stream.Write(data);
        BinaryPrimitives.WriteUInt32BigEndian(number, (uint)crc.Value);
        stream.Write(number);
    }

    private sealed record Band(byte[] Buffer, ArraySegment<byte> Packed, uint Checksum, int PlainBytes);
}
