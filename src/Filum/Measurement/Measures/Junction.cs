namespace Filum.Measurement;

/// <summary>A node where three or more branches meet, and the angles between them.</summary>
public sealed class Junction
{
    /// <summary>A node with more branches is a tangle, whose angles mean nothing and are too many to list.</summary>
    internal const int MostBranches = 32;

    private Junction(Network network, Node node)
    {
        var ends = network.Incidence[node.Index];
        Node = node;
        Branches = [.. ends.Select(end => network.Branches[Incidence.BranchOf(end)])];
        Vec[] courses = ends.Count > MostBranches ? [] : [.. ends.Select(end => Heading.Of(network, end).Outward)];
        Angles = [.. courses.SelectMany((one, i) => courses.Skip(i + 1).Select(other => VecMath.Degrees(one, other)))];
    }

    /// <summary>Its node, with the position and the degree.</summary>
    public Node Node { get; }

    /// <summary>The branches in rising order. A loop that starts and ends here comes twice.</summary>
    public IReadOnlyList<Branch> Branches { get; }

    /// <summary>
    /// The degrees between each two branches, from 0 to 180: the first with the second, the first with the third, and
    /// so on, then the second with the third. A branch's direction is that of its first three widths, or 12 pixels,
    /// outside the junction. There are none where more than 32 branches meet.
    /// </summary>
    public IReadOnlyList<double> Angles { get; }

    /// <summary>All the junctions of a network, in the order of its nodes.</summary>
    public static IReadOnlyList<Junction> Of(Network network)
    {
        ArgumentNullException.ThrowIfNull(network);
        network.RequireCenterlines();
        return
        [
            .. network.Nodes.Where(node => node.Kind == NodeKind.Junction).Select(node => new Junction(network, node)),
        ];
    }
}
