using System.Globalization;
using System.Xml.Linq;

namespace Filum.Cli.Tests;

public class MeasureCommandTests : CommandTest
{
    private const string Header =
        "branch,start_node,end_node,length,width,tortuosity,orientation,chord,start_x,start_y,end_x,end_y,start_kind,end_kind,"
        + "width_min,width_median,width_max,curvature,component,unit";

    /// <summary>A bar of 100 by 7 with a side branch, and a ring.</summary>
    private static readonly Image<byte> Mask = TestImages.Of<byte>(120, 100, (x, y) =>
        (x is >= 10 and < 110 && y is >= 10 and < 17)
        || (x is >= 58 and < 61 && y is >= 17 and < 32)
        || Math.Abs(double.Hypot(x - 60, y - 70) - 20) < 2
            ? 255
            : 0
    );

    public MeasureCommandTests() => Save("mask.png", Mask);

    [Fact]
    public void The_table_and_the_summary_agree()
    {
        var json = Json("measure @mask.png -o @b.csv");
        var rows = Rows("b.csv");
        Assert.Equal(
            [4, 1, 3, 1, 2, 0],
            new[] { "branches", "junctions", "ends", "loops", "components", "spots" }.Select(name =>
                json.GetProperty(name).GetInt32()
            )
        );
        Assert.Equal(json.GetProperty("total_length").GetDouble(), rows.Sum(row => Number(row["length"])), 1e-2);
        Assert.Equal(
            json.GetProperty("total_length").GetDouble() / 12000,
            json.GetProperty("density").GetDouble(),
            1e-12
        );
        var ring = Assert.Single(rows, row => row["start_kind"] == "ring");
        Assert.Equal(("", "", "0"), (ring["tortuosity"], ring["orientation"], ring["chord"]));
        Assert.Matches(@"unit +pixels[\s\S]*junctions +1", Run("measure @mask.png").Output);
    }

    [Fact]
    public void Pruned_sizes_follow_the_spacing_and_have_a_point_in_every_locale()
    {
        var (before, comma) = (CultureInfo.CurrentCulture, (CultureInfo)CultureInfo.InvariantCulture.Clone());
        (comma.NumberFormat.NumberDecimalSeparator, comma.NumberFormat.NegativeSign) = (",", "~");
        CultureInfo.CurrentCulture = comma;
        try
        {
            Assert.Matches(
                @"mean_width +1\.\d+",
                Run("measure @mask.png --prune 20.5 --spacing 0.25,0.25 -o @b.csv --graph @b.graphml").Output
            );
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }

        var bar = Assert.Single(Rows("b.csv"), row => row["start_kind"] == "end");
        Assert.Equal(25, Number(bar["length"]), 0.02 * 25);
        Assert.Equal(1.75, Number(bar["width"]), 0.125);
        Assert.Equal(9.5, Number(bar["start_x"]), 0.5);
        Assert.DoesNotMatch(@"\d,\d", File.ReadAllText(Folder["b.graphml"]));
    }

    [Fact]
    public void An_empty_mask_gives_an_empty_table()
    {
        Save("empty.png", new Image<byte>(20, 20));
        Assert.Contains(
            "The mask is empty",
            Succeed(
                "measure @empty.png -o @b.csv --graph @b.graphml --overlay @o.png --width-plot @w.png --orientation-plot @a.png"
            )
        );
        Assert.Equal([Header], File.ReadAllLines(Folder["b.csv"]));
        Assert.DoesNotContain(XDocument.Load(Folder["b.graphml"]).Descendants(), element =>
            element.Name.LocalName is "node" or "edge"
        );
    }

    [Fact]
    public void A_volume_is_measured_in_its_files_unit()
    {
        var tube = TestImages.Of<byte>(new(15, 15, 60), (x, y, _) => double.Hypot(x - 7.3, y - 6.8) <= 4 ? 1 : 0);
        Save("tube.nrrd", tube.WithGeometry(new(tube.Size, new(0.5, 0.5, 1, "mm"))));
        var json = Json("measure @tube.nrrd -o @b.csv --skeleton @s.nrrd --overlay @o.png");
        var row = Assert.Single(Rows("b.csv"));
        Assert.Equal(
            ("mm", 3375),
            (json.GetProperty("unit").GetString(), json.GetProperty("field_volume").GetDouble())
        );
        Assert.Equal(60, Number(row["length"]), 0.02 * 60);
        Assert.Equal(4, Number(row["width"]), 0.25);
        Assert.Equal(90, Math.Abs(Number(row["elevation"])), 1.0);
        Assert.Equal(59.5, Number(row["end_z"]), 0.5);
        Assert.Equal(Load("tube.nrrd").Geometry.Spacing, Load("s.nrrd").Geometry.Spacing);
    }

