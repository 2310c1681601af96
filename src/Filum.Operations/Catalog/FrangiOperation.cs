using Filum.Operations.Model;
using Filum.Segmentation;
using Filum.Tensors;

namespace Filum.Operations.Catalog;

/// <summary><c>filum tensor frangi</c>.</summary>
internal sealed class FrangiOperation()
    : Operation(
        "tensor frangi",
        "How much each pixel is like a ridge or a tube, from 0 to 1, by the Hessian at several scales (Frangi et al., 1998).",
        "photo.png --dark --sigma 1,2,4 -o vesselness.tif"
    )
{
    /// <summary>For each sample: the copies that filling the outside of a field of view takes.</summary>
    private const double FillingBytes = 24;

    private static readonly FrangiOptions Defaults = new();

    private static readonly Parameter<double[]> Sigmas = TensorOperation.SigmaList(
        "The scales of the Hessian, in pixels: about 0.6 times the widths of the structures.",
        string.Join(',', Defaults.Sigmas)
    );
    private static readonly Parameter<bool> Dark = Parameters.Flag(
        "dark",
        "The structures are darker than their background."
    );
    private static readonly Parameter<double> Alpha = Parameters.Number(
        "alpha",
        "In a volume, how round a tube must be across. Less accepts flatter ones.",
        Bounds.Positive,
        Defaults.Alpha
    );
    private static readonly Parameter<double> Beta = Parameters.Number(
        "beta",
        "How much a structure may be like a blob. Less accepts only longer ones.",
        Bounds.Positive,
        Defaults.Beta
    );

    private static readonly Parameter<double> Contrast = Parameters.Number(
        "contrast",
        "Frangi's c: the Hessian's norm that counts as structure, in the image's units. By default half the greatest. Less brings out fainter ones.",
        Bounds.Positive
    );

    private static readonly InputParameter View = new(
        "fov",
        "A mask of the field of view. What lies outside it has no effect, and the result is 0 there."
    );

    public override IReadOnlyList<Parameter> OwnParameters => [Sigmas, Dark, Alpha, Beta, Contrast, View];

    public override bool TakesNaN(Arguments arguments) => arguments.IsGiven(View);

    public override double WorkingBytes(OperationContext context) =>
        context.Input.Size.Count
        * (6.0 + (4 * context.Input.Channels.Count) + (context.Arguments.IsGiven(View) ? FillingBytes : 0));

    /// <summary>The outside of a field of view is filled from any distance.</summary>
    public override Reach? ReachOf(Arguments arguments, Geometry geometry) =>
        arguments.IsGiven(View)
            ? null
            : Reach.Round(geometry, steps => Math.Ceiling(4 * arguments.Get(Sigmas).Max() * steps));

    public override IReadOnlyList<Fact> Facts =>
        [new("contrasts", FactKind.Numbers, "The contrast that was used for each channel.")];

    public override Outcome Run(OperationContext context)
    {
        if (!context.Input.Size.IsVolume && context.Arguments.IsGiven(Alpha))
            context.Note("--alpha has no effect on a 2D image.");
        var options = new FrangiOptions
        {
            Sigmas = context.Get(Sigmas),
            Dark = context.Get(Dark),
            Alpha = context.Get(Alpha),
            Beta = context.Get(Beta),
            Contrast = context.Arguments.TryGet(Contrast, out double given) ? given : null,
        };
        var view = context.Companion(View) is { } mask
            ? GivenMask.Of(mask, context.Get(View), context.Note, isView: true)
            : null;
        context = context.FiniteWithin(view);
        List<double> contrasts = [];
        var result = context.MapChannels(
            (channel, execution) =>
            {
                var found = Frangi.Filter(
                    view is null ? channel : FieldOfView.FillOutside(channel, view, execution),
                    options,
                    execution
                );
                contrasts.Add(found.Contrast);
                return new Steps(execution).Within(found.Response, view);
            }
        );
        if (contrasts is [var only])
            context.Arguments.GetOrChoose(Contrast, () => only);
        return new(new ImageProduct(result) { NaturalRange = new(0, 1) })
        {
            Facts = { ["contrasts"] = contrasts.ToArray() },
        };
    }
}
