using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>
/// Carries lumens on to the open ends of their tubes. Where a tube ends or leaves the image aslant, no slice closes
/// around the last stretch, but rays from there still meet the wall on opposite sides.
/// </summary>
internal sealed class Mouths
{
    private const int RayPairs = 48;

    /// <summary>
    /// In the plane of a mouth, almost half of all rays meet the wall, and those in that plane do so in pairs.
    /// </summary>
    private const double LeastShare = 0.36;
    private const int LeastPairs = 2;

    /// <summary>
    /// Where the image cuts off the far wall, this share of the rays that stay in it must meet the near one.
    /// </summary>
    private const double ShareAtEdge = 0.62;

    private static readonly (int X, int Y, int Z)[] Faces =
    [
        (1, 0, 0),
        (-1, 0, 0),
        (0, 1, 0),
        (0, -1, 0),
        (0, 0, 1),
        (0, 0, -1),
    ];

    private readonly Image<byte> walls;
    private readonly Vec spacing;
    private readonly double reach;

    /// <summary>Places where a wall touches the edge of the image.</summary>
    private readonly List<Vec> cutWall = [];
    private readonly (Vec Step, int Count)[] rays;

    private Mouths(RunMask mask, double reach)
    {
        walls = mask.ToImage();
        this.reach = reach;
        spacing = new(walls.Spacing.X, walls.Spacing.Y, walls.Spacing.Z);
        foreach (var (y, z, start, end) in mask.Runs)
        {
            if (start == 0 || y == 0 || z == 0 || y == walls.Height - 1 || z == walls.Depth - 1)
                cutWall.Add(new(start, y, z));
            if (end == walls.Width)
                cutWall.Add(new(end - 1, y, z));
        }

        rays = [.. Enumerable.Range(0, RayPairs).Select(Ray)];

        // A spiral by the golden angle covers half of the sphere evenly. A step is half a sample long.
        (Vec, int) Ray(int index)
        {
            double z = (index + 0.5) / RayPairs;
            var (sin, cos) = double.SinCosPi(index * (3 - Math.Sqrt(5)));
            double flat = Math.Sqrt(1 - (z * z));
            var inPixels = new Vec(flat * cos / spacing.X, flat * sin / spacing.Y, z / spacing.Z);
            return (inPixels.Unit * 0.5, (int)(2 * reach * inPixels.Length));
        }
    }

    private enum RayEnd
    {
        Open,
        Wall,
        Edge,
    }

    /// <summary>The lumens with their mouths.</summary>
    /// <param name="mask">The walls.</param>
    /// <param name="lumens">What is known to lie within them.</param>
    /// <param name="reach">How far a wall can be, in the units of the spacing.</param>
    public static RunMask Fill(RunMask mask, RunMask lumens, double reach)
    {
        var mouths = new Mouths(mask, reach);
        var seen = mask.With(lumens.Runs).ToImage();
        var waiting = new Queue<MaskRun>(lumens.Runs);
        List<MaskRun> added = [];
        while (waiting.TryDequeue(out var run))
        {
            foreach (var (x, y, z) in Beside(run))
            {
                if (!seen.Size.Contains(x, y, z) || seen[x, y, z] != 0)
                    continue;
                seen[x, y, z] = byte.MaxValue;
                if (!mouths.IsWithin(new(x, y, z)))
                    continue;
                added.Add(new(y, z, x, x + 1));
                waiting.Enqueue(added[^1]);
            }
        }

        return lumens.With(added);
    }

    private static IEnumerable<(int X, int Y, int Z)> Beside(MaskRun run) =>
        from x in Enumerable.Range(run.Start, run.Length)
        from face in Faces
        select (x + face.X, run.Y + face.Y, run.Z + face.Z);

    private bool IsWithin(Vec place)
    {
        var ends = Array.ConvertAll(rays, ray =>
            (Ahead: Follow(place, ray.Step, ray.Count), Behind: Follow(place, ray.Step * -1, ray.Count))
        );
        int pairs = ends.Count(pair => pair is (RayEnd.Wall, RayEnd.Wall));
        int hits = Count(RayEnd.Wall);
        int open = Count(RayEnd.Open);
        return (pairs >= LeastPairs && hits >= LeastShare * (hits + open))
            || (
                hits > ShareAtEdge * (hits + open) && cutWall.Exists(cut => (cut - place).Times(spacing).Length < reach)
            );

        int Count(RayEnd end) => ends.Count(pair => pair.Ahead == end) + ends.Count(pair => pair.Behind == end);
    }

    private RayEnd Follow(Vec from, Vec step, int count)
    {
        for (int i = 1; i <= count; i++)
        {
            var at = from + (step * i);
            var (x, y, z) = Painting.SampleAt(new(at.X, at.Y, at.Z));
            if (!walls.Size.Contains(x, y, z))
                return RayEnd.Edge;
            if (walls[x, y, z] != 0)
                return RayEnd.Wall;
        }

        return RayEnd.Open;
    }
}
