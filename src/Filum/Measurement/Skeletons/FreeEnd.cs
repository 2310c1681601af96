using System.Runtime.InteropServices;

namespace Filum.Measurement;

/// <summary>Carries a centerline on, or takes it back, to where its branch ends or leaves the image.</summary>
internal static class FreeEnd
{
    /// <summary>
    /// A stretch is straight if it stays within this many pixels of a line; so many points are tried, and three widths
    /// more.
    /// </summary>
    private const double Straight = 0.6;
    private const double MostStraight = 70;

    /// <summary>
    /// A radius that differs from the branch's by less than this share, or by less than a pixel, is its noise.
    /// </summary>
    private const double RadiusNoise = 0.25;

    /// <summary>
    /// A branch that the edge of the image cuts for more than this many widths runs along it, and does not leave.
    /// </summary>
    private const double LongestExit = 12;

    /// <summary>A tube is flat if its cut reaches this many times as far as that of a round one.</summary>
    private const double Flat = 1.25;

    private const int CapCuts = 12;

    /// <summary>
    /// The point of a wedge has a radius of at most so many pixels, behind which it grows by this much per step.
    /// </summary>
    private const double BluntestPoint = 3;
    private const double WedgeSlope = 0.2;

    /// <param name="grid">The mask.</param>
    /// <param name="line">The line, whose last point is the end.</param>
    /// <param name="outward">Its unit tangent there.</param>
    /// <param name="tip">The last pixel of the skeleton.</param>
    public static void Place(MaskGrid grid, Centerline line, Vec outward, Vec tip)
    {
        if (line.IsClear && Exit(grid, line))
            return;
        DropHook(grid, line, outward);
        var (from, direction, width, _) = LastStretch(grid, line, line.Points.Count, outward);
        double length = 0;
        for (int i = 1; i < line.Points.Count; i++)
            length += (line.Points[i] - line.Points[i - 1]).Length;

        var (ahead, radius) = FollowTaper(grid, from, direction, width / 2);
        double distance = FlatTubeEnd(grid, line, from, direction, width / 2)
            ?? ahead + EndFit.Distance(grid, from + (direction * ahead), direction, radius);

        if (IsPointed(grid, from + (direction * ahead), direction, radius))
            distance = ahead + grid.Reach(from + (direction * ahead), direction, 2 * (radius + grid.Coarsest));

        distance = SquareExit(grid, from, direction, width) ?? distance;

        // A ray can miss the single pixels in which a point ends, but the skeleton does not.
        if (radius < 1)
            distance = Math.Max(distance, (tip - from).Dot(direction));
        var end = from + (direction * Math.Max(-length / 3, distance));
        while (
            line.Points.Count > 1
            && (end - line.Points[^1]).Dot(direction) < grid.Finest / 2
            && (end - line.Points[^1]).Length < width + grid.Coarsest
        )
        {
            line.RemoveLast();
        }
        line.Add(end, 2 * radius);
    }

    /// <summary>How far ahead a branch leaves the image at its full width; null if it ends before.</summary>
    private static double? SquareExit(MaskGrid grid, Vec from, Vec direction, double width)
    {
        double limit = width + (2 * grid.Coarsest);
        double reach = grid.Reach(from, direction, limit);
        if (reach >= limit || !grid.LeavesView(from, direction, reach))
            return null;
        var last = from + (direction * (reach - (grid.PixelAlong(direction) / 2)));
        return grid.Section(last, direction, limit)?.Width > (1 - RadiusNoise) * width ? reach : null;
    }

    /// <summary>Takes the last points off a straight line that turns into a corner of its blunt end.</summary>
    private static void DropHook(MaskGrid grid, Centerline line, Vec outward)
    {
        int hook = (int)(line.Widths[^1] / 2 / grid.Coarsest);
        int rest = line.Points.Count - hook;
        if (hook < 2 || rest < 2 || LastStretch(grid, line, line.Points.Count, outward).IsStraight)
            return;
        var (end, direction, width, isStraight) = LastStretch(grid, line, rest, outward);
        if (!isStraight || grid.Reach(end, direction, width) >= width)
            return;
        while (line.Points.Count > rest)
            line.RemoveLast();
    }

    /// <summary>The last place, the direction and the width of a line's first points.</summary>
    private static (Vec End, Vec Direction, double Width, bool IsStraight) LastStretch(
        MaskGrid grid,
        Centerline line,
        int count,
        Vec tangent
    )
    {
        var points = CollectionsMarshal.AsSpan(line.Points)[..count];
        var widths = CollectionsMarshal.AsSpan(line.Widths)[..count];
        var end = points[^1];
        int near = Math.Min(count, (int)(CenterlineFit.SmoothingReach + widths[^1]));

        bool isStraight = false;

        // Where the last stretch is straight, all of it tells the axis and the width better than its tip does.
        for (int tried = 2 * near; tried <= Math.Min(count, MostStraight + (3 * widths[^1])); tried += tried / 2)
        {
            var fit = CurveFit.Line(points[^tried..]);
            if (fit.Deviation >= Straight * grid.Coarsest)
                continue;
            end = fit.End;
            tangent = fit.Direction;
            near = tried;
            isStraight = true;
        }

        double width = 0;
        foreach (double one in widths[^near..])
            width += one / near;
        return (end, tangent, width, isStraight);
    }

