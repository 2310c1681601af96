using Filum.IO.Reading;
using Filum.Operations.Model;

namespace Filum.Operations.Catalog;

/// <summary>Gives the tables and plots of operators that count pixels the unit of an image that has one.</summary>
internal static class PixelTables
{
    /// <summary>The table with two more columns: one of its own in the unit, and the unit.</summary>
    /// <param name="table">The table.</param>
    /// <param name="column">The column, in pixels. If the table lacks it, nothing is added.</param>
    /// <param name="pixel">What one pixel is in that column, if it is anything.</param>
    public static T InUnit<T>(this T table, string column, (double Size, string Unit)? pixel)
        where T : TableProduct
    {
        int place = table.Columns.ToList().IndexOf(column);
        return place < 0 || pixel is not var (size, unit)
            ? table
            : (T)
                table.With([$"{column}_in_unit", "unit"], row =>
                    [Units.Tidy(Convert.ToDouble(row[place], null) * size), unit]
                );
    }

    /// <summary>The side of a pixel along x.</summary>
    public static (double Size, string Unit)? SideOf(Geometry geometry) =>
        geometry.Spacing.Unit is { } unit ? (geometry.Spacing.X, unit) : null;

    /// <summary>The same, where a step is as long along every axis.</summary>
    public static (double Size, string Unit)? StepOf(Geometry geometry) =>
        geometry.SpacingRatio < 1.005 ? SideOf(geometry) : null;

    /// <summary>The area of a pixel, or the volume of a voxel.</summary>
    public static (double Size, string Unit)? AreaOf(Geometry geometry) =>
        geometry.Spacing is { Unit: { } unit } spacing
            ? (spacing.X * spacing.Y * (geometry.Size.IsVolume ? spacing.Z : 1), unit)
            : null;

    /// <summary>The title of an axis.</summary>
    public static string Title(string name, (double Size, string Unit)? pixel) =>
        pixel is var (size, unit)
            ? FormattableString.Invariant($"{name} (pixels of {size:G4} {unit})")
            : $"{name} (pixels)";
}
