using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>A point on a ridge.</summary>
/// <param name="Place">Where it is.</param>
/// <param name="Probe">For the ridge's width and polarity.</param>
/// <param name="Contrast">The ridge's.</param>
/// <param name="Merit">How well it suits the point that was given.</param>
internal readonly record struct Anchor(Vector3 Place, LineProbe Probe, float Contrast, float Merit);

/// <summary>
/// Takes points near a line, and gives the nearest ridge of each, and the polarity that suits them all.
/// </summary>
internal static class Snapping
{
    /// <summary>
    /// A ridge counts by a Gaussian of its distance, whose σ is this many samples and half its width.
    /// </summary>
    private const float Reach = 2.5f;

    /// <summary>Ridges are sought up to this many σ away.</summary>
    private const float Sigmas = 2;

    /// <summary>Of the places around a point, so many of the likeliest are tried in all headings.</summary>
    private const int Tried = 10;

    /// <summary>In 2D, the lines around the points raise or lower a polarity's merit by up to this share.</summary>
    private const float Surroundings = 0.6f;

    /// <summary>
    /// In 2D, merit falls by this power of the width, since shading and neighbors give a wide probe contrast too.
    /// </summary>
    private const float WidthPower = 0.2f;

    private static readonly double[] PolarityWidths = [2.8, 5.7, 11];
    private static readonly double[] PlaneWidths = [2.8, 4, 5.7, 8, 11, 16, 23, 32, 45];
    private static readonly double[] VolumeWidths = [2.8, 5.7, 11];

    public static (Anchor[] Anchors, bool IsDark) Of(
        LineGuide guide,
        Vector3[] points,
        TraceOptions options,
        Execution execution
    )
    {
        double[] widths =
            options.Width is { } given ? [given]
            : guide.Size.IsVolume ? VolumeWidths
            : PlaneWidths;
        bool[] polarities = options.Polarity == Polarity.Auto ? [false, true] : [options.Polarity == Polarity.Dark];
        var anchors = Array.ConvertAll(polarities, _ => new Anchor[points.Length]);
        ParallelLoop.For(points.Length, execution with { Progress = null }, i =>
        {
            foreach (var (p, isDark) in polarities.Index())
                anchors[p][i] = Best(points[i], isDark);
        });
        float lean =
            polarities.Length > 1 && !guide.Size.IsVolume ? LocalPolarity.Around(guide, points, PolarityWidths) : 0;
        var (best, dark) = anchors
            .Zip(polarities)
            .MaxBy(pair =>
                pair.First.Sum(anchor => anchor.Merit) * (1 + (Surroundings * (pair.Second ? -lean : lean)))
            );

        // A far ridge is reached only by a wide probe, so its width is sought again from the ridge itself.
        ParallelLoop.For(points.Length, execution with { Progress = null }, i =>
        {
            if (Vector3.Distance(best[i].Place, points[i]) > Reach)
                best[i] = Best(best[i].Place, dark);
        });

        // Points so close that they snap to one place stay as they were given.
        return (
            Array.TrueForAll(best, one => Vector3.Distance(one.Place, best[0].Place) < 1)
                ? [.. best.Zip(points, (one, point) => one with { Place = point })]
                : best,
            dark
        );

        Anchor Best(Vector3 point, bool isDark) =>
            widths
                .Select(width => Near(point, guide.ProbeFor(width, isDark), guide.Size))
                .MaxBy(anchor => anchor.Merit);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Anchor Near(Vector3 point, LineProbe probe, ImageSize size)
    {
        float sigma = Reach + (probe.Width / 2);
        float stride = Math.Max(1, probe.Width / 3);
        int steps = (int)(Sigmas * sigma / stride);
        List<(Vector3 Place, float Light, float Nearness)> places = [];
        int side = (2 * steps) + 1;
        ImageSize box = new(side, side, size.IsVolume ? side : 1);
        for (int i = 0; i < box.Count; i++)
        {
            var (x, y, z) = box.PositionOf(i);
            var offset = stride * new Vector3(x - steps, y - steps, z - (box.Depth / 2));
            var place = point + offset;
            if (offset.Length() <= Sigmas * sigma && size.Holds(place))
                places.Add((place, probe.Light(place), MathF.Exp(-offset.LengthSquared() / (2 * sigma * sigma))));
        }

        // The root keeps a bright line from drawing a point off the faint one that it lies on.
        float ground = places.Min(one => one.Light);
        var best = new Anchor(point, probe, 0, 0);
        foreach (
            var (place, _, nearness) in places
                .OrderByDescending(one => MathF.Sqrt(one.Light - ground) * one.Nearness)
                .Take(size.IsVolume ? Tried : places.Count)
        )
        {
            float contrast = probe.Best(place).Contrast;
            float merit =
                MathF.Sqrt(Math.Max(0, contrast)) * nearness / MathF.Pow(probe.Width, size.IsVolume ? 0 : WidthPower);
            best = merit > best.Merit ? new(place, probe, contrast, merit) : best;
        }

        return best;
    }
}
