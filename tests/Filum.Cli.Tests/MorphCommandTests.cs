using System.Globalization;
using Filum.Adaptive;
using Filum.Classical;

namespace Filum.Cli.Tests;

/// <summary>That <c>morph</c> and <c>adaptive</c> do what the library does, and refuse what they cannot.</summary>
public class MorphCommandTests : CommandTest
{
    private static readonly Dictionary<string, Func<Morphology, Image>> Operators = new()
    {
        ["dilate"] = m => m.Dilate(Photo),
        ["erode"] = m => m.Erode(Photo),
        ["open"] = m => m.Open(Photo),
        ["close"] = m => m.Close(Photo),
        ["tophat"] = m => m.TopHat(Photo),
        ["blackhat"] = m => m.BlackHat(Photo),
        ["gradient"] = m => m.Gradient(Photo),
        ["laplacian"] = m => m.Laplacian(Photo),
        ["enhance"] = m => m.Enhance(Photo),
        ["center"] = m => m.Center(Photo),
        ["toggle"] = m => m.Toggle(Photo),
        ["edges"] = m => m.Edges(Photo).Mask,
    };

    public MorphCommandTests()
    {
        Save("in.png", Photo);
        Save("marker.png", Photo.Mirrored());
        Save("volume.npy", new Image<byte>(6, 6, 6));
    }

