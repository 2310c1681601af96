using Filum.IO;

namespace Filum.Cli.Tests;

/// <summary>
/// Frames and channels: a file <c>s.tif</c> of three frames and two channels, each with a bar of its own length.
/// </summary>
public sealed class SeriesTests : CommandTest
{
    public SeriesTests()
    {
        // The six pages of a stack become frames and channels by their description.
        var pages = new Image<byte>(90, 20, 6);
        for (int page = 0; page < 6; page++)
        {
            for (int y = 8; y < 11; y++)
                pages.Row(y, page).Slice(5, 20 + (10 * page)).Fill(200);
        }
        Save("s.tif", pages);
        byte[] bytes = File.ReadAllBytes(Folder["s.tif"]);
        "ImageJ=1.1\nchannels=2\nframes=3\n"u8.CopyTo(bytes.AsSpan(bytes.AsSpan().IndexOf("ImageJ="u8)));
        File.WriteAllBytes(Folder["s.tif"], bytes);
        SaveRecipe(
            "r.json",
            "{'run': 'threshold', 'min': 100, 'save': '{name}.png'}, {'run': 'measure', 'save': '{name}.csv'}"
        );
    }

    [Fact]
    public void A_table_has_the_rows_of_each_frame_and_channel()
    {
        var report = Json(
            "measure @s.tif --frame each --channel each --spacing 0.5um -o @b.csv --width-plot @w.csv --graph @g.swc"
        );
        Assert.Equal(["0", "0", "1", "1", "2", "2"], Column("b.csv", "frame"));
        Assert.Equal(["0", "1", "0", "1", "0", "1"], Column("b.csv", "channel"));
        Assert.All(Column("b.csv", "length").Index(), row =>
            Assert.Equal(
                10 + (5 * row.Index),
                double.Parse(row.Item, System.Globalization.CultureInfo.InvariantCulture),
                1.0
            )
        );
        Assert.Equal(["um"], Column("w.csv", "unit").Concat(Column("b.csv", "unit")).Distinct());
        Assert.Equal(["0", "1", "2"], Column("w.csv", "frame").Distinct());
        Assert.True(File.Exists(Folder["g-frame002-channel1.swc"]));
        Assert.Equal(2, report.GetProperty("each")[5].GetProperty("frame").GetInt32());

        Succeed("measure @s.tif --frame 1 --channel 1 -o @one.csv");
        Assert.Equal(["1", "1"], Column("one.csv", "frame").Concat(Column("one.csv", "channel")));
    }

    [Theory]
    [InlineData("o.tif", "--channel each")]
    [InlineData("o.tif", "--channel each --max-memory 100M --threads 1")]
    [InlineData("o.ome.tif", "--channel each")]
    [InlineData("o.ome.zarr", "--channel each")]
    [InlineData("o.nii.gz", "--channel 1")]
    public void The_frames_of_an_image_make_one_series(string name, string options)
    {
        Succeed($"morph dilate @s.tif --radius 2 --frame each {options} -o @{name}");
        for (int frame = 0; frame < 3; frame++)
        {
            Succeed($"morph dilate @s.tif --radius 2 --frame {frame} {options} -o @one.tif");
            var series = ImageFile.Read(Folder[name], new() { Frame = frame });
            Assert.Equal(3, series.FrameCount);
            Assert.Equal(Samples(Load("one.tif")), Samples(series.Image));
        }

        static byte[][] Samples(MultichannelImage image) =>
            [.. image.Channels.Select(channel => ((Image<byte>)channel).Samples.ToArray())];
    }

    [Fact]
    public void A_format_without_frames_gets_numbered_files_that_replace_no_input()
    {
        Assert.Contains("o-frame000.png", Succeed("convert @s.tif --frame each --channel 0 -o @o.png"));
        Assert.Empty(Succeed("convert @s.tif --frame each -o @t{frame}.tif"));
        Assert.Equal(3, Folder.Names().Count(name => name.StartsWith('t')));
        Fail(2, "connect @s.tif --channel 0 --frame each --guide @o-frame001.png -o @o.png", "would replace");
    }

    [Fact]
    public void A_study_has_a_row_for_each_frame_however_it_is_run()
    {
        const string Study = "run @r.json @s.tif --frame each --channel each";
        Succeed($"{Study} -o @out");
        Assert.Equal(["0", "0", "1", "1", "2", "2"], Column("out/summary.csv", "frame"));
        Assert.Equal(["0", "1", "0", "1", "0", "1"], Column("out/summary.csv", "channel"));
        Assert.Equal(["2"], Column("out/s-frame002-channel0.csv", "frame"));
        Assert.Equal(6, Json($"{Study} -o @out --resume").GetProperty("skipped").GetInt32());

        Succeed($"{Study} -o @shared --shard 0/2");
        Succeed($"{Study} -o @shared --shard 1/2");
        Succeed("merge @shared");
        AssertSameFiles("out", "shared");
    }

    [Fact]
    public void A_channel_that_nobody_chose_is_asked_for()
    {
        SaveRecipe("r.json", "{'run': 'convert'}, {'run': 'segment'}");
        string error = Run("run @r.json @s.tif --frame 0 -o @out").Error;
        Assert.Contains("--channel is needed", error);
        Assert.DoesNotContain("each", error);
    }

    [Theory]
    [InlineData("0.5um", 0.5, 0.5, "um")]
    [InlineData("\"2 µm\"", 2, 2, "um")]
    [InlineData("3", 3, 3, null)]
    [InlineData("1e-1,0.2mm", 0.1, 0.2, "mm")]
    [InlineData("500nm,1um", 500, 1000, "nm")]
    public void A_spacing_may_have_a_unit(string text, double x, double y, string? unit) =>
        Assert.Equal(
            new(x, y, 1, unit),
            Result($"convert @s.tif --frame 0 --channel 0 --spacing {text}", "o.tif").Spacing
        );

    [Fact]
    public void Another_unit_keeps_the_origin_where_it_is_and_makes_a_study_anew()
    {
        Save(
            "v.nrrd",
            new Image<byte>(
                new Geometry(new(4, 4, 4), new(1, 1, 1, "mm"))
                {
                    Placement = new(new(1, 2, 3), new(1, 0, 0), new(0, 1, 0), new(0, 0, 1)),
                }
            )
        );
        Assert.Equal(
            new(1000, 2000, 3000),
            Result("convert @v.nrrd --spacing 5,5,20um", "o.nrrd").Geometry.Placement.Origin
        );
        Fail(2, "info @v.nrrd --spacing 5um", "three numbers");
        Fail(2, "info @v.nrrd --spacing 1,1,1furlong", "um, mm");
        Succeed("run @r.json @s.tif --frame 0 --channel 0 --spacing 2um -o @out");
        Succeed("run @r.json @s.tif --frame 0 --channel 0 --spacing 2mm -o @out --resume");
        Assert.Equal(["mm"], Column("out/summary.csv", "unit"));
        Succeed("morph granulometry @s.tif --frame 0 --channel 0 --radius 2 --spacing 2um -o @g.csv");
        Assert.Equal("4", Column("g.csv", "radius_in_unit")[^1]);
    }

    private string[] Column(string file, string name)
    {
        string[][] rows = [.. File.ReadAllLines(Folder[file]).Select(line => line.Split(','))];
        return [.. rows.Skip(1).Select(row => row[Array.IndexOf(rows[0], name)])];
    }
}
