namespace Filum.Imaging.Vectors;

/// <summary>
/// A vector of some width, so that a kernel is written once for all of them. Comparisons give masks: all bits set in
/// the lanes where they hold. Integer arithmetic wraps. Lanes must not be NaN. A test and its use are one member where
/// speed needs it, since the JIT keeps a mask in a mask register only within one expression.
/// </summary>
internal unsafe interface IVector<TSelf, T>
    where TSelf : struct, IVector<TSelf, T>
    where T : unmanaged
{
    /// <summary>The number of lanes.</summary>
    static abstract int Count { get; }

    static abstract TSelf operator +(TSelf a, TSelf b);

    static abstract TSelf operator -(TSelf a, TSelf b);

    static abstract TSelf operator *(TSelf a, TSelf b);

    static abstract TSelf operator /(TSelf a, TSelf b);

    static abstract TSelf operator &(TSelf a, TSelf b);

    static abstract TSelf operator |(TSelf a, TSelf b);

    static abstract TSelf operator ^(TSelf a, TSelf b);

    /// <summary>Shifts each lane's bits down, filling with zeros.</summary>
    static abstract TSelf operator >>>(TSelf a, int bits);

    static abstract TSelf operator <<(TSelf a, int bits);

    /// <summary>A value in every lane.</summary>
    static abstract TSelf Create(T value);

    /// <summary>The same bit pattern in every lane of 16 or 32 bits.</summary>
    static abstract TSelf CreateBits(ushort bits);

    static abstract TSelf Load(T* source);

    /// <summary>One 16-bit pattern for each lane of 16 or 32 bits.</summary>
    static abstract TSelf LoadBits(ushort* source);

    static abstract TSelf Min(TSelf a, TSelf b);

    static abstract TSelf Max(TSelf a, TSelf b);

    /// <summary>
    /// The maximum in the lanes where <paramref name="flags"/> has <paramref name="bit"/>, and <paramref name="a"/>
    /// elsewhere.
    /// </summary>
    static abstract TSelf MaxWhere(TSelf a, TSelf b, TSelf flags, TSelf bit);

    /// <summary>The same for unsigned lanes and a bit below the highest, in fewer operations.</summary>
    static abstract TSelf UnsignedMaxWhere(TSelf a, TSelf b, TSelf flags, TSelf bit);

    /// <summary>The upper half of each lane's square, of signed 16-bit lanes.</summary>
    static abstract TSelf SquareHigh(TSelf a);

    /// <summary>a − b, or 0 where that would be less, of unsigned lanes.</summary>
    static abstract TSelf Excess(TSelf a, TSelf b);

    /// <summary>The mask of the unsigned lanes that are 0.</summary>
    static abstract TSelf WhereZero(TSelf a);

    /// <summary>The bits that any of the 16-bit lanes has.</summary>
    static abstract ushort OrOfLanes(TSelf a);

    static abstract TSelf Abs(TSelf a);

    static abstract TSelf Sqrt(TSelf a);

    /// <summary>The natural logarithm of floats.</summary>
    static abstract TSelf Log(TSelf a);

    /// <summary>The nearest whole number, the even one on a tie, of floats or doubles.</summary>
    static abstract TSelf Round(TSelf a);

    /// <summary>a · b + c, of floats or doubles; fused where the processor can.</summary>
    static abstract TSelf MultiplyAdd(TSelf a, TSelf b, TSelf c);

    static abstract TSelf LessThan(TSelf a, TSelf b);

    static abstract TSelf Select(TSelf mask, TSelf whereSet, TSelf whereClear);

    /// <summary>The flags, with a bit added in the lanes that have both a ≤ its limit and b ≤ its limit.</summary>
    static abstract TSelf SetWhereWithin(TSelf flags, TSelf bit, TSelf a, TSelf aLimit, TSelf b, TSelf bLimit);

    /// <summary>One bit for each lane of a mask, the first lane lowest.</summary>
    static abstract ulong Signs(TSelf mask);

    /// <summary>
    /// A bit for each lane in which both are below their limits. As one operation it stays in AVX-512's mask registers.
    /// </summary>
    static abstract ulong BothBelow(TSelf a, TSelf aLimit, TSelf b, TSelf bLimit);

    /// <summary>Whether no bit is set.</summary>
    static abstract bool IsZero(TSelf a);

    void Store(T* target);
}
