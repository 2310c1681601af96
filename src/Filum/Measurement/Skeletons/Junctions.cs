namespace Filum.Measurement;

/// <summary>
/// Puts each junction where the axes of its branches meet, and makes one of those that then coincide. A skeleton forks
/// only where the branches have parted, which at a narrow angle is far from there, and it forks twice at a crossing.
/// </summary>
internal sealed class Junctions
{
    /// <summary>
    /// How much the skeleton's own fork counts beside a branch's axis. It decides only where the axes are parallel.
    /// </summary>
    private const double ForkWeight = 0.01;

    /// <summary>A junction moves at most this many of its radii.</summary>
    private const double FurthestMove = 6;

    /// <summary>
    /// A place that is this many times as thick as every branch that leaves it is a body, such as a cell's.
    /// </summary>
    private const double BodyFactor = 1.8;

    /// <summary>A path is straight if it is at most this many times as long as its chord, and two pixels.</summary>
    private const double Winding = 1.3;

    private readonly MaskGrid grid;
    private readonly Dictionary<Knot, Junction> junctionOf = [];
    private readonly HashSet<PixelPath> inner = [];

    private Junctions(MaskGrid grid, Centerline[] lines)
    {
        this.grid = grid;
        foreach (var line in lines)
        {
            AddArm(line.Path.From, line, start: true);
            AddArm(line.Path.To, line, start: false);
        }

        foreach (var junction in junctionOf.Values)
            Locate(junction);
    }

    /// <summary>Finds the junctions, and draws each line on to its own unless it lies within one.</summary>
    public static Junctions Settle(MaskGrid grid, Centerline[] lines)
    {
        var junctions = new Junctions(grid, lines);
        var links = lines
            .Select(line => line.Path)
            .Where(junctions.IsStraightLink)
            .OrderBy(path => path.RoughLength(grid))
            .ToList();
        junctions.MergeBodies(links);
        foreach (var link in links.Where(junctions.JoinsOnePlace))
            junctions.Merge(link);

        var straight = links.ToHashSet();
        foreach (var line in lines.Where(line => !junctions.IsInner(line.Path)))
            junctions.Attach(line, straight.Contains(line.Path));
        foreach (var junction in junctions.junctionOf.Values.Distinct())
            junction.Settle();
        return junctions;
    }

    /// <summary>Whether a path links two forks of one junction.</summary>
    public bool IsInner(PixelPath path) => inner.Contains(path);

    /// <summary>The fork that stands for a knot's junction; or the knot, if it is no fork.</summary>
    public Knot KeptFor(Knot knot) => junctionOf.GetValueOrDefault(knot)?.Knots[0] ?? knot;

    /// <summary>The step x with <c>rows · x = sums</c>, by Cramer's rule.</summary>
    private static Vec Solve(Vec first, Vec second, Vec third, Vec sums)
    {
        var adjugate = (second.Cross(third) * sums.X) + (third.Cross(first) * sums.Y) + (first.Cross(second) * sums.Z);
        return adjugate * (1 / first.Dot(second.Cross(third)));
    }

    private void AddArm(Knot knot, Centerline line, bool start)
    {
        if (!knot.IsJunction)
            return;
        if (!junctionOf.TryGetValue(knot, out var junction))
        {
            junction = new(knot);
            junctionOf[knot] = junction;
        }

        junction.Arms.Add(line.ArmAt(start, grid));
    }

    private bool IsStraightLink(PixelPath path) =>
        path.From != path.To
        && path.From.IsJunction
        && path.To.IsJunction
        && path.RoughLength(grid) <= (Winding * (path.From.Place - path.To.Place).Length) + (2 * grid.Coarsest);

    /// <summary>
    /// The place nearest to all the axes by least squares, or as far toward it as the branches can be seen from.
    /// </summary>
    private void Locate(Junction junction)
    {
        var fork = junction.Fork;
        Span<Vec> rows = [new(ForkWeight, 0, 0), new(0, ForkWeight, 0), new(0, 0, ForkWeight)];
        ReadOnlySpan<Vec> axes = [new(1, 0, 0), new(0, 1, 0), new(0, 0, 1)];
        Vec sums = default;
        foreach (var arm in junction.Arms)
        {
            for (int axis = 0; axis < rows.Length; axis++)
                rows[axis] += Across(axes[axis], arm);
            sums += Across(arm.Place - fork, arm);
        }

        var move = Solve(rows[0], rows[1], rows[2], sums);
        move = move.Unit * Math.Min(move.Length, FurthestMove * junction.Depth);
        while (move.Length > grid.Coarsest && !grid.Sees(fork, fork + move))
            move *= 0.75;
        junction.Place = fork + move;

        static Vec Across(Vec step, Arm arm) => (step - (arm.Direction * step.Dot(arm.Direction))) * arm.Trust;
    }

