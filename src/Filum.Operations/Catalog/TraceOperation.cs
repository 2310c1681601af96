using Filum.Drawing;
using Filum.IO;
using Filum.IO.Networks;
using Filum.Measurement;
using Filum.Operations.Model;
using Filum.Segmentation;

namespace Filum.Operations.Catalog;

/// <summary><c>filum trace</c>.</summary>
internal sealed class TraceOperation()
    : Operation(
        "trace",
        "Find the centerline of a thin structure through some points, with its widths.",
        "photo.png --points \"20,30 120,80\" -o path.swc"
    )
{
    /// <summary>The mask and the overlay. The search itself holds little.</summary>
    private const double BytesPerSample = 8;

    /// <summary>A path that is on a line for less of its length gets a note.</summary>
    private const double LeastSupport = 0.7;

    private static readonly Parameter<double[][]> Points = new(
        "points",
        ParameterKind.Positions,
        "\"X,Y[,Z] ...\"",
        "Two or more places near the line, in order, in pixels from 0 at the top left.",
        "two or more positions with spaces between them, such as \"120,80 40,30\"",
        text => Markers.Positions<double>(text) is { Length: > 1 } points ? points : throw new FormatException()
    )
    {
        IsRequired = true,
    };

    private static readonly Parameter<Polarity> Sought = Parameters.Choice<Polarity>(
        "polarity",
        "Whether the line is brighter or darker than its surroundings.",
        Polarity.Auto
    );

    private static readonly Parameter<double> Width = Parameters.Number(
        "width",
        "About the line's width, in pixels. By default it is found at each point, up to about 60, or 15 in a volume.",
        new(SegmentationOptions.LeastWidth, SegmentationOptions.GreatestWidth)
    );

    private static readonly OutputParameter Overlay = new(
        "overlay",
        "Also write the input with the path in color; for a volume, its maxima along z, y and x."
    );

    public override string Details =>
        "Each point is snapped to the nearest ridge. Positions are in pixels, and sizes in the units of the spacing.";

    public override OutputKind Output => OutputKind.Line;

    public override IReadOnlyList<Parameter> OwnParameters => [Points, Sought, Width, Overlay];

    public override IReadOnlyList<Fact> Facts =>
        [
            new("length", FactKind.Number, "The path's length."),
            new("mean_width", FactKind.Number, "Its mean width, at half the line's height."),
            new("polarity", FactKind.Text, "Whether a bright or a dark line was followed."),
            new("support", FactKind.Number, "The share of its length on which the image shows a line."),
            new("unit", FactKind.Text, "The unit of the length and the width."),
        ];

    public override bool ShowsFacts(Arguments arguments) => true;

    public override double WorkingBytes(OperationContext context) => context.Input.Size.Count * BytesPerSample;

    public override Outcome Run(OperationContext context)
    {
        context.RequireFinite();
        var image = context.SingleChannel("a path");
        double[][] given = context.Get(Points);
        Markers.PointsOf(
            context,
            Points,
            Array.ConvertAll(given, at => Array.ConvertAll(at, part => (int)(part + 0.5)))
        );
        Position[] points = Array.ConvertAll(given, at => new Position(at[0], at[1], at.ElementAtOrDefault(2)));
        if (points.Distinct().Count() < 2)
            throw new UsageException("are all the same, and a path needs two that are apart.", Points);

        TraceOptions options = new()
        {
            Polarity = context.Get(Sought),
            Width = context.Arguments.TryGet(Width, out double width) ? width : null,
        };
        var result = PathTracer.Trace(image, points, options, context.Execution);
        if (result.Support < LeastSupport)
        {
            context.Note(
                FormattableString.Invariant(
                    $"The image shows a line on only {100 * result.Support:0}% of the path. Check it, and give more --points, or --polarity or --width."
                )
            );
        }
        else if (result.LongestGap > 0)
        {
            context.Note(
                FormattableString.Invariant(
                    $"The path crosses {result.LongestGap:0} pixels where the image shows no line, so it may cut across. Check it, and give more --points if it does."
                )
            );
        }

        var outcome = new Outcome(ProductOf(result, context))
        {
            Facts =
            {
                ["length"] = result.Network.Length,
                ["mean_width"] = result.Network.Width,
                ["polarity"] = PresetOptions.WordOf(result.Polarity),
                ["support"] = result.Support,
                ["unit"] = result.Network.Unit,
            },
        };
        if (context.Arguments.IsGiven(Overlay))
            outcome.Others[Overlay] = new ImageProduct(Pictures.Overlay(image, result.Mask()));
        return outcome;
    }

    private static Product ProductOf(TraceResult result, OperationContext context) =>
        (context.Output, OutputKind.Line.For(context.Output)) switch
        {
            ({ } path, OutputKind.Network) => new TextProduct(
                NetworkFile.Writer(path, result.Network, BranchTable.Of(result.Network), text =>
                    context.Note($"{path}: {text}")
                )
            ),
            (_, OutputKind.Table) => NetworkTables.Points(result.Network),
            _ => new ImageProduct(result.Mask()),
        };
}
