using System.Numerics;
using Filum.Imaging;
using Filum.Paths;
using Filum.Tensors;

namespace Filum.Segmentation;

/// <summary>
/// Takes the darkness of a fundus, and gives the evidence of vessels: long ridge filters at several widths, of which
/// what also lies on a long, smooth path counts most.
/// </summary>
internal sealed record FundusEvidence
{
    /// <summary>The σ that answers best to a vessel, over its width.</summary>
    private const double SigmaOverWidth = 0.52;

    /// <summary>The greatest σ, in units.</summary>
    private const double WidestSigma = 2.9;

    /// <summary>No σ is more than this many times the one before, and there are at least so many.</summary>
    private const double SigmaStep = 1.6;
    private const int LeastScales = 4;

    /// <summary>
    /// This many of the finest scales see the reflexes unfilled, since filling would join thin vessels.
    /// </summary>
    private const int FineScales = 2;

    /// <summary>A scale counts by this power of its σ: thin vessels are the faint ones.</summary>
    private const double WeightPower = -0.6;

    /// <summary>A filter's length grows by this power of its σ.</summary>
    private const double LengthPower = 0.4;

    /// <summary>The share of the evidence that needs a path. The rest keeps the forks and the tight bends.</summary>
    private const float PathShare = 0.7f;

    /// <summary>The σ along a filter whose σ across is one pixel.</summary>
    public double Elongation { get; init; } = 5.6;

    /// <summary>The length of the paths, in units.</summary>
    public double PathLength { get; init; } = 28;

    /// <summary>The greatest of the ridge filters.</summary>
    public TiledImage<float> RidgesOf(FundusScene scene, TiledImage<float> dark, TiledImage<float> solid, double thinnest)
    {
        RidgeScale[] scales =
        [
            .. Sigmas(SigmaOverWidth * thinnest / scene.Grid.Reduction.Factor, WidestSigma * scene.Unit)
                .Select(sigma => new RidgeScale(
                    sigma,
                    Elongation * Math.Pow(sigma, LengthPower),
                    Math.Pow(sigma / scene.Unit, WeightPower)
                )),
        ];
        double reach = Steps.ReachOf(scales[^1].Across) + (2 * scales[^1].Along) + 2;
        return scene.Grid.Stage(reach, (window, steps) =>
        {
            var fine = Lines(dark.Over(window, steps.Quiet), scales[..FineScales], pixel: 1, steps);
            var wide = scene.Grid.Coarsely(solid, window, steps, (image, pixel) => Lines(image, scales[FineScales..], pixel, steps));
            return steps.Change(fine, wide, Vector.Max);
        });
    }

    /// <summary>The path opening, on 255 levels that are finest near 0, where the threshold will be.</summary>
    /// <param name="scene">The fundus.</param>
    /// <param name="ridges">What is opened.</param>
    /// <param name="highest">The greatest of those that the survey saw.</param>
    public TiledImage<float> OnPaths(FundusScene scene, TiledImage<float> ridges, float highest)
    {
        const float Levels = byte.MaxValue;
        float top = Math.Max(highest, 1e-30f);
        int length = ScaleEvidence.Fitting(PathLength * scene.Unit, ridges.Size);
        return scene.Grid.Stage(length, (window, steps) =>
            scene.Grid.Coarsely(ridges, window, steps, (image, pixel) =>
            {
                var levels = steps.Change(image, value => Levels * Vector.SquareRoot(value / top)).ConvertTo<byte>();
                var opened = PathMorphology.Open(levels, Math.Max(1, (int)(pixel * length)), new() { Constrained = true }, steps.Quiet);
                return steps.Change(Steps.Replace(image, opened.AsFloat()), level => level * level * (top / (Levels * Levels)));
            })
        );
    }

    /// <summary>The evidence in a box.</summary>
    public static Image<float> In(Box box, TiledImage<float> ridges, TiledImage<float> onPaths, Steps steps)
    {
        var paths = onPaths.Over(box, steps.Quiet);
        var evidence = steps.Change(ridges.Over(box, steps.Quiet), paths, (own, along) =>
            ((1 - PathShare) * own) + (PathShare * along)
        );
        return Steps.Replace(paths, evidence);
    }

    private static Image<float> Lines(Image<float> darkness, RidgeScale[] scales, double pixel, Steps steps)
    {
        scales = Array.ConvertAll(scales, scale => new RidgeScale(pixel * scale.Across, pixel * scale.Along, scale.Weight));
        return Steps.Replace(darkness, Ridges.Lines(darkness, scales, blobs: 0, execution: steps.Quiet));
    }

    private static IEnumerable<double> Sigmas(double least, double most)
    {
        most = Math.Max(most, least);
        int count = Math.Max(LeastScales, 1 + (int)Math.Ceiling(Math.Log(most / least, SigmaStep)));
        return Enumerable.Range(0, count).Select(i => least * Math.Pow(most / least, i / (count - 1.0)));
    }
}
