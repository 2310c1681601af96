using Filum.Measurement;
using Filum.Operations.Model;

namespace Filum.Operations.Catalog;

/// <summary>The summary of <c>measure</c>. What a network's file does not tell is null.</summary>
internal static class MeasureFacts
{
    public static IReadOnlyList<Fact> All { get; } =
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
        new("area", FactKind.Number, "The area of the mask, in 2D. For a tracing it is from the widths."),
        new("volume", FactKind.Number, "Its volume, in 3D."),
        new("surface", FactKind.Number, "The length of its outline, or in 3D the area of its surface."),
        new("fractal_dimension", FactKind.Number, "The box-counting dimension of the centerlines."),
        new("width_step", FactKind.Number, "The step between the widths of the next."),
        new("length_at_width", FactKind.Numbers, "The length that is nearest to each width: 0, one step, two steps."),
        new("root", FactKind.Numbers, "With --root, its position."),
        new("body_width", FactKind.Number, "The width of the cell body there, if there is one."),
        new("strahler", FactKind.Count, "The highest Strahler number."),
        new("fibers", FactKind.Count, "With --fibers, how many there are."),
    ];

    public static void Add(IDictionary<string, object?> facts, Network network)
    {
        bool isVolume = network.Geometry.Size.IsVolume;
        var widths = network.HasCenterlines ? NetworkHistogram.OfWidths(network) : null;
        facts["unit"] = network.Unit;
        facts["total_length"] = network.Length;
        facts["density"] = Known(network.Density);
        facts[isVolume ? "field_volume" : "field_area"] = Known(network.FieldSize);
        facts["coverage"] = Known(network.Coverage);
        facts["mean_width"] = network.Width;
        facts["tortuosity"] = network.Tortuosity;
        facts["branches"] = network.Branches.Count;
        facts["junctions"] = network.Count(NodeKind.Junction);
        facts["ends"] = network.Count(NodeKind.End);
        facts["loops"] = network.LoopCount;
        facts["components"] = network.ComponentCount;
        facts["spots"] = network.Count(NodeKind.Spot);
        facts[isVolume ? "volume" : "area"] = Known(network.Size);
        facts["surface"] = Known(network.Surface);
        facts["fractal_dimension"] = network.FractalDimension();
        facts["width_step"] = widths?.Step;
        facts["length_at_width"] = widths?.Lengths.ToArray();
    }

    /// <summary>An empty network has no root.</summary>
    public static void AddRoot(IDictionary<string, object?> facts, RootedNetwork? rooted)
    {
        facts["root"] = rooted is null ? null : MeasureRoot.Coordinates(rooted.Root.Position, rooted.Network);
        facts["body_width"] = 2 * rooted?.BodyRadius;
        facts["strahler"] = rooted?.Orders.Max(order => order?.Strahler);
    }

    private static double? Known(double value) => double.IsNaN(value) ? null : value;
}
