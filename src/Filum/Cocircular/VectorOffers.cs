using System.Runtime.CompilerServices;
using Filum.Imaging.Vectors;

namespace Filum.Cocircular;

/// <summary>Whether weights take the anisotropy in.</summary>
internal interface IWeighting
{
    static abstract bool ByAnisotropy { get; }
}

/// <summary>M · ln c.</summary>
internal readonly struct ByCircle : IWeighting
{
    public static bool ByAnisotropy => false;
}

/// <summary>
/// (M/4) · ln max(√(c · min(aᵢ, aⱼ)), 1 − aᵢ), which is (M/8) · ln of the same with both terms squared.
/// </summary>
internal readonly struct ByCircleAndAnisotropy : IWeighting
{
    public static bool ByAnisotropy => true;
}

/// <summary>
/// Weights from unit vectors, in any dimension. The planes are the x, y and z of the directions, and then the
/// anisotropy.
/// </summary>
/// <param name="first">The first plane.</param>
/// <param name="unitByDistance">The unit vector of each offset, at four times its distance.</param>
/// <param name="range">M.</param>
/// <param name="transposed">Whether the pixels are the j of wᵢⱼ, as in an erosion.</param>
internal readonly unsafe struct VectorOffers<TWeighting>(
    float* first,
    float* unitByDistance,
    float range,
    bool transposed
) : IOffers<float>
    where TWeighting : struct, IWeighting
{
    public static float Reversal => -0f;

    public static int PlaneCount => TWeighting.ByAnisotropy ? 4 : 3;

    public float* Planes => first;

    public bool Dilate<TV>(ref BlockLine<float> line)
        where TV : struct, IVector<TV, float> => WeightedLine.Dilate<TV, VectorOffers<TWeighting>>(ref line, this);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prepare<TV>(out Registers<TV> held)
        where TV : struct, IVector<TV, float>
    {
        held = default;
        held.C3 = TV.Create(TWeighting.ByAnisotropy ? range / 8 : range);
        held.C4 = TV.Create(1);
        held.C5 = TV.Create(1e-30f);
        held.C6 = TV.LessThan(default, TV.Create(transposed ? 1 : 0));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Hold<TV>(float* planes, nint stride, ref Registers<TV> held)
        where TV : struct, IVector<TV, float>
    {
        held.C0 = TV.Load(planes);
        held.C1 = TV.Load(planes + stride);
        held.C2 = TV.Load(planes + (2 * stride));
        if (TWeighting.ByAnisotropy)
            held.Own = TV.Load(planes + (3 * stride));
    }

    /// <summary>
    /// Four copies of this would pass the JIT's budget for inlining, and leave their operators as calls.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public TV Along<TV>(float* values, float* planes, nint stride, nint distance, in Registers<TV> held)
        where TV : struct, IVector<TV, float>
    {
        float* there = planes + (distance * BlockLayout.BlockHeight);
        float* unit = unitByDistance + (4 * distance);
        TV u = TV.Load(there);
        TV v = TV.Load(there + stride);
        TV w = TV.Load(there + (2 * stride));
        TV dx = TV.Create(unit[0]);
        TV dy = TV.Create(unit[1]);
        TV dz = TV.Create(unit[2]);
        TV a = TV.MultiplyAdd(held.C0, dx, TV.MultiplyAdd(held.C1, dy, held.C2 * dz));
        TV b = TV.MultiplyAdd(u, dx, TV.MultiplyAdd(v, dy, w * dz));
        TV strength = TV.Min(
            TV.Abs(((a + a) * b) - TV.MultiplyAdd(held.C0, u, TV.MultiplyAdd(held.C1, v, held.C2 * w))),
            held.C4
        );
        if (TWeighting.ByAnisotropy)
        {
            TV other = TV.Load(there + (3 * stride));
            TV isotropy = held.C4 - TV.Select(held.C6, other, held.Own);
            strength = TV.Max(strength * TV.Min(held.Own, other), isotropy * isotropy);
        }

        return TV.MultiplyAdd(
            held.C3,
            Log(TV.Max(strength, held.C5), held.C4),
            TV.Load(values + (distance * BlockLayout.BlockHeight))
        );
    }

    /// <summary>
    /// For normal positive floats, which spares the general one's cases. With x = 2ᵉ m and m near 1, ln m = 2 artanh((m
    /// − 1)/(m + 1)).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TV Log<TV>(TV x, TV one)
        where TV : struct, IVector<TV, float>
    {
        // Bits under those of 2²³ count in units, which turns the exponent into a float.
        TV exponent = (x * TV.Create(1.41421356f)) >>> 23;
        TV power = exponent << 23;
        TV s = (x - power) / (x + power);
        TV square = s * s;
        TV series = TV.MultiplyAdd(
            square,
            TV.MultiplyAdd(
                square,
                TV.MultiplyAdd(square, TV.Create(0.2987f), TV.Create(0.39978f)),
                TV.Create(0.66666776f)
            ),
            one + one
        );
        return TV.MultiplyAdd(
            (exponent | TV.Create(8388608)) - TV.Create(8388608 + 127),
            TV.Create(0.69314718f),
            s * series
        );
    }
}
