using Filum.Graphs;
using Filum.Trees;

namespace Filum.Tests.Trees;

/// <summary>The cases in which tree code tends to go wrong.</summary>
public class TreeTrapTests
{
    [Theory]
    [InlineData(200)]
    [InlineData(10)]
    public void A_square_has_area_9_and_perimeter_12_bright_or_dark(int level)
    {
        var tree = ComponentTree.Shapes(
            TestImages.Of<byte>(7, 7, (x, y) => x is >= 2 and <= 4 && y is >= 2 and <= 4 ? level : 100)
        );
        Assert.Equal([49.0, 9], tree.Area());
        Assert.Equal([28.0, 12], tree.Perimeter());
    }

    [Theory]
    [InlineData(26, 1)]
    [InlineData(18, 2)]
    [InlineData(6, 2)]
    public void Two_voxels_that_meet_at_a_corner(int connectivity, int components) =>
        Assert.Equal(
            1 + components,
            ComponentTree
                .Max(TestImages.Of<byte>(new(2, 2, 2), (x, y, z) => x == y && y == z ? 1 : 0), connectivity)
                .NodeCount
        );

    [Theory]
    [InlineData(TreeKind.Max, 1000)]
    [InlineData(TreeKind.Min, 1)]
    [InlineData(TreeKind.Shapes, 1000)]
    public void A_ramp_of_a_million_levels(TreeKind kind, int height)
    {
        var ramp = TestImages.Of<float>(1_000_000 / height, height, (x, y) => x + (1000.0 * y));
        var tree = ComponentTree.Of(ramp, kind);
        Assert.Equal(1_000_000, tree.NodeCount);
        Assert.Equal(2 * (ramp.Width + height), tree.Perimeter()[0]);
        Assert.Equal(999_999, new ShapeSpace(tree, tree.Area(), ShapeExtrema.Minima).Extinction().Max());
        Laws.Equal(ramp, tree.Filter(tree.Within(tree.Volume()), TreeRule.Viterbi));
    }

    [Fact]
    public void Infinities_pass_through_and_the_two_zeros_are_one_level()
    {
        var tree = ComponentTree.Max(
            new Image<float>(new[] { float.NegativeInfinity, -0f, 0f, float.PositiveInfinity }, 4, 1)
        );
        Assert.Equal([float.NegativeInfinity, 0, float.PositiveInfinity], tree.Levels.ToArray());
        Assert.Equal([float.NegativeInfinity, 0, 0, 0], tree.Filter(tree.Area(), min: 2).Samples.ToArray());
        Assert.Throws<InvalidOperationException>(tree.Volume);
        Assert.Equal(
            3,
            ComponentTree
                .Shapes(new Image<float>(new[] { float.NegativeInfinity, -0f, 0f, float.PositiveInfinity }, 4, 1))
                .NodeCount
        );
    }

    [Fact]
    public void Trees_of_graphs_are_the_components_too_connected_or_not() => Laws.ForSeeds(100, random =>
        {
            int count = random.Next(1, 20),
                sign = random.Pick(1, -1);
            var graph = new DirectedGraph(
                count,
                Enumerable.Range(0, random.Next(30)).Select(_ => (random.Next(count), random.Next(count)))
            );
            double[] values = [.. Enumerable.Range(0, count).Select(_ => random.Next(5) / 3.0)],
                signed = [.. values.Select(value => sign * value)];
            var tree = sign > 0 ? GraphTree.Max<double>(graph, values) : GraphTree.Min<double>(graph, values);
            var above = PlainTrees
                .Upper(signed, vertex => [.. graph.Successors(vertex), .. graph.Predecessors(vertex)])
                .Where(set => set.Min(vertex => signed[vertex]) > signed.Min());
            Assert.Equal(PlainTrees.Names(above), PlainTrees.Names(tree.Sets().Skip(1)));
            Assert.Equal(values, tree.Filter(tree.Area(), min: 1));
        });

    [Fact]
    public void What_does_not_fit_is_refused()
    {
        var volume = new Image<byte>(3, 3, 3);
        var tree = ComponentTree.Max(volume);
        Assert.Contains("6, 18 or 26", Assert.Throws<ArgumentException>(() => ComponentTree.Max(volume, 8)).Message);
        Assert.Contains("1 nodes", Assert.Throws<ArgumentException>(() => tree.Filter([1.0, 2], min: 1)).Message);
        Assert.Contains("NaN", Assert.Throws<ArgumentException>(() => tree.Filter([double.NaN], min: 1)).Message);
        Assert.Throws<OperationCanceledException>(() =>
            ComponentTree.Shapes(volume, new CancellationToken(canceled: true))
        );

        var large = new Image<byte>(GC.AllocateUninitializedArray<byte>(650 * 650 * 650), 650, 650, 650);
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Contains("too large", Assert.Throws<ArgumentException>(() => ComponentTree.Shapes(large)).Message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1 << 20);
    }
}
