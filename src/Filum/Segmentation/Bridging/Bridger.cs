using System.Numerics;
using Filum.Imaging;
using Filum.Measurement;

namespace Filum.Segmentation;

/// <summary>A place from which a line that the mask lacks may be followed both ways, and its width.</summary>
internal readonly record struct LineSeed(Vector3 Place, float Width);

/// <summary>
/// Draws the bridges into one mask. Lines are followed in batches on all threads, and drawn one by one in a fixed
/// order, so the result does not depend on the threads.
/// </summary>
internal sealed class Bridger
{
    private const int Batch = 64;

    /// <summary>So many places are enough to tell bright lines from dark ones.</summary>
    private const int MostVotes = 1000;

    /// <summary>In widths.</summary>
    private const double ShortGap = 1.5;

    /// <summary>A piece is a bead if its inertia is at most this many times that of a ball of its size.</summary>
    private const double Roundness = 1.45;

    /// <summary>
    /// A line that lands within this many widths of an end that faces it, and a sample, has met that end.
    /// </summary>
    private const float Landing = 1.2f;

    /// <summary>A bead is at most this many times as wide as the median end.</summary>
    private const float WidestBead = 4;

    /// <summary>A trail's last heading is taken over this many steps.</summary>
    private const int HeadingSteps = 3;

    /// <summary>The share of the room that the network takes, while the ends are found.</summary>
    private const double NetworkShare = 0.7;

    private readonly Following rules;
    private readonly GrowingMask mask;
    private readonly Tiling tiles;
    private readonly bool[] isBead;
    private readonly List<LooseEnd> ends;
    private readonly double? maxGap;
    private readonly Execution execution;

    /// <param name="rules">How lines are followed.</param>
    /// <param name="subject">The image that the mask is of.</param>
    /// <param name="given">The mask.</param>
    /// <param name="view">The field of view, if it is not all.</param>
    /// <param name="maxGap">The greatest length of a bridge, if one is given.</param>
    /// <param name="execution">Cancellation and threads.</param>
    public Bridger(
        Following rules,
        Subject subject,
        TiledMask given,
        TiledMask? view,
        double? maxGap,
        Execution execution
    )
    {
        this.rules = rules;
        this.maxGap = maxGap;
        this.execution = execution = execution with { Progress = null };
        var size = subject.Size;
        Regions = subject.Sizes.IsSmall(size) ? new(size, size) : new(size, subject.Sizes.Region);
        tiles = given.Tiles;
        mask = new(given, view, subject.Cache, execution);
        isBead = Array.ConvertAll(mask.Pieces, piece =>
            piece.Inertia <= Roundness * piece.InertiaOfBall(size.IsVolume)
        );
        subject.Cache.MakeRoom();
        var room = subject.Cache.Room with { Bytes = NetworkShare * subject.Cache.Room.Bytes, Finished = null };
        var cubes = Sources.Of(new(size), SampleType.UInt8, given.Read, given.IsBlank);
        ends = LooseEnd.AllOf(Network.Of(cubes, null, new(), room, execution), node =>
        {
            int piece = mask.At(new(node.Anchor!.Value.X, node.Anchor.Value.Y, node.Anchor.Value.Z));
            return piece >= 0 && !isBead[piece] ? piece : -1;
        });
        subject.Cache.MakeRoom();

        // A piece that is wider than the lines is a body or a dense network, and lines end at it.
        double widest =
            ends.Count > 0
                ? WidestBead * ends.Select(end => end.Width).Order().ElementAt(ends.Count / 2)
                : double.PositiveInfinity;
        for (int piece = 0; piece < isBead.Length; piece++)
            isBead[piece] &= mask.Pieces[piece].Diameter(size.IsVolume) <= widest;
    }

    /// <summary>The bridges that met something.</summary>
    public int Joins { get; private set; }

    /// <summary>The lines that were drawn and met nothing.</summary>
    public int Extensions { get; private set; }

    /// <summary>
    /// Lines are followed from one of these after another, so that only a part of the guide is needed at a time. A line
    /// goes on wherever it leads. A small image is one region.
    /// </summary>
    public Tiling Regions { get; }

    /// <inheritdoc cref="GrowingMask.Finished"/>
    public BridgedMask Finished() => mask.Finished(execution);

