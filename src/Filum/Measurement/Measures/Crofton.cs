using System.Runtime.CompilerServices;

namespace Filum.Measurement;

/// <summary>
/// The outline or the surface of a mask by Crofton's formula: it is in proportion to how often lines of all directions
/// leave the mask. Unlike a count of the samples' faces, that is right on average over the directions of a surface.
/// </summary>
internal static class Crofton
{
    /// <summary>So many evenly spread directions are each given to the nearest of the grid, to weigh those.</summary>
    private const int Probes = 1024;

    /// <summary>In samples. Longer steps would pass over thin structures.</summary>
    private const int LongestStep = 8;

    /// <summary>How many layers beyond a run can change its share of the surface.</summary>
    public static int Reach(Metric metric, bool isVolume) =>
        Steps(metric, isVolume).Max(step => isVolume ? step.Z : step.Y);

    /// <summary>The share of the surface that each run has. What lies outside the image is background.</summary>
    public static double[] OfRuns(RunMask mask, Metric metric)
    {
        bool isVolume = mask.Geometry.Size.IsVolume;
        var steps = Steps(metric, isVolume);
        Vec[] moves = [.. steps.Select(step => metric.Place(new(step.X, step.Y, step.Z)))];
        double[] shares = Shares(moves, isVolume);

        // A convex body's surface is 4 times its mean shadow, and in the plane π times. Each line of the grid stands
        // for a sample's size over the length of its step.
        double factor = (isVolume ? 4 : Math.PI) * metric.SampleSize;
        double[] surfaces = new double[mask.Runs.Length];
        foreach (var row in Enumerable.Range(0, steps.Count).GroupBy(i => (steps[i].Y, steps[i].Z)))
        {
            (int X, double Weight)[] shifts =
            [
                .. row.Select(i => (steps[i].X, factor * shares[i] / moves[i].Length)).Order(),
            ];
            AddExits(mask.Runs, row.Key.Y, row.Key.Z, shifts, surfaces);
        }

        return surfaces;
    }

    /// <summary>
    /// One of each two opposite steps to a sample's neighbors. With unequal spacing those leave wide angles between
    /// them, which the diagonals of a block that is about a cube fill.
    /// </summary>
    private static List<(int X, int Y, int Z)> Steps(Metric metric, bool isVolume)
    {
        double longest = Math.Max(Math.Max(metric.X.Length, metric.Y.Length), isVolume ? metric.Z.Length : 0);
        List<(int X, int Y, int Z)> steps = [];
        for (int z = 0; z <= (isVolume ? 1 : 0); z++)
        {
            for (int y = -z; y <= 1; y++)
            {
                for (int x = y == 0 && z == 0 ? 1 : -1; x <= 1; x++)
                {
                    steps.Add((x, y, z));
                    steps.Add(Shortest(x * InBlock(metric.X), y * InBlock(metric.Y), z * InBlock(metric.Z)));
                }
            }
        }

        return [.. steps.Distinct()];

        int InBlock(Vec axis) => (int)Math.Clamp(Math.Round(longest / axis.Length), 1, LongestStep);
    }

    /// <summary>The shortest step of the grid in the direction of another.</summary>
    private static (int X, int Y, int Z) Shortest(int x, int y, int z)
    {
        int divisor = LongestStep;
        while (x % divisor != 0 || y % divisor != 0 || z % divisor != 0)
            divisor--;
        return (x / divisor, y / divisor, z / divisor);
    }

    /// <summary>The share of all directions that are nearest to each of some.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Shares(Vec[] moves, bool isVolume)
    {
        double goldenAngle = Math.PI * (3 - Math.Sqrt(5));
        Vec[] units = Array.ConvertAll(moves, move => move.Unit);
        double[] shares = new double[moves.Length];
        for (int i = 0; i < Probes; i++)
        {
            double along = (i + 0.5) / Probes;
            var (sin, cos) = Math.SinCos(isVolume ? i * goldenAngle : along * Math.PI);
            double height = isVolume ? along : 0;
            double flat = Math.Sqrt(1 - (height * height));
            var probe = new Vec(flat * cos, flat * sin, height);
            int nearest = 0;
            for (int k = 1; k < units.Length; k++)
            {
                if (Math.Abs(probe.Dot(units[k])) > Math.Abs(probe.Dot(units[nearest])))
                    nearest = k;
            }

            shares[nearest] += 1.0 / Probes;
        }

        return shares;
    }

    /// <summary>Adds a weight for each sample from which a step into one other row leaves the mask.</summary>
    /// <param name="runs">The mask.</param>
    /// <param name="dy">The steps' part along y.</param>
    /// <param name="dz">Their part along z.</param>
    /// <param name="shifts">Their parts along x in rising order, each with its weight.</param>
    /// <param name="surfaces">The sum for each run.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddExits(MaskRun[] runs, int dy, int dz, (int X, double Weight)[] shifts, double[] surfaces)
    {
        double allWeights = shifts.Sum(shift => shift.Weight);
        int first = 0;
        for (int i = 0; i < runs.Length; i++)
        {
            var run = runs[i];
            int y = run.Y + dy;
            int z = run.Z + dz;
            while (first < runs.Length && runs[first].IsBefore(run.Start + shifts[0].X, y, z))
                first++;
            double exits = allWeights * run.Length;
            for (int j = first; j < runs.Length && !IsBeyond(runs[j], run.End + shifts[^1].X, y, z); j++)
            {
                foreach (var (x, weight) in shifts)
                {
                    exits -=
                        weight
                        * Math.Max(0, Math.Min(run.End + x, runs[j].End) - Math.Max(run.Start + x, runs[j].Start));
                }
            }

            surfaces[i] += exits;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsBeyond(MaskRun run, int x, int y, int z) => run.Z != z || run.Y != y || run.Start >= x;
}