    /// <summary>
    /// Goes on until the mask ends within a radius, as it does from the center of a cap, and gives the distance and
    /// that radius. It is not the branch's where that comes to a point, or ends in a bulb.
    /// </summary>
    private static (double Ahead, double Radius) FollowTaper(MaskGrid grid, Vec from, Vec direction, double usual)
    {
        double pixel = grid.PixelAlong(direction);
        double far = 8 * (usual + pixel);
        double rest = grid.Reach(from, direction, far);
        double ahead = 0;
        double radius = usual;
        while (grid.Section(from + (direction * ahead), direction, far) is { } section)
        {
            radius = section.Width / 2;
            if (rest - ahead <= radius + (pixel / 2))
                break;
            ahead += Math.Max(pixel, rest - ahead - radius) / 2;
        }

        return (ahead, Math.Abs(radius - usual) < Math.Max(grid.Coarsest, RadiusNoise * usual) ? usual : radius);
    }

    /// <summary>Whether a small cap is only the grid's way to draw the point of a wedge.</summary>
    private static bool IsPointed(MaskGrid grid, Vec cap, Vec direction, double radius)
    {
        double pixel = grid.PixelAlong(direction);
        if (radius > BluntestPoint * pixel)
            return false;
        double back = 2 * BluntestPoint * pixel;
        return grid.Section(cap - (direction * back), direction, 4 * back) is { } behind
            && (behind.Width / 2) - radius > WedgeSlope * back;
    }

    /// <summary>How far ahead a flat tube ends; null if it is round, or tapers. A cap of any oval outline holds two
    /// thirds of the tube that is as long, so the volume that is missing before the tip tells where the cap starts.
    /// </summary>
    private static double? FlatTubeEnd(MaskGrid grid, Centerline line, Vec from, Vec direction, double radius)
    {
        if (!grid.IsVolume)
            return null;
        double far = Protrusion.Flattest * (radius + grid.Coarsest);
        double tip = grid.Reach(from, direction, far);
        double span = radius + (2 * grid.Coarsest);
        var start = from + (direction * (tip - span));
        if (grid.Section(start, direction, far) is not { } section || section.Width < (1 - RadiusNoise) * 2 * radius)
            return null;
        bool isFlat = section.Longest > (Flat * section.Width / 2) + (grid.Coarsest / 2);

        // A lone flat tube may have been squeezed along the wrong axis, which makes its cut round but not its caps.
        bool isDoubtful = line.Path.From.IsEnd && line.Path.To.IsEnd && grid.Squeezed != new Vec(1, 1, 1);
        if (!isFlat && !isDoubtful)
            return null;
        // Cuts that are aslant to the cap miss some of it, so those across the tube before it was squeezed are tried
        // too.
        var unsqueezed = direction.Times(grid.Squeezed).Times(grid.Squeezed).Unit;
        double missing = Math.Min(Missing(direction), isDoubtful ? Missing(unsqueezed) : double.PositiveInfinity);

        // The outline of a flat end is itself rounded, over about a pixel.
        return tip - Math.Clamp((3 * missing) - (grid.Coarsest / 2), 0, radius);

        double Missing(Vec normal)
        {
            if (grid.Section(start, normal, far) is not { } whole)
                return double.PositiveInfinity;
            double sum = 0;
            for (int cut = 0; cut < CapCuts; cut++)
            {
                var place = start + (direction * (span * (cut + 0.5) / CapCuts));
                double width = grid.Section(place, normal, far)?.Width ?? 0;
                sum += (1 - Math.Pow(width / whole.Width, 2)) * span / CapCuts;
            }

            return sum;
        }
    }

    /// <summary>Where the edge of the image cuts a branch aslant, the skeleton turns into the sliver that is left. The
    /// line is then drawn from its last whole cut straight on to that edge.
    /// </summary>
    private static bool Exit(MaskGrid grid, Centerline line)
    {
        var points = line.Points;
        int whole = points.Count;
        double widest = 0;
        for (; whole > 2 && IsCutOff(whole - 1); whole--)
            widest = Math.Max(widest, line.Widths[whole - 1]);
        if (whole == points.Count || whole <= 2)
            return false;

        // The smoothing has spread the turn over some more points.
        whole -= Math.Min(whole / 3, (int)(CenterlineFit.SmoothingReach + (widest / 2)) / 2);
        var before = points[Math.Max(0, whole - (int)(CenterlineFit.SmoothingReach + widest))];
        var (from, direction, width, _) = LastStretch(grid, line, whole, (points[whole - 1] - before).Unit);
        double reach = grid.Reach(from, direction, LongestExit * width);
        var edge = from + (direction * reach);
        bool isSliver = (points[^1] - edge).Length < reach + width;
        if (reach >= LongestExit * width || !isSliver || !NearsEdge(edge))
            return false;
        while (points.Count > whole)
            line.RemoveLast();
        line.Widths[^1] = width;
        line.EndAt(edge, grid);
        return true;

        bool IsCutOff(int i) =>
            grid.IsCutOff(points[i], (points[i] - points[i - 1]).Unit, grid.LongestCut(line.Widths[i]));

        bool NearsEdge(Vec place) => grid.LeavesView(place, direction, grid.Coarsest);
    }
}
