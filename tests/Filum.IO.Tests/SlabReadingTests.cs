using System.Runtime.InteropServices;
using Filum.IO.Nifti;
using Filum.IO.Tiff;
using static Filum.IO.Tests.Files;
using static Filum.IO.Tests.ScanFiles;
using static Filum.IO.Tests.SlabChecks;

namespace Filum.IO.Tests;

/// <summary>
/// The variants that other programs write are read in slabs too, by the tests that compare with those programs.
/// </summary>
public sealed class SlabReadingTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("formats/tiff", ".tif .tiff")]
    [InlineData("formats/nifti", ".nii .gz .hdr .img")]
    [InlineData("formats/nrrd", ".nrrd .nhdr")]
    [InlineData("formats/metaimage", ".mha .mhd")]
    [InlineData("volumes", ".tif .nii .nii.gz .mha .nrrd")]
    [InlineData("dti", ".nii .nrrd")]
    public void Public_files_are_the_same_in_slabs(string data, string endings)
    {
        string[] files =
        [
            .. Directory
                .GetFiles(Folders.Shared($"data/{data}"), "*", SearchOption.AllDirectories)
                .Where(path => endings.Split(' ').Any(path.EndsWith)),
        ];
        Assert.NotEmpty(files);
        CompareAll(files.Select(path => (path, 0)));
    }

    [Theory]
    [InlineData(200, SampleType.UInt8)]
    [InlineData(300, SampleType.UInt16)]
    [InlineData(-1, SampleType.Int16)]
    [InlineData(70000, SampleType.Float32)]
    [InlineData(0.5, SampleType.Float32)]
    [InlineData(1e300, SampleType.Float32)]
    [InlineData(double.NaN, SampleType.Float32)]
    public void One_value_anywhere_decides_the_type(double value, SampleType type)
    {
        // More than one piece of the survey.
        double[] values = new double[1500 * 1500];
        for (int i = 0; i < values.Length; i += 7)
            values[i] = i % 101;
        values[value < 250 ? 0 : ^1] = value;
        string path = Save(NpyOf("<f8", "1500, 1500", MemoryMarshal.AsBytes(values.AsSpan()).ToArray()));
        var whole = ImageFile.Read(path);
        using var reader = Open(path);
        Assert.Equal(type, reader.Layout.SampleType);
        Assert.Equal(whole.Notes, reader.Notes);
        Images.AssertSame(whole.Image.Slab(1490, 10), reader.Read(1490, 10));
    }

    [Fact]
    public void Axes_in_any_order_are_the_same_in_slabs() => Laws.ForSeeds(200, random =>
        {
            List<(string Kind, int Size)> axes =
            [
                .. Enumerable.Range(0, random.Next(2, 4)).Select(_ => ("domain", random.Next(1, 6))),
            ];
            axes.Insert(
                random.Next(axes.Count + 1),
                random.Pick(("vector", 1), ("vector", 2), ("RGB-color", 3), ("RGBA-color", 4))
            );
            axes.Insert(random.Next(axes.Count + 1), ("time", random.Next(1, 4)));
            var (type, bytes) = random.Pick(("uint8", 1), ("int8", 1), ("int16", 2), ("int32", 4));
            byte[] data = random.GetItems<byte>(
                Counting(random.Pick(100, 256)),
                axes.Aggregate(bytes, (product, axis) => product * axis.Size) + random.Pick(0, 0, 5)
            );
            string encoding = random.Pick("raw", "gzip", "bzip2");
            string path = Save(
                NrrdOf(
                    $"type: {type}|dimension: {axes.Count}|sizes: {string.Join(' ', axes.Select(axis => axis.Size))}|kinds: {string.Join(' ', axes.Select(axis => axis.Kind))}|endian: big|encoding: {encoding}",
                    encoding switch
                    {
                        "raw" => data,
                        "gzip" => Gzip(data),
                        _ => Bzip2(data),
                    }
                )
            );
            Assert.Null(
                Compare(path, random, new() { Frame = random.Next(axes.Find(axis => axis.Kind == "time").Size) })
            );
        });

    [Fact]
    public void Scaled_channels_under_gzip_are_the_same_in_slabs() =>
        Assert.Null(
            Compare(
                Save(Gzip(NiftiOf([2, 3, 5, 1, 2], header => header.SetReal(NiftiHeader.Slope, 10), bytes: 60))),
                new(1)
            )
        );

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1, 3)]
    public void One_color_in_the_last_slice_makes_three_channels(byte last, int channels)
    {
        (TiffTag, object)[] tags =
        [
            (TiffTag.BitsPerSample, 1),
            (TiffTag.Photometric, 3),
            (TiffTag.ColorMap, new long[] { 7, 2, 7, 4, 7, 6 }),
        ];
        string path = Save(TiffOf(Gray(8, 1, [0], tags), Gray(8, 1, [0], tags), Gray(8, 1, [last], tags)));
        using var reader = Open(path);
        Assert.Equal(channels, reader.Layout.Channels);
        Assert.Null(Compare(path, new(1)));
    }

    [Fact]
    public void Signed_ImageJ_samples_are_the_same_in_slabs() =>
        Assert.Null(
            Compare(
                Save(
                    TiffOf(
                        Gray(
                            1,
                            3,
                            [0, 0, 0, 128, 255, 255],
                            (TiffTag.BitsPerSample, 16),
                            (TiffTag.Description, "ImageJ=1\ncf=0\nc0=-32768\nc1=1")
                        )
                    )
                ),
                new(1)
            )
        );

    [Theory]
    [InlineData(".tif")]
    [InlineData(".png")]
    [InlineData(".nii.gz")]
    public void A_folder_is_the_same_in_slabs(string extension)
    {
        foreach (int z in new[] { 1, 2, 3, 4, 5, 7 })
        {
            var slice = Images.Noise(
                z == 5 ? SampleType.UInt16 : SampleType.UInt8,
                new(5, 4),
                3,
                isColor: true,
                new(1, 2, 3, "mm"),
                z
            );
            ImageFile.Write(folder[$"s{z}{extension}"], slice.Placed(Oblique.Moved(0, 0, 3 * Math.Min(z, 6))));
        }

        Assert.Null(Compare(folder.Root, new(1)));
        ImageFile.Write(folder[$"s8{extension}"], new Image<byte>(2, 2));
        Assert.Contains("one size", Assert.Throws<ImageFileException>(() => Open(folder.Root)).Cause);
    }

    [Theory]
    [InlineData(".npy")]
    [InlineData(".tif")]
    public void What_was_decoded_is_not_read_again(string extension)
    {
        var image = Images.Noise(SampleType.UInt8, new(8, 6));
        bool isOneStrip = extension == ".tif";
        byte[] bytes = isOneStrip
            ? TiffOf(Gray(8, 6, Deflate(image.Channels[0].Bytes(0, 48).ToArray()), (TiffTag.Compression, 8)))
            : Written(extension, image);
        string path = Save(bytes);
        using var reader = Open(path);
        reader.Read(0, 4);
        Assert.SkipWhen(OperatingSystem.IsWindows(), "An open file cannot be changed there.");
        using (var stream = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite))
            stream.Write(new byte[bytes.Length - (isOneStrip ? 0 : 16)]);
        Images.AssertSame(image.Slab(1, 1), reader.Read(1, 1));
        Images.AssertSame(image.Slab(1, 5), reader.Read(1, 5));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_bad_checksum_is_an_error_by_the_last_layer(int channels)
    {
        byte[] bytes = Written(".nii.gz", Images.Noise(SampleType.UInt8, new(100, 100, 20), channels));
        bytes[^6] ^= 1;
        using var reader = Open(Save(bytes));
        reader.Read(0, 10);
        for (int attempt = 0; attempt < 2; attempt++)
            Assert.Contains("checksum", Assert.Throws<ImageFileException>(() => reader.Read(10, 10)).Cause);
    }

    [Theory]
    [InlineData(".tif")]
    [InlineData(".nii")]
    [InlineData(".npy")]
    public void A_truncated_file_is_refused_at_once(string extension) =>
        Assert.Contains(
            "truncated",
            Assert
                .Throws<ImageFileException>(() =>
                    Open(Save(Written(extension, Images.Noise(SampleType.UInt8, new(5, 5, 5)))[..^1]))
                )
                .Cause
        );

    [Fact]
    public void A_time_series_needs_a_frame() =>
        Assert.Equal(
            ImageFileProblem.NeedsFrame,
            Assert.Throws<ImageFileException>(() => Open(Save(NiftiOf([2, 2, 1, 2])))).Problem
        );

    [Fact]
    public void Other_files_say_why_not()
    {
        Assert.Equal("GIF is not read in slabs", Compare(Save(Gif), new(1)));
        Assert.Contains("Fortran", Compare(Save(NpyOf("|u1", "2, 2", new byte[4], fortran: true)), new(1)));

        Assert.Contains("unpack", Compare(Save(Gzip(NiftiOf([2, 2, 1, 1, 17], bytes: 68))), new(1)));
    }

    [Theory]
    [InlineData(".tif", 1000, 1000, 5000)]
    [InlineData(".tif", 70000, 70000, 1)]
    [InlineData(".nii", 1000, 1000, 5000)]
    [InlineData(".nii", 70000, 70000, 1)]
    [InlineData(".npy", 1000, 1000, 5000)]
    [InlineData(".mha", 1000, 1000, 5000)]
    public void The_last_slab_of_more_samples_than_an_image_holds_is_read(
        string extension,
        int width,
        int height,
        int depth
    )
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Files are not sparse there by default.");
        var layout = new ImageLayout(new(new(width, height, depth)), SampleType.UInt16, 1, IsColor: false);
        var last = Images.Noise(SampleType.UInt16, layout.GeometryOf(0, 2).Size);
        var plan = ((SlabFormat)ImageFormat.ForOutput(extension)).Plan(folder["a" + extension], layout);
        using (var stream = File.Create(plan.Path))
        {
            stream.Write(plan.Head);
            stream.Position += (layout.Layers - 2) * layout.LayerBytes;
            stream.Write(last.Channels[0].Bytes(0, (int)last.Size.Count));
        }

        Assert.Equal(
            ImageFileProblem.OverMemoryLimit,
            Assert.Throws<ImageFileException>(() => ImageFile.Read(plan.Path)).Problem
        );
        using var reader = Open(plan.Path);
        Assert.Equal(layout.Size, reader.Layout.Size);
        Assert.InRange(reader.ScratchBytes, 0, (Environment.ProcessorCount + 2L) << 21);
        Images.AssertSame(last, reader.Read(layout.Layers - 2, 2).With(last.Geometry));
        Assert.Throws<ArgumentOutOfRangeException>(() => reader.Reserve(layout.Layers));
    }

    private string Save(byte[] bytes)
    {
        File.Delete(folder["input"]);
        File.WriteAllBytes(folder["input"], bytes);
        return folder["input"];
    }
}
