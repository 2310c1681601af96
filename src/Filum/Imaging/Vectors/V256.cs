using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Filum.Imaging.Vectors;

/// <summary>
/// 256-bit vectors. The three widths differ only in their numbers: .NET's own common interface is not public.
/// </summary>
internal readonly unsafe struct V256<T>(Vector256<T> lanes) : IVector<V256<T>, T>
    where T : unmanaged
{
    private readonly Vector256<T> v = lanes;

    public static int Count => Vector256<T>.Count;

    [MethodImpl(AggressiveInlining)]
    public static V256<T> operator +(V256<T> a, V256<T> b) => new(a.v + b.v);

    [MethodImpl(AggressiveInlining)]
    public static V256<T> operator -(V256<T> a, V256<T> b) => new(a.v - b.v);

    [MethodImpl(AggressiveInlining)]
    public static V256<T> operator *(V256<T> a, V256<T> b) => new(a.v * b.v);

    [MethodImpl(AggressiveInlining)]
    public static V256<T> operator /(V256<T> a, V256<T> b) => new(a.v / b.v);

    [MethodImpl(AggressiveInlining)]
    public static V256<T> operator &(V256<T> a, V256<T> b) => new(a.v & b.v);

    [MethodImpl(AggressiveInlining)]
    public static V256<T> operator |(V256<T> a, V256<T> b) => new(a.v | b.v);

    [MethodImpl(AggressiveInlining)]
    public static V256<T> operator ^(V256<T> a, V256<T> b) => new(a.v ^ b.v);

    [MethodImpl(AggressiveInlining)]
    public static V256<T> operator >>>(V256<T> a, int bits) => new(a.v >>> bits);

    [MethodImpl(AggressiveInlining)]
    public static V256<T> operator <<(V256<T> a, int bits) => new(a.v << bits);

    [MethodImpl(AggressiveInlining)]
    public static V256<T> Create(T value) => new(Vector256.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static V256<T> CreateBits(ushort bits) =>
        new(sizeof(T) == 2 ? Vector256.Create(bits).As<ushort, T>() : Vector256.Create((uint)bits).As<uint, T>());

    [MethodImpl(AggressiveInlining)]
    public static V256<T> Load(T* source) => new(Vector256.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static V256<T> LoadBits(ushort* source) =>
        new(
            sizeof(T) == 2
                ? Vector256.Load((T*)source)
                : Vector256.WidenLower(Vector128.Load(source).ToVector256Unsafe()).As<uint, T>()
        );

    [MethodImpl(AggressiveInlining)]
    public static V256<T> Min(V256<T> a, V256<T> b) => new(Vector256.MinNative(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static V256<T> Max(V256<T> a, V256<T> b) => new(Vector256.MaxNative(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static V256<T> MaxWhere(V256<T> a, V256<T> b, V256<T> flags, V256<T> bit)
    {
        var chosen = flags.v & bit.v;
        var clear =
            sizeof(T) == 2
                ? Vector256.IsZero(chosen.AsUInt16()).As<ushort, T>()
                : Vector256.IsZero(chosen.AsUInt32()).As<uint, T>();
        return new(Vector256.ConditionalSelect(clear, a.v, Vector256.MaxNative(a.v, b.v)));
    }

    [MethodImpl(AggressiveInlining)]
    public static V256<T> UnsignedMaxWhere(V256<T> a, V256<T> b, V256<T> flags, V256<T> bit)
    {
        var chosen = flags.v & bit.v;
        if (sizeof(T) == 2 && Avx2.IsSupported)
            return new(Vector256.Max(a.v, Avx2.Sign(b.v.AsInt16(), chosen.AsInt16()).As<short, T>()));
        return new(Vector256.Max(a.v, Vector256.AndNot(b.v, Vector256.IsZero(chosen))));
    }

    [MethodImpl(AggressiveInlining)]
    public static V256<T> SquareHigh(V256<T> a)
    {
        if (Avx2.IsSupported)
            return new(Avx2.MultiplyHigh(a.v.AsInt16(), a.v.AsInt16()).As<short, T>());
        var (lower, upper) = Vector256.Widen(a.v.AsInt16());
        return new(Vector256.Narrow((lower * lower) >> 16, (upper * upper) >> 16).As<short, T>());
    }

    [MethodImpl(AggressiveInlining)]
    public static V256<T> Excess(V256<T> a, V256<T> b) => new(Vector256.SubtractSaturate(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static V256<T> WhereZero(V256<T> a) => new(Vector256.IsZero(a.v));

    [MethodImpl(AggressiveInlining)]
    public static ushort OrOfLanes(V256<T> a) => V128<T>.OrOfLanes(new(a.v.GetLower() | a.v.GetUpper()));

    [MethodImpl(AggressiveInlining)]
    public static V256<T> Abs(V256<T> a) => new(Vector256.Abs(a.v));

    [MethodImpl(AggressiveInlining)]
    public static V256<T> Sqrt(V256<T> a) => new(Vector256.Sqrt(a.v));

    [MethodImpl(AggressiveInlining)]
    public static V256<T> Log(V256<T> a) => new(Vector256.Log(a.v.AsSingle()).As<float, T>());

    [MethodImpl(AggressiveInlining)]
    public static V256<T> Round(V256<T> a) =>
        new(
            typeof(T) == typeof(float)
                ? Vector256.Round(a.v.AsSingle()).As<float, T>()
                : Vector256.Round(a.v.AsDouble()).As<double, T>()
        );

    [MethodImpl(AggressiveInlining)]
    public static V256<T> MultiplyAdd(V256<T> a, V256<T> b, V256<T> c) =>
        new(
            typeof(T) == typeof(float)
                ? Vector256.MultiplyAddEstimate(a.v.AsSingle(), b.v.AsSingle(), c.v.AsSingle()).As<float, T>()
                : Vector256.MultiplyAddEstimate(a.v.AsDouble(), b.v.AsDouble(), c.v.AsDouble()).As<double, T>()
        );

    [MethodImpl(AggressiveInlining)]
    public static V256<T> LessThan(V256<T> a, V256<T> b) => new(Vector256.LessThan(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static V256<T> Select(V256<T> mask, V256<T> whereSet, V256<T> whereClear) =>
        new(Vector256.ConditionalSelect(mask.v, whereSet.v, whereClear.v));

    [MethodImpl(AggressiveInlining)]
    public static V256<T> SetWhereWithin(
        V256<T> flags,
        V256<T> bit,
        V256<T> a,
        V256<T> aLimit,
        V256<T> b,
        V256<T> bLimit
    ) =>
        new(
            Vector256.ConditionalSelect(
                Vector256.LessThanOrEqual(a.v, aLimit.v) & Vector256.LessThanOrEqual(b.v, bLimit.v),
                flags.v | bit.v,
                flags.v
            )
        );

    [MethodImpl(AggressiveInlining)]
    public static ulong Signs(V256<T> mask) => mask.v.ExtractMostSignificantBits();

    [MethodImpl(AggressiveInlining)]
    public static ulong BothBelow(V256<T> a, V256<T> aLimit, V256<T> b, V256<T> bLimit) =>
        (Vector256.LessThan(a.v, aLimit.v) & Vector256.LessThan(b.v, bLimit.v)).ExtractMostSignificantBits();

    [MethodImpl(AggressiveInlining)]
    public static bool IsZero(V256<T> a) => a.v.AsUInt32() == Vector256<uint>.Zero;

    [MethodImpl(AggressiveInlining)]
    public void Store(T* target) => v.Store(target);
}
