using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Filum.Imaging.Vectors;

/// <summary>
/// 128-bit vectors. The three widths differ only in their numbers: .NET's own common interface is not public.
/// </summary>
internal readonly unsafe struct V128<T>(Vector128<T> lanes) : IVector<V128<T>, T>
    where T : unmanaged
{
    private readonly Vector128<T> v = lanes;

    public static int Count => Vector128<T>.Count;

    [MethodImpl(AggressiveInlining)]
    public static V128<T> operator +(V128<T> a, V128<T> b) => new(a.v + b.v);

    [MethodImpl(AggressiveInlining)]
    public static V128<T> operator -(V128<T> a, V128<T> b) => new(a.v - b.v);

    [MethodImpl(AggressiveInlining)]
    public static V128<T> operator *(V128<T> a, V128<T> b) => new(a.v * b.v);

    [MethodImpl(AggressiveInlining)]
    public static V128<T> operator /(V128<T> a, V128<T> b) => new(a.v / b.v);

    [MethodImpl(AggressiveInlining)]
    public static V128<T> operator &(V128<T> a, V128<T> b) => new(a.v & b.v);

    [MethodImpl(AggressiveInlining)]
    public static V128<T> operator |(V128<T> a, V128<T> b) => new(a.v | b.v);

    [MethodImpl(AggressiveInlining)]
    public static V128<T> operator ^(V128<T> a, V128<T> b) => new(a.v ^ b.v);

    [MethodImpl(AggressiveInlining)]
    public static V128<T> operator >>>(V128<T> a, int bits) => new(a.v >>> bits);

    [MethodImpl(AggressiveInlining)]
    public static V128<T> operator <<(V128<T> a, int bits) => new(a.v << bits);

    [MethodImpl(AggressiveInlining)]
    public static V128<T> Create(T value) => new(Vector128.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static V128<T> CreateBits(ushort bits) =>
        new(sizeof(T) == 2 ? Vector128.Create(bits).As<ushort, T>() : Vector128.Create((uint)bits).As<uint, T>());

    [MethodImpl(AggressiveInlining)]
    public static V128<T> Load(T* source) => new(Vector128.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static V128<T> LoadBits(ushort* source) =>
        new(
            sizeof(T) == 2
                ? Vector128.Load((T*)source)
                : Vector128.WidenLower(Vector64.Load(source).ToVector128Unsafe()).As<uint, T>()
        );

    [MethodImpl(AggressiveInlining)]
    public static V128<T> Min(V128<T> a, V128<T> b) => new(Vector128.MinNative(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static V128<T> Max(V128<T> a, V128<T> b) => new(Vector128.MaxNative(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static V128<T> MaxWhere(V128<T> a, V128<T> b, V128<T> flags, V128<T> bit)
    {
        var chosen = flags.v & bit.v;
        var clear =
            sizeof(T) == 2
                ? Vector128.IsZero(chosen.AsUInt16()).As<ushort, T>()
                : Vector128.IsZero(chosen.AsUInt32()).As<uint, T>();
        return new(Vector128.ConditionalSelect(clear, a.v, Vector128.MaxNative(a.v, b.v)));
    }

    [MethodImpl(AggressiveInlining)]
    public static V128<T> UnsignedMaxWhere(V128<T> a, V128<T> b, V128<T> flags, V128<T> bit)
    {
        var chosen = flags.v & bit.v;
        if (sizeof(T) == 2 && Ssse3.IsSupported)
            return new(Vector128.Max(a.v, Ssse3.Sign(b.v.AsInt16(), chosen.AsInt16()).As<short, T>()));
        return new(Vector128.Max(a.v, Vector128.AndNot(b.v, Vector128.IsZero(chosen))));
    }

    [MethodImpl(AggressiveInlining)]
    public static V128<T> SquareHigh(V128<T> a)
    {
        if (Sse2.IsSupported)
            return new(Sse2.MultiplyHigh(a.v.AsInt16(), a.v.AsInt16()).As<short, T>());
        var (lower, upper) = Vector128.Widen(a.v.AsInt16());
        return new(Vector128.Narrow((lower * lower) >> 16, (upper * upper) >> 16).As<short, T>());
    }

    [MethodImpl(AggressiveInlining)]
    public static V128<T> Excess(V128<T> a, V128<T> b) => new(Vector128.SubtractSaturate(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static V128<T> WhereZero(V128<T> a) => new(Vector128.IsZero(a.v));

    [MethodImpl(AggressiveInlining)]
    public static ushort OrOfLanes(V128<T> a)
    {
        ulong bits = a.v.AsUInt64()[0] | a.v.AsUInt64()[1];
        bits |= bits >> 32;
        return (ushort)(bits | (bits >> 16));
    }

    [MethodImpl(AggressiveInlining)]
    public static V128<T> Abs(V128<T> a) => new(Vector128.Abs(a.v));

    [MethodImpl(AggressiveInlining)]
    public static V128<T> Sqrt(V128<T> a) => new(Vector128.Sqrt(a.v));

    [MethodImpl(AggressiveInlining)]
    public static V128<T> Log(V128<T> a) => new(Vector128.Log(a.v.AsSingle()).As<float, T>());

    [MethodImpl(AggressiveInlining)]
    public static V128<T> Round(V128<T> a) =>
        new(
            typeof(T) == typeof(float)
                ? Vector128.Round(a.v.AsSingle()).As<float, T>()
                : Vector128.Round(a.v.AsDouble()).As<double, T>()
        );

    [MethodImpl(AggressiveInlining)]
    public static V128<T> MultiplyAdd(V128<T> a, V128<T> b, V128<T> c) =>
        new(
            typeof(T) == typeof(float)
                ? Vector128.MultiplyAddEstimate(a.v.AsSingle(), b.v.AsSingle(), c.v.AsSingle()).As<float, T>()
                : Vector128.MultiplyAddEstimate(a.v.AsDouble(), b.v.AsDouble(), c.v.AsDouble()).As<double, T>()
        );

    [MethodImpl(AggressiveInlining)]
    public static V128<T> LessThan(V128<T> a, V128<T> b) => new(Vector128.LessThan(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static V128<T> Select(V128<T> mask, V128<T> whereSet, V128<T> whereClear) =>
        new(Vector128.ConditionalSelect(mask.v, whereSet.v, whereClear.v));

    [MethodImpl(AggressiveInlining)]
    public static V128<T> SetWhereWithin(
        V128<T> flags,
        V128<T> bit,
        V128<T> a,
        V128<T> aLimit,
        V128<T> b,
        V128<T> bLimit
    ) =>
        new(
            Vector128.ConditionalSelect(
                Vector128.LessThanOrEqual(a.v, aLimit.v) & Vector128.LessThanOrEqual(b.v, bLimit.v),
                flags.v | bit.v,
                flags.v
            )
        );

    [MethodImpl(AggressiveInlining)]
    public static ulong Signs(V128<T> mask) => mask.v.ExtractMostSignificantBits();

    [MethodImpl(AggressiveInlining)]
    public static ulong BothBelow(V128<T> a, V128<T> aLimit, V128<T> b, V128<T> bLimit) =>
        (Vector128.LessThan(a.v, aLimit.v) & Vector128.LessThan(b.v, bLimit.v)).ExtractMostSignificantBits();

    [MethodImpl(AggressiveInlining)]
    public static bool IsZero(V128<T> a) => a.v.AsUInt32() == Vector128<uint>.Zero;

    [MethodImpl(AggressiveInlining)]
    public void Store(T* target) => v.Store(target);
}
