using System.Buffers.Binary;
using System.IO.Compression;

namespace Filum.IO.Tests;

public sealed class RoundTripTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(".png")]
    [InlineData(".pnm")]
    [InlineData(".npy")]
    [InlineData(".tif")]
    public void What_a_format_holds_comes_back_bit_for_bit(string extension)
    {
        string path = folder["image" + extension];
        var format = ImageFormat.ForOutput(path);
        var types = Enum.GetValues<SampleType>().Where(format.Holds).ToArray();
        for (int seed = 0; seed < 300; seed++)
        {
            var random = new Random(seed);
            int Side() => random.Next(1, random.Next(2) == 0 ? 6 : 40);
            double Distance() =>
                random.Next(3) switch
                {
                    0 => 1,
                    1 => random.Next(1, 999) / 100.0,
                    _ => Math.Pow(10, (random.NextDouble() * 24) - 12),
                };
            bool isColor = random.Next(3) == 0;
            int channels =
                isColor ? 3
                : format.HoldsChannels(2, isColor: false) && random.Next(2) == 0 ? random.Next(2, 7)
                : 1;
            var size = new ImageSize(Side(), Side(), format.HoldsVolumes && random.Next(2) == 0 ? Side() : 1);
            string?[] units = [null, "mm", "um", "nm", "inch", "a.u.", "里"];
            var spacing = format.HoldsSpacing
                ? new Spacing(Distance(), Distance(), Distance(), units[random.Next(units.Length)])
                : null;
            var image = Images.Noise(types[random.Next(types.Length)], size, channels, isColor, spacing, seed);

            ImageFile.Write(path, image);
            var loaded = ImageFile.Read(path);

            Images.AssertSame(image, loaded.Image);
            Assert.Same(format, loaded.Format);
        }
    }

    [Theory]
    [InlineData(SampleType.UInt8, 1, 1100, 700)]
    [InlineData(SampleType.UInt16, 3, 1300, 1150)]
    [InlineData(SampleType.UInt8, 3, 100_000, 3)]
    public void A_png_of_many_bands_is_one_stream_and_the_same_on_any_threads(
        SampleType type,
        int channels,
        int width,
        int height
    )
    {
        var image = Images.Noise(type, new(width, height), channels, isColor: channels == 3);
        ImageFile.Write(folder["a.png"], image);
        ImageFile.Write(folder["b.png"], image, new() { MaxThreads = 1 });
        Images.AssertSame(image, ImageFile.Read(folder["a.png"]).Image);
        byte[] file = File.ReadAllBytes(folder["a.png"]);
        Assert.True(file.AsSpan().SequenceEqual(File.ReadAllBytes(folder["b.png"])));

        // Inflating to the end tests the joined checksum, which a reader of pixels may never reach.
        using MemoryStream packed = new(),
            plain = new();
        for (int at = 8, length; at < file.Length; at += 12 + length)
        {
            length = BinaryPrimitives.ReadInt32BigEndian(file.AsSpan(at));
            packed.Write(file, at + 8, file.AsSpan(at + 4).StartsWith("IDAT"u8) ? length : 0);
        }

        packed.Position = 0;
        using var zlib = new ZLibStream(packed, CompressionMode.Decompress);
        zlib.CopyTo(plain);
        Assert.Equal(height * (1 + (width * channels * type.Bytes())), plain.Length);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Jpeg_keeps_even_noise_close(int channels)
    {
        var image = Images.Noise(SampleType.UInt8, new(67, 45), channels, isColor: channels == 3);
        ImageFile.Write(folder["a.jpg"], image);
        var back = ImageFile.Read(folder["a.jpg"]).Image;
        Assert.Equal((image.Geometry, image.IsColor), (back.Geometry, back.IsColor));
        Assert.InRange(image.Values().Zip(back.Values(), (a, b) => Math.Abs(a - b)).Average(), 0, 4);
    }
}
