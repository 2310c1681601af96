using Filum.Classical;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Segmentation;

/// <summary>How well a mask agrees with the truth. A score whose denominator is 0 is NaN.</summary>
public sealed record Scores
{
    internal Scores(long truePositives, long falsePositives, long falseNegatives, long trueNegatives, long found)
    {
        TruePositives = truePositives;
        FalsePositives = falsePositives;
        FalseNegatives = falseNegatives;
        TrueNegatives = trueNegatives;
        Found = found;
    }

    /// <summary>The truth's pixels that are matched.</summary>
    public long TruePositives { get; internal init; }

    /// <summary>The mask's pixels that are not.</summary>
    public long FalsePositives { get; internal init; }

    /// <summary>The truth's pixels that are not.</summary>
    public long FalseNegatives { get; internal init; }

    /// <summary>All the other pixels in the field of view.</summary>
    public long TrueNegatives { get; internal init; }

    /// <summary>The mask's pixels. With a tolerance, that need not be the true and false positives together.</summary>
    public long Found { get; internal init; }

    /// <summary>The share of the truth that is matched; also called recall.</summary>
    public double Sensitivity => TruePositives / Positives;

    /// <summary>The share of the rest that is no false positive.</summary>
    public double Specificity => TrueNegatives / Negatives;

    /// <summary>The share of all pixels that are neither kind of error.</summary>
    public double Accuracy => (TruePositives + TrueNegatives) / (Positives + Negatives);

    /// <summary>Cohen's kappa: the accuracy beyond that of chance.</summary>
    public double Kappa => 2 * Determinant / ((Called * Negatives) + (Positives * Uncalled));

    /// <summary>The share of the mask that is matched.</summary>
    public double Precision => (Found - FalsePositives) / (double)Found;

    /// <summary>
    /// The harmonic mean of precision and sensitivity, or Dice's coefficient; 0 where there are errors and no match.
    /// </summary>
    public double F1 =>
        TruePositives > 0
            ? 2 * Precision * Sensitivity / (Precision + Sensitivity)
            : 0.0 / (FalsePositives + FalseNegatives);

    /// <summary>Matthews's correlation coefficient.</summary>
    public double Mcc => Determinant / Math.Sqrt(Positives * Negatives * Called * Uncalled);

    private double Positives => TruePositives + FalseNegatives;

    private double Negatives => TrueNegatives + FalsePositives;

    private double Called => TruePositives + FalsePositives;

    private double Uncalled => TrueNegatives + FalseNegatives;

    private double Determinant => (TruePositives * TrueNegatives) - (FalsePositives * FalseNegatives);
}

/// <summary>
/// Compares masks and responses with the truth, within a field of view. Any sample but 0 of a mask is set; if it has
/// just two values and neither is 0, the higher.
/// </summary>
public static class Evaluation
{
    private enum Verdict : byte
    {
        Outside,
        TrueNegative,
        FalsePositive,
        FalseNegative,
        Both,
        MatchedTruth,
        MatchedMask,
    }

    /// <summary>Scores a mask.</summary>
    /// <param name="mask">What was found.</param>
    /// <param name="truth">What is there, of the same size.</param>
    /// <param name="fieldOfView">Which pixels count; by default all.</param>
    /// <param name="tolerance">
    /// A pixel is matched when the other mask has one within this distance, in pixels along x.
    /// </param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    public static Scores Score(
        Image mask,
        Image truth,
        Image? fieldOfView = null,
        double tolerance = 0,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(mask);
        ArgumentNullException.ThrowIfNull(truth);
        ReadOnlyMemory<byte> verdicts = Compare(mask, truth, fieldOfView, tolerance, execution).Memory;
        long both = Count(Verdict.Both);
        long near = Count(Verdict.MatchedMask);
        long wrong = Count(Verdict.FalsePositive);
        return new(
            both + Count(Verdict.MatchedTruth),
            wrong,
            Count(Verdict.FalseNegative),
            Count(Verdict.TrueNegative) + near,
            both + near + wrong
        );

