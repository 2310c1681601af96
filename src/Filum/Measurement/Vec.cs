using System.Runtime.CompilerServices;

namespace Filum.Measurement;

/// <summary>A point or a step in space.</summary>
internal readonly record struct Vec(double X, double Y, double Z)
{
    public double Length
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Math.Sqrt(Dot(this));
    }

    /// <summary>The same direction with length 1; +x where there is none.</summary>
    public Vec Unit
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Length is > 1e-12 and var length ? this * (1 / length) : new(1, 0, 0);
    }

    /// <summary>Its part along x, y or z, as 0, 1 or 2.</summary>
    public double this[int axis] =>
        axis switch
        {
            0 => X,
            1 => Y,
            _ => Z,
        };

    /// <summary>A vector from its part along each axis.</summary>
    public static Vec Of(Func<int, double> part) => new(part(0), part(1), part(2));

    /// <summary>The product, axis by axis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vec Times(Vec other) => new(X * other.X, Y * other.Y, Z * other.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec operator +(Vec a, Vec b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec operator -(Vec a, Vec b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec operator *(Vec a, double factor) => new(a.X * factor, a.Y * factor, a.Z * factor);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Dot(Vec other) => (X * other.X) + (Y * other.Y) + (Z * other.Z);

    /// <summary>A record would print <see cref="Unit"/> too, without end.</summary>
    public override string ToString() => FormattableString.Invariant($"({X:G4}, {Y:G4}, {Z:G4})");

    public Vec Cross(Vec other) =>
        new((Y * other.Z) - (Z * other.Y), (Z * other.X) - (X * other.Z), (X * other.Y) - (Y * other.X));

    /// <summary>
    /// The angles of the line along this step, in degrees: see <see cref="Branch.Orientation"/> and
    /// <see cref="Branch.Elevation"/>.
    /// </summary>
    public (double Orientation, double Elevation) Angles()
    {
        // Rounding first keeps a level line from turning out as 179.9999.
        double flat = double.Hypot(X, Y);
        double turn = Math.Round(double.RadiansToDegrees(Math.Atan2(-Y, X)), 3);
        double rise = double.RadiansToDegrees(Math.Atan2(Z, flat));
        return flat < 1e-9 * Math.Abs(Z) ? (0, 90)
            : turn is < 0 or >= 180 ? ((turn + 180) % 180, 0 - rise)
            : (turn + 0.0, rise + 0.0);
    }
}
