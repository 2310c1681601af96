using Filum.Measurement;
using Filum.Operations.Model;
using Filum.Segmentation;
using static Filum.Operations.Catalog.EvaluateParameters;

namespace Filum.Operations.Catalog;

/// <summary>The scores of one input of <c>evaluate</c> against its truth.</summary>
internal sealed class ScoredPair
{
    public static readonly string[] PixelNames =
    [
        "sensitivity",
        "specificity",
        "accuracy",
        "kappa",
        "precision",
        "f1",
        "mcc",
        "auc",
    ];

    public static readonly string[] NetworkNames =
    [
        "cldice",
        "centerline_f1",
        "length_error",
        "width_error",
        "junction_error",
        "components",
        "truth_components",
    ];

    /// <summary>The masks, their dilations and a response's order; or the masks and one network's grids.</summary>
    private const double BytesPerSample = 30;

    /// <summary>A mask that covers more of the view is not of thin structures, and would be slow to thin.</summary>
    private const double MostCoverage = 0.5;

    private readonly Dictionary<string, object> scores = [];
    private bool isDense;

    public ScoredPair(string input, string truth, string? viewPath, IFileSource files, OperationContext context)
    {
        Input = input;
        Truth = truth;
        context = context with { Source = files.Read(input, null) };
        var image = context.SingleChannel("a score");
        bool isCut = context.Arguments.TryGet(Threshold, out double threshold);
        image = isCut ? image : GivenMask.Grounded(context.Input, input, context.Note).Channels[0];
        files.RequireMemory(BytesPerSample * image.Size.Count);
        IsResponse = !image.IsMask();
        var tracing = files.ReadNetwork(truth);
        var trueMask = tracing is null ? MaskOf(truth, EvaluateParameters.Truth) : null;
        var view = viewPath is null ? null : MaskOf(viewPath, EvaluateParameters.FieldOfView);
        var mask = isCut ? Thresholds.Between(image, threshold) : image;
        bool isMask = isCut || !IsResponse;
        if (tracing is not null)
        {
            if (!isMask)
            {
                throw new UsageException(
                    $"is needed: {input} is not a mask, and a tracing can score only a mask.",
                    Threshold
                );
            }
            ScoreTracing(mask, tracing, view, context);
        }
        else if (trueMask is not null)
        {
            if (context.Get(GivenNetwork.Calibrated))
                throw new UsageException($"is for an SWC, and {truth} is a mask.", GivenNetwork.Calibrated);
            ScorePixels(image, mask, trueMask, view, context);
            if (isMask && !context.Get(PixelsOnly))
                ScoreNetworks(mask, trueMask, view, context);
        }

        Image<byte> MaskOf(string path, InputParameter parameter) =>
            files.Read(path, parameter).Image is var other && other.Size == image.Size
                ? GivenMask.Of(other, path, context.Note, isView: parameter == EvaluateParameters.FieldOfView)
                : throw new IOException(
                    $"{path}: it is {other.Size}, but {input} is {image.Size}. --{parameter.Name} must have the input's size."
                );
    }

    public string Input { get; }

    public string Truth { get; }

    public bool IsResponse { get; }

    /// <summary>False where the truth is a tracing.</summary>
    public bool HasPixelScores { get; private set; }

    /// <summary>That of the errors, if it was asked for.</summary>
    public ImageProduct? Picture { get; private set; }

    /// <summary>A score, or null where it is undefined.</summary>
    public object? this[string name] => scores.GetValueOrDefault(name);

    /// <summary>Why a mask has no network to score, or null if it has one.</summary>
    private static string? WhyNoNetwork(Image mask) =>
        mask.Geometry.SpacingRatio > Network.MaxSpacingRatio
            ? $"Its spacings are more than {Network.MaxSpacingRatio} times apart"
            : null;

    private void ScorePixels(Image image, Image mask, Image truth, Image? view, OperationContext context)
    {
        double tolerance = context.Get(Tolerance);
        var found = Evaluation.Score(mask, truth, view, tolerance, context.Execution.Part(0, 0.1));
        var exact = IsResponse || (tolerance == 0 && mask == image) ? found : Evaluation.Score(image, truth, view);
        double auc = IsResponse ? Evaluation.Auc(image, truth, view) : (exact.Sensitivity + exact.Specificity) / 2;
        Keep(
            PixelNames,
            found.Sensitivity,
            found.Specificity,
            found.Accuracy,
            found.Kappa,
            found.Precision,
            found.F1,
            found.Mcc,
            auc
        );
        HasPixelScores = true;
        double inView = found.TruePositives + found.TrueNegatives + found.FalsePositives + found.FalseNegatives;
        isDense = Math.Max(found.Found, found.TruePositives + found.FalseNegatives) > MostCoverage * inView;
        Draw(mask, truth, view, context);
    }

    private void ScoreNetworks(Image mask, Image truth, Image? view, OperationContext context)
    {
        string? whyNot = isDense ? "It or its truth covers more than half of the field of view" : WhyNoNetwork(mask);
        if (whyNot is null)
            Keep(NetworkScores.Of(mask, truth, view, context.Get(Tolerance), context.Execution.Part(0.1, 1)));
        else
            context.Note($"{Input}: {whyNot}, so the networks were not scored.");
    }

    private void ScoreTracing(Image mask, Network tracing, Image? view, OperationContext context)
    {
        if (context.Get(PixelsOnly))
            throw new UsageException($"leaves nothing to score, because {Truth} is a tracing.", PixelsOnly);
        if (WhyNoNetwork(mask) is { } whyNot)
            throw new IOException($"{Input}: {Sentence.Continue(whyNot)}. Give the true ones with --spacing.");
        var placed = GivenNetwork.On(tracing, Truth, mask.Geometry, context);
        var found = NetworkScores.Of(mask, placed, view, context.Get(Tolerance), context.Execution);
        Keep(found);
        Draw(found.Found.Centerlines, found.Truth.Centerlines, view, context);
    }

    private void Draw(Image mask, Image truth, Image? view, OperationContext context)
    {
        if (context.Arguments.IsGiven(Errors))
        {
            Picture = new(
                Evaluation.ErrorPicture(
                    mask,
                    truth,
                    view,
                    context.Get(Tolerance),
                    context.Execution with
                    {
                        Progress = null,
                    }
                )
            );
        }
    }

    private void Keep(NetworkScores found) =>
        Keep(
            NetworkNames,
            found.ClDice,
            found.CenterlineF1,
            found.LengthError,
            found.WidthError,
            found.JunctionError,
            found.Components,
            found.TruthComponents
        );

    private void Keep(string[] names, params object[] values)
    {
        foreach (var (name, value) in names.Zip(values))
        {
            if (value is not double number || double.IsFinite(number))
                scores[name] = value;
        }
    }
}
