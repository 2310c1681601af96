using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>Turns a mask into a network.</summary>
internal static class MaskMeasurement
{
    public static Network Run(Image mask, NetworkOptions options, Execution execution)
    {
        if (mask.Geometry.SpacingRatio > Network.MaxSpacingRatio)
        {
            throw new ArgumentException(
                $"The spacings can be at most {Network.MaxSpacingRatio} times apart.",
                nameof(mask)
            );
        }
        var set = mask.Grounded() is var grounded && grounded is Image<byte> bytes ? bytes : grounded.ToMask();
        long inView = mask.Size.Count;
        if (options.FieldOfView is { } view)
        {
            if (view.Size != mask.Size)
            {
                throw new ArgumentException(
                    $"The field of view is {view.Size}, and the mask {mask.Size}.",
                    nameof(options)
                );
            }
            (set, inView) = Within(set, view.ToGivenMask());
            if (inView == 0)
                throw new ArgumentException("The field of view is empty.", nameof(options));
        }

        var grid = new MaskGrid(set, execution.Part(0, 0.3));
        new Thinning(grid).Run(execution.Part(0.3, 0.7));

        var graph = Pruning.Run(grid, options.Prune, execution.CancellationToken);
        var size = mask.Size;
        int[] skeleton =
        [
            .. graph
                .Pixels.Select(grid.CoordinatesOf)
                .Select(at => at.X + (size.Width * (at.Y + (size.Height * at.Z)))),
        ];
        int tangles = graph.Knots.Count(knot => knot.IsTangle(grid));
        var (knots, chains) = Joining.Simplify(grid, graph);
        double unit = mask.Spacing.X;
        Node[] nodes =
        [
            .. knots.Select(
                (knot, i) =>
                    new Node(i, grid.InPixels(knot.Place), knot.Chains.Count)
                    {
                        Radius = unit * knot.Depth,
                        Anchor = Anchor(knot),
                    }
            ),
        ];
        var nodeOf = knots.Zip(nodes).ToDictionary();
        var metric = Metric.Of(mask.Geometry);
        var branches = new Branch[chains.Length];
        ParallelLoop.For(
            chains.Length,
            execution.Part(0.8, 1),
            () => new Centerline(grid),
            (i, line) =>
            {
                line.Follow(chains[i]);
                branches[i] = new(
                    i,
                    nodeOf[chains[i].From],
                    nodeOf[chains[i].To],
                    [.. line.Points.Select(grid.InPixels)],
                    [.. line.Widths.Select(width => unit * width)],
                    metric
                );
            }
        );
        foreach (var branch in branches)
        {
            if (branch.Start.Degree < 3)
                branch.Start.Position = branch.Points[0];
            if (branch.End.Degree < 3)
                branch.End.Position = branch.Points[^1];
        }

        var runs = RunMask.Of(set);
        return new(mask.Geometry, nodes, branches)
        {
            FieldSize = inView * metric.SampleSize,
            Coverage = (double)runs.Count / inView,
            Source = new([new(runs, null)], skeleton, tangles),
        };

        MaskAnchor Anchor(Knot knot)
        {
            var (x, y, z) = grid.CoordinatesOf(knot.Pixels[0]);
            return new(0, x, y, z);
        }
    }

    /// <summary>The mask within a view, written over the view, and the number of samples in the view.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (Image<byte> Mask, long InView) Within(Image<byte> mask, Image<byte> view)
    {
        Span<byte> set = mask.Samples;
        Span<byte> both = view.Samples;
        long inView = both.Length - both.Count(byte.MinValue);
        for (int i = 0; i < both.Length; i++)
            both[i] &= set[i];
        return (view.WithGeometry(mask.Geometry), inView);
    }
}
