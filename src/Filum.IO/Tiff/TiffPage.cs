using Filum.Imaging;
using Filum.IO.Reading;

namespace Filum.IO.Tiff;

/// <summary>
/// One plane of a TIFF, checked: how its samples are stored, and where. A chunk is a strip or a tile, and every chunk
/// lies inside the file.
/// </summary>
internal sealed class TiffPage
{
    private const int BandBytes = 1 << 20;

    private readonly long[] offsets;
    private readonly long[] lengths;
    private readonly int across;
    private readonly int down;
    private readonly int chunkHeight;
    private readonly bool isTiled;

    /// <summary>
    /// Checks a directory. <paramref name="planesAfter"/> names a plane that follows its samples without a directory.
    /// </summary>
    public TiffPage(TiffDirectory directory, long planesAfter = 0)
    {
        var file = directory.File;
        Directory = directory;
        Size = file.CheckSize(directory.Size.Width, directory.Size.Height);
        Format = PixelFormat.Of(file, directory);
        (Compression, Predictor) = ReadCoding(directory, Format);
        ReversesBits =
            directory.Integer(TiffTag.FillOrder, 1) == 2 && Compression is not (Compression.Jpeg or Compression.WebP);
        ChunkSamples = directory.Integer(TiffTag.PlanarConfiguration, 1) == 2 ? 1 : Format.Samples;
        if (Format.Photometric == Photometric.YCbCr && (Compression != Compression.Jpeg || ChunkSamples != 3))
            throw Unsupported("YCbCr colors outside JPEG compression");

        isTiled = directory.Count(TiffTag.TileWidth) > 0;
        long width = isTiled ? directory.Integer(TiffTag.TileWidth, 0) : Size.Width;
        long height = isTiled
            ? directory.Integer(TiffTag.TileHeight, 0)
            : Math.Min(directory.Integer(TiffTag.RowsPerStrip, Size.Height), Size.Height);
        if (width < 1 || height < 1 || (double)width * height > Math.Max(4.0 * Size.Count, 1 << 26))
            throw InputFile.Damaged($"its strips or tiles are {width}x{height}, for an image of {Size}");
        if (
            (double)width * (Compression == Compression.None ? 1 : height) * ChunkSamples * Format.Type.Bytes
                > Array.MaxLength
            || Math.Max(width, height) > int.MaxValue
        )
        {
            throw Unsupported("strips or tiles of more than 2 GiB");
        }
        ChunkWidth = (int)width;
        chunkHeight = (int)height;
        RowBytes = (int)(((width * ChunkSamples * Format.Bits) + 7) / 8);
        across = ParallelLoop.Blocks(Size.Width, ChunkWidth);
        down = ParallelLoop.Blocks(Size.Height, chunkHeight);

        long count = (long)across * down * (Format.Samples / ChunkSamples);
        bool tileTags = directory.Count(TiffTag.TileOffsets) > 0;
        offsets = directory.Integers(tileTags ? TiffTag.TileOffsets : TiffTag.StripOffsets, count);
        lengths = directory.Integers(tileTags ? TiffTag.TileByteCounts : TiffTag.StripByteCounts, count);
        if (offsets.Length < count || (lengths.Length < count && Compression != Compression.None))
        {
            throw InputFile.Damaged(
                $"a {Size} page needs {count} strips or tiles, and it lists {Math.Min(offsets.Length, lengths.Length)}"
            );
        }
        CheckChunks(file);
        if (planesAfter > 0)
            MoveOn(file, planesAfter);
    }

    public TiffDirectory Directory { get; }

    public ImageSize Size { get; }

    public PixelFormat Format { get; }

    public Compression Compression { get; }

    public Predictor Predictor { get; }

    /// <summary>Whether the bits of each byte lie lowest first.</summary>
    public bool ReversesBits { get; }

    /// <summary>The samples of a pixel that one chunk holds: all, or one if the page is planar.</summary>
    public int ChunkSamples { get; }

