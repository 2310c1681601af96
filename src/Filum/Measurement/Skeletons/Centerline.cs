using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Filum.Measurement;

/// <summary>
/// The smooth middle line of a chain of pixels, with the mask's width at each point, in pixels along x. One serves a
/// thread for chain after chain.
/// </summary>
internal sealed class Centerline(MaskGrid grid)
{
    /// <summary>How many pixels the smoothing looks to either side, besides the radius.</summary>
    private const double SmoothingReach = 7;

    /// <summary>The weight of a point that could not be centered.</summary>
    private const double Doubtful = 0.2;

    /// <summary>
    /// Where the depth falls faster than this toward a free end, the skeleton has left the axis for a corner or the
    /// tip.
    /// </summary>
    private const double TailSlope = 0.2;

    /// <summary>
    /// A stretch is straight if it stays within this many pixels of a line; so many points are tried, and three widths
    /// more.
    /// </summary>
    private const double Straight = 0.6;
    private const double MostStraight = 70;

    private readonly List<Vec> placeRoom = [];
    private readonly List<Vec> tangentRoom = [];
    private readonly List<double> weightRoom = [];
    private readonly List<double> arcRoom = [];

    /// <summary>At least two.</summary>
    public List<Vec> Points { get; } = [];

    public List<double> Widths { get; } = [];

    /// <summary>Becomes the line of a chain.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Follow(Chain chain)
    {
        bool isRing = chain.From == chain.To && chain.From.Chains.Count == 2 && chain.Pixels[0] == chain.Pixels[^1];
        bool freeStart = chain.From.Chains.Count == 1;
        bool freeEnd = chain.To.Chains.Count == 1;
        var all = CollectionsMarshal.AsSpan(chain.Pixels);
        var pixels = all[(freeStart ? Tail(all, 0, 1) : 0)..^(freeEnd ? Tail(all, all.Length - 1, -1) : 0)];
        Span<Vec> places = Take(placeRoom, pixels.Length);
        Span<Vec> points = Take(Points, pixels.Length);
        Span<Vec> tangents = Take(tangentRoom, pixels.Length);
        Span<double> weights = Take(weightRoom, pixels.Length);
        Span<double> widths = Take(Widths, pixels.Length);
        Span<double> arcs = Take(arcRoom, pixels.Length);
        double depth = 0;
        for (int i = 0; i < pixels.Length; i++)
        {
            (places[i], weights[i], depth) = (
                grid.PlaceOf(pixels[i]),
                1,
                depth + (grid.Depths[pixels[i]] / pixels.Length)
            );
        }
        CurveFit.Arcs(places, arcs);
        double reach = (SmoothingReach * grid.Coarsest) + depth;
        if (chain.From == chain.To)
            reach = Math.Min(reach, Math.Max(arcs[^1] / 6, 2 * grid.Coarsest));

        CurveFit.Smooth(places, arcs, weights, reach, isRing, points, tangents);
        for (int i = 0; i < pixels.Length; i++)
        {
            if (
                !IsWithin(chain.From, places[i])
                && !IsWithin(chain.To, places[i])
                && grid.Section(pixels[i], tangents[i]) is var (shift, width)
            )
            {
                places[i] = places[i] + shift;
                widths[i] = width;
            }
            else
            {
                weights[i] = Doubtful;
                widths[i] = 0;
            }
        }

        FillGaps(widths, pixels);
        CurveFit.Smooth(places, arcs, weights, reach, isRing, points, tangents);

        // Each end moves no more than its half of a loop, or a short one would shrink to a point.
        if (!isRing)
        {
            Pin(
                points,
                arcs,
                ToKnot(chain.From, all[0], points[0]),
                ToKnot(chain.To, all[^1], points[^1]),
                Math.Min(reach, arcs[^1] / (chain.From == chain.To ? 2 : 1))
            );
        }
        if (freeEnd)
            Finish(tangents[^1]);
        if (freeStart)
        {
            Reverse();
            Finish(tangents[0] * -1);
            Reverse();
        }
    }

