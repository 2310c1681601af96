namespace Filum.Measurement;

/// <summary>Dijkstra's search along the branches. Each search takes time for its own component only.</summary>
internal sealed class ShortestPaths(Network network)
{
    private readonly PriorityQueue<int, double> waiting = new();

    /// <summary>The distance of each node from the source; infinite where it was not reached.</summary>
    public double[] Distances { get; } = [.. Enumerable.Repeat(double.PositiveInfinity, network.Nodes.Count)];

    /// <summary>The end by which each reached node was entered; -1 for the source.</summary>
    public int[] Arrivals { get; } = new int[network.Nodes.Count];

    /// <summary>The nodes that were reached, the nearest first.</summary>
    public List<int> Reached { get; } = [];

    public void SearchFrom(int source)
    {
        foreach (int node in Reached)
            Distances[node] = double.PositiveInfinity;
        Reached.Clear();
        Distances[source] = 0;
        Arrivals[source] = -1;
        waiting.Enqueue(source, 0);
        while (waiting.TryDequeue(out int node, out double distance))
        {
            if (distance > Distances[node])
                continue;
            Reached.Add(node);
            foreach (int end in network.Incidence[node])
            {
                int next = network.NodeAt(Incidence.Opposite(end)).Index;
                double further = distance + network.Branches[Incidence.BranchOf(end)].Length;
                if (further < Distances[next])
                {
                    Distances[next] = further;
                    Arrivals[next] = Incidence.Opposite(end);
                    waiting.Enqueue(next, further);
                }
            }
        }
    }
}
