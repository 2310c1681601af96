namespace Filum.Measurement;

/// <summary>Finds the root of a network, and makes it a node. See <see cref="RootedNetwork.Of"/>.</summary>
internal static class Rooting
{
    /// <summary>
    /// In pixels. A root this near a node, or within a width of it, is that node: no click is more exact.
    /// </summary>
    private const double Snap = 3;

    /// <summary>
    /// The width of a bulge hardly changes near its center, which is therefore taken to be the middle of the stretch
    /// with this share of the greatest width.
    /// </summary>
    private const double PlateauShare = 0.8;

    public static (Network Network, Node Root) At(Network network, Position position)
    {
        var around = Sites(network).Where(site => Distance(network, site.Position, position) <= site.Radius).ToList();
        var thickest = around.MaxBy(site => site.Radius);
        if (thickest?.Node is { Kind: NodeKind.Root or NodeKind.Spot } whole)
            return AtNode(NetworkDraft.Of(network), whole.Index);
        return (thickest is null ? null : InBody(network, thickest)) ?? Nearest(network, position);
    }

    public static (Network Network, Node Root) Automatic(Network network)
    {
        if (network.StatedRoot is { } stated)
            return At(network, stated);
        double[] lengths = new double[network.ComponentCount];
        foreach (var branch in network.Branches)
            lengths[network.ComponentOf(branch.Start)] += branch.Length;
        int longest = Array.IndexOf(lengths, lengths.Max());

        var thickest = Sites(network)
            .Where(site => IsInLongest(site.Node ?? site.Branch!.Start))
            .MaxBy(site => site.Radius)!;
        if (thickest.Node is { Kind: NodeKind.Root or NodeKind.Spot } whole)
            return AtNode(NetworkDraft.Of(network), whole.Index);
        if (InBody(network, thickest) is { } rooted)
            return rooted;

        // A stub has the width of what it sits on, so it is a trunk only where there is no other.
        var trunk = network
            .Nodes.Where(node => node.Kind == NodeKind.End && IsInLongest(node))
            .Select(node => (Node: node, End: network.Incidence[node.Index][0]))
            .Select(tip =>
                (tip.Node, Line: Incidence.From(tip.End, network.Branches[Incidence.BranchOf(tip.End)].Line))
            )
            .OrderByDescending(tip => tip.Line.Length > tip.Line.MedianWidth())
            .ThenByDescending(tip => tip.Line.MedianWidth())
            .ThenByDescending(tip => tip.Line.Part(0, tip.Line.Length / 2).MedianWidth())
            .FirstOrDefault();
        return trunk.Node is null
            ? Nearest(network, thickest.Position)
            : AtNode(NetworkDraft.Of(network), trunk.Node.Index);

        bool IsInLongest(Node node) => network.ComponentOf(node) == longest;
    }

    private static double Distance(Network network, Position from, Position to) =>
        network.Metric.Between(from, to).Length;

    /// <summary>Every place whose thickness is known. That of an end is its branch's.</summary>
    private static IEnumerable<Site> Sites(Network network)
    {
        foreach (var node in network.Nodes.Where(node => node.Kind is not (NodeKind.End or NodeKind.Ring)))
            yield return new(node.Position, node.Radius, node, null, 0);
        foreach (var branch in network.Branches)
        {
            for (int i = 0; i < branch.Points.Count; i++)
                yield return new(branch.Points[i], branch.Widths[i] / 2, null, branch, i);
        }
    }

    private static (Network, Node)? InBody(Network network, Site site)
    {
        var draft = NetworkDraft.Of(network);
        int node = site.Node?.Index ?? draft.Split(site.Branch!.Index, CenterOfBulge(site.Branch.Line, site.Point));
        return CellBody.TryCut(draft, node, site.Radius, network.Resolution) ? Finished(draft, node) : null;
    }

    private static double CenterOfBulge(Polyline line, int widest)
    {
        double least = PlateauShare * line.Widths[widest];
        int before = Array.FindLastIndex(line.Widths, widest, width => width < least);
        int after = Array.FindIndex(line.Widths, widest, width => width < least);
        return before < 0 || after < 0 ? line.Arcs[widest] : (line.Arcs[before + 1] + line.Arcs[after - 1]) / 2;
    }

    private static (Network, Node) Nearest(Network network, Position position)
    {
        var draft = NetworkDraft.Of(network);
        var node = network.Nodes.MinBy(node => Distance(network, node.Position, position))!;
        var branch = network.Branches.MinBy(branch => branch.Line.Nearest(position).Distance);
        if (
            branch?.Line.Nearest(position) is not var (arc, distance)
            || Distance(network, node.Position, position) <= distance
        )
        {
            return AtNode(draft, node.Index);
        }

        double snap = Math.Max(Snap * network.Resolution, branch.Line.At(arc).Width);
        if (Math.Min(arc, branch.Length - arc) <= snap)
            return AtNode(draft, arc <= branch.Length / 2 ? branch.Start.Index : branch.End.Index);
        return AtNode(draft, draft.Split(branch.Index, arc));
    }

    /// <summary>An end or a junction stays what it is. A point within a line becomes a root with no body.</summary>
    private static (Network, Node) AtNode(NetworkDraft draft, int node)
    {
        if (draft.Ends()[node].Count == 2 && !draft.Nodes[node].IsRoot)
            draft.Nodes[node] = draft.Nodes[node] with { Radius = 0, IsRoot = true };
        return Finished(draft, node);
    }

    private static (Network, Node) Finished(NetworkDraft draft, int root)
    {
        // An earlier root within a line is no node any more.
        foreach (var old in draft.Nodes.FindAll(node => node is { IsRoot: true, Radius: 0 }))
            draft.Nodes[old.Index] = old with { IsRoot = old.Index == root };
        draft.JoinLines();
        draft.StatedRoot = draft.Nodes[root].Position;
        var network = draft.ToNetwork();
        return (network, network.Nodes[draft.FinalIndex(root)]);
    }

    /// <summary>A node, or else a point of a branch.</summary>
    private sealed record Site(Position Position, double Radius, Node? Node, Branch? Branch, int Point);
}
