using Filum.IO.Tiff;
using static Filum.IO.Tests.Files;

namespace Filum.IO.Tests;

public sealed class MutationTests : IDisposable
{
    private const int Rounds = 500;

    private static readonly Dictionary<string, Func<byte[]>> Originals = new()
    {
        ["npy"] = () => Written(".npy", Images.Noise(SampleType.Int16, new(3, 2, 2))),
        ["npy in Fortran order"] = () => NpyOf(">f8", "2, 2, 2, 2", new byte[128], fortran: true),
        ["png"] = () => Written(".png", Images.Noise(SampleType.UInt16, new(3, 2))),
        ["jpeg"] = () => Written(".jpg", Images.Noise(SampleType.UInt8, new(3, 2))),
        ["gif"] = () => Gif,
        ["pnm"] = () => Written(".pnm", Images.Noise(SampleType.UInt16, new(3, 2))),
        ["pnm as text"] = () => "P3 2 1 # words\n99 1 2 3 44 55 66\n"u8.ToArray(),
        ["pnm of bits"] = () => "P4 9 2\nabcd"u8.ToArray(),
        ["bmp in runs"] = () => BitmapTests.Runs,
        ["bmp in fields"] = () => BitmapTests.Fields,
        ["ImageJ"] = () =>
            Written(".tif", Images.Noise(SampleType.Float32, new(2, 2, 2), 2, spacing: new(0.5, 2, 3, "um"))),
        ["BigTIFF"] = () => LargeTiff(Images.Noise(SampleType.UInt8, new(2, 2, 2), 3, isColor: true), maxOffset: 0),
        ["OME"] = () =>
            Stack(
                4,
                Ome(
                    "SizeZ='2' SizeC='2' SizeT='1' PhysicalSizeX='2'",
                    "<Channel SamplesPerPixel='1'/><TiffData IFD='0' FirstZ='0' PlaneCount='4'><UUID>urn:a</UUID></TiffData>"
                )
            ),
        ["tifffile"] = () => Stack(4, """{"shape": [2, 2, 1, 1], "axes": "CZYX"}"""),
        ["LZW"] = () =>
            TiffOf(
                Gray(
                    3,
                    1,
                    LzwCodes(false, 256, 7, 258, 8, 258, 257),
                    (TiffTag.Compression, 5),
                    (TiffTag.Predictor, 3),
                    (TiffTag.BitsPerSample, 16),
                    (TiffTag.SampleFormat, 3)
                )
            ),
        ["palette"] = () =>
            TiffOf(
                Gray(
                    9,
                    2,
                    [255, 3, 1, 4, 5],
                    (TiffTag.Compression, 32773),
                    (TiffTag.BitsPerSample, 1),
                    (TiffTag.Photometric, 3),
                    (TiffTag.ColorMap, new long[] { 1, 2, 3, 4, 5, 6 })
                )
            ),
        ["tile"] = () =>
            TiffOf(
                Gray(
                    3,
                    2,
                    Deflate(new byte[64]),
                    (TiffTag.Compression, 8),
                    (TiffTag.TileWidth, 4),
                    (TiffTag.TileHeight, 4),
                    (TiffTag.SamplesPerPixel, 4),
                    (TiffTag.Photometric, 2),
                    (TiffTag.ExtraSamples, 2),
                    (TiffTag.Orientation, 6),
                    (TiffTag.PlanarConfiguration, 1),
                    (TiffTag.XResolution, (900, 1)),
                    (TiffTag.YResolution, (900, 1))
                )
            ),
        ["fax"] = () => TiffOf(Gray(8, 8, [0xFF, 0, 0x10, 1], (TiffTag.BitsPerSample, 1), (TiffTag.Compression, 4))),
        ["Zstandard"] = () =>
            TiffOf(Gray(9, 9, new ZstdSharp.Compressor().Wrap(new byte[81]).ToArray(), (TiffTag.Compression, 50000))),
    };

    private readonly ScratchFolder folder = new();

    public static TheoryData<string> Names => [.. Originals.Keys];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Names))]
    public void A_mutated_file_is_read_or_cleanly_refused(string name)
    {
        byte[] original = Originals[name]();
        folder.Read(original);
        int refused = 0;
        for (int seed = 0; seed < Rounds; seed++)
        {
            var error = Record.Exception(() =>
                folder.Read(Mutate(original, new(seed)), new() { MaxBytes = 1 << 20, Frame = 0 })
            );
            Assert.True(
                error is null or ImageFileException { InnerException: null or InvalidDataException },
                $"Seed {seed}: {error}"
            );
            refused += error is null ? 0 : 1;
            if (error is null && seed % 4 == 0)
                SlabChecks.Compare(folder["input"], new(seed), new() { Frame = 0 });
        }

        Assert.InRange(refused, 1, Rounds - 1);
    }

    private static byte[] Mutate(byte[] original, Random random)
    {
        byte[] bytes = [.. original];
        for (int changes = random.Next(1, 4); changes > 0; changes--)
        {
            var rest = bytes.AsSpan(random.Next(bytes.Length));
            switch (random.Next(5))
            {
                case 0:
                    rest[0] ^= (byte)(1 << random.Next(8));
                    break;
                case 1:
                    rest[0] = (byte)random.Next(18);
                    break;
                case 2:
                    rest[0] = (byte)random.Next('0', '9' + 1);
                    break;
                case 3:
                    rest[0] = (byte)random.Next(256);
                    break;
                default:
                    rest[..Math.Min(rest.Length, 1 << random.Next(4))]
                        .Fill(random.GetItems<byte>([0, 0x7F, 0x80, 0xFF], 1)[0]);
                    break;
            }
        }

        return bytes;
    }
}
