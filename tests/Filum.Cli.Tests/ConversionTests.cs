using System.Diagnostics;

namespace Filum.Cli.Tests;

/// <summary><c>info</c>, <c>convert</c>, the choice of channel, and how a result enters its format.</summary>
public class ConversionTests : CommandTest
{
    private static readonly MultichannelImage Color = MultichannelImage.Color(
        Photo,
        Photo.Mirrored(),
        Photo.Negative()
    );

    [Fact]
    public void Info_describes_the_image()
    {
        Save(
            "scan.tif",
            TestImages
                .Of<short>(new(5, 6, 7), (x, _, z) => (100 * z) - x)
                .WithGeometry(new(new(5, 6, 7), new(0.5, 0.5, 2, "mm")))
        );
        var info = Json("info @scan.tif");
        Assert.Equal([5, 6, 7], info.GetProperty("size").EnumerateArray().Select(side => side.GetInt32()));
        Assert.Equal([0.5, 0.5, 2], info.GetProperty("spacing").EnumerateArray().Select(side => side.GetDouble()));
        Assert.Equal(
            (1, "int16", "mm"),
            (
                info.GetProperty("channels").GetInt32(),
                info.GetProperty("type").GetString(),
                info.GetProperty("unit").GetString()
            )
        );
        Assert.Equal((-4, 600), (info.GetProperty("min").GetInt32(), info.GetProperty("max").GetInt32()));
        Assert.Matches("size +5, 6, 7", Run("info @scan.tif").Output);
    }

    [Fact]
    public void Convert_keeps_every_channel_unless_one_is_chosen()
    {
        Save("color.png", Color);
        Succeed("convert @color.png -o @color.tif");
        Assert.All(Color.Channels.Zip(Load("color.tif").Channels), pair => Laws.Equal(pair.First, pair.Second));
        Laws.Equal(Color.Channels[1], Result("convert @color.tif --channel green"));
        Laws.Equal(Color.Channels[2], Result("convert @color.tif --channel 2"));
        Laws.Equal(Color.ToGray(), Result("convert @color.tif --channel gray"));
    }

    [Fact]
    public void Channels_that_are_not_colors_must_be_chosen_among()
    {
        Save("two.tif", new MultichannelImage([Photo, Photo.Mirrored()]));
        Fail(2, "tensor trace @two.tif -o @out.tif", "--channel", "0 to 1");
        Fail(2, "convert @two.tif -o @out.png", "out.png", "2 channels");
    }

    [Fact]
    public void Sixteen_bits_are_never_cut_or_rescaled_unasked()
    {
        var deep = Photo.ConvertTo<ushort>(200);
        Save("deep.npy", deep);
        Save("signed.npy", Photo.ConvertTo<short>(10, -1500));
        Save("positive.npy", Photo.ConvertTo<short>(10));
        Laws.Equal(deep, Result("convert @deep.npy", "deep.png"));
        Laws.Equal(Photo.ConvertTo<short>(10), Result("convert @positive.npy", "positive.png"));
        Fail(2, "convert @deep.npy -o @out.jpg", "out.jpg", "uint16");
        Fail(2, "convert @signed.npy -o @out.png", "out.png", "int16");
    }

    [Theory]
    [InlineData(new[] { 3f, 4.5f, 200 }, "", new double[] { 3, 5, 200 }, "rounded")]
    [InlineData(new[] { -10f, 0, 500 }, "", new double[] { 0, 5, 255 }, "stretched")]
    [InlineData(new[] { 0f, 0.2f, 1 }, "", new double[] { 0, 51, 255 }, "stretched")]
    [InlineData(new[] { -10f, 7, 500 }, "--values clip", new double[] { 0, 7, 255 }, "cut off")]
    [InlineData(new[] { 0f, 1, 5 }, "--values stretch", new double[] { 0, 51, 255 }, "stretched")]
    public void A_new_type_says_what_it_costs(float[] samples, string options, double[] expected, string note)
    {
        Save("in.npy", new Image<float>(samples, 3, 1));
        Assert.Contains(note, Succeed($"convert @in.npy --type uint8 {options} -o @out.npy"));
        Assert.Equal(SampleType.UInt8, Load("out.npy").SampleType);
        Laws.Equal(expected, Load("out.npy").Channels[0]);
    }

