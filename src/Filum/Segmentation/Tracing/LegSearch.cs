using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>
/// The cheapest path between two anchors, by A* over places and headings. A step through the background costs 1, and
/// one on the line some thousand times less, so a long way round beats a short cut. A sharp turn costs more than a wide
/// loop, so the path goes straight through a crossing.
/// </summary>
internal sealed class LegSearch
{
    /// <summary>A step's length, in the lesser width, and at least in samples.</summary>
    private const float StepInWidths = 0.6f;
    private const float LeastStep = 1.7f;

    /// <summary>What any step costs, and what its contrast adds where that is the anchors' own.</summary>
    private const float LeastCost = 0.0003f;
    private const float CostOnLine = 0.0002f;

    /// <summary>
    /// A step costs a half at this many deviations of the noise, but within these shares of the anchors' contrast.
    /// </summary>
    private const float HalfOverNoise = 2.4f;
    private const float LeastHalf = 0.12f;
    private const float MostHalf = 0.5f;

    /// <summary>
    /// A step counts with at most this many times their contrast, and is on a line at so many deviations.
    /// </summary>
    private const float Brightest = 1.4f;
    private const float SureOverNoise = 1.6f;

    /// <summary>A place is blank below this share of the contrast that halves a step's cost: about the noise.</summary>
    private const float BlankOverHalf = 0.5f;

    /// <summary>A turn costs this times the sixth power of its angle, and at most the other.</summary>
    private const float Stiffness = 50;
    private const float SharpestCost = 2;

    /// <summary>
    /// After the first number of poses, the pull toward the goal grows by the factor for each further number. That
    /// bounds the time where no line leads there.
    /// </summary>
    private const int FreePoses = 16_000;
    private const int FurtherPoses = 4_000;
    private const float PullFactor = 4;

    /// <summary>
    /// The first pull, for each step of distance. It keeps the search off the far parts of a network.
    /// </summary>
    private const float PullInPlane = 0.004f;
    private const float PullInVolume = 0.02f;

    /// <summary>In 2D, so many times as many are free while the search has kept to lines.</summary>
    private const int CheapFactor = 12;

    /// <summary>
    /// A step along a clear line costs less than this, and takes fewer poses than that. So a single line is followed
    /// for as long as it goes on, where a network, whose paths are many and short, is not.
    /// </summary>
    private const float UsualStepCost = 0.002f;
    private const int PosesPerStep = 150;

    /// <summary>
    /// The cost of a pose that no other may replace. The pull makes the search find the same poses again and again,
    /// each time a little cheaper. That refines a short path, but would spend all the poses of a long one.
    /// </summary>
    private const float Settled = -1;

    /// <summary>
    /// Poses count as one within this share of a step, and where their headings round alike at these scales.
    /// </summary>
    private const float Cell = 0.6f;
    private const float HeadingScaleInPlane = 3.5f;
    private const float HeadingScaleInVolume = 1.4f;

    private readonly Anchor from;
    private readonly Anchor to;
    private readonly ImageSize size;
    private readonly LineProbe[] probes;
    private readonly Turn[] turns;
    private readonly float step;
    private readonly float toll;
    private readonly float own;
    private readonly float noise;
    private readonly float half;
    private readonly float power;
    private readonly List<Pose> poses = [];
    private readonly Dictionary<long, float> costs = [];
    private PriorityQueue<int, float> open = new();
    private float pull;

