using Filum.Graphs;

namespace Filum.Tests.Graphs;

/// <summary>Weights and values are multiples of a quarter, so that every sum is exact.</summary>
public class WeightedGraphTests
{
    private const int Infinite = GraphSteps.Infinite;

    [Fact]
    public void Every_operator_agrees_with_the_dense_matrix() =>
        ForGraphs(
            (graph, plain, x, random) =>
            {
                var operators = new PlainOperators(plain.Dilate, plain.Erode);
                foreach (var which in Enum.GetValues<GraphOperator>())
                {
                    int steps = random.Pick(0, 1, 2, 5, 12, Infinite);
                    Assert.Equal(operators.Apply(which, x, steps), graph.Apply(which, x, steps));
                }

                double[] marker = [.. x.Select(value => random.Next(12) == 0 ? value : -50)],
                    high = [.. marker.Select(value => -value)];
                Assert.Equal(operators.Reconstruct(x, marker, dilate: true), graph.ReconstructByDilation(x, marker));
                Assert.Equal(operators.Reconstruct(x, high, dilate: false), graph.ReconstructByErosion(x, high));
            }
        );

    [Fact]
    public void K_steps_are_one_step_of_the_kth_power() =>
        ForGraphs(
            (graph, plain, x, random) =>
            {
                int k = random.Pick(0, 1, 2, 3, 7, Infinite);
                var power = graph.Power(k);
                Assert.Equal(plain.Power(k).Edges, power.Edges);
                Assert.Equal(graph.Dilate(x, k), power.Dilate(x));
                Assert.Equal(graph.Erode(x, k), power.Erode(x));
                Assert.Equal(power.Reversed().Edges, graph.Reversed().Power(k).Edges);
            }
        );

    [Fact]
    public void A_product_composes_two_dilations_and_a_sum_takes_the_greater() =>
        ForGraphs(
            (graph, _, x, random) =>
            {
                var other = new WeightedGraph(
                    x.Length,
                    [
                        .. x.Select(_ => new WeightedEdge(
                            random.Next(x.Length),
                            random.Next(x.Length),
                            -random.Next(9) / 4.0
                        )),
                    ]
                );
                Assert.Equal(graph.Dilate(other.Dilate(x)), graph.Product(other).Dilate(x));
                Assert.Equal(graph.Dilate(x).Zip(other.Dilate(x), Math.Max), graph.Max(other).Dilate(x));
                Assert.Equal(graph.Power(2).Edges, graph.Product(graph).Edges);
                Assert.Throws<ArgumentException>(() => graph.Product(new(x.Length + 1, [])));
            }
        );

    [Fact]
    public void The_powers_and_the_values_come_to_rest_when_they_are_said_to() =>
        ForGraphs(
            (graph, _, x, _) =>
            {
                var closure = graph.Closure().Edges.ToList();
                Assert.Equal(
                    Enumerable.Range(0, 99).First(p => graph.Power(p).Edges.SequenceEqual(closure)),
                    graph.StepsToClosure()
                );
                foreach (var which in new[] { GraphOperator.Dilate, GraphOperator.Erode })
                {
                    Assert.Equal(
                        Enumerable
                            .Range(0, 99)
                            .First(k => graph.Apply(which, x, k).SequenceEqual(graph.Apply(which, x, k + 1))),
                        graph.StepsToConverge(which, x)
                    );
                }
            }
        );

    [Fact]
    public void Dilation_and_erosion_are_adjoint_and_dual_on_the_transpose() =>
        ForGraphs(
            (graph, _, x, random) =>
            {
                int k = random.Next(1, 4);
                double[] y =
                [
                    .. graph.Dilate(x, k).Select(value => value + (random.Next(2 * x.Length) == 0 ? -0.25 : 0)),
                ];
                Assert.Equal(AtMost(graph.Dilate(x, k), y), AtMost(x, graph.Erode(y, k)));
                Assert.Equal(graph.Open(x, k), graph.Open(graph.Open(x, k), k));
                Assert.True(AtMost(graph.Open(x, k + 1), graph.Open(x, k)));
                Assert.Equal(
                    graph.Erode(x, k),
                    graph.Reversed().Dilate([.. x.Select(value => -value)], k).Select(value => 0 - value)
                );
            }
        );