    /// <summary>The beads that are not joined to a line.</summary>
    public IEnumerable<LineSeed> Beads =>
        mask
            .Pieces.Where((_, piece) => isBead[mask.GroupOf(piece)])
            .Select(bead => new LineSeed(bead.Center, (float)bead.Diameter(mask.Size.IsVolume)));

    /// <summary>Whether the mask is darker in a guide than what lies beside it.</summary>
    public bool LooksDarkIn(LineGuide guide)
    {
        List<LineSeed> places = [.. ends.Select(end => new LineSeed(end.Stretch[^1], end.Width)), .. Beads];
        int stride = ParallelLoop.Blocks(places.Count, MostVotes);
        return places.Where((_, i) => i % stride == 0).Sum(one => ContrastOf(one, true) - ContrastOf(one, false)) > 0;

        float ContrastOf(LineSeed at, bool isDark) => guide.ProbeFor(at.Width, isDark).Best(at.Place).Contrast;
    }

    /// <summary>
    /// Carries each end on while a guide supports a line. Then it follows a line both ways from each seed in turn, and
    /// keeps that if it meets the mask or a row of beads. Last it joins the ends that continue each other.
    /// </summary>
    /// <param name="guide">The image.</param>
    /// <param name="isDark">Whether its lines are dark.</param>
    /// <param name="seedsIn">The seeds of a region, in their order.</param>
    /// <param name="progress">Hears of each region.</param>
    public void Follow(LineGuide guide, bool isDark, Func<int, IEnumerable<LineSeed>> seedsIn, Execution progress)
    {
        // A guide can tell nothing about a gap that is hardly longer than its line is wide.
        JoinFacingEnds(width => Math.Min(maxGap ?? double.MaxValue, ShortGap * width), (_, _) => false);
        var index = new EndIndex(ends);
        var endsIn = ends.ToLookup(end => RegionOf(end.Place));
        int done = 0;
        foreach (int region in Enumerable.Range(0, Regions.Count).OrderBy(TileOf))
        {
            FollowEnds([.. endsIn[region].Where(end => !end.IsJoined)], index, guide, isDark);
            FollowSeeds(seedsIn(region), index, guide, isDark);
            progress.Report((double)++done / Regions.Count);
        }

        JoinFacingEnds(
            width => maxGap ?? (rules.BlindGap * width),
            (end, curve) => RunsAlongEdge(end, curve, guide, isDark)
        );
    }

    public int RegionOf(Vector3 place)
    {
        var size = Regions.Size;
        var within = Vector3.Clamp(place, Vector3.Zero, new(size.Width - 1, size.Height - 1, size.Depth - 1));
        return Regions.At((int)within.X, (int)within.Y, (int)within.Z);
    }

    private int TileOf(int region) => tiles.At(Regions[region].Left, Regions[region].Top, Regions[region].Front);

    private void FollowEnds(LooseEnd[] open, EndIndex index, LineGuide guide, bool isDark)
    {
        var departures = new Departure[open.Length];
        var trails = new Trail[open.Length];
        ParallelLoop.For(open.Length, execution, NewFollower, (i, follower) =>
        {
            departures[i] = DepartureOf(open[i], ProbeOf(open[i].Width, guide, isDark));
            trails[i] = follower.Follow(departures[i]);
        });

        // The surest go first, and the others then end on them.
        var again = NewFollower();
        foreach (
            int i in Enumerable
                .Range(0, open.Length)
                .Where(i => trails[i].Gain > 0)
                .OrderByDescending(i => trails[i].Gain)
        )
        {
            execution.CancellationToken.ThrowIfCancellationRequested();

            // A line that was drawn over the tip has joined it.
            var end = open[i];
            end.IsJoined |= mask.WasAdded(end.Place + end.Heading);
            if (end.IsJoined)
                continue;
            bool isStale = IsBlocked(trails[i]) || (trails[i].Meets && rules.Cohesion > 0);
            var trail = isStale ? again.Follow(departures[i]) : trails[i];
            if (trail.Gain > 0 && (!rules.NeedsBead || PassesABead(trail)) && !HopsAValley(end, trail, guide, isDark))
                Continue(end, trail, index);
        }
    }

