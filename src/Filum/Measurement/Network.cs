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

    internal Network(Geometry geometry, Node[] nodes, Branch[] branches)
    {
        Geometry = geometry;
        Metric = Metric.Of(geometry);
        Nodes = nodes.AsReadOnly();
        Branches = branches.AsReadOnly();
        Length = branches.Sum(branch => branch.Length);
        var components = new DisjointSets(nodes.Length);
        foreach (var branch in branches)
            components.Join(branch.Start.Index, branch.End.Index);
        ComponentCount = components.Numbered().Count;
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
    public double FieldSize { get; internal init; }

    /// <summary>The length per area, or in 3D per volume, of the field of view.</summary>
    public double Density => Length / FieldSize;

    /// <summary>The fraction of the field of view that the mask covers.</summary>
    public double Coverage { get; internal init; }

    /// <summary>The number of connected pieces, spots included.</summary>
    public int ComponentCount { get; }

    /// <summary>The number of independent cycles of branches.</summary>
    public int LoopCount => Branches.Count - Nodes.Count + ComponentCount;

    /// <summary>
    /// How many parts of the skeleton are not lines: shells around the cavities of a volume, and the meshes of porous
    /// parts. Each counts as one node at most, and what lies within it is not measured.
    /// </summary>
    public int TangleCount => Source?.TangleCount ?? 0;

    internal Metric Metric { get; }

    /// <summary>Null where it is from no mask.</summary>
    internal MeasuredMask? Source { get; init; }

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
        return MaskMeasurement.Run(mask, options ?? new(), execution);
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
        foreach (int index in Source?.Skeleton ?? [])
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

    /// <summary>The step between two positions, in pixels along x.</summary>
    internal Vec Between(Position from, Position to) => Metric.Between(from, to) * (1 / Geometry.Spacing.X);
}
