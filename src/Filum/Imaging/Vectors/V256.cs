using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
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
    public static V256<T> MaxWhere(V256<T> a, V256<T> b, V256<T> flags, V256<T> bit) =>
        new(
            sizeof(T) == 2
                ? Vector256.ConditionalSelect(
                    (~Vector256.IsZero(flags.v.AsUInt16() & bit.v.AsUInt16())).As<ushort, T>(),
                    Vector256.MaxNative(a.v, b.v),
                    a.v
                )
                : Vector256.ConditionalSelect(
                    (~Vector256.IsZero(flags.v.AsUInt32() & bit.v.AsUInt32())).As<uint, T>(),
                    Vector256.MaxNative(a.v, b.v),
                    a.v
                )
        );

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
    public static bool AnyWithin(V256<T> a, V256<T> aLimit, V256<T> b, V256<T> bLimit) =>
        (
            Vector256.LessThanOrEqual(a.v, aLimit.v) & Vector256.LessThanOrEqual(b.v, bLimit.v)
        ).ExtractMostSignificantBits() != 0;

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
