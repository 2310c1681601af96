using System.Diagnostics;
using System.Globalization;

namespace Filum.Cli.Tests;

/// <summary>What every command promises: errors, exit codes, reports and whole outputs.</summary>
public class CommandLineTests : CommandTest
{
    public CommandLineTests() => Save("in.png", Photo);

    [Theory]
    [InlineData("segment @in.png -o @out.png --dark", "It has --invert", "dark fibers")]
    [InlineData(
        "path rorpo @in.png -o @out.png --length 9 --directions @d.tif",
        "--directions",
        "mean --save-directions?"
    )]
    [InlineData("cocircular open @in.png -o @out.png --sigma 0", "--sigma", "above 0")]
    [InlineData("cocircular open @in.png -o @out.png --sigma -2", "--sigma", "'-2'")]
    [InlineData("cocircular open @in.png -o @out.png --sigma NaN", "--sigma", "above 0")]
    [InlineData("cocircular open @in.png -o @out.png --alpha 2,5", "--alpha", "'2,5'")]
    [InlineData("cocircular open @in.png -o @out.png --sigm 2", "no option --sigm", "Did you mean --sigma?")]
    [InlineData("cocircular open --bogus @in.png -o @out.png", "no option --bogus", "--help")]
    [InlineData("cocircular open @in.png -o @out.png --steps", "--steps", "needs a value")]
    [InlineData("cocircular open @in.png --steps -o @out.png", "--steps", "needs a value")]
    [InlineData("cocircular open @in.png -o @out.png --steps 1 --steps 2", "--steps", "more than once")]
    [InlineData("cocircular open @in.png -o @out.png --steps 99999999999", "--steps", "whole number")]
    [InlineData("cocircular open @in.png -o @out.png --cone left", "--cone", "either, both, directed or first")]
    [InlineData("cocircular open @in.png -o @out.png --channel 1", "--channel", "only channel 0")]
    [InlineData("cocircular open @in.png -o @out.png --spacing 1,2,3,4", "--spacing", "one to three")]
    [InlineData("cocircular open @in.png -o @out.png --max-memory lots", "--max-memory", "512M")]
    [InlineData("cocircular open @in.png -o @out.xyz", "out.xyz", ".png")]
    [InlineData("cocircular open @in.png -o @in.png", "in.png", "inputs")]
    [InlineData("cocircular open @other.png --guide @in.png -o @in.png", "in.png", "inputs")]
    [InlineData("cocircular open @in.png", "needs -o", "For example")]
    [InlineData("cocircular open -o @out.png", "needs an input", "For example")]
    [InlineData("cocircular open @in.png @in.png -o @out.png", "one input", "too many")]
    [InlineData("cocircular neighborhood @in.png -o @out.png", "--at", "required")]
    [InlineData("cocircular neighborhood @in.png -o @out.png --at 160,0", "--at", "160x100")]
    [InlineData("cocircular opening", "'opening'", "Did you mean open?")]
    [InlineData("cocircular", "not complete", "dilate")]
    [InlineData("tenser trace", "'tenser'", "Did you mean tensor?")]
    [InlineData("phantom vessels -o @a.png --save-truth @a.png", "a.png", "another output")]
    [InlineData("phantom vessels --size 20,20,4 -o @a.tif --save-truth @b.png", "b.png", "volume")]
    [InlineData("phantom vessels --size 99999,99999 -o @a.tif", "--size", "at most")]
    [InlineData("phantom vessels --spacing 1,500 -o @a.tif", "--spacing", "100")]
    public void A_wrong_command_line_exits_with_2(string command, string name, string cause) =>
        Fail(2, command, name, cause);

    [Fact]
    public void A_file_that_cannot_be_used_exits_with_1()
    {
        File.WriteAllText(Folder["text.png"], "These are words, and no picture at all.");
        File.WriteAllBytes(Folder["cut.png"], File.ReadAllBytes(Folder["in.png"])[..3000]);
        Save("volume.npy", new Image<byte>(9, 9, 9));
        foreach (string name in new[] { "missing.png", "text.png", "cut.png" })
            Fail(1, $"cocircular open @{name} -o @out.png", name);
        Fail(1, "cocircular open @in.png --guide @volume.npy -o @out.png", "volume.npy", "160x100");
        Fail(1, "cocircular open @in.png -o @nowhere/out.png", "nowhere", "does not exist");
        Fail(1, "cocircular open @in.png -o @out.png --max-memory 10M", "in.png", "needs about", "--max-memory");
    }

