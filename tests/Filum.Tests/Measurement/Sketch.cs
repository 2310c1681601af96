using Filum.Measurement;

namespace Filum.Tests.Measurement;

/// <summary>Builds a network of known shape from lines, which share a node where they end at the same place.</summary>
internal sealed class Sketch(Geometry geometry = null)
{
    private readonly NetworkBuilder builder = new(geometry ?? new(new(1000, 1000)));
    private readonly Dictionary<Position, int> nodes = [];

    public static Position[] Arc(Position center, double radius, double from, double to) =>
        [.. Enumerable.Range(0, 201).Select(i => At(center, radius, double.Lerp(from, to, i / 200.0)))];

    public static Position At(Position center, double radius, double degrees) =>
        new(
            Math.Round(center.X + (radius * double.CosPi(degrees / 180)), 9),
            Math.Round(center.Y - (radius * double.SinPi(degrees / 180)), 9)
        );

    public Sketch Line(double width, params Position[] points) => Line(points, _ => width);

    public Sketch Line(Position[] points, Func<Position, double> width)
    {
        builder.AddBranch(
            Node(points[0], width(points[0])),
            Node(points[^1], width(points[^1])),
            points,
            points.Select(width)
        );
        return this;
    }

    public Sketch Spot(Position at, double width)
    {
        Node(at, width);
        return this;
    }

    public Network Build() => builder.Build();

    private int Node(Position at, double width) =>
        nodes.TryGetValue(at, out int node) ? node : nodes[at] = builder.AddNode(at, width);
}