    private void FollowSeeds(IEnumerable<LineSeed> seeds, EndIndex index, LineGuide guide, bool isDark)
    {
        var again = NewFollower();
        HashSet<long> tried = [];
        foreach (
            var batch in seeds
                .Where(seed => IsFree(seed) && !tried.Contains(Cells.KeyOf(seed.Place / seed.Width)))
                .Chunk(Batch)
        )
        {
            var found = new Trail[]?[batch.Length];
            ParallelLoop.For(batch.Length, execution, NewFollower, (i, follower) =>
                found[i] = Arms(batch[i], follower)
            );
            for (int i = 0; i < batch.Length; i++)
            {
                var seed = batch[i];
                var arms = found[i];
                if (arms is not null && rules.SkipsTriedSeeds)
                {
                    tried.UnionWith(
                        arms.SelectMany(arm => arm.Places).Select(place => Cells.KeyOf(place / seed.Width))
                    );
                }

                if (arms is null || !AreWorthDrawing(seed, arms) || !IsFree(seed))
                    continue;
                arms = arms.Any(IsBlocked) ? Arms(seed, again) : arms;
                if (arms is null || !AreWorthDrawing(seed, arms))
                    continue;
                int piece = Math.Max(mask.At(seed.Place), arms.Max(arm => arm.Target));
                foreach (var arm in arms.Where(arm => arm.Places.Count > 1))
                    Continue(new(seed.Place, default, seed.Width, piece), arm, index);
                isBead[mask.GroupOf(piece)] = false;
            }
        }

        Trail[]? Arms(LineSeed seed, LineFollower follower)
        {
            var probe = ProbeOf(seed.Width, guide, isDark);
            var (heading, contrast) = probe.Best(seed.Place);
            float level = LevelOf(probe, seed.Place, contrast);
            if (contrast <= level)
                return null;
            var one = follower.Follow(new(seed.Place, heading, probe, level, GrowingMask.Ground));
            var other = follower.Follow(new(seed.Place, -heading, probe, level, GrowingMask.Ground));
            return [one, other];
        }

        bool AreWorthDrawing(LineSeed seed, Trail[] arms) =>
            (arms[0].Meets || arms[1].Meets || mask.At(seed.Place) >= 0)
            && arms[0].Gain + arms[1].Gain >= rules.SeedOutset;
    }

    private void JoinFacingEnds(Func<float, double> gapOf, Func<LooseEnd, List<Vector3>, bool> isBarred)
    {
        foreach (var (one, other) in FacingEnds.Among(new(ends), gapOf))
        {
            if (one.IsJoined || other.IsJoined)
                continue;
            var curve = FacingEnds.CurveBetween(one, other);
            if (curve.Exists(place => mask.At(place) == GrowingMask.Outside) || isBarred(one, curve))
                continue;
            mask.Draw([one.Stretch[1], one.Place], one.Width, one.Width, one.Piece);
            mask.Draw(curve, one.Width, other.Width, one.Piece);
            mask.Draw([other.Place, other.Stretch[1]], other.Width, other.Width, one.Piece);
            one.IsJoined = other.IsJoined = true;
            Joins++;
        }
    }

    private LineFollower NewFollower() => new(rules, mask, isBead, maxGap ?? double.PositiveInfinity);

    private LineProbe ProbeOf(float width, LineGuide guide, bool isDark) =>
        guide.ProbeFor(Math.Max(rules.LeastProbe, width), isDark);

    private bool IsFree(LineSeed seed) =>
        mask.At(seed.Place) is var piece
        && (piece == GrowingMask.Ground || (piece >= 0 && isBead[mask.GroupOf(piece)]));

    /// <summary>
    /// Whether something lies on a trail's way, or beside it, that may have been drawn since it was found.
    /// </summary>
    private bool IsBlocked(Trail trail) =>
        trail
            .Places.Zip(trail.Places.Skip(1))
            .Any(step => mask.WasAdded(step.Second) || mask.WasAdded((step.First + step.Second) / 2));