        long Count(Verdict verdict) => verdicts.Span.Count((byte)verdict);
    }

    /// <summary>
    /// The picture of Xu, Géraud and Najman (2016): true positives black, true negatives white, false positives cyan
    /// and false negatives red. Outside the field of view it is white.
    /// </summary>
    /// <inheritdoc cref="Score"/>
    public static MultichannelImage ErrorPicture(
        Image mask,
        Image truth,
        Image? fieldOfView = null,
        double tolerance = 0,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(mask);
        ArgumentNullException.ThrowIfNull(truth);
        var verdicts = Compare(mask, truth, fieldOfView, tolerance, execution);
        return MultichannelImage.Color(
            Channel(Verdict.FalseNegative),
            Channel(Verdict.FalsePositive),
            Channel(Verdict.FalsePositive)
        );

        Image<byte> Channel(Verdict lit)
        {
            var channel = verdicts.Clone();
            foreach (ref byte sample in channel.Samples)
            {
                sample =
                    (Verdict)sample is Verdict.Outside or Verdict.TrueNegative || (Verdict)sample == lit
                        ? byte.MaxValue
                        : byte.MinValue;
            }
            return channel;
        }
    }

    /// <summary>
    /// The area under the ROC curve: the chance that a pixel of the truth has a greater response than one outside it, a
    /// tie counting half. It is exact, and NaN if either kind is absent.
    /// </summary>
    public static double Auc(Image response, Image truth, Image? fieldOfView = null, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(response);
        ArgumentNullException.ThrowIfNull(truth);
        RequireSizes(response, truth, fieldOfView);
        response.ThrowIfNaN();
        var floats = response.AsFloat();
        ReadOnlySpan<float> values = floats.Samples;
        ReadOnlySpan<byte> isTrue = truth.ToGivenMask().Samples;
        ReadOnlySpan<byte> counts = fieldOfView is null ? default : fieldOfView.ToGivenMask().Samples;
        ReadOnlySpan<int> order = LevelSort
            .Ascending<uint>(
                LevelImage.Encode<float, uint>(floats, reverse: false, execution with { Progress = null }).Samples
            )
            .Span;
        execution.Report(1);
        double wins = 0;
        double positives = 0;
        double negatives = 0;
        for (int i = 0; i < order.Length; )
        {
            float value = values[order[i]];
            double positivesBelow = positives;
            double negativesBelow = negatives;
            for (; i < order.Length && values[order[i]] == value; i++)
            {
                if (counts.IsEmpty || counts[order[i]] != 0)
                    (isTrue[order[i]] != 0 ? ref positives : ref negatives)++;
            }

            wins += (positives - positivesBelow) * (negatives + negativesBelow) / 2;
        }

        return wins / (positives * negatives);
    }

    private static void RequireSizes(Image image, Image truth, Image? fieldOfView)
    {
        if (truth.Size != image.Size)
            throw new ArgumentException($"The truth is {truth.Size}, but the image is {image.Size}.", nameof(truth));
        if (fieldOfView is not null && fieldOfView.Size != image.Size)
        {
            throw new ArgumentException(
                $"The field of view is {fieldOfView.Size}, but the image is {image.Size}.",
                nameof(fieldOfView)
            );
        }
    }

    private static Image<byte> Compare(
        Image mask,
        Image truth,
        Image? fieldOfView,
        double tolerance,
        Execution execution
    )
    {
        RequireSizes(mask, truth, fieldOfView);
        if (!(tolerance >= 0))
            throw new ArgumentOutOfRangeException(nameof(tolerance), tolerance, "The tolerance cannot be negative.");
        Image<byte>? view = fieldOfView?.ToGivenMask();
        Image<byte> found = Seen(mask);
        Image<byte> real = Seen(truth);
        Image<byte> verdicts = Image.Uninitialized<byte>(mask.Geometry);
        Image<byte> nearFound = Grown(found, execution.Part(0, 0.5));
        Image<byte> nearReal = Grown(real, execution.Part(0.5, 1));
        LevelImage.InBlocks(verdicts.Memory.Length, execution, block =>
        {
            Span<byte> target = verdicts.Samples[block];
            Span<byte> a = found.Samples[block];
            Span<byte> b = real.Samples[block];
            Span<byte> nearA = nearFound.Samples[block];
            Span<byte> nearB = nearReal.Samples[block];
            Span<byte> counts = view is null ? default : view.Samples[block];
            for (int i = 0; i < target.Length; i++)
            {
                target[i] = (byte)(
                    (a[i] != 0, b[i] != 0) switch
                    {
                        (true, true) => Verdict.Both,
                        (true, false) => nearB[i] != 0 ? Verdict.MatchedMask : Verdict.FalsePositive,
                        (false, true) => nearA[i] != 0 ? Verdict.MatchedTruth : Verdict.FalseNegative,
                        _ => counts.IsEmpty || counts[i] != 0 ? Verdict.TrueNegative : Verdict.Outside,
                    }
                );
            }
        });
        return verdicts;

        Image<byte> Seen(Image image)
        {
            image.ThrowIfNaN();
            var set = image.ToGivenMask().WithGeometry(mask.Geometry);
            if (view is not null)
                Pointwise.Min(set.Samples, view.Samples);
            return set;
        }

        Image<byte> Grown(Image<byte> set, Execution part) =>
            tolerance > 0 ? FlatMorphology.Dilate(set, StructuringElement.Disk(tolerance), part) : set;
    }
}
