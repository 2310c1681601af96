using Filum.IO;
using Filum.IO.Tiles;
using Filum.Operations.Model;
using Filum.Segmentation;

namespace Filum.Operations.Catalog;

/// <summary><c>filum segment</c>. What differs between presets is in <see cref="Presets"/>.</summary>
internal sealed class SegmentOperation()
    : TiledOperation(
        "segment",
        "Find the thin structures in an image or a volume, as a mask.",
        "photo.png --preset auto -o mask.png --overlay check.png"
    ),
        IDividedOperation
{
    /// <summary>What the survey of a large image counts for in the progress.</summary>
    private const double SurveyShare = 0.1;

    /// <summary>The room that one thread needs for structures of the usual widths.</summary>
    private const double RoomForSample = 100;
    private const double RoomForTile = 200 << 20;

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

    public override OutputParameter Picture => Overlay;

    public override double PictureBytes(ImageSize size) => Overlays.BytesFor(size);

    public override double LeastRoom(ImageSize size) => Math.Min(RoomForSample * size.Count, RoomForTile);

    public override SampleType TypeOf(OutputParameter? output) =>
        output == Response ? SampleType.Float32 : SampleType.UInt8;

    public override Outcome Run(OperationContext context)
    {
        var preset = context.Get(Choice);
        (context, var request) = RequestOf(preset, context);
        var (result, tiles) = OperationContext.Finitely(null, () => Segment(preset, request, context));
        long inView = result.FieldOfView is { } view
            ? Census.CountSet(view, context.Execution)
            : request.Image.Size.Count;
        Advise(preset, context, result, inView);
        var outcome = ImagesOf(preset, context, request.Image, result, tiles);
        Report(preset, context, result, inView, outcome.Facts);
        return outcome;
    }

    public TiledDraft Draft(OperationContext context)
    {
        var preset = context.Get(Choice);
        var request = RequestOf(preset, context).Request;
        var surveyed = OperationContext.Finitely(null, () => preset.Survey!(request, context.Execution));
        return new(surveyed.Tiles, Find, output => output is null ? surveyed.Draft.Mask
            : output == Response ? surveyed.Draft.Response
            : null);

        void Find(IReadOnlyList<int> tiles, Execution execution) => OperationContext.Finitely(null, () =>
            {
                surveyed.Find(tiles, execution);
                return tiles;
            });
    }

    protected override bool WorksInTiles(Arguments arguments) => arguments.Get(Choice).Survey is not null;

    /// <summary>What the preset is asked for, and the run with the samples that it sees.</summary>
    private static (OperationContext Context, TiledRequest Request) RequestOf(Preset preset, OperationContext context)
    {
        if (context.Tiles.Size.IsVolume && !preset.TakesVolumes)
            throw NotForVolumes(preset, context);
        var view = GivenMask.ViewOf(context, View);
        context = context.FiniteTilesWithin(preset.SeesOutside ? null : view);
        var input = context.Tiles;
        var image = input.IsColor ? preset.ChannelOf(input) : context.SingleSource("a segmentation");
        var request = new TiledRequest(image, PresetOptions.Read(context))
        {
            View = view,
            Colors = input.IsColor ? input.Channels : null,
            WantsResponse = context.WantsAll || context.Arguments.IsGiven(Response),
            Room = context.Room,
        };
        return (context, request);
    }

    /// <summary>The result, and its tiles unless the preset takes the image whole.</summary>
    private static (TiledResult, Tiling?) Segment(Preset preset, TiledRequest request, OperationContext context)
    {
        if (preset.Survey is { } survey)
        {
            var size = request.Image.Size;
            double share = TileSizes.For(size).IsSmall(size) ? MethodPair.SurveyShare : SurveyShare;
            var surveyed = survey(request, context.Execution.Part(0, share));
            return (surveyed.Join(context.Execution.Part(share, 1)), surveyed.Tiles);
        }

        var options = request.Options with { FieldOfView = request.View?.Held };
        var whole = preset.Segment(new(request.Image.Held!, options, context));
        var result = new TiledResult
        {
            Mask = ImageSource.Of(whole.Mask),
            Response = ImageSource.Of(whole.Response),
            FieldOfView = whole.FieldOfView is { } view ? ImageSource.Of(view) : null,
            MaskSamples = whole.Mask.Samples.Count(byte.MaxValue),
            Widths = whole.Widths,
            Polarity = whole.Polarity,
            Threshold = whole.Threshold,
            Changes = _ => true,
        };
        return (result, null);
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
        return new($"it is a {context.Tiles.Size} volume, and --preset {preset.Name} takes 2D images. Use {others}.");
    }

    private static void Advise(Preset preset, OperationContext context, TiledResult result, long inView)
    {
        if (result.MaskSamples == 0)
            context.Note(preset.NothingFound(result));
        bool soughtView = preset.FindsView && !context.Arguments.IsGiven(View);
        if (soughtView && inView == result.Mask.Size.Count)
        {
            context.Note(
                "No dark surround was found, so the whole picture is the field of view. "
                    + "If it has a surround, give --fov; if it is a crop, give --widths."
            );
        }

        if (context.Tiles.IsColor && !context.Arguments.IsGiven(Choice) && result.Polarity == Polarity.Bright)
        {
            context.Note(
                "No --preset was given, so bright fibers were sought in the gray image. --preset auto finds other structures too."
            );
        }
    }

    private static Outcome ImagesOf(
        Preset preset,
        OperationContext context,
        ImageSource image,
        TiledResult result,
        Tiling? tiles
    )
    {
        var outcome = new Outcome(Drafted(context.ProductOf(result.Mask, result.MaskSamples)));
        if (result.Response is { } response)
        {
            outcome.Others[Response] = Drafted(
                context.ProductOf(response, asWhole: whole => preset.ResponseOf(whole, image.SampleType))
            );
        }

        if (context.Arguments.IsGiven(Overlay))
            outcome.Others[Overlay] = new ImageProduct(Overlays.Of(image, result.Mask, context.Execution));
        if (context.Arguments.IsGiven(SaveView))
            outcome.Others[SaveView] = context.ProductOf(result.FieldOfView ?? Piecewise.Full(image.Geometry));
        return outcome;

        Product Drafted(Product product) =>
            product is TiledProduct large ? large with { Drafted = (tiles!, result.Changes) } : product;
    }

    private static void Report(
        Preset preset,
        OperationContext context,
        TiledResult result,
        long inView,
        OrderedDictionary<string, object?> facts
    )
    {
        context.Arguments.GetOrChoose(PresetOptions.Widths, () => [result.Widths.Min, result.Widths.Max]);
        if (preset.Options.Contains(PresetOptions.Polarity) && !context.Get(PresetOptions.Invert))
            context.Arguments.GetOrChoose(PresetOptions.Polarity, () => result.Polarity);
        if (result.Threshold is > 0 and double threshold)
            context.Arguments.GetOrChoose(PresetOptions.Threshold, () => threshold);
        string channel = preset.UsesGreen ? "green" : "gray";
        facts["channel"] = context.Tiles.IsColor ? channel : null;
        facts["mask_pixels"] = result.MaskSamples;
        facts["fov_pixels"] = inView;
        facts["polarity"] = PresetOptions.WordOf(result.Polarity);
        facts["widths"] = new[] { result.Widths.Min, result.Widths.Max };
        facts["threshold"] = result.Threshold;
    }
}
