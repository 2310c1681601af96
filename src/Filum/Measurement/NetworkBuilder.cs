using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>
/// Builds a <see cref="Network"/> from nodes and the lines between them. Positions are in pixels, and widths in the
/// units of the spacing.
/// </summary>
public sealed class NetworkBuilder
{
    /// <summary>A line may miss its node by this many pixels, as rounding makes it.</summary>
    private const double Slack = 1e-3;

    private readonly NetworkDraft draft;

    /// <summary>Starts an empty network.</summary>
    /// <param name="geometry">The grid that positions refer to. All of it is the field of view.</param>
    public NetworkBuilder(Geometry geometry)
    {
        ArgumentNullException.ThrowIfNull(geometry);
        draft = new(geometry) { FieldSize = geometry.Size.Count * Metric.Of(geometry).SampleSize };
    }

    /// <summary>Adds a node, and returns the number by which branches name it.</summary>
    /// <param name="position">Where it is.</param>
    /// <param name="width">The width of the structure there.</param>
    public int AddNode(Position position, double width)
    {
        Check(position, nameof(position));
        Check(width, nameof(width));
        return draft.AddNode(position, width / 2);
    }

    /// <summary>Adds a straight line between two nodes, whose width goes from the one's to the other's.</summary>
    public void AddBranch(int start, int end)
    {
        var first = NodeOf(start, nameof(start));
        var last = NodeOf(end, nameof(end));
        AddBranch(start, end, [first.Position, last.Position], [2 * first.Radius, 2 * last.Radius]);
    }

    /// <summary>Adds a line of any course. It is a loop if both nodes are the same.</summary>
    /// <param name="start">The node at its first point.</param>
    /// <param name="end">The node at its last point.</param>
    /// <param name="points">Its centerline, with both ends.</param>
    /// <param name="widths">The width at each point.</param>
    /// <exception cref="ArgumentException">
    /// It misses a node, has no length, or holds a number that cannot be.
    /// </exception>
    public void AddBranch(int start, int end, IEnumerable<Position> points, IEnumerable<double> widths)
    {
        ArgumentNullException.ThrowIfNull(points);
        ArgumentNullException.ThrowIfNull(widths);
        var line = new Polyline([.. points], [.. widths], draft.Metric);
        if (line.Widths.Length != line.Points.Length)
        {
            string counts = $"There are {line.Points.Length} points and {line.Widths.Length} widths.";
            throw new ArgumentException(counts, nameof(widths));
        }

        Array.ForEach(line.Points, point => Check(point, nameof(points)));
        Array.ForEach(line.Widths, width => Check(width, nameof(widths)));
        if (line.Points.Length < 2 || line.Length == 0)
            throw new ArgumentException("A branch needs two points that are apart.", nameof(points));
        line.Points[0] = Meeting(NodeOf(start, nameof(start)), line.Points[0]);
        line.Points[^1] = Meeting(NodeOf(end, nameof(end)), line.Points[^1]);
        draft.Branches.Add(new(start, end, new(line.Points, line.Widths, draft.Metric)));

        Position Meeting(Node node, Position point) =>
            draft.Metric.Between(node.Position, point).Length <= Slack * draft.Geometry.Spacing.X
                ? node.Position
                : throw new ArgumentException(
                    $"The line ends at {point}, but its node is at {node.Position}.",
                    nameof(points)
                );
    }

    /// <summary>
    /// The network so far. Where just two lines meet they are one branch, and their node is gone; the other nodes keep
    /// their order. A node with no line is a spot.
    /// </summary>
    public Network Build()
    {
        var copy = NetworkDraft.Of(draft.ToNetwork());
        copy.JoinLines();
        return copy.ToNetwork();
    }

    private static void Check(double width, string name)
    {
        if (!(width >= 0 && double.IsFinite(width)))
            throw new ArgumentOutOfRangeException(name, width, "A width must be finite, and 0 or more.");
    }

    private void Check(Position position, string name)
    {
        if (!double.IsFinite(position.X + position.Y + position.Z))
            throw new ArgumentException($"{position} is not finite.", name);
        if (position.Z != 0 && !draft.Geometry.Size.IsVolume)
            throw new ArgumentException($"{position} has a z, but the geometry is 2D.", name);
    }

    private Node NodeOf(int number, string name) =>
        (uint)number < draft.Nodes.Count
            ? draft.Nodes[number]
            : throw new ArgumentOutOfRangeException(name, number, "No node has this number.");
}
