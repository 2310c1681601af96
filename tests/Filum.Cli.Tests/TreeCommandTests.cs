using System.Globalization;
using Filum.Trees;

namespace Filum.Cli.Tests;

/// <summary>That <c>tree</c> does what the library does, and refuses what it cannot.</summary>
public class TreeCommandTests : CommandTest
{
    public TreeCommandTests()
    {
        Save("in.png", Photo);
        Save("volume.npy", TestImages.Noise<byte>(new(6, 5, 4), new Random(1)));
    }

    [Fact]
    public void Filters_take_lists_arithmetic_and_rules()
    {
        var tree = ComponentTree.Min(Photo, 4);
        double[] area = tree.Area(),
            elongation = tree.Elongation();
        Laws.Equal(tree.Filter(area, min: 40), Result("tree filter @in.png --tree min --connectivity 4 --min 40"));
        Laws.Equal(
            tree.Filter([.. area.Zip(elongation, (a, e) => a >= 20 && e <= 0.3)], TreeRule.Subtractive),
            Result(
                "tree filter @in.png --tree min --connectivity 4 --attribute area,elongation --min 20, --max ,0.3 --rule subtractive"
            )
        );
        Laws.Equal(
            tree.Mask([.. area.Zip(elongation, (a, e) => -(1 - (a / 2 / 1e-1 * (e + 1))) - 3 <= 300)]),
            Result(
                "tree filter @in.png --tree min --connectivity 4 --attribute \"0 + -(1 - area/2/1e-1 * (elongation+1)) - 3\" --max 300 --mask"
            )
        );
        Assert.Contains("blank", Succeed("tree filter @in.png --min 1e9 -o @blank.png"));
    }

    [Fact]
    public void Shape_filters_and_saliency_take_their_options()
    {
        var tree = ComponentTree.Shapes(Photo);
        var space = new ShapeSpace(tree, tree.Gradient(), ShapeExtrema.Maxima);
        Laws.Equal(
            tree.Filter(
                space.Remove(
                    new()
                    {
                        By = ShapeMeasure.Area,
                        Limit = 4,
                        Seed = 6,
                    }
                )
            ),
            Result("tree shape @in.png --tree shapes --attribute gradient --by area --remove 4 --seed 6")
        );
        Laws.Equal(
            tree.Filter(space.Keep(new() { Limit = 1, Extinction = 2 })),
            Result("tree shape @in.png --tree shapes --attribute gradient --keep 1 --extinction 2")
        );
        Laws.Equal(space.Saliency(), Result("tree saliency @in.png --tree shapes"));
        Assert.Contains("--seed", Succeed("tree shape @in.png --attribute circularity -o @auto.png"));
    }

    [Fact]
    public void One_option_keeps_the_round_things()
    {
        static bool InDisk(int x, int y) => double.Hypot(x - 25, y - 30) <= 12;
        var random = new Random(0);
        Save(
            "things.png",
            TestImages.Of<byte>(160, 60, (x, y) =>
                random.Next(20)
                + (
                    InDisk(x, y) || (x is > 50 and < 75 && y is > 10 and < 35) || (x > 90 && y is > 20 and < 26)
                        ? 150
                        : 0
                )
            )
        );
        var mask = Result("tree shape @things.png --like round --mask");
        Laws.AtMost(TestImages.Of<byte>(160, 60, (x, y) => InDisk(x, y) ? 255 : 0), mask);
        Laws.AtMost(mask, TestImages.Of<byte>(160, 60, (x, _) => x < 46 ? 255 : 0));
    }

    [Fact]
    public void A_square_picture_does_not_make_its_squares_round()
    {
        static bool InDisk(int x, int y) => double.Hypot(x - 25, y - 30) <= 12;
        Save(
            "things.png",
            TestImages.Of<byte>(100, 100, (x, y) =>
                InDisk(x, y) || (x is > 50 and < 75 && y is > 10 and < 35) ? 150 : 0
            )
        );
        Laws.Equal(
            TestImages.Of<byte>(100, 100, (x, y) => InDisk(x, y) ? 150 : 0),
            Result("tree shape @things.png --like round")
        );
    }

    [Fact]
    public void Nodes_are_listed_with_their_attributes()
    {
        Succeed("tree nodes @in.png -o @nodes.csv");
        string[] lines = File.ReadAllLines(Folder["nodes.csv"]);
        Assert.Equal(
            "node,parent,x,y,area,level,height,volume,perimeter,compactness,elongation,circularity,noncompactness,gradient,context",
            lines[0]
        );
        Assert.Equal(
            ComponentTree.Max(Photo).Elongation(),
            lines[1..].Select(line => double.Parse(line.Split(',')[10], CultureInfo.InvariantCulture))
        );
    }

    [Theory]
    [InlineData("filter @volume.npy --min 3 --connectivity 8", "--connectivity", "6, 18 or 26")]
    [InlineData("filter @in.png --min 3 --tree shapes --connectivity 8", "--connectivity", "shapes")]
    [InlineData("filter @in.png", "--min", "area")]
    [InlineData("filter @in.png --min 5 --max 3", "--min", "above")]
    [InlineData("filter @in.png --attribute area,height --min 5", "--min", "each attribute")]
    [InlineData("filter @in.png --attribute roundness --min 5", "--attribute", "circularity")]
    [InlineData("filter @in.png --attribute area*(2 --min 5", "--attribute", "brackets")]
    [InlineData("filter @in.png --attribute height/height --min 5", "--attribute", "undefined")]
    [InlineData("shape @in.png", "--attribute", "--like")]
    [InlineData("shape @in.png --attribute area --keep 1 --remove 1", "--keep", "--remove")]
    public void Wrong_options_are_refused(string command, string option, string cause) =>
        Fail(2, $"tree {command} -o @out.npy", option, cause);
}
