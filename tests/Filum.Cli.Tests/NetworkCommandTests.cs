using System.Globalization;
using System.Text.Json;

namespace Filum.Cli.Tests;

/// <summary>The tables of <c>measure</c>, and networks as the inputs of commands and studies.</summary>
public class NetworkCommandTests : CommandTest
{
    /// <summary>A line of 100 with a twig of 30 in its middle, all 5 wide.</summary>
    private const string Tracing = "1 2 10 20 0 2.5 -1\n2 2 60 20 0 2.5 1\n3 2 110 20 0 2.5 2\n4 2 60 50 0 2.5 2";

    private static readonly Image<byte> Tee = TestImages.Of<byte>(120, 60, (x, y) =>
        (x is >= 10 and < 110 && Math.Abs(y - 20) <= 2) || (Math.Abs(x - 60) <= 2 && y is >= 20 and < 50) ? 255 : 0
    );

    public NetworkCommandTests()
    {
        Save("tee.png", Tee);
        File.WriteAllText(Folder["tee.swc"], Tracing);
    }

    [Theory]
    [InlineData("n.graphml")]
    [InlineData("n.swc")]
    public void A_masks_file_gives_the_masks_summary(string name)
    {
        var first = Run($"measure @tee.png --spacing 0.5,0.25 --graph @{name}");
        Assert.Equal(first.Output, Run($"measure @{name} --max-memory 200M").Output);
        Assert.Contains("fractal_dimension", first.Output);
        Assert.Equal(Run("measure @tee.png --spacing 1,0.5").Output, Run($"measure @{name} --spacing 1,0.5").Output);
        Assert.Contains("unevenly", Succeed($"measure @{name} --spacing 1,1"));
    }

    [Fact]
    public void Each_table_has_the_tracings_values()
    {
        Save("ramp.png", TestImages.Of<byte>(120, 60, (x, _) => x));
        var json = Json(
            "measure @tee.swc --spacing 2,2 --root auto --intensity @ramp.png -o @b.csv --objects @o.csv --junctions @j.csv "
                + "--fibers @f.csv --points @p.csv --sholl @s.csv --sholl-step 55 --width-plot @w.csv --overlay @o.png"
        );
        Assert.Equal(
            (260, 2600, 2, 2),
            (Number(json, "total_length"), Number(json, "area"), Number(json, "strahler"), Number(json, "fibers"))
        );
        Assert.Equal(JsonValueKind.Null, json.GetProperty("density").ValueKind);
        Assert.Equal(
            ["2 1 0 35", "1 2 100 85", "1 2 100 60"],
            Cells("b.csv", "strahler", "order", "root_distance", "intensity_mean")
        );
        Assert.Equal(["260 200 3 1 0"], Cells("o.csv", "length", "longest_path", "branches", "junctions", "loops"));
        Assert.Equal(["60 20 3 180 90 90 120"], Cells("j.csv", "x", "y", "degree", "angles", "world_x"));
        Assert.Equal(["200 10 0", "60 10 90"], Cells("f.csv", "length", "width", "orientation"));
        Assert.Equal(["0 10 20 10 0", "0 60 20 10 100"], Cells("p.csv", "branch", "x", "y", "width", "distance")[..2]);
        Assert.Equal(["55 1", "110 2", "165 1", "220 0"], Cells("s.csv", "radius", "crossings"));
        Assert.Contains("10 260", Cells("w.csv", "width", "length"));
        Assert.Equal(1000, Load("o.png").Size.Width, 1.0);
        Assert.Equal(100, Number(Json("measure @tee.swc --prune 28"), "total_length"));
    }

    [Fact]
    public void A_cell_body_is_left_out_of_a_mask_where_its_tracing_has_a_soma()
    {
        Save(
            "cell.png",
            TestImages.Of<byte>(200, 150, (x, y) =>
                double.Hypot(x - 100, y - 40) <= 20
                || (Math.Abs(y - 40) <= 2 && x is > 9 and < 190)
                || (Math.Abs(x - 100) <= 2 && y is > 40 and < 140)
                    ? 255
                    : 0
            )
        );
        Assert.Equal(40.5, Number(Json("measure @cell.png --root auto --graph @cell.swc"), "body_width"), 1.5);
        var scores = Json("evaluate @cell.png --truth @cell.swc --tolerance 2");
        Assert.Equal(0, Number(scores, "length_error"), 0.01);
        Assert.Equal(0, Number(scores, "junction_error"));
        Assert.Equal(1, Number(scores, "centerline_f1"), 0.01);
    }

    [Fact]
    public void A_root_within_a_line_cuts_no_fiber_and_gives_way_to_the_next()
    {
        Assert.Equal(2, Number(Json("measure @tee.png --root 30,20 --fibers @f.csv --graph @n.graphml"), "fibers"));
        Assert.Equal(4, Number(Json("measure @n.graphml --root 85,20"), "branches"));
    }

