using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Filum.Measurement;

/// <summary>
/// Finds the centerlines of paths, from cuts across the mask. One serves a thread for path after path.
/// </summary>
internal sealed class CenterlineFit(MaskGrid grid)
{
    /// <summary>How many pixels the smoothing looks to either side, besides the radius.</summary>
    public const double SmoothingReach = 7;

    /// <summary>The weight of a point that could not be centered.</summary>
    private const double Doubtful = 0.2;

    /// <summary>Branches that part at a narrow angle stay fused for up to this many radii of their junction.</summary>
    private const double LongestFusion = 5;

    /// <summary>
    /// A cut is of fused branches if it is wider than the branch by this factor and this many pixels.
    /// </summary>
    private const double FusedFactor = 1.1;
    private const double FusedPixels = 0.3;

    /// <summary>Spacings further apart than this get a smoothing of their own.</summary>
    private const double UnlikeSpacings = 1.5;

    private const int TrialCuts = 5;

    /// <summary>From a point that is off its center, a cut reaches this many times as far as usual.</summary>
    private const double OffCenter = 1.6;

    private readonly List<Vec> placeRoom = [];
    private readonly List<Vec> pointRoom = [];
    private readonly List<Vec> fineRoom = [];
    private readonly List<Vec> tangentRoom = [];
    private readonly List<double> weightRoom = [];
    private readonly List<double> widthRoom = [];
    private readonly List<double> arcRoom = [];
    private readonly List<double> sortRoom = [];

    /// <summary>The line of a path, with its free ends in place but not yet drawn on to its junctions.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Centerline Of(PixelPath path)
    {
        bool isRing = path.From == path.To && !path.From.IsJunction && path.Pixels[0] == path.Pixels[^1];
        var all = CollectionsMarshal.AsSpan(path.Pixels);
        int first = Within(path.From, path, start: true);
        int end = all.Length - Within(path.To, path, start: false);
        bool isClear = end - first >= 2;
        var pixels = isClear ? all[first..end] : all;

        var places = Take(placeRoom, pixels.Length);
        var points = Take(pointRoom, pixels.Length);
        var tangents = Take(tangentRoom, pixels.Length);
        var weights = Take(weightRoom, pixels.Length);
        var widths = Take(widthRoom, pixels.Length);
        var arcs = Take(arcRoom, pixels.Length);
        double radius = 0;
        for (int i = 0; i < pixels.Length; i++)
        {
            places[i] = grid.PlaceOf(pixels[i]);
            radius += grid.Depths[pixels[i]] / pixels.Length;
        }

        weights.Fill(1);
        widths.Clear();
        double length = CurveFit.Arcs(places, arcs);

        // A parabola fits no more than a third of a loop.
        double most = path.From == path.To ? Math.Max(length / 6, 2 * grid.Coarsest) : double.PositiveInfinity;
        double reach = Math.Min(most, (SmoothingReach * grid.Coarsest) + radius);
        CurveFit.Smooth(places, arcs, weights, reach, isRing, points, tangents);
        if (isClear)
            Cut(pixels, tangents, places, widths, weights);

        var own = isClear ? Unfused(path, arcs, widths) : ..;
        FillGaps(widths[own], pixels[own]);

        CurveFit.Smooth(places[own], arcs[own], weights[own], reach, isRing, points[own], tangents[own]);
        if (grid.Coarsest > UnlikeSpacings)
        {
            double fineReach = Math.Min(most, Math.Max(SmoothingReach, 2 * grid.Coarsest) + radius);
            var fine = Take(fineRoom, pixels.Length)[own];
            CurveFit.Smooth(places[own], arcs[own], weights[own], fineReach, isRing, fine, tangents[own]);
            TakeFineAxes(fine, points[own]);
        }

        int firstPixel = (isClear ? first : 0) + own.Start.Value;
        var line = new Centerline(path, [.. points[own]], [.. widths[own]], isClear, firstPixel);
        var startTangent = tangents[own][0];
        if (path.To.IsEnd)
            FreeEnd.Place(grid, line, tangents[own][^1], path.To.Place);
        if (path.From.IsEnd)
            line.AtStart(() => FreeEnd.Place(grid, line, startTangent * -1, path.From.Place));
        return line;
    }

    private static Span<T> Take<T>(List<T> room, int count)
    {
        CollectionsMarshal.SetCount(room, count);
        return CollectionsMarshal.AsSpan(room);
    }

