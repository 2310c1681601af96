using Filum.Cocircular;
using Filum.Graphs;
using Filum.Segmentation;
using Filum.Tensors;

namespace Filum.Cli.Tests;

public class CocircularExtensionTests : CommandTest
{
    private static readonly StructureTensor Tensors = StructureTensor.Compute(Photo);

    public CocircularExtensionTests() => Save("in.png", Photo);

    [Fact]
    public void Several_scales_endless_steps_and_volumes_give_the_librarys_result()
    {
        var volume = Phantom.Create(PhantomKind.Fibers, new() { Size = new(30, 24, 20) }).Image;
        Save("volume.tif", volume);
        StructureTensor[] scales = [StructureTensor.Compute(volume, 1), StructureTensor.Compute(volume, 2)];
        var expected = CocircularGraph
            .Build(scales)
            .Erode(StructureTensor.Strongest(scales).Anisotropy(), GraphSteps.Infinite);
        Laws.Equal(expected, Result("cocircular open @volume.tif --sigma 1,2 --on anisotropy --steps inf"), 1e-5);
        Laws.Equal(
            Frangi.Filter(volume, new() { Sigmas = [1, 2] }).Response,
            Result("tensor frangi @volume.tif --sigma 1,2")
        );
        Assert.True(
            Json("cocircular neighborhood @volume.tif --at 5,5,5 --alpha 40 -o @n.tif --overlay @n.png")
                .GetProperty("reached")
                .GetInt32() > 1
        );
        Fail(2, "cocircular neighborhood @volume.tif --at 5,5 -o @m.tif", "--at", "three numbers");
        Fail(2, "cocircular open @volume.tif --radius 9 -o @m.tif", "--radius", "at most 8");
    }

    [Fact]
    public void Points_are_a_marker_that_has_their_values()
    {
        var marker = TestImages.Of<byte>(160, 100, (x, y) =>
            (x, y) is (80, 50) or (20, 30) ? Photo[x, y] : Photo.Range().Max
        );
        Save("marker.png", marker);
        var expected = CocircularGraph.Build(Tensors).ReconstructByErosion(Photo, marker);
        Laws.Equal(expected, Result("cocircular reconstruct @in.png --by erosion --at \"80,50 20,30\""));
        Laws.Equal(expected, Result("cocircular reconstruct @in.png --by erosion --marker @marker.png"));
        Fail(2, "cocircular reconstruct @in.png -o @out.png", "--marker", "--at");
    }

    [Fact]
    public void Rounds_of_anisotropy_weights_on_the_anisotropy_keep_the_first_directions()
    {
        var graph = CocircularGraph.Build(Tensors, new() { Weights = CocircularWeights.Anisotropy, Range = 1 });
        var once = graph.Open(Tensors.Anisotropy(), 2);
        Laws.Equal(
            graph.WithAnisotropy(once).Open(once, 2),
            Result("cocircular open @in.png --on anisotropy --weights anisotropy --steps 2 --rounds 2")
        );
    }

    [Fact]
    public void The_granulometry_is_a_table()
    {
        Succeed("cocircular granulometry @in.png --dark --steps 3 -o @steps.csv");
        var rows = CocircularGraph.Build(Tensors).Granulometry(Photo, 3, dark: true).Rows;
        Assert.Equal(
            rows.Select(row => FormattableString.Invariant($"{row.Size},{row.Volume},{row.Remaining},{row.Removed}")),
            File.ReadAllLines(Folder["steps.csv"])[1..]
        );
    }
}