    /// <summary>The pixels in a row of a chunk, the padding of a tile included.</summary>
    public int ChunkWidth { get; }

    /// <summary>The bytes in a row of a decompressed chunk.</summary>
    public int RowBytes { get; }

    /// <summary>The rows that can only be decoded together.</summary>
    public int Grain => Compression == Compression.None ? 1 : Math.Min(chunkHeight, Size.Height);

    /// <summary>
    /// Whether a chunk is whole rows of one channel in a type of the image, and so can be decoded where it belongs.
    /// </summary>
    public bool HasPlainRows =>
        ChunkSamples == 1 && ChunkWidth == Size.Width && !Format.IsPacked && Format.Type.Exact is not null;

    /// <summary>About the memory that decoding a chunk takes.</summary>
    public long DecoderBytes =>
        Compression switch
        {
            Compression.None => Math.Max(BandBytes, RowBytes),
            Compression.Jpeg or Compression.WebP or Compression.CcittRle or Compression.Fax3 or Compression.Fax4 => (
                3 * lengths.Max()
            ) + (3L * chunkHeight * ChunkWidth * ChunkSamples),
            _ => lengths.Max() + (HasPlainRows && !isTiled ? 0 : (long)chunkHeight * RowBytes),
        };

    /// <summary>The error for a variant that is not read.</summary>
    public static InvalidDataException Unsupported(string variant) =>
        new($"Filum does not read a TIFF with {variant}. Save it again as a plain TIFF, for example from Fiji.");

    /// <summary>
    /// The chunks of whole grains of rows, placed from the first of those. Uncompressed ones are cut into bands that
    /// need little memory.
    /// </summary>
    public IEnumerable<Chunk> Chunks(int top, int bottom)
    {
        for (int sample = 0; sample < Format.Samples / ChunkSamples; sample++)
        {
            int end = ((sample * down) + ParallelLoop.Blocks(bottom, chunkHeight)) * across;
            for (int index = ((sample * down) + (top / chunkHeight)) * across; index < end; index++)
            {
                int x = index % across * ChunkWidth;
                int y = Top(index) - top;
                int rows = Math.Min(Rows(index), bottom - Top(index));
                if (Compression != Compression.None)
                {
                    yield return new(offsets[index], lengths[index], x, y, rows, isTiled ? chunkHeight : rows, sample);
                    continue;
                }

                for (int done = Math.Max(0, -y), band; done < rows; done += band)
                {
                    band = Math.Clamp(BandBytes / RowBytes, 1, rows - done);
                    yield return new(
                        offsets[index] + ((long)done * RowBytes),
                        (long)band * RowBytes,
                        x,
                        y + done,
                        band,
                        band,
                        sample
                    );
                }
            }
        }
    }

    /// <summary>The bytes that its samples take, if they lie as ImageJ's do: in one run, and uncompressed.</summary>
    public (long Start, long End)? Run()
    {
        long end = offsets[0];
        for (int index = 0; index < offsets.Length; index++)
        {
            if (Compression != Compression.None || isTiled || offsets[index] != end)
                return null;
            end += (long)Rows(index) * RowBytes;
        }
        return (offsets[0], end);
    }

    /// <summary>The samples of a pixel that are data, not alpha.</summary>
    public int[] DataSamples()
    {
        long[] extra = Directory.Integers(TiffTag.ExtraSamples, Format.Samples);
        if (extra.Length == 0 && Format is { Photometric: Photometric.Rgb, Samples: 4 })
            extra = [2];
        int first = Format.Samples - extra.Length;
        return
        [
            .. Enumerable
                .Range(0, Format.Samples)
                .Where(sample =>
                    sample < Math.Max(first, Format.ColorSamples) || extra[sample - first] is not (1 or 2)
                ),
        ];
    }

