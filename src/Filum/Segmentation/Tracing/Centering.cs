using System.Numerics;
using Filum.Measurement;

namespace Filum.Segmentation;

/// <summary>
/// Takes a path that runs within a line, and gives the line's middle and its width at half its height.
/// </summary>
/// <param name="guide">The image.</param>
/// <param name="isDark">Whether the line is dark.</param>
/// <param name="metric">What turns samples into the units of the widths.</param>
internal sealed class Centering(LineGuide guide, bool isDark, Metric metric)
{
    /// <summary>A profile has this many samples to each side, and reaches so many widths.</summary>
    private const int Side = 12;
    private const float Reach = 1.7f;

    /// <summary>The line's crest is sought within this many samples of the profile's middle.</summary>
    private const int CrestReach = 3;

    /// <summary>Shifts and widths are the medians over so many places to each side, which hides crossings.</summary>
    private const int Window = 3;

    /// <summary>The places are at most this many widths apart, or so many samples.</summary>
    private const float SpacingInWidths = 0.25f;
    private const float LeastSpacing = 2;

    public (Vector3[] Places, double[] Widths) Of(Leg[] legs)
    {
        List<(Vector3 Place, float Width)> path = [(legs[0].Places[0], legs[0].Widths[0])];
        foreach (var (place, width) in legs.SelectMany(leg => leg.Places.Zip(leg.Widths)))
        {
            var last = path[^1].Place;
            int parts = (int)
                Math.Ceiling(Vector3.Distance(last, place) / Math.Max(LeastSpacing, SpacingInWidths * width));
            path.AddRange(
                Enumerable.Range(1, parts).Select(part => (Vector3.Lerp(last, place, (float)part / parts), width))
            );
        }

        // The second pass has the true headings, and the crest within its reach.
        float[] roughs = [.. path.Select(one => one.Width)];
        return Centered(Centered([.. path.Select(one => one.Place)], roughs).Places, roughs);
    }

    private (Vector3[] Places, double[] Widths) Centered(Vector3[] places, float[] roughs)
    {
        var shifts = new Vector3[places.Length];
        float[] widths = new float[places.Length];
        for (int i = 0; i < places.Length; i++)
        {
            var chord = places[Math.Min(i + 2, places.Length - 1)] - places[Math.Max(i - 2, 0)];
            var heading = chord == default ? Vector3.UnitX : Vector3.Normalize(chord);
            var (aside, up) = Headings.NormalsOf(heading);
            (shifts[i], widths[i]) = Across(places[i], heading, aside, roughs[i]);
            if (guide.Size.IsVolume)
            {
                var (shift, height) = Across(places[i] + shifts[i], heading, up, roughs[i]);
                (shifts[i], widths[i]) = (shifts[i] + shift, MathF.Sqrt(widths[i] * height));
            }
        }

        var centered = places.Select(
            (place, i) =>
                place
                + new Vector3(Median(i, j => shifts[j].X), Median(i, j => shifts[j].Y), Median(i, j => shifts[j].Z))
        );
        return (
            Smoothed([.. centered]),
            [.. Enumerable.Range(0, places.Length).Select(i => (double)Median(i, j => widths[j]))]
        );

        float Median(int middle, Func<int, float> value)
        {
            int first = Math.Max(0, middle - Window);
            int count = Math.Min(places.Length - 1, middle + Window) + 1 - first;
            return Enumerable.Range(first, count).Select(value).Order().ElementAt(count / 2);
        }
    }

    private static Vector3[] Smoothed(Vector3[] places) =>
        [
            .. places.Select(
                (place, i) =>
                    i == 0 || i == places.Length - 1 ? place : (places[i - 1] + (2 * place) + places[i + 1]) / 4
            ),
        ];

    /// <summary>
    /// How many samples from a crest a profile falls to half its height above its ground on one side.
    /// </summary>
    private static float EdgeOf(float[] profile, int crest, int way)
    {
        float ground = (way > 0 ? profile[crest..] : profile[..(crest + 1)]).Min();
        float half = (profile[crest] + ground) / 2;
        int last = crest;
        while (profile[last] > half && profile[last + way] > half)
            last += way;
        return profile[last] > half
            ? Math.Abs(last - crest) + ((profile[last] - half) / (profile[last] - profile[last + way]))
            : 0;
    }

    /// <summary>The shift to the middle along a normal, and the width along it in the units of the spacing.</summary>
    private (Vector3 Shift, float Width) Across(Vector3 place, Vector3 heading, Vector3 normal, float rough)
    {
        // Less smoothing keeps the width true, and the mean along the line makes up for it.
        var probe = guide.ProbeFor(rough / 2, isDark);
        var stride = Reach * rough / Side * normal;
        var along = rough / 2 * heading;
        float[] profile = new float[(2 * Side) + 1];
        for (int i = 0; i < profile.Length; i++)
        {
            var at = place + ((i - Side) * stride);
            profile[i] = probe.Light(at - along) + probe.Light(at) + probe.Light(at + along);
        }

        int crest = Enumerable
            .Range(Side - CrestReach, (2 * CrestReach) + 1)
            .MaxBy(i => (profile[i], -Math.Abs(i - Side)));
        float before = EdgeOf(profile, crest, -1);
        float after = EdgeOf(profile, crest, 1);
        double unit = metric.Place(new(stride.X, stride.Y, stride.Z)).Length;
        return (
            (crest - Side + ((after - before) / 2)) * stride,
            (float)(unit * Math.Max(before + after, 1 / stride.Length()))
        );
    }
}
