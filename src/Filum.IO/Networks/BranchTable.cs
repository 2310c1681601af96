using Filum.Measurement;

namespace Filum.IO.Networks;

/// <summary>A row for each branch: the table of <c>measure</c>, and the attributes of a file's edges.</summary>
internal static class BranchTable
{
    /// <summary>The first columns, which are the numbers of the branch and of its two nodes.</summary>
    public const int Keys = 3;

    public static Table Of(Network network)
    {
        var branches = network.Branches;
        var table = new Table(branches.Count);
        table.Add("branch", i => i);
        table.Add("start_node", i => branches[i].Start.Index);
        table.Add("end_node", i => branches[i].End.Index);
        AddCourse(table, network, branches);
        table.AddSize("width_min", i => branches[i].MinWidth);
        table.AddSize("width_median", i => branches[i].MedianWidth);
        table.AddSize("width_max", i => branches[i].MaxWidth);
        table.AddSize("curvature", i => branches[i].Curvature);
        table.Add("component", i => network.ComponentOf(branches[i].Start));
        table.Add("unit", _ => network.Unit);
        if (HasLabels(network))
            table.Add("label", i => network.Pieces?[network.ComponentOf(branches[i].Start)].Label);
        return table;
    }

    /// <summary>Adds the columns that any line has, from its length to the kinds of its ends.</summary>
    public static void AddCourse(Table table, Network network, IReadOnlyList<Branch> lines)
    {
        table.AddSize("length", i => lines[i].Length);
        table.AddSize("width", i => lines[i].Width);
        table.AddSize("tortuosity", i => lines[i].Tortuosity);
        table.AddDecimals("orientation", i => lines[i].Orientation);
        if (network.Geometry.Size.IsVolume)
            table.AddDecimals("elevation", i => lines[i].Elevation);
        table.AddSize("chord", i => lines[i].Chord);
        table.AddPosition("start_", network, i => lines[i].Points[0]);
        table.AddPosition("end_", network, i => lines[i].Points[^1]);
        table.Add("start_kind", i => KindOf(lines[i].Start));
        table.Add("end_kind", i => KindOf(lines[i].End));
    }

    public static string KindOf(Node node) => node.Kind.ToString().ToLowerInvariant();

    public static bool HasLabels(Network network) =>
        network.Source?.Objects.Any(one => one.Label is not null)
        ?? network.Nodes.Any(node => node.Piece?.Label is not null);
}
