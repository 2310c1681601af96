using Filum.Classical;

namespace Filum.Tests.Classical;

/// <summary>
/// Classical morphology straight from its definitions, on doubles. An element gives its offsets and their heights at
/// each pixel.
/// </summary>
internal sealed class PlainMorphology(
    ImageSize size,
    Func<int, IEnumerable<(GridStep Offset, double Height)>> elementAtRow,
    bool symmetric = true
)
{
    public static PlainMorphology Of(Shape shape, double radius, Geometry geometry)
    {
        var (size, spacing) = geometry;
        var all =
            from z in Enumerable.Range(1 - size.Depth, (2 * size.Depth) - 1)
            from y in Enumerable.Range(1 - size.Height, (2 * size.Height) - 1)
            from x in Enumerable.Range(1 - size.Width, (2 * size.Width) - 1)
            select new GridStep(x, y, z);
        double Squared(GridStep h) =>
            (h.X * h.X) + Math.Pow(h.Y * spacing.Y / spacing.X, 2) + Math.Pow(h.Z * spacing.Z / spacing.X, 2);
        if (shape == Shape.Hexagon)
        {
            (GridStep, double)[][] byParity = [Hexagon(0), Hexagon(1)];
            return new(size, y => byParity[y % 2]);
        }

        var element = all.Where(h =>
                shape switch
                {
                    Shape.Disk => Squared(h) <= radius * radius,
                    Shape.Square => Math.Max(Math.Max(Math.Abs(h.X), Math.Abs(h.Y)), Math.Abs(h.Z)) <= radius,
                    Shape.Diamond => Math.Abs(h.X) + Math.Abs(h.Y) + Math.Abs(h.Z) <= radius,
                    _ => radius > 0 || h == default,
                }
            )
            .Select(h => (h, shape == Shape.Parabola && h != default ? -Squared(h) / (2 * radius) : 0))
            .ToArray();
        return new(size, _ => element);

        // Odd rows sit half a pixel to the right, so their other neighbors above and below are on the right.
        (GridStep, double)[] Hexagon(int row)
        {
            HashSet<GridStep> reached = [new(0, row)];
            for (int step = 0; step < radius; step++)
            {
                reached.UnionWith([
                    .. from p in reached
                    let side = (p.Y & 1) == 1 ? 1 : -1
                    from s in new GridStep[]
                    {
                        new(1, 0),
                        new(-1, 0),
                        new(0, 1),
                        new(0, -1),
                        new(side, 1),
                        new(side, -1),
                    }
                    select new GridStep(p.X + s.X, p.Y + s.Y),
                ]);
            }

            return [.. reached.Select(p => (p with { Y = p.Y - row }, 0.0))];
        }
    }

    public static PlainMorphology Of(IEnumerable<(GridStep, double)> element, ImageSize size) =>
        new(size, _ => element, symmetric: false);

    public double[] Dilate(double[] f) => Each(f, symmetric ? 1 : -1, 1);

    public double[] Erode(double[] f) => Each(f, 1, -1);

    public double[] Open(double[] f) => Dilate(Erode(f));

    public double[] Close(double[] f) => Erode(Dilate(f));

    public static double[] Alternate(double[] f, Shape shape, int size, Geometry geometry, FirstFilter first) =>
        first == FirstFilter.Mean
            ?
            [
                .. Alternate(f, shape, size, geometry, FirstFilter.Open)
                    .Zip(Alternate(f, shape, size, geometry, FirstFilter.Close), (a, b) => (a + b) / 2),
            ]
            : Enumerable
                .Range(1, size)
                .Select(n => Of(shape, n, geometry))
                .Aggregate(f, (g, m) => first == FirstFilter.Open ? m.Close(m.Open(g)) : m.Open(m.Close(g)));

    public static double[] Level(double[] f, double[] marker, Geometry geometry, bool viscous)
    {
        var b = Of(Shape.Disk, 1, geometry);
        for (double[] g = marker; ; )
        {
            double[] alpha = viscous ? [.. g.Zip(b.Dilate(b.Open(g)), Math.Max)] : b.Dilate(g),
                beta = viscous ? [.. g.Zip(b.Erode(b.Close(g)), Math.Min)] : b.Erode(g);
            double[] next = [.. f.Zip(alpha, Math.Min).Zip(beta, Math.Max)];
            if (next.SequenceEqual(g))
                return g;
            g = next;
        }
    }

    private double[] Each(double[] f, int direction, int sign)
    {
        double[] result = new double[f.Length];
        for (int i = 0; i < f.Length; i++)
        {
            var (x, y, z) = size.PositionOf(i);
            double best = double.NegativeInfinity;
            foreach (var (h, height) in elementAtRow(y))
            {
                if (size.Contains(x + (direction * h.X), y + (direction * h.Y), z + (direction * h.Z)))
                {
                    best = Math.Max(
                        best,
                        (sign * f[i + (direction * (h.X + (size.Width * (h.Y + (size.Height * h.Z)))))]) + height
                    );
                }
            }

            result[i] = sign * best;
        }

        return result;
    }
}