    [Fact]
    public void The_graph_joins_its_nodes_and_declares_its_keys()
    {
        Succeed("measure @mask.png --graph @b.graphml -o @b.csv");
        var all = XDocument.Load(Folder["b.graphml"]).Descendants().ToLookup(element => element.Name.LocalName);
        HashSet<string> Values(string element, string attribute) =>
            [.. all[element].Select(one => one.Attribute(attribute).Value)];

        Assert.Equal(5, all["node"].Count());
        Assert.Equal(Values("node", "id"), [.. Values("edge", "source"), .. Values("edge", "target")]);
        Assert.Equal(Values("key", "id"), Values("data", "key"));
        Assert.Equal(
            Rows("b.csv").Select(row => row["length"]),
            all["data"].Where(data => data.Attribute("key").Value == "edge_length").Select(data => data.Value)
        );
    }

    [Fact]
    public void The_pictures_show_the_network()
    {
        Succeed("measure @mask.png --skeleton @s.png --overlay @o.png --width-plot @w.png --orientation-plot @a.png");
        var skeleton = (Image<byte>)Load("s.png").Channels[0];
        Laws.AtMost(skeleton, Mask);
        Assert.Equal((255, 0), (skeleton[30, 13], skeleton[30, 12]));
        var overlay = Load("o.png").Channels.Cast<Image<byte>>().ToArray();
        Assert.Equal(new ImageSize(960, 800), overlay[0].Size);
        Assert.Equal(
            (3, 1),
            (
                overlay.Select(channel => channel[240, 107]).Distinct().Count(),
                overlay.Select(channel => channel[240, 90]).Distinct().Count()
            )
        );
        Assert.All(["w.png", "a.png"], name =>
            Assert.True(
                ((Image<byte>)Load(name).Channels[0]).Samples.Count(byte.MinValue) > 2000,
                $"{name} has no bars."
            )
        );
    }

    [Fact]
    public void A_field_of_view_bounds_what_is_measured()
    {
        Save("view.png", TestImages.Of<byte>(120, 100, (_, y) => y >= 40 ? 255 : 0));
        var json = Json("measure @mask.png --fov @view.png");
        Assert.Equal((1, 7200), (json.GetProperty("branches").GetInt32(), json.GetProperty("field_area").GetDouble()));
    }

    [Fact]
    public void What_is_not_a_mask_of_thin_things_gets_a_note()
    {
        Save("photo.png", Photo);
        Save("negative.png", Mask.Negative());
        Save("porous.png", TestImages.Of<byte>(30, 30, (x, y) => (x + y) % 2));
        Assert.Empty(Succeed("measure @mask.png"));
        Assert.Contains("photo.png: This is not a mask of two values", Succeed("measure @photo.png"));
        Assert.Contains("invert the mask", Succeed("measure @negative.png"));
        Assert.Contains("porous", Succeed("measure @porous.png"));
    }

    [Fact]
    public void Wrong_options_are_refused_and_nothing_is_written()
    {
        Save("small.png", new Image<byte>(5, 5));
        Save("black.png", new Image<byte>(120, 100));
        Fail(2, "measure @mask.png -o @b.csv --prune -1", "--prune", "0 or more");
        Fail(2, "measure @mask.png -o @b.png", "a table", ".csv");
        Fail(2, "measure @mask.png -o @b.csv --graph @b.xml", "--graph", ".graphml");
        Fail(2, "measure @mask.png --skeleton @mask.png", "would replace");
        Fail(1, "measure @mask.png -o @b.csv --fov @small.png", "small.png", "120x100");
        Fail(1, "measure @mask.png -o @b.csv --fov @black.png", "black.png", "empty");
        Fail(1, "measure @mask.png -o @b.csv --spacing 1,1e6", "times apart");
        Fail(1, "measure @mask.png -o @b.csv --graph @nowhere/b.graphml", "does not exist");
    }

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);

    private Dictionary<string, string>[] Rows(string name)
    {
        string[][] lines = [.. File.ReadAllLines(Folder[name]).Select(line => line.Split(','))];
        Assert.All(lines, line => Assert.Equal(lines[0].Length, line.Length));
        return [.. lines.Skip(1).Select(line => lines[0].Zip(line).ToDictionary())];
    }
}
