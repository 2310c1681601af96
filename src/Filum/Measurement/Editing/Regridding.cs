using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>Puts a network on another grid. Its nodes and branches keep their numbers.</summary>
internal static class Regridding
{
    /// <summary>Factors that differ by less are the same, but for the digits that were typed.</summary>
    private const double SameFactor = 1e-4;

    /// <summary>Whether a spacing is that of a geometry times one factor.</summary>
    public static bool IsProportional(Geometry geometry, Spacing spacing)
    {
        double factor = spacing.X / geometry.Spacing.X;
        return IsSame(spacing.Y / geometry.Spacing.Y)
            && (!geometry.Size.IsVolume || IsSame(spacing.Z / geometry.Spacing.Z));

        bool IsSame(double other) => Math.Abs((other / factor) - 1) < SameFactor;
    }

    /// <summary>See <see cref="Network.WithSpacing"/>.</summary>
    public static Network Respaced(Network network, Spacing spacing)
    {
        double factor = spacing.X / network.Geometry.Spacing.X;
        var draft = Moved(network, network.Geometry with { Spacing = spacing }, position => position, factor);
        double sizeFactor = draft.Metric.SampleSize / network.Metric.SampleSize;

        // How a surface grows when it is stretched one way depends on its shape, which a file does not hold.
        double surfaceFactor = IsProportional(network.Geometry, spacing) ? sizeFactor / factor : double.NaN;
        draft.FieldSize *= sizeFactor;
        for (int i = 0; i < draft.Nodes.Count; i++)
        {
            if (draft.Nodes[i].Piece is var (size, surface, label))
                draft.Nodes[i] = draft.Nodes[i] with { Piece = new(size * sizeFactor, surface * surfaceFactor, label) };
        }

        return draft.ToNetwork();
    }

    /// <summary>A network on the grid of an image, to be compared with it.</summary>
    /// <param name="network">The network. If it has a grid of its own, that must be of the image's size.</param>
    /// <param name="image">The image's geometry.</param>
    /// <param name="isCalibrated">Whether a network with no grid is in the image's unit, and not in its pixels.</param>
    /// <exception cref="ArgumentException">It does not lie in the image.</exception>
    public static Network Onto(Network network, Geometry image, bool isCalibrated)
    {
        if (network.HasGrid && network.Geometry.Size != image.Size)
        {
            throw new ArgumentException(
                $"The network is of a {network.Geometry.Size} image, and this one is {image.Size}."
            );
        }
        var depths = network.Branches.SelectMany(branch => branch.Points).Select(point => point.Z);
        if (!image.Size.IsVolume && depths.Distinct().Skip(1).Any())
            throw new ArgumentException("The network is 3D, and the image is 2D.");

        isCalibrated &= !network.HasGrid;
        var metric = Metric.Of(image);
        var draft = Moved(network, image, InImage, isCalibrated ? 1 : image.Spacing.X / network.Geometry.Spacing.X);
        draft.HasGrid = true;
        return draft.ToNetwork();

        Position InImage(Position position)
        {
            var moved = isCalibrated ? metric.InPixels(network.Metric.Place(position)) : position;
            return image.Size.IsVolume ? moved : moved with { Z = 0 };
        }
    }

    private static NetworkDraft Moved(
        Network network,
        Geometry geometry,
        Func<Position, Position> move,
        double widening
    )
    {
        network.RequireRoomForCenterlines();
        var draft = NetworkDraft.Of(network, geometry);
        draft.StatedRoot = network.StatedRoot is { } root ? move(root) : null;
        for (int i = 0; i < draft.Nodes.Count; i++)
        {
            var node = draft.Nodes[i];
            draft.Nodes[i] = node with { Position = move(node.Position), Radius = node.Radius * widening };
        }

        for (int i = 0; i < draft.Branches.Count; i++)
        {
            var line = draft.Branches[i].Line;
            double[] widths = Array.ConvertAll(line.Widths, width => width * widening);
            draft.Branches[i] = draft.Branches[i] with
            {
                Line = new([.. line.Points.Select(move)], widths, draft.Metric),
            };
        }

        return draft;
    }
}
