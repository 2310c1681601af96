using System.Runtime.CompilerServices;
using Filum.Imaging.Vectors;

namespace Filum.Tensors;

/// <summary>
/// Directions in the plane as wrapping integers: 2³² is 180°, counter-clockwise from +x as the picture is displayed.
/// Sums of them are exact, so mirrors and quarter turns change no comparison. Directions are multiples of
/// <see cref="Quantum"/>, which leaves the low bits to mark <see cref="None"/>, and any sum of two with a None in it.
/// </summary>
internal static class Direction
{
    /// <summary>The step between directions: 1.7 · 10⁻⁷ degrees.</summary>
    public const uint Quantum = 4;

    /// <summary>No direction.</summary>
    public const uint None = 1;

    /// <summary>180°.</summary>
    public const double HalfTurn = 4294967296.0;

    private const double QuantaPerHalfTurn = HalfTurn / Quantum;

    /// <summary>The direction of a step, with y pointing down.</summary>
    public static uint OfStep(double dx, double dy) =>
        FromQuanta(QuantaOfDoubled(new Scalar<double>((dx * dx) - (dy * dy)), new Scalar<double>(-2 * dx * dy)).Value);

    /// <summary>The angle in [0, 180), or 0 for <see cref="None"/>.</summary>
    public static double ToDegrees(uint direction) => direction == None ? 0 : direction * (180 / HalfTurn);

    /// <summary>The direction for a result of <see cref="QuantaOfDoubled"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint FromQuanta(double quanta) => (uint)double.ConvertToIntegerNative<int>(quanta) * Quantum;

    /// <summary>
    /// Half of atan2(q, p), as a whole number of quanta. The angle is rounded within one octant and then unfolded
    /// exactly, so that no direction is treated unlike its mirror images.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TV QuantaOfDoubled<TV>(TV p, TV q)
        where TV : struct, IVector<TV, double>
    {
        TV zero = default;
        TV absP = TV.Abs(p);
        TV absQ = TV.Abs(q);
        TV small = TV.Min(absP, absQ);
        TV large = TV.Max(TV.Max(absP, absQ), TV.Create(1e-300));

        // Above tan(π/8), atan r = π/4 + atan((r − 1)/(r + 1)).
        TV far = TV.LessThan(large * TV.Create(0.41421356237309503), small);
        TV z = TV.Select(far, small - large, small) / TV.Select(far, small + large, large);
        TV quanta =
            TV.Round(Atan(z) * TV.Create(QuantaPerHalfTurn / Math.Tau)) + (far & TV.Create(QuantaPerHalfTurn / 8));
        quanta = TV.Select(TV.LessThan(absP, absQ), TV.Create(QuantaPerHalfTurn / 4) - quanta, quanta);
        quanta = TV.Select(TV.LessThan(p, zero), TV.Create(QuantaPerHalfTurn / 2) - quanta, quanta);
        return TV.Select(TV.LessThan(q, zero), zero - quanta, quanta);
    }

    /// <summary>A minimax polynomial for |z| ≤ tan(π/8), good to 10⁻¹².</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TV Atan<TV>(TV z)
        where TV : struct, IVector<TV, double>
    {
        TV s = z * z;
        TV sum = TV.MultiplyAdd(s, TV.Create(-0.03771444483704708), TV.Create(0.06977767011111106));
        sum = TV.MultiplyAdd(s, sum, TV.Create(-0.08993396653254793));
        sum = TV.MultiplyAdd(s, sum, TV.Create(0.1110355585876027));
        sum = TV.MultiplyAdd(s, sum, TV.Create(-0.142853925150794));
        sum = TV.MultiplyAdd(s, sum, TV.Create(0.1999999322479907));
        sum = TV.MultiplyAdd(s, sum, TV.Create(-0.3333333327877422));
        return z * TV.MultiplyAdd(s, sum, TV.Create(0.9999999999992804));
    }
}