    [Fact]
    public void An_opening_is_the_highest_level_at_which_a_neighborhood_of_paths_fits() =>
        ForGraphs(
            (graph, plain, x, random) =>
            {
                // Proposition 3 of Blusseau et al. (2022).
                int k = random.Next(1, 4);
                var w = plain.Power(k);
                bool Fits(int i, double t) =>
                    w.Vertices.Any(j => double.IsFinite(w[i, j]) && w.Vertices.All(l => x[l] >= t - w[i, j] + w[l, j]));
                Assert.All(graph.Open(x, k).Index(), opened =>
                    Assert.True(Fits(opened.Index, opened.Item) && !Fits(opened.Index, opened.Item + 0.125))
                );
            }
        );

    [Fact]
    public void The_endless_erosion_is_an_opening_that_its_invariant_vertices_decide() =>
        ForGraphs(
            (graph, _, x, _) =>
            {
                double[] limit = graph.Erode(x, Infinite);
                bool[] invariant = graph.Invariant(GraphOperator.Erode, x);
                Assert.Contains(true, invariant);
                Assert.Equal(limit, graph.Dilate(limit, Infinite));
                Assert.Equal(limit, graph.Erode([.. x.Select((value, i) => invariant[i] ? value : 1e6)], Infinite));
                Assert.All(Enumerable.Range(0, x.Length), i =>
                    Assert.True(invariant[graph.Explain(GraphOperator.Erode, x, i, Infinite)[0].Vertices[^1]])
                );
            }
        );

    [Fact]
    public void On_a_directed_binary_graph_the_endless_erosion_takes_in_whatever_reaches_a_class()
    {
        // The report has the minimum over each strongly connected class, which would leave 7, 7.
        var graph = new WeightedGraph(3, [new(0, 1), new(1, 2), new(2, 1)]);
        Assert.Equal([2, 2, 2], graph.Erode([2, 7, 9], Infinite));
    }

    [Fact]
    public void An_explanation_is_a_path_of_the_graph_that_gives_the_result() =>
        ForGraphs(
            (graph, plain, x, random) =>
            {
                var (which, k, vertex) = (
                    random.Pick(GraphOperator.Dilate, GraphOperator.Erode, GraphOperator.Open, GraphOperator.Close),
                    random.Pick(1, 2, 4, Infinite),
                    random.Next(x.Length)
                );
                var paths = graph.Explain(which, x, vertex, k);
                double value = x[paths[^1].Vertices[^1]];
                foreach (var path in paths.Reverse())
                {
                    bool dilates = path.Operator == GraphOperator.Dilate;
                    Assert.InRange(path.Vertices.Count - 1, 0, k);
                    Assert.Equal(
                        path.Vertices.Zip(path.Vertices.Skip(1), (a, b) => dilates ? plain[a, b] : plain[b, a]).Sum(),
                        path.Weight
                    );
                    Assert.Equal(value += dilates ? path.Weight : -path.Weight, path.Value);
                }

                Assert.Equal((vertex, graph.Apply(which, x, k)[vertex]), (paths[0].Vertices[0], value));
            }
        );

