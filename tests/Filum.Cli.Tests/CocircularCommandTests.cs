using Filum.Cocircular;
using Filum.Graphs;
using Filum.Segmentation;
using Filum.Tensors;

namespace Filum.Cli.Tests;

/// <summary>That <c>cocircular</c>, <c>tensor</c> and <c>phantom</c> do what the library does.</summary>
public class CocircularCommandTests : CommandTest
{
    private static readonly StructureTensor Tensors = StructureTensor.Compute(Photo);
    private static readonly CocircularGraph Graph = CocircularGraph.Build(Tensors);

    public CocircularCommandTests() => Save("in.png", Photo);

    [Theory]
    [InlineData("dilate", GraphOperator.Dilate)]
    [InlineData("erode", GraphOperator.Erode)]
    [InlineData("open", GraphOperator.Open)]
    [InlineData("close", GraphOperator.Close)]
    [InlineData("asf", GraphOperator.AlternateCloseFirst)]
    [InlineData("asf --first open", GraphOperator.AlternateOpenFirst)]
    public void Each_operator_takes_the_graphs_options(string words, GraphOperator which)
    {
        var graph = CocircularGraph.Build(
            StructureTensor.Compute(Photo, 2.5),
            new()
            {
                Radius = 4,
                Alpha = 12,
                Beta = 20,
                Cone = ConeRule.Directed,
            }
        );
        var result = Result(
            $"cocircular {words} @in.png --sigma 2.5 --radius 4 --alpha 12 --beta 20 --cone directed --steps 3"
        );
        Assert.Equal(SampleType.UInt8, result.SampleType);
        Laws.Equal(graph.Apply(which, Photo, 3), result);
    }

    [Fact]
    public void The_mean_filter_lies_halfway_between_the_two_orders() =>
        Laws.Equal(
            [
                .. Graph
                    .Apply(GraphOperator.AlternateOpenFirst, Photo, 2)
                    .Values()
                    .Zip(Graph.Apply(GraphOperator.AlternateCloseFirst, Photo, 2).Values(), (a, b) => (a + b) / 2),
            ],
            Result("cocircular asf @in.png --first mean --steps 2")
        );

    [Fact]
    public void The_anisotropy_and_the_trace_can_be_filtered()
    {
        Laws.Equal(Graph.Open(Tensors.Anisotropy()), Result("cocircular open @in.png --on anisotropy"), 0.51 / 65535);
        Laws.Equal(Graph.Open(Tensors.Trace()), Result("cocircular open @in.png --on trace"));
        var soft = CocircularGraph.Build(
            Tensors,
            new() { Weights = CocircularWeights.Soft, Range = Tensors.Trace().Range().Length }
        );
        Laws.Equal(
            soft.Open(Tensors.Trace(), 2),
            Result("cocircular open @in.png --on trace --weights soft --steps 2")
        );
    }

    [Fact]
    public void A_guide_gives_the_directions_and_the_input_the_values()
    {
        var other = Photo.Mirrored();
        Save("other.png", other);
        Laws.Equal(Graph.Close(other), Result("cocircular close @other.png --guide @in.png"));
        Laws.Equal(
            Graph.Close(StructureTensor.Compute(other).Trace()),
            Result("cocircular close @other.png --guide @in.png --on trace")
        );
    }

    [Fact]
    public void Each_round_rebuilds_the_graph_from_the_last_result()
    {
        var once = Graph.Close(Photo, 2);
        var twice = CocircularGraph.Build(StructureTensor.Compute(once)).Close(once, 2);
        Assert.NotEqual(once.Values(), twice.Values());
        Laws.Equal(twice, Result("cocircular close @in.png --steps 2 --rounds 2"));
    }

    [Fact]
    public void Each_channel_is_filtered_on_one_graph()
    {
        var color = MultichannelImage.Color(Photo, Photo.Mirrored(), Photo.Negative());
        Save("color.png", color);
        Succeed("cocircular erode @color.png --channel each --steps 2 -o @out.png");
        var graph = CocircularGraph.Build(StructureTensor.Compute(color));
        Assert.All(Enumerable.Range(0, 3), i =>
            Laws.Equal(graph.Erode((Image<byte>)color.Channels[i], 2), Load("out.png").Channels[i])
        );
    }

