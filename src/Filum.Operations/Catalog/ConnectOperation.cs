using Filum.Operations.Model;
using Filum.Segmentation;

namespace Filum.Operations.Catalog;

/// <summary><c>filum connect</c>.</summary>
internal sealed class ConnectOperation()
    : TiledOperation(
        "connect",
        "Bridge the gaps in the lines of a mask, in 2D or 3D.",
        "mask.png --guide photo.png -o joined.png --bridges added.png"
    )
{
    /// <summary>Beside what measuring takes: the masks, and the guide smoothed for a few widths.</summary>
    private const double OwnBytes = 16;

    private static readonly InputParameter Guide = new(
        "guide",
        "The image that the mask was found in. Without it, only the mask's geometry counts."
    );

    private static readonly Parameter<double> MaxGap = Parameters.Number(
        "max-gap",
        "The greatest length of a bridge, in pixels. By default a line goes on as far as the guide supports it, and ends that face each other are joined across 8 widths, or 24 pixels if that is more.",
        new(0)
    );

    private static readonly InputParameter View = new(
        "fov",
        "A mask outside which nothing is added, and the guide has no effect."
    );

    private static readonly OutputParameter Bridges = new("bridges", "Also write a mask of what was added.");

    public override string Details =>
        "Each free end is carried on while the guide supports a line, bright or dark, and joined to what it meets. Sizes are in samples, whatever the spacing.";

    public override IReadOnlyList<Parameter> OwnParameters => [Guide, MaxGap, View, Bridges];

    public override IReadOnlyList<Fact> Facts =>
        [
            new("joins", FactKind.Count, "The lines that were added and meet an end or a branch."),
            new("extensions", FactKind.Count, "Those that meet nothing."),
            new("bridge_pixels", FactKind.Count, "The samples that were added."),
        ];

    public override bool ShowsFacts(Arguments arguments) => true;

    public override double WorkingBytes(OperationContext context) =>
        context.Input.Size.Count * (MeasureOperation.BytesPerSample + OwnBytes);

    public override Outcome Run(OperationContext context)
    {
        var mask = GivenMask.OfInput(context).Mask;
        long set = context.Tiles.SetSamples ?? Census.CountSet(mask, context.Execution);
        if (2 * set > mask.Size.Count)
        {
            context.Note(
                "The mask covers most of the image. Give the mask first, with its lines white on black, and the image as --guide."
            );
        }

        var view = GivenMask.ViewOf(context, View);
        if (context.CompanionTiles(Guide) is not null)
            context = context.FiniteTilesWithin(view, Guide);
        var guide = context.CompanionTiles(Guide)?.ToGray();
        double? maxGap = context.Arguments.TryGet(MaxGap, out double gap) ? gap : null;
        var result = OperationContext.Finitely(Guide, () =>
            Gaps.Bridge(mask, guide, view, maxGap, context.Room, context.Execution)
        );
        return new(context.ProductOf(result.Mask, set + result.BridgeSamples))
        {
            Others = { [Bridges] = context.ProductOf(result.Bridges, result.BridgeSamples) },
            Facts =
            {
                ["joins"] = result.Joins,
                ["extensions"] = result.Extensions,
                ["bridge_pixels"] = result.BridgeSamples,
            },
        };
    }

    internal override bool TakesNaN(Arguments arguments, InputParameter? image) => image == Guide;
}
