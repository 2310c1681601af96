using System.Runtime.CompilerServices;

namespace Filum.Measurement;

/// <summary>
/// The line between two nodes of a <see cref="Network"/>. Sizes are in the units of the spacing, and angles are in
/// physical space.
/// </summary>
public sealed class Branch
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal Branch(int index, Node start, Node end, Centerline line, MaskGrid grid)
    {
        Index = index;
        Start = start;
        End = end;
        double unit = grid.Geometry.Spacing.X;
        double length = 0;
        double area = 0;
        var points = new Position[line.Points.Count];
        double[] widths = new double[points.Length];
        for (int i = 0; i < points.Length; i++)
        {
            (points[i], widths[i]) = (grid.InPixels(line.Points[i]), unit * line.Widths[i]);
            double step = i > 0 ? unit * (line.Points[i] - line.Points[i - 1]).Length : 0;
            length = length + step;
            area = area + (step * (widths[i] + widths[Math.Max(i - 1, 0)]) / 2);
        }

        Points = points.AsReadOnly();
        Widths = widths.AsReadOnly();
        Length = length;
        Width = length > 0 ? area / length : widths[0];
        var chord = line.Points[^1] - line.Points[0];
        if (!IsClosed && chord.Length > 0)
            (Chord, (Orientation, Elevation)) = (Math.Min(length, unit * chord.Length), chord.Angles());
    }

    /// <summary>Its place in <see cref="Network.Branches"/>.</summary>
    public int Index { get; }

    /// <summary>The node at its first point.</summary>
    public Node Start { get; }

    /// <summary>The node at its last point.</summary>
    public Node End { get; }

    /// <summary>Whether it is a loop, which ends where it starts.</summary>
    public bool IsClosed => Start.Index == End.Index;

    /// <summary>Its smoothed centerline: at least two points, about a pixel apart except at a free end.</summary>
    public IReadOnlyList<Position> Points { get; }

    /// <summary>The width at each of <see cref="Points"/>.</summary>
    public IReadOnlyList<double> Widths { get; }

    /// <summary>The length of the centerline.</summary>
    public double Length { get; }

    /// <summary>
    /// The mean width along it. In 3D a width is the diameter of a disk with the area of the cross section.
    /// </summary>
    public double Width { get; }

    /// <summary>The straight distance between its ends.</summary>
    public double Chord { get; }

    /// <summary>The length over the chord, 1 or more; null for a loop.</summary>
    public double? Tortuosity => Chord > 0 ? Length / Chord : null;

    /// <summary>
    /// The direction of the chord seen along z, in degrees counter-clockwise from +x as displayed, in [0, 180); null
    /// for a loop.
    /// </summary>
    public double? Orientation { get; }

    /// <summary>
    /// The degrees by which the chord rises toward +z as it runs along <see cref="Orientation"/>, from -90 to 90; null
    /// for a loop.
    /// </summary>
    public double? Elevation { get; }
}
