using System.Numerics;
using Filum.Cocircular;
using Filum.Graphs;
using Filum.Tensors;

namespace Filum.Tests.Cocircular;

/// <summary>
/// The operators of a fixed random graph against their definition and their laws, at every vector width.
/// </summary>
public abstract class CocircularLawTests<T>(CocircularWeights weights)
    where T : unmanaged, INumber<T>, IMinMaxValue<T>
{
    private static readonly ImageSize[] Sizes =
    [
        new(1, 1),
        new(1, 17),
        new(23, 1),
        new(3, 5),
        new(15, 9),
        new(31, 7),
        new(32, 6),
        new(33, 11),
        new(67, 9),
        new(5, 70),
    ];

    [Fact]
    public void Every_operator_equals_its_definition() =>
        ForCases(test =>
        {
            var plain = new PlainGraph(test.Guide, test.Sigma, test.Graph.Options);
            foreach (var which in Enum.GetValues<GraphOperator>())
            {
                Laws.Equal(
                    plain.Apply(which, test.Image.Values(), test.Steps),
                    test.Apply(which, test.Image),
                    test.Tolerance
                );
            }
        });

    [Fact]
    public void Dilation_and_erosion_are_adjoint() =>
        ForCases(test =>
        {
            // δx ≤ y exactly when x ≤ εy: it holds at y = δx, and both sides fail once one sample of y is lowered.
            var (x, y) = (test.Image, test.Apply(GraphOperator.Dilate, test.Image));
            Laws.AtMost(x, test.Apply(GraphOperator.Erode, y), test.Tolerance);
            int at = test.Random.Next(y.Samples.Length);
            if (y.Samples[at] > T.MinValue)
            {
                y.Samples[at] -= T.One;
                Assert.False(Laws.IsAtMost(x, test.Apply(GraphOperator.Erode, y), test.Tolerance));
            }

            Laws.AtMost(test.Apply(GraphOperator.Dilate, test.Apply(GraphOperator.Erode, x)), x, test.Tolerance);
        });

    [Fact]
    public void Openings_and_closings_are_idempotent() =>
        ForCases(test =>
        {
            foreach (var which in new[] { GraphOperator.Open, GraphOperator.Close })
            {
                var once = test.Apply(which, test.Image);
                Laws.Equal(once, test.Apply(which, once), test.Tolerance);
            }
        });

    [Fact]
    public void Negating_swaps_each_operator_with_its_dual_on_a_symmetric_graph() =>
        ForCases(test =>
        {
            if (test.Graph.Options.Cone == ConeRule.Directed)
                return;
            Laws.Equal(
                test.Apply(GraphOperator.Erode, test.Image),
                test.Apply(GraphOperator.Dilate, test.Image.Negative()).Negative(),
                test.Tolerance
            );
            Laws.Equal(
                test.Apply(GraphOperator.Open, test.Image),
                test.Apply(GraphOperator.Close, test.Image.Negative()).Negative(),
                test.Tolerance
            );
            Laws.Equal(
                test.Apply(GraphOperator.AlternateOpenFirst, test.Image),
                test.Apply(GraphOperator.AlternateCloseFirst, test.Image.Negative()).Negative(),
                test.Tolerance
            );
        });

    [Fact]
    public void Granulometries_are_ordered() =>
        ForCases(test =>
        {
            Image<T> opened = test.Image,
                closed = test.Image;
            for (int steps = 1; steps <= 4; steps++)
            {
                var (smaller, larger) = (
                    test.Graph.Open(test.Image, steps, test.Execution),
                    test.Graph.Close(test.Image, steps, test.Execution)
                );
                Laws.AtMost(smaller, opened, test.Tolerance);
                Laws.AtMost(closed, larger, test.Tolerance);
                (opened, closed) = (smaller, larger);
            }
        });

    [Fact]
    public void The_input_stays_and_threads_change_nothing() =>
        ForCases(test =>
        {
            var before = test.Image.Clone();
            Laws.Equal(
                test.Graph.Open(test.Image, 3, test.Execution with { MaxThreads = 1 }),
                test.Graph.Open(test.Image, 3, test.Execution with { MaxThreads = 5 })
            );
            Laws.Equal(before, test.Image);
        });

    private void ForCases(Action<Case> property) => Laws.ForSeeds(40, random =>
        {
            var size = random.Pick(Sizes);
            var guide = TestImages
                .Noise<float>(size, random)
                .WithGeometry(new(size, random.Pick(Spacing.Pixels, Spacing.Pixels, new Spacing(1, 2))));

            // A flat part makes pixels with no direction.
            if (random.Next(3) == 0)
                guide.Samples[..(guide.Samples.Length / 2)].Clear();
            var image = TestImages.Noise<T>(size, random);
            double sigma = random.Pick(0.8, 2, 5),
                span = image.Range().Length;
            var options = new CocircularOptions
            {
                Radius = random.Pick(1, 2, 3, 7),
                Alpha = random.Pick(9, 9, 25, 90),
                Beta = random.Pick(30, 30, 45, 90),
                Cone = random.Pick(Enum.GetValues<ConeRule>()),
                Weights = weights,
                Range = Math.Max(span, 1) * random.Pick(1, 1, 20, 0.4),
            };
            int steps = random.Next(4);
            foreach (var width in TestImages.Widths)
            {
                var execution = new Execution { VectorWidth = width };
                var graph = CocircularGraph.Build(StructureTensor.Compute(guide, sigma, execution), options, execution);
                property(
                    new(
                        guide,
                        sigma,
                        graph,
                        image,
                        steps,
                        execution,
                        weights != CocircularWeights.Binary ? 1e-5 * span : 0,
                        random
                    )
                );
            }
        });

    private sealed record Case(
        Image Guide,
        double Sigma,
        CocircularGraph Graph,
        Image<T> Image,
        int Steps,
        Execution Execution,
        double Tolerance,
        Random Random
    )
    {
        public Image<T> Apply(GraphOperator which, Image<T> image) => Graph.Apply(which, image, Steps, Execution);
    }
}

public class BinaryWeightsOnBytes() : CocircularLawTests<byte>(CocircularWeights.Binary);

public class BinaryWeightsOnUnsignedWords() : CocircularLawTests<ushort>(CocircularWeights.Binary);

public class BinaryWeightsOnSignedWords() : CocircularLawTests<short>(CocircularWeights.Binary);

public class BinaryWeightsOnFloats() : CocircularLawTests<float>(CocircularWeights.Binary);

public class SoftWeightsOnFloats() : CocircularLawTests<float>(CocircularWeights.Soft);
