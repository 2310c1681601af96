using Filum.Imaging;
using Filum.Tensors;

namespace Filum.Drawing;

/// <summary>Pictures of matrix fields, for people to look at.</summary>
internal static class MatrixPictures
{
    /// <summary>
    /// One slice as a grid of ellipses on black, each the outline of its matrix's ellipsoid seen along z. The half axes
    /// are the square roots of the eigenvalues, so a matrix that is greater in the Loewner order has an ellipse that
    /// holds the other's. The color is the long axis's orientation, and the rounder the paler. Negative eigenvalues are
    /// drawn as 0.
    /// </summary>
    /// <param name="field">The matrices, whose x and y are taken for the image's.</param>
    /// <param name="slice">The slice.</param>
    /// <param name="cell">The pixels of the picture from one ellipse to the next.</param>
    /// <param name="every">The pixels of the field from one ellipse to the next.</param>
    /// <param name="full">
    /// The eigenvalue that fills a cell; by default the slice's greatest. Give the same one to compare pictures.
    /// </param>
    /// <returns>The picture, and the eigenvalue that fills a cell.</returns>
    public static (MultichannelImage Picture, double Full) Ellipses(
        MatrixField field,
        int slice = 0,
        int cell = 24,
        int every = 1,
        double? full = null
    )
    {
        var size = field.Geometry.Size;
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(cell);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(every);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(full ?? 1, nameof(full));
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)slice, (uint)size.Depth, nameof(slice));
        int columns = ParallelLoop.Blocks(size.Width, every);
        int rows = ParallelLoop.Blocks(size.Height, every);
        var glyphs = (
            from row in Enumerable.Range(0, rows)
            from column in Enumerable.Range(0, columns)
            let index = (((slice * size.Height) + (row * every)) * size.Width) + (column * every)
            where field.Has(index)
            let matrix = field.Matrices[index]
            let mean = (matrix.XX + matrix.YY) / 2
            let spread = double.Hypot(matrix.XX - mean, matrix.XY)
            where mean + spread > 0
            select (
                column,
                row,
                Major: mean + spread,
                Minor: Math.Max(mean - spread, 0),
                Degrees: double.RadiansToDegrees(Math.Atan2(-matrix.XY, matrix.XX - mean) / 2)
            )
        ).ToList();
        double scale = full ?? glyphs.Select(glyph => glyph.Major).DefaultIfEmpty(1).Max();
        var canvas = new Canvas(new(new(checked(columns * cell), checked(rows * cell))));
        foreach (var (column, row, major, minor, degrees) in glyphs)
        {
            var hue = Rgb.OfOrientation((degrees + 180) % 180);
            double pale = Math.Pow(minor / major, 2);
            var color = new Rgb(
                double.Lerp(hue.Red, 210, pale),
                double.Lerp(hue.Green, 210, pale),
                double.Lerp(hue.Blue, 210, pale)
            );
            canvas.FillEllipse(
                ((column + 0.5) * cell) - 0.5,
                ((row + 0.5) * cell) - 0.5,
                HalfAxis(major),
                HalfAxis(minor),
                degrees,
                color,
                1
            );
        }

        return (canvas.Picture, scale);

        double HalfAxis(double eigenvalue) => Math.Clamp(0.48 * cell * Math.Sqrt(eigenvalue / scale), 0.5, 2.0 * cell);
    }
}
