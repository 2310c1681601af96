using Filum.IO;

namespace Filum.Cli.Tests;

/// <summary><c>filum connect</c> and <c>filum trace</c>.</summary>
public class ConnectCommandTests : CommandTest
{
    private static readonly Image<byte> Line = Band(_ => true);

    public ConnectCommandTests()
    {
        Save("photo.png", TestImages.Of<byte>(120, 40, (x, y) => 200 - (Line[x, y] / 2)));
        Save("cut.png", Band(x => x is < 40 or >= 80));
    }

    [Fact]
    public void Connect_writes_the_mask_and_what_it_added()
    {
        var report = Json("connect @cut.png --guide @photo.png -o @joined.png --bridges @added.png");
        Assert.Equal(
            (1, 120),
            (report.GetProperty("joins").GetInt32(), report.GetProperty("bridge_pixels").GetInt32())
        );
        Laws.Equal(Line, Load("joined.png").Channels[0]);
        Laws.Equal(Band(x => x is >= 40 and < 80), Load("added.png").Channels[0]);
        Laws.Equal(Load("cut.png").Channels[0], Result("connect @cut.png"));
        Laws.Equal(Line, Result("connect @cut.png --max-gap 45"));

        Save("small.png", new Image<byte>(9, 9));
        Fail(1, "connect @cut.png --guide @small.png -o @other.png", "small.png", "size");
    }

    [Fact]
    public void A_guide_may_hold_NaN_outside_the_field_of_view()
    {
        Save("guide.tif", TestImages.Of<float>(120, 40, (x, y) => y < 3 ? float.NaN : Line[x, y]));
        Save("view.png", TestImages.Of<byte>(120, 40, (_, y) => y < 3 ? 0 : 255));
        Laws.Equal(Line, Result("connect @cut.png --guide @guide.tif --fov @view.png"));
        Fail(1, "connect @cut.png --guide @guide.tif -o @other.png", "guide.tif", "--nan");
    }

    [Fact]
    public void Trace_writes_the_format_of_its_extension()
    {
        const string Trace = "trace @photo.png --points 10,22;110.5,18";
        var report = Json($"{Trace} -o @path.swc");
        Assert.Equal("dark", report.GetProperty("polarity").GetString());
        Assert.Equal(100, NetworkFile.Read(Folder["path.swc"]).Network.Length, 2.0);
        Succeed("trace @photo.png --points 110,20;10,20 -o @back.swc");
        Assert.Matches(@"(?m)^1 \d+ 1[01]\d[. ]", File.ReadAllText(Folder["back.swc"]));
        Assert.Matches(@"(?m)^1 \d+ 1?\d[. ]", File.ReadAllText(Folder["path.swc"]));
        Succeed($"{Trace} -o @path.csv");
        Assert.Contains("width", File.ReadLines(Folder["path.csv"]).First());
        Assert.InRange(Segmentation.Evaluation.Score(Result(Trace), Line).F1, 0.85, 1);
        Assert.Contains(
            "shows a line on only",
            Succeed("trace @photo.png --points 10,2;110,2 --width 2 --polarity bright -o @none.swc")
        );

        Fail(2, "trace @photo.png --points 10,22 -o @bad.swc", "--points", "two or more");
        Fail(2, "trace @photo.png --points 10,22;500,3 -o @bad.swc", "500,3", "outside");
    }

    [Fact]
    public void Trace_notes_a_short_stretch_of_background()
    {
        Save("broken.png", Band(x => x is < 52 or > 66));
        Assert.Contains("may cut across", Succeed("trace @broken.png --points 10,20;110,20 -o @across.swc"));
        Assert.DoesNotContain("may cut across", Succeed("trace @broken.png --points 10,20;45,20 -o @along.swc"));
    }

    private static Image<byte> Band(Func<int, bool> columns) =>
        TestImages.Of<byte>(120, 40, (x, y) => y is >= 19 and <= 21 && columns(x) ? 255 : 0);
}
