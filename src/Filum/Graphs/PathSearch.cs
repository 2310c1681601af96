namespace Filum.Graphs;

/// <summary>
/// One row of Wᵏ after another: the strongest paths of at most k edges from one vertex, and of equally strong ones the
/// shortest. A search takes time for what it reaches, and none for the rest of the graph.
/// </summary>
internal sealed class PathSearch(WeightedRows rows)
{
    private readonly Trail?[] best = new Trail?[rows.Rows.Count];
    private readonly List<int> reached = [];

    /// <summary>The best path to each vertex that is reached, the start itself first.</summary>
    public List<Trail> From(int start, int steps, CancellationToken cancellation)
    {
        var origin = new Trail(start, 0, 0, null);
        Improves(origin);
        if (steps >= best.Length - 1)
            Unlimited(origin, cancellation);
        else
            Limited(origin, steps, cancellation);
        var trails = reached.ConvertAll(vertex => best[vertex]!);
        reached.ForEach(vertex => best[vertex] = null);
        reached.Clear();
        return trails;
    }

    /// <summary>Dijkstra's algorithm.</summary>
    private void Unlimited(Trail origin, CancellationToken cancellation)
    {
        var queue = new PriorityQueue<Trail, (double, int)>([(origin, (0, 0))]);
        while (queue.TryDequeue(out var trail, out _))
        {
            cancellation.ThrowIfCancellationRequested();
            if (ReferenceEquals(best[trail.End], trail))
                Extend(trail, longer => queue.Enqueue(longer, (-longer.Weight, longer.Steps)));
        }
    }

    /// <summary>Bellman and Ford's, on the paths that the last round found.</summary>
    private void Limited(Trail origin, int steps, CancellationToken cancellation)
    {
        List<Trail> front = [origin];
        for (int step = 0; step < steps && front.Count > 0; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            List<Trail> found = [];
            front.ForEach(trail => Extend(trail, found.Add));
            front = found.FindAll(trail => ReferenceEquals(best[trail.End], trail));
        }
    }

    private void Extend(Trail trail, Action<Trail> take)
    {
        for (int edge = rows.Rows.Starts[trail.End]; edge < rows.Rows.Starts[trail.End + 1]; edge++)
        {
            int end = rows.Rows.Neighbors[edge];
            double weight = trail.Weight + rows.WeightAt(edge);
            if (
                best[end] is not { } rival
                || weight > rival.Weight
                || (weight == rival.Weight && trail.Steps + 1 < rival.Steps)
            )
            {
                take(Improves(new(end, weight, trail.Steps + 1, trail)));
            }
        }
    }

    private Trail Improves(Trail trail)
    {
        if (best[trail.End] is null)
            reached.Add(trail.End);
        best[trail.End] = trail;
        return trail;
    }

    /// <summary>A path, as its last vertex and the path before it.</summary>
    public sealed class Trail(int end, double weight, int steps, Trail? before)
    {
        public int End => end;

        public double Weight => weight;

        public int Steps => steps;

        private Trail? Before => before;

        public int[] Vertices()
        {
            int[] vertices = new int[steps + 1];
            for (var trail = this; trail is not null; trail = trail.Before)
                vertices[trail.Steps] = trail.End;
            return vertices;
        }
    }
}
