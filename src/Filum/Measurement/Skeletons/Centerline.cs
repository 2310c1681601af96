namespace Filum.Measurement;

/// <summary>
/// The smooth middle line of a path of pixels, with the mask's width at each point, in the grid's working space.
/// </summary>
/// <param name="Path">The path. The line runs the same way.</param>
/// <param name="Points">At least two.</param>
/// <param name="Widths">One for each point.</param>
/// <param name="IsClear">
/// Whether it is the part of the path that is clear of its junctions. Otherwise there is no such part, and it is the
/// whole path, with the widths of the inscribed balls.
/// </param>
/// <param name="FirstPixel">The place in the path of the pixel that the first point was fitted for.</param>
internal sealed record Centerline(PixelPath Path, List<Vec> Points, List<double> Widths, bool IsClear, int FirstPixel)
{
    /// <summary>The direction at an end is that of this many pixels and a radius.</summary>
    private const double ArmPixels = 4;

    /// <summary>The source of a point that was fitted for no pixel.</summary>
    private const int Added = -1;

    /// <summary>For each point, the place in the path of the pixel that it was fitted for.</summary>
    private readonly List<int> sources = [.. Enumerable.Range(FirstPixel, Points.Count)];

    /// <summary>
    /// For each point, where it lies along the pixels of the path, rising from 0 to the last. Points that were added
    /// are spread evenly over the pixels that have none.
    /// </summary>
    public double[] PlacesAlong(int pixels)
    {
        double[] places = new double[sources.Count];
        int known = 0;
        for (int i = 1; i < places.Length; i++)
        {
            bool isLast = i == places.Length - 1;
            if (sources[i] == Added && !isLast)
                continue;
            places[i] = isLast ? pixels - 1 : sources[i];
            for (int between = known + 1; between < i; between++)
                places[between] = double.Lerp(places[known], places[i], (double)(between - known) / (i - known));
            known = i;
        }

        return places;
    }

    /// <summary>How it leaves a junction.</summary>
    public Arm ArmAt(bool start, MaskGrid grid)
    {
        var first = Points[start ? 0 : ^1];
        double radius = Widths[start ? 0 : ^1] / 2;
        double wanted = (ArmPixels * grid.Coarsest) + radius;
        Vec chord = default;
        for (int i = 1; i < Points.Count && chord.Length < wanted; i++)
            chord = Points[start ? i : ^(i + 1)] - first;
        double share = Math.Min(1, chord.Length / wanted);
        return new(this, first, chord.Unit, radius, IsClear ? share * share * share : 0);
    }

    /// <summary>Draws the line's end straight on to a junction, less the points that lie beyond that.</summary>
    public void EndAt(Vec junction, MaskGrid grid)
    {
        bool isLoop = Path.From == Path.To;
        while (
            Points.Count > 2
            && !isLoop
            && (junction - Points[^1]).Dot((Points[^1] - Points[^2]).Unit) < grid.Finest / 2
            && (junction - Points[^2]).Length < (junction - Points[^1]).Length + grid.Finest
        )
        {
            RemoveLast();
        }
        var from = Points[^1];
        int steps = (int)Math.Ceiling(grid.InPixels(junction - from).Length);
        for (int step = 1; step <= steps; step++)
            Add(step == steps ? junction : from + ((junction - from) * ((double)step / steps)), Widths[^1]);
    }

    /// <summary>Becomes a straight line of its mean width.</summary>
    public void Straighten(Vec from, Vec to, MaskGrid grid)
    {
        double width = Widths.Average();
        Points.Clear();
        Widths.Clear();
        sources.Clear();
        Add(from, width);
        EndAt(to, grid);
    }

    public void Add(Vec point, double width)
    {
        Points.Add(point);
        Widths.Add(width);
        sources.Add(Added);
    }

    public void RemoveLast()
    {
        Points.RemoveAt(Points.Count - 1);
        Widths.RemoveAt(Widths.Count - 1);
        sources.RemoveAt(sources.Count - 1);
    }

    /// <summary>Does to the line's start what a function does to its end.</summary>
    public void AtStart(Action change)
    {
        Reverse();
        change();
        Reverse();
    }

    private void Reverse()
    {
        Points.Reverse();
        Widths.Reverse();
        sources.Reverse();
    }
}

/// <summary>A branch where it comes clear of a junction.</summary>
/// <param name="Line">Its centerline.</param>
/// <param name="Place">The first point of that.</param>
/// <param name="Direction">The unit direction away from the junction.</param>
/// <param name="Radius">Half its width there.</param>
/// <param name="Trust">From 0 to 1, how well its direction is known.</param>
internal readonly record struct Arm(Centerline Line, Vec Place, Vec Direction, double Radius, double Trust);
