using System.Numerics;
using Filum.Graphs;
using Filum.Paths;

namespace Filum.Tests.Paths;

public class GraphPathTests
{
    [Fact]
    public void Both_algorithms_equal_the_enumeration_for_every_type() => Laws.ForSeeds(80, random =>
        {
            Check<byte>(random);
            Check<ushort>(random);
            Check<short>(random);
            Check<float>(random);
            Check<double>(random);
        });

    [Fact]
    public void The_algorithms_agree_on_long_paths() => Laws.ForSeeds(100, random =>
        {
            var graph = WalkCases.Graph(random, random.Next(20, 400), acyclic: random.Next(3) == 0);
            float[] values = WalkCases.Values<float>(random, graph.VertexCount);
            int length = random.Next(6, 60),
                missing = random.Next(2) * random.Next(6);
            Assert.Equal(
                Open(graph, values, length, missing, ordered: false),
                Open(graph, values, length, missing, ordered: true)
            );
            Assert.Equal(
                Open(graph, values, length, 0, ordered: false, firstPoints: true),
                Open(graph, values, length, 0, ordered: true, firstPoints: true)
            );
        });

    [Fact]
    public void A_grid_s_graph_gives_the_grid_s_results() => Laws.ForSeeds(12, random =>
        {
            var size = random.Pick<ImageSize>(new(300, 230), new(3, 150), new(13, 11, 12));
            var cone = Adjacency.Cone(new(0, 1), size.IsVolume);
            var adjacency = random.Next(2) == 0 ? cone : WalkCases.Adjacency(random, size);
            byte[] values = WalkCases.Values<byte>(random, size.Count),
                mask = Array.ConvertAll(values, value => (byte)(value / 100));
            var (image, graph) = (new Image<byte>(values, new Geometry(size)), adjacency.ToGraph(size));
            int length = random.Pick(4, 9, 140),
                missing = random.Next(3);
            Laws.Equal(
                GraphPathMorphology.Open(graph, values, length, missing).Doubles(),
                PathMorphology.Open(image, length, new() { Adjacency = adjacency, Missing = missing })
            );
            Laws.Equal(
                GraphPathMorphology.FirstPoints(graph, values, length).Doubles(),
                PathMorphology.FirstPoints(image, length, adjacency)
            );
            Laws.Equal(
                GraphPathMorphology.Transform(cone.ToGraph(size), mask).Doubles(),
                PathMorphology.Transform(new Image<byte>(mask, image.Geometry), new() { Adjacency = cone })
            );
        });

    [Fact]
    public void The_laws_hold() => Laws.ForSeeds(40, random =>
        {
            var graph = WalkCases.Graph(random, 200);
            int length = random.Pick(5, 20, 150),
                missing = random.Next(3);
            WalkCases.IsOpening(f => GraphPathMorphology.Open(graph, f, length, missing), random, graph.VertexCount);
            double[] values = WalkCases.Values<double>(random, graph.VertexCount),
                opened = GraphPathMorphology.Open(graph, values, length, missing);
            Assert.Equal(opened, GraphPathMorphology.Open(graph.Reversed(), values, length, missing));
            WalkCases.AtMost(GraphPathMorphology.Open(graph, values, length + 1, missing), opened);
            WalkCases.AtMost(opened, GraphPathMorphology.Open(graph, values, length, missing + 1));
        });

    [Fact]
    public void The_transform_is_the_longest_length_whose_opening_keeps_a_vertex() => Laws.ForSeeds(50, random =>
        {
            var graph = WalkCases.Graph(random, random.Next(2, 14), acyclic: true);
            double[] mask = [0, .. Enumerable.Range(1, graph.VertexCount - 1).Select(_ => random.Pick(0, 1, 1, 1))];
            double[][] openings =
            [
                .. Enumerable.Range(1, mask.Length).Select(length => PlainWalks.OpenByPaths(graph, mask, length)),
            ];
            Assert.Equal(
                mask.Select((_, vertex) => openings.Count(opened => opened[vertex] > 0)),
                GraphPathMorphology.Transform(graph, mask.Negated())
            );
        });

