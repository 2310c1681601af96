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
                Crofton.OfRuns(one.Mask, network.Metric).Sum()
            ))
        );
    }

    /// <summary>The mask's piece for each component, or null unless all are known.</summary>
    public static MaskPiece[]? OfComponents(Network network)
    {
        var pieces = new MaskPiece?[network.ComponentCount];
        Dictionary<int, (int[] PieceOf, MaskPiece[] Pieces)> objects = [];
        foreach (var node in network.Nodes)
            pieces[network.ComponentOf(node)] ??= node.Piece ?? Take(node.Anchor);
        return pieces.Contains(null) ? null : [.. pieces.OfType<MaskPiece>()];

        MaskPiece? Take(MaskAnchor? anchor)
        {
            if (network.Source is null || anchor is not var (index, x, y, z))
                return null;
            var one = network.Source.Objects[index];
            if (!objects.TryGetValue(index, out var known))
                objects[index] = known = PiecesOf(one, network.Metric);
            int run = one.Mask.RunAt(x, y, z);
            if (run < 0)
                return null;

            // Should two components lie in one piece, it counts once.
            var piece = known.Pieces[known.PieceOf[run]];
            known.Pieces[known.PieceOf[run]] = Nothing with { Label = one.Label };
            return piece;
        }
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

    private static (int[] PieceOf, MaskPiece[] Pieces) PiecesOf(MaskObject one, Metric metric)
    {
        var (pieceOf, count) = one.Mask.Pieces(byCorners: true);
        double[] ofRuns = Crofton.OfRuns(one.Mask, metric);
        long[] samples = new long[count];
        double[] surfaces = new double[count];
        for (int run = 0; run < pieceOf.Length; run++)
        {
            samples[pieceOf[run]] += one.Mask.Runs[run].Length;
            surfaces[pieceOf[run]] += ofRuns[run];
        }

        return (
            pieceOf,
            [.. samples.Select((size, i) => new MaskPiece(size * metric.SampleSize, surfaces[i], one.Label))]
        );
    }

    private MaskPiece Plus(MaskPiece other) => new(Size + other.Size, Surface + other.Surface);
}
