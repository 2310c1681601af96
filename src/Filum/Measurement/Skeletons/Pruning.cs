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

    /// <summary>
    /// A blunt end thins to a fork into its corners, whose two prongs may be this much longer than a rough edge's spur.
    /// </summary>
    private const double ProngFactor = 1.5;

    /// <summary>
    /// The chains of a junction are compared in pairs only up to this number; a cavity's shell can have thousands.
    /// </summary>
    private const int MostCompared = 12;

    /// <summary>Prunes until no spur is too short, and returns the graph of what is left.</summary>
    /// <param name="grid">A thinned mask.</param>
    /// <param name="least">See <see cref="NetworkOptions.Prune"/>.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static PixelGraph Run(MaskGrid grid, double? least, CancellationToken cancellation)
    {
        var graph = new PixelGraph(grid, grid.Remaining());
        var thinning = new Thinning(grid);
        while (least != 0)
        {
            List<int> bared = [];
            foreach (var junction in graph.Knots)
            {
                if (junction.Chains.Count > 2 && RemoveSpurs(grid, junction, least ?? 0))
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
    /// The shortest go first and two chains always stay, so that a line with a forked end keeps its length.
    /// </summary>
    private static bool RemoveSpurs(MaskGrid grid, Knot junction, double least)
    {
        List<(Chain Chain, double Reach)> spurs = [];
        List<(Chain Chain, double Reach)> prongs = [];
        double rough = Math.Max(RadiusAt(grid, junction), Roughness * grid.Coarsest);
        foreach (var chain in junction.Chains)
        {
            if (chain.Beyond(junction) is not { Chains.Count: 1, Pixels.Count: 1 } tip)
                continue;

            // How far the mask at the tip stands out from the mask around the junction.
            double reach = chain.RoughLength(grid) + tip.Depth - junction.Depth;
            if (
                reach < Math.Max(least, rough)
                || (
                    IsBuried(grid, junction, chain, tip.Pixels[0])
                    && IsBuried(grid, junction, chain, chain.Pixels[chain.Pixels.Count / 2])
                )
            )
            {
                spurs.Add((chain, reach));
            }
            else if (reach < ProngFactor * rough)
            {
                prongs.Add((chain, reach));
            }
        }

        if (spurs.Count == 0 && prongs.Count > 1 && junction.Chains.Count == 3)
            spurs = prongs;
        if (spurs.Count == 0)
            return false;
        foreach (var (chain, _) in spurs.OrderBy(spur => spur.Reach).Take(junction.Chains.Count - 2))
        {
            foreach (int pixel in chain.From == junction ? chain.Pixels[1..] : chain.Pixels[..^1])
                grid.Cells[pixel] = 0;
        }

        return true;
    }

    /// <summary>A junction can lie beside the ridge, so the first pixels of its chains count too.</summary>
    private static double RadiusAt(MaskGrid grid, Knot junction)
    {
        double radius = junction.Depth;
        foreach (var chain in junction.Chains)
        {
            for (int i = 1; i < Math.Min(3, chain.Pixels.Count); i++)
                radius = Math.Max(radius, grid.Depths[chain.Pixels[chain.From == junction ? i : ^(i + 1)]]);
        }

        return radius;
    }

    /// <summary>
    /// Whether a pixel of a spur lies in, or touches, the body of another chain of its junction: a tube's depth can
    /// have two ridges.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool IsBuried(MaskGrid grid, Knot junction, Chain spur, int pixel)
    {
        var place = grid.PlaceOf(pixel);
        foreach (var other in junction.Chains.Count <= MostCompared ? CollectionsMarshal.AsSpan(junction.Chains) : [])
        {
            for (int i = 0; other != spur && i < Math.Min(other.Pixels.Count, 2 * spur.Pixels.Count); i++)
            {
                int center = other.Pixels[other.From == junction ? i : ^(i + 1)];
                if ((grid.PlaceOf(center) - place).Length < grid.Depths[center] + (0.99 * grid.Finest))
                    return true;
            }
        }

        return false;
    }
}
