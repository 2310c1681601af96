using System.Runtime.CompilerServices;
using Filum.Imaging.Vectors;

namespace Filum.Tensors;

/// <summary>
/// A Gaussian along one axis of an image, cut at ⌈2σ⌉ and renormalized where the border cuts it further.
/// </summary>
internal sealed class GaussianWindow
{
    /// <summary>Four of the widest vectors: what <see cref="Smooth"/> takes at once.</summary>
    public const int Block = 4 * Simd.MaxBytes / sizeof(double);

    public GaussianWindow(double sigma, int length)
    {
        // The slack keeps a σ that was scaled by a ratio of spacings from gaining a tap by rounding.
        Radius = (int)Math.Min(Math.Ceiling((2 * sigma) - 1e-9), length - 1);
        Weights = new double[Radius + 1];
        var oneSide = new double[Radius + 1];
        Weights[0] = 1;
        for (int k = 1; k <= Radius; k++)
        {
            Weights[k] = Math.Exp(-0.5 * (k / sigma) * (k / sigma));
            oneSide[k] = oneSide[k - 1] + Weights[k];
        }

        Normalizers = new double[length];
        for (int i = 0; i < length; i++)
            Normalizers[i] = 1 / (1 + (oneSide[Math.Min(i, Radius)] + oneSide[Math.Min(length - 1 - i, Radius)]));
    }

    public int Radius { get; }

    /// <summary>The weight at each distance from 0 to the radius, starting at 1.</summary>
    public double[] Weights { get; }

    /// <summary>For each position, one over the sum of the weights that fall inside the image.</summary>
    public double[] Normalizers { get; }

    /// <summary>
    /// Sums pairs of rows, 2k and 2k + 1 at the distance k, under their weights. It takes four vectors at a time, to
    /// hide the latency of the additions.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public unsafe void Smooth<TV>(double** rows, nint start, double* target, int count)
        where TV : struct, IVector<TV, double>
    {
        int n = TV.Count;
        double[] weights = Weights;
        for (nint x = start; x < start + count; x += 4 * n, target += 4 * n)
        {
            double* center = rows[0] + x;
            TV s0 = TV.Load(center);
            TV s1 = TV.Load(center + n);
            TV s2 = TV.Load(center + (2 * n));
            TV s3 = TV.Load(center + (3 * n));
            for (int k = 1; k < weights.Length; k++)
            {
                double* a = rows[2 * k] + x;
                double* b = rows[(2 * k) + 1] + x;
                TV weight = TV.Create(weights[k]);
                s0 = TV.MultiplyAdd(TV.Load(a) + TV.Load(b), weight, s0);
                s1 = TV.MultiplyAdd(TV.Load(a + n) + TV.Load(b + n), weight, s1);
                s2 = TV.MultiplyAdd(TV.Load(a + (2 * n)) + TV.Load(b + (2 * n)), weight, s2);
                s3 = TV.MultiplyAdd(TV.Load(a + (3 * n)) + TV.Load(b + (3 * n)), weight, s3);
            }

            s0.Store(target);
            s1.Store(target + n);
            s2.Store(target + (2 * n));
            s3.Store(target + (3 * n));
        }
    }
}
