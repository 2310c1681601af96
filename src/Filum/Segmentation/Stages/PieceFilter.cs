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

    /// <summary>A piece whose peak is this many times the significant evidence is kept whole.</summary>
    private const double SurelySignificant = 1.25;

    /// <summary>
    /// A piece with less than this many times the inertia of a ball of its size is a cell body or a grain.
    /// </summary>
    private const double Roundest = 1.2;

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

    /// <param name="candidates">The samples, as whole pieces.</param>
    /// <param name="cut">How they were cut out.</param>
    public RunMask Keep(Candidates candidates, Cut cut)
    {
        var pieces = candidates.Labeled();
        pieces = Significant(candidates, pieces, pieces.Pieces, cut);
        return WorthKeeping(pieces, pieces.Pieces, cut);
    }

    /// <summary>The same for pieces that cross the seams between tiles. It gives what is kept of each tile.</summary>
    public Func<int, Execution, RunMask> KeepAcross(
        Tiling tiles,
        Func<int, Execution, Candidates> candidatesOf,
        Cut cut,
        TileCache cache,
        Execution execution
    )
    {
        var whole = new JoinedPieces(tiles, (tile, part) => candidatesOf(tile, part).Labeled(), cache, execution);
        var significant = new JoinedPieces(tiles, SignificantOf, cache, execution);
        return (tile, part) => WorthKeeping(SignificantOf(tile, part), significant.WholesOf(tile), cut);

        Labeling SignificantOf(int tile, Execution part)
        {
            var candidates = candidatesOf(tile, part);
            return Significant(candidates, candidates.Labeled(), whole.WholesOf(tile), cut);
        }
    }

    /// <summary>What is left of some pieces above the floors of the wholes that they are parts of.</summary>
    private Labeling Significant(Candidates candidates, Labeling pieces, Piece[] wholes, Cut cut)
    {
        double significant = SignificantIn(cut);
        float[] floors = Array.ConvertAll(wholes, piece => FloorOf(piece, significant));
        return floors.AsSpan().ContainsAnyExcept(0) ? candidates.Above(pieces.PieceOf, floors).Labeled() : pieces;
    }

    private RunMask WorthKeeping(Labeling pieces, Piece[] wholes, Cut cut) =>
        pieces.Keeping(Array.ConvertAll(wholes, piece => IsWorthKeeping(piece, cut, pieces.Mask.Geometry.Size)));

    /// <summary>
    /// A piece that is barely significant keeps only its best part, so that no network vanishes at once.
    /// </summary>
    private static float FloorOf(Piece piece, double significant)
    {
        double doubt = Math.Clamp((SurelySignificant - (piece.Peak / significant)) / (SurelySignificant - 1), 0, 1);

        // Little of a piece's evidence is far below its peak, so the floor rises fast at first.
        return (float)(piece.Peak * Math.Sqrt(doubt));
    }

    private double SignificantIn(Cut cut)
    {
        double doubt = Math.Clamp((Clear - cut.Levels.Clarity) / (Clear - Unclear), 0, 1);
        double significance = Significance + (doubt * MoreIfUnclear);

        // A lower sensitivity raises the threshold, and that is enough.
        return (cut.Levels.Chance + (significance * cut.Levels.Texture)) / Math.Max(1, cut.Sensitivity);
    }

    private bool IsWorthKeeping(Piece piece, Cut cut, ImageSize size)
    {
        // A tube that runs through a thin stack is as round as a body.
        bool isRound = piece.Inertia < Roundest * piece.InertiaOfBall(size.IsVolume);
        bool runsThrough = size.IsVolume && piece.Slices == size.Depth;
        double noncompactness = piece.Inertia / Math.Pow(piece.Samples, size.IsVolume ? 2.0 / 3 : 1);
        bool isPatch = piece.MeanEvidence * Math.Sqrt(noncompactness) < Faintest * cut.Levels.Strong / cut.Sensitivity;
        if ((isRound && !runsThrough) || isPatch || piece.Peak < Seed * cut.Threshold)
            return false;

        double worth =
            Math.Log(piece.Samples)
            + (Strength * Math.Log(piece.MeanEvidence / cut.Threshold))
            + (Slenderness * Math.Log(noncompactness));
        double least =
            Least
            + (LeastByWidth * Math.Log(cut.Width / WidthSurvey.UsualWidth))
            + (LeastBySpread * Math.Log(cut.Levels.Spread / UsualSpread));
        return worth >= least;
    }
}

/// <summary>The numbers by which structures are cut out of the evidence.</summary>
/// <param name="Width">The geometric mean of the least and the greatest width.</param>
/// <param name="Levels">What the survey found.</param>
/// <param name="Threshold">The threshold, with the sensitivity applied.</param>
/// <param name="Sensitivity">See <see cref="SegmentationOptions.Sensitivity"/>.</param>
internal readonly record struct Cut(double Width, EvidenceLevels Levels, double Threshold, double Sensitivity);
