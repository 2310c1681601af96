namespace Filum.Measurement;

/// <summary>
/// Tells a structure from the rough outline, or the corners, of a thicker one. A free end stands out from a pixel of
/// its path by as much as its inscribed ball reaches beyond that pixel's. Down a corner or a bump that stays small
/// beside the pixel's depth, and along a tube it grows with the length.
/// </summary>
internal static class Protrusion
{
    /// <summary>In pixels. A hair that is shorter can be the work of a rough outline, however thin it is.</summary>
    private const double LeastSlender = 3.99;

    /// <summary>
    /// Where the depth falls faster than this toward a free end, the skeleton has left the axis for a corner or the
    /// tip.
    /// </summary>
    private const double TailSlope = 0.2;

    /// <summary>In a volume, a branch is this many times as long as its own cross section reaches.</summary>
    private const double OverSection = 1.5;

    /// <summary>A flat tube is up to this many times as wide as its depth.</summary>
    public const double Flattest = 12;

    /// <summary>
    /// Whether a spur of a volume leaves its parent. One that crosses a flat tube to its rim is long beside its depth,
    /// but a cut across it runs along that tube.
    /// </summary>
    public static bool LeavesParent(MaskGrid grid, PixelPath spur, Knot tip) =>
        !grid.IsVolume || FirstOwnCut(grid, spur, tip) is not null;

    /// <summary>Whether a spur is somewhere longer than it is wide, as a thin lateral is even on a thick parent.
    /// </summary>
    public static bool IsSlender(MaskGrid grid, PixelPath spur, Knot tip)
    {
        for (int i = 1; i < spur.Pixels.Count; i++)
        {
            int pixel = spur.PixelFrom(tip, i);
            double width = 2 * grid.Depths[pixel];
            if (Beyond(grid, tip, pixel) >= Math.Max(width, LeastSlender * Grain(grid, tip, pixel)))
                return true;
        }

        return false;
    }

    /// <summary>
    /// How many pixels at a free end lie before the center of the last ball that fills the branch. The search stops
    /// where the end stands out, so a thin line is not given up for a bulge further on.
    /// </summary>
    public static int Tail(MaskGrid grid, PixelPath path, Knot tip)
    {
        int tail = 0;
        double best = tip.Depth;
        for (int i = 1; i < path.Pixels.Count; i++)
        {
            int pixel = path.PixelFrom(tip, i);
            double depth = grid.Depths[pixel];
            if (Beyond(grid, tip, pixel) >= Math.Max(depth, LeastSlender * Grain(grid, tip, pixel)))
                break;
            double score = depth - (TailSlope * (grid.PlaceOf(pixel) - tip.Place).Length);
            if (score <= best)
                continue;
            tail = i;
            best = score;
        }

        // At the end of a flat tube the depth tells nothing of the way into a corner.
        if (
            grid.IsVolume
            && FirstOwnCut(grid, path, tip) is var (own, longest)
            && longest > grid.LongestCut(grid.Depths[path.PixelFrom(tip, own)]) / 2
        )
        {
            return Math.Max(tail, own);
        }
        return tail;
    }

    /// <summary>How coarse the grid is on the way from a tip to a pixel.</summary>
    public static double Grain(MaskGrid grid, Knot tip, int pixel) =>
        Math.Max(1, grid.PixelAlong((grid.PlaceOf(pixel) - tip.Place).Unit));

    /// <summary>
    /// The first pixel from a tip at which the cut across the path is small beside the way there, and how far that cut
    /// reaches.
    /// </summary>
    private static (int Index, double Longest)? FirstOwnCut(MaskGrid grid, PixelPath path, Knot tip)
    {
        for (int i = 1; i < path.Pixels.Count; i += 1 + (i / 8))
        {
            var place = grid.PlaceOf(path.PixelFrom(tip, i));
            double way = (place - tip.Place).Length + tip.Depth;
            if (way < LeastSlender && i + 1 < path.Pixels.Count)
                continue;
            var direction = (place - grid.PlaceOf(path.PixelFrom(tip, i / 3))).Unit;
            if (grid.Section(place, direction, way / OverSection, isThorough: true) is { } section)
                return (i, section.Longest);
        }

        return null;
    }

    private static double Beyond(MaskGrid grid, Knot tip, int pixel) =>
        (grid.PlaceOf(pixel) - tip.Place).Length + tip.Depth - grid.Depths[pixel];
}
