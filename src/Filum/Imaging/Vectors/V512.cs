using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Filum.Imaging.Vectors;

/// <summary>
/// 512-bit vectors. The three widths differ only in their numbers: .NET's own common interface is not public.
/// </summary>
internal readonly unsafe struct V512<T>(Vector512<T> lanes) : IVector<V512<T>, T>
    where T : unmanaged
{
    private readonly Vector512<T> v = lanes;

    public static int Count => Vector512<T>.Count;

    [MethodImpl(AggressiveInlining)]
    public static V512<T> operator +(V512<T> a, V512<T> b) => new(a.v + b.v);

    [MethodImpl(AggressiveInlining)]
    public static V512<T> operator -(V512<T> a, V512<T> b) => new(a.v - b.v);

    [MethodImpl(AggressiveInlining)]
    public static V512<T> operator *(V512<T> a, V512<T> b) => new(a.v * b.v);

    [MethodImpl(AggressiveInlining)]
    public static V512<T> operator /(V512<T> a, V512<T> b) => new(a.v / b.v);

    [MethodImpl(AggressiveInlining)]
    public static V512<T> operator &(V512<T> a, V512<T> b) => new(a.v & b.v);

    [MethodImpl(AggressiveInlining)]
    public static V512<T> operator |(V512<T> a, V512<T> b) => new(a.v | b.v);

    [MethodImpl(AggressiveInlining)]
    public static V512<T> operator ^(V512<T> a, V512<T> b) => new(a.v ^ b.v);

    [MethodImpl(AggressiveInlining)]
    public static V512<T> operator >>>(V512<T> a, int bits) => new(a.v >>> bits);

    [MethodImpl(AggressiveInlining)]
    public static V512<T> operator <<(V512<T> a, int bits) => new(a.v << bits);

    [MethodImpl(AggressiveInlining)]
    public static V512<T> Create(T value) => new(Vector512.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static V512<T> CreateBits(ushort bits) =>
        new(sizeof(T) == 2 ? Vector512.Create(bits).As<ushort, T>() : Vector512.Create((uint)bits).As<uint, T>());

    [MethodImpl(AggressiveInlining)]
    public static V512<T> Load(T* source) => new(Vector512.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static V512<T> LoadBits(ushort* source) =>
        new(
            sizeof(T) == 2
                ? Vector512.Load((T*)source)
                : Vector512.WidenLower(Vector256.Load(source).ToVector512Unsafe()).As<uint, T>()
        );

    [MethodImpl(AggressiveInlining)]
    public static V512<T> Min(V512<T> a, V512<T> b) => new(Vector512.MinNative(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static V512<T> Max(V512<T> a, V512<T> b) => new(Vector512.MaxNative(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static V512<T> MaxWhere(V512<T> a, V512<T> b, V512<T> flags, V512<T> bit) =>
        new(
            sizeof(T) == 2
                ? Vector512.ConditionalSelect(
                    (~Vector512.IsZero(flags.v.AsUInt16() & bit.v.AsUInt16())).As<ushort, T>(),
                    Vector512.MaxNative(a.v, b.v),
                    a.v
                )
                : Vector512.ConditionalSelect(
                    (~Vector512.IsZero(flags.v.AsUInt32() & bit.v.AsUInt32())).As<uint, T>(),
                    Vector512.MaxNative(a.v, b.v),
                    a.v
                )
        );

    [MethodImpl(AggressiveInlining)]
    public static V512<T> UnsignedMaxWhere(V512<T> a, V512<T> b, V512<T> flags, V512<T> bit) =>
        MaxWhere(a, b, flags, bit);

    [MethodImpl(AggressiveInlining)]
    public static V512<T> SquareHigh(V512<T> a)
    {
        if (Avx512BW.IsSupported)
            return new(Avx512BW.MultiplyHigh(a.v.AsInt16(), a.v.AsInt16()).As<short, T>());
        var (lower, upper) = Vector512.Widen(a.v.AsInt16());
        return new(Vector512.Narrow((lower * lower) >> 16, (upper * upper) >> 16).As<short, T>());
    }

    [MethodImpl(AggressiveInlining)]
    public static V512<T> Excess(V512<T> a, V512<T> b) => new(Vector512.SubtractSaturate(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static V512<T> WhereZero(V512<T> a) => new(Vector512.IsZero(a.v));

    [MethodImpl(AggressiveInlining)]
    public static ushort OrOfLanes(V512<T> a) => V256<T>.OrOfLanes(new(a.v.GetLower() | a.v.GetUpper()));

    [MethodImpl(AggressiveInlining)]
    public static V512<T> Abs(V512<T> a) => new(Vector512.Abs(a.v));

    [MethodImpl(AggressiveInlining)]
    public static V512<T> Sqrt(V512<T> a) => new(Vector512.Sqrt(a.v));

    [MethodImpl(AggressiveInlining)]
    public static V512<T> Log(V512<T> a) => new(Vector512.Log(a.v.AsSingle()).As<float, T>());

    [MethodImpl(AggressiveInlining)]
    public static V512<T> Round(V512<T> a) =>
        new(
            typeof(T) == typeof(float)
                ? Vector512.Round(a.v.AsSingle()).As<float, T>()
                : Vector512.Round(a.v.AsDouble()).As<double, T>()
        );

    [MethodImpl(AggressiveInlining)]
    public static V512<T> MultiplyAdd(V512<T> a, V512<T> b, V512<T> c) =>
        new(
            typeof(T) == typeof(float)
                ? Vector512.MultiplyAddEstimate(a.v.AsSingle(), b.v.AsSingle(), c.v.AsSingle()).As<float, T>()
                : Vector512.MultiplyAddEstimate(a.v.AsDouble(), b.v.AsDouble(), c.v.AsDouble()).As<double, T>()
        );

    [MethodImpl(AggressiveInlining)]
    public static V512<T> LessThan(V512<T> a, V512<T> b) => new(Vector512.LessThan(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static V512<T> Select(V512<T> mask, V512<T> whereSet, V512<T> whereClear) =>
        new(Vector512.ConditionalSelect(mask.v, whereSet.v, whereClear.v));

    [MethodImpl(AggressiveInlining)]
    public static V512<T> SetWhereWithin(
        V512<T> flags,
        V512<T> bit,
        V512<T> a,
        V512<T> aLimit,
        V512<T> b,
        V512<T> bLimit
    ) =>
        new(
            Vector512.ConditionalSelect(
                Vector512.LessThanOrEqual(a.v, aLimit.v) & Vector512.LessThanOrEqual(b.v, bLimit.v),
                flags.v | bit.v,
                flags.v
            )
        );

    [MethodImpl(AggressiveInlining)]
    public static ulong Signs(V512<T> mask) => mask.v.ExtractMostSignificantBits();

    [MethodImpl(AggressiveInlining)]
    public static ulong BothBelow(V512<T> a, V512<T> aLimit, V512<T> b, V512<T> bLimit) =>
        (Vector512.LessThan(a.v, aLimit.v) & Vector512.LessThan(b.v, bLimit.v)).ExtractMostSignificantBits();

    [MethodImpl(AggressiveInlining)]
    public static bool IsZero(V512<T> a) => a.v.AsUInt32() == Vector512<uint>.Zero;

    [MethodImpl(AggressiveInlining)]
    public void Store(T* target) => v.Store(target);
}
