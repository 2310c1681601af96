using System.Runtime.CompilerServices;
using Filum.Imaging.Vectors;
using Filum.Tensors;

namespace Filum.Cocircular;

/// <summary>
/// Soft weights in a 2D image. A weight is computed each time it is used: storing them would take 450 bytes a
/// pixel, and reading that back takes longer. Angles are in half turns on a grid of 2⁻²³, so θᵢ + θⱼ − 2φ is exact, and
/// an edge has the same weight from both ends and in every mirror image.
/// </summary>
/// <param name="plane">Each pixel's θ.</param>
/// <param name="doubledByDistance">2φ of each offset, at its distance.</param>
/// <param name="coarseByDistance">The same as <see cref="SiftedLine.CoarseAngle"/> gives it.</param>
/// <param name="coefficients">Those of <typeparamref name="TWeight"/>.</param>
internal readonly unsafe struct SoftOffers<TWeight>(
    float* plane,
    float* doubledByDistance,
    short* coarseByDistance,
    float* coefficients
) : IOffers<float>
    where TWeight : struct, ILogCosine
{
    public static float Reversal => -0f;

    public static int PlaneCount => 1;

    public static int SummaryCount => IsSifted ? 1 : 0;

    public float* Planes => plane;

    private static bool IsSifted => typeof(TWeight) == typeof(NearLogCosine);

    public static void Summarize(float* windows, nint stride)
    {
        if (IsSifted)
            SiftedLine.Summarize(windows, stride);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Dilate<TV>(ref BlockLine<float> line)
        where TV : struct, IVector<TV, float>
    {
        if (IsSifted && typeof(TV) == typeof(V512<float>))
            return SiftedLine.Dilate<TV, V512<short>, SoftOffers<TWeight>>(ref line, this, coarseByDistance);
        if (IsSifted && typeof(TV) == typeof(V256<float>))
            return SiftedLine.Dilate<TV, V256<short>, SoftOffers<TWeight>>(ref line, this, coarseByDistance);
        if (IsSifted && typeof(TV) == typeof(V128<float>))
            return SiftedLine.Dilate<TV, V128<short>, SoftOffers<TWeight>>(ref line, this, coarseByDistance);
        return WeightedLine.Dilate<TV, SoftOffers<TWeight>>(ref line, this);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prepare<TV>(out Registers<TV> held)
        where TV : struct, IVector<TV, float>
    {
        float* c = coefficients;
        held.Own = default;
        held.C0 = TV.Create(c[0]);
        held.C1 = TV.Create(c[1]);
        held.C2 = TV.Create(c[2]);
        held.C3 = TV.Create(c[3]);
        held.C4 = TV.Create(c[4]);
        held.C5 = TV.Create(c[5]);
        held.C6 = TV.Create(c[6]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Hold<TV>(float* planes, nint stride, ref Registers<TV> held)
        where TV : struct, IVector<TV, float> => held.Own = TV.Load(planes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TV Along<TV>(float* values, float* planes, nint stride, nint distance, in Registers<TV> held)
        where TV : struct, IVector<TV, float>
    {
        TV sum =
            held.Own - TV.Create(doubledByDistance[distance]) + TV.Load(planes + (distance * BlockLayout.BlockHeight));
        return TWeight.AddTo(TV.Load(values + (distance * BlockLayout.BlockHeight)), sum - TV.Round(sum), in held);
    }
}

/// <summary>A way to compute ln cos πt for |t| ≤ ½.</summary>
internal interface ILogCosine
{
    /// <summary>value + M ln cos πt, given the seven coefficients of this way in the registers.</summary>
    static abstract TV AddTo<TV>(TV value, TV t, in Registers<TV> held)
        where TV : struct, IVector<TV, float>;

    /// <summary>A <see cref="Direction"/> in half turns from −½ to ½, on the grid.</summary>
    static float OnGrid(uint direction) =>
        (float)(Math.Round((int)direction * (1 / 512.0)) * (512 / Direction.HalfTurn));
}

/// <summary>
/// For values in units of M that span at most 1, which the usual M ensures: a weight under −1 then counts as no edge.
/// This minimax polynomial has a relative error of 3.6 · 10⁻⁶ down to −1, and stays below that afterward.
/// </summary>
internal readonly struct NearLogCosine : ILogCosine
{
    public static float[] Coefficients { get; } =
    [-4.9348197f, -8.106203f, -22.527731f, -19.698816f, -980.18755f, 5808.834f, -24785.246f];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TV AddTo<TV>(TV value, TV t, in Registers<TV> held)
        where TV : struct, IVector<TV, float>
    {
        // The odd and the even powers are summed apart, which halves the steps that wait on each other.
        TV s = t * t;
        TV s2 = s * s;
        TV odd = TV.MultiplyAdd(s2, TV.MultiplyAdd(s2, TV.MultiplyAdd(s2, held.C6, held.C4), held.C2), held.C0);
        TV even = TV.MultiplyAdd(s2, TV.MultiplyAdd(s2, held.C5, held.C3), held.C1);
        return TV.MultiplyAdd(s, odd, TV.MultiplyAdd(s2, even, value));
    }
}

/// <summary>For any values. The cosine is (1 − 2t)(1 + 2t) times a polynomial, which keeps its digits near 0.</summary>
internal readonly struct FullLogCosine : ILogCosine
{
    public static float[] Coefficients(float range) =>
        [1, -0.934802f, 0.31949744f, -0.057184644f, 0.00603854f, range, 0];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TV AddTo<TV>(TV value, TV t, in Registers<TV> held)
        where TV : struct, IVector<TV, float>
    {
        TV s = t * t;
        TV one = held.C0;
        TV sum = TV.MultiplyAdd(s, held.C4, held.C3);
        sum = TV.MultiplyAdd(s, sum, held.C2);
        sum = TV.MultiplyAdd(s, sum, held.C1);
        return TV.MultiplyAdd(
            held.C5,
            TV.Log(TV.Min(one, TV.MultiplyAdd(s, sum, one) * ((one - (t + t)) * (one + (t + t))))),
            value
        );
    }
}
