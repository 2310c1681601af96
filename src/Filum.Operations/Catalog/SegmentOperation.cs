using Filum.Drawing;
using Filum.IO;
using Filum.Operations.Model;
using Filum.Segmentation;

namespace Filum.Operations.Catalog;

/// <summary><c>filum segment</c>. What differs between presets is in <see cref="Presets"/>.</summary>
internal sealed class SegmentOperation()
    : Operation(
        "segment",
        "Find the thin structures in an image or a volume, as a mask.",
        "photo.png --preset auto -o mask.png --overlay check.png"
    )
{
    private static readonly string[] Names = [.. Presets.All.Select(preset => preset.Name)];

    private static readonly Parameter<Preset> Choice = new(
        "preset",
        ParameterKind.Choice,
        string.Join('|', Names),
        string.Join(' ', Presets.All.Select(Describe)),
        Parameters.OneOf(Names),
        text =>
            Presets.All.FirstOrDefault(preset => preset.Name.Equals(text, StringComparison.OrdinalIgnoreCase))
            ?? throw new FormatException(),
        preset => preset.Name
    )
    {
        Choices = Names,
        Default = Presets.Default,
    };

    /// <summary>The options that only some presets heed.</summary>
    private static readonly Parameter[] OfPresets = [.. Presets.All.SelectMany(preset => preset.Options).Distinct()];

    private static readonly InputParameter View = new(
        "fov",
        "A mask of the field of view. Nothing is found outside it, and except for retina-paper, what lies there has no effect. The retina presets find it if it is not given."
    );

    private static readonly OutputParameter Response = new(
        "response",
        "Also write the soft map, from 0 to 1, which is 0.5 at the mask's edge; for retina-paper, the contrast of what was found."
    );

    private static readonly OutputParameter Overlay = new(
        "overlay",
        "Also write the input with the mask in color; for a volume, its maxima along z, y and x."
    );

    private static readonly OutputParameter SaveView = new("save-fov", "Also write the field of view that was used.");

    public override string Details =>
        $"Of a color image, {Presets.Names(preset => preset.UsesGreen)} takes the green channel, and any other preset the gray. Sizes are in samples, and the spacing has no effect on the mask.";

    public override InputKind Input => InputKind.AllChannels;

    public override IReadOnlyList<Parameter> OwnParameters =>
        [Choice, .. PresetOptions.Usual, View, Response, Overlay, SaveView, .. OfPresets.Except(PresetOptions.Usual)];

    public override IReadOnlyList<Fact> Facts =>
        [
            new("channel", FactKind.Text, "The channel of a color image that was used."),
            new("mask_pixels", FactKind.Count, "The samples of the mask."),
            new("fov_pixels", FactKind.Count, "The samples of the field of view."),
            new("polarity", FactKind.Text, "Whether bright or dark structures were sought."),
            new("widths", FactKind.Numbers, "The least and the greatest width that were sought."),
            new("threshold", FactKind.Number, "The threshold that was used."),
        ];

    /// <summary>What is found from the image can then be given again.</summary>
    public override bool ShowsFacts(Arguments arguments) => arguments.Get(Choice).Methods?.Polarity == Polarity.Auto;

    public override void Check(Arguments arguments)
    {
        var preset = arguments.Get(Choice);
        if (arguments.Get(PresetOptions.Invert) && arguments.IsGiven(PresetOptions.Polarity))
        {
            throw new UsageException(
                "cannot go with --polarity, which says the same more plainly.",
                PresetOptions.Invert
            );
        }

        if (arguments.Get(PresetOptions.Invert) && preset.Methods?.Polarity == Polarity.Auto)
        {
            throw new UsageException(
                $"has no meaning for {preset.Name}, which finds the polarity. Give --polarity bright or dark.",
                PresetOptions.Invert
            );
        }

        if (OfPresets.Except(preset.Options).FirstOrDefault(arguments.IsGiven) is not { } idle)
            return;
        string own = string.Join(" and ", preset.Options.Select(option => $"--{option.Name}"));
        throw new UsageException(
            PresetOptions.Usual.Contains(idle)
                ? $"is not an option of {preset.Name}, which has {own}."
                : $"is an option of --preset {Presets.Names(other => other.Options.Contains(idle))} only.",
            idle
        );
    }

    public override bool TakesNaN(Arguments arguments) => arguments.IsGiven(View);

    public override double WorkingBytes(OperationContext context) =>
        context.Input.Size.Count * context.Get(Choice).BytesPerSample(context.Input);

    internal override bool ChoosesColor => true;

    public override Outcome Run(OperationContext context)
    {
        var preset = context.Get(Choice);
        if (context.Input.Size.IsVolume && !preset.TakesVolumes)
            throw NotForVolumes(preset, context);
        var view = context.Companion(View) is { } given
            ? GivenMask.Of(given, context.Get(View), context.Note, isView: true)
            : null;
        context = context.FiniteWithin(preset.SeesOutside ? null : view);
        var image = context.Input.IsColor ? preset.ChannelOf(context.Input) : context.SingleChannel("a segmentation");
        var options = PresetOptions.Read(context) with { FieldOfView = view };

        var input = new PresetInput(image, options, context);
        var result = preset.Segment(input);
        Advise(preset, input, result);
        return Report(preset, input, result);
    }

    private static string Describe(Preset preset) => $"{preset.Name} finds {preset.Finds}.";

    private static UnusableImageException NotForVolumes(Preset preset, OperationContext context)
    {
        if (Location.IsFolder(context.Files?.Input))
        {
            return new(
                $"a folder is read as the slices of one volume, and --preset {preset.Name} takes one photograph. "
                    + "'filum run' takes a folder of them."
            );
        }

        string others = Presets.Names(other => other.TakesVolumes);
        return new($"it is a {context.Input.Size} volume, and --preset {preset.Name} takes 2D images. Use {others}.");
    }

    private static void Advise(Preset preset, PresetInput input, SegmentationResult result)
    {
        var context = input.Context;
        if (!result.Mask.Samples.Contains(byte.MaxValue))
            context.Note(preset.NothingFound(result));
        bool soughtView = preset.FindsView && !context.Arguments.IsGiven(View);
        if (soughtView && result.FieldOfView?.Samples.Contains(byte.MinValue) == false)
        {
            context.Note(
                "No dark surround was found, so the whole picture is the field of view. "
                    + "If it has a surround, give --fov; if it is a crop, give --widths."
            );
        }

        if (context.Input.IsColor && !context.Arguments.IsGiven(Choice) && result.Polarity == Polarity.Bright)
        {
            context.Note(
                "No --preset was given, so bright fibers were sought in the gray image. --preset auto finds other structures too."
            );
        }
    }

    private static Outcome Report(Preset preset, PresetInput input, SegmentationResult result)
    {
        var (image, _, context) = input;
        context.Arguments.GetOrChoose(PresetOptions.Widths, () => [result.Widths.Min, result.Widths.Max]);
        if (preset.Options.Contains(PresetOptions.Polarity) && !context.Get(PresetOptions.Invert))
            context.Arguments.GetOrChoose(PresetOptions.Polarity, () => result.Polarity);
        if (result.Threshold is > 0 and double threshold)
            context.Arguments.GetOrChoose(PresetOptions.Threshold, () => threshold);
        string channel = preset.UsesGreen ? "green" : "gray";
        var outcome = new Outcome(new ImageProduct(result.Mask))
        {
            Others = { [Response] = preset.ResponseOf(result, image) },
            Facts =
            {
                ["channel"] = context.Input.IsColor ? channel : null,
                ["mask_pixels"] = result.Mask.Samples.Count(byte.MaxValue),
                ["fov_pixels"] = result.FieldOfView?.Samples.Count(byte.MaxValue) ?? image.Size.Count,
                ["polarity"] = PresetOptions.WordOf(result.Polarity),
                ["widths"] = new[] { result.Widths.Min, result.Widths.Max },
                ["threshold"] = result.Threshold,
            },
        };
        if (context.Arguments.IsGiven(Overlay))
            outcome.Others[Overlay] = new ImageProduct(Pictures.Overlay(image, result.Mask));
        if (context.Arguments.IsGiven(SaveView))
        {
            var view = result.FieldOfView?.WithGeometry(image.Geometry) ?? image.ConvertTo<byte>(0, byte.MaxValue);
            outcome.Others[SaveView] = new ImageProduct(view);
        }

        return outcome;
    }
}
