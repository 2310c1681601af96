using System.Globalization;
using Filum.Paths;

namespace Filum.Cli.Tests;

/// <summary>That <c>path</c> does what the library does, and refuses what it cannot.</summary>
public class PathCommandTests : CommandTest
{
    private static readonly Image<byte> Volume = TestImages.Noise<byte>(new(12, 11, 10), new Random(1));
    private static readonly Image<byte> Mask = TestImages.Of<byte>(Photo.Size, (x, y, _) =>
        Photo[x, y] < Photo[0, 0] ? 255 : 0
    );

    private static readonly Dictionary<string, PathOptions> Variants = new()
    {
        [""] = new(),
        ["--cones x,x-y --constrained"] = new() { Cones = [new(1, 0), new(1, -1)], Constrained = true },
        ["--cones xy --missing 2"] = new() { Cones = [new(1, 1)], Missing = 2 },
        ["--successors \"1,0 -1,1\" --gap 1"] = new() { Adjacency = Adjacency.Of(new(1, 0), new(-1, 1)), Gap = 1 },
        ["--successors \"-1,1 0,1; 0,1 1,1\""] = new()
        {
            Adjacency = Adjacency.Periodic([new(-1, 1), new(0, 1)], [new(0, 1), new(1, 1)]),
        },
        ["--border compensate"] = new() { Border = PathBorder.Compensate },
        ["--pad 4"] = new() { Border = PathBorder.Pad, Pad = 4 },
    };

    public PathCommandTests()
    {
        Save("in.png", Photo);
        Save("mask.png", Mask);
        Save("volume.npy", Volume);
    }

    public static TheoryData<string> Options => [.. Variants.Keys];

    [Theory]
    [MemberData(nameof(Options))]
    public void Openings_and_closings_take_their_options(string options)
    {
        Laws.Equal(
            PathMorphology.Open(Photo, 15, Variants[options]),
            Result($"path open @in.png --length 15 {options}")
        );
        Laws.Equal(
            PathMorphology.Close(Photo, 15, Variants[options]),
            Result($"path close @in.png --length 15 {options}")
        );
    }

    [Fact]
    public void A_volume_has_seven_cones_with_names()
    {
        var cones = Json("path open @volume.npy --length 5 -o @all.npy").GetProperty("parameters").GetProperty("cones");
        Assert.Equal("x,y,z,xyz,xy-z,x-yz,x-y-z", string.Join(',', cones.EnumerateArray()));
        Laws.Equal(
            PathMorphology.Open(Volume, 5, new() { Cones = [new(0, 0, 1), new(1, 1, -1)] }),
            Result("path open @volume.npy --length 5 --cones z,xy-z")
        );
    }

    [Fact]
    public void Many_missing_pixels_count_toward_the_memory()
    {
        Succeed("path open @in.png --length 60 --max-memory 200M -o @few.png");

        // Only with a cycle can a path in so small an image miss that many.
        Fail(
            1,
            "path open @in.png --successors \"1,0 -1,0\" --length 5000 --missing 4000 --border infinite --max-memory 200M -o @many.png",
            "memory"
        );
    }

    [Fact]
    public void Lengths_that_cannot_fit_are_noted()
    {
        Assert.Contains("shortest side", Succeed("path rorpo @volume.npy --length 11 -o @tubes.npy"));
        Assert.DoesNotContain("shortest side", Succeed("path rorpo @volume.npy --length 10 -o @fit.npy"));
        Assert.Contains(
            "blank",
            Succeed("path cycle-open @in.png --successors \"1,0 0,1 -1,-1\" --length 4 -o @walks.npy")
        );
    }

    [Fact]
    public void Lengths_are_never_rescaled()
    {
        var lengths = PathMorphology.Transform(Mask);
        Laws.Equal(lengths, Result("path transform @mask.png"));
        Laws.Equal(lengths, Result("path transform @mask.png", "lengths.png"));
        Fail(2, "path transform @mask.png --border infinite -o @endless.png", "endless.png", "Infinity");
        Assert.Equal(30, Result("path transform @mask.png --border infinite --length 30", "limited.png").Range().Max);
        Assert.Contains("not a mask", Succeed("path transform @in.png -o @gray.tif"));
    }