    [Fact]
    public void A_ramp_on_a_corridor_of_a_million_takes_a_long_length()
    {
        const int Count = 1_000_000,
            Length = 400_000;
        var corridor = new DirectedGraph(Count, Enumerable.Range(1, Count - 1).Select(i => (i - 1, i)));
        float[] ramp = [.. Enumerable.Range(0, Count).Select(i => (float)i)];
        Assert.True(
            GraphPathMorphology
                .Open(corridor, ramp, Length, missing: 2)
                .SequenceEqual(Array.ConvertAll(ramp, value => Math.Min(value, Count - Length + 2)))
        );
        Assert.True(
            GraphPathMorphology
                .FirstPoints(corridor, ramp, Length)
                .SequenceEqual(Array.ConvertAll(ramp, value => value > Count - Length ? 0 : value))
        );
        Assert.False(GraphPathMorphology.Transform(corridor, ramp).AsSpan(1).ContainsAnyExcept(Count - 1));
    }

    [Fact]
    public void A_path_that_touches_a_cycle_has_any_length_and_a_loop_is_no_cycle()
    {
        var graph = new DirectedGraph(6, [(0, 1), (1, 2), (2, 0), (2, 3), (4, 4)]);
        Assert.Equal([5, 5, 5, 5, 0, 0], GraphPathMorphology.Open<int>(graph, [7, 5, 6, 9, 9, 0], int.MaxValue));
        Assert.Equal([5, 5, 5, 0, 0, 0], GraphPathMorphology.FirstPoints<int>(graph, [7, 5, 6, 9, 9, 0], int.MaxValue));
    }

    [Fact]
    public void Bad_arguments_are_refused()
    {
        var pair = new DirectedGraph(2, [(0, 1), (1, 0)]);
        Assert.Throws<ArgumentOutOfRangeException>("length", () => GraphPathMorphology.Open<byte>(pair, [1, 2], 0));
        Assert.Throws<ArgumentOutOfRangeException>("missing", () => GraphPathMorphology.Open<byte>(pair, [1, 2], 2, 2));
        Assert.Throws<ArgumentOutOfRangeException>("missing", () =>
            GraphPathMorphology.Open<byte>(pair, [1, 2], 2, -1)
        );
        Assert.Throws<ArgumentOutOfRangeException>("missing", () =>
            GraphPathMorphology.Open<byte>(pair, [1, 2], int.MaxValue, int.MaxValue - 1)
        );
        Assert.Throws<ArgumentException>("values", () => GraphPathMorphology.Open<byte>(pair, [1], 2));
        Assert.Contains(
            "vertex 1 is NaN",
            Assert.Throws<ArgumentException>(() => GraphPathMorphology.Close(pair, [1, double.NaN], 2)).Message
        );
        Assert.Throws<CyclicAdjacencyException>(() => GraphPathMorphology.Transform<byte>(pair, [1, 0]));
        Assert.Empty(GraphPathMorphology.Open<float>(new(0, []), [], 3));
        foreach (int length in new[] { 2, 1000 })
        {
            Assert.Throws<OperationCanceledException>(() =>
                GraphPathMorphology.Open<byte>(pair, [1, 2], length, 0, new CancellationToken(canceled: true))
            );
        }
    }

    private static void Check<T>(Random random)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        var graph = WalkCases.Graph(random, random.Next(1, 16));
        T[] values = WalkCases.Values<T>(random, graph.VertexCount);
        int length = random.Next(1, 8),
            missing = random.Next(2) * random.Next(length);
        double[] f = values.Doubles(),
            opened = PlainWalks.OpenByPaths(graph, f, length, missing),
            first = PlainWalks.OpenByPaths(graph, f, length, firstPoints: true);
        foreach (bool ordered in new[] { false, true })
        {
            Assert.Equal(opened, Open(graph, values, length, missing, ordered));
            Assert.Equal(first, Open(graph, values, length, 0, ordered, firstPoints: true));
        }

        Assert.Equal(
            PlainWalks.OpenByPaths(graph, f.Negated(), length, missing).Negated(),
            GraphPathMorphology.Close(graph, values, length, missing).Doubles()
        );
    }

    private static double[] Open<T>(
        DirectedGraph graph,
        T[] values,
        int length,
        int missing,
        bool ordered,
        bool firstPoints = false
    )
        where T : unmanaged, INumber<T>, IMinMaxValue<T> =>
        VertexValues
            .Apply(
                graph,
                values,
                new GraphPathOpening(graph, length, missing, default) { Ordered = ordered, FirstPoints = firstPoints },
                dual: false,
                default
            )
            .Doubles();
}