    /// <summary>The reds, greens and blues of the palette: at 8 bits if the file only stretched them to 16.</summary>
    public ushort[] Palette()
    {
        long[] table = Directory.Integers(TiffTag.ColorMap, 3 << 16);
        if (table.Length % 3 != 0 || table.Length < 3 << Format.Bits)
            throw InputFile.Damaged("its palette is missing or too short");
        int shift = table.All(value => (value & 0xFF) == 0 || (value & 0xFF) == value >> 8) ? 8 : 0;
        return Array.ConvertAll(table, value => (ushort)(value >> shift));
    }

    private static (Compression, Predictor) ReadCoding(TiffDirectory directory, PixelFormat format)
    {
        long code = directory.Integer(TiffTag.Compression, 1);
        long predictor = directory.Integer(TiffTag.Predictor, 1);
        var compression = (Compression)int.CreateSaturating(code);
        bool fits = compression switch
        {
            Compression.None
            or Compression.Lzw
            or Compression.Deflate
            or Compression.OldDeflate
            or Compression.PackBits
            or Compression.Zstandard => true,
            Compression.CcittRle or Compression.Fax3 or Compression.Fax4 => format is { Bits: 1, Samples: 1 },
            Compression.Jpeg or Compression.WebP => format is { Bits: 8, Samples: <= 4 },
            _ => throw Unsupported(
                code switch
                {
                    6 => "old-style JPEG compression",
                    33003 or 33004 or 33005 or 34712 => "JPEG 2000 compression",
                    34887 => "LERC compression",
                    34925 => "LZMA compression",
                    50002 or 52546 => "JPEG XL compression",
                    _ => $"compression {code}",
                }
            ),
        };
        if (!fits)
            throw Unsupported($"{compression} compression of {format.Bits}-bit samples, {format.Samples} to a pixel");

        // Only these compressions have a predictor; with the others the tag is left over from an earlier file.
        if (
            predictor <= 1
            || compression
                is not (Compression.Lzw or Compression.Deflate or Compression.OldDeflate or Compression.Zstandard)
        )
        {
            return (compression, Predictor.None);
        }
        if (predictor > 3 || format.IsPacked || (predictor == 3 && format.Kind != NumberKind.Float))
            throw Unsupported($"predictor {predictor} on {format.Bits}-bit samples");
        return (compression, (Predictor)predictor);
    }

    private int Top(int index) => index / across % down * chunkHeight;

    private int Rows(int index) => Math.Min(chunkHeight, Size.Height - Top(index));

    private void CheckChunks(InputFile file)
    {
        for (int index = 0; index < offsets.Length; index++)
        {
            long needed = Compression == Compression.None ? (long)Rows(index) * RowBytes : lengths[index];
            file.Require(offsets[index], needed);
            if (offsets[index] == 0 || needed == 0)
                throw InputFile.Damaged("a strip or tile was never written");
            if (index < lengths.Length && lengths[index] > 0 && lengths[index] < needed)
                throw InputFile.Damaged($"a strip or tile has {lengths[index]} bytes, and needs {needed}");
        }
    }

    private void MoveOn(InputFile file, long planes)
    {
        var (start, end) = Run()
            ?? throw InputFile.Damaged("its description states several planes, and it has one page");
        long shift = long.CreateSaturating((Int128)planes * (end - start));
        file.Require(end, shift);
        foreach (ref long offset in offsets.AsSpan())
            offset += shift;
    }
}

/// <summary>A piece of a page that is decoded by itself.</summary>
/// <param name="Offset">Where its bytes start in the file.</param>
/// <param name="Length">How many they are.</param>
/// <param name="X">Its first column.</param>
/// <param name="Y">Its first row.</param>
/// <param name="Rows">Its rows inside the image.</param>
/// <param name="StoredRows">Its rows with the padding of a tile.</param>
/// <param name="FirstSample">The first sample of a pixel that it holds.</param>
internal readonly record struct Chunk(
    long Offset,
    long Length,
    int X,
    int Y,
    int Rows,
    int StoredRows,
    int FirstSample
);
