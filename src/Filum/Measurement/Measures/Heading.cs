namespace Filum.Measurement;

/// <summary>
/// The course of a branch near one of its ends, from a stretch just outside the junction, within which every centerline
/// bends toward the center.
/// </summary>
/// <param name="Place">The middle of the stretch, in physical space.</param>
/// <param name="Outward">
/// Its chord as a unit step away from the end. On a circle that is the tangent at the middle.
/// </param>
/// <param name="Width">The branch's width there.</param>
/// <param name="Certainty">The share of a full stretch that the branch has room for.</param>
internal readonly record struct Heading(Vec Place, Vec Outward, double Width, double Certainty)
{
    /// <summary>A stretch is this many widths long, or this many pixels, to average out a rough outline.</summary>
    private const double StretchInWidths = 3;
    private const double StretchInPixels = 12;

    /// <summary>The most of a branch that is left out at each end.</summary>
    private const double MostSkipped = 1.0 / 3;

    public static Heading Of(Network network, int end)
    {
        var branch = network.Branches[Incidence.BranchOf(end)];
        var line = Incidence.From(end, branch.Line);
        double full = Math.Max(StretchInWidths * branch.MedianWidth, StretchInPixels * network.Resolution);
        double from = Skipped(end);
        double room = branch.IsClosed ? line.Length / 2 : line.Length - Skipped(Incidence.Opposite(end));
        double to = Math.Min(from + full, room);
        var outward = (line.PlaceAt(to) - line.PlaceAt(from)).Unit;
        double width = Math.Max(line.Part(from, to).MedianWidth(), network.Resolution);
        return new(line.PlaceAt((from + to) / 2), outward, width, (to - from) / full);

        double Skipped(int at) =>
            network.NodeAt(at) is { Kind: NodeKind.Junction } node
                ? Math.Min(node.Radius, MostSkipped * line.Length)
                : 0;
    }
}
