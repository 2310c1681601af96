using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Paths;

/// <summary>
/// The opening for long paths (Appleton and Talbot, 2005; Luengo Hendriks, 2010). Every pixel knows its longest paths
/// before and after it, up to L. Pixels are taken away from the lowest level up, the lengths that ran through them are
/// shortened, and a pixel whose longest path falls below L gets the level at which that happened. Time hardly grows
/// with L.
/// </summary>
/// <remarks>It takes complete paths on an adjacency that is the same in every row and has no cycles.</remarks>
internal sealed unsafe class OrderedOpening<T> : IDisposable
    where T : unmanaged, INumber<T>, IMinMaxValue<T>
{
    public const int MaxLength = ushort.MaxValue;

    private readonly LevelImage<T> levels;
    private readonly PathRules rules;
    private readonly int length;
    private readonly int kinds;
    private readonly nint rowStride;
    private readonly nint sliceStride;
    private readonly nint origin;
    private readonly AlignedBuffer<ushort> lengths;
    private readonly AlignedBuffer<T> values;
    private readonly nint[] before;
    private readonly nint[] after;
    private readonly List<nint> removed = [];
    private nint[] queue = new nint[1024];

    /// <summary>The pixels that have not been taken away.</summary>
    private long left;

    public OrderedOpening(LevelImage<T> levels, PathRules rules, int length)
    {
        this.levels = levels;
        this.rules = rules;
        this.length = length;
        kinds = rules.Kinds;
        var size = levels.Size;
        int Reach(int axis) => rules.Adjacency.AllSteps.Max(step => Math.Abs(step[axis]));

        // A frame of pixels that are taken away from the start spares every check of the border.
        rowStride = size.Width + Reach(0);
        sliceStride = rowStride * (size.Height + Reach(1));
        origin = Reach(0) + (Reach(1) * rowStride) + (Reach(2) * sliceStride);
        values = new((2 * origin) + (size.Depth * sliceStride));
        lengths = new(values.Length * 2 * kinds);
        before = Distances(forward: true);
        after = Distances(forward: false);
    }

    /// <summary>
    /// Raises an image to the opening, where that lies within some levels. Ranges of levels are independent of one
    /// another.
    /// </summary>
    /// <param name="ascending">All the pixels of those levels, from the lowest up.</param>
    /// <param name="order">An order that suits the adjacency.</param>
    /// <param name="target">The image to raise.</param>
    /// <param name="cancellation">Stops the work.</param>
    public void Open(
        ReadOnlySpan<int> ascending,
        PixelOrder order,
        LevelImage<T> target,
        CancellationToken cancellation
    )
    {
        if (kinds == 1)
            Run<Free>(ascending, order, cancellation);
        else
            Run<Constrained>(ascending, order, cancellation);
        lock (target)
        {
            for (int z = 0; z < target.Size.Depth; z++)
            {
                for (int y = 0; y < target.Size.Height; y++)
                    Pointwise.Max(target.Row(y, z), values.Span(Place(0, y, z), target.Size.Width));
            }
        }
    }

    public void Dispose()
    {
        lengths.Dispose();
        values.Dispose();
    }

    private nint Place(int x, int y, int z) => origin + x + (y * rowStride) + (z * sliceStride);

    /// <summary>The distances to the lengths of the neighbors on one side, the main one first.</summary>
    private nint[] Distances(bool forward) =>
        [
            .. rules
                .Links(forward, 0, PathRules.AnyKind)
                .OrderBy(link => link.Kind)
                .Select(link => (Place(link.Step.X, link.Step.Y, link.Step.Z) - origin) * 2 * kinds),
        ];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run<TKinds>(ReadOnlySpan<int> ascending, PixelOrder order, CancellationToken cancellation)
        where TKinds : struct, IKinds
    {
        ReadOnlySpan<T> samples = levels.Samples;
        foreach (bool forward in (ReadOnlySpan<bool>)[true, false])
        {
            var measurer = new Measurer<TKinds>(this, forward, samples[ascending[0]]);
            order.Scan(forward, ref measurer, cancellation);
        }

        // Some pixels have no long path from the start.
        for (ushort* pixel = lengths.Start, end = pixel + lengths.Length; pixel < end; pixel += TKinds.Size)
        {
            if (TKinds.IsLong(pixel, length))
                left++;
            else
                TKinds.Remove(pixel);
        }

        var size = levels.Size;
        for (int next = 0; next < ascending.Length && left > 0; )
        {
            cancellation.ThrowIfCancellationRequested();
            T level = samples[ascending[next]];
            for (; next < ascending.Length && samples[ascending[next]] == level; next++)
            {
                var (x, y, z) = size.PositionOf(ascending[next]);
                nint place = Place(x, y, z);
                if (TKinds.IsLong(lengths.Start + (place * TKinds.Size), length))
                    Settle<TKinds>(place, level, remember: true);
            }

            // With several pixels gone, one that loses its paths on the way onward can still have shorter ones behind
            // it.
            int count = removed.Count;
            for (int i = 0; i < count; i++)
                Shorten<TKinds>(removed[i], forward: true, level, remember: count > 1);
            for (int i = removed.Count - 1; i >= 0; i--)
                Shorten<TKinds>(removed[i], forward: false, level, remember: false);
            removed.Clear();
        }
    }

    /// <summary>Passes the loss of a pixel on to the lengths on one side of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Shorten<TKinds>(nint start, bool forward, T level, bool remember)
        where TKinds : struct, IKinds
    {
        nint side = forward ? 0 : TKinds.Size / 2;
        int most = length;
        ushort* sides = lengths.Start + side;
        ReadOnlySpan<nint> onward = forward ? after : before;
        ReadOnlySpan<nint> back = forward ? before : after;
        nint[] waiting = queue;
        waiting[0] = start * TKinds.Size;
        for (int head = 0, tail = 1; head < tail; head++)
        {
            if (tail + onward.Length > waiting.Length)
            {
                Array.Resize(ref queue, 2 * (tail + onward.Length));
                waiting = queue;
            }

            nint from = waiting[head];
            for (int step = 0; step < onward.Length; step++)
            {
                ushort* here = sides + from + onward[step];
                if (!TKinds.MayDepend(here, sides + from, step == 0) || !TKinds.Measure(here, back, most))
                    continue;
                waiting[tail++] = (nint)(here - sides);
                if (!TKinds.IsLong(here - side, most))
                    Settle<TKinds>((nint)(here - sides) / TKinds.Size, level, remember);
            }
        }
    }

    /// <summary>Takes a pixel away, and gives it its result.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Settle<TKinds>(nint place, T level, bool remember)
        where TKinds : struct, IKinds
    {
        TKinds.Remove(lengths.Start + (place * TKinds.Size));
        values.Start[place] = level;
        left--;
        if (remember)
            removed.Add(place);
    }

    /// <summary>Measures the pixels of at least a level.</summary>
    private readonly ref struct Measurer<TKinds>(OrderedOpening<T> owner, bool forward, T least) : IPixelVisitor
        where TKinds : struct, IKinds
    {
        private readonly ReadOnlySpan<T> samples = owner.levels.Samples;
        private readonly ImageSize size = owner.levels.Size;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Visit(int x, int y, int z)
        {
            if (samples[x + (size.Width * (y + (size.Height * z)))] >= least)
            {
                TKinds.Measure(
                    owner.lengths.Start + (owner.Place(x, y, z) * TKinds.Size) + (forward ? 0 : TKinds.Size / 2),
                    forward ? owner.before : owner.after,
                    owner.length
                );
            }
        }
    }

    /// <summary>
    /// A pixel's lengths: one for each kind before it, then one for each kind after it. All are 0 once it is taken
    /// away.
    /// </summary>
    private interface IKinds
    {
        static abstract int Size { get; }

        /// <summary>Sets one side's lengths from the neighbors', and tells whether they changed.</summary>
        static abstract bool Measure(ushort* side, ReadOnlySpan<nint> neighbors, int most);

        /// <summary>
        /// False where a side is no longer than its neighbor still allows, and so cannot have lost by that one.
        /// </summary>
        static abstract bool MayDepend(ushort* side, ushort* neighbor, bool isMainStep);

        static abstract bool IsLong(ushort* pixel, int length);

        static abstract void Remove(ushort* pixel);
    }

    private readonly struct Free : IKinds
    {
        public static int Size => 2;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static bool MayDepend(ushort* side, ushort* neighbor, bool isMainStep) => *side > *neighbor + 1;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static bool Measure(ushort* side, ReadOnlySpan<nint> neighbors, int most)
        {
            int longest = 0;
            int old = *side;
            foreach (nint distance in neighbors)
                longest = Greater(longest, side[distance]);
            *side = (ushort)(longest + (longest < most ? 1 : 0));
            return *side != old;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static bool IsLong(ushort* pixel, int length) => pixel[0] + pixel[1] > length;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static void Remove(ushort* pixel) => *(uint*)pixel = 0;
    }

    private readonly struct Constrained : IKinds
    {
        public static int Size => 4;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static bool MayDepend(ushort* side, ushort* neighbor, bool isMainStep) =>
            isMainStep
                ? side[PathRules.MainKind] > neighbor[PathRules.AnyKind] + 1
                : side[PathRules.AnyKind] > neighbor[PathRules.MainKind] + 1;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static bool Measure(ushort* side, ReadOnlySpan<nint> neighbors, int most)
        {
            uint old = *(uint*)side;
            int main = side[neighbors[0] + PathRules.AnyKind];
            int any = main;
            foreach (nint distance in neighbors[1..])
                any = Greater(any, side[distance + PathRules.MainKind]);
            side[PathRules.AnyKind] = (ushort)(any + (any < most ? 1 : 0));
            side[PathRules.MainKind] = (ushort)(main + (main < most ? 1 : 0));
            return (side[0] | ((uint)side[1] << 16)) != old;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static bool IsLong(ushort* pixel, int length) =>
            Greater(pixel[0] + pixel[3], pixel[1] + pixel[2]) > length;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static void Remove(ushort* pixel) => *(ulong*)pixel = 0;
    }

    /// <summary>Without a branch, which would be mispredicted half the time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Greater(int a, int b) => a - ((a - b) & ((a - b) >> 31));
}
