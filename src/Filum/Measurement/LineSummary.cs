using System.Runtime.CompilerServices;

namespace Filum.Measurement;

/// <summary>The measures of a <see cref="Branch"/> that take all of its points.</summary>
internal readonly record struct LineSummary(
    double Length,
    double Width,
    double MinWidth,
    double MedianWidth,
    double MaxWidth,
    double Curvature
)
{
    /// <summary>
    /// Turns are measured between chords of this many steps of the centerline, or of a width if that is more. Shorter
    /// chords would follow the grid.
    /// </summary>
    private const int StepsInChord = 8;

    public static LineSummary Of(Polyline line)
    {
        var (length, width) = LengthAndWidth(line);
        double curvature = CurvatureOf(line, length, width);
        return new(length, width, line.Widths.Min(), line.MedianWidth(), line.Widths.Max(), curvature);
    }

    /// <summary>The length of a line, and the mean width along it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Length, double Width) LengthAndWidth(Polyline line)
    {
        var points = line.Points;
        double[] widths = line.Widths;
        double length = 0;
        double area = 0;
        for (int i = 1; i < points.Length; i++)
        {
            double step = line.Metric.Between(points[i - 1], points[i]).Length;
            length += step;
            area += step * (widths[i - 1] + widths[i]) / 2;
        }

        return (length, length > 0 ? area / length : widths[0]);
    }

    public static double CurvatureOf(Polyline line, double length, double width) =>
        line.Curvature(Math.Max(width, StepsInChord * length / (line.Points.Length - 1)));
}
