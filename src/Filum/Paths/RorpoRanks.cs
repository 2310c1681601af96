using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Paths;

/// <summary>
/// The cones' openings in one block of pixels, ranked. Cones are in the order of
/// <see cref="Adjacency.PlaneDirections"/> or <see cref="Adjacency.VolumeDirections"/>, and a set of them has a bit for
/// each.
/// </summary>
/// <typeparam name="T">The type of the levels.</typeparam>
/// <typeparam name="TValue">
/// The type of their differences: the same, or <see cref="float"/> for the levels of floats.
/// </typeparam>
internal sealed unsafe class RorpoRanks<T, TValue>(int cones, VectorWidth width) : IVectorKernel<T>, IDisposable
    where T : unmanaged, INumber<T>, IMinMaxValue<T>
    where TValue : unmanaged, INumber<TValue>
{
    /// <summary>
    /// The most pixels in a block: whole vectors, but no power of two, at which all rows would compete for the same
    /// cache lines.
    /// </summary>
    public const int Capacity = 4096 + 192;

    private const int RankRows = 7;
    private const int BestFourRow = 14;
    private const int DiagonalsRow = 15;
    private const int SpareRow = 16;

    private readonly AlignedBuffer<T> rows = new((SpareRow + 1) * Capacity);
    private int count;

    /// <summary>A: the largest minimum over the ten sets of four cones that one tube can lie in.</summary>
    public Span<T> BestFour => Row(BestFourRow);

    /// <summary>B: the minimum over the four diagonal cones.</summary>
    public Span<T> Diagonals => Row(DiagonalsRow);

    /// <summary>
    /// How far one run's samples are above another's, or 0. It takes the place of the first run, and spoils the second.
    /// </summary>
    public static Span<TValue> Excess(Span<T> upper, Span<T> lower)
    {
        Pointwise.Max(upper, lower);
        var excess = ToValues(upper);
        Subtract(excess, ToValues(lower), excess);
        return excess;
    }

    /// <summary>The openings of one rank, 0 being the highest.</summary>
    public Span<T> Ranked(int rank) => Row(RankRows + rank);

    /// <summary>Ranks a block of the openings, each lowered to the image.</summary>
    public void Compute(LevelImage<T>[] openings, LevelImage<T> image, Range block)
    {
        count = image.Samples[block].Length;
        for (int cone = 0; cone < cones; cone++)
            openings[cone].Samples[block].CopyTo(Row(cone));
        image.Samples[block].CopyTo(Row(SpareRow));
        var kernel = this;
        Simd.Run<T, RorpoRanks<T, TValue>>(width, ref kernel);
    }

    /// <summary>
    /// R₁ − R₄. From here on the block holds values in place of levels, and serves only for <see cref="LeadingCones"/>.
    /// </summary>
    public Span<TValue> Contrasts()
    {
        for (int cone = 0; cone < cones; cone++)
        {
            ToValues(Row(cone));
            ToValues(Ranked(cone));
        }

        var contrasts = MemoryMarshal.Cast<T, TValue>(Row(SpareRow));
        Subtract(MemoryMarshal.Cast<T, TValue>(Ranked(0)), MemoryMarshal.Cast<T, TValue>(Ranked(3)), contrasts);
        return contrasts;
    }

    /// <summary>
    /// The cones of a pixel with R₁ &gt; R₄: the first one, two or three, whichever leaves the least sum of the
    /// standard deviations among those and among the rest. Equal openings are never parted.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public byte LeadingCones(int pixel)
    {
        TValue* openings = (TValue*)rows.Start + pixel;
        TValue* ranked = openings + (RankRows * Capacity);
        double top = double.CreateTruncating(*ranked);
        double sum = 0;
        double squares = 0;
        double leadingSum = 0;
        double leadingSquares = 0;
        double leastSpread = double.PositiveInfinity;
        for (int rank = 1; rank < cones; rank++)
        {
            double drop = top - double.CreateTruncating(ranked[rank * Capacity]);
            sum = sum + drop;
            squares = squares + (drop * drop);
        }

        TValue highestLeft = default;
        for (int leading = 1; leading <= 3; leading++, ranked += Capacity)
        {
            double drop = top - double.CreateTruncating(*ranked);
            leadingSum = leadingSum + drop;
            leadingSquares = leadingSquares + (drop * drop);
            double spread =
                Deviation(leading, leadingSum, leadingSquares)
                + Deviation(cones - leading, sum - leadingSum, squares - leadingSquares);
            if (*ranked > ranked[Capacity] && spread < leastSpread)
            {
                leastSpread = spread;
                highestLeft = ranked[Capacity];
            }
        }

        int set = 0;
        for (int cone = 0; cone < cones; cone++)
            set |= (openings[cone * Capacity] > highestLeft ? 1 : 0) << cone;
        return (byte)set;
    }

    /// <summary>
    /// The cones of a tube on a limit: those above R₅ where A is, and else those above R₆. A &gt; R₅ and B &gt; R₆
    /// never both hold.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void LimitCones(Span<T> sets)
    {
        for (int i = 0; i < count; i += Vector<T>.Count)
        {
            T* at = rows.Start + i;
            Vector<T> fifth = Vector.Load(at + ((RankRows + 4) * Capacity));
            Vector<T> sixth = Vector.Load(at + ((RankRows + 5) * Capacity));
            Vector<T> set = default;
            var highestLeft = Vector.ConditionalSelect(
                Vector.GreaterThan(Vector.Load(at + (BestFourRow * Capacity)), fifth),
                fifth,
                sixth
            );
            for (int cone = cones - 1; cone >= 0; cone--)
                set += set + (Vector.GreaterThan(Vector.Load(at + (cone * Capacity)), highestLeft) & Vector<T>.One);
            set.Store(at + (SpareRow * Capacity));
        }

        Row(SpareRow).CopyTo(sets);
    }

    public void Dispose() => rows.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void IVectorKernel<T>.Run<TV>()
    {
        for (T* at = rows.Start, end = at + count; at < end; at += TV.Count)
        {
            if (cones == 4)
                RankFour<TV>(at);
            else
                RankSeven<TV>(at);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void RankFour<TV>(T* at)
        where TV : struct, IVector<TV, T>
    {
        TV a = Lowered<TV>(at, 0);
        TV b = Lowered<TV>(at, 1);
        TV c = Lowered<TV>(at, 2);
        TV d = Lowered<TV>(at, 3);
        Order(ref a, ref b, ref c, ref d);
        Store(at, 0, a, b);
        Store(at, 2, c, d);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void RankSeven<TV>(T* at)
        where TV : struct, IVector<TV, T>
    {
        // The diagonals a to d are (1, 1, 1), (1, 1, −1), (1, −1, 1) and (1, −1, −1).
        TV x = Lowered<TV>(at, 0);
        TV y = Lowered<TV>(at, 1);
        TV z = Lowered<TV>(at, 2);
        TV a = Lowered<TV>(at, 3);
        TV b = Lowered<TV>(at, 4);
        TV c = Lowered<TV>(at, 5);
        TV d = Lowered<TV>(at, 6);
        TV bisectors = TV.Max(
            TV.Max(OnBisector(x, y, a, b, c, d), OnBisector(x, z, a, c, b, d)),
            OnBisector(y, z, a, d, b, c)
        );
        Order(ref a, ref b, ref c, ref d);
        Order(ref x, ref y);
        Order(ref y, ref z);
        Order(ref x, ref y);
        TV.Max(bisectors, TV.Min(z, a)).Store(at + (BestFourRow * Capacity));
        d.Store(at + (DiagonalsRow * Capacity));

        // Batcher's merge of a ≥ b ≥ c ≥ d with x ≥ y ≥ z.
        Order(ref a, ref x);
        Order(ref b, ref y);
        Order(ref c, ref z);
        Order(ref c, ref x);
        Order(ref d, ref y);
        Order(ref b, ref c);
        Order(ref d, ref x);
        Order(ref y, ref z);
        Store(at, 0, a, b);
        Store(at, 2, c, d);
        Store(at, 4, x, y);
        z.Store(at + ((RankRows + 6) * Capacity));
    }

    /// <summary>The better minimum of two axes with the pair of diagonals around one of their two bisectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TV OnBisector<TV>(TV axis, TV otherAxis, TV a, TV b, TV c, TV d)
        where TV : struct, IVector<TV, T> => TV.Min(TV.Min(axis, otherAxis), TV.Max(TV.Min(a, b), TV.Min(c, d)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TV Lowered<TV>(T* at, int cone)
        where TV : struct, IVector<TV, T>
    {
        var opening = TV.Min(TV.Load(at + (cone * Capacity)), TV.Load(at + (SpareRow * Capacity)));
        opening.Store(at + (cone * Capacity));
        return opening;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Order<TV>(ref TV a, ref TV b, ref TV c, ref TV d)
        where TV : struct, IVector<TV, T>
    {
        Order(ref a, ref b);
        Order(ref c, ref d);
        Order(ref a, ref c);
        Order(ref b, ref d);
        Order(ref b, ref c);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Order<TV>(ref TV higher, ref TV lower)
        where TV : struct, IVector<TV, T> => (higher, lower) = (TV.Max(higher, lower), TV.Min(higher, lower));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store<TV>(T* at, int rank, TV opening, TV next)
        where TV : struct, IVector<TV, T>
    {
        opening.Store(at + ((RankRows + rank) * Capacity));
        next.Store(at + ((RankRows + rank + 1) * Capacity));
    }

    /// <summary>Turns levels into the numbers that they stand for, up to a constant.</summary>
    private static Span<TValue> ToValues(Span<T> levels)
    {
        var values = MemoryMarshal.Cast<T, TValue>(levels);
        if (typeof(T) != typeof(TValue))
            Levels.Decode<TValue, T>(levels, values);
        return values;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Subtract(ReadOnlySpan<TValue> upper, ReadOnlySpan<TValue> lower, Span<TValue> target)
    {
        int i = 0;
        for (; i <= target.Length - Vector<TValue>.Count; i += Vector<TValue>.Count)
            (Vector.Create(upper[i..]) - Vector.Create(lower[i..])).CopyTo(target[i..]);
        for (; i < target.Length; i++)
            target[i] = upper[i] - lower[i];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Deviation(int count, double sum, double squares) =>
        Math.Sqrt(double.MaxNative((count * squares) - (sum * sum), 0)) / count;

    private Span<T> Row(int row) => rows.Span(row * Capacity, count);
}