    /// <summary>
    /// Whether the junctions of a link are closer than the radius of their side branches, or have passed each other.
    /// </summary>
    private bool JoinsOnePlace(PixelPath link)
    {
        var from = junctionOf[link.From];
        var to = junctionOf[link.To];
        if (from == to || from.IsBody || to.IsBody)
            return false;
        double near = Math.Max(Thinnest(from), Thinnest(to)) + (grid.Coarsest / 2);
        var apart = to.Place - from.Place;
        bool havePassed = apart.Dot(link.To.Place - link.From.Place) < 0 && apart.Length < 2 * near;
        return apart.Length < near || havePassed;

        double Thinnest(Junction junction) => junction.Arms.Where(arm => arm.Line.Path != link).Min(arm => arm.Radius);
    }

    /// <summary>All the forks within a body are one junction, at its center.</summary>
    private void MergeBodies(List<PixelPath> links)
    {
        var within = links.Where(link => link.RoughLength(grid) < Math.Max(link.From.Depth, link.To.Depth)).ToHashSet();
        HashSet<Knot> seen = [];
        foreach (var center in junctionOf.Keys.OrderByDescending(knot => knot.Depth).ToList())
        {
            if (!seen.Add(center))
                continue;
            List<Knot> forks = [center];
            HashSet<PixelPath> tree = [];
            for (int i = 0; i < forks.Count; i++)
            {
                foreach (var link in forks[i].Paths.Where(within.Contains))
                {
                    var next = link.Beyond(forks[i]);
                    if ((next.Place - center.Place).Length >= center.Depth || !seen.Add(next))
                        continue;
                    forks.Add(next);
                    tree.Add(link);
                }
            }

            var leaving = forks.SelectMany(fork => junctionOf[fork].Arms).Where(arm => !tree.Contains(arm.Line.Path));
            if (leaving.Any(arm => (BodyFactor * arm.Radius) + grid.Coarsest > center.Depth))
                continue;
            foreach (var link in tree)
                Merge(link);
            int deepest = Summit(center.Pixels.MaxBy(pixel => grid.Depths[pixel]));
            center.Depth = grid.Depths[deepest];
            junctionOf[center].Place = grid.PlaceOf(deepest);
            junctionOf[center].IsBody = true;
        }
    }

    /// <summary>Where the depth is greatest near a pixel of a body. The skeleton can pass beside that.</summary>
    private int Summit(int pixel)
    {
        int next = pixel + grid.Steps.MaxBy(step => grid.Bits.IsSet(pixel + step) ? grid.Depths[pixel + step] : 0);
        return grid.Depths[next] > grid.Depths[pixel] ? Summit(next) : pixel;
    }

    private void Merge(PixelPath link)
    {
        var kept = junctionOf[link.From];
        var added = junctionOf[link.To];
        kept.Knots.AddRange(added.Knots);
        kept.Arms.AddRange(added.Arms);
        kept.Arms.RemoveAll(arm => arm.Line.Path == link);
        foreach (var knot in added.Knots)
            junctionOf[knot] = kept;
        inner.Add(link);
        Locate(kept);
    }

    private void Attach(Centerline line, bool isStraightLink)
    {
        var path = line.Path;
        var start = PlaceFor(path.From, path.Pixels[0]);
        var end = PlaceFor(path.To, path.Pixels[^1]);
        path.From = KeptFor(path.From);
        path.To = KeptFor(path.To);
        if (start is { } one && end is { } other && isStraightLink && (other - one).Length > grid.Finest / 2)
        {
            // Its own points say nothing if they lie within the junctions, or if a junction has moved past them all.
            bool isPassed =
                (line.Points[^1] - one).Dot(other - one) <= 0 || (other - line.Points[0]).Dot(other - one) <= 0;
            if (!line.IsClear || isPassed || line.Points.Count == 2)
            {
                line.Straighten(one, other, grid);
                return;
            }
        }

        if (end is { } last)
            line.EndAt(last, grid);
        if (start is { } first)
            line.AtStart(() => line.EndAt(first, grid));
    }

    /// <summary>Where a line is drawn to, if it ends at a junction. One that meets a tangle ends at its rim.</summary>
    private Vec? PlaceFor(Knot knot, int pixel)
    {
        if (!junctionOf.TryGetValue(knot, out var junction))
            return null;
        return knot.IsNear(grid, grid.PlaceOf(pixel)) ? junction.Place : grid.PlaceOf(pixel);
    }

    /// <summary>One fork of the skeleton or several, which the first of them will stand for.</summary>
    private sealed class Junction(Knot first)
    {
        public List<Knot> Knots { get; } = [first];

        public List<Arm> Arms { get; } = [];

        public Vec Place { get; set; }

        public bool IsBody { get; set; }

        public double Depth => Knots.Max(knot => knot.Depth);

        /// <summary>Where the skeleton has it.</summary>
        public Vec Fork => Knots.Aggregate(default(Vec), (sum, knot) => sum + knot.Place) * (1.0 / Knots.Count);

        public void Settle()
        {
            Knots[0].Depth = Depth;
            Knots[0].Place = Place;
            Knots[0].Paths.Clear();
            Knots[0].Paths.AddRange(Arms.Select(arm => arm.Line.Path));
        }
    }
}