    [Fact]
    public void The_granulometry_is_a_table_and_a_plot()
    {
        Succeed("path granulometry @in.png --dark --length 22 --step 10 -o @table.csv --plot @plot.png");
        string[] lines = File.ReadAllLines(Folder["table.csv"]);
        Assert.Equal("length,volume,remaining,removed", lines[0]);
        Assert.Equal(
            PathGranulometry
                .Measure(Photo, [1, 10, 20, 22], dark: true)
                .Rows.SelectMany(row => new[] { row.Size, row.Volume, row.Remaining, row.Removed }),
            lines[1..]
                .SelectMany(line => line.Split(','))
                .Select(number => double.Parse(number, CultureInfo.InvariantCulture))
        );

        // The curve in the upper half and the bars in the lower are orange.
        var plot = Load("plot.png");
        var tints = plot.Channels[0].Values().Zip(plot.Channels[2].Values(), (red, blue) => red - blue).ToArray();
        Assert.True(
            tints[..(tints.Length / 2)].Count(tint => tint > 100) > 1000
                && tints[(tints.Length / 2)..].Count(tint => tint > 100) > 1000
        );
    }

    [Fact]
    public void First_points_are_where_a_path_starts()
    {
        Save("line.png", new Image<byte>(new byte[] { 0, 9, 7, 9, 9, 0, 9 }, 7, 1));
        Assert.Equal([0, 7, 7, 0, 0, 0, 0], Result("path first-points @line.png --length 3 --successors 1,0").Values());
    }

    [Fact]
    public void Rorpo_writes_its_response_and_directions()
    {
        var expected = Rorpo.WithDirections(Photo, [10, 25], new() { Dark = true, Gap = 1 });
        Laws.Equal(
            expected.Response,
            Result("path rorpo @in.png --length 10,25 --dark --gap 1 --save-directions @degrees.npy")
        );
        Laws.Equal(expected.Orientation(), Load("degrees.npy").Channels[0]);
        Laws.Equal(
            Rorpo.Response(Volume, [5]),
            Result("path rorpo @volume.npy --length 5 --save-directions @vectors.tif --colors @colors.tif")
        );
        Assert.Equal(3, Load("vectors.tif").Channels.Count);
    }

    [Fact]
    public void Cycle_openings_take_successors()
    {
        var triangle = Adjacency.Of(new(1, 0), new(0, 1), new(-1, -1));
        Laws.Equal(
            CycleMorphology.Open(Photo, triangle),
            Result("path cycle-open @in.png --successors \"1,0 0,1 -1,-1\"")
        );
        Laws.Equal(
            CycleMorphology.Close(Photo, triangle, 6),
            Result("path cycle-close @in.png --successors \"1,0 0,1 -1,-1\" --length 6")
        );
    }

    [Theory]
    [InlineData("open @in.png", "--length", "required")]
    [InlineData("open @in.png --length 0", "--length", "1 or more")]
    [InlineData("open @in.png --length 5 --missing 5", "--missing", "less than --length")]
    [InlineData("open @in.png --length 5 --cones z", "--cones z", "2D")]
    [InlineData("open @in.png --length 5 --cones x,,y", "--cones", "xy,x-y")]
    [InlineData("open @in.png --length 5 --successors 0,0", "--successors", "0,0")]
    [InlineData("open @in.png --length 5 --successors 1,0,1", "--successors", "2D")]
    [InlineData("open @in.png --length 5 --successors 1,0 --cones x", "--successors", "--cones")]
    [InlineData("open @in.png --length 5 --successors 1,0 --constrained", "--constrained", "--successors")]
    [InlineData("open @in.png --length 5 --border pad", "--border", "--pad")]
    [InlineData("open @in.png --length 5 --border infinite --pad 2", "--pad", "--border pad")]
    [InlineData("open @in.png --length 5 --pad 99999", "--pad", "thinner")]
    [InlineData("transform @mask.png --successors \"1,0 -1,0\"", "--successors", "cycle")]
    [InlineData("cycle-open @in.png --successors \"1,0 1,1\"", "--successors", "no cycle")]
    [InlineData("granulometry @in.png --length 5", "out.tif", ".csv")]
    public void A_wrong_command_line_exits_with_2(string command, string name, string cause) =>
        Fail(2, $"path {command} -o @out.tif", name, cause);
}
