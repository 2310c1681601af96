namespace Filum.Imaging;

/// <summary>The distance between the centers of neighboring samples along each axis.</summary>
public sealed record Spacing
{
    /// <summary>Makes a spacing of positive, finite distances.</summary>
    /// <param name="x">The distance along x.</param>
    /// <param name="y">The distance along y.</param>
    /// <param name="z">The distance along z; a 2D image makes no use of it.</param>
    /// <param name="unit">The unit, such as <c>mm</c> or <c>um</c>, or null where it is not known.</param>
    public Spacing(double x, double y, double z = 1, string? unit = null)
    {
        X = Checked(x, nameof(x));
        Y = Checked(y, nameof(y));
        Z = Checked(z, nameof(z));
        Unit = unit;
    }

    /// <summary>1 along every axis and no unit: the spacing of an image that states none.</summary>
    public static Spacing Pixels { get; } = new(1, 1);

    /// <summary>The distance along x.</summary>
    public double X { get; }

    /// <summary>The distance along y.</summary>
    public double Y { get; }

    /// <summary>The distance along z.</summary>
    public double Z { get; }

    /// <summary>The unit of the distances, or null where it is not known.</summary>
    public string? Unit { get; }

    private static double Checked(double distance, string name) =>
        distance > 0 && double.IsFinite(distance)
            ? distance
            : throw new ArgumentOutOfRangeException(name, distance, "A spacing must be positive and finite.");
}
