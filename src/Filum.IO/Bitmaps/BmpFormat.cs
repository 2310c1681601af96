using System.Buffers.Binary;
using System.Numerics;
using Filum.Imaging;
using Filum.IO.Reading;

namespace Filum.IO.Bitmaps;

/// <summary>
/// Windows bitmaps, read only: palettes of 1 to 8 bits, plain or run-length encoded, and colors of 16 to 32 bits.
/// </summary>
internal sealed class BmpFormat() : ImageFormat("BMP", ".bmp")
{
    private const int FileHeader = 14;
    private const int CoreHeader = 12;
    private const int InfoHeader = 40;
    private const uint Plain = 0;
    private const uint Runs8 = 1;
    private const uint Runs4 = 2;
    private const uint BitFields = 3;
    private const uint AlphaBitFields = 6;

    internal override bool Recognizes(ReadOnlySpan<byte> start) =>
        start
            is [
                (byte)'B',
                (byte)'M',
                _,
                _,
                _,
                _,
                _,
                _,
                _,
                _,
                _,
                _,
                _,
                _,
                CoreHeader
                or InfoHeader
                or 52
                or 56
                or 64
                or 108
                or 124,
                0,
                0,
                0,
                ..,
            ];

    internal override MultichannelImage Read(InputFile file)
    {
        file.ChooseFrame(1);
        long data = Field(file, 10, 4);
        long header = Field(file, 14, 4);
        bool core = header == CoreHeader;
        long width = core ? Field(file, 18, 2) : (int)Field(file, 18, 4);
        long height = core ? Field(file, 20, 2) : (int)Field(file, 22, 4);
        uint bits = Field(file, core ? 24 : 28, 2);
        uint compression = core ? Plain : Field(file, 30, 4);
        if (
            (compression, bits)
            is not (

                (Plain, 1 or 2 or 4 or 8 or 16 or 24 or 32)
                or
                (Runs8, 8)
                or
                (Runs4, 4)
                or
                (BitFields or AlphaBitFields, 16 or 32)
            )
        )
        {
            throw new InvalidDataException(
                $"A BMP of {bits} bits with compression {compression}, such as an embedded JPEG or PNG, is not supported. Save it as a PNG."
            );
        }
        if (data < FileHeader + header)
            throw InputFile.Damaged("its pixels start inside its header");

        if (header >= InfoHeader)
            PrintResolution.NoteUnused(file, 1000.0 / Field(file, 38, 4), 1000.0 / Field(file, 42, 4));
        var rows = new Rows(file, file.CheckSize(width, Math.Abs(height)), data, (int)bits, TopDown: height < 0);
        if (compression is not (Runs8 or Runs4))
            file.Require(data, rows.Stride * rows.Size.Height);
        if (bits > 8)
            return ReadColors(rows, Masks(file, header, bits, compression));

        int entry = core ? 3 : 4;
        long stated = core ? 0 : Field(file, 46, 4);
        long colors = Math.Min(
            Math.Min(stated > 0 ? stated : 256, 1 << (int)bits),
            (data - FileHeader - header) / entry
        );
        byte[] entries = file.Read(FileHeader + header, colors * entry);
        var indexes = compression == Plain ? ReadIndexes(rows) : DecodeRuns(rows);
        if (indexes.Range().Max >= colors)
            throw InputFile.Damaged($"a pixel is past its palette of {colors} colors");
        ushort[] table =
        [
            .. from part in Enumerable.Range(0, 3)
            from color in Enumerable.Range(0, (int)colors)
            select entries[(color * entry) + 2 - part],
        ];
        return Palette.Apply(file, indexes, [table]);
    }

    private static uint Field(InputFile file, long offset, int bytes) =>
        (uint)new ByteOrder(IsBigEndian: false).Read(file.Read(offset, bytes));

    /// <summary>Which bits are red, green, blue and alpha.</summary>
    private static uint[] Masks(InputFile file, long header, uint bits, uint compression)
    {
        if (compression == Plain)
            return bits == 16 ? [0x7C00, 0x3E0, 0x1F, 0] : [0xFF0000, 0xFF00, 0xFF, 0];
        uint[] masks =
        [
            Field(file, 54, 4),
            Field(file, 58, 4),
            Field(file, 62, 4),
            header >= 56 || compression == AlphaBitFields ? Field(file, 66, 4) : 0,
        ];
        return masks[..3]
            .All(mask =>
                mask >> BitOperations.TrailingZeroCount(mask) is > 0 and <= 255 and var top
                && BitOperations.IsPow2(top + 1)
            )
            ? masks
            : throw new InvalidDataException(
                "A BMP whose colors are not each a run of 1 to 8 bits is not supported. Save it as a PNG or a TIFF."
            );
    }

