using System.Diagnostics;
using System.Text.Json;
using Filum.IO.Scans;
using static Filum.IO.Tests.ScanFiles;

namespace Filum.IO.Tests;

/// <summary>Filum against nibabel, Teem and ITK, in both directions.</summary>
public sealed class ScanOracleTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("nibabel", ".nii .nii.gz .hdr .hdr.gz .img .img.gz")]
    [InlineData("teem", ".nrrd .nhdr")]
    [InlineData("numpy", ".mha .mhd")]
    [InlineData("itk", "aorta.mha small.mha (1,3).mhd smallgz.nrrd")]
    public void Public_files_have_the_values_and_affines_that_others_read(string reader, string endings)
    {
        string[] files =
        [
            .. "formats volumes dti"
                .Split(' ')
                .SelectMany(data =>
                    Directory.GetFiles(Folders.Shared($"data/{data}"), "*", SearchOption.AllDirectories)
                )
                .Where(path => endings.Split(' ').Any(ending => path.EndsWith(ending, StringComparison.Ordinal))),
        ];
        var scans = Ask(reader, files);
        Assert.Equal(files, scans.Select(scan => scan.Image.Path).Distinct());
        Assert.All(scans, scan => scan.AssertRead(comparesUnit: reader != "itk"));
    }

    [Theory]
    [InlineData("make-nifti")]
    [InlineData("make-nrrd")]
    public void Every_variant_that_others_write_is_read(string maker)
    {
        var scans = Ask(maker);
        Assert.All(scans, scan => scan.AssertRead());
        SlabChecks.CompareAll(scans.Select(scan => (scan.Image.Path, scan.Image.Frame)));
    }

    [Theory]
    [InlineData("nibabel", ".nii .nii.gz .hdr .img.gz")]
    [InlineData("teem", ".nrrd .nhdr")]
    [InlineData("numpy", ".mha .mhd")]
    public void Others_read_what_Filum_writes(string reader, string extensions)
    {
        Dictionary<string, MultichannelImage> written = [];
        Placement?[] placements =
        [
            Oblique,
            null,
            Oblique with
            {
                XAxis = new(1, 0, 0),
            },
            Grids.Plain,
            Oblique with
            {
                ZAxis = Oblique.ZAxis * -1,
            },
        ];
        var cases =
            from extension in extensions.Split(' ')
            from type in Enum.GetValues<SampleType>()
            from size in new ImageSize[] { new(13, 7), new(13, 7, 5) }
            from channels in new[] { 1, 2, 3 }
            select (
                extension,
                Images.Noise(type, size, channels, channels == 3, new(0.325, 0.65, size.IsVolume ? 2.5 : 1, "mm"))
            );
        string first = extensions.Split(' ')[0];

        // A side too long for NIfTI-1, and enough for many blocks of gzip.
        (string, MultichannelImage)[] large =
        [
            (first, Images.Noise(SampleType.UInt8, new(40000, 2))),
            (extensions.Split(' ')[1], Images.Noise(SampleType.Float32, new(300, 200, 20))),
        ];
        foreach (var (index, (extension, image)) in cases.Concat(large).Index())
        {
            ImageFile.Write(
                folder[$"é {index}{extension}"],
                written[folder[$"é {index}{extension}"]] = image.Placed(placements[index % placements.Length])
            );
        }

        var scans = Ask(reader, [.. written.Keys]);
        Assert.Equal(written.Count, scans.Length);
        Assert.All(scans, scan => scan.AssertIs(written[scan.Image.Path]));
        Assert.All(scans.Where(scan => scan.Forms?.QForm is not null), scan =>
            AssertClose(scan.Affine, scan.Forms.QForm, 1e-5, scan.Image.Path)
        );
    }

    [Fact]
    public void ITK_puts_a_result_in_the_same_place_whatever_its_format()
    {
        var image = Images.Noise(SampleType.Int16, new(13, 7, 5), spacing: new(0.325, 0.65, 2.5, "mm")).Placed(Oblique);
        string[] paths =
        [
            .. ".nii .nii.gz .hdr .nrrd .nhdr .mha .mhd"
                .Split(' ')
                .Select(extension => folder["list of é" + extension]),
        ];
        foreach (string path in paths)
            ImageFile.Write(path, image);
        Assert.All(Ask("itk", paths), scan => scan.AssertIs(image));
    }

    [Fact]
    public void Both_forms_and_their_codes_come_back_as_they_were()
    {
        string[] files =
        [
            .. Directory.GetFiles(Folders.Shared("data/formats/nifti"), "*.nii*", SearchOption.AllDirectories),
            Folders.Shared("data/dti/brain-tensors.nii"),
        ];
        string Copy(string path) => folder[Path.GetFileName(path)];
        foreach (string path in files)
            ImageFile.Write(Copy(path), ImageFile.Read(path, new() { Frame = 0 }).Image);
        var scans = Ask("nibabel", [.. files, .. files.Select(Copy)])
            .Where(scan => scan.Image.Frame == 0)
            .ToDictionary(scan => scan.Image.Path);
        Assert.All(files, path =>
        {
            var (before, after) = (scans[path], scans[Copy(path)]);
            Assert.Equal(before.Affine, after.Affine);
            Assert.Equal(before.Forms.QForm, after.Forms.QForm);
            Assert.Equal(before.Forms.Codes, after.Forms.Codes);
            Assert.Equal(before.Unit, after.Unit);
        });
        Assert.Equal(1005, scans[Copy(files[^1])].Forms.Intent);
    }

    private Scan[] Ask(string mode, params string[] files)
    {
        const string Missing =
            "This needs Python (FILUM_PYTHON, or /usr/bin/python3) with nibabel; NRRD needs Teem's unu too, and ITK needs plastimatch.";
        string python = Environment.GetEnvironmentVariable("FILUM_PYTHON") ?? "/usr/bin/python3";
        Assert.SkipUnless(File.Exists(python), Missing);
        string[] arguments =
        [
            Path.Combine(Folders.Repository, "tests", "Filum.IO.Tests", "scans.py"),
            mode,
            folder.Root,
            .. files,
        ];
        using var process = Process.Start(
            new ProcessStartInfo(python, arguments) { RedirectStandardOutput = true, RedirectStandardError = true }
        );
        var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        process.WaitForExit();
        Assert.SkipWhen(process.ExitCode == 77, Missing);
        Assert.True(process.ExitCode == 0, errors.Result);
        var scans = JsonSerializer.Deserialize<Scan[]>(output.Result);
        Assert.NotEmpty(scans);
        return scans;
    }

    private sealed record Forms(int[] Codes, double[]? QForm, int Intent);

    private sealed record Scan(Expectation Image, double[]? Affine, double[]? Distances, string? Unit, Forms? Forms)
    {
        public void AssertRead(bool comparesUnit = true)
        {
            var loaded = ImageFile.Read(Image.Path, new() { Frame = Image.Frame });
            Assert.Equal(Image.Frames, loaded.FrameCount);
            AssertIs(loaded.Image, comparesUnit);
        }

        public void AssertIs(MultichannelImage image, bool comparesUnit = true)
        {
            Assert.Null(Image.Difference(image));

            // Near a half turn, the rounding of a qform's floats leaves its rotation this uncertain.
            AssertClose(Affine, image.Geometry.Affine(), Forms?.Codes is [> 0, 0] ? 1e-3 : 1e-5, Image.Path);
            AssertClose(Distances ?? [], Grids.Distances(image.Geometry.Spacing), 1e-6, Image.Path);
            Assert.Equal(comparesUnit ? Unit : null, image.Geometry.Spacing.Unit);
        }
    }
}
