using System.Numerics;
using Filum.Imaging;

namespace Filum.Trees;

/// <summary>
/// The max-tree, min-tree or tree of shapes of a 2D or 3D image. It holds 4 bytes a pixel, and does not keep the image.
/// </summary>
public abstract class ComponentTree : Hierarchy
{
    private protected ComponentTree(TreeKind kind, TreeParts parts, Geometry geometry)
        : base(kind, parts) => Geometry = geometry;

    /// <summary>The image's size and spacing.</summary>
    public Geometry Geometry { get; }

    /// <summary>A pixel's sides along y and z, over that along x.</summary>
    internal (double Y, double Z) Aspect =>
        (Geometry.Spacing.Y / Geometry.Spacing.X, Geometry.Size.IsVolume ? Geometry.Spacing.Z / Geometry.Spacing.X : 1);

    /// <summary>The tree of the connected components of the sets {f ≥ t}, in about linear time on all cores.</summary>
    /// <param name="image">The image, without NaN.</param>
    /// <param name="connectivity">4 or 8 in 2D, and 6, 18 or 26 in a volume; by default the greatest.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    public static ComponentTree<T> Max<T>(Image<T> image, int? connectivity = null, Execution execution = default)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        ArgumentNullException.ThrowIfNull(image);
        return Build(image, TreeKind.Max, connectivity, execution);
    }

    /// <summary>The same of the sets {f ≤ t}.</summary>
    /// <inheritdoc cref="Max{T}"/>
    public static ComponentTree<T> Min<T>(Image<T> image, int? connectivity = null, Execution execution = default)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        ArgumentNullException.ThrowIfNull(image);
        return Build(image, TreeKind.Min, connectivity, execution);
    }

    /// <summary>
    /// The tree of shapes (Géraud, Carlinet, Crozet and Najman, 2013), which is the same for an image and its negative.
    /// Its root is a frame around the image, at the median of the border.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The image has NaN, or has more than about 536 million pixels or 268 million voxels.
    /// </exception>
    public static ComponentTree<T> Shapes<T>(Image<T> image, Execution execution = default)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        ArgumentNullException.ThrowIfNull(image);
        return Build(image, TreeKind.Shapes, null, execution);
    }

    /// <inheritdoc cref="Max{T}"/>
    public static ComponentTree Max(Image image, int? connectivity = null, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        return Of(image, TreeKind.Max, connectivity, execution);
    }

    /// <inheritdoc cref="Min{T}"/>
    public static ComponentTree Min(Image image, int? connectivity = null, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        return Of(image, TreeKind.Min, connectivity, execution);
    }

    /// <inheritdoc cref="Shapes{T}"/>
    public static ComponentTree Shapes(Image image, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        return Of(image, TreeKind.Shapes, null, execution);
    }

    /// <summary>Any of the three, of an image of any type. The tree of shapes takes no connectivity.</summary>
    public static ComponentTree Of(Image image, TreeKind kind, int? connectivity = null, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        return image.Apply(new Builder(kind, connectivity, execution));
    }

    /// <summary>
    /// Whether an image is small enough for the tree of shapes, which works on a grid twice as fine, of under 2³¹
    /// points.
    /// </summary>
    internal static bool HasRoomForShapes(ImageSize size) => ShapeTreeBuilder.Faces(size) <= ImageSize.MaxCount;

    /// <summary>
    /// The image that a rule makes of the nodes' verdicts. It has the tree's sample type, or float32 where that cannot
    /// hold it: by the average rule, and by the subtractive rule on a tree of shapes.
    /// </summary>
    public abstract Image Filter(ReadOnlySpan<bool> verdicts, TreeRule rule, Execution execution = default);

    /// <inheritdoc cref="ComponentTree{T}.Filter(ReadOnlySpan{double}, double, double, Execution)"/>
    public Image Filter(
        ReadOnlySpan<double> attribute,
        double min = double.NegativeInfinity,
        double max = double.PositiveInfinity,
        Execution execution = default
    ) => Filter(Within(attribute, min, max), execution);

    /// <inheritdoc cref="ComponentTree{T}.Filter(ReadOnlySpan{bool}, Execution)"/>
    public Image Filter(ReadOnlySpan<bool> kept, Execution execution = default) =>
        Filter(kept, TreeRule.Direct, execution);

    /// <summary>The union of some nodes, as 255 on 0. The root, which is everything, is left out.</summary>
    public Image<byte> Mask(ReadOnlySpan<bool> nodes, Execution execution = default)
    {
        RequireOneEach(nodes.Length, nameof(nodes));
        return Paint(
            Array.ConvertAll(this.MarkDown([false, .. nodes[1..]]), inside => inside ? byte.MaxValue : byte.MinValue),
            execution
        );
    }

    /// <summary>The image in which each pixel has the attribute of its smallest node, rounded to a float.</summary>
    public Image<float> Paint(ReadOnlySpan<double> attribute, Execution execution = default) =>
        Paint(Array.ConvertAll(attribute.ToArray(), value => (float)value), execution);

    /// <summary>
    /// The image in which each pixel has the value of its smallest node, in one of the four sample types.
    /// </summary>
    public Image<T> Paint<T>(ReadOnlySpan<T> values, Execution execution = default)
        where T : unmanaged, INumber<T>, IMinMaxValue<T> => Paint(values.ToArray(), execution);

    /// <inheritdoc cref="Paint{T}(ReadOnlySpan{T}, Execution)"/>
    internal Image<T> Paint<T>(T[] values, Execution execution = default)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        RequireOneEach(values.Length, nameof(values));
        var image = Image.Uninitialized<T>(Geometry);
        Spread(values, image.Memory, execution);
        return image;
    }

    /// <param name="image">The image.</param>
    /// <param name="kind">Which tree.</param>
    /// <param name="connectivity">Which neighbors touch.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    /// <param name="tileSide">For tests, which want many seams in a small image.</param>
    internal static ComponentTree<T> Build<T>(
        Image<T> image,
        TreeKind kind,
        int? connectivity,
        Execution execution,
        int? tileSide = null
    )
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        var size = image.Size;
        if (!Enum.IsDefined(kind))
            throw new ArgumentOutOfRangeException(nameof(kind));
        if (
            connectivity is not null
            && (kind == TreeKind.Shapes || !(size.IsVolume ? connectivity is 6 or 18 or 26 : connectivity is 4 or 8))
        )
        {
            throw new ArgumentException(
                kind == TreeKind.Shapes
                    ? "The tree of shapes has no connectivity to choose."
                    : $"The connectivity of a {size} image is {(size.IsVolume ? "6, 18 or 26" : "4 or 8")}, not {connectivity}.",
                nameof(connectivity)
            );
        }
        if (kind == TreeKind.Shapes && !HasRoomForShapes(size))
        {
            throw new ArgumentException(
                $"A {size} image is too large for the tree of shapes, which works on a grid twice as fine, of under 2³¹ points.",
                nameof(image)
            );
        }
        image.ThrowIfNaN();
        uint flip = kind == TreeKind.Min ? uint.MaxValue : 0;

        // Tiles of 16-bit samples have many levels in common, so fewer and larger ones leave less to join.
        tileSide ??=
            typeof(T) != typeof(float)
            && typeof(T) != typeof(byte)
            && kind != TreeKind.Shapes
            && Math.Min(size.Width, size.Height) >= 16
            && !size.IsVolume
                ? 360
                : null;
        TreeParts parts;
        if (kind == TreeKind.Shapes)
        {
            parts = ShapeTreeBuilder.Build(image, execution, tileSide);
        }
        else
        {
            var grid = new TileGrid(size, connectivity ?? (size.IsVolume ? 26 : 8), tileSide);
            var nodeOf = LargeMemory.Uninitialized<int>(image.Memory.Length);
            parts = GridMaxTree.Build<T>(image.Memory, grid, flip, nodeOf, execution);
        }

        return new(kind, parts, flip, image.Geometry, execution);
    }

    internal ReadOnlySpan<int> NodesInRow(int y, int z) =>
        NodeOf.Slice(((z * Geometry.Size.Height) + y) * Geometry.Size.Width, Geometry.Size.Width);

    private sealed class Builder(TreeKind kind, int? connectivity, Execution execution) : IImageFunction<ComponentTree>
    {
        public ComponentTree Invoke<T>(Image<T> image)
            where T : unmanaged, INumber<T>, IMinMaxValue<T> => Build(image, kind, connectivity, execution);
    }
}
