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

    /// <summary>The σ of the smoothing of the score, in units, of which the score has a pixel already.</summary>
    public double Rounding { get; init; } = 1.22;

    /// <summary>It is at most this many pixels, since it is the noise of single pixels that frays an edge.</summary>
    private const double MostSigma = 1.1;

    /// <summary>Pieces of fewer square units are dropped.</summary>
    public double LeastPiece { get; init; } = 6;

    /// <summary>Holes of up to this many square units are filled.</summary>
    public double Holes { get; init; } = 8;

    public Image<float> Rounded(Image<float> score, FundusScene scene, Steps steps) =>
        Math.Min((Rounding * scene.PhotographUnit) - 1, MostSigma) is > LeastSigma and var sigma
            ? steps.Smooth(score, sigma)
            : score;

    public Image<byte> Of(Image<float> score, FundusScene scene, Steps steps)
    {
        double square = scene.PhotographUnit * scene.PhotographUnit;
        var runs = RunMask.Of(steps.Reaching(score), steps.Quiet).Keeping(_ => LeastPiece * square);
        var holes = new Holes(runs).UpTo((int)(Holes * square)).ToList();
        foreach (var hole in holes)
            score.Row(hole.Y)[hole.Start..hole.End].Fill(1);
        return runs.With(holes).ToImage();
    }
}
