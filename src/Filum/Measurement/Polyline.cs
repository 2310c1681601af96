using System.Runtime.CompilerServices;

namespace Filum.Measurement;

/// <summary>
/// Two or more points joined by straight lines, along which the width changes evenly. An arc is a distance along it
/// from its first point, in the units of the spacing.
/// </summary>
internal sealed class Polyline
{
    /// <summary>In radians. A line that turns less is straight, but for rounding.</summary>
    private const double LeastTurn = 1e-6;

    private readonly Position[]? points;
    private readonly double[]? widths;

    public Polyline(Position[] points, double[] widths, Metric metric)
    {
        this.points = points;
        this.widths = widths;
        Metric = metric;
    }

    /// <summary>A line whose points are read from the storage whenever they are needed.</summary>
    public Polyline(StoredLine stored, Metric metric)
    {
        Stored = stored;
        Metric = metric;
    }

    /// <summary>Null where the points are in memory.</summary>
    public StoredLine? Stored { get; }

    public Position[] Points => points ?? Stored!.Load().Points;

    public double[] Widths => widths ?? Stored!.Load().Widths;

    public Metric Metric { get; }

    /// <summary>The arc of each point.</summary>
    public double[] Arcs => Stored?.Load().Arcs ?? (field ??= MeasureArcs());

    public double Length => Stored?.Summary.Length ?? Arcs[^1];

    public double MaxWidth => Stored?.Summary.MaxWidth ?? Widths.Max();

    /// <summary>Lines that each start where the one before ends, as one.</summary>
    public static Polyline Joined(IReadOnlyList<Polyline> lines)
    {
        if (lines is [var only])
            return only;
        List<Position> points = [];
        List<double> widths = [];
        foreach (var line in lines)
        {
            bool repeats = points.Count > 0 && points[^1] == line.Points[0] && widths[^1] == line.Widths[0];
            points.AddRange(line.Points.AsSpan(repeats ? 1 : 0));
            widths.AddRange(line.Widths.AsSpan(repeats ? 1 : 0));
        }

        return new([.. points], [.. widths], lines[0].Metric);
    }

    public Polyline Reversed() => new([.. Enumerable.Reverse(Points)], [.. Enumerable.Reverse(Widths)], Metric);

    /// <summary>The position and the width at an arc.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Position Position, double Width) At(double arc)
    {
        double[] arcs = Arcs;
        int found = Array.BinarySearch(arcs, Math.Clamp(arc, 0, arcs[^1]));
        if (found >= 0)
            return (Points[found], Widths[found]);
        int next = ~found;
        return Within(next, (arc - arcs[next - 1]) / (arcs[next] - arcs[next - 1]));
    }

    /// <summary>Where an arc lies in physical space.</summary>
    public Vec PlaceAt(double arc) => Metric.Place(At(arc).Position);

    /// <summary>The part between two arcs.</summary>
    public Polyline Part(double from, double to)
    {
        (Position Position, double Width)[] kept =
        [
            At(from),
            .. Enumerable
                .Range(0, Points.Length)
                .Where(i => Arcs[i] > from && Arcs[i] < to)
                .Select(i => (Points[i], Widths[i])),
            At(to),
        ];
        return new([.. kept.Select(point => point.Position)], [.. kept.Select(point => point.Width)], Metric);
    }

    /// <summary>Cuts it into pieces no longer than a step, and gives the middle and the length of each.</summary>
    public IEnumerable<(Position Position, double Width, double Length)> Pieces(double step)
    {
        for (int i = 1; i < Points.Length; i++)
        {
            double length = Arcs[i] - Arcs[i - 1];
            double count = Math.Ceiling(length / step);
            for (long piece = 0; piece < count; piece++)
            {
                var (position, width) = Within(i, (piece + 0.5) / count);
                yield return (position, width, length / count);
            }
        }
    }

    /// <summary>The arc of its point that is nearest a position, and the distance between the two.</summary>
    public (double Arc, double Distance) Nearest(Position position)
    {
        (double Arc, double Distance) nearest = (0, double.PositiveInfinity);
        for (int i = 1; i < Points.Length; i++)
        {
            var step = Metric.Between(Points[i - 1], Points[i]);
            var offset = Metric.Between(Points[i - 1], position);
            double share = VecMath.NearestShare(step, offset);
            double distance = (offset - (step * share)).Length;
            if (distance < nearest.Distance)
                nearest = (double.Lerp(Arcs[i - 1], Arcs[i], share), distance);
        }

        return nearest;
    }

    /// <summary>The median of the steps' widths, weighted by their lengths.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double MedianWidth()
    {
        double[] arcs = Arcs;
        double[] means = new double[Points.Length - 1];
        double[] lengths = new double[means.Length];
        for (int i = 0; i < means.Length; i++)
        {
            means[i] = (Widths[i] + Widths[i + 1]) / 2;
            lengths[i] = arcs[i + 1] - arcs[i];
        }

        Array.Sort(means, lengths);
        int median = 0;
        for (double passed = lengths[0]; passed < Length / 2; passed += lengths[median])
            median++;
        return means[median];
    }

    /// <summary>The angle between each chord and the next, per length. It is exact for an arc of a circle.</summary>
    /// <param name="chord">About how long the chords are. There are at least two.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Curvature(double chord)
    {
        if (Length == 0)
            return 0;
        int count = Math.Max(2, (int)(Length / chord));
        double step = Length / count;
        double turned = 0;
        var corner = PlaceAt(step);
        var before = corner - PlaceAt(0);
        for (int i = 2; i <= count; i++)
        {
            var after = PlaceAt(i * step) - corner;
            turned += VecMath.Radians(before, after);
            corner += after;
            before = after;
        }

        return turned < LeastTurn ? 0 : turned / (Length - step);
    }

    /// <summary>The point at a share of the step that leads to another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Position Position, double Width) Within(int next, double share)
    {
        var from = Points[next - 1];
        var to = Points[next];
        return (new(Mix(from.X, to.X), Mix(from.Y, to.Y), Mix(from.Z, to.Z)), Mix(Widths[next - 1], Widths[next]));

        double Mix(double first, double second) => first + (share * (second - first));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] MeasureArcs()
    {
        double[] arcs = new double[Points.Length];
        for (int i = 1; i < arcs.Length; i++)
            arcs[i] = arcs[i - 1] + Metric.Between(Points[i - 1], Points[i]).Length;
        return arcs;
    }
}
