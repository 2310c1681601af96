using System.Text;
using Filum.Imaging;
using Filum.IO.Reading;

namespace Filum.IO.Bitmaps;

/// <summary>Netpbm's bitmaps, graymaps and pixmaps, as text or as bytes (P1 to P6).</summary>
internal sealed class PnmFormat() : ImageFormat("PNM", ".pnm", ".pgm", ".ppm"), IImageWriter
{
    private static readonly ByteOrder Order = new(IsBigEndian: true);

    public override bool Holds(SampleType type) => type is SampleType.UInt8 or SampleType.UInt16;

    public override bool HoldsChannels(int count, bool isColor) => count == (isColor ? 3 : 1);

    public void Write(Stream stream, MultichannelImage image, Execution execution)
    {
        int width = image.Size.Width;
        int height = image.Size.Height;
        int bytes = image.SampleType.Bytes();
        int channels = image.Channels.Count;
        stream.Write(
            Encoding.ASCII.GetBytes($"P{(image.IsColor ? 6 : 5)}\n{width} {height}\n{(1 << (8 * bytes)) - 1}\n")
        );
        byte[] row = new byte[checked(width * channels * bytes)];
        for (int y = 0; y < height; y++)
        {
            execution.Report((double)y / height);
            for (int channel = 0; channel < channels; channel++)
            {
                SampleBytes.Copy(
                    image.Channels[channel].RowBytes(y),
                    1,
                    row.AsSpan(channel * bytes),
                    channels,
                    width,
                    bytes
                );
            }
            Order.ToNative(row, bytes);
            stream.Write(row);
        }
    }

    internal override string? Refusal(string path, ImageLayout layout) =>
        base.Refusal(path, layout)
        ?? (
            layout.IsColor && path.EndsWith(".pgm", StringComparison.OrdinalIgnoreCase)
                ? "A .pgm file is gray, and this image has colors. Write a .ppm file."
                : null
        );

    internal override bool Recognizes(ReadOnlySpan<byte> start) =>
        start is [(byte)'P', >= (byte)'1' and <= (byte)'6', var next, ..] && (Tokens.IsSpace(next) || next == '#');

    internal override MultichannelImage Read(InputFile file)
    {
        file.ChooseFrame(1);
        int kind = file.Read(1, 1)[0] - '0';
        int channels = kind % 3 == 0 ? 3 : 1;
        bool isBits = kind % 3 == 1;
        bool isText = kind <= 3;
        var tokens = new Tokens(file, 2);
        var size = file.CheckSize(tokens.Number(), tokens.Number());
        long greatest = isBits ? 1 : tokens.Number();
        if (greatest is < 1 or > ushort.MaxValue)
            throw InputFile.Damaged($"its greatest value is {greatest}, not from 1 to 65535");
        var type = StoredType.Of(greatest > byte.MaxValue ? SampleType.UInt16 : SampleType.UInt8);

        long length =
            kind == 4 ? (size.Width + 7L) / 8 * size.Height : size.Count * channels * (isText ? 1 : type.Bytes);
        file.Require(tokens.Position, length);
        long start = isText ? tokens.Position : StartOfBytes(file, tokens.Position, length);
        var builder = new ImageBuilder(file, new Geometry(size), channels, type);
        if (isText)
            ReadText(tokens, builder, (int)size.Count, channels, isBits, greatest);
        else if (isBits)
            ReadBits(file, start, builder, size);
        else
            RawSamples.Read(file, start, Order, (int)size.Count, channels, builder, file.Execution);

        var image = builder.Build(isColor: channels == 3);
        if (image.Channels.Any(channel => channel.Range().Max > greatest))
            throw Exceeds(greatest);
        if (!(isText ? tokens : new Tokens(file, start + length)).AtEnd())
            file.Note("More data follows the image, perhaps further images. It was not read.");
        return image;
    }

    /// <summary>
    /// One white character ends the header, but some programs write CR and LF. Only the file's length tells that LF
    /// from a sample.
    /// </summary>
    private static long StartOfBytes(InputFile file, long position, long length) =>
        (file.Length - position - length) switch
        {
            var spare when spare == 0 || file.Read(position - 1, 2) is not [(byte)'\r', (byte)'\n'] => position,
            1 => position + 1,
            _ => throw InputFile.Damaged(
                "its header ends in CR LF and it has more bytes than samples, as if it had been written or copied as text"
            ),
        };

    private static InvalidDataException Exceeds(long greatest) =>
        InputFile.Damaged($"a sample is above its stated greatest value of {greatest}");

    // In both kinds of bitmap a 1 is black, so they are inverted like any other min-is-white image.
    private static void ReadText(
        Tokens tokens,
        ImageBuilder builder,
        int count,
        int channels,
        bool isBits,
        long greatest
    )
    {
        for (int i = 0; i < count; i++)
        {
            for (int channel = 0; channel < channels; channel++)
            {
                long value = isBits ? tokens.Digit() : tokens.Number();
                if (value > greatest)
                    throw Exceeds(greatest);
                var sample = builder.Bytes(channel, i, 1);
                if (!BitConverter.TryWriteBytes(sample, (ushort)value))
                    sample[0] = (byte)(isBits ? 1 - value : value);
            }
        }
    }

    private static void ReadBits(InputFile file, long offset, ImageBuilder builder, ImageSize size)
    {
        byte[] packed = new byte[(size.Width + 7L) / 8];
        for (int y = 0; y < size.Height; y++)
        {
            file.Execution.Report((double)y / size.Height);
            file.Read(offset + ((long)y * packed.Length), packed);
            var row = builder.Bytes(0, y * size.Width, size.Width);
            for (int x = 0; x < row.Length; x++)
                row[x] = (byte)(~packed[x >> 3] >> (7 - (x & 7)) & 1);
        }
    }

    /// <summary>Numbers among white space and comments.</summary>
    private sealed class Tokens(InputFile file, long position)
    {
        private const int End = -1;

        private byte[] block = [];
        private int at;

        public long Position => position - block.Length + at;

        public static bool IsSpace(int character) => character is ' ' or (>= '\t' and <= '\r');

        public bool AtEnd() => NextVisible() == End;

        public int Digit() => DigitOf(NextVisible());

        /// <summary>Takes the one white character after the number too.</summary>
        public long Number()
        {
            long value = Digit();
            for (int next = Next(); !IsSpace(next); next = Next())
                value = Math.Min((10 * value) + DigitOf(next), 1L << 40);
            return value;
        }

        private static int DigitOf(int character) =>
            character switch
            {
                >= '0' and <= '9' => character - '0',
                End => throw InputFile.Truncated("it ends before its last number does"),
                _ => throw InputFile.Damaged("it has other text where a number should be"),
            };

        private int NextVisible()
        {
            int character = Next();
            while (IsSpace(character))
                character = Next();
            return character;
        }

        /// <summary>A comment reads as the line's end that closes it.</summary>
        private int Next()
        {
            int character = NextByte();
            for (bool comment = character == '#'; comment && character is not ('\n' or '\r' or End); )
                character = NextByte();
            return character;
        }

        private int NextByte()
        {
            if (at == block.Length)
            {
                file.Execution.CancellationToken.ThrowIfCancellationRequested();
                block = file.Read(position, Math.Min(1 << 16, file.Length - position));
                at = 0;
                position += block.Length;
            }

            return at < block.Length ? block[at++] : End;
        }
    }
}
