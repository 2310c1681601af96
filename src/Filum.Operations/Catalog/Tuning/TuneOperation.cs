using System.Text.Json;
using System.Text.Json.Nodes;
using Filum.IO;
using Filum.Operations.Model;
using Filum.Segmentation;

namespace Filum.Operations.Catalog;

/// <summary><c>filum tune</c>.</summary>
internal sealed class TuneOperation()
    : Operation(
        "tune",
        "Find the options of segment that best reproduce a few labeled examples, and write them as a recipe.",
        "photo.png --truth truth.png -o recipe.json"
    )
{
    /// <summary>In pixels. Lines that were traced by eye lie this far from the middle.</summary>
    private const double CenterlineTolerance = 3;

    /// <summary>For each sample: the examples and their labels, and the work on one of them.</summary>
    private const double HeldBytes = 8;
    private const double WorkBytes = 130;

    private static readonly InputParameter Truth = new(
        "truth",
        "A folder of true masks, centerlines or .swc tracings, or one such file. Images that have none are left out."
    )
    {
        IsRequired = true,
        Takes = [ValueKind.Image, ValueKind.Network],
    };

    private static readonly InputParameter View = new(
        "fov",
        "A mask of the part that is labeled, or a folder of them. Only that part is scored."
    );

    private static readonly Parameter<double> Tolerance = Parameters.Number(
        "tolerance",
        "A pixel is matched when the other mask has one within this many pixels. By default it is 0 for masks and 3 for centerlines.",
        new(0, 1000)
    );

    public override string Details =>
        "Give images or a folder of them; files are paired by the start of their names. It searches the preset, the polarity, the widths and the sensitivity.";

    public override InputKind Input => InputKind.FileOrFolder;

    public override bool TakesMany => true;

    public override OutputKind Output => OutputKind.Recipe;

    public override IReadOnlyList<Parameter> OwnParameters => [Truth, View, Tolerance, GivenNetwork.Calibrated];

    public override IReadOnlyList<Fact> Facts =>
        [
            new("examples", FactKind.Count, "The labeled images."),
            new("score", FactKind.Text, "What is scored: f1, or centerline_f1 where the labels are lines."),
            new("before", FactKind.Number, "The mean score of --preset auto with no options."),
            new("after", FactKind.Number, "That of the options found. They were chosen on these very images."),
            new(
                "left_one_out",
                FactKind.Number,
                "The mean score of each example with the options that the others give. Expect this on new images."
            ),
            new("preset", FactKind.Text, "The preset that was found."),
            new("polarity", FactKind.Text, "The polarity."),
            new("widths", FactKind.Numbers, "The widths, unless they are best found from each image."),
            new("sensitivity", FactKind.Number, "The sensitivity."),
        ];

    public override bool ShowsFacts(Arguments arguments) => true;

    /// <summary>Nothing is known before the examples are read, and they are checked then.</summary>
    public override double WorkingBytes(OperationContext context) => 0;

    public override Outcome Run(OperationContext context)
    {
        var examples = ReadExamples(context);
        var quiet = context.Execution with { Progress = null };
        bool byCenterlines = examples.TrueForAll(example => example.IsCenterlines);
        double tolerance = context.Arguments.GetOrChoose(Tolerance, () => byCenterlines ? CenterlineTolerance : 0);
        double before = examples.Average(example =>
            Score(example, Auto.Segment(example.Source.Image, null, quiet).Mask)
        );
        var search = new SettingSearch(examples, Score, context);
        search.Run();

        var best = search.Best(leftOut: null);
        double? leftOneOut =
            examples.Count > 1
                ? Enumerable.Range(0, examples.Count).Average(i => search.ScoreOf(search.Best(i), i))
                : null;
        if (leftOneOut is null)
        {
            context.Note("With one example, none can be left out, so the score after may flatter the options.");
        }
        else if (leftOneOut < before)
        {
            context.Note(
                "With an example left out, the search does worse than --preset auto with no options. The examples differ much: label more, or keep to auto."
            );
        }

        return new(new TextProduct(text => text.WriteLine(RecipeOf(best, context.Arguments))))
        {
            Facts =
            {
                ["examples"] = examples.Count,
                ["score"] = byCenterlines ? "centerline_f1" : "f1",
                ["before"] = before,
                ["after"] = Enumerable.Range(0, examples.Count).Average(i => search.ScoreOf(best, i)),
                ["left_one_out"] = leftOneOut,
                ["preset"] = best.Preset.Name,
                ["polarity"] = PresetOptions.WordOf(best.Polarity),
                ["widths"] = best.Widths is var (min, max) ? new[] { min, max } : null,
                ["sensitivity"] = best.Sensitivity,
            },
        };

        double Score(Example example, Image<byte> mask) => example.Score(mask, byCenterlines, tolerance, quiet);
    }

    private static string RecipeOf(Setting setting, Arguments arguments)
    {
        JsonObject segment = new()
        {
            ["run"] = "segment",
            ["preset"] = setting.Preset.Name,
            ["polarity"] = PresetOptions.WordOf(setting.Polarity),
        };
        if (setting.Widths is var (min, max))
            segment["widths"] = new JsonArray(min, max);
        segment["sensitivity"] = setting.Sensitivity;

        // The images of a study are to be read as the examples were.
        foreach (var common in CommonParameters.For(InputKind.FileOrFolder).Where(arguments.IsGiven))
            segment[common.Name] = arguments.Texts[common.Name];
        segment["save"] = "masks/{name}.tif";
        JsonObject measure = new() { ["run"] = "measure", ["save"] = "branches/{name}.csv" };
        JsonObject recipe = new()
        {
            ["version"] = 1,
            ["description"] = "Options that filum tune found from labeled examples.",
            ["steps"] = new JsonArray(segment, measure),
        };
        return recipe.ToJsonString(new JsonSerializerOptions { WriteIndented = true, NewLine = "\n" });
    }

    private static List<Example> ReadExamples(OperationContext context)
    {
        var files = context.Files ?? throw new InvalidOperationException("The operation reads its own files.");
        var (inputs, truths) = Labeled(files.Inputs, context);
        string?[] views =
            !context.Arguments.TryGet(View, out string? path) ? new string?[inputs.Length]
            : Location.IsFolder(path) ? FilePairing.Partners(inputs, path, all: false)
            : [.. inputs.Select(_ => path)];
        List<Example> examples = [];
        foreach (var (input, truth, view) in inputs.Zip(truths, views))
        {
            examples.Add(Read(input, truth, view, files, context));
            var counts = examples.ConvertAll(example => example.Source.Image.Size.Count);
            files.RequireMemory((HeldBytes * counts.Sum()) + (WorkBytes * counts.Max()));
        }

        return examples;
    }

    private static (string[] Inputs, string[] Truths) Labeled(IReadOnlyList<string> inputs, OperationContext context)
    {
        string truth = context.Get(Truth);
        if (inputs is [var only] && !Location.IsFolder(only) && !Location.IsFolder(truth))
            return ([only], [truth]);
        if (File.Exists(truth))
            throw new UsageException("must be a folder, since there are several images.", Truth);
        if (inputs.Append(truth).FirstOrDefault(path => !Path.Exists(path)) is { } absent)
            throw new IOException($"{absent}: there is no such file or folder.");

        string[] all =
        [
            .. inputs.SelectMany(input => Location.IsFolder(input) ? FilePairing.ImagesIn(input) : [input]).Distinct(),
        ];
        var partners = FilePairing.EachPartner(all, truth);
        string[] labeled = Array.FindAll(all, image => partners[image].Partner is not null);
        if (labeled.Length == 0)
            throw new IOException(partners[all[0]].WhyNot);
        if (labeled.Length < all.Length)
        {
            context.Note(
                $"{all.Length - labeled.Length} of the {all.Length} images have no labels in {truth}, and were left out."
            );
        }

        string[] truths = Array.ConvertAll(labeled, image => partners[image].Partner!);
        if (labeled.Zip(truths, FilePairing.Doubt).OfType<string>().FirstOrDefault() is { } doubt)
            context.Note(doubt);
        return (labeled, truths);
    }

    private static Example Read(string input, string truth, string? view, IFileSource files, OperationContext context)
    {
        // Unless a channel is chosen, each preset takes its own of a color image.
        var source = files.Read(input, null);
        if (
            !context.Arguments.IsGiven(CommonParameters.Channel)
            && files.Read(input, Truth).Image is { IsColor: true } color
        )
        {
            source = source with { Image = color.Map(channel => channel.WithGeometry(source.Image.Geometry)) };
        }

        context = context with { Source = source };
        context.RequireFinite();
        if (!source.Image.IsColor)
            context.SingleChannel("a segmentation");

        var tracing = files.ReadNetwork(truth);
        var labels = tracing is null
            ? MaskOf(truth, Truth)
            : GivenNetwork.On(tracing, truth, source.Image.Geometry, context).Skeleton();
        if (2 * labels.Samples.Count(byte.MaxValue) > labels.Size.Count)
            context.Note($"{truth} labels most of its image. The structures must be white on black.");
        var example = new Example(
            source,
            labels,
            view is null ? null : MaskOf(view, View),
            isTracing: tracing is not null
        );
        return example.IsEmpty
            ? throw new IOException(
                $"{truth}: nothing is labeled in it{(view is null ? "" : $" within {view}")}, so it cannot tell one option from another."
            )
            : example;

        Image<byte> MaskOf(string path, InputParameter parameter) =>
            files.Read(path, parameter).Image is var other && other.Size == source.Image.Size
                ? GivenMask.Of(other, path, context.Note, isView: parameter == View)
                : throw new IOException(
                    $"{path}: it is {other.Size}, but {input} is {source.Image.Size}. --{parameter.Name} must have the input's size."
                );
    }
}