    /// <summary>Parts of under 8 bits are stretched to 8, so that the three have one scale.</summary>
    private static MultichannelImage ReadColors(Rows rows, uint[] masks)
    {
        var builder = new ImageBuilder(rows.File, new Geometry(rows.Size), 3, StoredType.Of(SampleType.UInt8));
        int width = rows.Size.Width;
        int bytes = rows.Bits / 8;
        bool transparent = false;
        rows.ForEach(
            (y, stored) =>
            {
                for (int channel = 0; channel < 3; channel++)
                {
                    var row = builder.Bytes(channel, y * width, width);
                    int shift = BitOperations.TrailingZeroCount(masks[channel]);
                    uint top = masks[channel] >> shift;
                    for (int x = 0; x < width; x++)
                    {
                        uint pixel =
                            BinaryPrimitives.ReadUInt32LittleEndian(stored.AsSpan(x * bytes))
                            & (uint.MaxValue >> (32 - rows.Bits));
                        uint part = (pixel >> shift) & top;
                        row[x] = (byte)(top == byte.MaxValue ? part : part * byte.MaxValue / top);
                        transparent |= (pixel & masks[3]) != masks[3];
                    }
                }
            }
        );
        if (transparent)
            rows.File.Note(Colors.AlphaNote);
        return builder.Build(isColor: true);
    }

    private static Image<byte> ReadIndexes(Rows rows)
    {
        var indexes = NewIndexes(rows);
        rows.ForEach(
            (y, stored) =>
            {
                var row = indexes.Row(y);
                for (int x = 0; x < row.Length; x++)
                    row[x] = Unpack(stored, x, rows.Bits);
            }
        );
        return indexes;
    }

    /// <summary>Pixels that the runs skip are the palette's first color.</summary>
    private static Image<byte> DecodeRuns(Rows rows)
    {
        const int EndOfLine = 0;
        const int EndOfPicture = 1;
        const int Skip = 2;
        rows.File.Require(rows.Start, 2);
        ReadOnlySpan<byte> rest = rows.File.Read(rows.Start, rows.File.Length - rows.Start);
        var indexes = NewIndexes(rows);
        for (long x = 0, line = 0; ; )
        {
            var code = Take(ref rest, 2);
            if (code is [0, EndOfPicture])
                return indexes;
            if (code is [0, EndOfLine])
            {
                rows.File.Execution.CancellationToken.ThrowIfCancellationRequested();
                x = 0;
                line = line + 1;
            }
            else if (code is [0, Skip])
            {
                var by = Take(ref rest, 2);
                x = x + by[0];
                line = line + by[1];
            }
            else
            {
                bool literal = code[0] == 0;
                int count = code[literal ? 1 : 0];
                var source = literal ? Take(ref rest, ((count * rows.Bits) + 15) / 16 * 2) : code[1..];

                // Some writers encode the padding of a row too.
                if (line >= rows.Size.Height || x + count > rows.Stride * 8 / rows.Bits)
                    throw InputFile.Damaged("a run of pixels leaves the image");
                var row = indexes.Row(rows.RowOf((int)line));
                for (int i = 0; i < count && x + i < row.Length; i++)
                    row[(int)x + i] = Unpack(source, literal ? i : i % (8 / rows.Bits), rows.Bits);
                x += count;
            }
        }

        static ReadOnlySpan<byte> Take(ref ReadOnlySpan<byte> rest, int count)
        {
            if (rest.Length < count)
                throw InputFile.Truncated("its runs end before the picture does");
            var taken = rest[..count];
            rest = rest[count..];
            return taken;
        }
    }

    private static Image<byte> NewIndexes(Rows rows)
    {
        rows.File.CheckMemory(rows.Size.Count);
        return new(new Geometry(rows.Size));
    }

    private static byte Unpack(ReadOnlySpan<byte> packed, long index, int bits) =>
        (byte)((packed[(int)(index * bits >> 3)] >> (8 - bits - (int)(index * bits & 7))) & ((1 << bits) - 1));

    /// <summary>The stored rows: padded to four bytes, and as a rule from the bottom up.</summary>
    private sealed record Rows(InputFile File, ImageSize Size, long Start, int Bits, bool TopDown)
    {
        public long Stride => (((long)Size.Width * Bits) + 31) / 32 * 4;

        public int RowOf(int line) => TopDown ? line : Size.Height - 1 - line;

        /// <summary>Each row's number and bytes, with room to read a whole word at its last pixel.</summary>
        public void ForEach(Action<int, byte[]> use)
        {
            byte[] stored = new byte[Stride + sizeof(uint)];
            for (int line = 0; line < Size.Height; line++)
            {
                File.Execution.Report((double)line / Size.Height);
                File.Read(Start + (line * Stride), stored.AsSpan(0, (int)Stride));
                use(RowOf(line), stored);
            }
        }
    }
}