    [Fact]
    public void Filling_a_label_leaves_the_labels_within_it()
    {
        Save("labels.png", TestImages.Of<byte>(60, 30, (x, y) => y is < 10 or > 20 ? 0
                : (x, y) is (30, 15) ? 2
                : (x, y) is (31, 15) ? 0
                : 1));
        Assert.Equal(60 * 11, Number(Json("measure @labels.png --labels --fill-holes 9"), "area"));
    }

    [Fact]
    public void A_bar_across_the_image_ends_at_its_edges()
    {
        Save("across.png", TestImages.Of<byte>(100, 30, (_, y) => y is >= 10 and < 15 ? 255 : 0));
        Assert.Equal(100, Number(Json("measure @across.png"), "total_length"), 0.05);
    }

    [Fact]
    public void The_channel_is_that_of_the_intensity()
    {
        Save("dyes.tif", new MultichannelImage([Tee, TestImages.Of<byte>(120, 60, (_, _) => 7)]));
        Succeed("measure @tee.png --intensity @dyes.tif --channel 1 -o @b.csv");
        Assert.Equal(["7 7 7"], Cells("b.csv", "intensity_mean", "intensity_min", "intensity_max").Distinct());
    }

    [Fact]
    public void An_empty_mask_has_empty_tables()
    {
        Save("empty.png", new Image<byte>(20, 20));
        Succeed(
            "measure @empty.png --root auto --objects @o.csv --junctions @j.csv --fibers @f.csv --sholl @s.svg --graph @e.swc"
        );
        Assert.Contains("empty", Succeed("measure @e.swc --points @p.csv --overlay @o.png --graph @e.vtp"));
        Assert.All(["o.csv", "j.csv", "f.csv", "p.csv"], name => Assert.Single(File.ReadAllLines(Folder[name])));
    }

    [Fact]
    public void Labels_are_suggested_and_are_the_rows_of_the_objects()
    {
        Save("labels.png", TestImages.Of<byte>(60, 20, (x, y) => x is < 5 or >= 55
                    ? 0
                    : y switch
                    {
                        >= 5 and < 10 => 9,
                        >= 10 and < 13 => 4,
                        _ => 0,
                    }));
        Assert.Contains("--labels", Succeed("measure @labels.png"));
        Assert.DoesNotContain("not a mask", Succeed("measure @labels.png --labels --objects @o.csv --graph @l.swc"));
        Succeed("measure @l.swc --objects @again.csv -o @b.csv");
        Assert.All(["o.csv", "again.csv"], name =>
            Assert.Equal(["4 150 1", "9 250 1"], Cells(name, "label", "area", "branches"))
        );
        Assert.Equal(["4", "9"], Cells("b.csv", "label").Order());
    }

    [Fact]
    public void A_graph_of_Filum_1_0_gives_what_it_states_and_no_more()
    {
        File.Copy(
            Path.Combine(Folders.Repository, "tests/Filum.Cli.Tests/Released/corner-1.0.graphml"),
            Folder["old.graphml"]
        );
        Assert.Contains("no centerlines", Succeed("measure @old.graphml -o @b.csv"));
        Assert.Equal(["157.169 10.0722  "], Cells("b.csv", "length", "width", "width_max", "curvature"));
        Fail(2, "measure @old.graphml --points @p.csv", "--points", "centerlines");
        Fail(2, "measure @old.graphml --spacing 1,1", "--spacing", "centerlines");
        Fail(1, "evaluate @tee.png --truth @old.graphml", "centerlines");
    }

    [Fact]
    public void What_does_not_suit_the_input_is_refused()
    {
        File.WriteAllText(Folder["deep.swc"], "1 2 0 0 0 1 -1\n2 2 0 0 9 1 1");
        File.WriteAllText(Folder["far.swc"], "1 2 500 0 0 1 -1\n2 2 900 0 0 1 1");
        Save("soft.tif", Tee.ConvertTo<float>(0.001));
        foreach (
            string option in new[]
            {
                "--threshold 1",
                "--fov @tee.png",
                "--skeleton @s.png",
                "--fill-holes 4",
                "--labels",
                "--frame 0",
            }
        )
        {
            Fail(2, $"measure @tee.swc {option}", option.Split(' ')[0], "is for masks");
        }
        Fail(2, "measure @deep.swc --spacing 1,1", "three numbers");
        Fail(2, "measure @deep.swc --root 1,1", "--root", "three numbers");
        Fail(2, "measure @tee.png --root 500,1", "--root", "outside");
        Fail(2, "measure @tee.png --sholl-step 5", "needs --sholl");
        Fail(2, "measure @tee.png --sholl @s.csv --sholl-step 1e-9", "too small");
        Fail(2, "measure @tee.png --width-plot @w.pdf", ".svg");
        Fail(2, "measure @tee.png --fill-lumens", "volumes");
        Fail(2, "measure @tee.png --labels --threshold 1", "--threshold");
        Fail(2, "measure @tee.swc --graph @tee.swc", "would replace");
        Fail(1, "measure @soft.tif --labels", "whole numbers");
        Fail(1, "measure @absent.swc", "no such file");
        Fail(1, "measure @tee.swc --max-memory 1M", "--max-memory");
        Fail(1, "invert @tee.swc -o @o.png", "this is a network");
        Fail(1, "measure @far.swc --intensity @tee.png", "outside", "--calibrated");
        Fail(1, "evaluate @tee.png --truth @deep.swc", "3D");
        Fail(2, "evaluate @tee.png --truth @tee.swc --pixels-only", "nothing to score");
    }

