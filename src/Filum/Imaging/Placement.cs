namespace Filum.Imaging;

/// <summary>
/// Where an image lies in the world. World coordinates are RAS: x grows to the subject's right, y to the front and z to
/// the head, in the unit of the image's <see cref="Spacing"/>. The axes are directions of length 1, so that the spacing
/// alone says how far apart the samples are; they need not be perpendicular.
/// </summary>
/// <param name="Origin">The center of the first sample.</param>
/// <param name="XAxis">The direction in which the image's x grows.</param>
/// <param name="YAxis">The direction in which its y grows.</param>
/// <param name="ZAxis">The direction in which its z grows.</param>
public sealed record Placement(WorldVector Origin, WorldVector XAxis, WorldVector YAxis, WorldVector ZAxis)
{
    /// <summary>
    /// How a file stated this placement, so that its format can state it in the same way again. Equality ignores it.
    /// </summary>
    internal object? Source { get; init; }

    /// <inheritdoc/>
    public bool Equals(Placement? other) =>
        other is not null && (Origin, XAxis, YAxis, ZAxis) == (other.Origin, other.XAxis, other.YAxis, other.ZAxis);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Origin, XAxis, YAxis, ZAxis);

    /// <summary>The same axes, from an origin that is moved by a distance along each.</summary>
    public Placement Moved(double x, double y, double z) =>
        this with
        {
            Origin = Origin + (XAxis * x) + (YAxis * y) + (ZAxis * z),
        };
}

/// <summary>A position or a direction in the world of a <see cref="Placement"/>.</summary>
/// <param name="X">To the subject's right.</param>
/// <param name="Y">To the front.</param>
/// <param name="Z">To the head.</param>
public readonly record struct WorldVector(double X, double Y, double Z)
{
    internal double Length => Math.Sqrt(Dot(this));

    /// <summary>The sum.</summary>
    public static WorldVector operator +(WorldVector a, WorldVector b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    /// <summary>The difference.</summary>
    public static WorldVector operator -(WorldVector a, WorldVector b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    /// <summary>A multiple.</summary>
    public static WorldVector operator *(WorldVector a, double factor) => new(a.X * factor, a.Y * factor, a.Z * factor);

    /// <summary>A fraction.</summary>
    public static WorldVector operator /(WorldVector a, double divisor) =>
        new(a.X / divisor, a.Y / divisor, a.Z / divisor);

    internal double Dot(WorldVector other) => (X * other.X) + (Y * other.Y) + (Z * other.Z);

    internal WorldVector Cross(WorldVector other) =>
        new((Y * other.Z) - (Z * other.Y), (Z * other.X) - (X * other.Z), (X * other.Y) - (Y * other.X));
}
