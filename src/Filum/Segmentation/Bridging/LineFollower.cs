using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Filum.Segmentation;

/// <summary>A line that was followed.</summary>
/// <param name="Places">From where it starts.</param>
/// <param name="Gain">What the image says for it, less its bends, and with the reward for what it meets.</param>
/// <param name="Target">The piece that it meets, or <see cref="GrowingMask.Ground"/>.</param>
internal sealed record Trail(List<Vector3> Places, float Gain, int Target)
{
    public bool Meets => Target >= 0;
}

/// <summary>Where a line is followed from, and by what it is judged.</summary>
/// <param name="Place">The first place.</param>
/// <param name="Heading">The first heading.</param>
/// <param name="Probe">For the line's width.</param>
/// <param name="Level">The contrast that neither speaks for a line nor against it.</param>
/// <param name="Piece">The piece that it belongs to, or <see cref="GrowingMask.Ground"/>.</param>
internal readonly record struct Departure(Vector3 Place, Vector3 Heading, LineProbe Probe, float Level, int Piece);

/// <summary>
/// Follows a line through an image by a beam search. Each step gains by how far the contrast is above a level, and
/// loses by the square of its turn, so a faint line adds up where noise does not. The search goes on through a dip, and
/// ends when every line has fallen too far below the best one. It serves one thread.
/// </summary>
internal sealed class LineFollower(Following rules, GrowingMask mask, bool[] isBead, double maxGap)
{
    /// <summary>The lines that are kept at each step.</summary>
    private const int BeamInPlane = 10;
    private const int BeamInVolume = 16;

    /// <summary>A step's length in widths, and its lesser turn in radians.</summary>
    private const float StepInWidths = 0.7f;
    private const float Bend = 0.22f;

    /// <summary>Two lines count as one within this share of a step, and this cosine of their headings.</summary>
    private const float SamePlace = 0.45f;
    private const float SameHeading = 0.985f;

    /// <summary>A line touches what lies this many widths to its side.</summary>
    private const float Touch = 0.4f;

    /// <summary>A line leads if its gain is within this of the greatest so far.</summary>
    private const float Lead = 2;

    /// <summary>A line must leave the mask that it starts in within this many steps.</summary>
    private const int StepsInside = 3;

    /// <summary>A line that comes back to where the best one was this many steps before has closed a ring.</summary>
    private const int StepsInRing = 12;

    private readonly Turn[] turns = Turn.By(mask.Size.IsVolume, Bend, 2.3f * Bend);
    private readonly int beamWidth = mask.Size.IsVolume ? BeamInVolume : BeamInPlane;
    private readonly List<Pose> poses = [];
    private readonly Dictionary<long, int> passed = [];

    /// <summary>The poses that one step offers: their places, their headings, and the rest of each.</summary>
    private readonly List<Vector3> places = [];
    private readonly List<Vector3> headings = [];
    private readonly List<Offer> offers = [];

    /// <summary>The gain of each offer that may be kept, and -∞ for the others.</summary>
    private float[] gains = [];

    /// <summary>The best way to end so far, and the greatest gain that any line has had.</summary>
    private (Pose Pose, float Gain, int Target) best;
    private float peak;

    /// <summary>
    /// The best line from a departure. It has one place if none gains anything, or if the best is too long.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Trail Follow(Departure from)
    {
        poses.Clear();
        passed.Clear();
        poses.Add(new(from.Place, from.Heading, 0, -1, HasLeft: from.Piece < 0));
        float length = StepInWidths * from.Probe.Width;
        best = (poses[0], 0, GrowingMask.Ground);
        peak = 0;
        for (int step = 1, first = 0; first < poses.Count; step++)
        {
            offers.Clear();
            places.Clear();
            headings.Clear();
            for (int parent = first; parent < poses.Count; parent++)
                Expand(from, parent, step, length);

            // A leading line that has met the mask has arrived. Others could only gain more by straying to another
            // line.
            if (best.Target >= 0 && best.Gain >= peak - Lead)
                break;
            first = poses.Count;
            Judge(from);
            KeepBestOffers(length, step);
            if (first < poses.Count)
            {
                peak = Math.Max(peak, poses[first].Gain);
                if (poses[first].Gain - (float)rules.Outset > best.Gain)
                    best = (poses[first], poses[first].Gain - (float)rules.Outset, GrowingMask.Ground);
            }
        }

        var line = PlacesTo(best.Pose);
        return double.IsFinite(maxGap) && LongestGapOf(line) > maxGap
            ? new([from.Place], 0, GrowingMask.Ground)
            : new(line, best.Gain, best.Target);
    }

