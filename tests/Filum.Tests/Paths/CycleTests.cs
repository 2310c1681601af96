using System.Numerics;
using Filum.Graphs;
using Filum.Paths;

namespace Filum.Tests.Paths;

public class CycleTests
{
    private static readonly Adjacency Triangles = Adjacency.Of(new(1, 0), new(0, 1), new(-1, -1));

    [Fact]
    public void Graphs_equal_the_enumeration_for_every_type() => Laws.ForSeeds(100, random =>
        {
            CheckGraph<byte>(random);
            CheckGraph<ushort>(random);
            CheckGraph<short>(random);
            CheckGraph<float>(random);
            CheckGraph<double>(random);
        });

    [Fact]
    public void Images_equal_the_enumeration_for_every_type_and_width() => Laws.ForSeeds(50, random =>
        {
            CheckImage<byte>(random);
            CheckImage<ushort>(random);
            CheckImage<short>(random);
            CheckImage<float>(random);
        });

    [Fact]
    public void Many_levels_equal_a_search_at_each() => Laws.ForSeeds(12, random =>
        {
            var size = new ImageSize(17, 15);
            var graph =
                random.Next(2) == 0
                    ? WalkCases.Graph(random, (int)size.Count)
                    : WalkCases.Adjacency(random, size).ToGraph(size);
            double[] values = [.. Enumerable.Range(0, graph.VertexCount).Select(_ => random.NextDouble())];
            Assert.Equal(PlainWalks.OpenByCycles(graph, values), CycleMorphology.Open(graph, values));
        });

    [Fact]
    public void A_grid_s_graph_gives_the_grid_s_results_at_any_width_and_threads() => Laws.ForSeeds(16, random =>
        {
            var size = random.Pick<ImageSize>(new(270, 13), new(129, 3, 5), new(2, 300));
            var adjacency = WalkCases.Adjacency(random, size);
            byte[] values = WalkCases.Values<byte>(random, size.Count);
            foreach (int? length in new int?[] { null, random.Pick(6, 9, 12) })
            {
                double[] expected = CycleMorphology.Open(adjacency.ToGraph(size), values, length).Doubles();
                foreach (var width in TestImages.Widths)
                {
                    Laws.Equal(
                        expected,
                        CycleMorphology.Open(
                            new Image<byte>(values, new Geometry(size)),
                            adjacency,
                            length,
                            new() { VectorWidth = width, MaxThreads = random.Next(1, 5) }
                        )
                    );
                }
            }
        });

    [Fact]
    public void The_laws_hold() => Laws.ForSeeds(40, random =>
        {
            var graph = WalkCases.Graph(random, 150);
            int length = random.Next(2, 12);
            double[] values = WalkCases.Values<double>(random, graph.VertexCount);
            foreach (int? steps in new int?[] { null, length })
            {
                WalkCases.IsOpening(f => CycleMorphology.Open(graph, f, steps), random, graph.VertexCount);
                Assert.Equal(
                    CycleMorphology.Open(graph, values, steps),
                    CycleMorphology.Open(graph.Reversed(), values, steps)
                );
            }

            WalkCases.AtMost(
                CycleMorphology.Open(graph, values, length),
                CycleMorphology.Open(graph, values, 2 * length)
            );
            WalkCases.AtMost(CycleMorphology.Open(graph, values, 2 * length), CycleMorphology.Open(graph, values));
        });

    [Fact]
    public void Neither_the_union_nor_the_intersection_of_the_paper_s_iterates_is_the_cycles()
    {
        // Two triangles, a bridge 3 from one to the other, a tail 7, 8, 9, and a vertex of background.
        var graph = new DirectedGraph(
            11,
            [(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 5), (5, 6), (6, 4), (6, 7), (7, 8), (8, 9)]
        );
        List<double[]> iterates =
        [
            [1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0],
        ];
        while (iterates.Count <= graph.VertexCount)
        {
            iterates.Add([
                .. GraphPathMorphology
                    .FirstPoints(graph, iterates[^1], 2)
                    .Zip(GraphPathMorphology.FirstPoints(graph.Reversed(), iterates[^1], 2), Math.Min),
            ]);
        }
        Assert.Equal([1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0], iterates.Skip(1).Aggregate((a, b) => [.. a.Zip(b, Math.Max)]));
        Assert.Equal([1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0], iterates.Skip(1).Aggregate((a, b) => [.. a.Zip(b, Math.Min)]));
        Assert.Equal([1, 1, 1, 0, 1, 1, 1, 0, 0, 0, 0], CycleMorphology.Open(graph, iterates[0]));
    }

    [Fact]
    public void A_triangle_has_3_steps_not_the_paper_s_4_and_a_loop_is_no_cycle()
    {
        var graph = new DirectedGraph(5, [(0, 1), (1, 2), (2, 0), (3, 3)]);
        double[] values = [7, 5, 6, 9, 1];
        Assert.Equal([5, 5, 5, 1, 1], CycleMorphology.Open(graph, values, 3));
        Assert.Equal([1, 1, 1, 1, 1], CycleMorphology.Open(graph, values, 4));
        Assert.Equal([5, 5, 5, 1, 1], CycleMorphology.Open(graph, values, 6));
    }

