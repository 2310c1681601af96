using Filum.Drawing;
using Filum.Measurement;
using Filum.Operations.Jobs;
using Filum.Operations.Model;

namespace Filum.Operations.Catalog;

/// <summary><c>filum measure</c>.</summary>
internal sealed class MeasureOperation()
    : Operation(
        "measure",
        "Measure the branches of a mask: length, width, tortuosity and orientation.",
        "mask.png --prune 5 -o branches.csv --overlay branches.png"
    )
{
    /// <summary>
    /// The grids, and for the lists of pixels and the branches an allowance that suits thin structures.
    /// </summary>
    public const double BytesPerSample = 18;

    private const double OverlayBytes = 6;

    private static readonly Parameter<double> Prune = Parameters.Number(
        "prune",
        "Remove spurs that stand out less than this many pixels from their parent. Those within the parent's radius go even without it; 0 keeps them all.",
        new(0)
    );

    private static readonly InputParameter FieldOfView = new(
        "fov",
        "A mask of the field of view. Only what lies in it is measured, and the density is per its area or volume."
    );
    private static readonly OutputParameter Overlay = new(
        "overlay",
        "Also write a picture of the branches over the mask; a volume is seen along z."
    );
    private static readonly OutputParameter Skeleton = new("skeleton", "Also write the pruned skeleton, as a mask.");
    private static readonly OutputParameter Widths = new(
        "width-plot",
        "Also write a histogram of the length at each width, as a picture."
    );
    private static readonly OutputParameter Orientations = new(
        "orientation-plot",
        "Also write a histogram of the length in each direction, as a picture."
    );
    private static readonly OutputParameter Graph = new(
        "graph",
        "Also write the nodes and branches, as a .graphml file.",
        OutputKind.GraphMl
    );

    public override string Details =>
        "It prints a summary, and the table has a row for each branch. Sizes are in the units of the spacing, and positions in pixels.";

    public override OutputKind Output => OutputKind.Table;

    public override ValueKind? Gives => ValueKind.Network;

    public override bool NeedsOutput => false;

    public override IReadOnlyList<Parameter> OwnParameters =>
        [GivenMask.Threshold, Prune, FieldOfView, Overlay, Skeleton, Widths, Orientations, Graph];

    public override double WorkingBytes(OperationContext context) =>
        context.Input.Size.Count * (BytesPerSample + (context.Arguments.IsGiven(Overlay) ? OverlayBytes : 0));

    public override IReadOnlyList<Fact> Facts =>
        [
            new("unit", FactKind.Text, "The unit of all sizes."),
            new("total_length", FactKind.Number, "The length of all branches."),
            new("density", FactKind.Number, "That length per area or volume of the field of view."),
            new("field_area", FactKind.Number, "The area of the field of view, in 2D."),
            new("field_volume", FactKind.Number, "Its volume, in 3D."),
            new("coverage", FactKind.Number, "The share of the field of view that the mask covers."),
            new("mean_width", FactKind.Number, "The width, averaged over the length."),
            new("tortuosity", FactKind.Number, "The length of the branches over that of their chords."),
            new("branches", FactKind.Count, "The branches."),
            new("junctions", FactKind.Count, "The nodes where three or more branches meet."),
            new("ends", FactKind.Count, "The free ends."),
            new("loops", FactKind.Count, "The independent loops."),
            new("components", FactKind.Count, "The connected pieces."),
            new("spots", FactKind.Count, "The pieces too round to have a branch."),
        ];

    public override Outcome Run(OperationContext context)
    {
        var image = context.SingleChannel("a measurement");
        if (image.Geometry.SpacingRatio > Network.MaxSpacingRatio)
        {
            throw new UnusableImageException(
                $"its spacings are more than {Network.MaxSpacingRatio} times apart. Give the true ones with --spacing."
            );
        }
        var mask = context.Arguments.TryGet(GivenMask.Threshold, out double threshold)
            ? Thresholds.Between(image, threshold)
            : GivenMask.Of(context.Input, context.Files?.Input ?? "The input", context.Note, isView: false);
        var view = context.Companion(FieldOfView) is { } given
            ? GivenMask.Of(given, context.Get(FieldOfView), context.Note, isView: true)
            : null;
        var options = new NetworkOptions
        {
            Prune = context.Arguments.TryGet(Prune, out double prune) ? prune : null,
            FieldOfView = view,
        };
        var network = Network.Of(mask, options, context.Execution);
        MeasureNotes.Give(network, options, context.Note);

        string unit = UnitOf(mask);
        var branches = NetworkTables.Branches(network);
        var outcome = new Outcome(new NetworkProduct(network, branches.Columns, branches.Rows))
        {
            Facts =
            {
                ["unit"] = unit,
                ["total_length"] = network.Length,
                ["density"] = network.Density,
                [mask.Size.IsVolume ? "field_volume" : "field_area"] = network.FieldSize,
                ["coverage"] = network.Coverage,
                ["mean_width"] = network.Width,
                ["tortuosity"] = network.Tortuosity,
                ["branches"] = network.Branches.Count,
                ["junctions"] = network.Count(NodeKind.Junction),
                ["ends"] = network.Count(NodeKind.End),
                ["loops"] = network.LoopCount,
                ["components"] = network.ComponentCount,
                ["spots"] = network.Count(NodeKind.Spot),
            },
        };
        Offer(Overlay, () => new ImageProduct(NetworkPictures.Overlay(mask, network)));
        Offer(Skeleton, () => new ImageProduct(network.Skeleton()));
        Offer(Widths, () =>
            new ImageProduct(Plots.Histogram(NetworkHistogram.OfWidths(network), $"width ({unit})", $"length ({unit})"))
        );
        Offer(Orientations, () =>
            new ImageProduct(
                Plots.Histogram(NetworkHistogram.OfOrientations(network), "orientation (degrees)", $"length ({unit})")
            )
        );
        Offer(Graph, () =>
            new TextProduct(text =>
                GraphMlWriter.Write(text, NetworkTables.Scale(network, unit), NetworkTables.Nodes(network), branches)
            )
        );
        return outcome;

        void Offer(OutputParameter parameter, Func<Product> make)
        {
            if (context.Arguments.IsGiven(parameter))
                outcome.Others[parameter] = make();
        }
    }

    private static string UnitOf(Image mask) =>
        mask.Spacing.Unit
        ?? (
            mask.Spacing is { X: 1, Y: 1 } && (!mask.Size.IsVolume || mask.Spacing.Z == 1)
                ? "pixels"
                : "units of the spacing"
        );
}
