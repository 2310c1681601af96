using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>
/// Fits the lines of a window's pruned skeleton, and takes from them what lies in its tile. A node belongs to the tile
/// of one pixel, and a point of a line to that of the pixel that it was fitted for.
/// </summary>
internal sealed class TileTracing
{
    private readonly WorkingSpace space;
    private readonly MaskGrid grid;
    private readonly Box tile;
    private readonly Box posedTile;
    private readonly TracingTask task;

    /// <summary>The steps in physical space that the axes of the working space are.</summary>
    private readonly Metric toPhysical;

    /// <summary>The area or volume of a unit cube of the working space.</summary>
    private readonly double unitSize;

    private readonly Dictionary<Knot, int> nodeOf = [];
    private readonly List<Node> nodes = [];
    private readonly List<LinePiece> pieces = [];
    private readonly List<Crossing> crossings = [];

    public TileTracing(WorkingSpace space, MaskGrid grid, Box tile, TracingTask task)
    {
        this.space = space;
        this.grid = grid;
        this.tile = tile;
        this.task = task;
        posedTile = space.Pose.Of(tile);
        toPhysical = new(Step(new(1, 0, 0)), Step(new(0, 1, 0)), Step(new(0, 0, 1)));
        unitSize = Math.Abs(toPhysical.X.Cross(toPhysical.Y).Dot(toPhysical.Z));

        Vec Step(Vec step) => task.Metric.Between(grid.InImage(default), grid.InImage(step));
    }

    /// <param name="graph">The pruned skeleton, which is used up.</param>
    /// <param name="thinning">What made it.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    public TracedTile Run(PixelGraph graph, Thinning thinning, Execution execution)
    {
        var skeleton = SkeletonPart.Of(grid, graph.Pixels, tile, space.Mask.Room);
        int tangles = grid.IsVolume ? graph.Knots.Count(knot => IsInTile(knot.Pixels[0]) && knot.IsTangle(grid)) : 0;
        var (knots, paths) = Joining.Simplify(grid, graph, keepsAll: task.Prune == 0);
        double rims = grid.IsVolume ? paths.Sum(RimsOf) : 0;

        // The distance from the rim tells what is a spur, but where flat tubes meet it would make their junction far
        // too large.
        thinning.RestoreDepths();
        foreach (var fork in knots.Where(knot => knot.IsJunction))
            fork.Depth = fork.Pixels.Max(pixel => grid.Depths[pixel]);
        var lines = new Centerline[paths.Length];
        ParallelLoop.For(
            paths.Length,
            execution,
            () => new CenterlineFit(grid),
            (i, fit) => lines[i] = fit.Of(paths[i])
        );
        double radii = grid.IsVolume
            ? lines.Sum(line => line.Path.Pixels.Count(IsInTile) * line.Widths.Average() / 2)
            : 0;

        var forks = Array.ConvertAll(paths, path => (path.From, path.To));
        var junctions = Junctions.Settle(grid, lines);
        foreach (var spot in knots.Where(knot => knot.Paths.Count == 0 && IsInTile(knot.Pixels[0])))
            nodes.Add(NodeOf(spot, grid.InImage(spot.Place)));
        foreach (var (line, (from, to)) in lines.Zip(forks))
            Cut(line, from, to, junctions);
        KeepLines();
        return new([.. nodes], [.. pieces], [.. crossings], skeleton)
        {
            TangleCount = tangles,
            Rims = rims,
            Radii = radii,
        };
    }

    /// <summary>
    /// The pixels that a line passes from node to node. All the lines of a fork start at its first pixel, and a ring
    /// ends where it starts.
    /// </summary>
    private static List<int> CourseOf(PixelPath path, Knot from, Knot to)
    {
        List<int> course = [.. path.Pixels];
        if (from.IsJunction)
            course[0] = from.Pixels[0];
        if (to.IsJunction)
            course[^1] = to.Pixels[0];
        else if (from == to && course[^1] != course[0])
            course.Add(course[0]);
        return course;
    }

    private double RimsOf(PixelPath path) =>
        path.Pixels.Where(IsInTile).Sum(pixel => grid.Depths[pixel] - (grid.Coarsest / 2));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool IsInTile(int pixel)
    {
        var (x, y, z) = grid.CoordinatesOf(pixel);
        return posedTile.Contains(x, y, z);
    }

