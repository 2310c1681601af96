namespace Filum.Measurement;

/// <summary>
/// Finds the longest of the shortest paths from a node to any point of its component. Each search bounds how far every
/// other node can reach, so a few of them settle it.
/// </summary>
internal sealed class LongestPath(Network network)
{
    /// <summary>
    /// The searches of a component may visit this many nodes in all, but there may always be
    /// <see cref="LeastSearches"/>. That keeps the time near linear in a mesh whose nodes all reach equally far.
    /// </summary>
    private const int MostVisits = 4_000_000;
    private const int LeastSearches = 32;

    /// <summary>A bound that is this near the longest path so far differs from it only by rounding.</summary>
    private const double Rounding = 1e-9;

    private readonly ShortestPaths paths = new(network);
    private readonly double[] leastReach = new double[network.Nodes.Count];
    private readonly double[] mostReach = [.. Enumerable.Repeat(double.PositiveInfinity, network.Nodes.Count)];

    public double Of(IReadOnlyList<Node> nodes, IReadOnlyList<Branch> branches)
    {
        if (branches.Count == 0)
            return 0;
        if (branches.Count < nodes.Count)
        {
            // In a tree, the node that is furthest from any other is an end of the longest path.
            paths.SearchFrom(nodes[0].Index);
            return ReachOf(paths.Reached[^1], branches);
        }

        double longest = 0;
        var open = nodes.Select(node => node.Index).ToList();
        for (int search = 0; open.Count > 0 && search < Math.Max(LeastSearches, MostVisits / nodes.Count); search++)
        {
            // Outer nodes lengthen the path, and central ones tighten the bounds.
            int source = search % 2 == 0 ? open.MaxBy(node => mostReach[node]) : open.MinBy(node => leastReach[node]);
            double reach = ReachOf(source, branches);
            longest = Math.Max(longest, reach);
            foreach (int node in open)
            {
                double distance = paths.Distances[node];
                leastReach[node] = Math.Max(leastReach[node], Math.Max(distance, reach - distance));
                mostReach[node] = Math.Min(mostReach[node], reach + distance);
            }

            open.RemoveAll(node => mostReach[node] <= longest * (1 + Rounding));
        }

        return longest;
    }

    /// <summary>The furthest point of a branch is where the paths through its two ends meet.</summary>
    private double ReachOf(int source, IReadOnlyList<Branch> branches)
    {
        paths.SearchFrom(source);
        return branches.Max(branch =>
                paths.Distances[branch.Start.Index] + paths.Distances[branch.End.Index] + branch.Length
            ) / 2;
    }
}