    /// <summary>Offers each turn from a pose, and notes where one meets the mask.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Expand(Departure from, int parent, int step, float length)
    {
        var pose = poses[parent];
        var normals = Headings.NormalsOf(pose.Heading);
        bool isClear = mask.IsClear(pose.Place, length);
        if (!isClear && step > StepsInside && Beside(pose.Place, normals, Touch * from.Probe.Width) is var (touched, piece))
        {
            float joined = pose.Gain + RewardFor(from, piece);
            best = joined > best.Gain ? (pose with { Place = touched, Parent = parent }, joined, piece) : best;
            return;
        }

        foreach (var turn in turns)
        {
            var heading = turn.Of(pose.Heading, normals);
            float bent = pose.Gain - ((float)rules.Stiffness * turn.Radians * turn.Radians / (step == 1 ? 2 : 1));
            var (reach, met, isMeeting) = isClear ? (length, GrowingMask.Ground, false) : Advance(pose, heading, length);
            var place = pose.Place + (reach * heading);
            if (met == GrowingMask.Outside)
                continue;
            if (isMeeting)
            {
                float joined = bent + RewardFor(from, met);
                if (joined > best.Gain)
                    best = (new(place, heading, bent, parent, true), joined, met);
                continue;
            }

            bool hasLeft = met < 0;
            if ((hasLeft || step <= StepsInside) && bent + rules.MostGain >= peak - rules.Patience)
            {
                places.Add(place);
                headings.Add(heading);
                offers.Add(new(bent, parent, hasLeft, hasLeft && SeesFlanks(place, normals.Aside, from.Probe)));
            }
        }
    }

    /// <summary>Finds what the image says for the offers, a vector of them at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Judge(Departure from)
    {
        int n = Vector<float>.Count;
        if (gains.Length < offers.Count + n)
            gains = new float[2 * (offers.Count + n)];
        for (int first = 0; first < offers.Count; first += n)
        {
            int lanes = Math.Min(n, offers.Count - first);
            var at = Places.Of(CollectionsMarshal.AsSpan(places).Slice(first, lanes));
            var toward = Places.Of(CollectionsMarshal.AsSpan(headings).Slice(first, lanes));
            GainOf(from.Probe.Contrast(at, toward, lanes) / from.Level).CopyTo(gains, first);
        }

        for (int i = 0; i < offers.Count; i++)
        {
            float gain = offers[i].Bent + (offers[i].MayGain ? gains[i] : float.MinNative(gains[i], 0));
            gains[i] = gain >= peak - rules.Patience ? gain : float.NegativeInfinity;
        }

        gains.AsSpan(offers.Count, n).Fill(float.NegativeInfinity);
    }

    /// <summary>The offer of the greatest gain, or -1 if none is left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int BestOffer()
    {
        var greatest = Vector.Create(float.NegativeInfinity);
        for (int i = 0; i < offers.Count; i += Vector<float>.Count)
            greatest = Vector.MaxNative(greatest, new(gains, i));
        float gain = greatest[0];
        for (int lane = 1; lane < Vector<float>.Count; lane++)
            gain = float.MaxNative(gain, greatest[lane]);
        return float.IsFinite(gain)
            ? MemoryMarshal.Cast<float, int>(gains.AsSpan()).IndexOf(BitConverter.SingleToInt32Bits(gain))
            : -1;
    }

    /// <summary>What was filled in outside a field of view makes a line of a rim that fades.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool SeesFlanks(Vector3 place, Vector3 aside, LineProbe probe) =>
        rules.OfStep == 0
        || !(mask.IsOutOfView(place + (probe.Flank * aside)) || mask.IsOutOfView(place - (probe.Flank * aside)));

    /// <summary>What meeting a piece adds. It is more where that joins two large groups that were apart.</summary>
    private float RewardFor(Departure from, int met)
    {
        if (from.Piece < 0)
            return (float)rules.SeedMeeting;
        if (mask.GroupOf(from.Piece) == mask.GroupOf(met))
            return (float)rules.Meeting;
        double lesser = Math.Min(mask.SizeOf(from.Piece), mask.SizeOf(met));
        double cube = Math.Pow(from.Probe.Width, mask.Size.IsVolume ? 3 : 2);
        return (float)(rules.Meeting + (rules.Cohesion * Math.Log(1 + (lesser / cube))));
    }

