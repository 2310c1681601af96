using Filum.Classical;
using Filum.Imaging;
using Filum.Measurement;

namespace Filum.Segmentation;

/// <summary>
/// How well the network of a mask agrees with the true one, within a field of view. A score whose denominator is 0 is
/// NaN. A relative error is the difference from the truth over the truth, so it is negative where too little was found.
/// </summary>
public sealed class NetworkScores
{
    private NetworkScores(ScoredNetwork found, ScoredNetwork truth, double tolerance, Execution execution)
    {
        if (!(tolerance >= 0))
            throw new ArgumentOutOfRangeException(nameof(tolerance), tolerance, "The tolerance cannot be negative.");
        Found = found;
        Truth = truth;
        ClDice = Agreement(
            Share(found.Skeleton.Samples, truth.Mask.Samples),
            Share(truth.Skeleton.Samples, found.Mask.Samples)
        );
        CenterlineF1 = Agreement(
            Share(found.Centerlines.Samples, Near(truth).Samples),
            Share(truth.Centerlines.Samples, Near(found).Samples)
        );

        Image<byte> Near(ScoredNetwork network) =>
            tolerance > 0
                ? FlatMorphology.Dilate(
                    network.Centerlines,
                    StructuringElement.Disk(tolerance),
                    execution with
                    {
                        Progress = null,
                    }
                )
                : network.Centerlines;
    }

    /// <summary>
    /// The harmonic mean of the share of the found skeleton that lies in the true mask, and that of the true skeleton
    /// in the found mask. The mask of a tracing is what lies within its radii.
    /// </summary>
    public double ClDice { get; }

    /// <summary>
    /// The harmonic mean of the shares of each network's centerlines that lie within the tolerance of the other.
    /// </summary>
    public double CenterlineF1 { get; }

    /// <summary>The relative error of the total length.</summary>
    public double LengthError => RelativeError(Found.Length, Truth.Length);

    /// <summary>The relative error of the mean width.</summary>
    public double WidthError => RelativeError(Found.Width, Truth.Width);

    /// <summary>The relative error of the number of junctions; 0 where neither has any.</summary>
    public double JunctionError => RelativeError(Found.Junctions, Truth.Junctions);

    /// <summary>The connected pieces that were found, spots included.</summary>
    public int Components => Found.Components;

    /// <summary>Those of the truth.</summary>
    public int TruthComponents => Truth.Components;

    internal ScoredNetwork Found { get; }

    internal ScoredNetwork Truth { get; }

    /// <summary>Measures a mask and the true mask alike, with the default pruning, and compares them.</summary>
    /// <param name="mask">What was found. Its spacing applies to both.</param>
    /// <param name="truth">What is there, of the same size.</param>
    /// <param name="fieldOfView">Which pixels count; by default all.</param>
    /// <param name="tolerance">For <see cref="CenterlineF1"/>, in pixels along x.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    public static NetworkScores Of(
        Image mask,
        Image truth,
        Image? fieldOfView = null,
        double tolerance = 0,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(mask);
        ArgumentNullException.ThrowIfNull(truth);
        if (truth.Size != mask.Size)
            throw new ArgumentException($"The truth is {truth.Size}, but the image is {mask.Size}.", nameof(truth));
        var found = ScoredNetwork.OfMask(mask, fieldOfView, [], execution.Part(0, 0.5));
        var real = ScoredNetwork.OfMask(truth.WithGeometry(mask.Geometry), fieldOfView, [], execution.Part(0.5, 1));
        return new(found, real, tolerance, execution);
    }

    /// <summary>Measures a mask, and compares it with what lies in the image of a tracing.</summary>
    /// <param name="mask">What was found. Its spacing applies to both.</param>
    /// <param name="truth">What is there. Its positions are taken as the mask's pixels.</param>
    /// <param name="fieldOfView">Which pixels count; by default all.</param>
    /// <param name="tolerance">For <see cref="CenterlineF1"/>, in pixels along x.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    public static NetworkScores Of(
        Image mask,
        Network truth,
        Image? fieldOfView = null,
        double tolerance = 0,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(mask);
        ArgumentNullException.ThrowIfNull(truth);
        var placed = Regridding.Onto(truth, mask.Geometry, isCalibrated: false);
        Node[] somas = [.. placed.Nodes.Where(node => node is { Kind: NodeKind.Root, Radius: > 0 })];
        var found = ScoredNetwork.OfMask(mask, fieldOfView, somas, execution);
        return new(found, ScoredNetwork.OfTracing(placed, fieldOfView), tolerance, execution);
    }

    private static double RelativeError(double found, double truth) =>
        found == truth ? 0
        : truth > 0 ? (found - truth) / truth
        : double.NaN;

    /// <summary>The share of a skeleton that lies in a mask.</summary>
    private static double Share(ReadOnlySpan<byte> skeleton, ReadOnlySpan<byte> mask)
    {
        double all = 0;
        double within = 0;
        for (int at = 0; skeleton[at..].IndexOfAnyExcept(byte.MinValue) is >= 0 and int gap; at += gap + 1)
        {
            all++;
            within += mask[at + gap] != 0 ? 1 : 0;
        }

        return within / all;
    }

    /// <summary>It is 0 where either share is, even if the other skeleton is empty.</summary>
    private static double Agreement(double precision, double recall) =>
        precision == 0 || recall == 0 ? 0 : 2 * precision * recall / (precision + recall);
}
