using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>
/// The box around a mask, turned and mirrored into a standard pose that follows from the mask's own shape. Thinning
/// must break ties in some order. In this pose it breaks them alike however the image was turned, mirrored or padded.
/// </summary>
internal sealed class Pose
{
    /// <summary>The powers of each coordinate in the moments: 0 to 3.</summary>
    private const int Powers = 4;

    private static readonly int[][] Orders =
    [
        [0, 1, 2],
        [1, 0, 2],
        [0, 2, 1],
        [2, 0, 1],
        [1, 2, 0],
        [2, 1, 0],
    ];

    // Along the image's axes.
    private readonly int[] lows;
    private readonly int[] sides;
    private readonly double[] spacings;

    /// <summary>The image's axis that each axis of the box is.</summary>
    private readonly int[] order = Orders[0];

    /// <summary>A bit for each of the image's axes that runs backward in the box.</summary>
    private readonly int mirrors;

    /// <param name="mask">It is not empty.</param>
    /// <param name="execution">Cancellation and threads.</param>
    public Pose(PackedMask mask, Execution execution)
    {
        var (size, spacing) = mask.Geometry;
        var box = mask.Bounds;
        lows = [box.Left, box.Top, box.Front];
        sides = [box.Width, box.Height, box.Depth];
        spacings = [spacing.X, spacing.Y, spacing.Z];
        long[] moments = MomentsOf(mask, execution);
        int axes = size.IsVolume ? 3 : 2;
        foreach (int[] candidate in size.IsVolume ? Orders : Orders[..2])
        {
            for (int flips = 0; flips < 1 << axes; flips++)
            {
                if (!Precedes(moments, candidate, flips))
                    continue;
                order = candidate;
                mirrors = flips;
            }
        }
    }

    /// <summary>The spacing along the box's axes.</summary>
    public Vec Spacing => Vec.Of(axis => spacings[order[axis]]);

    /// <summary>Where a part of the mask's bounds lies in the box.</summary>
    public Box Of(Box part)
    {
        int[] firsts = [part.Left, part.Top, part.Front];
        int[] lengths = [part.Width, part.Height, part.Depth];
        int[] starts = Array.ConvertAll(order, source =>
            IsMirrored(source)
                ? FirstOf(source) + 1 - (firsts[source] + lengths[source])
                : firsts[source] - FirstOf(source)
        );
        return new(starts[0], starts[1], starts[2], EndOf(0), EndOf(1), EndOf(2));

        int EndOf(int axis) => starts[axis] + lengths[order[axis]];
    }

    /// <summary>A value for each axis of the box, in the order of the image's axes.</summary>
    public Vec AlongImageAxes(Vec values) => Vec.Of(source => values[Array.IndexOf(order, source)]);

    /// <summary>
    /// Where a sample of the image lies in an array of the box: at a start, plus a stride for each step in the image.
    /// </summary>
    /// <param name="strides">Those of the array, along the box's axes.</param>
    public (long Start, int[] Strides) Indexing(ReadOnlySpan<int> strides)
    {
        long start = 0;
        int[] ofImage = new int[3];
        for (int axis = 0; axis < 3; axis++)
        {
            int source = order[axis];
            ofImage[source] = IsMirrored(source) ? -strides[axis] : strides[axis];
            start -= (long)ofImage[source] * FirstOf(source);
        }

        return (start, ofImage);
    }

    /// <summary>The position in the image of one in the box.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Position InImage(Vec inBox)
    {
        Span<double> at = stackalloc double[3];
        for (int axis = 0; axis < 3; axis++)
        {
            int source = order[axis];
            at[source] = FirstOf(source) + (IsMirrored(source) ? -inBox[axis] : inBox[axis]);
        }

        return new(at[0], at[1], at[2]);
    }

    private static long Moment(long[] moments, int[] order, int mirrors, int index)
    {
        int place = 0;
        int sign = 1;
        foreach (int source in order)
        {
            (index, int power) = Math.DivRem(index, Powers);
            place += power << (2 * source);
            if ((power & (mirrors >> source) & 1) != 0)
                sign = -sign;
        }

        return sign * moments[place];
    }

    private bool IsMirrored(int source) => ((mirrors >> source) & 1) != 0;

    private int FirstOf(int source) => lows[source] + (IsMirrored(source) ? sides[source] - 1 : 0);

    /// <summary>
    /// Whether a pose is better than the present one: with the longer sides first, and then by any fixed rule.
    /// </summary>
    private bool Precedes(long[] moments, int[] candidate, int flips)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            var theirs = (sides[candidate[axis]], spacings[candidate[axis]]);
            if (theirs.CompareTo((sides[order[axis]], spacings[order[axis]])) is not 0 and int longer)
                return longer > 0;
        }

        for (int index = 0; index < moments.Length; index++)
        {
            long theirs = Moment(moments, candidate, flips, index);
            long ours = Moment(moments, order, mirrors, index);
            if (theirs != ours)
                return theirs > ours;
        }

        return false;
    }

    /// <summary>
    /// The sums of xⁱyʲzᵏ, in half pixels from the box's center. They may wrap around, since a mirror still only
    /// changes their signs.
    /// </summary>
    private long[] MomentsOf(PackedMask mask, Execution execution)
    {
        long[] moments = new long[Powers * Powers * Powers];
        var parts = mask.Parts;
        ParallelLoop.For(parts.Length, execution, part =>
        {
            foreach (var (index, moment) in MomentsOf(mask.Within(parts[part])).Index())
                Interlocked.Add(ref moments[index], moment);
        });
        return moments;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private long[] MomentsOf(RunMask mask)
    {
        long[] moments = new long[Powers * Powers * Powers];
        Span<long> ofRow = stackalloc long[Powers];
        var runs = mask.Runs;
        for (int i = 0; i < runs.Length; i++)
        {
            var run = runs[i];
            for (long x = Centered(0, run.Start), end = Centered(0, run.End); x < end; x += 2)
            {
                ofRow[0]++;
                ofRow[1] += x;
                ofRow[2] += x * x;
                ofRow[3] += x * x * x;
            }

            if (i + 1 < runs.Length && runs[i + 1].Y == run.Y && runs[i + 1].Z == run.Z)
                continue;
            long y = Centered(1, run.Y);
            long z = Centered(2, run.Z);
            ReadOnlySpan<long> ys = [1, y, y * y, y * y * y];
            ReadOnlySpan<long> zs = [1, z, z * z, z * z * z];
            for (int index = 0; index < moments.Length; index++)
                moments[index] += ofRow[index % Powers] * ys[index / Powers % Powers] * zs[index / (Powers * Powers)];
            ofRow.Clear();
        }

        return moments;

        long Centered(int axis, int at) => (2L * (at - lows[axis])) - (sides[axis] - 1);
    }
}
