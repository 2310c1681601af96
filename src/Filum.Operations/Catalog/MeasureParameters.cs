using Filum.Operations.Model;

namespace Filum.Operations.Catalog;

/// <summary>The options of <c>measure</c>.</summary>
internal static class MeasureParameters
{
    private const string AsChart = "as a picture, or as a .csv or .svg file.";

    public static readonly Parameter<double> Prune = Parameters.Number(
        "prune",
        "Remove spurs that stand out less than this many pixels from their parent. "
            + "Of a mask, those within the parent's radius go even without it; 0 keeps them all.",
        new(0)
    );

    public static readonly InputParameter FieldOfView = new(
        "fov",
        "A mask of the field of view. Only what lies in it is measured, and the density is per its area or volume."
    );

    public static readonly Parameter<int> FillHoles = Parameters.Integer(
        "fill-holes",
        "First fill the holes, and in a volume the cavities, of up to this many samples.",
        new(0)
    );

    public static readonly Parameter<bool> FillLumens = Parameters.Flag(
        "fill-lumens",
        "First fill the hollow tubes of a volume, also those that are open at their ends."
    );

    public static readonly Parameter<bool> Labels = Parameters.Flag(
        "labels",
        "Measure each value but 0 as an object of its own, even where it touches another."
    );

    /// <summary>No numbers stand for <c>auto</c>.</summary>
    public static readonly Parameter<double[]> Root = new(
        "root",
        ParameterKind.Text,
        "X,Y[,Z]|auto",
        "Give each branch its Strahler number, its order and its distance from this pixel. "
            + "A cell body there is not counted as length. auto takes the cell body, or the end of the widest trunk.",
        "auto, or a position such as 120,80",
        text => text == "auto" ? [] : Parameters.List<double>(text, new(double.MinValue), 2, 3),
        numbers => numbers.Length == 0 ? "auto" : numbers
    );

    public static readonly InputParameter Intensity = new(
        "intensity",
        "Give each branch the mean, the least and the greatest value of this image along its centerline."
    )
    {
        TakesChannel = true,
    };

    public static readonly OutputParameter Overlay = new(
        "overlay",
        "Also write a picture of the branches over the mask; a volume is seen along z."
    );

    public static readonly OutputParameter Skeleton = new("skeleton", "Also write the pruned skeleton, as a mask.");

    public static readonly OutputParameter Widths = new(
        "width-plot",
        $"Also write a histogram of the length at each width, {AsChart}",
        OutputKind.Chart
    );

    public static readonly OutputParameter Orientations = new(
        "orientation-plot",
        $"Also write a histogram of the length in each direction, {AsChart}",
        OutputKind.Chart
    );

    public static readonly OutputParameter Graph = new(
        "graph",
        "Also write the network with its centerlines, as a .graphml, .swc or .vtp file.",
        OutputKind.Network
    );

    public static readonly OutputParameter Points = new(
        "points",
        "Also write a table of the centerlines' points and widths.",
        OutputKind.Table
    );

    public static readonly OutputParameter Objects = new(
        "objects",
        "Also write a table of the components, spots included; with --labels, of the labels.",
        OutputKind.Table
    );

    public static readonly OutputParameter Junctions = new(
        "junctions",
        "Also write a table of the junctions: position, degree and branching angles.",
        OutputKind.Table
    );

    public static readonly OutputParameter Fibers = new(
        "fibers",
        "Also write a table of whole fibers, followed through their crossings.",
        OutputKind.Table
    );

    public static readonly OutputParameter Sholl = new(
        "sholl",
        $"Also write the crossings of circles or spheres around the root, {AsChart}",
        OutputKind.Chart
    );

    public static readonly Parameter<double> ShollStep = Parameters.Number(
        "sholl-step",
        "The distance between those circles, in the units of the spacing. By default it is 10 pixels.",
        Bounds.Positive
    );

    public static IReadOnlyList<Parameter> All { get; } =
    [
        GivenMask.Threshold,
        Prune,
        FieldOfView,
        Overlay,
        Skeleton,
        Widths,
        Orientations,
        Graph,
        Points,
        Objects,
        Junctions,
        Fibers,
        Root,
        Sholl,
        ShollStep,
        Intensity,
        GivenNetwork.Calibrated,
        FillHoles,
        FillLumens,
        Labels,
    ];

    /// <summary>Those that have no meaning where the input is a network.</summary>
    public static IReadOnlyList<Parameter> ForMasks { get; } =
    [GivenMask.Threshold, FieldOfView, Skeleton, FillHoles, FillLumens, Labels];

    /// <summary>Those that need more of a branch than its ends, its length and its mean width.</summary>
    public static IReadOnlyList<Parameter> ForCenterlines { get; } =
    [Prune, Overlay, Widths, Orientations, Graph, Points, Junctions, Fibers, Root, Sholl, Intensity];
}
