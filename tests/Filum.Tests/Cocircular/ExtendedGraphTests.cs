using Filum.Classical;
using Filum.Cocircular;
using Filum.Graphs;
using Filum.Tensors;

namespace Filum.Tests.Cocircular;

/// <summary>Volumes, several scales, anisotropy weights, limits and reconstruction.</summary>
public class ExtendedGraphTests
{
    private static readonly ImageSize[] Sizes =
    [
        new(70, 9),
        new(9, 75),
        new(1, 40),
        new(70, 5, 3),
        new(5, 37, 4),
        new(6, 5, 21),
        new(1, 1, 30),
        new(11, 10, 9),
    ];

    [Fact]
    public void Every_operator_equals_its_definition_at_every_vector_width() =>
        ForGraphs(72, (graph, plain, image, execution, tolerance, random) =>
        {
            foreach (var which in Enum.GetValues<GraphOperator>())
            {
                int steps = which is GraphOperator.AlternateOpenFirst or GraphOperator.AlternateCloseFirst
                    ? 2
                    : random.Pick(1, 3, GraphSteps.Infinite);
                Laws.Equal(
                    plain.Apply(which, image.Values(), steps),
                    graph.Apply(which, image, steps, execution),
                    tolerance
                );
            }

            var bytes = image.ConvertTo<byte>();
            if (tolerance == 0)
            {
                Laws.Equal(
                    plain.Apply(GraphOperator.Open, bytes.Values(), GraphSteps.Infinite),
                    graph.Open(bytes, GraphSteps.Infinite, execution)
                );
            }
        });

    [Fact]
    public void Its_matrix_gives_the_same_steps() => ForGraphs(24, (graph, plain, image, execution, tolerance, _) =>
        {
            var matrix = graph.ToWeightedGraph(execution: execution);
            Laws.Equal(matrix.Dilate(image.Values()), graph.Dilate(image, 1), tolerance);
            Laws.Equal(matrix.Erode(image.Values(), 2), graph.Erode(image, 2), tolerance);
            if (matrix.EdgeCount > 0)
                Assert.Throws<InsufficientMemoryException>(() => graph.ToWeightedGraph(matrix.EdgeCount - 1));
        });

    [Fact]
    public void Reconstruction_equals_its_definition() =>
        ForGraphs(72, (graph, plain, image, execution, tolerance, random) =>
        {
            foreach (bool dilate in new[] { true, false })
            {
                var marker = TestImages.Of<float>(image.Size, (x, y, z) => (x + y + z < 3) == dilate ? 255 : 0);
                var result = dilate
                    ? graph.ReconstructByDilation(image, marker, execution)
                    : graph.ReconstructByErosion(image, marker, execution);
                Laws.Equal(plain.Operators.Reconstruct(image.Values(), marker.Values(), dilate), result, tolerance);
                Laws.AtMost(dilate ? result : image, dilate ? image : result);
            }
        });

    [Fact]
    public void The_granulometry_is_the_volume_of_each_opening() =>
        ForGraphs(12, (graph, plain, image, execution, tolerance, random) =>
        {
            var (dark, range) = (random.Next(2) == 0, image.Range());
            foreach (var row in graph.Granulometry(image, 6, dark, execution).Rows)
            {
                double[] filtered = plain.Apply(
                    dark ? GraphOperator.Close : GraphOperator.Open,
                    image.Values(),
                    row.Size
                );
                Assert.Equal(
                    filtered.Sum(value => dark ? range.Max - value : value - range.Min),
                    row.Volume,
                    1e-6 + (tolerance * filtered.Length)
                );
            }
        });

    [Fact]
    public void Changing_weights_keep_the_directions_and_take_the_new_anisotropy()
    {
        var tensors = StructureTensor.Compute(TestImages.Noise<byte>(new(30, 20), new Random(2)), 1.5);
        var options = new CocircularOptions
        {
            Weights = CocircularWeights.Anisotropy,
            Range = 1,
            Radius = 3,
        };
        var graph = CocircularGraph.Build(tensors, options);
        var once = graph.Open(tensors.Anisotropy(), 2);
        var twice = graph.WithAnisotropy(once).Open(once, 2);
        Laws.Equal(new PlainGraph([tensors], options, once).Apply(GraphOperator.Open, once.Values(), 2), twice, 1e-5);
        Laws.Equal(once, graph.Open(once, 2), 1e-5);
        Assert.False(Laws.IsAtMost(once, twice, 1e-3));
    }

