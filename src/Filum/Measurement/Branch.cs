namespace Filum.Measurement;

/// <summary>
/// The line between two nodes of a <see cref="Network"/>. Sizes are in the units of the spacing, and angles are in
/// physical space.
/// </summary>
public sealed class Branch
{
    private readonly bool hasCenterline = true;

    internal Branch(int index, Node start, Node end, Position[] points, double[] widths, Metric metric)
        : this(index, start, end, new Polyline(points, widths, metric)) { }

    internal Branch(int index, Node start, Node end, Polyline line)
    {
        Index = index;
        Start = start;
        End = end;
        Line = line;
        if (line.Stored is { } stored)
        {
            Points = stored;
            Widths = stored;
            Length = stored.Summary.Length;
            Width = stored.Summary.Width;
        }
        else
        {
            Points = line.Points.AsReadOnly();
            Widths = line.Widths.AsReadOnly();
            (Length, Width) = LineSummary.LengthAndWidth(line);
        }

        var chord = line.Metric.Between(Points[0], Points[^1]);
        if (!IsClosed && chord.Length > 0)
        {
            Chord = Math.Min(Length, chord.Length);
            (Orientation, Elevation) = chord.Angles();
        }
    }

    /// <summary>A branch of which only the ends, the length and the mean width are known.</summary>
    internal Branch(int index, Node start, Node end, Polyline chord, double length)
        : this(index, start, end, chord)
    {
        Length = length;
        Chord = Math.Min(Chord, length);
        hasCenterline = false;
    }

    /// <summary>Its place in <see cref="Network.Branches"/>.</summary>
    public int Index { get; }

    /// <summary>The node at its first point.</summary>
    public Node Start { get; }

    /// <summary>The node at its last point.</summary>
    public Node End { get; }

    /// <summary>Whether it is a loop, which ends where it starts.</summary>
    public bool IsClosed => Start.Index == End.Index;

    /// <summary>
    /// Its centerline: at least two points. From a mask they are smoothed, and about a pixel apart except at a free
    /// end.
    /// </summary>
    public IReadOnlyList<Position> Points { get; }

    /// <summary>The width at each of <see cref="Points"/>.</summary>
    public IReadOnlyList<double> Widths { get; }

    /// <summary>The length of the centerline.</summary>
    public double Length { get; }

    /// <summary>
    /// The mean width along it. In 3D a width is the diameter of a disk with the area of the cross section.
    /// </summary>
    public double Width { get; }

    /// <summary>The least width along it; NaN without <see cref="Network.HasCenterlines"/>.</summary>
    public double MinWidth => hasCenterline ? Line.Stored?.Summary.MinWidth ?? Line.Widths.Min() : double.NaN;

    /// <summary>The width that half of its length does not exceed; NaN without a centerline.</summary>
    public double MedianWidth => hasCenterline ? Line.Stored?.Summary.MedianWidth ?? Line.MedianWidth() : double.NaN;

    /// <summary>The greatest width along it; NaN without a centerline.</summary>
    public double MaxWidth => hasCenterline ? Line.MaxWidth : double.NaN;

    /// <summary>
    /// The radians that it turns, to whichever side, per length: one over the radius of an arc. NaN without a
    /// centerline.
    /// </summary>
    public double Curvature =>
        hasCenterline ? Line.Stored?.Summary.Curvature ?? LineSummary.CurvatureOf(Line, Length, Width) : double.NaN;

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

    internal Polyline Line { get; }
}
