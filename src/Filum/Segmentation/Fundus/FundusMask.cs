using Filum.Imaging;
using Filum.Measurement;

namespace Filum.Segmentation;

/// <summary>
/// Takes the score of a fundus on the photograph's grid, and gives a mask without the specks, pinholes and ragged edges
/// that a skeleton would take for branches.
/// </summary>
internal sealed record FundusMask
{
    /// <summary>A smaller σ, in pixels, changes nothing.</summary>
    private const double LeastSigma = 0.3;

    private const double WidestMargin = 96;

    /// <summary>The σ of the smoothing of the score, in units, of which the score has a pixel already.</summary>
    public double Rounding { get; init; } = 1.22;

    /// <summary>It is at most this many pixels, since it is the noise of single pixels that frays an edge.</summary>
    private const double MostSigma = 1.1;

    /// <summary>Pieces of fewer square units are dropped.</summary>
    public double LeastPiece { get; init; } = 6;

    /// <summary>Holes of up to this many square units are filled.</summary>
    public double Holes { get; init; } = 8;

    /// <summary>How far around a tile its specks and holes are seen, in pixels. A longer one is neither.</summary>
    public int MarginFor(FundusScene scene) =>
        (int)Math.Min(WidestMargin, Math.Max(LeastPiece, Holes) * scene.PhotographUnit * scene.PhotographUnit) + 1;

    /// <summary>The score within a box of the photograph, smoothed.</summary>
    public Patch<float> Rounded(TiledImage<float> score, Box box, FundusScene scene, Steps steps)
    {
        double sigma = Math.Min((Rounding * scene.PhotographUnit) - 1, MostSigma);
        var reduction = scene.Grid.Reduction;
        var window = box.Grown(sigma > LeastSigma ? Steps.ReachOf(sigma) : 0, 0).Within(reduction.Fine);
        var enlarged = reduction.Enlarged(window, coarse => score.Over(coarse, steps.Quiet));
        return new(window, sigma > LeastSigma ? Steps.Replace(enlarged, steps.Smooth(enlarged, sigma)) : enlarged);
    }

    /// <summary>The mask without its specks, and its small holes.</summary>
    /// <param name="reaching">Where the score is 1 or more, within a window.</param>
    /// <param name="window">That window.</param>
    /// <param name="scene">The fundus.</param>
    public (RunMask Kept, RunMask Holes) Of(RunMask reaching, Box window, FundusScene scene)
    {
        double square = scene.PhotographUnit * scene.PhotographUnit;
        var pieces = Labeling.Of(reaching);
        bool[] isKept = pieces.Crossing(window);
        for (int piece = 0; piece < isKept.Length; piece++)
            isKept[piece] |= pieces.Pieces[piece].Samples >= LeastPiece * square;
        var kept = pieces.Keeping(isKept);
        return (kept, new(kept.Geometry, new Holes(kept).UpTo((int)(Holes * square))));
    }
}
