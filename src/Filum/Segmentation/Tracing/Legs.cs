using System.Numerics;

namespace Filum.Segmentation;

/// <summary>
/// Finds the path between two anchors. A point at a junction snaps to the widest line there, by whose measure a thin
/// branch is background. So a path that goes a long way round, or leaves the line, is sought again for thinner lines.
/// </summary>
internal static class Legs
{
    /// <summary>
    /// A path is in doubt if it is this many times as long as its chord, or on a line for less than this share.
    /// </summary>
    private const float Detour = 1.3f;
    private const float Sure = 0.9f;

    /// <summary>
    /// A length off the line counts this many times more than one on it, when two paths are compared.
    /// </summary>
    private const float OffLine = 6;

    /// <summary>A thin line is expected to have at most this many times the noise as its contrast.</summary>
    private const float Faint = 4;

    /// <summary>What each step of such a search costs, where one through the background costs 1 more.</summary>
    private const float Toll = 0.3f;

    /// <summary>The second path may be on a line for this much less of its length.</summary>
    private const float LostSupport = 0.45f;

    /// <summary>A corner is a turn of 50° from so many steps to the next so many.</summary>
    private const int CornerSteps = 6;
    private const float CornerCosine = 0.64f;

    /// <summary>The widths that are tried, in samples, if they are no more than that of the wider anchor.</summary>
    private static readonly double[] ThinWidths = [2.8, 5.7, 11];

    public static Leg Between(
        Anchor from,
        Anchor to,
        LineGuide guide,
        bool isDark,
        bool isWidthGiven,
        CancellationToken cancellation
    )
    {
        var best = new LegSearch(from, to, guide.Size).Run(cancellation);
        float chord = Vector3.Distance(from.Place, to.Place);
        float widest = Math.Max(from.Probe.Width, to.Probe.Width);
        foreach (
            double width in isWidthGiven || guide.Size.IsVolume
                ? []
                : ThinWidths.Where(width => width < 1.1 * widest).Reverse()
        )
        {
            if (best.Length <= Detour * chord && best.Support >= Sure)
                break;
            var probe = guide.ProbeFor(width, isDark);
            var other = new LegSearch(Thinner(from, probe), Thinner(to, probe), guide.Size, Toll).Run(cancellation);
            if (IsBetter(other, best) && !CutsAcross(other, best))
                best = other;
        }

        return best;

        // A faint line shows all along, and the ground between the turns of a spiral does not.
        bool CutsAcross(Leg leg, Leg than) =>
            than.Support >= Sure && leg.LongestGap(from, to) > than.LongestGap(from, to);

        Anchor Thinner(Anchor anchor, LineProbe probe) =>
            anchor with
            {
                Probe = probe,
                Contrast = Math.Min(
                    anchor.Contrast,
                    Faint * probe.NoiseAround(anchor.Place, at => guide.Size.Holds(at))
                ),
            };
    }

    /// <summary>Its length, with the part that is off the line counted several times.</summary>
    public static double CostOf(Leg leg) => leg.Length * (1 + (OffLine * (1 - leg.Support)));

    /// <summary>A short cut has much less support, or at a crossing it has a corner.</summary>
    private static bool IsBetter(Leg leg, Leg than) =>
        CostOf(leg) < CostOf(than)
        && leg.Support > than.Support - LostSupport
        && !(than.Support >= Sure && HasCorner(leg.Places));

    private static bool HasCorner(List<Vector3> places) =>
        Enumerable
            .Range(CornerSteps, Math.Max(0, places.Count - (2 * CornerSteps)))
            .Any(i =>
                Vector3.Dot(
                    Vector3.Normalize(places[i] - places[i - CornerSteps]),
                    Vector3.Normalize(places[i + CornerSteps] - places[i])
                ) < CornerCosine
            );
}