    [Fact]
    public void Floats_enter_PNG_by_their_meaning()
    {
        Save("deep.npy", Photo.ConvertTo<ushort>(200));
        const string Soft = "cocircular open @deep.npy --weights soft --steps 1";
        Laws.Equal(Result(Soft), Result(Soft, "rounded.png"), 0.5);
        Laws.Equal(
            Result("tensor anisotropy @deep.npy").ConvertTo<float>(255),
            Result("tensor anisotropy @deep.npy", "scaled.png"),
            0.501
        );
        Assert.Equal(new(0, 255), Result("tensor trace @deep.npy", "stretched.png").Range());
    }

    [Fact]
    public void Whole_floats_keep_their_values_or_are_refused()
    {
        Save("deep.npy", Photo.ConvertTo<float>(200));
        Save("wide.npy", Photo.ConvertTo<float>(4000));
        Laws.Equal(Photo.ConvertTo<ushort>(200), Result("convert @deep.npy", "deep.png"));
        Fail(2, "convert @deep.npy -o @out.jpg", "out.jpg", "whole values");
        Fail(2, "convert @wide.npy -o @out.png", "out.png", "whole values");
        Save("huge.npy", Photo.ConvertTo<float>(1e9));
        Assert.Contains("stretched", Succeed("tensor trace @huge.npy -o @trace.png"));
    }

    [Fact]
    public void A_name_that_promises_another_file_is_refused()
    {
        Save("color.png", Color);

        Fail(2, "convert @color.png -o @out.pgm", "out.pgm", ".ppm", "--channel gray");
        Succeed("convert @color.png --channel gray -o @out.pgm");
    }

    [Fact]
    public void A_limit_on_file_size_is_an_ordinary_error()
    {
        // The runtime maps its own code through a file, which needs some megabytes of the limit.
        Save("in.npy", new Image<byte>(8000, 8000));
        using var process = StartAfter("ulimit -f 60000", "convert", Folder["in.npy"], "-o", Folder["out.nii"]);
        Assert.Contains("larger than", process.StandardError.ReadToEnd());
        process.WaitForExit();
        Assert.Equal(1, process.ExitCode);
        Assert.Equal(["in.npy"], Folder.Names());
    }

    [Theory]
    [InlineData("HUP")]
    [InlineData("QUIT")]
    public void A_signal_during_a_write_leaves_nothing(string signal)
    {
        Save("in.npy", TestImages.Noise<byte>(new(8000, 8000), new Random(0)));
        using var process = StartAfter(":", "convert", Folder["in.npy"], "--threads", "1", "-o", Folder["out.nii.gz"]);
        Assert.True(SpinWait.SpinUntil(() => Folder.Names().Length > 1 || process.HasExited, TimeSpan.FromMinutes(1)));
        Process.Start("sh", ["-c", $"kill -{signal} {process.Id}"]).WaitForExit();
        process.WaitForExit();
        Assert.SkipWhen(process.ExitCode == 0, "The signal is ignored here, as under nohup or in a background job.");
        Assert.Equal(130, process.ExitCode);
        Assert.Equal(["in.npy"], Folder.Names());
    }