    private static Span<T> Take<T>(List<T> room, int count)
    {
        CollectionsMarshal.SetCount(room, count);
        return CollectionsMarshal.AsSpan(room);
    }

    /// <summary>Within a junction a cut would measure the other branches too.</summary>
    private static bool IsWithin(Knot knot, Vec place) =>
        knot.Chains.Count > 2 && (place - knot.Place).Length < knot.Depth;

    /// <summary>Moves the two ends, and less and less of the line beside them.</summary>
    private static void Pin(Span<Vec> points, ReadOnlySpan<double> arcs, Vec start, Vec end, double reach)
    {
        for (int i = 0; i < points.Length; i++)
        {
            points[i] +=
                (start * Math.Max(0, 1 - (arcs[i] / reach))) + (end * Math.Max(0, 1 - ((arcs[^1] - arcs[i]) / reach)));
        }
    }

    /// <summary>The step from a line's end to its junction. A line that meets a tangle ends at its rim.</summary>
    private Vec ToKnot(Knot knot, int pixel, Vec end) =>
        knot.Chains.Count == 1
            ? default
            : (knot.Chains.Count == 2 || knot.IsNear(grid, grid.PlaceOf(pixel)) ? knot.Place : grid.PlaceOf(pixel))
                - end;

    /// <summary>
    /// How many pixels at a free end lie before the center of the last ball that fills the branch. Two pixels always
    /// stay.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Tail(ReadOnlySpan<int> pixels, int first, int step)
    {
        int tail = 0;
        double best = (double)grid.Depths[pixels[first]];
        double arc = 0.0;
        for (int count = 1; count < pixels.Length / 2; count++)
        {
            int pixel = pixels[first + (count * step)];
            arc += (grid.PlaceOf(pixel) - grid.PlaceOf(pixels[first + ((count - 1) * step)])).Length;
            if (grid.Depths[pixel] - (TailSlope * arc) is var score && score > best)
            {
                tail = count;
                best = score;
            }
        }

        return tail;
    }

    /// <summary>
    /// A point with no cut takes the width of the nearest that has one, or where none has, that of its inscribed ball.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillGaps(Span<double> widths, ReadOnlySpan<int> pixels)
    {
        for (int start = 0, end; start < widths.Length; start = end + 1)
        {
            for (end = start; end < widths.Length && widths[end] == 0; )
                end++;
            for (int i = start; i < end; i++)
            {
                widths[i] =
                    start > 0 && (end == widths.Length || i - start < end - i) ? widths[start - 1]
                    : end < widths.Length ? widths[end]
                    : (2 * grid.Depths[pixels[i]]) - grid.Finest;
            }
        }
    }

    /// <summary>Carries the line on, or takes it back, to where the mask ends.</summary>
    private void Finish(Vec outward)
    {
        var points = CollectionsMarshal.AsSpan(Points);
        var from = points[^1];
        int near = Math.Min(points.Length, (int)(SmoothingReach + Widths[^1]));

        // Where the last stretch is straight, all of it tells the axis and the width better than its tip does.
        for (
            int count = 2 * near;
            count <= Math.Min(points.Length, MostStraight + (3 * Widths[^1]));
            count += count / 2
        )
        {
            if (CurveFit.Line(points[^count..]) is var line && line.Deviation < Straight * grid.Coarsest)
            {
                from = line.End;
                outward = line.Direction;
                near = count;
            }
        }

        double width = 0;
        double length = CurveFit.Arcs(points, Take(arcRoom, points.Length));
        foreach (double one in CollectionsMarshal.AsSpan(Widths)[^near..])
            width += one / near;
        var end = from + (outward * Math.Max(-length / 3, EndFit.Distance(grid, from, outward, width / 2)));
        while (
            Points.Count > 1
            && (end - Points[^1]).Dot(outward) < grid.Finest / 2
            && (end - Points[^1]).Length < width + grid.Coarsest
        )
        {
            Points.RemoveAt(Points.Count - 1);
            Widths.RemoveAt(Widths.Count - 1);
        }

        Points.Add(end);
        Widths.Add(width);
    }

    private void Reverse()
    {
        Points.Reverse();
        Widths.Reverse();
    }
}
