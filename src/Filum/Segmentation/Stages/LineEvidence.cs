using System.Runtime.CompilerServices;
using Filum.Classical;
using Filum.Imaging;
using Filum.Imaging.Vectors;
using Filum.Paths;

namespace Filum.Segmentation;

/// <summary>
/// The <see cref="ScaleEvidence"/> of a 2D image. Each cone of the path opening gets only the lines that run its way,
/// so a chain of grains makes no path.
/// </summary>
internal sealed record LineEvidence : ScaleEvidence
{
    /// <summary>The σ of the averaging along a line, in widths.</summary>
    public required double Along { get; init; }

    /// <summary>
    /// Evidence that fills a square with a radius of this many widths is the curvature of uneven light, and is taken
    /// off.
    /// </summary>
    public double Pedestal { get; init; }

    protected override Image<byte> Find(Image<float> smoothed, Scale scale, int pathLength, Steps steps)
    {
        double along = Along * scale.LocalWidth * Math.Pow(scale.Width / UsualWidth, PathGrowth);
        var cones = LineContrast.Of(smoothed, Flank * scale.LocalWidth, along, steps.Quiet);
        var best = new Image<byte>(smoothed.Geometry);
        foreach (var (cone, contrast) in LineContrast.Cones.Zip(cones))
        {
            Pointwise.Max(
                best.Samples,
                PathMorphology
                    .Open(contrast, pathLength, new() { Cones = [cone], Constrained = IsConstrained }, steps.Quiet)
                    .Samples
            );
        }

        return Pedestal > 0 ? AbovePedestal(best, (int)Math.Round(Pedestal * scale.LocalWidth), steps) : best;
    }

    private static Image<byte> AbovePedestal(Image<byte> levels, int radius, Steps steps)
    {
        var pedestal = FlatMorphology.Open(levels, StructuringElement.Square(radius), steps.Quiet);
        LevelImage.InBlocks(
            levels.Memory.Length,
            steps.Quiet,
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            (block) =>
            {
                var own = levels.Samples[block];
                var under = pedestal.Samples[block];
                for (int i = 0; i < own.Length; i++)
                {
                    if (under[i] > 0)
                        own[i] = LogLevels.Of(LogLevels.Values[own[i]] - LogLevels.Values[under[i]]);
                }
            }
        );
        return levels;
    }
}
