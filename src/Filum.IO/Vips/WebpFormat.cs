using System.Buffers.Binary;
using Filum.Imaging;
using Filum.IO.Reading;
using NetVips;

namespace Filum.IO.Vips;

/// <summary>WebP, lossy and lossless, read only. An animation is a time series.</summary>
internal sealed class WebpFormat() : ImageFormat("WebP", ".webp")
{
    internal override bool Recognizes(ReadOnlySpan<byte> start) =>
        start.Length >= 12 && start.StartsWith("RIFF"u8) && start[8..].StartsWith("WEBP"u8);

    internal override MultichannelImage Read(InputFile file)
    {
        byte[] bytes = file.Read(0, 8L + BinaryPrimitives.ReadUInt32LittleEndian(file.Read(4, 4)));
        int frames = Libvips.Decode(
            bytes,
            source => NetVips.Image.WebploadSource(source),
            picture => picture.Contains("n-pages") ? (int)picture.Get("n-pages") : 1
        );
        int frame = file.ChooseFrame(frames);
        return Libvips.Decode(
            bytes,
            source =>
                NetVips.Image.WebploadSource(
                    source,
                    page: frame,
                    access: Enums.Access.Sequential,
                    failOn: Enums.FailOn.Warning
                ),
            picture => Libvips.ToImage(file, picture)
        );
    }
}
