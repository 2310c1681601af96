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

    /// <summary>The evidence, and the part of it that lies on paths.</summary>
    public (Image<float> Evidence, Image<float> OnPaths) Of(
        FundusScene scene,
        Image<float> dark,
        Image<float> solid,
        double thinnest,
        Steps steps
    )
    {
        RidgeScale[] scales =
        [
            .. Sigmas(SigmaOverWidth * thinnest / scene.Factor, WidestSigma * scene.Unit)
                .Select(sigma => new RidgeScale(
                    sigma,
                    Elongation * Math.Pow(sigma, LengthPower),
                    Math.Pow(sigma / scene.Unit, WeightPower)
                )),
        ];
        var fine = Ridges.Lines(dark, scales[..FineScales], blobs: 0, execution: steps.Quiet);
        var wide = Ridges.Lines(solid, scales[FineScales..], blobs: 0, execution: steps.Quiet);
        var ridges = steps.Change(fine, wide, Vector.Max);
        var paths = OnPaths(ridges, PathLength * scene.Unit, steps);
        return (steps.Change(ridges, paths, (own, along) => ((1 - PathShare) * own) + (PathShare * along)), paths);
    }

    private static IEnumerable<double> Sigmas(double least, double most)
    {
        most = Math.Max(most, least);
        int count = Math.Max(LeastScales, 1 + (int)Math.Ceiling(Math.Log(most / least, SigmaStep)));
        return Enumerable.Range(0, count).Select(i => least * Math.Pow(most / least, i / (count - 1.0)));
    }

    /// <summary>The path opening, on 255 levels that are finest near 0, where the threshold will be.</summary>
    private static Image<float> OnPaths(Image<float> ridges, double length, Steps steps)
    {
        const float Levels = byte.MaxValue;
        float top = (float)Math.Max(ridges.Range().Max, 1e-30);
        var levels = steps.Map(ridges, value => Levels * Vector.SquareRoot(value / top)).ConvertTo<byte>();
        var opened = PathMorphology.Open(
            levels,
            ScaleEvidence.Fitting(length, ridges),
            new() { Constrained = true },
            steps.Quiet
        );
        return steps.Change(opened.AsFloat(), level => level * level * (top / (Levels * Levels)));
    }
}