    [Theory]
    [InlineData("cocircular open --on anisotropy --weights soft", 0)]
    [InlineData("cocircular asf --on trace --weights soft", 0)]
    [InlineData("cocircular close --weights soft", 9)]
    [InlineData("tensor orientation", 0)]
    public void A_constant_image_gives_no_NaN(string command, double expected)
    {
        Save("flat.npy", TestImages.Of<float>(20, 10, (_, _) => 9));
        Assert.All(Result($"{command} @flat.npy").Values(), value => Assert.Equal(expected, value));
        Assert.Equal(0, Result($"{command} @flat.npy", "flat.png").Range().Length);
    }

    [Theory]
    [InlineData(1e30, "large")]
    [InlineData(1e-30, "small")]
    public void A_trace_that_no_float_holds_is_refused(double scale, string cause)
    {
        Save("scaled.npy", Photo.ConvertTo<float>(scale));
        Fail(1, "tensor trace @scaled.npy -o @out.npy", "scaled.npy", cause);
    }

    [Fact]
    public void Unequal_spacing_is_warned_of() =>
        Assert.Contains("--isotropic", Succeed("cocircular open @in.png --spacing 1,1.3 -o @out.tif"));

    [Fact]
    public void A_neighborhood_is_a_mask_and_its_overlay_marks_it()
    {
        var mask = (Image<byte>)Result("cocircular neighborhood @in.png --at 80,50 --steps 4 --overlay @picture.png");
        Laws.Equal(Graph.Neighborhood((80, 50, 0), 4).ConvertTo<byte>(255), mask);
        var picture = Load("picture.png");
        var tinted = picture
            .Channels[0]
            .Values()
            .Zip(picture.Channels[2].Values(), (red, blue) => red > blue)
            .ToArray();
        Assert.InRange(
            tinted.Count(yes => yes),
            Math.Max(5, mask.Samples.Count((byte)255) - 17),
            mask.Samples.Count((byte)255)
        );
    }

    [Fact]
    public void Tensor_maps_are_those_of_the_library()
    {
        Laws.Equal(Tensors.Anisotropy(), Result("tensor anisotropy @in.png"));
        Laws.Equal(Tensors.Orientation(), Result("tensor orientation @in.png"));
        Laws.Equal(Tensors.Trace(), Result("tensor trace @in.png"));
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(60, 1)]
    [InlineData(120, 2)]
    public void Pictures_show_the_direction(double degrees, int primary)
    {
        var (sin, cos) = double.SinCosPi(degrees / 180);
        Save("stripes.npy", TestImages.Of<float>(41, 41, (x, y) => Math.Sin(((x * sin) + (y * cos)) / 6)));
        Succeed("tensor color @stripes.npy -o @color.png");
        Assert.All(Enumerable.Range(0, 3), i =>
            Assert.Equal(i == primary ? 255 : 0, ((Image<byte>)Load("color.png").Channels[i])[20, 20], 2.0)
        );

        // One ellipse, whose colored pixels lie along the stripes.
        Succeed("tensor ellipses @stripes.npy --every 40 --zoom 3 -o @ellipses.png");
        var picture = Load("ellipses.png");
        var colored = picture
            .Channels[primary]
            .Values()
            .Zip(picture.Channels[(primary + 1) % 3].Values(), (a, b) => a > b)
            .Index()
            .Where(pixel => pixel.Item)
            .Select(pixel => (X: (pixel.Index % 123) - 61, Y: (pixel.Index / 123) - 61))
            .ToArray();
        Assert.InRange(colored.Max(at => Math.Abs((at.X * cos) - (at.Y * sin))), 50, 60);
        Assert.InRange(colored.Max(at => Math.Abs((at.X * sin) + (at.Y * cos))), 0, 2);
    }

    [Fact]
    public void A_phantom_is_written_with_its_truth()
    {
        var expected = Phantom.Create(
            PhantomKind.Fibers,
            new()
            {
                Size = new(40, 30, 20),
                Seed = 5,
                Noise = 0.3,
                Spacing = new(1, 1, 2),
            }
        );
        Laws.Equal(
            expected.Image,
            Result("phantom fibers --size 40x30x20 --seed 5 --noise 0.3 --spacing 1,1,2 --save-truth @truth.tif")
        );
        Laws.Equal(expected.Truth, Load("truth.tif").Channels[0]);
    }
}
