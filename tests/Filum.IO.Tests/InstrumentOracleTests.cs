using System.Runtime.InteropServices;
using System.Text.Json;

namespace Filum.IO.Tests;

/// <summary>Compares with pydicom, dcm2niix, zarr, ome-zarr, mrcfile and tifffile, whole and in slabs.</summary>
public sealed class InstrumentOracleTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("dicom")]
    [InlineData("zarr")]
    [InlineData("tiff")]
    [InlineData("mrc")]
    public void What_other_programs_write_is_read(string kind) => Check(Run(kind));

    [Fact]
    public void The_public_files_of_instruments_are_read() => Check(Run("real", Folders.Shared("data/instruments")));

    [Fact]
    public void Other_programs_read_what_is_written()
    {
        Dictionary<string, MultichannelImage> written = [];
        WriteOptions[] ways =
        [
            .. from codec in Enum.GetValues<ZarrCodec>()
            from way in new WriteOptions[]
            {
                new(),
                new() { ZarrShards = true },
                new() { ZarrVersion = OmeZarrVersion.V04 },
            }
            select way with
            {
                ZarrCodec = codec,
            },
        ];
        foreach (var (index, way) in ways.Index())
        {
            var size = index % 2 == 0 ? new ImageSize(131, 70, 67) : new(601, 515);
            var spacing =
                index % 4 == 3
                    ? Spacing.Pixels
                    : new(0.5, 0.25, size.IsVolume ? 0.75 : 1, index % 4 == 0 ? "mm" : "um");
            int channels = 1 + (index / 2 % 3);
            var image = Images.Noise(
                Enum.GetValues<SampleType>()[index % 4],
                size,
                channels,
                isColor: channels == 3,
                spacing
            );
            using var outputs = new OutputSet();
            foreach (string name in new[] { $"{index}.ome.zarr", $"{index}.ome.tif" })
                outputs.AddWith(folder[name], written[folder[name]] = image, way);
            outputs.Commit();
        }

        var read = Run("read", [.. written.Keys]);
        Check(read);
        Assert.Equal(written.Keys, read.Where(one => one.Level is null or 0).Select(one => one.Path));
        Assert.All(written, file => Images.AssertSame(file.Value, ImageFile.Read(file.Key).Image));
    }

    private static void Check(Stated[] files)
    {
        Assert.NotEmpty(files);
        Assert.All(files, file =>
        {
            ReadOptions options = new()
            {
                Frame = file.Frame,
                Series = file.Series,
                Level = file.Level,
            };
            var loaded = ImageFile.Read(file.Path, options);
            var image = loaded.Image;
            Assert.Equal(
                [file.Frames, .. file.Shape],
                [loaded.FrameCount, image.Channels.Count, image.Size.Depth, image.Size.Height, image.Size.Width]
            );
            double[] values = MemoryMarshal.Cast<byte, double>(File.ReadAllBytes(file.Values).AsSpan()).ToArray();
            Assert.DoesNotContain(values.Zip(image.Values()), pair =>
                !((float)pair.First).Equals(pair.Second) && !(Math.Abs(pair.First - pair.Second) <= file.Tolerance)
            );

            var spacing = image.Geometry.Spacing;
            Assert.Equal(file.Unit, spacing.Unit);
            Assert.All((file.Spacing ?? [1, 1]).Zip([spacing.X, spacing.Y, spacing.Z]), pair =>
                Assert.Equal(1, pair.Second / pair.First, 1e-4)
            );
            Assert.All((file.Affine ?? []).Index(), entry =>
                Assert.Equal(entry.Item, image.Geometry.Affine()[entry.Index], 1e-3)
            );
            if (file.Note is not null)
                Assert.Contains(file.Note, string.Join(' ', loaded.Notes));
            if (file.Frame == 0)
                Assert.Null(SlabChecks.Compare(file.Path, new(1), options));
        });
    }

    private Stated[] Run(string command, params string[] paths) =>
        JsonSerializer.Deserialize<Stated[]>(
            Oracle.Output(
                "instruments/main.py",
                "zarr 3, ome-zarr, pydicom 3, imagecodecs, Pillow, mrcfile, nibabel and tifffile, and dcm2niix",
                [command, folder[""], .. paths],
                "FILUM_INSTRUMENTS_PYTHON"
            ),
            JsonSerializerOptions.Web
        );

    /// <summary>One frame of a file, as the Python libraries know it.</summary>
    private sealed record Stated(
        string Path,
        int Frame,
        int Frames,
        string Values,
        int[] Shape,
        double[] Spacing,
        string Unit,
        int? Series,
        int? Level,
        double[] Affine,
        double Tolerance,
        string Note
    )
    {
        public override string ToString() => $"{Path} {Series} {Level} {Frame}";
    }
}