    /// <summary>It levels off, so that one bright spot pays for no long way through the dark.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<float> GainOf(Vector<float> levels)
    {
        var one = Vector<float>.One;
        return Vector.ConditionalSelect(
            Vector.GreaterThan(levels, one),
            Vector.MinNative(2 * (Vector.SquareRoot(levels) - one), new((float)rules.MostGain)),
            Vector.MaxNative(levels - one, new(-(float)rules.MostLoss))
        );
    }

    /// <summary>
    /// Where a line touches the mask with its side, and the piece there. It would else run along that.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Vector3 Place, int Piece)? Beside(Vector3 place, (Vector3 Aside, Vector3 Up) normals, float reach)
    {
        ReadOnlySpan<Vector3> sides = [normals.Aside, -normals.Aside, normals.Up, -normals.Up];
        foreach (var side in mask.Size.IsVolume ? sides : sides[..2])
        {
            int met = mask.At(place + (reach * side));
            if (met >= 0 && !isBead[mask.GroupOf(met)])
                return (place + (reach * side), met);
        }

        return null;
    }

    /// <summary>Goes on a sample at a time, so that no thin line is jumped. Beads are passed through.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (float Reach, int Met, bool IsMeeting) Advance(Pose pose, Vector3 heading, float length)
    {
        const float LongestStride = 0.75f;
        int strides = 1 + (int)(length / LongestStride);
        bool hasLeft = pose.HasLeft;
        int met = GrowingMask.Ground;
        for (int stride = 1; stride <= strides; stride++)
        {
            float reach = length * stride / strides;
            met = mask.At(pose.Place + (reach * heading));
            met = met >= 0 && isBead[mask.GroupOf(met)] ? GrowingMask.Ground : met;
            if (met == GrowingMask.Outside || (met >= 0 && hasLeft))
                return (reach, met, met >= 0);
            hasLeft |= met == GrowingMask.Ground;
        }

        return (length, met, false);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void KeepBestOffers(float length, int step)
    {
        int first = poses.Count;
        for (int next = BestOffer(); next >= 0; next = BestOffer())
        {
            var offer = new Pose(places[next], headings[next], gains[next], offers[next].Parent, offers[next].HasLeft);
            gains[next] = float.NegativeInfinity;
            bool isNew = true;
            for (int i = first; i < poses.Count && isNew; i++)
            {
                isNew =
                    Vector3.Dot(poses[i].Heading, offer.Heading) < SameHeading
                    || Vector3.Distance(poses[i].Place, offer.Place) > SamePlace * length;
            }

            if (!isNew || (passed.TryGetValue(CellOf(offer), out int then) && step - then > StepsInRing))
                continue;
            poses.Add(offer);
            if (poses.Count - first == beamWidth)
                break;
        }

        if (first < poses.Count)
            passed.TryAdd(CellOf(poses[first]), step);

        long CellOf(Pose pose) => Cells.KeyOf(pose.Place / (2 * length));
    }

    /// <summary>The longest stretch of a line that is outside the mask.</summary>
    private float LongestGapOf(List<Vector3> line)
    {
        const int Parts = 4;
        float longest = 0;
        float gap = 0;
        foreach (var (start, end) in line.Zip(line.Skip(1)))
        {
            for (int part = 0; part < Parts; part++)
            {
                bool isOutside = mask.At(Vector3.Lerp(start, end, (part + 0.5f) / Parts)) < 0;
                gap = isOutside ? gap + (Vector3.Distance(start, end) / Parts) : 0;
                longest = Math.Max(longest, gap);
            }
        }

        return longest;
    }

    private List<Vector3> PlacesTo(Pose last)
    {
        List<Vector3> line = [last.Place];
        for (int index = last.Parent; index >= 0; index = poses[index].Parent)
            line.Add(poses[index].Place);
        line.Reverse();
        return line;
    }

    /// <summary>A step from a pose: its gain after the turn, and whether the image may add to that.</summary>
    private readonly record struct Offer(float Bent, int Parent, bool HasLeft, bool MayGain);

    /// <summary>
    /// The tip of a line, the index of the pose before it, and whether it is out of the mask it started in.
    /// </summary>
    private readonly record struct Pose(Vector3 Place, Vector3 Heading, float Gain, int Parent, bool HasLeft);
}
