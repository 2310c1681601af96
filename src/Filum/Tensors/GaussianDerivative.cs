using System.Runtime.CompilerServices;
using Filum.Imaging.Vectors;

namespace Filum.Tensors;

/// <summary>
/// A Gaussian along one axis, or σ times its first derivative, or σ² times its second, cut at 4σ. The weights are
/// scaled to be exact on a parabola, so a narrow one becomes a finite difference, and they act on differences, so a
/// constant gives exactly 0.
/// </summary>
internal sealed class GaussianDerivative
{
    /// <summary>Four of the widest vectors: what <see cref="Apply"/> takes at once.</summary>
    public const int Block = 4 * Simd.MaxBytes / sizeof(float);

    /// <summary>A shorter kernel is cheap as it is.</summary>
    private const int LeastFoldedRadius = 128;

    private readonly int order;
    private readonly float[] weights;

    /// <param name="sigma">In samples.</param>
    /// <param name="order">From 0 to 2.</param>
    /// <param name="length">That of the axis, which is mirrored at its ends.</param>
    public GaussianDerivative(double sigma, int order, int length)
    {
        this.order = order;
        int[] distances = [.. Enumerable.Range(1, RadiusFor(sigma))];
        double Bell(int k, int from) =>
            Math.Exp(-0.5 * (((double)k * k) - (from * from)) / Math.Max(sigma * sigma, 1e-100));
        double total = 1 + (2 * distances.Sum(k => Bell(k, 0)));
        double variance = 2 * distances.Sum(k => Bell(k, 0) * k * k) / total;
        double Shape(int k) => order == 0 ? Bell(k, 0) : Bell(k, 1) * (order == 1 ? k : ((double)k * k) - variance);
        double scale =
            order == 0 ? 1 / total
            : order == 1 ? sigma / (2 * distances.Sum(k => Shape(k) * k))
            : sigma * sigma / distances.Sum(k => Shape(k) * k * k);
        double[] taps = [0, .. distances.Select(k => scale * Shape(k))];
        if (distances.Length > Math.Max(length, LeastFoldedRadius))
            taps = Folded(taps, length, isOdd: order == 1);
        weights = Array.ConvertAll(taps, tap => (float)tap);
    }

    public int Radius => weights.Length - 1;

    public static int RadiusFor(double sigma) => Math.Max(1, (int)Math.Ceiling((4 * sigma) - 1e-9));

    /// <summary>
    /// Filters across rows: those at 2k and 2k + 1 are k before and k after the middle one. It goes on to a whole
    /// <see cref="Block"/>.
    /// </summary>
    public unsafe void Apply<TV>(float** rows, float* target, nint start, nint end)
        where TV : struct, IVector<TV, float>
    {
        if (order == 1)
            Odd<TV>(rows, target, start, end);
        else
            Even<TV>(rows, target, start, end);
    }

    /// <summary>
    /// A mirrored axis repeats after twice its length, so a distance past its length reads what a shorter one does,
    /// with the sides exchanged.
    /// </summary>
    private static double[] Folded(double[] taps, int length, bool isOdd)
    {
        double[] folded = new double[length + 1];
        for (int k = 1; k < taps.Length; k++)
        {
            long place = k % (2L * length);
            if (place <= length)
                folded[place] += taps[k];
            else
                folded[(2L * length) - place] += isOdd ? -taps[k] : taps[k];
        }

        return folded;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private unsafe void Even<TV>(float** rows, float* target, nint start, nint end)
        where TV : struct, IVector<TV, float>
    {
        int n = TV.Count;
        float[] taps = weights;
        TV own = TV.Create(order == 0 ? 0.5f : 0);
        for (nint x = start; x < end; x += 4 * n)
        {
            float* center = rows[0] + x;
            TV c0 = TV.Load(center);
            TV c1 = TV.Load(center + n);
            TV c2 = TV.Load(center + (2 * n));
            TV c3 = TV.Load(center + (3 * n));
            TV s0 = default;
            TV s1 = default;
            TV s2 = default;
            TV s3 = default;
            c0 += c0;
            c1 += c1;
            c2 += c2;
            c3 += c3;
            for (int k = 1; k < taps.Length; k++)
            {
                float* a = rows[2 * k] + x;
                float* b = rows[(2 * k) + 1] + x;
                TV weight = TV.Create(taps[k]);
                s0 = TV.MultiplyAdd(TV.Load(a) + TV.Load(b) - c0, weight, s0);
                s1 = TV.MultiplyAdd(TV.Load(a + n) + TV.Load(b + n) - c1, weight, s1);
                s2 = TV.MultiplyAdd(TV.Load(a + (2 * n)) + TV.Load(b + (2 * n)) - c2, weight, s2);
                s3 = TV.MultiplyAdd(TV.Load(a + (3 * n)) + TV.Load(b + (3 * n)) - c3, weight, s3);
            }

            TV.MultiplyAdd(c0, own, s0).Store(target + x);
            TV.MultiplyAdd(c1, own, s1).Store(target + x + n);
            TV.MultiplyAdd(c2, own, s2).Store(target + x + (2 * n));
            TV.MultiplyAdd(c3, own, s3).Store(target + x + (3 * n));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private unsafe void Odd<TV>(float** rows, float* target, nint start, nint end)
        where TV : struct, IVector<TV, float>
    {
        int n = TV.Count;
        float[] taps = weights;
        for (nint x = start; x < end; x += 4 * n)
        {
            TV s0 = default;
            TV s1 = default;
            TV s2 = default;
            TV s3 = default;
            for (int k = 1; k < taps.Length; k++)
            {
                float* a = rows[2 * k] + x;
                float* b = rows[(2 * k) + 1] + x;
                TV weight = TV.Create(taps[k]);
                s0 = TV.MultiplyAdd(TV.Load(b) - TV.Load(a), weight, s0);
                s1 = TV.MultiplyAdd(TV.Load(b + n) - TV.Load(a + n), weight, s1);
                s2 = TV.MultiplyAdd(TV.Load(b + (2 * n)) - TV.Load(a + (2 * n)), weight, s2);
                s3 = TV.MultiplyAdd(TV.Load(b + (3 * n)) - TV.Load(a + (3 * n)), weight, s3);
            }

            s0.Store(target + x);
            s1.Store(target + x + n);
            s2.Store(target + x + (2 * n));
            s3.Store(target + x + (3 * n));
        }
    }
}
