using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.Trees;

/// <summary>
/// The area, center and covariance of each node, whose pixels count as solid boxes. Lengths are in pixels along x.
/// </summary>
internal sealed class Moments
{
    private readonly double[] sums;
    private readonly int width;
    private readonly double sy;
    private readonly double sz;

    public Moments(ComponentTree tree, Execution execution)
    {
        IsVolume = tree.Geometry.Size.IsVolume;
        sy = tree.Aspect.Y;
        sz = tree.Aspect.Z;
        width = IsVolume ? 10 : 6;
        sums = tree.SumRows(width, execution, (target, y, z) => AddRow(target, tree.NodesInRow(y, z), y, z));
    }

    public bool IsVolume { get; }

    /// <summary>The area, or in 3D the volume.</summary>
    public double Measure(int node) => sums[node * width] * sy * (IsVolume ? sz : 1);

    /// <summary>The mean position along an axis, in pixels.</summary>
    public double Center(int node, int axis) =>
        axis == 2 && !IsVolume ? 0 : sums[(node * width) + (axis == 2 ? 6 : axis + 1)] / sums[node * width];

    /// <summary>The least and the greatest eigenvalue of the covariance, and its trace.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Least, double Greatest, double Trace) Spread(int node)
    {
        int at = node * width;
        double xx = Covariance(3, 1, 1) + (1.0 / 12);
        double yy = (Covariance(4, 2, 2) + (1.0 / 12)) * sy * sy;
        double xy = Covariance(5, 1, 2) * sy;
        if (!IsVolume)
        {
            double radius = double.Hypot((xx - yy) / 2, xy);
            return (Math.Max(0, ((xx + yy) / 2) - radius), ((xx + yy) / 2) + radius, xx + yy);
        }

        // The roots of the characteristic cubic, by their cosines (Smith, 1961).
        double zz = (Covariance(7, 6, 6) + (1.0 / 12)) * sz * sz;
        double xz = Covariance(8, 1, 6) * sz;
        double yz = Covariance(9, 2, 6) * sy * sz;
        double mean = (xx + yy + zz) / 3;
        double a = xx - mean;
        double b = yy - mean;
        double c = zz - mean;
        double p = Math.Sqrt(((a * a) + (b * b) + (c * c) + (2 * ((xy * xy) + (xz * xz) + (yz * yz)))) / 6);
        double determinant =
            (a * ((b * c) - (yz * yz))) - (xy * ((xy * c) - (yz * xz))) + (xz * ((xy * yz) - (b * xz)));
        double angle = p > 0 ? Math.Acos(Math.Clamp(determinant / (2 * p * p * p), -1, 1)) / 3 : 0;
        return (
            Math.Max(0, mean + (2 * p * Math.Cos(angle + (2 * Math.PI / 3)))),
            mean + (2 * p * Math.Cos(angle)),
            3 * mean
        );

        // The sums are whole numbers, so this is exact, and equal shapes get equal values wherever they lie.
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        double Covariance(int product, int first, int second) =>
            (double)(
                (
                    (long)sums[at]
                    * (sums[at + product] < long.MaxValue ? (long)sums[at + product] : (Int128)sums[at + product])
                ) - Math.BigMul((long)sums[at + first], (long)sums[at + second])
            ) / (sums[at] * sums[at]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRow(double[] target, ReadOnlySpan<int> nodes, double y, double z)
    {
        for (int column = 0; column < nodes.Length; column++)
        {
            double x = column;
            var own = target.AsSpan(nodes[column] * width, width);
            own[0] += 1;
            own[1] += x;
            own[2] += y;
            own[3] += x * x;
            own[4] += y * y;
            own[5] += x * y;
            if (own.Length > 9)
            {
                own[6] += z;
                own[7] += z * z;
                own[8] += x * z;
                own[9] += y * z;
            }
        }
    }
}
