using Filum.Imaging;
using Filum.IO.Reading;
using NetVips;

namespace Filum.IO.Vips;

/// <summary>JPEG, baseline and progressive.</summary>
internal sealed class JpegFormat() : ImageFormat("JPEG", ".jpg", ".jpeg"), IImageWriter
{
    private const int Quality = 95;
    private const int MaxSide = 65500;

    public override bool IsLossy => true;

    public override bool Holds(SampleType type) => type == SampleType.UInt8;

    public override bool HoldsChannels(int count, bool isColor) => count == (isColor ? 3 : 1);

    public void Write(Stream stream, MultichannelImage image, Execution execution) =>
        Libvips.Encode(stream, image, execution, picture =>
            picture.JpegsaveBuffer(q: Quality, subsampleMode: Enums.ForeignSubsample.Off, keep: Enums.ForeignKeep.None)
        );

    internal override string? Refusal(string path, ImageLayout layout) =>
        base.Refusal(path, layout)
        ?? (
            Math.Max(layout.Size.Width, layout.Size.Height) > MaxSide
                ? $"JPEG cannot hold a side of more than {MaxSide} pixels. Write a .png or .tif file."
                : null
        );

    internal override void PrepareToWrite() => Libvips.LoadAhead();

    internal override bool Recognizes(ReadOnlySpan<byte> start) => start is [0xFF, 0xD8, 0xFF, ..];

    internal override MultichannelImage Read(InputFile file)
    {
        file.ChooseFrame(1);

        // libjpeg only warns of missing or corrupt data, and paints gray in its place.
        return Libvips.Decode(
            JpegSegments.Tidy(file.Read(0, file.Length)),
            source =>
                NetVips.Image.JpegloadSource(source, access: Enums.Access.Sequential, failOn: Enums.FailOn.Warning),
            picture => Libvips.ToImage(file, picture)
        );
    }
}
