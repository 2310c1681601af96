namespace Filum.Measurement;

/// <summary>How large a part of a network is.</summary>
/// <param name="Size">Its area or volume.</param>
/// <param name="Surface">Its outline or surface.</param>
/// <param name="Label">Its value in a label image, if it is from one.</param>
internal sealed record MaskPiece(double Size, double Surface, double? Label = null)
{
    private static readonly MaskPiece Nothing = new(0, 0);

    public static MaskPiece Sum(IEnumerable<MaskPiece> pieces) =>
        pieces.Aggregate(Nothing, (sum, piece) => sum.Plus(piece));

    public static MaskPiece OfWhole(Network network)
    {
        if (network.Source is not { } source)
            return network.Pieces is { } stated ? Sum(stated) : OfWidths(network, network.Nodes, network.Branches);
        return Sum(
            source.Objects.Select(one => new MaskPiece(
                one.Mask.Count * network.Metric.SampleSize,
                MaskExtents.SurfaceOf(one.Mask, network.Metric)
            ))
        );
    }

    /// <summary>The mask's piece for each component, or null unless all are known.</summary>
    public static MaskPiece[]? OfComponents(Network network)
    {
        var pieces = new MaskPiece?[network.ComponentCount];
        var anchors = new MaskAnchor?[network.ComponentCount];
        foreach (var node in network.Nodes)
        {
            pieces[network.ComponentOf(node)] ??= node.Piece;
            anchors[network.ComponentOf(node)] ??= node.Anchor;
        }

        var unknown = Enumerable.Range(0, pieces.Length).Where(i => pieces[i] is null && anchors[i] is not null);
        foreach (var components in unknown.GroupBy(i => anchors[i]!.Value.Object))
        {
            if (network.Source?.Objects[components.Key] is not { } one)
                return null;
            var found = MaskExtents.PiecesAt(one, [.. components.Select(i => anchors[i]!.Value)], network.Metric);
            foreach (var (component, piece) in components.Zip(found))
                pieces[component] = piece;
        }

        return pieces.Contains(null) ? null : [.. pieces.OfType<MaskPiece>()];
    }

    /// <summary>Branches as strips or as cones with no caps, and spots and cell bodies as disks or balls.</summary>
    public static MaskPiece OfWidths(Network network, IEnumerable<Node> nodes, IEnumerable<Branch> branches)
    {
        if (!network.HasCenterlines)
            return new(double.NaN, double.NaN);
        bool isVolume = network.Geometry.Size.IsVolume;
        var balls = nodes.Where(node => node.Kind is NodeKind.Spot or NodeKind.Root).Select(node => Ball(node.Radius));
        var cones = branches.SelectMany(branch =>
            Enumerable.Range(1, branch.Points.Count - 1).Select(i => Cone(branch.Line, i))
        );
        return Sum(balls.Concat(cones));

        MaskPiece Ball(double radius)
        {
            double disk = Math.PI * radius * radius;
            return isVolume ? new(4 * disk * radius / 3, 4 * disk) : new(disk, 2 * Math.PI * radius);
        }

        MaskPiece Cone(Polyline line, int next)
        {
            double length = line.Arcs[next] - line.Arcs[next - 1];
            double a = line.Widths[next - 1] / 2;
            double b = line.Widths[next] / 2;
            double side = double.Hypot(length, a - b);
            return isVolume
                ? new(Math.PI * length * ((a * a) + (a * b) + (b * b)) / 3, Math.PI * (a + b) * side)
                : new(length * (a + b), 2 * side);
        }
    }

    private MaskPiece Plus(MaskPiece other) => new(Size + other.Size, Surface + other.Surface);
}
