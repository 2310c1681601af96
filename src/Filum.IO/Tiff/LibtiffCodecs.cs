using Filum.IO.Reading;
using Filum.IO.Vips;
using NetVips;

namespace Filum.IO.Tiff;

/// <summary>
/// The JPEG, WebP and fax codecs of the libtiff inside libvips. Each chunk goes to it as a TIFF of one strip, so that
/// pages, tiles, planes and colors are handled as for any other compression.
/// </summary>
internal static class LibtiffCodecs
{
    /// <summary>Decodes a whole chunk, and gives the number of bytes written.</summary>
    public static int Decode(TiffPage page, Chunk chunk, ReadOnlySpan<byte> source, Span<byte> target)
    {
        byte[] pixels = Libvips.Decode(
            Wrap(page, chunk, source),
            tiff => Image.TiffloadSource(tiff, access: Enums.Access.Sequential, failOn: Enums.FailOn.Warning),
            picture =>
            {
                using var region = Region.New(picture);
                return region.Fetch(0, 0, picture.Width, picture.Height);
            }
        );
        if (pixels.Length != (long)page.ChunkWidth * chunk.StoredRows * page.ChunkSamples)
            throw InputFile.Damaged("a strip or tile does not have its declared size");
        if (page.Format.Bits == 8)
        {
            pixels.CopyTo(target);
            return pixels.Length;
        }

        // libvips gives a byte for each bit.
        target.Clear();
        for (int y = 0, i = 0; y < chunk.StoredRows; y++)
        {
            for (int x = 0; x < page.ChunkWidth; x++)
                target[(y * page.RowBytes) + (x >> 3)] |= (byte)(pixels[i++] & (0x80 >> (x & 7)));
        }

        return target.Length;
    }

    private static byte[] Wrap(TiffPage page, Chunk chunk, ReadOnlySpan<byte> source)
    {
        var photometric =
            page.Format.Photometric == Photometric.YCbCr ? Photometric.YCbCr
            : page.ChunkSamples >= 3 ? Photometric.Rgb
            : Photometric.MinIsBlack;
        var directory = new DirectoryWriter(isBig: false);
        directory.SetLong(TiffTag.Width, page.ChunkWidth);
        directory.SetLong(TiffTag.Height, chunk.StoredRows);
        directory.SetLong(TiffTag.RowsPerStrip, chunk.StoredRows);
        directory.SetShorts(TiffTag.BitsPerSample, page.Format.Bits);
        directory.SetShorts(TiffTag.SamplesPerPixel, page.ChunkSamples);
        directory.SetShorts(TiffTag.Compression, (long)page.Compression);
        directory.SetShorts(TiffTag.Photometric, (long)photometric);
        if (page.ChunkSamples % 2 == 0)
            directory.SetShorts(TiffTag.ExtraSamples, 0);
        if (page.Compression == Compression.Fax3)
            directory.SetLong(TiffTag.T4Options, (uint)page.Directory.Integer(TiffTag.T4Options, 0));
        if (page.Compression == Compression.Jpeg && page.Directory.Bytes(TiffTag.JpegTables) is { Length: > 0 } tables)
            directory.SetBytes(TiffTag.JpegTables, tables);
        if (
            photometric == Photometric.YCbCr
            && page.Directory.Integers(TiffTag.YCbCrSubsampling, 2) is [_, _] subsampling
        )
        {
            directory.SetShorts(TiffTag.YCbCrSubsampling, subsampling);
        }
        directory.SetOffset(TiffTag.StripByteCounts, source.Length);
        directory.SetOffset(TiffTag.StripOffsets, 0);
        directory.SetOffset(TiffTag.StripOffsets, directory.FileHeader.Length + directory.Length);

        using var tiff = new MemoryStream();
        tiff.Write(directory.FileHeader);
        directory.Write(tiff, tiff.Position, next: 0);
        tiff.Write(source);
        return tiff.ToArray();
    }
}
