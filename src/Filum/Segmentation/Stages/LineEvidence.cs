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

        return best;
    }
}
