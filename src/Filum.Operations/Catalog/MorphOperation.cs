using Filum.Adaptive;
using Filum.Classical;
using Filum.Operations.Model;
using static Filum.Operations.Catalog.MorphParameters;

namespace Filum.Operations.Catalog;

/// <summary>
/// The commands that <c>filum morph</c> and <c>filum adaptive</c> both have: one operator of a <see cref="Morphology"/>
/// each.
/// </summary>
internal sealed class MorphOperation(bool adaptive, MorphOperation.Operator what)
    : Operation(
        $"{(adaptive ? "adaptive" : "morph")} {what.Name}",
        what.Summary,
        $"photo.png {(adaptive ? "--scales 1:1:4" : "--radius 3")} -o {what.Output}"
    )
{
    private static readonly Parameter<double> Low = Parameters.Number(
        "low",
        "The gradient that an edge must keep; by default two thirds of --high, or else Otsu's threshold of the gradient.",
        new(0)
    );
    private static readonly Parameter<double> High = Parameters.Number(
        "high",
        "The gradient that an edge must reach somewhere; by default 1.5 times --low, or the greatest gradient if that is less.",
        new(0)
    );

    private static readonly Operator[] Operators =
    [
        new("dilate", "Grow what is bright.", "dilated.png", Needs.Dilation, (m, image, _, execution) =>
            m.Dilate(image, execution)
        ),
        new("erode", "Shrink what is bright.", "eroded.png", Needs.Dilation, (m, image, _, execution) =>
            m.Erode(image, execution)
        ),
        new(
            "open",
            "Remove the bright details that the shape does not fit in.",
            "opened.png",
            Needs.Nothing,
            (m, image, _, execution) => m.Open(image, execution)
        ),
        new(
            "close",
            "Fill the dark details that the shape does not fit in.",
            "closed.png",
            Needs.Nothing,
            (m, image, _, execution) => m.Close(image, execution)
        ),
        new(
            "tophat",
            "Keep only the small bright details: the image less its opening.",
            "bright.png",
            Needs.Finite,
            (m, image, _, execution) => m.TopHat(image, execution)
        ),
        new(
            "blackhat",
            "Keep only the small dark details, as bright ones: the closing less the image.",
            "dark.png",
            Needs.Finite,
            (m, image, _, execution) => m.BlackHat(image, execution)
        ),
        new("gradient", "The dilation less the erosion.", "gradient.png", Needs.Both, (m, image, _, execution) =>
            m.Gradient(image, execution)
        ),
        new(
            "laplacian",
            "The dilation plus the erosion, less twice the image.",
            "laplacian.tif",
            Needs.Both,
            (m, image, _, execution) => m.Laplacian(image, execution),
            IsSigned: true
        ),
        new(
            "enhance",
            "Steepen edges: the image less its Laplacian.",
            "enhanced.tif",
            Needs.Both,
            (m, image, _, execution) => m.Enhance(image, execution)
        ),
        new(
            "center",
            "Remove small details of both signs alike: the morphological center.",
            "smooth.png",
            Needs.Nothing,
            (m, image, _, execution) => m.Center(image, execution)
        ),
        new(
            "toggle",
            "Sharpen: take the nearer of the dilation and the erosion.",
            "sharp.png",
            Needs.Both,
            (m, image, _, execution) => m.Toggle(image, execution)
        ),
        new(
            "edges",
            "A mask of the Laplacian's zero crossings where the gradient is strong.",
            "edges.png",
            Needs.Both,
            Edges
        ),
    ];

    [Flags]
    internal enum Needs
    {
        Nothing = 0,
        Dilation = 1,
        Finite = 2,
        Both = Dilation | Finite,
    }

    public override IReadOnlyList<Parameter> OwnParameters =>
        [
            ShapeOption,
            adaptive ? ScalesOption : Radius,
            .. what.Needs.HasFlag(Needs.Dilation) ? [] : new[] { Directions },
            .. what.Name == "edges" ? new[] { Low, High } : [],
        ];

    public static IReadOnlyList<Operation> Classical() =>
        [
            .. Operators.Select(what => new MorphOperation(adaptive: false, what)),
            new AlternatingOperation(),
            new SizesOperation(),
            new ReconstructOperation(),
            new LevelOperation(),
        ];

    public static IReadOnlyList<Operation> Adaptive() =>
        [
            new DecomposeOperation(),
            .. Operators.Select(what => new MorphOperation(adaptive: true, what)),
            new DenoisingOperation(),
        ];

    public override void Check(Arguments arguments)
    {
        if (!adaptive)
            CheckRadius(arguments);
        if (arguments.Get(ShapeOption) == Shape.Lines && what.Needs.HasFlag(Needs.Dilation))
        {
            throw new UsageException(
                $"lines has no dilation or erosion, which '{what.Name}' needs. It serves the operators that are made of openings and closings.",
                ShapeOption
            );
        }
        if (arguments.TryGet(Low, out double low) && arguments.TryGet(High, out double high) && low > high)
            throw new UsageException("cannot be above --high.", Low);
    }

    public override double WorkingBytes(OperationContext context)
    {
        int sample = adaptive || context.Get(ShapeOption) == Shape.Parabola ? 4 : context.Input.SampleType.Bytes();
        int result =
            what.Needs.HasFlag(Needs.Finite)
            && (context.Input.SampleType == SampleType.Int16 || what.Name is "laplacian" or "enhance")
                ? 4
                : sample;
        double between = what.Name switch
        {
            "edges" => 12 + (4 * sample),
            "center" => 5 * sample,
            "dilate" or "erode" => 0,
            _ => 2 * sample,
        };
        double scratch = adaptive ? 16 : (context.Get(ShapeOption) is Shape.Parabola or Shape.Lines ? 2 : 1) * sample;
        return (adaptive ? DecomposeOperation.BytesFor(context) : 0)
            + (
                context.Input.Size.Count
                * ((result * context.Input.Channels.Count) + (adaptive ? 0 : between) + scratch)
            );
    }

    public override Reach? ReachOf(Arguments arguments, Geometry geometry) =>
        adaptive || what.Name == "edges"
            ? null
            : ReachOfShape(
                arguments,
                geometry,
                what.Name == "center" ? 6
                    : what.Needs.HasFlag(Needs.Dilation) ? 1
                    : 2,
                arguments.Get(Radius)
            );

    public override Outcome Run(OperationContext context)
    {
        var family = FamilyOf(context, ShapeOption, adaptive ? 0 : context.Get(Radius));
        if (adaptive)
            WarnOfFlatDisk(context, 1);
        if (adaptive || what.Needs.HasFlag(Needs.Finite))
            context.RequireFinite();
        var morphology = adaptive
            ? new AdaptiveMorphology(context.Get(ScalesOption), family)
            : family.At(context.Get(Radius));
        if (what.Name == "edges")
            context.SingleChannel("an edge map");
        var result = context.MapChannels(
            (channel, execution) => what.Apply(morphology, channel, context.Arguments, execution)
        );
        if (what.Name == "edges" && !context.Arguments.IsGiven(Low) && !context.Arguments.IsGiven(High))
        {
            context.Note(
                FormattableString.Invariant(
                    $"The thresholds were chosen as --low {context.Get(Low):G4} --high {context.Get(High):G4}. Lower ones find fainter edges."
                )
            );
        }
        return what.IsSigned ? new(new ImageProduct(result)) : InUnits(result, context);
    }

    private static Image<byte> Edges(Morphology morphology, Image image, Arguments arguments, Execution execution)
    {
        var edges = morphology.Edges(
            image,
            arguments.TryGet(Low, out double low) ? low : null,
            arguments.TryGet(High, out double high) ? high : null,
            execution
        );
        arguments.GetOrChoose(Low, () => edges.Low);
        arguments.GetOrChoose(High, () => edges.High);
        return edges.Mask;
    }

    internal sealed record Operator(
        string Name,
        string Summary,
        string Output,
        Needs Needs,
        Func<Morphology, Image, Arguments, Execution, Image> Apply,
        bool IsSigned = false
    );
}
