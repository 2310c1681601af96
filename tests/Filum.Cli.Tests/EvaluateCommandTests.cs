using Filum.IO;
using Filum.Trees;

namespace Filum.Cli.Tests;

/// <summary><c>evaluate</c> and <c>segment</c>, and the published figures that they reproduce.</summary>
public class EvaluateCommandTests : CommandTest
{
    public EvaluateCommandTests()
    {
        Directory.CreateDirectory(Folder["found"]);
        Directory.CreateDirectory(Folder["truth"]);
        foreach (int number in new[] { 1, 2, 10 })
        {
            Save($"found/{number}_test.tif", Bar(number));
            Save($"truth/{number}_manual.png", Bar(10));
        }
    }

    [Fact]
    public void Folders_are_paired_by_name_and_summed_up()
    {
        var report = Json("evaluate @found --truth @truth -o @scores.csv --errors @errors");
        Assert.Equal(13.0 / 30, report.GetProperty("sensitivity").GetDouble(), 1e-12);
        Assert.Equal(0.4933, report.GetProperty("deviation").GetProperty("sensitivity").GetDouble(), 1e-4);
        Assert.All(report.GetProperty("images").EnumerateArray(), row =>
            Assert.Equal(
                row.GetProperty("input").GetString().Split('_')[0],
                row.GetProperty("truth").GetString().Split('_')[0]
            )
        );
        Assert.Equal(4, File.ReadAllLines(Folder["scores.csv"]).Length);
        Assert.Equal(3, Directory.GetFiles(Folder["errors"]).Length);
        Assert.Contains("2_manual.png", Run("evaluate @found --truth @truth").Output);
        Assert.Equal(
            0.4,
            Json("evaluate @found/2_test.tif --truth @truth --tolerance 2").GetProperty("sensitivity").GetDouble(),
            1e-12
        );
    }

    [Fact]
    public void A_response_has_an_AUC_and_takes_a_threshold()
    {
        Save("response.npy", TestImages.Of<float>(20, 4, (x, _) => 20 - x));
        var report = Json("evaluate @response.npy --truth @truth/1_manual.png --threshold 16");
        Assert.Equal((1, 0.5), (report.GetProperty("auc").GetDouble(), report.GetProperty("sensitivity").GetDouble()));
        Assert.Contains("not a mask", Succeed("evaluate @response.npy --truth @truth/1_manual.png"));
    }

    [Fact]
    public void A_mask_with_no_true_black_is_still_a_mask()
    {
        Save("dim.png", Bar(2).ConvertTo<byte>(0.9, 3));
        Assert.Equal(0.2, Json("evaluate @dim.png --truth @truth/1_manual.png").GetProperty("sensitivity").GetDouble());
        Assert.Equal(0.2, Json("evaluate @truth/1_manual.png --truth @dim.png").GetProperty("precision").GetDouble());
    }

    [Fact]
    public void Unequal_sizes_ties_and_files_left_over_are_refused()
    {
        Save("small.png", new Image<byte>(5, 4));
        Fail(1, "evaluate @found/1_test.tif --truth @small.png", "small.png", "5x4", "20x4");
        Fail(1, "evaluate @found --truth @truth --fov @small.png", "small.png", "--fov");
        Fail(1, "segment @found/1_test.tif --preset retina-paper --fov @small.png -o @out.png", "small.png", "20x4");
        Fail(2, "evaluate @found/1_test.tif --truth @truth --errors @truth/1_manual.png", "inputs");
        Save("truth/3_manual.png", Bar(1));
        Fail(1, "evaluate @found --truth @truth", "3_manual.png", "left over");
        Save("found/31_test.tif", Bar(1));
        Fail(1, "evaluate @found --truth @truth", "31_test.tif", "another number");
        Save("truth/1_other.png", Bar(1));
        Fail(1, "evaluate @found --truth @truth", "1_manual.png", "1_other.png");
    }

    [Fact]
    public void The_second_observer_and_the_papers_method_score_as_published_on_DRIVE()
    {
        string drive = Folders.Shared("data/drive/test"),
            against = $"--truth \"{drive}/1st_manual\" --fov \"{drive}/mask\"";
        Assert.Equal(
            0.9473,
            Json($"evaluate \"{drive}/2nd_manual\" {against}").GetProperty("accuracy").GetDouble(),
            5e-5
        );
        Directory.CreateDirectory(Folder["drive"]);
        foreach (
            var (photo, view) in Directory
                .GetFiles($"{drive}/images")
                .Order()
                .Zip(Directory.GetFiles($"{drive}/mask").Order())
        )
        {
            Succeed(
                $"segment \"{photo}\" --preset retina-paper --fov \"{view}\" -o @drive/{Path.GetFileNameWithoutExtension(photo)}.png"
            );
        }
        var report = Json($"evaluate @drive {against}");
        Assert.Equal(0.9409, report.GetProperty("accuracy").GetDouble(), 0.001);
        Assert.InRange(report.GetProperty("kappa").GetDouble(), 0.71, 1);
    }

    [Fact]
    public void The_trees_have_as_many_nodes_as_Higras()
    {
        Image vessels = ImageFile.Read(Folders.Shared("expected/vessels.png")).Image.ToGray(),
            fundus = ImageFile.Read(Folders.Shared("expected/fundus.png")).Image.ToGray();
        var shapes = ComponentTree.Of(fundus, TreeKind.Shapes);
        Assert.Equal(
            (5000, 3889),
            (ComponentTree.Of(vessels, TreeKind.Max, 4).NodeCount, ComponentTree.Of(vessels, TreeKind.Max, 8).NodeCount)
        );
        Assert.Equal((8799, 49), (shapes.NodeCount, shapes.Level()[0]));
    }

    private static Image<byte> Bar(int length) => TestImages.Of<byte>(20, 4, (x, _) => x < length ? 255 : 0);
}