    /// <summary>
    /// Whether a short join has only the blur of its two sides for it, with the background showing between them. Where
    /// joining earns a reward, that does not matter.
    /// </summary>
    private bool HopsAValley(LooseEnd end, Trail trail, LineGuide guide, bool isDark)
    {
        const int MostPlaces = 4;
        const int Samples = 12;
        const float Deepest = 0.65f;
        if (!trail.Meets || trail.Places.Count > MostPlaces || rules.Cohesion > 0)
            return false;
        var fine = guide.ProbeFor(end.Width / 2, isDark);
        var inside = end.Stretch[2];
        float contrast = fine.Light(inside) - guide.ProbeFor(end.Width, isDark).Ground(inside, end.Heading);
        float lowest = Enumerable
            .Range(0, Samples)
            .Min(i => fine.Light(Vector3.Lerp(end.Place, trail.Places[^1], (float)i / Samples)));
        return fine.Light(inside) - lowest > Deepest * contrast;
    }

    /// <summary>A mask that is its own guide also shows the blur of the other lines that a trail comes near.</summary>
    private bool PassesABead(Trail trail)
    {
        for (int i = 1; i < trail.Places.Count; i++)
        {
            var (from, to) = (trail.Places[i - 1], trail.Places[i]);
            for (int part = 0, parts = 1 + (int)Vector3.Distance(from, to); part <= parts; part++)
            {
                if (
                    mask.At(Vector3.Lerp(from, to, (float)part / parts)) is >= 0 and int piece
                    && isBead[mask.GroupOf(piece)]
                )
                {
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>
    /// Whether most of a curve from an end has the rim of the view beside it, or a step that would hide that end's line.
    /// Two lines that leave the picture there only seem to continue each other.
    /// </summary>
    private bool RunsAlongEdge(LooseEnd end, List<Vector3> curve, LineGuide guide, bool isDark)
    {
        if (rules.OfStep == 0)
            return false;
        var probe = ProbeOf(end.Width, guide, isDark);
        float own = end.Stretch.Max(place => probe.Light(place) - probe.Ground(place, end.Heading));
        int along = 0;
        for (int i = 1; i < curve.Count; i++)
        {
            var heading = Vector3.Normalize(curve[i] - curve[i - 1]);
            var aside = probe.StepReach * Headings.NormalsOf(heading).Aside;
            bool isAtRim = mask.IsOutOfView(curve[i] + aside) || mask.IsOutOfView(curve[i] - aside);
            along += isAtRim || (own > 0 && rules.OfStep * probe.StepAt(curve[i], heading) > own) ? 1 : 0;
        }

        return 2 * along > curve.Count;
    }

    private Departure DepartureOf(LooseEnd end, LineProbe probe)
    {
        float own = end.Stretch.Skip(1).Average(place => probe.Contrast(place, end.Heading));
        return new(end.Place, end.Heading, probe, LevelOf(probe, end.Place, own), end.Piece);
    }

    private float LevelOf(LineProbe probe, Vector3 place, float own) =>
        (float)
            Math.Max(
                float.Epsilon,
                Math.Max(
                    rules.OverNoise * probe.NoiseAround(place, at => mask.At(at) == GrowingMask.Ground),
                    rules.OfOwn * Math.Abs(own)
                )
            );

    private void Continue(LooseEnd end, Trail trail, EndIndex index)
    {
        var places = trail.Places;
        var heading = Vector3.Normalize(places[^1] - places[Math.Max(0, places.Count - 1 - HeadingSteps)]);
        var met = trail.Meets
            ? index
                .Near(places[^1], 1 + (Landing * end.Width))
                .Where(other => other != end && Vector3.Dot(other.Heading, heading) < 0)
                .MinBy(other => Vector3.Distance(other.Place, places[^1]))
            : null;
        float width = (float)Math.Min(end.Width, rules.Thinnest);
        if (end.Stretch.Length > 0)
            mask.Draw([end.Stretch[1], end.Place], width, width, end.Piece);
        if (met is not null)
        {
            mask.Draw([.. places, met.Stretch[1]], width, (float)Math.Min(met.Width, rules.Thinnest), end.Piece);
            met.IsJoined = true;
        }
        else
        {
            mask.Draw(places, width, width, end.Piece);
        }

        end.IsJoined = trail.Meets;
        index.Move(end, places[^1]);
        end.Heading = heading;
        end.Stretch = [places[^1], places[^2]];
        Joins += trail.Meets ? 1 : 0;
        Extensions += trail.Meets ? 0 : 1;
    }
}
