using System.Buffers.Binary;
using Filum.Imaging;
using Filum.IO.Reading;
using Filum.IO.Writing;
using NetVips;

namespace Filum.IO.Vips;

/// <summary>PNG at every depth. Gamma and color profiles change no value.</summary>
internal sealed class PngFormat() : ImageFormat("PNG", ".png"), IImageWriter
{
    private const int Gray = 0;
    private const int Palette = 3;

    public override bool Holds(SampleType type) => type is SampleType.UInt8 or SampleType.UInt16;

    public override bool HoldsChannels(int count, bool isColor) => count == (isColor ? 3 : 1);

    public void Write(Stream stream, MultichannelImage image, Execution execution) =>
        PngWriter.Write(stream, image, execution);

    internal override bool Recognizes(ReadOnlySpan<byte> start) => start is [0x89, (byte)'P', (byte)'N', (byte)'G', ..];

    internal override MultichannelImage Read(InputFile file)
    {
        byte[] header = file.Read(0, 26);
        if (!header.AsSpan(4).StartsWith("\r\n\x1A\n\0\0\0\rIHDR"u8))
            throw InputFile.Damaged("it does not start with a PNG header");
        file.CheckSize(
            BinaryPrimitives.ReadUInt32BigEndian(header.AsSpan(16)),
            BinaryPrimitives.ReadUInt32BigEndian(header.AsSpan(20))
        );
        byte bits = header[24];
        byte colorType = header[25];

        byte[] bytes = file.Read(0, file.Length);
        bool isAnimated = IsAnimated(bytes);
        file.ChooseFrame(1, isAnimated ? "only the still image of an animated PNG is read, as frame 0" : null);
        if (isAnimated)
            file.Note("This PNG is animated, and only its still image was read.");
        var image = Libvips.Decode(
            bytes,
            source => NetVips.Image.PngloadSource(source, access: Enums.Access.Sequential, failOn: Enums.FailOn.Error),
            picture => Libvips.ToImage(file, picture)
        );

        // libvips stretches 1, 2 and 4 bits to 8 by repeating them.
        if (colorType == Gray && bits < 8)
        {
            foreach (ref byte sample in ((Image<byte>)image.Channels[0]).Samples)
                sample >>= 8 - bits;
        }

        return colorType == Palette ? Colors.GrayIfPossible(image) : image;
    }

    /// <summary>Walks to the last chunk, which the decoder does not look for.</summary>
    private static bool IsAnimated(ReadOnlySpan<byte> bytes)
    {
        bool isAnimated = false;
        for (var rest = bytes[8..]; ; )
        {
            if (rest.Length < 12 || BinaryPrimitives.ReadUInt32BigEndian(rest) > rest.Length - 12)
                throw InputFile.Truncated("it ends before its last chunk");
            var name = rest[4..8];
            if (name.SequenceEqual("IEND"u8))
                return isAnimated;
            isAnimated |= name.SequenceEqual("acTL"u8);
            rest = rest[(12 + BinaryPrimitives.ReadInt32BigEndian(rest))..];
        }
    }
}