    [Fact]
    public void A_step_takes_a_network_only_when_it_is_told_to()
    {
        SaveRecipe(
            "r.json",
            "{'run': 'measure', 'as': 'net', 'spacing': [2, 2]}, {'run': 'measure', 'threshold': 1}, "
                + "{'run': 'measure', 'from': 'net', 'prune': 40, 'width-plot': '{name}.svg'}, {'run': 'evaluate', 'truth': '@net'}"
        );
        Succeed("run @r.json @tee.png -o @out");
        Assert.Equal(
            ["3 3 1 pixels units of the spacing"],
            Cells("out/summary.csv", "step1_branches", "step2_branches", "step3_branches", "step2_unit", "step3_unit")
        );
        Assert.Equal(1, double.Parse(Cells("out/summary.csv", "cldice")[0], CultureInfo.InvariantCulture), 0.02);
        Assert.Contains("<svg", File.ReadAllText(Folder["out/tee.svg"]));
    }

    [Fact]
    public void A_study_measures_a_folder_of_tracings_and_resumes()
    {
        Directory.CreateDirectory(Folder["in"]);
        File.WriteAllText(Folder["in/a.swc"], Tracing);
        File.WriteAllText(Folder["in/b.swc"], Tracing.Replace("110", "120"));
        SaveRecipe("r.json", "{'run': 'measure', 'overlay': '{name}.png'}");
        Succeed("run @r.json @in -o @out --spacing 2,2 --max-memory 500M");
        Assert.Equal(["260", "280"], Cells("out/summary.csv", "total_length"));
        Assert.Equal(2, Number(Json("run @r.json @in -o @out --spacing 2,2 --resume"), "skipped"));

        Save("in/a.png", Tee);
        Assert.Equal(1, Number(Json("run @r.json @in -o @masks"), "done"));
    }

    [Fact]
    public void A_tracing_as_the_truth_has_no_pixel_scores()
    {
        Directory.CreateDirectory(Folder["found"]);
        Directory.CreateDirectory(Folder["traced"]);
        Save("found/1.png", Tee);
        File.WriteAllText(Folder["traced/1_hand.swc"], Tracing);
        Assert.Empty(Succeed("evaluate @found --truth @traced --tolerance 3 -o @s.csv --errors @errors"));
        Assert.Equal(
            [" 1 0 1 1"],
            Cells("s.csv", "f1", "centerline_f1", "junction_error", "components", "truth_components")
        );
        Assert.Equal(Tee.Size, Load("errors/1.png.png").Size);

        Save("fine.nrrd", Tee.WithGeometry(new(Tee.Size, new(0.5, 0.5, 1, "um"))));
        File.WriteAllText(
            Folder["um.swc"],
            "1 2 5 10 0 1.25 -1\n2 2 30 10 0 1.25 1\n3 2 55 10 0 1.25 2\n4 2 30 25 0 1.25 2"
        );
        Assert.Contains("--calibrated", Succeed("evaluate @fine.nrrd --truth @um.swc"));
        var json = Json("evaluate @fine.nrrd --truth @um.swc --calibrated --tolerance 3");
        Assert.Equal(1, Number(json, "centerline_f1"));
        Assert.Equal(0, Number(json, "length_error"), 0.03);
        Assert.Equal(0, Number(json, "width_error"), 0.1);
    }

    [Fact]
    public void Responses_and_dense_masks_have_no_network_scores()
    {
        Save("soft.png", TestImages.Of<byte>(120, 60, (x, y) => (Tee[x, y] / 2) + (x % 9)));
        Save("dense.png", Tee.Negative());
        Assert.Equal(JsonValueKind.Null, Json("evaluate @soft.png --truth @tee.png").GetProperty("cldice").ValueKind);
        Assert.Equal(1, Number(Json("evaluate @soft.png --truth @tee.png --threshold 99"), "centerline_f1"));
        Assert.Contains("networks were not scored", Succeed("evaluate @dense.png --truth @tee.png"));
        Assert.False(Json("evaluate @tee.png --truth @tee.png --pixels-only").TryGetProperty("cldice", out _));
        Fail(2, "evaluate @soft.png --truth @tee.swc", "--threshold");
    }

    private static double Number(JsonElement report, string name) => report.GetProperty(name).GetDouble();

    /// <summary>Some columns of each row, with spaces between them.</summary>
    private string[] Cells(string name, params string[] columns)
    {
        string[][] lines = [.. File.ReadAllLines(Folder[name]).Select(line => line.Split(','))];
        Assert.Subset(lines[0].ToHashSet(), columns.ToHashSet());
        return
        [
            .. lines
                .Skip(1)
                .Select(line => string.Join(' ', columns.Select(column => line[Array.IndexOf(lines[0], column)]))),
        ];
    }
}
