using Filum.Drawing;
using Filum.IO;
using Filum.Operations.Model;
using Filum.Segmentation;

namespace Filum.Operations.Catalog;

/// <summary><c>filum segment</c>.</summary>
internal sealed class SegmentOperation()
    : Operation(
        "segment",
        "Find the thin structures in an image or a volume, as a mask.",
        "photo.png --preset retina -o vessels.png --overlay check.png"
    )
{
    private const string RetinaPreset = "retina";
    private const string PaperPreset = "retina-paper";
    private const string CracksPreset = "cracks";
    private const string FibersPreset = "fibers";
    private const string AngiogramPreset = "angiogram";

    private static readonly string[] Presets = [RetinaPreset, PaperPreset, CracksPreset, FibersPreset, AngiogramPreset];

    private static readonly Parameter<string> Preset = new(
        "preset",
        string.Join('|', Presets),
        "retina finds the vessels in a fundus photograph, cracks the dark cracks in a surface, fibers bright strands in 2D or 3D, and angiogram the bright vessels in a scan. retina-paper is the method of Xu et al. (2016).",
        Parameters.OneOf(Presets),
        text =>
            Array.Find(Presets, name => name.Equals(text, StringComparison.OrdinalIgnoreCase))
            ?? throw new FormatException()
    )
    {
        Choices = Presets,
        Default = FibersPreset,
    };

    private static readonly Parameter<double[]> Widths = new(
        "widths",
        "MIN,MAX",
        "The widths of the thinnest and the thickest structures, in pixels. By default 2,6 for fibers, 2,16 for angiogram and 2,7 for cracks; for retina they follow from the field of view.",
        $"two numbers in order from {SegmentationOptions.LeastWidth} to {SegmentationOptions.GreatestWidth}, such as 2,10",
        text =>
            Parameters.List<double>(text, new(SegmentationOptions.LeastWidth, SegmentationOptions.GreatestWidth), 2, 2)
                is var both
            && both[0] <= both[1]
                ? both
                : throw new FormatException()
    );

    private static readonly Parameter<double> Sensitivity = Parameters.Number(
        "sensitivity",
        "Above 1, fainter structures are found, and more that is none.",
        new(0.1, 10),
        1
    );
    private static readonly Parameter<bool> Invert = Parameters.Flag(
        "invert",
        "Seek dark fibers, or bright cracks, or the bright vessels of a fluorescein angiogram with retina."
    );
    private static readonly InputParameter View = new(
        "fov",
        "A mask of the field of view. Nothing is found outside it. The retina presets find it if it is not given."
    );
    private static readonly Parameter<double> Seed = Parameters.Number(
        "t-min",
        "For retina-paper: a shape whose elongation is below this is surely a vessel.",
        Bounds.Positive,
        RetinaPaper.DefaultSeed
    );
    private static readonly Parameter<double> Height = Parameters.Number(
        "d0",
        "For retina-paper: how far the elongation may rise around such a shape.",
        Bounds.Positive,
        RetinaPaper.DefaultHeight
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
        "Of a color image, the retina presets take the green channel and the others the gray. The report's mask_pixels and fov_pixels count the samples of the mask and of the field of view.";

    public override InputKind Input => InputKind.AllChannels;

    public override IReadOnlyList<Parameter> OwnParameters =>
        [Preset, Widths, Sensitivity, Invert, View, Response, Overlay, SaveView, Seed, Height];

    public override void Check(Arguments arguments)
    {
        bool paper = arguments.Get(Preset) == PaperPreset;
        if (
            Array.Find<Parameter>(paper ? [Widths, Sensitivity, Invert] : [Seed, Height], arguments.IsGiven) is { } idle
        )
        {
            throw new UsageException(
                paper
                    ? "is not an option of retina-paper, which has --t-min and --d0."
                    : "is an option of --preset retina-paper only.",
                idle
            );
        }
    }

    public override double WorkingBytes(OperationContext context) =>
        context.Input.Size.Count
        * context.Get(Preset) switch
        {
            PaperPreset => context.Input.SampleType == SampleType.UInt8 ? 80.0 : 320,
            RetinaPreset => context.Input.Size.Count > 6_000_000 ? 70 : 130,
            _ => 100,
        };

    public override Outcome Run(OperationContext context)
    {
        string preset = context.Get(Preset);
        if (context.Input.Size.IsVolume && preset is not (FibersPreset or AngiogramPreset))
        {
            throw new UnusableImageException(
                Location.IsFolder(context.Files?.Input)
                    ? $"a folder is read as the slices of one volume, and --preset {preset} takes one photograph. 'filum run' takes a folder of them."
                    : $"it is a {context.Input.Size} volume, and --preset {preset} takes 2D images. Use fibers or angiogram."
            );
        }

        context.RequireFinite();
        var image =
            !context.Input.IsColor ? context.SingleChannel("a segmentation")
            : preset is RetinaPreset or PaperPreset ? context.Input.Channels[1]
            : context.Input.ToGray();
        var options = new SegmentationOptions
        {
            Widths = context.Arguments.TryGet(Widths, out double[]? widths) ? (widths[0], widths[1]) : null,
            Sensitivity = context.Get(Sensitivity),
            Invert = context.Get(Invert),
            FieldOfView = context.Companion(View) is { } given
                ? GivenMask.Of(given, context.Get(View), context.Note, isView: true)
                : null,
        };
        if (context.Input.Geometry.SpacingRatio > 2.5)
            context.WarnOfUnequalSpacing();
        var result = preset switch
        {
            RetinaPreset => Retina.Segment(context.Input, options, context.Execution),
            CracksPreset => Cracks.Segment(image, options, context.Execution),
            FibersPreset => Fibers.Segment(image, options, context.Execution),
            AngiogramPreset => Angiogram.Segment(image, options, context.Execution),
            _ => ByThePaper(context.Input, options.FieldOfView, context),
        };
        return Report(result, image, context);
    }

    private static SegmentationResult ByThePaper(MultichannelImage photograph, Image? view, OperationContext context)
    {
        if (Math.Min(photograph.Size.Width, photograph.Size.Height) > 1200)
        {
            context.Note(
                $"This preset finds vessels up to 10 pixels wide, and those of a {photograph.Size} photograph may be wider. --preset retina suits any size."
            );
        }
        return RetinaPaper.Segment(photograph, view, context.Get(Seed), context.Get(Height), context.Execution);
    }

    private static Outcome Report(SegmentationResult result, Image image, OperationContext context)
    {
        string preset = context.Get(Preset);
        context.Arguments.GetOrChoose(Widths, () => [result.Widths.Min, result.Widths.Max]);
        int found = result.Mask.Samples.Count(byte.MaxValue);
        if (found == 0)
        {
            context.Note(
                preset == PaperPreset
                    ? "No vessel was found. This preset seeks dark, thin and long ones; a greater --t-min accepts shorter ones."
                    : FormattableString.Invariant(
                        $"Nothing was found. --preset {preset} sought {(preset is FibersPreset or AngiogramPreset != context.Get(Invert) ? "bright" : "dark")} structures {result.Widths.Min} to {result.Widths.Max} pixels wide; see --invert, --widths and --sensitivity."
                    )
            );
        }

        if (
            preset is RetinaPreset or PaperPreset
            && !context.Arguments.IsGiven(View)
            && result.FieldOfView?.Samples.Contains(byte.MinValue) == false
        )
        {
            context.Note(
                "No dark surround was found, so the whole picture is the field of view. If it has a surround, give --fov; if it is a crop, give --widths."
            );
        }
        if (context.Input.IsColor && !context.Arguments.IsGiven(Preset))
            context.Note("No --preset was given, so bright fibers were sought in the gray image.");
        var outcome = new Outcome(new ImageProduct(result.Mask))
        {
            Others =
            {
                [Response] =
                    preset == PaperPreset
                        ? new ImageProduct(result.Response) { UnitsOf = image.SampleType }
                        : new ImageProduct(result.Response) { NaturalRange = new(0, 1) },
            },
            Facts =
            {
                ["channel"] =
                    !context.Input.IsColor ? null
                    : preset is RetinaPreset or PaperPreset ? "green"
                    : "gray",
                ["mask_pixels"] = found,
                ["fov_pixels"] = result.FieldOfView?.Samples.Count(byte.MaxValue) ?? image.Size.Count,
            },
        };
        if (context.Arguments.IsGiven(Overlay))
            outcome.Others[Overlay] = new ImageProduct(Pictures.Overlay(image, result.Mask));
        if (context.Arguments.IsGiven(SaveView))
        {
            outcome.Others[SaveView] = new ImageProduct(
                result.FieldOfView?.WithGeometry(image.Geometry) ?? image.ConvertTo<byte>(0, byte.MaxValue)
            );
        }
        return outcome;
    }
}
