using System.IO.Compression;
using Filum.IO.Reading;

namespace Filum.IO.Tiff;

/// <summary>
/// One thread's way from chunks in the file to samples in the image. No codec writes past a chunk's declared size.
/// </summary>
/// <param name="samples">The samples of a pixel that become channels.</param>
/// <param name="invert">Whether the first of them is min-is-white.</param>
/// <param name="hasSignedOffset">Whether they are 16 bits that stand for 32768 less.</param>
internal sealed class ChunkDecoder(int[] samples, bool invert, bool hasSignedOffset) : IDisposable
{
    private byte[] encoded = [];
    private byte[] decoded = [];
    private byte[] row = [];
    private Lzw? lzw;
    private ZstdSharp.Decompressor? zstandard;

    public void Decode(ImageBuilder builder, TiffPage page, Chunk chunk, int z, int firstChannel)
    {
        int firstKept = Array.FindIndex(samples, sample =>
            sample >= chunk.FirstSample && sample < chunk.FirstSample + page.ChunkSamples
        );
        if (firstKept < 0)
            return;
        var format = page.Format;
        var size = page.Size;
        int bytes = format.Type.Bytes;
        int width = Math.Min(page.ChunkWidth, size.Width - chunk.X);
        int start = (((z * size.Height) + chunk.Y) * size.Width) + chunk.X;

        bool inPlace = page.HasPlainRows && chunk.StoredRows == chunk.Rows;
        var data = inPlace
            ? builder.Bytes(firstChannel + firstKept, start, chunk.Rows * width)
            : Take(ref decoded, chunk.StoredRows * page.RowBytes);
        if (Fill(page, chunk, data) < chunk.Rows * page.RowBytes)
            throw InputFile.Damaged("a compressed strip or tile ends early");

        var spare = Take(
            ref row,
            format.IsPacked || page.Predictor == Predictor.FloatingPoint
                ? page.ChunkWidth * page.ChunkSamples * bytes
                : 0
        );
        for (int y = 0; y < chunk.Rows; y++)
        {
            var values = TiffRows.Restore(page, data.Slice(y * page.RowBytes, page.RowBytes), spare);
            if (invert && chunk.FirstSample == 0)
                TiffRows.Invert(values, format, page.ChunkSamples);
            if (hasSignedOffset)
                TiffRows.ToSigned(values);
            for (
                int kept = firstKept;
                !inPlace && kept < samples.Length && samples[kept] < chunk.FirstSample + page.ChunkSamples;
                kept++
            )
            {
                builder.Set(
                    firstChannel + kept,
                    start + (y * size.Width),
                    width,
                    values[((samples[kept] - chunk.FirstSample) * bytes)..],
                    page.ChunkSamples
                );
            }
        }
    }

    public void Dispose() => zstandard?.Dispose();

    private static Span<byte> Take(ref byte[] buffer, int length)
    {
        if (buffer.Length < length)
            buffer = GC.AllocateUninitializedArray<byte>((int)Math.Min(Array.MaxLength, length * 9L / 8));
        return buffer.AsSpan(0, length);
    }

    /// <summary>Decompresses a chunk, and gives the number of bytes that it had.</summary>
    private int Fill(TiffPage page, Chunk chunk, Span<byte> target)
    {
        if (chunk.Length > Array.MaxLength)
            throw TiffPage.Unsupported("strips or tiles of more than 2 GiB");
        var source = page.Compression == Compression.None ? target : Take(ref encoded, (int)chunk.Length);
        page.Directory.File.Read(chunk.Offset, source);
        if (page.ReversesBits)
            TiffRows.ReverseBits(source);
        return page.Compression switch
        {
            Compression.None => target.Length,
            Compression.Lzw => (lzw ??= new()).Decode(source, target),
            Compression.PackBits => PackBits.Decode(source, target),
            Compression.Deflate or Compression.OldDeflate => Drain(
                new ZLibStream(new MemoryStream(encoded, 0, source.Length), CompressionMode.Decompress),
                target
            ),
            Compression.Zstandard => DecodeZstandard(source.Length, target),
            _ => LibtiffCodecs.Decode(page, chunk, source, target),
        };
    }

    private int DecodeZstandard(int length, Span<byte> target)
    {
        zstandard ??= new();
        try
        {
            zstandard.ResetStream();
            return Drain(new ZstdSharp.DecompressionStream(new MemoryStream(encoded, 0, length), zstandard), target);
        }
        catch (ZstdSharp.ZstdException)
        {
            throw InputFile.Damaged("its compressed data is corrupt");
        }
    }

    private static int Drain(Stream stream, Span<byte> target)
    {
        try
        {
            int count = stream.ReadAtLeast(target, target.Length, throwOnEndOfStream: false);

            // The checksum is tested on reading past the last byte.
            stream.ReadByte();
            return count;
        }
        catch (Exception exception) when (exception is InvalidDataException or IOException)
        {
            throw InputFile.Damaged("its compressed data is corrupt");
        }
        finally
        {
            stream.Dispose();
        }
    }
}
