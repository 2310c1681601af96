namespace Filum.Measurement;

/// <summary>Where a branch lies in the tree of the shortest paths from a root.</summary>
public sealed record BranchOrder
{
    internal BranchOrder() { }

    /// <summary>Strahler's number: 1 for a twig, and one more below a junction where two of the highest meet.</summary>
    public int Strahler { get; internal init; }

    /// <summary>1 at the root, and one more after each fork.</summary>
    public int Order { get; internal init; }

    /// <summary>The length along the branches from the root to its nearer end.</summary>
    public double Distance { get; internal init; }

    /// <summary>The branch that leads to it; null at the root.</summary>
    public Branch? Parent { get; internal init; }

    /// <summary>
    /// Whether it is no part of the tree. It then counts as a twig that changes no other branch's numbers.
    /// </summary>
    public bool ClosesLoop { get; internal init; }
}

/// <summary>A network as it is seen from a root, such as a cell body or the start of a trunk.</summary>
public sealed class RootedNetwork
{
    private RootedNetwork(Network network, Node root)
    {
        Network = network;
        Root = root;
        Orders = OrdersOf(network, root).AsReadOnly();
    }

    /// <summary>The network with a node at the root, and without the centerlines within a cell body there.</summary>
    public Network Network { get; }

    /// <summary>That node.</summary>
    public Node Root { get; }

    /// <summary>The radius of the cell body at the root; null where there is none.</summary>
    public double? BodyRadius => Root is { IsRoot: true, Radius: > 0 } ? Root.Radius : null;

    /// <summary>For each branch of <see cref="Network"/>; null for one that is not connected to the root.</summary>
    public IReadOnlyList<BranchOrder?> Orders { get; }

    /// <summary>
    /// Roots a network. A cell body is a bulge at least 6 pixels wide, 2.5 times as wide as the lines that leave it,
    /// and at most 3 times as long as wide.
    /// </summary>
    /// <param name="network">The network, which is not changed.</param>
    /// <param name="root">
    /// In pixels. The root is the cell body around it, or else the nearest point of the network. By default it is where
    /// a tracing starts; or else, in the longest component, the cell body or the free end of the widest trunk.
    /// </param>
    /// <exception cref="ArgumentException">The network is empty, or the position is not finite.</exception>
    public static RootedNetwork Of(Network network, Position? root = null)
    {
        ArgumentNullException.ThrowIfNull(network);
        network.RequireCenterlines();
        if (network.Nodes.Count == 0)
            throw new ArgumentException("An empty network has no root.", nameof(network));
        if (root is var (x, y, z) && !double.IsFinite(x + y + z))
            throw new ArgumentException($"{root} is not finite.", nameof(root));
        var (rooted, node) = root is { } given ? Rooting.At(network, given) : Rooting.Automatic(network);
        return new(rooted, node);
    }

    private static BranchOrder?[] OrdersOf(Network network, Node root)
    {
        var paths = new ShortestPaths(network);
        paths.SearchFrom(root.Index);
        var forks = Forks(network, paths);
        var orders = new BranchOrder?[network.Branches.Count];
        foreach (int node in paths.Reached)
        {
            var parent = node == root.Index ? null : network.Branches[Incidence.BranchOf(paths.Arrivals[node])];
            int order = parent is null ? 1 : orders[parent.Index]!.Order + (forks[node].Children > 1 ? 1 : 0);
            foreach (int end in network.Incidence[node])
            {
                int far = network.NodeAt(Incidence.Opposite(end)).Index;
                bool isInTree = paths.Arrivals[far] == Incidence.Opposite(end);
                orders[Incidence.BranchOf(end)] ??= new()
                {
                    Strahler = isInTree ? forks[far].Strahler : 1,
                    Order = order,
                    Distance = paths.Distances[node],
                    Parent = parent,
                    ClosesLoop = !isInTree,
                };
            }
        }

        return orders;
    }

    private static Fork[] Forks(Network network, ShortestPaths paths)
    {
        var forks = new Fork[network.Nodes.Count];
        foreach (int node in paths.Reached.Skip(1).Reverse())
        {
            int parent = network.NodeAt(Incidence.Opposite(paths.Arrivals[node])).Index;
            forks[parent] = forks[parent].With(forks[node].Strahler);
        }

        return forks;
    }

    /// <summary>
    /// The branches that leave a node away from the root, and the two highest of their Strahler numbers.
    /// </summary>
    private readonly record struct Fork(int Children, int Highest, int Second)
    {
        /// <summary>That of the branch that leads to the node.</summary>
        public int Strahler => Highest == Second ? Highest + 1 : Highest;

        public Fork With(int strahler) =>
            new(Children + 1, Math.Max(Highest, strahler), Math.Max(Second, Math.Min(Highest, strahler)));
    }
}
