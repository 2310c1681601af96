using Filum.Measurement;
using Filum.Segmentation;

namespace Filum.Cli.Tests;

public class TuneCommandTests : CommandTest
{
    public TuneCommandTests()
    {
        Directory.CreateDirectory(Folder["images"]);
        Directory.CreateDirectory(Folder["truth"]);
        for (int i = 0; i < 4; i++)
            Save($"images/{i}.png", Scene(i));
    }

    [Fact]
    public void The_recipe_finds_what_was_labeled_also_in_another_image()
    {
        // Only the wide, dark band is wanted, though the thin, bright lines are the clearer.
        for (int i = 0; i < 3; i++)
            Save($"truth/{i}.png", Band(i));
        var report = Json("tune @images --truth @truth -o @recipe.json");
        Assert.Equal(
            ("dark", "f1", 3),
            (
                report.GetProperty("polarity").GetString(),
                report.GetProperty("score").GetString(),
                report.GetProperty("examples").GetInt32()
            )
        );
        Assert.InRange(report.GetProperty("before").GetDouble(), 0, 0.5);
        Assert.InRange(
            report.GetProperty("left_one_out").GetDouble(),
            0.85,
            report.GetProperty("after").GetDouble() + 0.02
        );
        Assert.Contains("1 of the 4 images have no labels", report.GetProperty("notes").ToString());

        Assert.Matches(
            @"(?s)before +0.*after +[01]",
            Run("tune @images/0.png @images/1.png @images/2.png --truth @truth -o @same.json").Output
        );
        Assert.Equal(File.ReadAllText(Folder["recipe.json"]), File.ReadAllText(Folder["same.json"]));
        Succeed("run @recipe.json @images -o @study");
        Assert.InRange(Evaluation.Score(Load("study/masks/3.tif").Channels[0], Band(3)).F1, 0.85, 1);
        double again = Enumerable
            .Range(0, 3)
            .Average(i => Evaluation.Score(Load($"study/masks/{i}.tif").Channels[0], Band(i)).F1);
        Assert.Equal(report.GetProperty("after").GetDouble(), again, 1e-6);
    }

    [Fact]
    public void Centerlines_within_a_field_of_view_are_scored_as_lines()
    {
        var view = TestImages.Of<byte>(160, 140, (x, _) => x < 90 ? 255 : 0);
        Save("view.png", view);
        Save("lines.png", Network.Of(Band(0), new() { FieldOfView = view }).Skeleton());
        var report = Json("tune @images/0.png --truth @lines.png --fov @view.png -o @recipe.json");
        Assert.Equal("centerline_f1", report.GetProperty("score").GetString());
        Assert.InRange(report.GetProperty("after").GetDouble(), 0.9, 1);
        Assert.Contains("With one example", report.GetProperty("notes").ToString());
    }

    [Fact]
    public void Labels_that_cannot_be_used_are_refused()
    {
        Save("empty.png", new Image<byte>(160, 140));
        Save("small.png", new Image<byte>(16, 14));
        Fail(1, "tune @images/0.png --truth @empty.png -o @recipe.json", "nothing is labeled");
        Fail(1, "tune @images/0.png --truth @small.png -o @recipe.json", "input's size");
        Fail(2, "tune @images --truth @empty.png -o @recipe.json", "must be a folder");
        Fail(2, "tune @images/0.png --truth @empty.png -o @recipe.png", ".json");
    }

    private static Image<byte> Band(int seed) =>
        TestImages.Of<byte>(160, 140, (x, y) => Math.Abs(y - 40 - (8 * Math.Sin((x / 30.0) + seed))) < 6 ? 255 : 0);

    private static Image<byte> Scene(int seed)
    {
        var random = new Random(seed);
        var band = Band(seed);
        return TestImages.Of<byte>(160, 140, (x, y) => random.Next(20)
            + (
                band[x, y] > 0 ? 70
                : y > 80 && (y + (x / 8)) % 20 < 3 ? 230
                : 100
            ));
    }
}
