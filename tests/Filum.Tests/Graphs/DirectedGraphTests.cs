using Filum.Graphs;
using Filum.Paths;
using Filum.Tests.Paths;

namespace Filum.Tests.Graphs;

public class DirectedGraphTests
{
    [Fact]
    public void Neighbors_are_ascending_without_loops_or_duplicates() => Laws.ForSeeds(50, random =>
        {
            int count = random.Next(1, 9);
            (int From, int To)[] edges =
            [
                .. Enumerable.Range(0, random.Next(40)).Select(_ => (random.Next(count), random.Next(count))),
            ];
            var distinct = edges.Where(edge => edge.From != edge.To).Distinct().Order().ToArray();
            var graph = new DirectedGraph(
                count,
                random.Pick<IEnumerable<(int, int)>>(edges, edges.ToList(), edges.Select(edge => edge))
            );
            Assert.Equal((count, distinct.Length), (graph.VertexCount, graph.EdgeCount));
            for (int vertex = 0; vertex < count; vertex++)
            {
                Assert.Equal(
                    distinct.Where(edge => edge.From == vertex).Select(edge => edge.To),
                    graph.Successors(vertex).ToArray()
                );
                Assert.Equal(
                    distinct.Where(edge => edge.To == vertex).Select(edge => edge.From),
                    graph.Predecessors(vertex).ToArray()
                );
                Assert.Equal(graph.Predecessors(vertex), graph.Reversed().Successors(vertex));
                Assert.Equal(graph.Successors(vertex), graph.Reversed().Predecessors(vertex));
            }
        });

    [Fact]
    public void A_grid_gives_the_steps_that_stay_inside() => Laws.ForSeeds(50, random =>
        {
            var size = random.Pick<ImageSize>(new(1, 1), new(1, 6), new(7, 1), new(5, 7), new(3, 2, 4));
            var adjacency = WalkCases.Adjacency(random, size);
            DirectedGraph expected = PlainWalks.Graph(adjacency, size),
                graph = adjacency.ToGraph(size);
            Assert.Equal(expected.EdgeCount, graph.EdgeCount);
            for (int vertex = 0; vertex < size.Count; vertex++)
            {
                Assert.Equal(expected.Successors(vertex), graph.Successors(vertex));
                Assert.Equal(expected.Predecessors(vertex), graph.Predecessors(vertex));
            }
        });

    [Fact]
    public void What_is_no_vertex_is_refused()
    {
        Assert.Contains(
            "Edge 1 goes from 2 to 3, but the vertices are 0 to 2.",
            Assert.Throws<ArgumentException>(() => new DirectedGraph(3, [(0, 1), (2, 3)])).Message
        );
        Assert.Throws<ArgumentException>(() => new DirectedGraph(3, [(-1, 0)]));
        Assert.Throws<ArgumentOutOfRangeException>(() => new DirectedGraph(-1, []));
        Assert.Throws<ArgumentOutOfRangeException>(() => new DirectedGraph(3, []).Successors(3).Length);
        Assert.Throws<ArgumentException>(() => Adjacency.Of(new GridStep(0, 0, 1)).ToGraph(new(4, 4)));
        Assert.Throws<ArgumentException>(() => Adjacency.Of(new GridStep(1, 0)).ToGraph(new(100_000, 100_000)));
    }
}
