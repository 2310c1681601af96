namespace Filum.Measurement;

/// <summary>Prunes a finished network, such as a tracing. Components and loops stay as they are.</summary>
internal static class SpurRemoval
{
    /// <summary>The ends of a stub are less than this share of its width apart.</summary>
    private const double StubShare = 0.3;

    /// <param name="network">The network.</param>
    /// <param name="least">How far a spur must stand out to stay, in the units of the spacing.</param>
    public static Network Run(Network network, double least)
    {
        if (least == 0)
            return network;
        var draft = NetworkDraft.Of(network);
        // The branches of a cell body start at its surface.
        while (RemoveSpurs(draft, (node, line) => line.Length - (node.IsRoot ? 0 : node.Radius) < least))
            draft.JoinLines();
        return draft.ToNetwork();
    }

    /// <summary>
    /// Removes the spurs that end where they start. The skeleton of a sharp bend has one into its corner, which is left
    /// with no extent once the junction lies where the axes meet.
    /// </summary>
    public static void RemoveStubs(NetworkDraft draft)
    {
        if (RemoveSpurs(draft, (_, line) => IsStub(line)))
            draft.JoinLines();

        bool IsStub(Polyline line)
        {
            IReadOnlyList<Position> points = line.Stored ?? (IReadOnlyList<Position>)line.Points;
            double width = line.MaxWidth;
            return draft.Metric.Between(points[0], points[^1]).Length < StubShare * width && line.Length < width;
        }
    }

    private static bool RemoveSpurs(NetworkDraft draft, Func<Node, Polyline, bool> isSpur)
    {
        var ends = draft.Ends();
        var gone = new HashSet<DraftBranch>(ReferenceEqualityComparer.Instance);
        foreach (var (index, node) in draft.Nodes.Index().Where(node => ends[node.Index].Count > 2))
        {
            var spurs = ends[index]
                .Where(end => IsFree(TipOf(end)) && isSpur(node, BranchOf(end).Line))
                .OrderBy(end => BranchOf(end).Line.Length)
                .Take(ends[index].Count - 2);
            foreach (int end in spurs)
            {
                gone.Add(BranchOf(end));
                draft.RemoveNode(TipOf(end));
            }
        }

        return draft.Branches.RemoveAll(gone.Contains) > 0;

        DraftBranch BranchOf(int end) => draft.Branches[Incidence.BranchOf(end)];

        int TipOf(int end) => draft.NodeAt(Incidence.Opposite(end));

        bool IsFree(int node) =>
            ends[node].Count == 1 && !draft.Nodes[node].IsRoot && draft.Nodes[node].Position != draft.StatedRoot;
    }
}