    [Fact]
    public void Hubs_long_corridors_and_rounded_sums_give_the_bits_of_plain_steps()
    {
        var random = new Random(0);
        const int Count = 9000;
        List<WeightedEdge> edges =
        [
            .. Enumerable
                .Range(1, Count - 1)
                .SelectMany(i =>
                    new WeightedEdge[]
                    {
                        new(i, i - 1, -random.NextDouble() / 9),
                        new(random.Pick(0, 4000), i, -random.NextDouble()),
                    }
                ),
        ];
        double[] x = [.. Enumerable.Range(0, Count).Select(i => i % 500 == 7 ? 100 * random.NextDouble() : 0)];
        var graph = new WeightedGraph(Count, edges);
        var plain = new PlainOperators(values => edges.Aggregate(values.ToArray(), (next, edge) =>
                {
                    next[edge.From] = Math.Max(next[edge.From], values[edge.To] + edge.Weight);
                    return next;
                }), null);
        foreach (int steps in new[] { 1, 30, Infinite })
            Assert.Equal(plain.Apply(GraphOperator.Dilate, x, steps), graph.Dilate(x, steps, new() { MaxThreads = 3 }));
        Assert.True(AtMost(graph.Open(x, 3), x));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_step_on_many_bands_and_tiles_takes_every_edge(double scale)
    {
        const int Count = 600_000;
        var random = new Random(0);
        WeightedEdge[] edges =
        [
            .. Enumerable
                .Range(0, 400_000)
                .Select(i => new WeightedEdge(
                    random.Next(i % 100 == 0 ? Count : 70_000),
                    random.Next(Count),
                    -scale * random.NextDouble()
                )),
        ];
        edges = [.. edges, new(65_535, 0), new(65_536, 65_535), new(Count - 1, 65_536), new(0, Count - 1)];
        double[] values = [.. Enumerable.Range(0, Count).Select(_ => random.NextDouble())],
            expected = [.. values];
        foreach (var (from, to, weight) in edges)
            expected[from] = Math.Max(expected[from], values[to] + weight);
        Assert.True(expected.AsSpan().SequenceEqual(new WeightedGraph(Count, edges).Dilate(values)));
    }

    [Fact]
    public void Bad_edges_and_values_are_refused_by_name()
    {
        Assert.Contains(
            "Edge 1 has the weight 0.5",
            Assert.Throws<ArgumentException>(() => new WeightedGraph(2, [new(0, 1), new(1, 0, 0.5)])).Message
        );
        Assert.Contains("to 2", Assert.Throws<ArgumentException>(() => new WeightedGraph(2, [new(0, 2)])).Message);
        Assert.Contains(
            "vertex 1 is NaN",
            Assert.Throws<ArgumentException>(() => new WeightedGraph(2, []).Dilate([0, double.NaN])).Message
        );
        Assert.Throws<InsufficientMemoryException>(() =>
            new WeightedGraph(3, [new(0, 1), new(1, 2)]).Closure(maxEdges: 2)
        );
        Assert.Empty(new WeightedGraph(0, []).Open([], Infinite));
    }

    private static bool AtMost(double[] lower, double[] upper) =>
        lower.Zip(upper).All(pair => pair.First <= pair.Second);

    /// <summary>
    /// Half of the graphs are corridors with few shortcuts, whose limits are far more steps away than a flood lets
    /// pass.
    /// </summary>
    private static void ForGraphs(Action<WeightedGraph, PlainMatrix, double[], Random> property) =>
        Laws.ForSeeds(60, random =>
        {
            var (count, binary, corridor) = (random.Pick(1, 2, 9, 20, 33), random.Next(3) == 0, random.Next(2) == 0);
            double Weight() =>
                binary ? 0
                : random.Next(40) == 0 ? double.NegativeInfinity
                : -random.Next(corridor ? 2 : 9) / 4.0;
            WeightedEdge[] edges =
            [
                .. Enumerable
                    .Range(0, corridor ? 2 : random.Next(6 * count))
                    .Select(_ => new WeightedEdge(random.Next(count), random.Next(count), Weight())),
                .. Enumerable.Range(1, corridor ? count - 1 : 0).Select(i => new WeightedEdge(i - 1, i, Weight())),
            ];
            double[] x =
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(i => (random.Next(corridor ? 12 : 80) / 4.0) + (corridor ? i - 15 : -10)),
            ];
            property(new(count, edges), new(count, edges), x, random);
        });
}
