using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>
/// The branches and junctions of a 2D or 3D mask or tracing, with their measurements. It never changes. Positions are
/// in pixels, and all sizes in the units of the spacing.
/// </summary>
public sealed class Network
{
    /// <summary>The most that one spacing may be of another.</summary>
    internal const int MaxSpacingRatio = 1000;

    private readonly int[] componentOf;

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
        (componentOf, ComponentCount) = components.Numbered();
    }

    /// <summary>That of the mask. For a tracing that states no size, a grid that holds its points.</summary>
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

    /// <summary>The area, or in 3D the volume, of the field of view; NaN where a file states none.</summary>
    public double FieldSize { get; internal init; } = double.NaN;

    /// <summary>The length per area, or in 3D per volume, of the field of view.</summary>
    public double Density => Length / FieldSize;

    /// <summary>The fraction of the field of view that the mask covers; NaN where it is from no mask.</summary>
    public double Coverage { get; internal init; } = double.NaN;

    /// <summary>
    /// The area, or in 3D the volume, of the mask. Where it is from no mask, that of the branches at their widths.
    /// </summary>
    public double Size => Extent.Size;

    /// <summary>
    /// The length of the mask's outline, or in 3D the area of its surface, by Crofton's formula. Where it is from no
    /// mask, that of the branches' sides.
    /// </summary>
    public double Surface => Extent.Surface;

    /// <summary>
    /// False for a network from a file of Filum 1.0. Its branches have only their ends, their length and their mean
    /// width, and whatever needs more throws an <see cref="InvalidOperationException"/>.
    /// </summary>
    public bool HasCenterlines { get; internal init; } = true;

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

    /// <summary>Whether the geometry is that of an image. If not, a pixel is just the unit of a tracing.</summary>
    internal bool HasGrid { get; init; } = true;

    /// <summary>Where a tracing starts, or where the network was rooted.</summary>
    internal Position? StatedRoot { get; init; }

    /// <summary>
    /// The size of the finest detail: a pixel along x, or the steps of a tracing if they are shorter.
    /// </summary>
    internal double Resolution
    {
        get
        {
            if (field == 0)
            {
                bool isByPixels = HasGrid || Length == 0;
                double step = isByPixels ? double.MaxValue : Length / Branches.Sum(branch => branch.Points.Count - 1);
                field = Math.Min(Geometry.Spacing.X, step);
            }

            return field;
        }
    }

    /// <summary>The unit of the sizes, in words.</summary>
    internal string Unit =>
        Geometry.Spacing.Unit
        ?? (Geometry.SpacingRatio == 1 && Geometry.Spacing.X == 1 ? "pixels" : "units of the spacing");

    internal Incidence Incidence => field ??= new(Nodes.Count, Branches.Count, end => NodeAt(end).Index);

    /// <summary>The piece of the mask that each component lies in; null where it is from no mask.</summary>
    internal MaskPiece[]? Pieces => field ??= MaskPiece.OfComponents(this);

    private MaskPiece Extent => field ??= MaskPiece.OfWhole(this);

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
        options ??= new();
        var view = options.FieldOfView is { } given ? ImageSource.Of(given.ToGivenMask()) : null;
        var values = options.Labels ? mask : mask.Grounded();
        return Of(ImageSource.Of(values), view, options, TileRoom.Unlimited, execution);
    }

    /// <summary>
    /// Measures the mask of a segmentation, within its field of view unless the options give another.
    /// </summary>
    /// <param name="found">A <c>SegmentationResult</c>, or any other mask with a field of view.</param>
    /// <param name="options">The pruning and the filling.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    public static Network Of(IMaskInView found, NetworkOptions? options = null, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(found);
        options ??= new();
        return Of(found.Mask, options with { FieldOfView = options.FieldOfView ?? found.FieldOfView }, execution);
    }

    /// <summary>The connected piece that a node lies in, numbered from 0 in the order of the nodes.</summary>
    public int ComponentOf(Node node)
    {
        ArgumentNullException.ThrowIfNull(node);
        return componentOf[node.Index];
    }

    /// <summary>
    /// Where a position lies in the world of the geometry's <see cref="Placement"/>. Without one it is the position
    /// times the spacing, from the center of the first sample.
    /// </summary>
    public WorldVector InWorld(Position position)
    {
        var spacing = Geometry.Spacing;
        var scaled = new WorldVector(position.X * spacing.X, position.Y * spacing.Y, position.Z * spacing.Z);
        return Geometry.Placement is { } placement
            ? placement.Origin
                + (placement.XAxis * scaled.X)
                + (placement.YAxis * scaled.Y)
                + (placement.ZAxis * scaled.Z)
            : scaled;
    }

    /// <summary>
    /// The same points at another spacing. Widths count as pixels along x, so they change with that spacing alone.
    /// </summary>
    public Network WithSpacing(Spacing spacing)
    {
        ArgumentNullException.ThrowIfNull(spacing);
        return spacing == Geometry.Spacing ? this : Regridding.Respaced(this, spacing);
    }

    /// <summary>
    /// The network without the spurs that stand out less than a length from the surface of their parent. At each
    /// junction the shortest go first and two branches stay; these are joined, and pruning repeats.
    /// </summary>
    /// <param name="length">In pixels along x.</param>
    public Network Pruned(double length)
    {
        if (!(length >= 0))
            throw new ArgumentOutOfRangeException(nameof(length), length, "The length of spurs must be 0 or more.");
        return SpurRemoval.Run(this, length * Geometry.Spacing.X);
    }

    /// <summary>
    /// The box-counting dimension of the centerlines: 1 for a line, and 2 for a mesh that fills a plane. Null where
    /// the network is too small for three sizes of box, or has no centerlines.
    /// </summary>
    public double? FractalDimension() => HasCenterlines ? BoxCounting.Dimension(this) : null;

    /// <summary>How many nodes are of a kind.</summary>
    public int Count(NodeKind kind) => Nodes.Count(node => node.Kind == kind);

    /// <summary>
    /// The pruned skeleton, as a new mask of 0 and 255. It lies within the mask and has its topology. Where
    /// the network is from no mask, it is the samples that the centerlines pass.
    /// </summary>
    public Image<byte> Skeleton()
    {
        if (Source is null)
            return Painting.Centerlines(this);
        var image = new Image<byte>(Geometry);
        Source.SkeletonImage.Read(Box.All(image.Size), image, default);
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

    /// <summary>Measures a mask that may be larger than memory.</summary>
    /// <param name="mask">
    /// Bytes, of which any but 0 is set; or with <see cref="NetworkOptions.Labels"/> any type.
    /// </param>
    /// <param name="view">Bytes of 0 and 255, in place of <see cref="NetworkOptions.FieldOfView"/>.</param>
    /// <param name="options">The pruning and the filling.</param>
    /// <param name="room">Like the sources, it must stay valid as long as the network is used.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    /// <exception cref="TooLittleRoomException">The work does not fit in the room.</exception>
    internal static Network Of(
        ImageSource mask,
        ImageSource? view,
        NetworkOptions options,
        TileRoom room,
        Execution execution
    ) => MaskMeasurement.Run(mask, view, options, room, execution);

    /// <summary>The <see cref="Skeleton"/>, to be read box by box.</summary>
    internal ImageSource SkeletonSource() => Source?.SkeletonImage ?? ImageSource.Of(Skeleton());

    /// <summary>The node at an end of a branch, numbered as in <see cref="Measurement.Incidence"/>.</summary>
    internal Node NodeAt(int end) =>
        Incidence.IsStart(end) ? Branches[Incidence.BranchOf(end)].Start : Branches[Incidence.BranchOf(end)].End;

    /// <summary>For work that makes a copy of every centerline in memory.</summary>
    /// <exception cref="TooLittleRoomException">The room in which the mask was measured does not hold that.</exception>
    internal void RequireRoomForCenterlines() =>
        Source?.Room.Require(Branches.Sum(branch => (double)branch.Points.Count) * LineWriter.BytesPerPoint);

    internal void RequireCenterlines()
    {
        if (!HasCenterlines)
            throw new InvalidOperationException("The network's file holds no centerlines. Measure its mask again.");
    }

    /// <summary>The step between two positions, in pixels along x.</summary>
    internal Vec Between(Position from, Position to) => Metric.Between(from, to) * (1 / Geometry.Spacing.X);
}