    /// <summary>Adds the stretches of a line that lie in the tile.</summary>
    /// <param name="line">The line, drawn on to its junctions.</param>
    /// <param name="from">The knot of the skeleton at which it starts.</param>
    /// <param name="to">The one at which it ends.</param>
    /// <param name="junctions">What has become of the forks.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Cut(Centerline line, Knot from, Knot to, Junctions junctions)
    {
        var course = CollectionsMarshal.AsSpan(CourseOf(line.Path, from, to));
        bool isInner = junctions.IsInner(line.Path);
        Polyline? whole = null;
        double[]? shares = null;
        for (int first = 0, end; first < course.Length; first = end + 1)
        {
            end = first;
            while (end < course.Length && IsInTile(course[end]))
                end++;
            if (end == first)
                continue;
            whole ??= InImage(line);
            int startNode = first == 0 ? NodeAt(from, whole.Points[0], junctions) : LinePiece.Seam;
            int endNode = end == course.Length ? NodeAt(to, whole.Points[^1], junctions) : LinePiece.Seam;
            var piece = new LinePiece(startNode, endNode, whole, isInner);
            if (piece.IsWhole)
            {
                pieces.Add(Forward(piece));
                continue;
            }

            int start = Incidence.StartOf(pieces.Count);
            if (startNode == LinePiece.Seam)
                AddCrossing(course[first], course[first - 1], start);
            if (endNode == LinePiece.Seam)
                AddCrossing(course[end - 1], course[end], Incidence.Opposite(start));
            shares ??= line.PlacesAlong(course.Length);
            var own = CountBefore(shares, first)..CountBefore(shares, end);
            pieces.Add(piece with { Line = new(whole.Points[own], whole.Widths[own], task.Metric) });
        }
    }

    /// <summary>How many of some rising places lie nearer to the pixels before one than to that.</summary>
    private static int CountBefore(double[] places, int pixel)
    {
        int found = Array.BinarySearch(places, pixel - 0.5);
        return found < 0 ? ~found : found;
    }

    private void AddCrossing(int inside, int outside, int end) =>
        crossings.Add(new(grid.SampleOf(inside), grid.SampleOf(outside), end, AnchorOf(inside)));

    /// <summary>A branch runs from the node that comes first in the image.</summary>
    private LinePiece Forward(LinePiece piece)
    {
        if (OrderOf(piece.Start).CompareTo(OrderOf(piece.End)) <= 0)
            return piece;
        Array.Reverse(piece.Line.Points);
        Array.Reverse(piece.Line.Widths);
        return piece with { Start = piece.End, End = piece.Start };
    }

    private (int Z, int Y, int X) OrderOf(int node) => nodes[node].Anchor!.Value.Order;

    /// <summary>The node for a knot at which a line ends in some point.</summary>
    private int NodeAt(Knot knot, Position point, Junctions junctions)
    {
        if (nodeOf.TryAdd(knot, nodes.Count))
        {
            var kept = junctions.KeptFor(knot);
            nodes.Add(NodeOf(kept, knot.IsJunction ? grid.InImage(kept.Place) : point));
        }

        return nodeOf[knot];
    }

    private Node NodeOf(Knot knot, Position position)
    {
        double unit = Math.Pow(unitSize, grid.IsVolume ? 1.0 / 3 : 0.5);

        // A depth reaches to the center of a background pixel, and the outline lies half a pixel before that.
        double radius = unit * (knot.Depth - (grid.Finest / 2));
        return new(nodes.Count, position, knot.Paths.Count) { Radius = radius, Anchor = AnchorOf(knot.Pixels[0]) };
    }

    private MaskAnchor AnchorOf(int pixel)
    {
        var (x, y, z) = grid.SampleOf(pixel);
        if (space.Repeats is { } repeats)
            (y, z, x, _) = repeats.Copies(x, y, z).First();
        return new(task.Object, x, y, z);
    }

    /// <summary>Keeps the branches in the order that the network will have, and then the parts of others.</summary>
    private void KeepLines()
    {
        var writer = new LineWriter(space.Mask.Room, task.Lines);
        var ordered = Enumerable
            .Range(0, pieces.Count)
            .OrderBy(i => pieces[i].IsWhole ? OrderOf(pieces[i].Start) : (int.MaxValue, 0, 0));
        foreach (int i in ordered)
            pieces[i] = pieces[i] with { Line = writer.Keep(pieces[i].Line, pieces[i].IsWhole) };
        writer.Flush();
    }

    /// <summary>A stretch of a tube has the same size in both spaces, which gives its cross section from its length.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Polyline InImage(Centerline line)
    {
        if (line.Path.From == line.Path.To && line.Points[^1] != line.Points[0] && !line.Path.From.IsJunction)
            line.Add(line.Points[0], line.Widths[0]);
        int count = line.Points.Count;
        var points = new Position[count];
        double[] widths = new double[count];
        for (int i = 0; i < count; i++)
        {
            var tangent = (line.Points[Math.Min(i + 1, count - 1)] - line.Points[Math.Max(i - 1, 0)]).Unit;
            double across = unitSize / toPhysical.Place(new(tangent.X, tangent.Y, tangent.Z)).Length;
            points[i] = grid.InImage(line.Points[i]);
            widths[i] = line.Widths[i] * (grid.IsVolume ? Math.Sqrt(across) : across);
        }

        return new(points, widths, task.Metric);
    }
}
