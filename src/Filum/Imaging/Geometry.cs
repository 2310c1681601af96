namespace Filum.Imaging;

/// <summary>Everything about an image but its samples. An operator's result has the geometry of its input.</summary>
/// <param name="Size">The number of samples along each axis.</param>
/// <param name="Spacing">The distance between them.</param>
public sealed record Geometry(ImageSize Size, Spacing Spacing)
{
    /// <summary>Makes a geometry that is measured in pixels.</summary>
    public Geometry(ImageSize size)
        : this(size, Spacing.Pixels) { }

    /// <summary>The distance between samples.</summary>
    public Spacing Spacing
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(value));
    } = Spacing ?? throw new ArgumentNullException(nameof(Spacing));

    /// <summary>Where the image lies in the world, or null where that is not known.</summary>
    public Placement? Placement { get; init; }

    /// <summary>
    /// What a file stated beyond this, so that a result's file can state it again and overlay it. Equality ignores it.
    /// </summary>
    internal object? Source { get; init; }

    /// <summary>
    /// The largest spacing over the smallest, among the axes that the image has: 1 for square pixels.
    /// </summary>
    internal double SpacingRatio
    {
        get
        {
            double z = Size.IsVolume ? Spacing.Z : Spacing.X;
            return Math.Max(Math.Max(Spacing.X, Spacing.Y), z) / Math.Min(Math.Min(Spacing.X, Spacing.Y), z);
        }
    }

    /// <inheritdoc/>
    public bool Equals(Geometry? other) =>
        other is not null && (Size, Spacing, Placement) == (other.Size, other.Spacing, other.Placement);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Size, Spacing, Placement);

    /// <summary>
    /// The 3x4 matrix, row by row, that takes (x, y, z, 1) to the RAS world coordinates of that sample's center, or
    /// null without a <see cref="Placement"/>.
    /// </summary>
    public double[]? Affine()
    {
        if (Placement is not var (origin, xAxis, yAxis, zAxis))
            return null;
        var x = xAxis * Spacing.X;
        var y = yAxis * Spacing.Y;
        var z = zAxis * Spacing.Z;
        double[] matrix = [x.X, y.X, z.X, origin.X, x.Y, y.Y, z.Y, origin.Y, x.Z, y.Z, z.Z, origin.Z];

        // Adding zero turns a negative zero into a plain one.
        return Array.ConvertAll(matrix, value => value + 0.0);
    }

    /// <summary>
    /// Another grid along the same axes and in the same unit, whose first sample has the same outer corner.
    /// </summary>
    internal Geometry Resampled(ImageSize size, Spacing spacing)
    {
        ArgumentNullException.ThrowIfNull(spacing);
        return this with
        {
            Size = size,
            Spacing = spacing,
            Placement = Placement?.Moved(
                (spacing.X - Spacing.X) / 2,
                (spacing.Y - Spacing.Y) / 2,
                (spacing.Z - Spacing.Z) / 2
            ),
        };
    }
}