    [Fact]
    public void Isotropic_resampling_covers_the_same_space_and_keeps_a_mask_a_mask()
    {
        var geometry = new Geometry(new(6, 5, 4), new(0.5, 0.5, 1.5, "mm"))
        {
            Placement = new(new(10, 20, 30), new(-1, 0, 0), new(0, 0, 1), new(0, 1, 0)),
        };
        Save("scan.nii", TestImages.Of<short>(geometry.Size, (_, _, z) => 300 * z).WithGeometry(geometry));
        var resampled = (Image<short>)Result("convert @scan.nii --isotropic", "equal.nii.gz");
        Assert.Equal([-0.5, 0, 0, 10, 0, 0, 0.5, 19.5, 0, 0.5, 0, 30], resampled.Geometry.Affine());
        Assert.Equal(
            [0, 0, 100, 200, 300, 400, 500, 600, 700, 800, 900, 900],
            Enumerable.Range(0, resampled.Depth).Select(z => (int)resampled[2, 2, z])
        );
        Assert.Equal(19.5, Json("info @equal.nii.gz").GetProperty("affine")[1][3].GetDouble());
        Assert.Equal(new ImageSize(3, 3, 6), Result("convert @scan.nii --isotropic --new-spacing 1").Size);

        Save("mask.npy", TestImages.Of<byte>(geometry.Size, (_, _, z) => 255 * (z % 2)));
        Assert.True(Result("convert @mask.npy --spacing 1,1,2.5 --isotropic").IsMask());
        Assert.Contains("equal already", Succeed("convert @mask.npy --isotropic -o @same.npy"));
        Fail(2, "convert @scan.nii --isotropic --new-spacing 1e-9 -o @huge.nii", "--isotropic", "limit");
        Fail(2, "convert @scan.nii --new-spacing 1 -o @out.nii", "--new-spacing", "--isotropic");
    }

    [Fact]
    public void A_result_lies_where_its_input_does_or_says_that_it_cannot()
    {
        Save(
            "slice.nii",
            Photo.WithGeometry(
                Photo.Geometry with
                {
                    Placement = new(new(1, 2, 3), new(0, 1, 0), new(0, 0, -1), new(-1, 0, 0)),
                }
            )
        );
        Assert.Equal(
            Load("slice.nii").Geometry,
            Result("cocircular open @slice.nii --on anisotropy", "out.nii").Geometry
        );
        Assert.Contains("orientation", Succeed("cocircular open @slice.nii -o @out.tif"));
    }

    [Fact]
    public void No_file_behind_an_input_is_replaced()
    {
        Save("scan.mhd", Photo);
        File.Move(Folder["scan.mhd"], Folder["renamed.mhd"]);
        Fail(2, "convert @renamed.mhd -o @scan.mhd", "scan.raw", "inputs");
        Directory.CreateDirectory(Folder["slices"]);
        Save("slices/1.tif", Photo);
        Save("slices/2.tif", Photo);
        Fail(2, "convert @slices -o @slices/2.tif", "inputs");
        Assert.Equal(2, Result("convert @slices").Depth);
    }

    [Fact]
    public void A_time_series_needs_a_frame()
    {
        string series = Folders.Shared("data/formats/nifti/nibabel/example4d.nii.gz");
        Fail(2, $"convert \"{series}\" -o @out.nii", "example4d", "--frame");
        Assert.NotEqual(
            Result($"convert \"{series}\" --frame 0").Values(),
            Result($"convert \"{series}\" --frame 1").Values()
        );
    }

    [Fact]
    public void A_result_keeps_its_spacing_or_says_that_it_cannot()
    {
        Save("in.tif", Photo.WithGeometry(new(Photo.Size, new(0.25, 0.25, 1, "um"))));
        Assert.Equal(
            new Spacing(0.25, 0.25, 1, "um"),
            Result("cocircular open @in.tif --on anisotropy", "out.tif").Spacing
        );
        Assert.Contains("spacing", Succeed("cocircular open @in.tif -o @out.npy"));
    }

    /// <summary>Starts the tool in a process of its own, after a shell command.</summary>
    private static Process StartAfter(string setup, params string[] words)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The test needs POSIX signals.");
        return Process.Start(
            new ProcessStartInfo(
                "sh",
                ["-c", $"{setup}; exec dotnet \"$@\"", "sh", typeof(Tool).Assembly.Location, .. words]
            )
            {
                RedirectStandardError = true,
            }
        );
    }
}
