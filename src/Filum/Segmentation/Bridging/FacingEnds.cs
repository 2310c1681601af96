using System.Numerics;

namespace Filum.Segmentation;

/// <summary>Pairs the ends that continue each other, by their geometry alone.</summary>
internal static class FacingEnds
{
    /// <summary>A thinner line counts as this wide, since its gaps are no shorter for it.</summary>
    private const float LeastWidth = 3;

    /// <summary>In radians: the most that a bridge may turn, and the error of a heading.</summary>
    private const float MostTurn = 1.2f;
    private const float HeadingError = 0.16f;

    /// <summary>Two ends may be out of line by this many widths, beyond that error.</summary>
    private const float Slack = 0.45f;

    /// <summary>One end is at most this many times as wide as the other, and a sample.</summary>
    private const float MostWidthRatio = 2;

    /// <summary>The pairs among the ends that are not joined, best first. An end may be in several.</summary>
    /// <param name="ends">The ends.</param>
    /// <param name="gapOf">The longest gap for a line of some width.</param>
    public static IEnumerable<(LooseEnd One, LooseEnd Other)> Among(EndIndex ends, Func<float, double> gapOf) =>
        from one in ends.All.Index()
        where !one.Item.IsJoined
        from other in ends.Near(one.Item.Place, (float)gapOf(Math.Max(LeastWidth, one.Item.Width)))
        where other != one.Item
        let cost = CostOf(one.Item, other)
        where float.IsFinite(cost)
        orderby cost
        select (one.Item, other);

    /// <summary>The cubic curve that leaves one end along its heading, and enters the other along its own.</summary>
    public static List<Vector3> CurveBetween(LooseEnd one, LooseEnd other)
    {
        float gap = Vector3.Distance(one.Place, other.Place);
        Vector3[] controls =
        [
            one.Place,
            one.Place + (gap / 3 * one.Heading),
            other.Place + (gap / 3 * other.Heading),
            other.Place,
        ];
        int steps = 1 + (int)gap;
        return [.. Enumerable.Range(0, steps + 1).Select(step => At((float)step / steps))];

        Vector3 At(float t)
        {
            float s = 1 - t;
            return (s * s * s * controls[0])
                + (3 * s * t * ((s * controls[1]) + (t * controls[2])))
                + (t * t * t * controls[3]);
        }
    }

    /// <summary>
    /// Two ends of one smooth line are co-circular: the chord between them halves the turn from one heading to the
    /// other. The cost is infinite where they are too far from that.
    /// </summary>
    private static float CostOf(LooseEnd one, LooseEnd other)
    {
        var chord = other.Place - one.Place;
        float width = Math.Max(LeastWidth, (one.Width + other.Width) / 2);
        float turn = MathF.Acos(Math.Clamp(-Vector3.Dot(one.Heading, other.Heading), -1, 1));
        if (
            turn > MostTurn
            || Math.Max(one.Width, other.Width) > 1 + (MostWidthRatio * Math.Min(one.Width, other.Width))
        )
        {
            return float.PositiveInfinity;
        }

        var mean = Vector3.Normalize(one.Heading - other.Heading);
        float along = Vector3.Dot(chord, mean);
        float offset = (chord - (along * mean)).Length() / ((Slack * width) + (HeadingError * along));
        return along > 0 && offset <= 1 ? (along / width) * (1 + offset + turn) : float.PositiveInfinity;
    }
}
