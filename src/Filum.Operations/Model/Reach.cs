namespace Filum.Operations.Model;

/// <summary>How far an operation looks: a result depends on no sample that is further away.</summary>
/// <param name="Rows">The rows to each side.</param>
/// <param name="Slices">The slices to each side.</param>
/// <param name="Period">
/// A slab must start at a row that is a multiple of this, where the operator differs from row to row.
/// </param>
public sealed record Reach(double Rows, double Slices, int Period = 1)
{
    /// <summary>That of an operation that takes each sample alone.</summary>
    public static Reach Pointwise { get; } = new(0, 0);

    /// <summary>That of an operator that is round in physical space.</summary>
    /// <param name="geometry">The image's.</param>
    /// <param name="along">The reach along an axis, from how many of its steps make one pixel along x.</param>
    internal static Reach Round(Geometry geometry, Func<double, double> along) =>
        new(along(geometry.Spacing.X / geometry.Spacing.Y), along(geometry.Spacing.X / geometry.Spacing.Z));
}
