using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>
/// The network of one mask, in the image's pixels and units, and in the order of the image's samples.
/// </summary>
internal sealed class Tracing
{
    private readonly MaskGrid grid;
    private readonly Metric metric;
    private readonly Knot[] knots;
    private readonly Centerline[] lines;

    /// <summary>The steps in physical space that the axes of the working space are.</summary>
    private readonly Metric toPhysical;

    /// <param name="mask">It is not empty.</param>
    /// <param name="view">What was seen of the image, if not all.</param>
    /// <param name="prune">See <see cref="NetworkOptions.Prune"/>.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    public Tracing(RunMask mask, Image<byte>? view, double? prune, Execution execution)
    {
        var repeats = RepeatedLayers.Of(mask);
        grid = new MaskGrid(mask, repeats, execution.Part(0, 0.3)) { View = view };
        metric = Metric.Of(mask.Geometry);
        toPhysical = new(Step(new(1, 0, 0)), Step(new(0, 1, 0)), Step(new(0, 0, 1)));
        var thinning = new Thinning(grid);
        thinning.Run(execution.Part(0.3, 0.7));
        var graph = Pruning.Run(grid, prune * (mask.Geometry.Spacing.X / grid.Unit), execution.CancellationToken);
        Skeleton = SkeletonOf(
            mask.Geometry,
            [.. graph.Pixels.SelectMany(grid.SamplesOf)],
            isThick: repeats is not null
        );
        TangleCount = grid.IsVolume ? graph.Knots.Count(knot => knot.IsTangle(grid)) : 0;

        var (forks, paths) = Joining.Simplify(grid, graph, keepsAll: prune == 0);
        double rims = grid.IsVolume
            ? paths.Sum(path => path.Pixels.Sum(pixel => grid.Depths[pixel] - (grid.Coarsest / 2)))
            : 0;

        // The distance from the rim tells what is a spur, but where flat tubes meet it would make their junction far
        // too large.
        thinning.RestoreDepths();
        foreach (var fork in forks.Where(fork => fork.IsJunction))
            fork.Depth = fork.Pixels.Max(pixel => grid.Depths[pixel]);
        var fitted = new Centerline[paths.Length];
        ParallelLoop.For(
            paths.Length,
            execution.Part(0.8, 1),
            () => new CenterlineFit(grid),
            (i, fit) => fitted[i] = fit.Of(paths[i])
        );
        Flatness = rims > 0 ? rims / fitted.Sum(line => line.Path.Pixels.Count * line.Widths.Average() / 2) : 1;
        (knots, lines) = Junctions.Settle(grid, forks, fitted);

        Vec Step(Vec step) => metric.Between(grid.InImage(default), grid.InImage(step));
    }

    /// <summary>The indices in the image of the pruned skeleton's samples.</summary>
    public Lazy<int[]> Skeleton { get; }

    /// <summary>See <see cref="Network.TangleCount"/>.</summary>
    public int TangleCount { get; }

    /// <summary>
    /// The distance from the lines to the rims of their tubes, over the radius: about 1 unless they are sheets.
    /// </summary>
    public double Flatness { get; }

    /// <summary>The area or volume of a unit cube of the working space.</summary>
    private double UnitSize => Math.Abs(toPhysical.X.Cross(toPhysical.Y).Dot(toPhysical.Z));

    /// <summary>Adds its nodes and branches to those of a network.</summary>
    /// <param name="source">Its mask's place in <see cref="MeasuredMask.Objects"/>.</param>
    /// <param name="nodes">The network's nodes.</param>
    /// <param name="branches">The network's branches.</param>
    public void AddTo(int source, List<Node> nodes, List<Branch> branches)
    {
        Dictionary<Knot, Node> nodeOf = [];
        double unit = Math.Pow(UnitSize, grid.IsVolume ? 1.0 / 3 : 0.5);
        var anchored = knots.Select(knot => (Knot: knot, At: grid.SamplesOf(knot.Pixels[0]).First()));
        foreach (var (knot, (y, z, x, _)) in anchored.OrderBy(knot => (knot.At.Z, knot.At.Y, knot.At.Start)))
        {
            // A depth reaches to the center of a background pixel, and the outline lies half a pixel before that.
            double radius = unit * (knot.Depth - (grid.Finest / 2));
            nodeOf[knot] = new(nodes.Count, grid.InImage(knot.Place), knot.Paths.Count)
            {
                Radius = radius,
                Anchor = new(source, x, y, z),
            };
            nodes.Add(nodeOf[knot]);
        }

        var joined = lines.Select(line =>
            (Line: line, From: nodeOf[line.Path.From].Index, To: nodeOf[line.Path.To].Index)
        );
        foreach (
            var (line, from, to) in joined.OrderBy(line => (Math.Min(line.From, line.To), Math.Max(line.From, line.To)))
        )
        {
            var (points, widths) = InImage(line, backward: from > to);
            var start = nodes[Math.Min(from, to)];
            var end = nodes[Math.Max(from, to)];
            if (start.Kind != NodeKind.Junction)
                start.Position = points[0];
            if (end.Kind != NodeKind.Junction)
                end.Position = points[^1];
            branches.Add(new(branches.Count, start, end, points, widths, metric));
        }
    }

    /// <summary>
    /// A skeleton of repeated layers is as thick as a slice, and is thinned once more if it is asked for.
    /// </summary>
    private static Lazy<int[]> SkeletonOf(Geometry geometry, MaskRun[] samples, bool isThick) =>
        new(() =>
        {
            if (isThick)
            {
                var fine = new MaskGrid(new RunMask(geometry, []).With(samples), null, default);
                new Thinning(fine).Run(default);
                samples = [.. Pruning.Run(fine, null, default).Pixels.SelectMany(fine.SamplesOf)];
            }

            return Array.ConvertAll(samples, at =>
                at.Start + (geometry.Size.Width * (at.Y + (geometry.Size.Height * at.Z)))
            );
        });

    /// <summary>A stretch of a tube has the same size in both spaces, which gives its cross section from its length.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Position[] Points, double[] Widths) InImage(Centerline line, bool backward)
    {
        if (line.Path.From == line.Path.To && line.Points[^1] != line.Points[0] && !line.Path.From.IsJunction)
            line.Add(line.Points[0], line.Widths[0]);
        int count = line.Points.Count;
        var points = new Position[count];
        double[] widths = new double[count];
        double unitSize = UnitSize;
        for (int i = 0; i < count; i++)
        {
            var tangent = (line.Points[Math.Min(i + 1, count - 1)] - line.Points[Math.Max(i - 1, 0)]).Unit;
            double across = unitSize / toPhysical.Place(new(tangent.X, tangent.Y, tangent.Z)).Length;
            int place = backward ? count - 1 - i : i;
            points[place] = grid.InImage(line.Points[i]);
            widths[place] = line.Widths[i] * (grid.IsVolume ? Math.Sqrt(across) : across);
        }

        return (points, widths);
    }
}
