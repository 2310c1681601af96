using Filum.IO;
using Filum.Operations.Model;
using Filum.Segmentation;

namespace Filum.Operations.Catalog;

/// <summary><c>filum evaluate</c>.</summary>
internal sealed class EvaluateOperation()
    : Operation(
        "evaluate",
        "Score a mask or a response against the truth.",
        "mask.png --truth truth.png --tolerance 1 --errors errors.png"
    )
{
    private static readonly InputParameter Truth = new("truth", "The true mask, or a folder of them.")
    {
        IsRequired = true,
    };
    private static readonly InputParameter FieldOfView = new(
        "fov",
        "A mask of the pixels that count, or a folder of them. By default all do."
    );
    private static readonly Parameter<double> Tolerance = Parameters.Number(
        "tolerance",
        "A pixel is matched when the other mask has one within this many pixels.",
        new(0, 1000),
        0
    );

    private static readonly Parameter<double> Threshold = GivenMask.Threshold;

    private static readonly OutputParameter Errors = new(
        "errors",
        "Also write a picture, or for folders a folder of them: hits black, false positives cyan, misses red, and the rest white.",
        OutputKind.ImageOrFolder
    );

    public override string Details =>
        "Give files, or folders whose files are paired by the start of their names. An input that is not a mask also gets its AUC.";

    public override InputKind Input => InputKind.FileOrFolder;

    public override OutputKind Output => OutputKind.Table;

    public override bool NeedsOutput => false;

    public override IReadOnlyList<Parameter> OwnParameters => [Truth, FieldOfView, Tolerance, Threshold, Errors];

    /// <summary>Nothing is known before a pair is read, and each is checked then.</summary>
    public override double WorkingBytes(OperationContext context) => 0;

    public override IReadOnlyList<Fact> Facts =>
        [
            new("images", FactKind.Rows, "For folders, the scores of each pair."),
            new("pairs", FactKind.Count, "For folders, how many pairs were scored."),
            new("sensitivity", FactKind.Number, "The share of the true pixels that were found."),
            new("specificity", FactKind.Number, "The share of the background that was left out."),
            new("accuracy", FactKind.Number, "The share of all pixels that are right."),
            new("kappa", FactKind.Number, "Cohen's kappa."),
            new("precision", FactKind.Number, "The share of the pixels found that are true."),
            new("f1", FactKind.Number, "The harmonic mean of sensitivity and precision: the Dice score."),
            new("mcc", FactKind.Number, "Matthews' correlation coefficient."),
            new("auc", FactKind.Number, "For a response, the area under its ROC curve."),
            new("deviation", FactKind.Members, "For folders, the standard deviation of each score."),
        ];

    public override Outcome Run(OperationContext context)
    {
        var files = context.Files ?? throw new InvalidOperationException("The operation reads its own files.");
        bool many = Location.IsFolder(files.Input);
        if (many && File.Exists(context.Get(Truth)))
        {
            throw new UsageException(
                "must be a folder too, since the input is one. To score a folder of slices as a volume, convert it to one file first.",
                Truth
            );
        }
        string[] inputs = many ? FilePairing.ImagesIn(files.Input) : [files.Input];
        string[] truths = Partners(Truth);
        string[]? views = context.Arguments.IsGiven(FieldOfView) ? Partners(FieldOfView) : null;
        if (
            Location.IsFolder(context.Get(Truth))
            && inputs.Zip(truths, FilePairing.Doubt).OfType<string>().FirstOrDefault() is { } doubt
        )
        {
            context.Note(doubt);
        }
        List<string> notes = [];
        var pairs = inputs
            .Select(
                (input, i) =>
                    Score(
                        input,
                        truths[i],
                        views?[i],
                        files,
                        context with
                        {
                            Execution = context.Execution.Step(i, inputs.Length),
                            Note = notes.Add,
                        }
                    )
            )
            .ToArray();

        // What is said of many files is said once.
        foreach (
            var alike in notes
                .Distinct()
                .GroupBy(text => text[(text.LastIndexOf(": ", StringComparison.Ordinal) + 1)..])
        )
        {
            context.Note(alike.First() + (alike.Count() > 1 ? $" The same goes for {alike.Count() - 1} more." : ""));
        }
        if (!context.Arguments.IsGiven(Threshold) && pairs.FirstOrDefault(pair => pair.IsResponse) is { } response)
        {
            context.Note(
                $"{response.Input}: This is a response, not a mask. Its AUC holds as it is; the other scores take every sample but 0 as set. See --threshold."
            );
        }

        var outcome = SumUp(pairs, many, context.Note);
        if (context.Arguments.IsGiven(Errors))
        {
            outcome.Others[Errors] = many
                ? new FolderProduct([
                    .. pairs.Select(pair =>
                        (
                            Path.GetFileName(pair.Input)
                                + (pair.Picture?.Image.Size.IsVolume == true ? ".tif" : ".png"),
                            pair.Picture!
                        )
                    ),
                ])
                : pairs[0].Picture!;
        }

        return outcome;

        string[] Partners(InputParameter parameter) =>
            context.Get(parameter) is var path && Location.IsFolder(path)
                ? FilePairing.Partners(inputs, path, all: many)
                : [.. inputs.Select(_ => path)];
    }

    private static Pair Score(
        string input,
        string truthPath,
        string? viewPath,
        IFileSource files,
        OperationContext context
    )
    {
        context = context with { Source = files.Read(input, null) };
        var image = context.SingleChannel("a score");
        image = context.Arguments.IsGiven(Threshold)
            ? image
            : GivenMask.Grounded(context.Input, input, context.Note).Channels[0];
        files.RequireMemory(30.0 * image.Size.Count);
        Image<byte> truth = MaskOf(truthPath, Truth);
        Image<byte>? view = viewPath is null ? null : MaskOf(viewPath, FieldOfView);
        var mask = context.Arguments.TryGet(Threshold, out double threshold)
            ? Thresholds.Between(image, threshold)
            : image;
        var scores = Evaluation.Score(mask, truth, view, context.Get(Tolerance), context.Execution.Part(0, 0.5));
        bool isResponse = !image.IsMask();
        return new(
            input,
            truthPath,
            isResponse,
            [
                scores.Sensitivity,
                scores.Specificity,
                scores.Accuracy,
                scores.Kappa,
                scores.Precision,
                scores.F1,
                scores.Mcc,
                isResponse ? Evaluation.Auc(image, truth, view) : MaskAuc(),
            ],
            context.Arguments.IsGiven(Errors)
                ? new(
                    Evaluation.ErrorPicture(mask, truth, view, context.Get(Tolerance), context.Execution.Part(0.5, 1))
                )
                : null
        );

        double MaskAuc() =>
            Evaluation.Score(image, truth, view) is var plain ? (plain.Sensitivity + plain.Specificity) / 2 : 0;

        Image<byte> MaskOf(string path, InputParameter parameter) =>
            files.Read(path, parameter).Image is var other && other.Size == image.Size
                ? GivenMask.Of(other, path, context.Note, isView: parameter == FieldOfView)
                : throw new IOException(
                    $"{path}: it is {other.Size}, but {input} is {image.Size}. --{parameter.Name} must have the input's size."
                );
    }

    /// <summary>
    /// The table, and as facts the means over the pairs. An undefined score is null, an empty cell, and no part of a
    /// mean.
    /// </summary>
    private static Outcome SumUp(Pair[] pairs, bool many, Action<string> note)
    {
        string[] names =
        [
            "sensitivity",
            "specificity",
            "accuracy",
            "kappa",
            "precision",
            "f1",
            "mcc",
            .. pairs.Any(pair => pair.IsResponse) ? ["auc"] : Array.Empty<string>(),
        ];
        var outcome = new Outcome(
            new TableProduct(
                ["input", "truth", .. names],
                [
                    .. pairs.Select(pair =>
                        (object[])[pair.Input, pair.Truth, .. names.Select((_, i) => Defined(pair.Values[i]) ?? "")]
                    ),
                ]
            )
        );
        if (many)
        {
            outcome.Facts["images"] = Array.ConvertAll(pairs, pair =>
                ((string, object?)[])
                    [
                        ("input", Path.GetFileName(pair.Input)),
                        ("truth", Path.GetFileName(pair.Truth)),
                        .. names.Select((name, i) => (name, Defined(pair.Values[i]))),
                    ]
            );
            outcome.Facts["pairs"] = pairs.Length;
        }

        var deviations = new (string, object?)[names.Length];
        foreach (var (i, name) in names.Index())
        {
            double[] values = [.. pairs.Select(pair => pair.Values[i]).Where(double.IsFinite)];
            double mean = values.Sum() / values.Length;
            (outcome.Facts[name], deviations[i]) = (
                Defined(mean),
                (
                    name,
                    values.Length > 1
                        ? Math.Sqrt(values.Sum(value => (value - mean) * (value - mean)) / (values.Length - 1))
                        : null
                )
            );
            if (values.Length < pairs.Length)
            {
                note(
                    $"The {name} is undefined{(many ? $" for {pairs.Length - values.Length} of the pairs, which its mean leaves out" : "")}: a mask is empty, or is everything."
                );
            }
        }

        if (many)
            outcome.Facts["deviation"] = deviations;
        return outcome;

        static object? Defined(double value) => double.IsFinite(value) ? value : null;
    }

    private sealed record Pair(string Input, string Truth, bool IsResponse, double[] Values, ImageProduct? Picture);
}
