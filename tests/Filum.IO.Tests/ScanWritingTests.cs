using System.IO.Compression;
using Filum.IO.Nifti;
using Filum.IO.Scans;
using Filum.IO.Writing;
using static Filum.IO.Tests.ScanFiles;

namespace Filum.IO.Tests;

public sealed class ScanWritingTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public static TheoryData<string> Extensions =>
        [".nii", ".nii.gz", ".hdr", ".IMG.GZ", ".nrrd", ".nhdr", ".mha", ".MHD"];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Extensions))]
    public void Samples_come_back_bit_for_bit_and_in_their_place(string extension)
    {
        string path = folder["LIST of é" + extension];
        var format = ImageFormat.ForOutput(path);
        double tolerance = format is NiftiFormat ? 1e-6 : 1e-12;
        for (int seed = 0; seed < 150; seed++)
        {
            var random = new Random(seed);
            int Side() => random.Next(1, random.Next(2) == 0 ? 5 : 30);
            double Distance() =>
                random.Next(3) switch
                {
                    0 => 1,
                    1 => random.Next(1, 999) / 100.0,
                    _ => Math.Pow(10, (random.NextDouble() * 12) - 6),
                };
            WorldVector Any() => new(random.NextDouble() - 0.5, random.NextDouble() - 0.5, random.NextDouble() - 0.5);
            WorldVector Direction() =>
                Any() is var vector
                    ? vector / Math.Sqrt(HeaderText.Components(vector).Sum(part => part * part))
                    : default;
            Placement?[] placements =
            [
                null,
                Grids.Plain,
                Oblique,
                new(Any() * 500, Direction(), Direction(), Direction()),
            ];
            int channels = random.Next(1, 6);
            var size = new ImageSize(Side(), Side(), random.Next(2) == 0 ? Side() : 1);
            var spacing = new Spacing(Distance(), Distance(), Distance(), random.Next(2) == 0 ? "mm" : null);
            var image = Images
                .Noise((SampleType)random.Next(4), size, channels, channels == 3 && random.Next(2) == 0, spacing, seed)
                .Placed(placements[random.Next(4)]);

            ImageFile.Write(path, image);
            var loaded = ImageFile.Read(path);

            var geometry = loaded.Image.Geometry;
            Images.AssertSame(image.With(geometry), loaded.Image);
            Assert.Equal((size, spacing.Unit, format), (geometry.Size, geometry.Spacing.Unit, loaded.Format));
            AssertClose(
                [1, 1, 1],
                [.. Grids.Distances(spacing).Zip(Grids.Distances(geometry.Spacing), (a, b) => a / b)],
                tolerance
            );
            AssertClose(image.Geometry.Affine(), geometry.Affine(), tolerance);
            Assert.Equal(format.FilesFor(path), loaded.Files);
            Assert.Empty(loaded.Notes.Concat(format.Caveats(image)));
        }

        Assert.Equal(format.FilesFor(path).Select(Path.GetFileName).Order(StringComparer.Ordinal), folder.Names());
    }

    [Theory]
    [InlineData(".nii", "nm", "um", 0.001)]
    [InlineData(".nii", "inch", "mm", 25.4)]
    [InlineData(".nii", "um", "um", 1)]
    [InlineData(".nii", "a.u.", null, 1)]
    [InlineData(".mha", "um", "mm", 0.001)]
    [InlineData(".mha", "里", null, 1)]
    [InlineData(".nrrd", "里 \"x\"", "里 \"x\"", 1)]
    public void A_unit_is_kept_or_converted_with_the_origin(
        string extension,
        string given,
        string? expected,
        double factor
    )
    {
        var image = Images.Noise(SampleType.UInt8, new(2, 2, 2), spacing: new(200, 300, 500, given)).Placed(Oblique);
        var back = folder.Through("a" + extension, image).Geometry;
        Assert.Equal(expected, back.Spacing.Unit);
        AssertClose([.. image.Geometry.Affine().Select(value => value * factor)], back.Affine());
        Assert.Equal(given != expected, ImageFormat.ForOutput(extension).Caveats(image).Any());
    }

    [Theory]
    [MemberData(nameof(Extensions))]
    public void A_slice_and_a_resampled_grid_stay_in_place(string extension)
    {
        var volume =
            (Image<byte>)
                folder
                    .Through(
                        "a" + extension,
                        Images.Noise(SampleType.UInt8, new(4, 4, 4), spacing: new(1, 2, 4)).Placed(Oblique)
                    )
                    .Channels[0];
        var slice = folder.Through("b" + extension, new(volume.Slice(3))).Geometry;
        AssertClose(
            HeaderText.Components(Oblique.Origin + (Oblique.ZAxis * 12)),
            HeaderText.Components(slice.Placement.Origin)
        );
        var fine = folder
            .Through("c" + extension, new(new Image<byte>(volume.Geometry.Resampled(new(4, 8, 16), new(1, 1, 1)))))
            .Geometry;
        AssertClose(
            new Geometry(fine.Size)
            {
                Placement = Oblique with { Origin = Oblique.Origin - (Oblique.YAxis * 0.5) - (Oblique.ZAxis * 1.5) },
            }.Affine(),
            fine.Affine()
        );
    }

    [Fact]
    public void A_qform_of_its_own_follows_a_change_of_grid()
    {
        var image = folder
            .Read(NiftiOf([2, 2, 2], header =>
                {
                    header.Set(NiftiHeader.SFormCode, 4);
                    header.Set(NiftiHeader.QFormCode, 1);
                    header.SetReal(NiftiHeader.Quaternion, 1, 2);
                    header.SetReal(NiftiHeader.Quaternion, 50, 3);
                    foreach (int index in new[] { 0, 5, 10 })
                        header.SetReal(NiftiHeader.SForm, 1, index);
                }))
            .Image;
        ImageFile.Write(folder["a.nii"], new Image<byte>(image.Geometry.Resampled(new(4, 2, 2), new(0.5, 1, 1))));
        byte[] bytes = File.ReadAllBytes(folder["a.nii"]);
        Assert.Equal([1, 4], [BitConverter.ToInt16(bytes, 252), BitConverter.ToInt16(bytes, 254)]);
        Assert.Equal([0.5, 0, 0, -0.25, 0, 1, 0, 0, 0, 0, 1, 0], folder.Read(bytes).Image.Geometry.Affine());
        bytes.AsSpan(254, 2).Clear();
        Assert.Equal([-0.5, 0, 0, 50.25, 0, -1, 0, 0, 0, 0, 1, 0], folder.Read(bytes).Image.Geometry.Affine());
    }

    [Fact]
    public void A_NRRD_keeps_its_world_and_what_its_matrices_mean()
    {
        string[] fields =
        [
            "space: right-anterior-superior",
            "kinds: 3D-symmetric-matrix domain domain domain",
            "space directions: none (2,0,0) (0,3,0) (0,0,4)",
            "measurement frame: (0,1,0) (1,0,0) (0,0,1)",
        ];
        ImageFile.Write(
            folder["a.nhdr"],
            folder
                .Read(
                    NrrdOf(
                        "type: uchar|encoding: raw|dimension: 4|sizes: 6 1 1 1|" + string.Join('|', fields),
                        Counting(6)
                    )
                )
                .Image
        );
        Assert.Subset(File.ReadAllLines(folder["a.nhdr"]).ToHashSet(), fields.ToHashSet());
    }

    [Theory]
    [InlineData("a.hdr")]
    [InlineData("a.nhdr")]
    [InlineData("a.mhd")]
    public void A_pair_appears_together_or_not_at_all(string name)
    {
        string data = ImageFormat.ForOutput(name).FilesFor(folder[name])[1];
        File.WriteAllText(data, "older");
        Directory.CreateDirectory(folder[name]);
        using var outputs = new OutputSet();
        Assert.Throws<ImageFileException>(() => outputs.Add(folder[name], Images.Noise(SampleType.UInt8, new(2, 2))));
        outputs.Commit();
        Assert.Equal(("older", 2), (File.ReadAllText(data), folder.Names().Length));
    }

    [Fact]
    public void A_name_that_would_read_as_a_pattern_is_refused()
    {
        Assert.Contains(
            "percent",
            Assert
                .Throws<ImageFileException>(() =>
                    ImageFile.Write(folder["5%d.mhd"], Images.Noise(SampleType.UInt8, new(2, 2)))
                )
                .Cause
        );
        Assert.Empty(folder.Names());
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1 << 20)]
    [InlineData((5 << 20) + 77)]
    public void Gzip_is_one_member_whatever_the_threads(int length)
    {
        byte[] data = new byte[length];
        new Random(1).NextBytes(data.AsSpan(length / 3));
        byte[] Pack(int threads)
        {
            using var packed = new MemoryStream();
            ParallelGzip.Write(packed, new() { MaxThreads = threads }, data);
            return packed.ToArray();
        }

        byte[] bytes = Pack(1);
        Assert.True(bytes.AsSpan().SequenceEqual(Pack(3)));
        Assert.Equal(length, BitConverter.ToInt32(bytes, bytes.Length - 4));
        using var back = new MemoryStream();
        using (var gzip = new GZipStream(new MemoryStream(bytes), CompressionMode.Decompress))
            gzip.CopyTo(back);
        Assert.True(data.AsSpan().SequenceEqual(back.ToArray()));
    }

    [Theory]
    [InlineData(".nii")]
    [InlineData(".nii.gz")]
    public void Reading_allocates_little_beyond_the_image(string extension)
    {
        var image = Images.Noise(SampleType.UInt16, new(256, 256, 128));
        ImageFile.Write(folder["a" + extension], image);
        long before = GC.GetAllocatedBytesForCurrentThread();
        var back = ImageFile.Read(folder["a" + extension], execution: new() { MaxThreads = 1 }).Image;
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 16 << 20, 19 << 20);
        Images.AssertSame(image, back);
    }
}