    public static TheoryData<string> Names => [.. Operators.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Each_operator_is_there_in_both_forms(string name)
    {
        Laws.Equal(Operators[name](new ShapeFamily().At(1)), Result($"morph {name} @in.png"));
        Laws.Equal(
            Operators[name](new ShapeFamily(Shape.Hexagon).At(3)),
            Result($"morph {name} @in.png --shape hexagon --radius 3")
        );
        Laws.Equal(
            Operators[name](new AdaptiveMorphology(new(1, 2, 3), new(Shape.Parabola))),
            Result($"adaptive {name} @in.png --shape parabola --scales 1:2:3")
        );
    }

    [Fact]
    public void Lines_alternating_filters_and_levelings_take_their_options()
    {
        Laws.Equal(
            Morphology.Lines(6, 5).BlackHat(Photo),
            Result("morph blackhat @in.png --shape lines --radius 6 --directions 5")
        );
        Laws.Equal(
            new ShapeFamily(Shape.Square).Alternate(Photo, 2, FirstFilter.Open),
            Result("morph asf @in.png --shape square --radius 2 --first open")
        );
        Laws.Equal(
            Geodesic.Level(Photo, Photo.Mirrored(), viscous: true),
            Result("morph level @in.png --marker @marker.png --viscous")
        );
        Laws.Equal(
            Geodesic.Level(Photo.AsFloat(), new ShapeFamily().Alternate(Photo, 3, FirstFilter.Mean).AsFloat()),
            Result("morph level @in.png --radius 3")
        );
        Laws.Equal(
            Geodesic.ReconstructByErosion(Photo, Photo.Mirrored(), 4),
            Result("morph reconstruct @in.png --marker @marker.png --by erosion --connectivity 4")
        );
    }

    [Fact]
    public void Values_that_leave_the_type_do_not_wrap()
    {
        Save("step.png", TestImages.Of<byte>(4, 1, (x, _) => x < 2 ? 10 : 240));
        Laws.Equal([0, 230, -230, 0], Result("morph laplacian @step.png"));
        Laws.Equal([10, -220, 470, 240], Result("morph enhance @step.png"));
        Assert.Contains("cut off", Succeed("morph enhance @step.png -o @enhanced.png"));
        Laws.Equal([10, 0, 255, 240], Load("enhanced.png").Channels[0]);
    }

    [Fact]
    public void Edges_report_their_automatic_thresholds()
    {
        var used = Json("morph edges @in.png -o @edges.png").GetProperty("parameters");
        Assert.Equal(new ShapeFamily().At(1).Edges(Photo).High, used.GetProperty("high").GetDouble());
        Assert.Equal(used.GetProperty("high").GetDouble(), 1.5 * used.GetProperty("low").GetDouble());
    }

    [Fact]
    public void The_granulometry_writes_a_table_a_plot_and_residues_that_match_it()
    {
        Succeed("morph granulometry @in.png --radius 3 -o @sizes.csv --plot @sizes.png --residues @residues");
        string[][] table = [.. File.ReadLines(Folder["sizes.csv"]).Select(line => line.Split(','))];
        Assert.Equal(
            ["radius", "volume", "remaining", "removed", "dark_volume", "dark_remaining", "dark_removed"],
            table[0]
        );
        double Cell(int row, int column) => double.Parse(table[row][column], CultureInfo.InvariantCulture);
        Assert.Equal(Cell(1, 1) - Cell(2, 1), Load("residues/bright-2.tif").Channels[0].Values().Sum());
        Assert.Equal(Cell(2, 4) - Cell(3, 4), Load("residues/dark-3.tif").Channels[0].Values().Sum());
        Assert.Equal(6, Directory.GetFiles(Folder["residues"]).Length);
        Assert.True(Load("sizes.png").IsColor);
    }

    [Fact]
    public void The_files_of_a_decomposition_add_up_to_the_image()
    {
        Succeed("adaptive decompose @in.png --scales 1:2:5 -o @parts");
        string[] names = ["constant", "structure", "texture-1", "texture-3", "texture-5"];
        Assert.Equal(
            names.Select(name => $"{name}.tif").Append("overview.png").Order(),
            Directory.GetFiles(Folder["parts"]).Select(Path.GetFileName).Order()
        );
        Laws.Equal(
            names
                .Select(name => Load($"parts/{name}.tif").Channels[0].Values())
                .Aggregate((sum, part) => [.. sum.Zip(part, (a, b) => a + b)]),
            Photo,
            1e-4
        );
        Assert.Contains("texture-3.tif", Succeed("adaptive decompose @in.png --scales 1:4:5 -o @parts"));
        Fail(2, "adaptive decompose @parts/structure.tif -o @parts", "structure.tif", "inputs");
    }

    [Fact]
    public void The_experiment_writes_eight_rows()
    {
        Succeed("adaptive denoising @in.png --seed 4 -o @psnr.csv");
        string[] lines = File.ReadAllLines(Folder["psnr.csv"]);
        var last = DenoisingExperiment.Run(Photo, new(1, 1, 4), new(Shape.Parabola), 4)[^1];
        Assert.Equal(9, lines.Length);
        Assert.Equal(
            FormattableString.Invariant(
                $"impulse,12.5,{Math.Round(last.Noisy, 2)},{Math.Round(last.Standard, 2)},{Math.Round(last.Adaptive, 2)}"
            ),
            lines[^1]
        );
    }

    [Fact]
    public void A_disk_is_round_in_physical_space_and_says_when_it_stays_in_its_slice()
    {
        Save("dot.npy", TestImages.Of<byte>(new(9, 9, 9), (x, y, z) => (x, y, z) == (4, 4, 4) ? 1 : 0));
        var ball = (Image<byte>)Result("morph dilate @dot.npy --radius 4 --spacing 1,1,2");
        Assert.Equal((1, 1, 0), (ball[8, 4, 4], ball[4, 4, 6], ball[4, 4, 7]));
        Assert.Contains("next slice", Succeed("morph dilate @dot.npy --spacing 1,1,2 -o @flat.tif"));
    }

    [Fact]
    public void A_marker_of_another_size_is_refused() =>
        Fail(1, "morph reconstruct @in.png --marker @volume.npy -o @out.tif", "volume.npy", "6x6x6", "160x100");

    [Theory]
    [InlineData("morph dilate @in.png --radius -1", "--radius", "0 or more")]
    [InlineData("morph dilate @in.png --shape square --radius 1.5", "--radius", "whole number")]
    [InlineData("morph asf @in.png --radius 2.5", "--radius", "whole number")]
    [InlineData("morph dilate @in.png --shape lines", "--shape", "no dilation")]
    [InlineData("morph open @volume.npy --shape hexagon", "--shape", "2D")]
    [InlineData("morph edges @in.png --low 9 --high 3", "--low", "--high")]
    [InlineData("morph reconstruct @in.png", "--marker", "--at")]
    [InlineData("morph reconstruct @in.png --marker @marker.png --connectivity 6", "--connectivity", "4 or 8")]
    [InlineData("morph reconstruct @volume.npy --marker @volume.npy --connectivity 8", "--connectivity", "6, 18 or 26")]
    [InlineData("morph level @in.png --marker @marker.png --radius 2", "--radius", "--marker")]
    [InlineData("adaptive open @in.png --scales 2:8", "--scales", "m:k:M")]
    [InlineData("adaptive open @in.png --scales 2:4:8", "--scales", "m plus a multiple of k")]
    [InlineData("adaptive decompose @in.png", "out.tif", "folder")]
    public void A_wrong_command_line_exits_with_2(string command, string name, string cause) =>
        Fail(2, $"{command} -o @out.tif", name, cause);
}
