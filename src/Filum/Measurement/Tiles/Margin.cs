using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>
/// How far a tile's window must reach beyond it, so that the cut through the mask at the window's faces changes nothing
/// in the tile. The fire of the thinning comes from there no faster than from the real outline, and what follows it
/// looks a few radii and a few pixels along the lines.
/// </summary>
/// <param name="space">The mask.</param>
/// <param name="prune">The length of spurs, in the working space.</param>
/// <param name="pixels">The part that does not depend on the depths, in the coarsest pixels.</param>
internal sealed class Margin(WorkingSpace space, double prune, double pixels)
{
    /// <summary>In depths of a pixel: for the fire, for a spur beside it, and for the cuts across a line.</summary>
    private const double Depths = 2.5;

    /// <summary>The smoothing of a line looks so many pixels from its end.</summary>
    public const double UsualPixels = 2 * CenterlineFit.SmoothingReach;

    /// <summary>
    /// The mean run is about twice the radius, so this share of it leaves room for the thicker branches.
    /// </summary>
    private const double DepthInRun = 0.8;

    /// <summary>The runs of lines along x are long, and say nothing of their depth.</summary>
    private const double MostUsualDepth = 12;

    /// <summary>A window that is too small shows too little depth, so the next reaches this much further.</summary>
    private const double Growth = 1.25;

    private readonly double usualDepth = Math.Min(
        MostUsualDepth,
        DepthInRun * space.ImageScale.X * space.Mask.Amount.Samples / space.Mask.Amount.Runs
    );

    /// <summary>The margin that all tiles start with.</summary>
    public double Usual => For(usualDepth);

    /// <summary>A window that suffices for the depths in a tile: the present one, if that does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Box ForDepths(MaskGrid grid, Box tile, Box window)
    {
        if (window == space.Mask.Bounds)
            return window;
        var wanted = window;
        var depths = grid.Depths.ByRank;
        for (int rank = 0; rank < depths.Length; rank++)
        {
            if (depths[rank] > usualDepth && grid.SampleOf(grid.Bits.Pixels[rank]) is var sample && sample.IsIn(tile))
                wanted = wanted.Union(Needed(sample.Box, For(depths[rank]), window));
        }

        return wanted;
    }

    /// <summary>The same for the knots that reach into a tile. That of a porous part can be of any size.</summary>
    public Box ForKnots(MaskGrid grid, IEnumerable<Knot> knots, Box tile, Box window)
    {
        if (window == space.Mask.Bounds)
            return window;
        var wanted = window;
        foreach (var knot in knots.Where(knot => knot.Pixels.Count > 1))
        {
            var box = knot.Pixels.Aggregate(default(Box), (all, pixel) => all.Union(grid.SampleOf(pixel).Box));
            if (!box.Within(tile).IsEmpty)
                wanted = wanted.Union(Needed(box, pixels / 2 * space.Coarsest, window, least: Usual));
        }

        return wanted;
    }

    private double For(double depth) => (Depths * depth) + (pixels * space.Coarsest) + prune;

    /// <summary>Nothing if a window holds a box with a margin; else that, with more to spare.</summary>
    private Box Needed(Box box, double margin, Box window, double least = 0)
    {
        var needed = space.Around(box, margin);
        return needed.Within(window) == needed ? default : space.Around(box, Math.Max(least, Growth * margin));
    }
}
