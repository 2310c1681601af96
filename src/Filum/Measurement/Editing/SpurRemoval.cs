namespace Filum.Measurement;

/// <summary>Prunes a finished network, such as a tracing. Components and loops stay as they are.</summary>
internal static class SpurRemoval
{
    /// <param name="network">The network.</param>
    /// <param name="least">How far a spur must stand out to stay, in the units of the spacing.</param>
    public static Network Run(Network network, double least)
    {
        if (least == 0)
            return network;
        var draft = NetworkDraft.Of(network);
        while (RemoveSpurs(draft, least))
            draft.JoinLines();
        return draft.ToNetwork();
    }

    private static bool RemoveSpurs(NetworkDraft draft, double least)
    {
        var ends = draft.Ends();
        var gone = new HashSet<DraftBranch>(ReferenceEqualityComparer.Instance);
        foreach (var (index, node) in draft.Nodes.Index().Where(node => ends[node.Index].Count > 2))
        {
            // The branches of a cell body start at its surface.
            double hidden = node.IsRoot ? 0 : node.Radius;
            var spurs = ends[index]
                .Where(end => IsFree(TipOf(end)) && BranchOf(end).Line.Length - hidden < least)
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
