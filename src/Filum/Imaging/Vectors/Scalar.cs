using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Filum.Imaging.Vectors;

/// <summary>One lane: the kernels on a processor without vectors, and the ends of rows.</summary>
internal readonly unsafe struct Scalar<T>(T lane) : IVector<Scalar<T>, T>
    where T : unmanaged, INumber<T>
{
    private readonly T v = lane;

    public static int Count => 1;

    public T Value => v;

    private ulong Bits
    {
        [MethodImpl(AggressiveInlining)]
        get =>
            sizeof(T) == 1 ? Unsafe.BitCast<T, byte>(v)
            : sizeof(T) == 2 ? Unsafe.BitCast<T, ushort>(v)
            : sizeof(T) == 4 ? Unsafe.BitCast<T, uint>(v)
            : Unsafe.BitCast<T, ulong>(v);
    }

    [MethodImpl(AggressiveInlining)]
    public static Scalar<T> operator +(Scalar<T> a, Scalar<T> b) => new(a.v + b.v);

    [MethodImpl(AggressiveInlining)]
    public static Scalar<T> operator -(Scalar<T> a, Scalar<T> b) => new(a.v - b.v);

    [MethodImpl(AggressiveInlining)]
    public static Scalar<T> operator *(Scalar<T> a, Scalar<T> b) => new(a.v * b.v);

    [MethodImpl(AggressiveInlining)]
    public static Scalar<T> operator /(Scalar<T> a, Scalar<T> b) => new(a.v / b.v);

    [MethodImpl(AggressiveInlining)]
    public static Scalar<T> operator &(Scalar<T> a, Scalar<T> b) => FromBits(a.Bits & b.Bits);

    [MethodImpl(AggressiveInlining)]
    public static Scalar<T> operator |(Scalar<T> a, Scalar<T> b) => FromBits(a.Bits | b.Bits);

    [MethodImpl(AggressiveInlining)]
    public static Scalar<T> operator ^(Scalar<T> a, Scalar<T> b) => FromBits(a.Bits ^ b.Bits);

    [MethodImpl(AggressiveInlining)]
    public static Scalar<T> operator >>>(Scalar<T> a, int bits) => FromBits(a.Bits >> bits);

    [MethodImpl(AggressiveInlining)]
    public static Scalar<T> operator <<(Scalar<T> a, int bits) => FromBits(a.Bits << bits);

    [MethodImpl(AggressiveInlining)]
    public static Scalar<T> Create(T value) => new(value);

    [MethodImpl(AggressiveInlining)]
    public static Scalar<T> CreateBits(ushort bits) => FromBits(bits);

    [MethodImpl(AggressiveInlining)]
    public static Scalar<T> Load(T* source) => new(*source);

    [MethodImpl(AggressiveInlining)]
    public static Scalar<T> LoadBits(ushort* source) => FromBits(*source);

    [MethodImpl(AggressiveInlining)]
    public static Scalar<T> Min(Scalar<T> a, Scalar<T> b) => a.v < b.v ? a : b;

    [MethodImpl(AggressiveInlining)]
    public static Scalar<T> Max(Scalar<T> a, Scalar<T> b) => a.v > b.v ? a : b;

    [MethodImpl(AggressiveInlining)]
    public static Scalar<T> MaxWhere(Scalar<T> a, Scalar<T> b, Scalar<T> flags, Scalar<T> bit) =>
        (flags.Bits & bit.Bits) != 0 ? Max(a, b) : a;

    [MethodImpl(AggressiveInlining)]
    public static Scalar<T> UnsignedMaxWhere(Scalar<T> a, Scalar<T> b, Scalar<T> flags, Scalar<T> bit) =>
        MaxWhere(a, b, flags, bit);

    [MethodImpl(AggressiveInlining)]
    public static Scalar<T> SquareHigh(Scalar<T> a) =>
        new(T.CreateTruncating((int.CreateTruncating(a.v) * int.CreateTruncating(a.v)) >> 16));

    [MethodImpl(AggressiveInlining)]
    public static Scalar<T> Excess(Scalar<T> a, Scalar<T> b) => Max(a, b) - b;

    [MethodImpl(AggressiveInlining)]
    public static Scalar<T> WhereZero(Scalar<T> a) => LessThan(a, new(T.One));

    [MethodImpl(AggressiveInlining)]
    public static ushort OrOfLanes(Scalar<T> a) => (ushort)a.Bits;

    [MethodImpl(AggressiveInlining)]
    public static Scalar<T> Abs(Scalar<T> a) => new(T.Abs(a.v));

    [MethodImpl(AggressiveInlining)]
    public static Scalar<T> Sqrt(Scalar<T> a) => new(T.CreateTruncating(Math.Sqrt(double.CreateTruncating(a.v))));

    [MethodImpl(AggressiveInlining)]
    public static Scalar<T> Log(Scalar<T> a) => new((T)(object)MathF.Log((float)(object)a.v));

    [MethodImpl(AggressiveInlining)]
    public static Scalar<T> Round(Scalar<T> a) =>
        new(
            typeof(T) == typeof(float)
                ? (T)(object)MathF.Round((float)(object)a.v)
                : (T)(object)Math.Round((double)(object)a.v)
        );

    [MethodImpl(AggressiveInlining)]
    public static Scalar<T> MultiplyAdd(Scalar<T> a, Scalar<T> b, Scalar<T> c) =>
        new(T.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(AggressiveInlining)]
    public static Scalar<T> LessThan(Scalar<T> a, Scalar<T> b) => FromBits(a.v < b.v ? ulong.MaxValue : 0);

    [MethodImpl(AggressiveInlining)]
    public static Scalar<T> Select(Scalar<T> mask, Scalar<T> whereSet, Scalar<T> whereClear) =>
        mask.Bits != 0 ? whereSet : whereClear;

    [MethodImpl(AggressiveInlining)]
    public static Scalar<T> SetWhereWithin(
        Scalar<T> flags,
        Scalar<T> bit,
        Scalar<T> a,
        Scalar<T> aLimit,
        Scalar<T> b,
        Scalar<T> bLimit
    ) => (a.v <= aLimit.v) & (b.v <= bLimit.v) ? flags | bit : flags;

    [MethodImpl(AggressiveInlining)]
    public static ulong Signs(Scalar<T> mask) => mask.Bits & 1;

    [MethodImpl(AggressiveInlining)]
    public static ulong BothBelow(Scalar<T> a, Scalar<T> aLimit, Scalar<T> b, Scalar<T> bLimit) =>
        a.v < aLimit.v && b.v < bLimit.v ? 1UL : 0;

    [MethodImpl(AggressiveInlining)]
    public static bool IsZero(Scalar<T> a) => a.Bits == 0;

    [MethodImpl(AggressiveInlining)]
    public void Store(T* target) => *target = v;

    [MethodImpl(AggressiveInlining)]
    private static Scalar<T> FromBits(ulong bits) =>
        new(
            sizeof(T) == 1 ? Unsafe.BitCast<byte, T>((byte)bits)
            : sizeof(T) == 2 ? Unsafe.BitCast<ushort, T>((ushort)bits)
            : sizeof(T) == 4 ? Unsafe.BitCast<uint, T>((uint)bits)
            : Unsafe.BitCast<ulong, T>(bits)
        );
}