    [Fact]
    public void A_ring_of_a_million_needs_no_deep_stack()
    {
        const int Count = 1_000_000;
        var ring = new DirectedGraph(Count + 1, Enumerable.Range(0, Count).Select(i => (i, (i + 1) % Count)));
        byte[] values = [.. Enumerable.Range(0, Count).Select(i => (byte)(5 + (i % 200))), 0];
        Assert.Equal(Count, CycleMorphology.Open(ring, values).AsSpan().IndexOfAnyExcept((byte)5));
        Assert.Throws<ArgumentOutOfRangeException>("length", () => CycleMorphology.Open(ring, values, Count));
    }

    [Fact]
    public void Whether_there_is_a_cycle_depends_on_the_size()
    {
        Assert.True(CycleMorphology.HasCycle(Triangles, new(2, 2)));
        Assert.False(CycleMorphology.HasCycle(Triangles, new(9, 1)));
        Assert.False(CycleMorphology.HasCycle(Adjacency.Cone(new(1, 1), inVolume: false), new(9, 9)));
    }

    [Fact]
    public void Bad_arguments_are_refused()
    {
        var image = new Image<float>(4, 3);
        var pair = new DirectedGraph(3, [(0, 1), (1, 0)]);
        var star = new DirectedGraph(
            500_000,
            Enumerable.Range(2, 499_998).SelectMany(leaf => new[] { (1, leaf), (leaf, 1) })
        );
        Assert.Throws<ArgumentOutOfRangeException>("length", () => CycleMorphology.Open(image, Triangles, 1));
        Assert.Throws<ArgumentOutOfRangeException>("length", () =>
            CycleMorphology.Open(image, Adjacency.Of(new(1, 0), new(-1, 0)), int.MaxValue)
        );
        Assert.Throws<ArgumentOutOfRangeException>("length", () => CycleMorphology.Open<byte>(pair, [1, 2, 0], 1));
        Assert.Throws<ArgumentOutOfRangeException>("length", () =>
            CycleMorphology.Open<byte>(pair, [1, 2, 0], int.MaxValue)
        );
        Assert.Throws<ArgumentOutOfRangeException>("length", () =>
            CycleMorphology.Open<byte>(star, [0, .. Enumerable.Repeat((byte)1, 499_999)], 4)
        );
        Assert.Throws<ArgumentException>(() => CycleMorphology.Open(image, Adjacency.Of(new GridStep(0, 0, 1))));
        Assert.Throws<ArgumentException>("values", () => CycleMorphology.Open(pair, [1, float.NaN, 0]));
        foreach (int? length in new int?[] { null, 3 })
        {
            Assert.Throws<OperationCanceledException>(() =>
                CycleMorphology.Open(new Image<byte>(9, 9), Triangles, length, new CancellationToken(canceled: true))
            );
        }
        image[2, 1] = float.NaN;
        Assert.Throws<InvalidSampleException>(() => CycleMorphology.Close(image, Triangles));
    }

    private static void CheckGraph<T>(Random random)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        var graph = WalkCases.Graph(random, random.Next(1, 14));
        T[] values = WalkCases.Values<T>(random, graph.VertexCount);
        foreach (int? length in new int?[] { null, random.Next(2, 8) })
        {
            Assert.Equal(Plain(graph, values.Doubles(), length), CycleMorphology.Open(graph, values, length).Doubles());
            Assert.Equal(
                Plain(graph, values.Doubles().Negated(), length).Negated(),
                CycleMorphology.Close(graph, values, length).Doubles()
            );
        }
    }

    private static void CheckImage<T>(Random random)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        var size = random.Pick<ImageSize>(
            new(1, 1),
            new(1, 7),
            new(9, 1),
            new(2, 8),
            new(35, 2),
            new(7, 6),
            new(5, 9),
            new(4, 3, 4),
            new(1, 4, 5)
        );
        var adjacency = WalkCases.Adjacency(random, size);
        var graph = PlainWalks.Graph(adjacency, size);
        var image = new Image<T>(WalkCases.Values<T>(random, size.Count), new Geometry(size));
        foreach (int? length in new int?[] { null, random.Next(2, 7) })
        {
            double[] expected = Plain(graph, image.Values(), length);
            foreach (var width in TestImages.Widths)
                Laws.Equal(expected, CycleMorphology.Open(image, adjacency, length, new() { VectorWidth = width }));
            Laws.Equal(
                Plain(graph, image.Values().Negated(), length).Negated(),
                CycleMorphology.Close(image, adjacency, length)
            );
        }
    }

    private static double[] Plain(DirectedGraph graph, double[] f, int? length) =>
        length is { } steps ? PlainWalks.OpenByClosedWalks(graph, f, steps) : PlainWalks.OpenByCycles(graph, f);
}
