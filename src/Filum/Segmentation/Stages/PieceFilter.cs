using Filum.Imaging;
using Filum.Measurement;

namespace Filum.Segmentation;

/// <summary>
/// Takes the samples whose score reaches 1, and gives the connected pieces that are worth keeping. A piece's worth is
/// the logarithm of its size, and grows with its evidence and with how far it is from round.
/// </summary>
internal sealed record PieceFilter
{
    /// <summary>The share of an image that structures usually cover; see <see cref="Distribution.Spread"/>.</summary>
    public const double UsualSpread = 0.03;

    /// <summary>
    /// The greatest <see cref="EvidenceLevels.Clarity"/> of blurred noise, and the least that is beyond doubt.
    /// </summary>
    private const double Unclear = 5;
    private const double Clear = 6;

    /// <summary>What the logarithm of its mean evidence, in thresholds, counts for.</summary>
    public required double Strength { get; init; }

    /// <summary>What the logarithm of its noncompactness counts for.</summary>
    public required double Slenderness { get; init; }

    /// <summary>The worth that a piece needs, at the usual width and spread.</summary>
    public required double Least { get; init; }

    /// <summary>That changes by this much for each e-fold of the width.</summary>
    public required double LeastByWidth { get; init; }

    /// <summary>
    /// It changes by this much for each e-fold of the spread: among few structures, a small piece is likelier to be
    /// false.
    /// </summary>
    public required double LeastBySpread { get; init; }

    /// <summary>
    /// Somewhere a piece's evidence must pass what chance gives by this many times the texture, which a blurred noise
    /// seldom does.
    /// </summary>
    public required double Significance { get; init; }

    /// <summary>
    /// This is added to that in an image that is no clearer than noise, whose chance peaks short paths let through.
    /// </summary>
    public double MoreIfUnclear { get; init; }

    /// <summary>
    /// It must also reach this many thresholds, since the outline takes in weaker evidence on a crest.
    /// </summary>
    public double Seed { get; init; }

    /// <summary>
    /// However large, a piece is a patch of tissue if its mean evidence, times the root of its noncompactness, is below
    /// this share of the strong evidence.
    /// </summary>
    public double Faintest { get; init; }

    /// <param name="candidates">The samples.</param>
    /// <param name="evidence">That of the whole image.</param>
    /// <param name="cut">How they were cut out.</param>
    public RunMask Keep(RunMask candidates, Image<float> evidence, Cut cut)
    {
        var (pieceOf, count) = candidates.Pieces(byCorners: true);
        var pieces = new Piece[count];
        foreach (var (index, run) in candidates.Runs.Index())
            pieces[pieceOf[index]].Add(run, evidence);

        double least =
            Least
            + (LeastByWidth * Math.Log(cut.Width / WidthSurvey.UsualWidth))
            + (LeastBySpread * Math.Log(cut.Levels.Spread / UsualSpread));

        double doubt = Math.Clamp((Clear - cut.Levels.Clarity) / (Clear - Unclear), 0, 1);
        double significance = Significance + (doubt * MoreIfUnclear);

        // A lower sensitivity only raises the threshold. Asking for more significance too could drop a whole network at
        // once.
        double significant = (cut.Levels.Chance + (significance * cut.Levels.Texture)) / Math.Max(1, cut.Sensitivity);
        double leastPeak = Math.Max(Seed * cut.Threshold, significant);
        double roundPower = evidence.Size.IsVolume ? 2.0 / 3 : 1;
        bool[] isKept = Array.ConvertAll(pieces, piece =>
            piece.Peak >= leastPeak && Worth(piece) >= least && !IsPatch(piece)
        );

        return new(candidates.Geometry, [.. candidates.Runs.Where((_, index) => isKept[pieceOf[index]])]);

        double Worth(Piece piece) =>
            Math.Log(piece.Samples)
            + (Strength * Math.Log(piece.MeanEvidence / cut.Threshold))
            + (Slenderness * Math.Log(Noncompactness(piece)));

        bool IsPatch(Piece piece) =>
            piece.MeanEvidence * Math.Sqrt(Noncompactness(piece)) < Faintest * cut.Levels.Strong / cut.Sensitivity;

        double Noncompactness(Piece piece) => piece.Inertia / Math.Pow(piece.Samples, roundPower);
    }
}

/// <summary>The numbers by which structures are cut out of the evidence.</summary>
/// <param name="Width">The geometric mean of the least and the greatest width.</param>
/// <param name="Levels">What the survey found.</param>
/// <param name="Threshold">The threshold, with the sensitivity applied.</param>
/// <param name="Sensitivity">See <see cref="SegmentationOptions.Sensitivity"/>.</param>
internal readonly record struct Cut(double Width, EvidenceLevels Levels, double Threshold, double Sensitivity);
