using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>Draws a network as a mask of its geometry.</summary>
internal static class Painting
{
    /// <summary>In pixels: a line is drawn in steps so short that it has no gap.</summary>
    public const double Step = 0.5;

    public static double FinestSpacing(Geometry geometry)
    {
        double inPlane = Math.Min(geometry.Spacing.X, geometry.Spacing.Y);
        return geometry.Size.IsVolume ? Math.Min(inPlane, geometry.Spacing.Z) : inPlane;
    }

    /// <summary>The sample that a position lies in, which may be outside the image.</summary>
    public static (int X, int Y, int Z) SampleAt(Position at) =>
        ((int)Math.Floor(at.X + 0.5), (int)Math.Floor(at.Y + 0.5), (int)Math.Floor(at.Z + 0.5));

    /// <summary>The samples that the centerlines pass, and those of the spots.</summary>
    public static Image<byte> Centerlines(Network network)
    {
        network.RequireCenterlines();
        var image = new Image<byte>(network.Geometry);
        var spots = network.Nodes.Where(node => node.Kind == NodeKind.Spot).Select(node => node.Position);
        foreach (var (x, y, z) in PiecesOf(network).Select(piece => piece.Position).Concat(spots).Select(SampleAt))
        {
            if (image.Size.Contains(x, y, z))
                image[x, y, z] = byte.MaxValue;
        }

        return image;
    }

    /// <summary>The centerlines, and the samples within half of the local width of them.</summary>
    public static Image<byte> Tubes(Network network)
    {
        var image = Centerlines(network);
        foreach (var piece in PiecesOf(network))
            AddBall(image, network.Metric, piece.Position, piece.Width / 2);
        foreach (var node in network.Nodes.Where(node => node.Kind is NodeKind.Spot or NodeKind.Root))
            AddBall(image, network.Metric, node.Position, node.Radius);
        return image;
    }

    private static IEnumerable<(Position Position, double Width, double Length)> PiecesOf(Network network) =>
        network.Branches.SelectMany(branch => branch.Line.Pieces(Step * FinestSpacing(network.Geometry)));

    private static void AddBall(Image<byte> image, Metric metric, Position center, double radius)
    {
        // Each axis leans only toward those before it, so each loop can take its own part off the radius.
        foreach (int z in Around(center.Z, radius / metric.Z.Z, image.Depth))
        {
            var toSlice = metric.Z * (z - center.Z);
            foreach (int y in Around(center.Y - (toSlice.Y / metric.Y.Y), radius / metric.Y.Y, image.Height))
            {
                var toRow = toSlice + (metric.Y * (y - center.Y));
                double rest = (radius * radius) - (toRow.Y * toRow.Y) - (toRow.Z * toRow.Z);
                if (rest < 0)
                    continue;
                var row = image.Row(y, z);
                foreach (int x in Around(center.X - (toRow.X / metric.X.X), Math.Sqrt(rest) / metric.X.X, image.Width))
                    row[x] = byte.MaxValue;
            }
        }
    }

    private static IEnumerable<int> Around(double middle, double reach, int side)
    {
        int first = (int)Math.Clamp(Math.Ceiling(middle - reach), 0, side);
        int last = (int)Math.Clamp(Math.Floor(middle + reach), -1, side - 1);
        return Enumerable.Range(first, Math.Max(0, last - first + 1));
    }
}
