using Filum.IO;
using Filum.Operations.Model;
using static Filum.Operations.Catalog.EvaluateParameters;

namespace Filum.Operations.Catalog;

/// <summary><c>filum evaluate</c>.</summary>
internal sealed class EvaluateOperation()
    : Operation(
        "evaluate",
        "Score a mask or a response against the truth.",
        "mask.png --truth truth.png --tolerance 1 --errors errors.png"
    )
{
    public override string Details =>
        "Give files, or folders whose files are paired by the start of their names. "
        + "The pixels are scored, and the networks that measure makes of them. An input that is not a mask gets its AUC.";

    public override InputKind Input => InputKind.FileOrFolder;

    public override OutputKind Output => OutputKind.Table;

    public override bool NeedsOutput => false;

    public override IReadOnlyList<Parameter> OwnParameters =>
        [Truth, FieldOfView, Tolerance, Threshold, Errors, PixelsOnly, GivenNetwork.Calibrated];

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
            new(
                "cldice",
                FactKind.Number,
                "The harmonic mean of the shares of each skeleton that lie in the other mask."
            ),
            new("centerline_f1", FactKind.Number, "That of the shares within the tolerance of the other skeleton."),
            new("length_error", FactKind.Number, "The length found less the true one, over the true one."),
            new("width_error", FactKind.Number, "The same for the mean width."),
            new("junction_error", FactKind.Number, "The same for the number of junctions."),
            new("components", FactKind.Number, "The connected pieces that were found."),
            new("truth_components", FactKind.Number, "Those of the truth."),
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
        var pairs = new ScoredPair[inputs.Length];
        foreach (var (i, input) in inputs.Index())
        {
            var part = context with { Execution = context.Execution.Step(i, inputs.Length), Note = notes.Add };
            pairs[i] = new(input, truths[i], views?[i], files, part);
        }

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

        var outcome = SumUp(pairs, many, context);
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

    /// <summary>
    /// The table, and as facts the means over the pairs. An undefined score is null, an empty cell, and no part of a
    /// mean.
    /// </summary>
    private static Outcome SumUp(ScoredPair[] pairs, bool many, OperationContext context)
    {
        string[] names =
        [
            .. ScoredPair.PixelNames.Where(name => name != "auc" || pairs.Any(pair => pair.IsResponse)),
            .. context.Get(PixelsOnly) ? [] : ScoredPair.NetworkNames,
        ];
        object[][] rows =
        [
            .. pairs.Select(pair => (object[])[pair.Input, pair.Truth, .. names.Select(name => pair[name] ?? "")]),
        ];
        var outcome = new Outcome(new TableProduct(["input", "truth", .. names], rows));
        if (many)
        {
            outcome.Facts["images"] = Array.ConvertAll(pairs, pair =>
                ((string, object?)[])
                    [
                        ("input", Path.GetFileName(pair.Input)),
                        ("truth", Path.GetFileName(pair.Truth)),
                        .. names.Select(name => (name, pair[name])),
                    ]
            );
            outcome.Facts["pairs"] = pairs.Length;
        }

        List<(string, object?)> deviations = [];
        foreach (string name in names)
        {
            double[] values = [.. pairs.Select(pair => pair[name]).OfType<object>().Select(Convert.ToDouble)];
            double mean = values.Sum() / values.Length;
            double squares = values.Sum(value => (value - mean) * (value - mean));
            outcome.Facts[name] = values.Length > 0 ? mean : null;
            deviations.Add((name, values.Length > 1 ? Math.Sqrt(squares / (values.Length - 1)) : null));

            int undefined = pairs.Length - values.Length;
            string share = many ? $" for {undefined} of the pairs, which its mean leaves out" : "";
            if (undefined > 0 && ScoredPair.PixelNames.Contains(name) && pairs.All(pair => pair.HasPixelScores))
                context.Note($"The {name} is undefined{share}: a mask is empty, or is everything.");
            else if (undefined > 0 && values.Length > 0)
                context.Note($"The {name} is undefined{share}.");
        }

        if (many)
            outcome.Facts["deviation"] = deviations.ToArray();
        return outcome;
    }
}
