using Filum.Cocircular;
using Filum.Graphs;
using Filum.Tensors;

namespace Filum.Tests.Graphs;

public class ManyStepsTests
{
    private const int Huge = 1_000_000_000;

    [Fact]
    public void An_alternating_filter_that_would_not_end_is_refused_with_its_limit()
    {
        var (chain, ramp) = Ramp(20_000);
        var refusal = Assert.Throws<ArgumentOutOfRangeException>(() => chain.Alternate(ramp, Huge));
        Assert.Contains("at most 1000 steps", refusal.Message);
    }

    [Fact]
    public void One_that_comes_to_rest_is_not()
    {
        // Pieces of 70 vertices last past the size at which the trial is made, which must leave no trace.
        var (chain, ramp) = Ramp(20_000);
        var pieces = new WeightedGraph(ramp.Length, chain.Edges.Where(edge => edge.To % 70 != 0));
        Assert.Equal(pieces.Alternate(ramp, 1000), pieces.Alternate(ramp, Huge));

        var image = TestImages.Noise<byte>(new(16, 12), new(1));
        var graph = CocircularGraph.Build(StructureTensor.Compute(image, 2));
        Laws.Equal(graph.Alternate(image, 16 * 12), graph.Alternate(image, Huge));
    }

    [Fact]
    public void More_steps_than_vertices_give_the_limit()
    {
        var (chain, ramp) = Ramp(20_000);
        Assert.All(chain.Dilate(ramp, Huge), value => Assert.Equal(ramp[^1], value));
    }

    private static (WeightedGraph Chain, double[] Values) Ramp(int count) =>
        (
            new(count, Enumerable.Range(1, count - 1).Select(i => new WeightedEdge(i - 1, i))),
            [.. Enumerable.Range(0, count).Select(i => (double)i)]
        );
}
