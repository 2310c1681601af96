using Filum.IO.Networks;
using Filum.Measurement;
using Filum.Operations.Model;

namespace Filum.Operations.Catalog;

/// <summary>
/// The tables of <c>measure</c> other than that of the branches, and the columns that options add to that.
/// </summary>
internal static class NetworkTables
{
    public static void AddOrders(Table branches, IReadOnlyList<BranchOrder?> orders)
    {
        branches.Add("strahler", i => orders[i]?.Strahler);
        branches.Add("order", i => orders[i]?.Order);
        branches.AddSize("root_distance", i => orders[i]?.Distance);
        branches.Add("parent_branch", i => orders[i]?.Parent?.Index);
    }

    public static void AddIntensities(Table branches, IReadOnlyList<BranchIntensity> values)
    {
        branches.AddSize("intensity_mean", i => values[i].Mean);
        branches.AddSize("intensity_min", i => values[i].Min);
        branches.AddSize("intensity_max", i => values[i].Max);
    }

    public static TableProduct Objects(Network network)
    {
        var objects = NetworkObject.Of(network);
        var table = new Table(objects.Count);
        bool hasLabels = BranchTable.HasLabels(network);
        table.Add(hasLabels ? "label" : "component", i => objects[i].Label ?? i);
        table.AddSize("length", i => objects[i].Length);
        table.AddSize("longest_path", i => objects[i].LongestPath);
        table.AddSize("width", i => objects[i].Width);
        table.AddSize(network.Geometry.Size.IsVolume ? "volume" : "area", i => objects[i].Size);
        table.AddSize("surface", i => objects[i].Surface);
        table.Add("branches", i => objects[i].Branches.Count);
        table.Add("junctions", i => objects[i].Count(NodeKind.Junction));
        table.Add("ends", i => objects[i].Count(NodeKind.End));
        table.Add("loops", i => objects[i].LoopCount);
        if (hasLabels)
            table.Add("components", i => objects[i].Components.Count);
        table.AddPosition("", network, i => MiddleOf(objects[i]));
        return Finished(table, network);
    }

    public static TableProduct Junctions(Network network)
    {
        var junctions = Junction.Of(network);
        var table = new Table(junctions.Count);
        table.Add("node", i => junctions[i].Node.Index);
        table.AddPosition("", network, i => junctions[i].Node.Position);
        table.Add("degree", i => junctions[i].Node.Degree);
        table.AddDecimals("angle_min", i => junctions[i].Angles.Min(angle => (double?)angle));
        table.AddDecimals("angle_max", i => junctions[i].Angles.Max(angle => (double?)angle));
        table.Add("angles", i => Table.Listed(junctions[i].Angles.Select(angle => Math.Round(angle, 1))));
        table.Add("branches", i => Numbers(junctions[i].Branches));
        table.Add("component", i => network.ComponentOf(junctions[i].Node));
        table.AddWorld(network, i => junctions[i].Node.Position);
        return Finished(table, network);
    }

    public static TableProduct Fibers(Network network)
    {
        var fibers = Fiber.Of(network);
        var table = new Table(fibers.Count);
        table.Add("fiber", i => i);
        BranchTable.AddCourse(table, network, [.. fibers.Select(fiber => fiber.Whole)]);
        table.AddSize("curvature", i => fibers[i].Whole.Curvature);
        table.Add("branches", i => Numbers(fibers[i].Branches));
        table.Add("component", i => network.ComponentOf(fibers[i].Whole.Start));
        return Finished(table, network);
    }

    public static TableProduct Points(Network network)
    {
        // There may be a billion points, so each row finds its branch by the rows before that.
        var branches = network.Branches.Where(branch => branch.Points.Count > 0).ToList();
        int[] firstRows = new int[branches.Count + 1];
        for (int i = 0; i < branches.Count; i++)
            firstRows[i + 1] = checked(firstRows[i] + branches[i].Points.Count);
        var table = new Table(firstRows[^1]);
        table.Add("branch", row => BranchOf(row).Index);
        table.Add("point", row => PointOf(row));
        table.AddPosition("", network, PositionOf);
        table.AddSize("width", row => BranchOf(row).Widths[PointOf(row)]);
        table.AddSize("distance", row => BranchOf(row).Line.Arcs[PointOf(row)]);
        table.AddWorld(network, PositionOf);
        return Finished(table, network);

        int PlaceOf(int row) => Array.BinarySearch(firstRows, row) is var found && found >= 0 ? found : ~found - 1;

        Branch BranchOf(int row) => branches[PlaceOf(row)];

        int PointOf(int row) => row - firstRows[PlaceOf(row)];

        Position PositionOf(int row) => BranchOf(row).Points[PointOf(row)];
    }

    private static TableProduct Finished(Table table, Network network)
    {
        table.Add("unit", _ => network.Unit);
        return new(table.Columns, table);
    }

    private static string Numbers(IEnumerable<Branch> branches) =>
        string.Join(' ', branches.Select(branch => branch.Index));

    /// <summary>
    /// A place on an object by which to find it: a spot's center, or the middle of the longest branch.
    /// </summary>
    private static Position MiddleOf(NetworkObject one) =>
        one.Branches.MaxBy(branch => branch.Length)?.Line is { } line
            ? line.At(line.Length / 2).Position
            : one.Nodes[0].Position;
}
