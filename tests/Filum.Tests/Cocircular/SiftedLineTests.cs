using Filum.Cocircular;
using Filum.Graphs;
using Filum.Tensors;

namespace Filum.Tests.Cocircular;

/// <summary>Single lanes weigh every edge, and vectors only those that a 16-bit bound lets pass.</summary>
public class SiftedLineTests
{
    [Theory]
    [InlineData(0, 1)]
    [InlineData(-1, 1)]
    [InlineData(-0.5, 1)]
    [InlineData(0, 0.01)]
    [InlineData(0, 0.0002)]
    public void Sifting_changes_no_byte_whatever_the_values_span(double least, double span) =>
        Laws.ForSeeds(8, random =>
        {
            var size = new ImageSize(random.Next(20, 90), random.Next(10, 45));
            var guide = TestImages.Noise<byte>(size, random);
            var image = TestImages.Of<float>(size, (_, _, _) => least + (span * random.NextDouble()));
            double[] sigmas = random.Pick<double[]>([1], [4], [1, 3]);
            var options = new CocircularOptions
            {
                Weights = CocircularWeights.Soft,
                Range = 1,
                Radius = random.Pick(1, 7, 10),
                Beta = random.Pick(30, 90),
                Cone = random.Pick(Enum.GetValues<ConeRule>()),
            };
            var graph = CocircularGraph.Build(
                [.. sigmas.Select(sigma => StructureTensor.Compute(guide, sigma))],
                options
            );
            var which = random.Pick(GraphOperator.Dilate, GraphOperator.Erode, GraphOperator.Open);

            var weighed = graph.Apply(which, image, 3, new() { VectorWidth = VectorWidth.Scalar });
            Assert.NotEqual(image.Values(), weighed.Values());
            foreach (var width in new[] { VectorWidth.Bits128, VectorWidth.Bits256, VectorWidth.Bits512 })
                Laws.Equal(weighed, graph.Apply(which, image, 3, new() { VectorWidth = width }));
        });
}
