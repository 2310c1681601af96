using System.Runtime.InteropServices;
using Filum.IO.Reading;
using Filum.IO.Vips;
using JpegLibrary;
using NetVips;

namespace Filum.IO.Dicom;

/// <summary>
/// Frames in JPEG: lossy ones of 8 bits through libvips, those of 12 through JpegLibrary, and lossless ones through
/// <see cref="LosslessJpeg"/>.
/// </summary>
internal static class JpegFrames
{
    /// <summary>Adobe's segment, which says that the components are not to be converted from YCbCr.</summary>
    private static ReadOnlySpan<byte> Untransformed =>
        [0xFF, 0xEE, 0, 14, 0x41, 0x64, 0x6F, 0x62, 0x65, 0, 100, 0, 0, 0, 0, 0];

    /// <param name="jpeg">The frame.</param>
    /// <param name="layout">What it must be.</param>
    /// <param name="isRgb">Whether the decoder has turned its colors into red, green and blue.</param>
    public static byte[] Decode(byte[] jpeg, PixelLayout layout, out bool isRgb)
    {
        if (jpeg is not [0xFF, 0xD8, ..] || JpegSegments.Frame(jpeg) is not var (process, bits, width, height, samples))
            throw InputFile.Damaged("its JPEG data has no header");
        ForeignDecoding.CheckHeader("JPEG", layout, width, height, samples, bits);
        JpegSegments.Tidy(jpeg);
        isRgb = process != LosslessJpeg.Process && bits == 8;
        if (process == LosslessJpeg.Process)
            return ForeignDecoding.Pack(LosslessJpeg.Decode(jpeg, layout), layout);
        if (isRgb)
        {
            byte[] pixels = DecodeLossy(
                layout.Photometric == "RGB" ? [0xFF, 0xD8, .. Untransformed, .. jpeg[2..]] : jpeg
            );
            return layout.Bits == 8
                ? pixels
                : ForeignDecoding.Pack(Array.ConvertAll(pixels, value => (ushort)value), layout);
        }

        // This decoder takes data that ends early for zeros.
        if (!jpeg.AsSpan().TrimEnd([(byte)0, (byte)0xFF]).EndsWith([(byte)0xFF, (byte)0xD9]))
            throw JpegBits.CutShort();
        ushort[] decoded = ForeignDecoding.Run("JPEG", () => DecodeWide(jpeg, layout, bits));
        return decoded.Length == layout.Count ? ForeignDecoding.Pack(decoded, layout) : throw JpegBits.CutShort();
    }

    /// <summary>No samples, if some are missing.</summary>
    private static ushort[] DecodeWide(byte[] jpeg, PixelLayout layout, int bits)
    {
        var blocks = new Blocks(layout, (1 << bits) - 1);
        var decoder = new JpegDecoder();
        decoder.SetInput(jpeg);
        decoder.SetOutputWriter(blocks);
        decoder.Decode();
        return blocks.Count >= layout.Count ? blocks.Samples : [];
    }

    private static byte[] DecodeLossy(byte[] jpeg) =>
        Libvips.Decode(
            jpeg,
            source => Image.JpegloadSource(source, access: Enums.Access.Sequential, failOn: Enums.FailOn.Warning),
            picture =>
            {
                using var region = Region.New(picture);
                return region.Fetch(0, 0, picture.Width, picture.Height);
            }
        );

    /// <summary>Collects blocks of 8x8 samples.</summary>
    /// <param name="layout">The frame.</param>
    /// <param name="most">The greatest sample, which blocks overshoot.</param>
    private sealed class Blocks(PixelLayout layout, int most) : JpegBlockOutputWriter
    {
        private const int Side = 8;

        public ushort[] Samples { get; } = new ushort[layout.Count];

        public long Count { get; private set; }

        public override void WriteBlock(ref short blockRef, int componentIndex, int x, int y)
        {
            var block = MemoryMarshal.CreateReadOnlySpan(ref blockRef, Side * Side);
            for (int row = 0; row < Math.Min(Side, layout.Height - y); row++)
            {
                for (int column = 0; column < Math.Min(Side, layout.Width - x); column++, Count++)
                {
                    int value = block[(row * Side) + column];
                    Samples[((((y + row) * layout.Width) + x + column) * layout.Samples) + componentIndex] = (ushort)
                        Math.Clamp(value, 0, most);
                }
            }
        }
    }
}
