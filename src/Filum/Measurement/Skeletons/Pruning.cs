using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Filum.Measurement;

/// <summary>
/// Removes spurs from a skeleton. Pixels go from a free end inward, which cannot change the topology.
/// </summary>
internal static class Pruning
{
    /// <summary>What stands out by less than two pixels can be the grid's doing.</summary>
    private const double Roughness = 1.99;

    /// <summary>A pixel that is less than one away touches.</summary>
    private const double Touching = 0.99;

    /// <summary>A blunt end thins to a fork into its corners, whose two prongs may be this much longer than a rough
    /// edge's spur.
    /// </summary>
    private const double ProngFactor = 1.5;

    /// <summary>
    /// The paths of a junction are compared in pairs only up to this number; a cavity's shell can have thousands.
    /// </summary>
    private const int MostCompared = 12;

    /// <summary>A parent keeps this share of its depth along its axis, and a lateral is thin below the other.</summary>
    private const double ThickShare = 0.85;
    private const double ThinShare = 0.5;

    /// <summary>A parent ends at a lateral unless its axis goes on for this many radii, and this many pixels.</summary>
    private const double LeastParentEnd = 0.3;
    private const double LeastParentPixels = 3;

    /// <summary>Prunes until no spur is too short, and returns the graph of what is left.</summary>
    /// <param name="grid">A thinned mask.</param>
    /// <param name="least"><see cref="NetworkOptions.Prune"/>, in the grid's unit.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static PixelGraph Run(MaskGrid grid, double? least, CancellationToken cancellation)
    {
        var graph = new PixelGraph(grid, grid.Remaining(grid.Bits.Pixels));
        var thinning = new Thinning(grid);
        while (least != 0)
        {
            List<int> bared = [];
            foreach (var junction in graph.Knots)
            {
                if (junction.IsJunction && RemoveSpurs(grid, junction, least ?? 0))
                    bared.AddRange(junction.Pixels);
            }

            if (bared.Count == 0)
                break;
            thinning.Thin(CollectionsMarshal.AsSpan(bared), cancellation);
            graph = new(grid, grid.Remaining(graph.Pixels));
        }

        return graph;
    }

    /// <summary>
    /// The shortest go first and two paths always stay, so that a line with a forked end keeps its length.
    /// </summary>
    private static bool RemoveSpurs(MaskGrid grid, Knot junction, double least)
    {
        List<(PixelPath PixelPath, double Reach)> spurs = [];
        List<(PixelPath PixelPath, double Reach)> prongs = [];
        double radius = RadiusAt(grid, junction);
        foreach (var path in junction.Paths)
        {
            if (path.Beyond(junction) is not { Paths.Count: 1, Pixels.Count: 1 } tip)
                continue;

            // How far the mask at the tip stands out from the mask around the junction.
            double reach = path.RoughLength(grid) + tip.Depth - junction.Depth;
            double rough = Math.Max(radius, Roughness * Protrusion.Grain(grid, tip, junction.Pixels[0]));
            double unsqueezed = reach * (tip.Place - junction.Place).Unit.Times(grid.Squeezed).Length;
            bool isShort = reach < ProngFactor * rough && !Protrusion.IsSlender(grid, path, tip);
            if (unsqueezed < least)
            {
                spurs.Add((path, reach));
            }
            else if (IsEndOfParent(grid, junction, path, radius))
            {
                continue;
            }
            else if (
                (isShort && reach < rough)
                || IsBuried(grid, junction, path)
                || !Protrusion.LeavesParent(grid, path, tip)
            )
            {
                spurs.Add((path, reach));
            }
            else if (isShort)
            {
                prongs.Add((path, reach));
            }
        }

        if (spurs.Count == 0 && prongs.Count > 1 && junction.Paths.Count == 3)
            spurs = prongs;
        if (spurs.Count == 0)
            return false;
        foreach (var (path, _) in spurs.OrderBy(spur => spur.Reach).Take(junction.Paths.Count - 2))
        {
            foreach (int pixel in path.From == junction ? path.Pixels[1..] : path.Pixels[..^1])
                grid.Remove(pixel);
        }

        return true;
    }

    /// <summary>
    /// Whether a spur is the last stretch of a thick parent, beyond a thin lateral. Without it, the line would turn
    /// into the lateral.
    /// </summary>
    private static bool IsEndOfParent(MaskGrid grid, Knot junction, PixelPath spur, double radius)
    {
        if (junction.Paths.Count > MostCompared || !spur.Pixels.Any(pixel => IsThickBeyond(pixel, LeastParentEnd)))
            return false;
        var others = junction.Paths.FindAll(path => path != spur);
        return others.Exists(IsLateral)
            && others.Exists(path =>
                path.Beyond(junction).IsJunction
                    ? path.Pixels.TrueForAll(pixel => grid.Depths[pixel] > ThinShare * radius) || GoesOn(path)
                    : GoesOn(path)
            );

        bool GoesOn(PixelPath path) => path.Pixels.Exists(pixel => IsThickBeyond(pixel, 1));

        bool IsThickBeyond(int pixel, double radii) =>
            grid.Depths[pixel] >= ThickShare * radius
            && (grid.PlaceOf(pixel) - junction.Place).Length >= Math.Max(radii * radius, LeastParentPixels);

        bool IsLateral(PixelPath path)
        {
            var beyond = path.Beyond(junction);
            int outside = path.PixelFrom(junction, Math.Min(path.Pixels.Count - 1, (int)(2 * radius)));
            return grid.Depths[outside] < ThinShare * radius
                && (!beyond.IsEnd || Protrusion.IsSlender(grid, path, beyond));
        }
    }

    /// <summary>A junction can lie beside the ridge, so the first pixels of its paths count too.</summary>
    private static double RadiusAt(MaskGrid grid, Knot junction)
    {
        double radius = junction.Depth;
        foreach (var path in junction.Paths)
        {
            for (int i = 1; i < Math.Min(3, path.Pixels.Count); i++)
                radius = Math.Max(radius, grid.Depths[path.PixelFrom(junction, i)]);
        }

        return radius;
    }

    private static bool IsBuried(MaskGrid grid, Knot junction, PixelPath spur) =>
        IsBuried(grid, junction, spur, spur.Beyond(junction).Pixels[0])
        && IsBuried(grid, junction, spur, spur.Pixels[spur.Pixels.Count / 2]);

    /// <summary>
    /// Whether a pixel of a spur lies in, or touches, the body of another path of its junction: a tube's depth can
    /// have two ridges.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool IsBuried(MaskGrid grid, Knot junction, PixelPath spur, int pixel)
    {
        var place = grid.PlaceOf(pixel);
        foreach (var other in junction.Paths.Count <= MostCompared ? CollectionsMarshal.AsSpan(junction.Paths) : [])
        {
            if (other == spur)
                continue;
            for (int i = 0; i < Math.Min(other.Pixels.Count, 2 * spur.Pixels.Count); i++)
            {
                int center = other.PixelFrom(junction, i);
                if ((grid.PlaceOf(center) - place).Length < grid.Depths[center] + Touching)
                    return true;
            }
        }

        return false;
    }
}
