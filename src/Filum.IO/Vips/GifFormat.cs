using System.Buffers.Binary;
using Filum.Imaging;
using Filum.IO.Reading;
using NetVips;

namespace Filum.IO.Vips;

/// <summary>GIF, read only. An animation is a time series.</summary>
internal sealed class GifFormat() : ImageFormat("GIF", ".gif")
{
    private const byte Extension = 0x21;
    private const byte Picture = 0x2C;
    private const byte Trailer = 0x3B;
    private const byte GraphicControl = 0xF9;

    internal override bool Recognizes(ReadOnlySpan<byte> start) =>
        start.StartsWith("GIF87a"u8) || start.StartsWith("GIF89a"u8);

    internal override MultichannelImage Read(InputFile file)
    {
        file.Require(0, 13);
        byte[] bytes = file.Read(0, file.Length);
        file.CheckSize(
            BinaryPrimitives.ReadUInt16LittleEndian(bytes.AsSpan(6)),
            BinaryPrimitives.ReadUInt16LittleEndian(bytes.AsSpan(8))
        );
        int frame = file.ChooseFrame(Prepare(file, bytes));
        return Colors.GrayIfPossible(
            Libvips.Decode(
                bytes,
                source =>
                    NetVips.Image.GifloadSource(
                        source,
                        page: frame,
                        access: Enums.Access.Sequential,
                        failOn: Enums.FailOn.Warning
                    ),
                picture => Libvips.ToImage(file, picture)
            )
        );
    }

    /// <summary>
    /// Counts the frames and checks that the file is whole. Makes the first frame opaque, since the decoder would paint
    /// its transparent color black.
    /// </summary>
    private static int Prepare(InputFile file, byte[] bytes)
    {
        int frames = 0;
        long position = 13 + PaletteBytes(bytes[10]);
        while (At(position) != Trailer)
        {
            file.Execution.CancellationToken.ThrowIfCancellationRequested();
            long pixels = 0;
            if (At(position) == Picture)
            {
                frames++;
                pixels = (long)Word(position + 5) * Word(position + 7);
                position += 11 + PaletteBytes(At(position + 9));
            }
            else if (At(position) == Extension)
            {
                if (
                    frames == 0
                    && At(position + 1) == GraphicControl
                    && At(position + 2) == 4
                    && (At(position + 3) & 1) != 0
                )
                {
                    bytes[position + 3] &= 0xFE;
                    file.Note("The file's transparency was ignored: transparent pixels keep their stored values.");
                }

                position += 2;
            }
            else
            {
                throw InputFile.Damaged("it has a block of no known kind");
            }

            int rootBits = At(position - 1);
            List<byte> data = [];
            for (int length; (length = At(position++)) != 0; position += length)
                data.AddRange(bytes.AsSpan((int)position, (int)Math.Min(length, bytes.Length - position)));
            if (pixels > 0 && CountPixels(data, rootBits) < pixels)
                throw InputFile.Damaged("a picture has fewer pixels than its size states");
        }

        return frames > 0 ? frames : throw InputFile.Damaged("it has no picture");

        byte At(long index) =>
            index < bytes.Length ? bytes[index] : throw InputFile.Truncated("it ends before its last block");

        int Word(long index) => At(index) | (At(index + 1) << 8);

        static int PaletteBytes(byte flags) => flags >= 0x80 ? 6 << (flags & 7) : 0;
    }

    /// <summary>
    /// The number of pixels that LZW codes stand for. The decoder leaves those that are missing black.
    /// </summary>
    private static long CountPixels(List<byte> data, int rootBits)
    {
        const int MaxWidth = 12;
        if (rootBits is < 1 or >= MaxWidth)
            return 0;
        int[] lengths = new int[1 << MaxWidth];
        int clear = 1 << rootBits;
        int free = clear + 2;
        int width = rootBits + 1;
        int last = 0;
        int bits = 0;
        int held = 0;
        long pixels = 0;
        foreach (byte next in data)
        {
            for ((bits, held) = (bits | (next << held), held + 8); held >= width; )
            {
                int code = bits & ((1 << width) - 1);
                bits = bits >> width;
                held = held - width;
                if (code == clear)
                {
                    free = clear + 2;
                    width = rootBits + 1;
                    last = 0;
                    continue;
                }

                if (last > 0 && free < lengths.Length)
                    lengths[free++] = last + 1;
                if (code == clear + 1 || code >= free)
                    return pixels;
                pixels += last = code < clear ? 1 : lengths[code];
                if (free >= 1 << width && width < MaxWidth)
                    width++;
            }
        }

        return pixels;
    }
}
