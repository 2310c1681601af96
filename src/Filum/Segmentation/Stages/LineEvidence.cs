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
    /// <summary>Three images of floats, the four cones, and the sweeps of the paths.</summary>
    private const double BytesPerPixel = 24;

    /// <summary>The σ of the averaging along a line, in widths.</summary>
    public required double Along { get; init; }

    /// <summary>
    /// Evidence that fills a square with a radius of this many widths is the curvature of uneven light, and is taken
    /// off.
    /// </summary>
    public double Pedestal { get; init; }

    public override EvidenceReader ReaderOf(Scene scene, Scale scale)
    {
        var light = scene.Pyramid[scale.Level];
        int length = PathLengthOf(scale, light.Size);
        double sigma = Smoothing * scale.LocalWidth;
        double along = Along * scale.LocalWidth * Math.Pow(scale.Width / UsualWidth, PathGrowth);
        double flank = Flank * scale.LocalWidth;
        int pedestal = (int)Math.Round(Pedestal * scale.LocalWidth);
        int reach = Steps.ReachOf(sigma) + LineContrast.ReachOf(flank, along);
        return (box, _, execution) =>
        {
            var window = box.Grown(length + (2 * pedestal), 0).Within(light.Size);
            if (light.Around(window, reach, 0, execution) is not (var held, { } image, _))
                return Patch<byte>.Blank;
            var steps = new Steps(execution);
            var smoothed = steps.Smooth(image, sigma);
            Recycler.Return(image);
            var best = OnPaths(LineContrast.Of(smoothed, flank, along, execution), length, execution);
            Recycler.Return(smoothed);
            return new(held, Pedestal > 0 ? AbovePedestal(best, pedestal, steps) : best);
        };
    }

    public override double BytesFor(Tiling tiles, Scale scale) =>
        BytesPerPixel * TileSizes.WindowOf(tiles, 2 * PathLengthOf(scale, tiles.Size), 0);

    private Image<byte> OnPaths(Image<byte>[] contrasts, int length, Execution execution)
    {
        var best = new Image<byte>(contrasts[0].Geometry);
        foreach (var (cone, contrast) in LineContrast.Cones.Zip(contrasts))
        {
            var options = new PathOptions { Cones = [cone], Constrained = IsConstrained };
            var opened = PathMorphology.Open(contrast, length, options, execution);
            Pointwise.Max(best.Samples, opened.Samples);
            Recycler.Return(opened);
            Recycler.Return(contrast);
        }

        return best;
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
