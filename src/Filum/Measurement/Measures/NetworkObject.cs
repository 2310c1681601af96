namespace Filum.Measurement;

/// <summary>
/// A component of a network, or all the components of one label. Sizes are in the units of the spacing.
/// </summary>
public sealed class NetworkObject
{
    private NetworkObject(Network network, Component[] parts)
    {
        Components = [.. parts.Select(part => part.Index)];
        Nodes = [.. parts.SelectMany(part => part.Nodes)];
        Branches = [.. parts.SelectMany(part => part.Branches)];
        Length = Branches.Sum(branch => branch.Length);
        LongestPath = parts.Max(part => part.LongestPath);
        Label = network.Pieces?[parts[0].Index].Label;
        var extent = network.Pieces is { } pieces
            ? MaskPiece.Sum(parts.Select(part => pieces[part.Index]))
            : MaskPiece.OfWidths(network, Nodes, Branches);
        Size = extent.Size;
        Surface = extent.Surface;
    }

    /// <summary>Its value in the label image; null where the network is from none.</summary>
    public double? Label { get; }

    /// <summary>Its components, as <see cref="Network.ComponentOf"/> numbers them: one, unless it is a label.</summary>
    public IReadOnlyList<int> Components { get; }

    /// <summary>Its nodes.</summary>
    public IReadOnlyList<Node> Nodes { get; }

    /// <summary>Its branches; none for a spot.</summary>
    public IReadOnlyList<Branch> Branches { get; }

    /// <summary>The length of all its branches.</summary>
    public double Length { get; }

    /// <summary>The mean width along them; null for a spot.</summary>
    public double? Width => Length > 0 ? Branches.Sum(branch => branch.Width * branch.Length) / Length : null;

    /// <summary>
    /// The longest of the shortest paths from a node to any point. It is exact for a tree and for up to 2,000 nodes; in
    /// a larger mesh it is the longest from 32 or more nodes, which are chosen to hold it.
    /// </summary>
    public double LongestPath { get; }

    /// <inheritdoc cref="Network.Size"/>
    public double Size { get; }

    /// <inheritdoc cref="Network.Surface"/>
    public double Surface { get; }

    /// <inheritdoc cref="Network.LoopCount"/>
    public int LoopCount => Branches.Count - Nodes.Count + Components.Count;

    /// <summary>Every component in order, spots included; or from a label image, every label in rising order.</summary>
    public static IReadOnlyList<NetworkObject> Of(Network network)
    {
        ArgumentNullException.ThrowIfNull(network);
        var nodes = network.Nodes.ToLookup(network.ComponentOf);
        var branches = network.Branches.ToLookup(branch => network.ComponentOf(branch.Start));
        var longest = new LongestPath(network);
        var objects = Enumerable
            .Range(0, network.ComponentCount)
            .Select(i => new Component(i, nodes[i], branches[i], longest.Of([.. nodes[i]], [.. branches[i]])))
            .GroupBy(part => network.Pieces?[part.Index].Label ?? part.Index)
            .OrderBy(parts => parts.Key);
        return [.. objects.Select(parts => new NetworkObject(network, [.. parts]))];
    }

    /// <inheritdoc cref="Network.Count"/>
    public int Count(NodeKind kind) => Nodes.Count(node => node.Kind == kind);

    private sealed record Component(
        int Index,
        IEnumerable<Node> Nodes,
        IEnumerable<Branch> Branches,
        double LongestPath
    );
}