    [Fact]
    public void A_closing_bridges_a_gap_in_a_helix()
    {
        static (double X, double Y, double Z) At(double t) =>
            (24 + (14 * Math.Cos(t)), 24 + (14 * Math.Sin(t)), 6 + (5 * t));
        var (whole, broken) = (Tube(_ => true), Tube(t => Math.Abs(t - 3.5) > 0.25));
        var closed = CocircularGraph.Build(StructureTensor.Compute(broken, 3), new() { Alpha = 15 }).Close(broken, 3);
        Assert.False(Joins(broken));
        Assert.True(Joins(closed));
        var near = FlatMorphology.Dilate(whole, StructuringElement.Disk(2));
        Assert.All(Enumerable.Range(12, 22), z => Laws.AtMost(closed.Slice(z), near.Slice(z), 100));

        static Image<byte> Tube(Func<double, bool> drawn)
        {
            var points = Enumerable.Range(0, 280).Select(i => i / 40.0).Where(drawn).Select(At).ToArray();
            return TestImages.Of<byte>(new(48, 48, 48), (x, y, z) =>
                255
                * Math.Clamp(
                    2.5
                        - Math.Sqrt(
                            points.Min(p => ((p.X - x) * (p.X - x)) + ((p.Y - y) * (p.Y - y)) + ((p.Z - z) * (p.Z - z)))
                        ),
                    0,
                    1
                )
            );
        }

        static bool Joins(Image<byte> tube)
        {
            var (seed, end) = (new Image<byte>(tube.Geometry) { [38, 24, 6] = 255 }, At(6.5));
            return Geodesic.ReconstructByDilation(tube, seed)[
                    (int)Math.Round(end.X),
                    (int)Math.Round(end.Y),
                    (int)Math.Round(end.Z)
                ] > 128;
        }
    }

    [Fact]
    public void A_volume_has_a_smaller_window()
    {
        var tensors = StructureTensor.Compute(TestImages.Noise<byte>(new(20, 20, 20), new Random(0)), 1);
        Assert.Equal(3, CocircularGraph.Build(tensors).Options.Radius);
        Assert.Equal(
            255,
            CocircularGraph
                .Build(
                    tensors,
                    new()
                    {
                        Radius = 8,
                        Alpha = 90,
                        Beta = 90,
                    }
                )
                .Dilate(new Image<byte>(20, 20, 20) { [2, 2, 2] = 255 }, 1)[10, 10, 10]
        );
        Assert.Throws<ArgumentOutOfRangeException>(() => CocircularGraph.Build(tensors, new() { Radius = 9 }));
    }

    /// <summary>The values slope along the long side, so that limits are many steps away.</summary>
    private static void ForGraphs(
        int count,
        Action<CocircularGraph, PlainGraph, Image<float>, Execution, double, Random> property
    ) => Laws.ForSeeds(count, random =>
        {
            var geometry = new Geometry(
                random.Pick(Sizes),
                random.Pick(Spacing.Pixels, Spacing.Pixels, new(1, 1.3, 0.8))
            );
            var (size, calm) = (geometry.Size, random.Next(3) == 0);
            var guide = TestImages
                .Of<float>(size, (x, y, z) => calm && x + y + z > 20 ? 0 : random.NextDouble())
                .WithGeometry(geometry);
            var image = TestImages
                .Of<float>(size, (x, y, z) =>
                    (random.NextDouble() * 30) + (calm ? 2 * (x + y + z) : 225 - (2 * (x + y + z)))
                )
                .WithGeometry(geometry);
            StructureTensor[] scales =
            [
                .. random.Pick<double[]>([1], [1.5], [0.7, 2]).Select(sigma => StructureTensor.Compute(guide, sigma)),
            ];
            var options = new CocircularOptions
            {
                Radius = random.Pick(1, 2, 3),
                Alpha = random.Pick(21, 47, 90),
                Beta = random.Pick(31, 62),
                Cone = random.Pick(Enum.GetValues<ConeRule>()),
                Weights = random.Pick(Enum.GetValues<CocircularWeights>()),
                Range = random.Pick(255, 20),
            };
            var execution = new Execution
            {
                VectorWidth = random.Pick(TestImages.Widths),
                MaxThreads = random.Next(1, 4),
            };
            property(
                CocircularGraph.Build(scales, options, execution),
                new(scales, options),
                image,
                execution,
                options.Weights == CocircularWeights.Binary ? 0 : 255e-5,
                random
            );
        });
}