    /// <summary>
    /// How many pixels at one end lie in the ball of a junction, where a cut would measure the other branches too.
    /// </summary>
    private int Within(Knot knot, PixelPath path, bool start)
    {
        if (!knot.IsJunction)
            return 0;
        int count = 0;
        while (
            count < path.Pixels.Count
            && (grid.PlaceOf(path.Pixels[start ? count : ^(count + 1)]) - knot.Place).Length < knot.Depth
        )
        {
            count++;
        }
        return count;
    }

    /// <summary>
    /// Moves each place to the center of its cut, and finds its width. A width stays 0 where the cut fails.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Cut(
        ReadOnlySpan<int> pixels,
        ReadOnlySpan<Vec> tangents,
        Span<Vec> places,
        Span<double> widths,
        Span<double> weights
    )
    {
        float deepest = 0;
        foreach (int pixel in pixels)
            deepest = Math.Max(deepest, grid.Depths[pixel]);
        double flat = grid.IsVolume ? UsualCut(places, tangents, deepest) : 0;
        double limit = Math.Max(flat, grid.LongestCut(deepest));
        for (int i = 0; i < pixels.Length; i++)
        {
            weights[i] = Doubtful;
            if (grid.Section(places[i], tangents[i], limit) is not { } section)
                continue;
            if (section.Longest < Math.Max(flat, grid.LongestCut(grid.Depths[pixels[i]])))
            {
                places[i] += section.Shift;
                widths[i] = section.Width;
                weights[i] = 1;
            }
            else if (section.Shift.Length < section.Width / 4)
            {
                // At the rim of a bulge a cut is long to all sides. One that is long to one side ran into a spur.
                widths[i] = section.Width;
            }
        }
    }

    /// <summary>
    /// How far the cuts of a flat tube may reach, from a few of them. It is 0 for a path that is too short to tell.
    /// </summary>
    private double UsualCut(ReadOnlySpan<Vec> places, ReadOnlySpan<Vec> tangents, double deepest)
    {
        Span<double> reaches = stackalloc double[TrialCuts];
        for (int trial = 0; trial < TrialCuts; trial++)
        {
            int i = places.Length * (trial + 1) / (TrialCuts + 1);
            reaches[trial] = grid.Section(places[i], tangents[i], Protrusion.Flattest * deepest)?.Longest
                ?? double.PositiveInfinity;
        }

        reaches.Sort();
        double usual = OffCenter * reaches[TrialCuts / 2];
        return usual < (places[^1] - places[0]).Length || places[^1] == places[0]
            ? Math.Min(usual, Protrusion.Flattest * deepest)
            : 0;
    }

    /// <summary>The points that are left once those are dropped where the branch is still fused with its neighbors.
    /// </summary>
    private Range Unfused(PixelPath path, ReadOnlySpan<double> arcs, ReadOnlySpan<double> widths)
    {
        int first = path.From.IsJunction ? Fused(path.From, arcs, widths, start: true) : 0;
        int end = widths.Length - (path.To.IsJunction ? Fused(path.To, arcs, widths, start: false) : 0);
        return end - first >= 2 ? first..end : ..;
    }

    private int Fused(Knot junction, ReadOnlySpan<double> arcs, ReadOnlySpan<double> widths, bool start)
    {
        double longest = LongestFusion * junction.Depth;
        int most = 0;
        sortRoom.Clear();
        for (int i = 0; i < widths.Length; i++)
        {
            double arc = start ? arcs[i] : arcs[^1] - arcs[^(i + 1)];
            if (arc > (2 * longest) + SmoothingReach)
                break;
            most += arc < longest ? 1 : 0;
            if (widths[start ? i : ^(i + 1)] is > 0 and var width)
                sortRoom.Add(width);
        }

        if (sortRoom.Count == 0)
            return 0;
        sortRoom.Sort();
        double own = (FusedFactor * sortRoom[sortRoom.Count / 2]) + FusedPixels;
        int count = 0;
        while (count < most && widths[start ? count : ^(count + 1)] is var width && (width == 0 || width > own))
            count++;
        return count;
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
                if (start > 0 && (end == widths.Length || i - start < end - i))
                    widths[i] = widths[start - 1];
                else
                    widths[i] = end < widths.Length ? widths[end] : (2 * grid.Depths[pixels[i]]) - grid.Finest;
            }
        }
    }

    /// <summary>
    /// The steps between thick slices need a long smoothing, which would straighten the bends within a slice.
    /// </summary>
    private void TakeFineAxes(ReadOnlySpan<Vec> fine, Span<Vec> points)
    {
        var isFine = Vec.Of(axis => grid.Scale[axis] > UnlikeSpacings ? 0 : 1);
        for (int i = 0; i < points.Length; i++)
            points[i] += (fine[i] - points[i]).Times(isFine);
    }
}
