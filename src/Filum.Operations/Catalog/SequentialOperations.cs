using Filum.Classical;
using Filum.Drawing;
using Filum.Measurement;
using Filum.Operations.Model;
using static Filum.Operations.Catalog.MorphParameters;

namespace Filum.Operations.Catalog;

/// <summary><c>filum morph asf</c>.</summary>
internal sealed class AlternatingOperation()
    : Operation(
        "morph asf",
        "Smooth by closing and opening in turn, at each size from 1 to --radius.",
        "photo.png --radius 3 --first mean -o smooth.png"
    )
{
    public override IReadOnlyList<Parameter> OwnParameters => [ShapeOption, Radius, Directions, First];

    public override void Check(Arguments arguments) => CheckRadius(arguments, leastCount: 0);

    public override double WorkingBytes(OperationContext context) =>
        context.Input.Size.Count * (16.0 + (4 * context.Input.Channels.Count));

    public override Reach? ReachOf(Arguments arguments, Geometry geometry) =>
        ReachOfShape(
            arguments,
            geometry,
            4,
            Enumerable.Range(1, (int)arguments.Get(Radius)).Select(radius => (double)radius)
        );

    public override Outcome Run(OperationContext context)
    {
        var family = FamilyOf(context, ShapeOption, context.Get(Radius));
        if (context.Get(First) == FirstFilter.Mean)
            context.RequireFinite();
        return InUnits(
            context.MapChannels(
                (channel, execution) =>
                    family.Alternate(channel, (int)context.Get(Radius), context.Get(First), execution)
            ),
            context
        );
    }
}

/// <summary><c>filum morph granulometry</c>.</summary>
internal sealed class SizesOperation()
    : Operation(
        "morph granulometry",
        "Measure how much of the bright and of the dark structures each size up to --radius keeps.",
        "photo.png --radius 12 -o sizes.csv --plot sizes.png"
    )
{
    private static readonly OutputParameter Plot = new(
        "plot",
        "Also write a picture of the curves and the pattern spectrum."
    );

    private static readonly OutputParameter Residues = new(
        "residues",
        "Also write what each size removes, as bright-1, dark-1, bright-2, ... in this folder.",
        OutputKind.Folder
    );

    public override string Details =>
        "The table has the columns radius, volume, remaining and removed for openings, and the last three with dark_ in front for closings.";

    public override OutputKind Output => OutputKind.Table;

    public override IReadOnlyList<Parameter> OwnParameters => [ShapeOption, Radius, Directions, Plot, Residues, Format];

    public override void Check(Arguments arguments) => CheckRadius(arguments, leastCount: 1);

    public override double WorkingBytes(OperationContext context) =>
        context.Input.Size.Count * 4.0 * (4 + (context.Arguments.IsGiven(Residues) ? 2 * context.Get(Radius) : 0));

    public override Outcome Run(OperationContext context)
    {
        var image = context.SingleChannel("a granulometry");
        context.RequireFinite();
        var family = FamilyOf(context, ShapeOption, context.Get(Radius));
        List<(string, ImageProduct)> residues = [];
        Granulometry bright = Measure("bright", 0);
        Granulometry dark = Measure("dark", 1);
        var outcome = new Outcome(
            new TableProduct(
                ["radius", "volume", "remaining", "removed", "dark_volume", "dark_remaining", "dark_removed"],
                [
                    .. bright.Rows.Zip(dark.Rows, (up, down) =>
                        new object[]
                        {
                            up.Size,
                            up.Volume,
                            up.Remaining,
                            up.Removed,
                            down.Volume,
                            down.Remaining,
                            down.Removed,
                        }
                    ),
                ]
            ).InUnit("radius", PixelTables.SideOf(image.Geometry))
        );
        outcome.Others[Residues] = new FolderProduct(residues);
        if (context.Arguments.IsGiven(Plot))
        {
            outcome.Others[Plot] = new ImageProduct(
                Plots.Granulometry(
                    PixelTables.Title("radius", PixelTables.SideOf(image.Geometry)),
                    ("bright", bright),
                    ("dark", dark)
                )
            );
        }
        return outcome;

        Granulometry Measure(string name, int half) =>
            family.Granulometry(
                image,
                (int)context.Get(Radius),
                dark: half == 1,
                context.Arguments.IsGiven(Residues)
                    ? (size, residue) => residues.Add(($"{name}-{size}{ExtensionOf(context)}", new(residue)))
                    : null,
                context.Execution.Step(half, 2)
            );
    }
}
