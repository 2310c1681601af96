using Filum.Measurement;
using Filum.Operations.Model;
using static Filum.Operations.Catalog.MeasureParameters;

namespace Filum.Operations.Catalog;

/// <summary><c>--root</c> and <c>--sholl</c>.</summary>
internal static class MeasureRoot
{
    /// <summary>In pixels. A root that is further from the position that was given may not be what was meant.</summary>
    private const double FarFromNetwork = 10;

    /// <summary>In pixels.</summary>
    private const double UsualShollStep = 10;

    /// <summary>Null where no root is asked for, or the network is empty.</summary>
    public static RootedNetwork? Rooted(Network network, OperationContext context)
    {
        var given = Given(network, context);
        if (!context.Arguments.IsGiven(Root) || network.Nodes.Count == 0)
            return null;
        var rooted = RootedNetwork.Of(network, given);
        string place = InWords(rooted.Root.Position, network);
        double away = given is { } position ? network.Between(position, rooted.Root.Position).Length : 0;
        if (away > FarFromNetwork + (rooted.Root.Radius / network.Geometry.Spacing.X))
        {
            context.Note(
                FormattableString.Invariant($"The root is at {place}, which is {away:F0} pixels from --root.")
            );
        }
        if (rooted.BodyRadius is { } radius && rooted.Network.Length < network.Length)
        {
            context.Note(
                FormattableString.Invariant(
                    $"The root at {place} is a cell body {2 * radius:G3} wide. The length of {network.Length - rooted.Network.Length:G4} within it is not counted."
                )
            );
        }

        var apart = rooted.Network.Branches.Where(branch => rooted.Orders[branch.Index] is null).ToList();
        if (apart.Count > 0)
        {
            double percent = 100 * apart.Sum(branch => branch.Length) / rooted.Network.Length;
            context.Note(
                FormattableString.Invariant($"{apart.Count} of the branches, with {percent:G3}% of the length, ")
                    + "are not connected to the root, so they have no order."
            );
        }

        if (rooted.Orders.Count(order => order is { ClosesLoop: true }) is > 0 and int loops)
        {
            context.Note(
                $"The orders follow the shortest paths from the root, so {loops} of the branches close loops and count as twigs."
            );
        }
        return rooted;
    }

    /// <summary>The circles lie around the position that was given, or else around the root that was found.</summary>
    public static ShollProfile Profile(Network network, RootedNetwork? rooted, OperationContext context)
    {
        var center = Given(network, context) ?? rooted?.Root.Position;
        if (center is null && network.Nodes.Count > 0)
        {
            center = RootedNetwork.Of(network).Root.Position;
            context.Note(
                $"The circles of --sholl lie around {InWords(center.Value, network)}. --root gives another center."
            );
        }

        double step = context.Arguments.GetOrChoose(ShollStep, () => UsualShollStep * network.Geometry.Spacing.X);
        try
        {
            return ShollProfile.Of(network, center ?? default, step);
        }
        catch (ArgumentException exception)
        {
            throw new UsageException($"is too small: {Sentence.Continue(exception)}", ShollStep);
        }
    }

    public static double[] Coordinates(Position at, Network network) =>
        network.Geometry.Size.IsVolume ? [at.X, at.Y, at.Z] : [at.X, at.Y];

    private static string InWords(Position at, Network network) =>
        string.Join(',', Coordinates(at, network).Select(coordinate => (long)Math.Round(coordinate)));

    private static Position? Given(Network network, OperationContext context)
    {
        if (!context.Arguments.TryGet(Root, out double[]? numbers) || numbers.Length == 0)
            return null;
        var size = network.Geometry.Size;
        if (numbers.Length != (size.IsVolume ? 3 : 2) && numbers is not [_, _, 0])
        {
            throw new UsageException(
                size.IsVolume ? "needs three numbers, X,Y,Z, in 3D." : "needs two numbers, X,Y, in 2D.",
                Root
            );
        }
        var position = new Position(numbers[0], numbers[1], numbers.ElementAtOrDefault(2));
        var (x, y, z) = Painting.SampleAt(position);
        return !network.HasGrid || size.Contains(x, y, z)
            ? position
            : throw new UsageException($"lies outside the {size} image. It is in pixels, counted from 0.", Root);
    }
}