    /// <param name="from">The first anchor.</param>
    /// <param name="to">The second.</param>
    /// <param name="size">That of the image.</param>
    /// <param name="toll">What each step costs beside its contrast. A high one keeps the path short.</param>
    public LegSearch(Anchor from, Anchor to, ImageSize size, float toll = 0)
    {
        this.toll = toll;
        this.from = from;
        this.to = to;
        this.size = size;
        pull = toll + (size.IsVolume ? PullInVolume : PullInPlane);
        probes = [.. new[] { from.Probe, to.Probe }.DistinctBy(probe => probe.Width)];
        turns = size.IsVolume ? Turn.By(true, 0.3f, 0.8f) : Turn.By(false, 0.2f, 0.45f, 0.9f);
        step = Math.Max(LeastStep, StepInWidths * probes.Min(probe => probe.Width));

        own = Math.Max(float.Epsilon / LeastHalf, MathF.Sqrt(from.Contrast) * MathF.Sqrt(to.Contrast));
        noise =
            (
                from.Probe.NoiseAround(from.Place, at => size.Holds(at))
                + to.Probe.NoiseAround(to.Place, at => size.Holds(at))
            ) / 2;
        half = Math.Clamp(HalfOverNoise * noise, LeastHalf * own, MostHalf * own);
        power = -MathF.Log(CostOnLine) / MathF.Log(own / half);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Leg Run(CancellationToken cancellation)
    {
        foreach (var heading in Headings.All(size.IsVolume))
        {
            Offer(new(from.Place, heading, 0, -1, 0, own));
            Offer(new(from.Place, -heading, 0, -1, 0, own));
        }

        int nearest = 0;
        int deepest = 0;
        for (int taken = 1; open.TryDequeue(out int index, out _); )
        {
            var pose = poses[index];
            nearest = Remaining(pose) < Remaining(poses[nearest]) ? index : nearest;
            if (Remaining(pose) <= 1)
                break;
            if (pose.Cost > costs[KeyOf(pose)])
                continue;
            if (taken >= FreePoses && !size.IsVolume)
                costs[KeyOf(pose)] = Settled;
            deepest = Math.Max(deepest, pose.Steps);
            Expand(pose, index);
            if (++taken % FurtherPoses == 0)
            {
                cancellation.ThrowIfCancellationRequested();
                if (taken >= FreeAt(pose.Cost, deepest))
                    PullHarder();
            }
        }

        return LegTo(nearest);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Expand(Pose pose, int index)
    {
        var normals = Headings.NormalsOf(pose.Heading);
        foreach (var turn in turns)
        {
            var heading = turn.Of(pose.Heading, normals);
            float square = turn.Radians * turn.Radians;
            float cost = pose.Cost + LeastCost + toll + Math.Min(SharpestCost, Stiffness * square * square * square);
            var next = new Pose(pose.Place + (step * heading), heading, cost, index, pose.Steps + 1);
            if (!size.Holds(next.Place) || (costs.TryGetValue(KeyOf(next), out float known) && known <= cost))
                continue;

            // The running mean has less noise, so that a faint line is not dearer for its dips.
            float contrast = (pose.Contrast + Math.Min(Brightest * own, Strongest(next).Contrast)) / 2;
            Offer(
                next with
                {
                    Contrast = contrast,
                    Cost = cost + (contrast > 0 ? 1 / (1 + MathF.Pow(contrast / half, power)) : 1),
                }
            );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Offer(Pose pose)
    {
        ref float known = ref CollectionsMarshal.GetValueRefOrAddDefault(costs, KeyOf(pose), out bool exists);
        if (exists && known <= pose.Cost)
            return;
        known = pose.Cost;
        open.Enqueue(poses.Count, Rank(pose));
        poses.Add(pose);
    }

    /// <summary>How many poses are taken before the pull grows, at a cost and with a longest path of some steps.</summary>
    private int FreeAt(float cost, int steps)
    {
        bool keepsToLines = !size.IsVolume && cost < Math.Max(SharpestCost, UsualStepCost * steps);
        return keepsToLines ? Math.Max(CheapFactor * FreePoses, PosesPerStep * steps) : FreePoses;
    }

    private void PullHarder()
    {
        pull *= PullFactor;
        if (pull <= PullFactor * SharpestCost)
            open = new(open.UnorderedItems.Select(item => (item.Element, Rank(poses[item.Element]))));
        else
            pull /= PullFactor;
    }

    private float Rank(Pose pose) => pose.Cost + (pull * Remaining(pose));

    /// <summary>The distance to the goal, in steps.</summary>
    private float Remaining(Pose pose) => Vector3.Distance(pose.Place, to.Place) / step;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (float Contrast, float Width) Strongest(Pose pose)
    {
        (float Contrast, float Width) best = (float.NegativeInfinity, 0);
        foreach (var probe in probes)
        {
            float contrast = probe.ContrastThroughCrossings(pose.Place, pose.Heading);
            best = contrast > best.Contrast ? (contrast, probe.Width) : best;
        }

        return best;
    }

    /// <summary>
    /// The parts are mixed by odd multipliers, so that the keys of nearby poses differ in all their bits.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long KeyOf(Pose pose)
    {
        const long Mixer = -0x61C8864680B583EB;
        var cell = Vector3.Round(pose.Place / (Cell * step));
        var way = Vector3.Round(pose.Heading * (size.IsVolume ? HeadingScaleInVolume : HeadingScaleInPlane));
        long key = (long)(way.X + (16 * way.Y) + (256 * way.Z));
        return ((((((key * Mixer) + (long)cell.Z) * Mixer) + (long)cell.Y) * Mixer) + (long)cell.X) * Mixer;
    }

    private Leg LegTo(int last)
    {
        List<Pose> path = [poses[last] with { Place = to.Place }];
        for (int index = last; index >= 0; index = poses[index].Parent)
            path.Add(poses[index]);
        path.Reverse();
        int supported = path.Count(pose => pose.Contrast > Math.Max(half, SureOverNoise * noise));
        var answers = path.ConvertAll(Strongest);
        return new(
            path.ConvertAll(pose => pose.Place),
            answers.ConvertAll(answer => answer.Width),
            supported,
            answers.ConvertAll(answer => answer.Contrast < BlankOverHalf * half)
        );
    }

    private readonly record struct Pose(
        Vector3 Place,
        Vector3 Heading,
        float Cost,
        int Parent,
        int Steps,
        float Contrast = 0
    );
}
