using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>A line between two nodes of a <see cref="NetworkDraft"/>.</summary>
internal sealed record DraftBranch(int Start, int End, Polyline Line)
{
    /// <summary>Its length, where the line is only its chord.</summary>
    public double? StatedLength { get; init; }
}

/// <summary>
/// A network that is being built or changed. Nodes keep their numbers until <see cref="ToNetwork"/>, which also sets
/// their degrees. The properties are those of <see cref="Network"/>.
/// </summary>
internal sealed class NetworkDraft(Geometry geometry)
{
    /// <summary>What a node or a branch takes in a copy, and in the network that is made of that.</summary>
    private const int BytesPerCopy = 220;

    private readonly HashSet<int> removed = [];

    public Geometry Geometry => geometry;

    public Metric Metric { get; } = Metric.Of(geometry);

    public List<Node> Nodes { get; } = [];

    public List<DraftBranch> Branches { get; private set; } = [];

    public double FieldSize { get; set; } = double.NaN;

    public double Coverage { get; set; } = double.NaN;

    public bool HasGrid { get; set; } = true;

    public Position? StatedRoot { get; set; }

    public MeasuredMask? Source { get; set; }

    /// <summary>A copy of a network, perhaps under another geometry.</summary>
    public static NetworkDraft Of(Network network, Geometry? geometry = null)
    {
        network.RequireCenterlines();
        network.Source?.Room.Require((double)BytesPerCopy * (network.Nodes.Count + network.Branches.Count));
        var draft = new NetworkDraft(geometry ?? network.Geometry)
        {
            FieldSize = network.FieldSize,
            Coverage = network.Coverage,
            HasGrid = network.HasGrid,
            StatedRoot = network.StatedRoot,
            Source = network.Source,
        };

        // Every node is told of its piece, so that any may be removed.
        var pieces = network.Source is null ? network.Pieces : null;
        draft.Nodes.AddRange(network.Nodes.Select(node => node with { Piece = pieces?[network.ComponentOf(node)] }));
        draft.Branches.AddRange(
            network.Branches.Select(branch => new DraftBranch(branch.Start.Index, branch.End.Index, branch.Line))
        );
        return draft;
    }

    public int AddNode(Position position, double radius, bool isRoot = false)
    {
        Nodes.Add(new(Nodes.Count, position, 0) { Radius = radius, IsRoot = isRoot });
        return Nodes.Count - 1;
    }

    /// <summary>Leaves a node out of the network. No branch may end at it by then.</summary>
    public void RemoveNode(int node) => removed.Add(node);

    /// <summary>The index that a node will have in the network.</summary>
    public int FinalIndex(int node) => node - removed.Count(other => other < node);

    public int NodeAt(int end) =>
        Incidence.IsStart(end) ? Branches[Incidence.BranchOf(end)].Start : Branches[Incidence.BranchOf(end)].End;

    /// <summary>A branch's line as it runs from one of its ends.</summary>
    public Polyline LineFrom(int end) => Incidence.From(end, Branches[Incidence.BranchOf(end)].Line);

    /// <summary>The ends at each node, as the branches are now.</summary>
    public Incidence Ends() => new(Nodes.Count, Branches.Count, NodeAt);

    /// <summary>The node at an arc of a branch. Within the branch it is a new one, which cuts it in two.</summary>
    public int Split(int branch, double arc)
    {
        var (start, end, line) = Branches[branch];
        if (arc <= 0)
            return start;
        if (arc >= line.Length)
            return end;
        var (position, width) = line.At(arc);
        int middle = Nodes.Count;
        Nodes.Add(Nodes[start] with { Index = middle, Position = position, Radius = width / 2, IsRoot = false });
        Branches[branch] = new(start, middle, line.Part(0, arc));
        Branches.Add(new(middle, end, line.Part(arc, line.Length)));
        return middle;
    }

    /// <summary>Makes one branch of those that meet in twos. A root stays, and so does one node of a ring.</summary>
    public void JoinLines()
    {
        var ends = Ends();
        bool[] isUsed = new bool[Branches.Count];
        List<DraftBranch> joined = [];

        // Starts come first, so that lines keep their direction where they can. What is left then is rings.
        var all = Enumerable.Range(0, 2 * Branches.Count).OrderBy(end => !Incidence.IsStart(end)).ToList();
        foreach (int first in all.Where(end => !IsPassed(NodeAt(end))).Concat(all))
        {
            if (!isUsed[Incidence.BranchOf(first)])
                joined.Add(Follow(first));
        }

        Branches = joined;

        bool IsPassed(int node) => ends[node].Count == 2 && !Nodes[node].IsRoot;

        DraftBranch Follow(int end)
        {
            int start = NodeAt(end);
            if (Incidence.IsStart(end) && !IsPassed(NodeAt(Incidence.Opposite(end))))
            {
                isUsed[Incidence.BranchOf(end)] = true;
                return Branches[Incidence.BranchOf(end)];
            }

            List<Polyline> lines = [];
            while (true)
            {
                isUsed[Incidence.BranchOf(end)] = true;
                lines.Add(LineFrom(end));
                int arrival = Incidence.Opposite(end);
                int node = NodeAt(arrival);
                if (node == start || !IsPassed(node))
                    return new(start, node, Polyline.Joined(lines));
                RemoveNode(node);
                end = ends[node][0] == arrival ? ends[node][1] : ends[node][0];
            }
        }
    }

    public Network ToNetwork()
    {
        var ends = Ends();
        int[] indices = new int[Nodes.Count];
        List<Node> nodes = [];
        foreach (int node in Enumerable.Range(0, Nodes.Count).Where(node => !removed.Contains(node)))
        {
            indices[node] = nodes.Count;
            nodes.Add(Nodes[node] with { Index = nodes.Count, Degree = ends[node].Count });
        }

        return new(geometry, [.. nodes], [.. Branches.Select(Finished)])
        {
            FieldSize = FieldSize,
            Coverage = Coverage,
            HasGrid = HasGrid,
            HasCenterlines = Branches.TrueForAll(branch => branch.StatedLength is null),
            StatedRoot = StatedRoot,
            Source = Source,
        };

        Branch Finished(DraftBranch branch, int index)
        {
            var start = nodes[indices[branch.Start]];
            var end = nodes[indices[branch.End]];
            if (branch.StatedLength is { } length)
                return new(index, start, end, branch.Line, length);
            return branch.Line.Metric == Metric
                ? new(index, start, end, branch.Line)
                : new(index, start, end, branch.Line.Points, branch.Line.Widths, Metric);
        }
    }
}
