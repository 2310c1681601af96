using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>
/// The branches and junctions of a 2D or 3D mask, with their measurements. Positions are in pixels, and all sizes in
/// the units of the mask's spacing.
/// </summary>
public sealed class Network
{
    /// <summary>The most that one spacing may be of another.</summary>
    internal const int MaxSpacingRatio = 1000;

    private readonly int[] skeleton;

    private Network(MaskGrid grid, PixelGraph graph, Execution execution)
    {
        Geometry = grid.Geometry;
        skeleton =
        [
            .. graph.Pixels.Select(pixel =>
                grid.CoordinatesOf(pixel) is var (x, y, z)
                    ? x + (Geometry.Size.Width * (y + (Geometry.Size.Height * z)))
                    : 0
            ),
        ];
        TangleCount = graph.Knots.Count(knot => knot.IsTangle(grid));
        var (knots, chains) = Joining.Simplify(grid, graph);
        Nodes = [.. knots.Select((knot, i) => new Node(i, grid.InPixels(knot.Place), knot.Chains.Count))];
        var nodeOf = knots.Zip(Nodes).ToDictionary();
        var branches = new Branch[chains.Length];
        ParallelLoop.For(
            chains.Length,
            execution,
            () => new Centerline(grid),
            (i, line) =>
            {
                line.Follow(chains[i]);
                branches[i] = new(i, nodeOf[chains[i].From], nodeOf[chains[i].To], line, grid);
            }
        );

        // Ends and rings lie where their centerlines say; junctions stay.
        foreach (var branch in branches)
        {
            (branch.Start.Position, branch.End.Position) = (
                branch.Start.Degree < 3 ? branch.Points[0] : branch.Start.Position,
                branch.End.Degree < 3 ? branch.Points[^1] : branch.End.Position
            );
        }
        Branches = branches.AsReadOnly();
        Length = Branches.Sum(branch => branch.Length);
        ComponentCount = CountComponents();
    }

    /// <summary>That of the mask.</summary>
    public Geometry Geometry { get; }

    /// <summary>The lines between the nodes.</summary>
    public IReadOnlyList<Branch> Branches { get; }

    /// <summary>The junctions, ends and spots, and a point on each ring.</summary>
    public IReadOnlyList<Node> Nodes { get; }

    /// <summary>The length of all the branches.</summary>
    public double Length { get; }

    /// <summary>The mean width along all the branches; null where there is none.</summary>
    public double? Width => Length > 0 ? Branches.Sum(branch => branch.Width * branch.Length) / Length : null;

    /// <summary>
    /// The length of the branches that are not loops, over the sum of their chords; null where there is none.
    /// </summary>
    public double? Tortuosity =>
        Branches.Sum(branch => branch.Chord) is > 0 and var chords
            ? Branches.Where(branch => branch.Chord > 0).Sum(branch => branch.Length) / chords
            : null;

    /// <summary>The area, or in 3D the volume, of the field of view.</summary>
    public double FieldSize { get; private init; }

    /// <summary>The length per area, or in 3D per volume, of the field of view.</summary>
    public double Density => Length / FieldSize;

    /// <summary>The fraction of the field of view that the mask covers.</summary>
    public double Coverage { get; private init; }

    /// <summary>The number of connected pieces, spots included.</summary>
    public int ComponentCount { get; }

    /// <summary>The number of independent cycles of branches.</summary>
    public int LoopCount => Branches.Count - Nodes.Count + ComponentCount;

    /// <summary>
    /// How many parts of the skeleton are not lines: shells around the cavities of a volume, and the meshes of porous
    /// parts. Each counts as one node at most, and what lies within it is not measured.
    /// </summary>
    public int TangleCount { get; }

    /// <summary>
    /// Thins a mask to a skeleton of the same topology (8- or 26-connected), prunes it, and measures its branches on
    /// smoothed centerlines. What lies outside the image is background. The time is about linear in the samples.
    /// </summary>
    /// <param name="mask">Any sample but 0 is set; if it has just two values and neither is 0, the higher.</param>
    /// <param name="options">The pruning and the field of view.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    /// <exception cref="ArgumentException">
    /// The field of view is empty or of another size, or the spacings are too far apart.
    /// </exception>
    public static Network Of(Image mask, NetworkOptions? options = null, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(mask);
        if (mask.Geometry.SpacingRatio > MaxSpacingRatio)
            throw new ArgumentException($"The spacings can be at most {MaxSpacingRatio} times apart.", nameof(mask));
        var set = mask.Grounded() is var grounded && grounded is Image<byte> bytes ? bytes : grounded.ToMask();
        long inView = mask.Size.Count;
        if (options?.FieldOfView is { } view)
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
        return new(grid, Pruning.Run(grid, options?.Prune, execution.CancellationToken), execution.Part(0.8, 1))
        {
            FieldSize = inView * mask.Spacing.X * mask.Spacing.Y * (mask.Size.IsVolume ? mask.Spacing.Z : 1),
            Coverage = (double)(mask.Size.Count - set.Samples.Count(byte.MinValue)) / inView,
        };
    }

    /// <summary>How many nodes are of a kind.</summary>
    public int Count(NodeKind kind) => Nodes.Count(node => node.Kind == kind);

    /// <summary>
    /// The pruned skeleton, as a new mask of 0 and 255. It lies within the mask and has its topology.
    /// </summary>
    public Image<byte> Skeleton()
    {
        var image = new Image<byte>(Geometry);
        var samples = image.Samples;
        foreach (int index in skeleton)
            samples[index] = byte.MaxValue;
        return image;
    }

    /// <summary>
    /// The branch whose centerline passes nearest a position, as under a click; null where none is near enough.
    /// </summary>
    /// <param name="position">In pixels.</param>
    /// <param name="within">The greatest distance, in pixels along x.</param>
    public Branch? Nearest(Position position, double within = double.PositiveInfinity)
    {
        Branch? nearest = null;
        foreach (var branch in Branches)
        {
            for (int i = 1; i < branch.Points.Count; i++)
            {
                Vec step = Between(branch.Points[i - 1], branch.Points[i]);
                Vec offset = Between(branch.Points[i - 1], position);
                double distance = (
                    offset - (step * Math.Clamp(offset.Dot(step) / Math.Max(step.Dot(step), double.Epsilon), 0, 1))
                ).Length;
                if (distance <= within)
                {
                    nearest = branch;
                    within = distance;
                }
            }
        }

        return nearest;
    }

    /// <summary>The step between two positions.</summary>
    internal Vec Between(Position from, Position to) =>
        new(
            to.X - from.X,
            (to.Y - from.Y) * Geometry.Spacing.Y / Geometry.Spacing.X,
            (to.Z - from.Z) * Geometry.Spacing.Z / Geometry.Spacing.X
        );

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

    private int CountComponents()
    {
        int[] parents = [.. Enumerable.Range(0, Nodes.Count)];
        foreach (var branch in Branches)
            parents[Root(branch.Start.Index)] = Root(branch.End.Index);
        return parents.Where((parent, node) => parent == node).Count();

        int Root(int node)
        {
            while (parents[node] != node)
                node = parents[node] = parents[parents[node]];
            return node;
        }
    }
}
