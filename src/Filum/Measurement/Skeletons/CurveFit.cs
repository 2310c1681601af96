using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Filum.Measurement;

/// <summary>
/// Smooths a curve by fitting a parabola around each point. Unlike an average, that neither shortens its ends nor
/// shrinks its bends.
/// </summary>
internal static class CurveFit
{
    /// <summary>Writes the distance along some points to each of them, and returns the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Arcs(ReadOnlySpan<Vec> points, Span<double> arcs)
    {
        arcs[0] = 0;
        for (int i = 1; i < points.Length; i++)
            arcs[i] = arcs[i - 1] + (points[i] - points[i - 1]).Length;
        return arcs[points.Length - 1];
    }

    /// <summary>
    /// The straight line through two or more evenly spread points: its place at the last, its unit direction, and how
    /// far the furthest lies from it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (Vec End, Vec Direction, double Deviation) Line(ReadOnlySpan<Vec> points)
    {
        Vec center = default;
        Vec trend = default;
        for (int i = 0; i < points.Length; i++)
        {
            center = center + (points[i] * (1.0 / points.Length));
            trend = trend + (points[i] * (i - ((points.Length - 1) / 2.0)));
        }
        var direction = trend.Unit;
        double deviation = 0.0;
        foreach (var point in points)
            deviation = Math.Max(deviation, (point - center).Cross(direction).Length);
        return (center + (direction * (points[^1] - center).Dot(direction)), direction, deviation);
    }

    /// <summary>Smooths the points, and finds the direction at each.</summary>
    /// <param name="points">At least two. The last of a ring is its first again.</param>
    /// <param name="arcs">Their places along the curve, rising from 0.</param>
    /// <param name="weights">How much each counts, above 0.</param>
    /// <param name="reach">How far along the curve a fit looks to either side.</param>
    /// <param name="isRing">Whether the curve has no ends.</param>
    /// <param name="smooth">Takes the smoothed points.</param>
    /// <param name="tangents">Takes the unit tangents.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Smooth(
        ReadOnlySpan<Vec> points,
        ReadOnlySpan<double> arcs,
        ReadOnlySpan<double> weights,
        double reach,
        bool isRing,
        Span<Vec> smooth,
        Span<Vec> tangents
    )
    {
        int count = isRing ? points.Length - 1 : points.Length;
        double whole = arcs[^1];
        for (int i = 0; i < count; i++)
        {
            // Near an end the window grows inward, so that it always holds as much of the curve.
            double window = isRing ? reach : Math.Max(reach, (2 * reach) - Math.Min(arcs[i], whole - arcs[i]));
            double s3 = 0;
            double s4 = 0;

            // The last lane of an offset is 1, so those of the moments are the sums of the weights alone.
            var center = Vector256.Create(points[i].X, points[i].Y, points[i].Z, 0);
            var zeroth = Vector256<double>.Zero;
            var first = Vector256<double>.Zero;
            var second = Vector256<double>.Zero;
            for (int step = -1; step <= 1; step += 2)
            {
                for (int k = step < 0 ? i : i + 1; isRing ? Math.Abs(k - i) < count : (uint)k < count; k += step)
                {
                    int turns =
                        k < 0 ? -1
                        : k >= count ? 1
                        : 0;
                    int j = k - (turns * count);
                    double t = (arcs[j] + (turns * whole) - arcs[i]) / window;
                    if (Math.Abs(t) >= 1)
                        break;
                    double w = weights[j] * (1 - (t * t)) * (1 - (t * t));
                    double wt = w * t;
                    double wtt = wt * t;
                    var offset = Vector256.Create(points[j].X, points[j].Y, points[j].Z, 1) - center;
                    zeroth += offset * w;
                    first += offset * wt;
                    second += offset * wtt;
                    s3 += wtt * t;
                    s4 += wtt * t * t;
                }
            }

            var (m0, s0) = Split(zeroth);
            var (m1, s1) = Split(first);
            var (m2, s2) = Split(second);

            // A slight cost on the bend makes it a line where there are too few points for a parabola.
            s2 = s2 + (1e-9 * s0);
            s4 = s4 + (1e-4 * s0);
            double c00 = (s2 * s4) - (s3 * s3);
            double c01 = (s2 * s3) - (s1 * s4);
            double c02 = (s1 * s3) - (s2 * s2);
            double c11 = (s0 * s4) - (s2 * s2);
            double c12 = (s1 * s2) - (s0 * s3);
            double inverse = 1 / ((s0 * c00) + (s1 * c01) + (s2 * c02));
            smooth[i] = points[i] + (((m0 * c00) + (m1 * c01) + (m2 * c02)) * inverse);
            tangents[i] = (((m0 * c01) + (m1 * c11) + (m2 * c12)) * inverse).Unit;
        }

        if (!isRing)
            return;
        smooth[^1] = smooth[0];
        tangents[^1] = tangents[0];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vec Moment, double Weight) Split(Vector256<double> sums) =>
        (new(sums[0], sums[1], sums[2]), sums[3]);
}
