using Filum.Imaging;

namespace Filum.Trees;

/// <summary>
/// The attributes that need an image's grid (Xu, Géraud and Najman, 2016). With unequal spacing, all but the perimeter
/// see the shape as it is in physical space. λ is an eigenvalue of a node's covariance, to which each pixel adds its
/// own 1/12.
/// </summary>
public static class ShapeAttributes
{
    /// <summary>The pixel sides on each node's contour, those of holes and of the image's border included.</summary>
    public static double[] Perimeter(this ComponentTree tree, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(tree);
        double[] sums = Contours.Sums(tree, null, execution);
        return tree.Each(node => Sides(sums, node));
    }

    /// <summary>
    /// P²/(4πA), or S³/(36πV²) in a volume. Since P counts pixel sides, it is least for a square, 4/π, and 16/π² for a
    /// disk.
    /// </summary>
    public static double[] Compactness(this ComponentTree tree, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(tree);
        double[] sums = Contours.Sums(tree, null, execution);
        double[] areas = tree.Area();
        var (sy, sz) = tree.Aspect;
        return tree.Each(node =>
        {
            int at = node * Contours.Width;
            double contour = (sums[at] * sy * sz) + (sums[at + 1] * sz) + (sums[at + 2] * sy);
            double measure = areas[node] * sy * sz;
            return tree.Geometry.Size.IsVolume
                ? Math.Pow(contour, 3) / (36 * Math.PI * measure * measure)
                : contour * contour / (4 * Math.PI * measure);
        });
    }

    /// <summary>
    /// A/(πl²), where l = 2√λ is the greatest half axis; in a volume V/(⁴⁄₃πl³) with l = √(5λ). It is 1 for a disk, and
    /// <i>low</i> for long things.
    /// </summary>
    public static double[] Elongation(this ComponentTree tree, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(tree);
        return FromMoments(tree, execution, (moments, node) =>
            moments.Measure(node)
            / (
                moments.IsVolume
                    ? 4 * Math.PI / 3 * Math.Pow(5 * moments.Spread(node).Greatest, 1.5)
                    : 4 * Math.PI * moments.Spread(node).Greatest
            )
        );
    }

    /// <summary>1 − the least axis over the greatest. It is 0 for a disk or a square, and near 1 for a line.</summary>
    public static double[] Circularity(this ComponentTree tree, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(tree);
        return FromMoments(tree, execution, (moments, node) =>
            moments.Spread(node) is var (least, greatest, _) ? 1 - Math.Sqrt(least / greatest) : 0
        );
    }

    /// <summary>
    /// The trace of the inertia tensor over A², or over V^(5/3) in a volume. It is least for a disk, 0.159, or a ball,
    /// 0.231.
    /// </summary>
    public static double[] Noncompactness(this ComponentTree tree, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(tree);
        return FromMoments(tree, execution, (moments, node) =>
            moments.Spread(node).Trace
            / (moments.IsVolume ? Math.Pow(moments.Measure(node), 2.0 / 3) : moments.Measure(node))
        );
    }

    /// <summary>Each node's mean position, in pixels along x, y and z.</summary>
    public static (double[] X, double[] Y, double[] Z) Center(this ComponentTree tree, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(tree);
        var moments = new Moments(tree, execution);
        return (
            tree.Each(node => moments.Center(node, 0)),
            tree.Each(node => moments.Center(node, 1)),
            tree.Each(node => moments.Center(node, 2))
        );
    }

    /// <summary>
    /// The mean of the gradient's magnitude over the pixel sides on each node's contour. A side has the mean of its
    /// pixels.
    /// </summary>
    public static double[] Gradient(this ComponentTree tree, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(tree);
        double[] sums = Contours.Sums(
            tree,
            Contours.GradientMagnitude(tree, execution.Part(0, 0.3)),
            execution.Part(0.3, 1)
        );
        return tree.Each(node => Math.Max(0, sums[(node * Contours.Width) + 3] / Sides(sums, node)));
    }

    /// <summary>
    /// (V(in) + V(out))/V(in ∪ out), where V is the sum of squared deviations, and in and out are the pixels on either
    /// side of the contour within <paramref name="radius"/> of one on the other. It is 0 for a clean step, and 1 where
    /// the contour parts nothing.
    /// </summary>
    public static double[] Context(this ComponentTree tree, double radius = 3, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(tree);
        return radius is >= 1 and <= 100
            ? ContextEnergy.Of(tree, radius, execution)
            : throw new ArgumentOutOfRangeException(nameof(radius), radius, "The radius must be from 1 to 100.");
    }

    private static double Sides(double[] sums, int node) =>
        sums[node * Contours.Width] + sums[(node * Contours.Width) + 1] + sums[(node * Contours.Width) + 2];

    private static double[] FromMoments(ComponentTree tree, Execution execution, Func<Moments, int, double> formula)
    {
        var moments = new Moments(tree, execution.Part(0, 0.6));
        double[] values = new double[tree.NodeCount];
        ParallelLoop.Rows(values.Length, 4, execution.Part(0.6, 1), node => values[node] = formula(moments, node));
        return values;
    }
}
