using Filum.Graphs;
using Filum.Paths;

namespace Filum.Tests.Paths;

/// <summary>Path and cycle operators on a graph by listing its walks, straight from their definitions.</summary>
internal static class PlainWalks
{
    public static DirectedGraph Graph(Adjacency adjacency, ImageSize size) =>
        new(
            (int)size.Count,
            from i in Enumerable.Range(0, (int)size.Count)
            let p = size.PositionOf(i)
            from s in adjacency.StepsFrom(p.Y)
            where size.Contains(p.X + s.X, p.Y + s.Y, p.Z + s.Z)
            select (i, p.X + s.X + (size.Width * (p.Y + s.Y + (size.Height * (p.Z + s.Z)))))
        );

    public static double[] OpenByPaths(
        DirectedGraph graph,
        double[] f,
        int length,
        int missing = 0,
        bool firstPoints = false
    ) => Open(f, Walks(graph, length), missing, firstPoints ? 1 : length);

    public static double[] OpenByClosedWalks(DirectedGraph graph, double[] f, int steps) =>
        Open(f, Walks(graph, steps).Where(walk => graph.Successors(walk[^1]).Contains(walk[0])), 0, steps);

    /// <summary>For each vertex, the highest level at which it reaches itself.</summary>
    public static double[] OpenByCycles(DirectedGraph graph, double[] f) =>
        [
            .. f.Select(
                (own, vertex) =>
                    f.Where(level => level <= own)
                        .Distinct()
                        .OrderDescending()
                        .FirstOrDefault(level => Returns(graph, f, vertex, level), f.Min())
            ),
        ];

    private static bool Returns(DirectedGraph graph, double[] f, int start, double level)
    {
        HashSet<int> seen = [];
        var queue = new Queue<int>([start]);
        while (queue.TryDequeue(out int vertex) && !seen.Contains(start))
        {
            foreach (int next in graph.Successors(vertex))
            {
                if (f[next] >= level && seen.Add(next))
                    queue.Enqueue(next);
            }
        }

        return seen.Contains(start);
    }

    private static double[] Open(double[] f, IEnumerable<int[]> walks, int missing, int kept)
    {
        double[] opened = [.. Enumerable.Repeat(f.Min(), f.Length)];
        foreach (int[] walk in walks)
        {
            double level = walk.Select(vertex => f[vertex]).Order().ElementAt(missing);
            foreach (int vertex in walk.Take(kept))
                opened[vertex] = Math.Max(opened[vertex], Math.Min(f[vertex], level));
        }

        return opened;
    }

    private static IEnumerable<int[]> Walks(DirectedGraph graph, int vertices) =>
        vertices == 1
            ? Enumerable.Range(0, graph.VertexCount).Select(vertex => new[] { vertex })
            : Walks(graph, vertices - 1)
                .SelectMany(walk => graph.Successors(walk[^1]).ToArray().Select(next => (int[])[.. walk, next]));
}