    [Fact]
    public void NaN_is_refused_with_its_position_unless_it_is_replaced()
    {
        var image = Photo.ConvertTo<float>();
        image[12, 34] = float.NaN;
        Save("nan.npy", image);
        Fail(1, "cocircular open @nan.npy -o @out.png", "nan.npy", "x=12, y=34", "--nan");
        Fail(1, "cocircular open @in.png --guide @nan.npy -o @out.png", "nan.npy", "x=12, y=34");
        Assert.Equal(-3, ((Image<float>)Result("convert @nan.npy --nan -3"))[12, 34]);
        Assert.Contains("1 of the samples are NaN", Succeed("info @nan.npy"));

        image[12, 34] = float.PositiveInfinity;
        Save("infinite.npy", image);
        Fail(1, "tensor trace @infinite.npy -o @out.png", "infinite.npy", "x=12, y=34 is infinite");
        Assert.Equal("Infinity", Json("info @infinite.npy").GetProperty("max").GetString());
    }

    [Fact]
    public void An_output_does_not_replace_an_input_through_a_link()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Links need special rights on Windows.");
        Directory.CreateSymbolicLink(Folder["here"], Folder.Root);
        File.CreateSymbolicLink(Folder["link.png"], "in.png");
        Fail(2, "convert @in.png -o @here/in.png", "inputs");
        Fail(2, "convert @link.png -o @in.png", "inputs");
    }

    [Fact]
    public void Json_gives_every_parameter_as_used_and_the_times()
    {
        var report = Json(
            "cocircular close @in.png -o @out.tif --weights=soft --steps 2 --threads 1 --spacing 0.5,0.5"
        );
        var parameters = report.GetProperty("parameters");
        Assert.Matches(@"^\d+\.\d+\.\d+$", report.GetProperty("version").GetString());
        Assert.Equal(255, parameters.GetProperty("range").GetDouble());
        Assert.Equal(5, parameters.GetProperty("sigma").GetDouble());
        Assert.Equal(1, parameters.GetProperty("threads").GetInt32());
        Assert.Equal("soft", parameters.GetProperty("weights").GetString());
        Assert.Equal(0.5, parameters.GetProperty("spacing")[1].GetDouble());
        Assert.All(["read", "compute", "write"], name =>
            Assert.True(report.GetProperty("seconds").GetProperty(name).GetDouble() > 0)
        );
    }

    [Fact]
    public void Numbers_have_a_decimal_point_in_every_locale()
    {
        var before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new("")
        {
            NumberFormat = { NumberDecimalSeparator = ",", NumberGroupSeparator = "." },
        };
        try
        {
            Assert.Contains("1.5, 2.5", Run("info @in.png --spacing 1.5,2.5").Output);
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void Notes_go_to_standard_error_unless_quiet()
    {
        var (_, output, error) = Run("tensor anisotropy @in.png -o @out.png");
        Assert.Empty(output);
        Assert.Contains("natural range", error);
        Assert.Empty(Succeed("tensor anisotropy @in.png -o @out.png --quiet"));
    }

    [Fact]
    public void An_interruption_exits_with_130_and_leaves_an_older_file()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The test sends a POSIX signal.");
        Save("large.npy", TestImages.Noise<byte>(new(900, 900), new Random(0)));
        File.WriteAllText(Folder["out.png"], "older");
        string[] before = Folder.Names();
        string[] words =
        [
            typeof(Tool).Assembly.Location,
            "cocircular",
            "close",
            Folder["large.npy"],
            "--weights",
            "soft",
            "--rounds",
            "1000",
            "-o",
            Folder["out.png"],
        ];
        using var process = Process.Start(new ProcessStartInfo("dotnet", words) { RedirectStandardError = true });
        try
        {
            // By a second of work, the handler is long in place.
            Assert.True(SpinWait.SpinUntil(() => process.TotalProcessorTime.TotalSeconds > 1, TimeSpan.FromMinutes(1)));
            Process.Start("sh", ["-c", $"kill -TERM {process.Id}"]).WaitForExit();
            Assert.True(process.WaitForExit(TimeSpan.FromMinutes(1)));
        }
        finally
        {
            process.Kill();
        }

        Assert.Equal(130, process.ExitCode);
        Assert.Contains("interrupted", process.StandardError.ReadToEnd());
        Assert.Equal(before, Folder.Names());
        Assert.Equal("older", File.ReadAllText(Folder["out.png"]));
    }
}
