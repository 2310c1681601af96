using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.Trees;

/// <summary>
/// Sums along the nodes' contours. The side between two pixels is on the contour of each node that holds one of them
/// and not the other: it is added at their nodes, and taken off twice where those meet. The image's border is a contour
/// too.
/// </summary>
internal static class Contours
{
    /// <summary>
    /// For each node, the sides on its contour across x, y and z, and the sum of a pixel value over them.
    /// </summary>
    public const int Width = 4;

    /// <summary>A side's value is the mean of its two pixels', or at the border its one pixel's.</summary>
    public static double[] Sums(ComponentTree tree, Image<float>? values, Execution execution)
    {
        var ancestry = new Ancestry(tree);
        return tree.SumRows(Width, execution, (sums, y, z) =>
            AddRow(tree, ancestry, values is null ? default : values.Samples, sums, y, z)
        );
    }

    /// <summary>
    /// The gradient's magnitude by central differences, one-sided at the border, in levels per pixel along x.
    /// </summary>
    public static Image<float> GradientMagnitude(ComponentTree tree, Execution execution)
    {
        double[] levels = tree.FiniteLevels();
        var size = tree.Geometry.Size;
        var result = Image.Uninitialized<float>(tree.Geometry);
        ParallelLoop.Rows(size.Height * size.Depth, size.Width, execution, row =>
        {
            var (z, y) = Math.DivRem(row, size.Height);
            int up = Math.Max(y - 1, 0);
            int down = Math.Min(y + 1, size.Height - 1);
            int front = Math.Max(z - 1, 0);
            int back = Math.Min(z + 1, size.Depth - 1);
            ReadOnlySpan<int> own = tree.NodesInRow(y, z);
            ReadOnlySpan<int> above = tree.NodesInRow(up, z);
            ReadOnlySpan<int> below = tree.NodesInRow(down, z);
            ReadOnlySpan<int> before = tree.NodesInRow(y, front);
            ReadOnlySpan<int> behind = tree.NodesInRow(y, back);
            double perY = 1 / (Math.Max(1, down - up) * tree.Aspect.Y);
            double perZ = 1 / (Math.Max(1, back - front) * tree.Aspect.Z);
            var target = result.Row(y, z);
            for (int x = 0; x < own.Length; x++)
            {
                int left = Math.Max(x - 1, 0);
                int right = Math.Min(x + 1, own.Length - 1);
                double dx = (levels[own[right]] - levels[own[left]]) / Math.Max(1, right - left);
                double dy = (levels[below[x]] - levels[above[x]]) * perY;
                double dz = (levels[behind[x]] - levels[before[x]]) * perZ;
                target[x] = (float)Math.Min(float.MaxValue, Math.Sqrt((dx * dx) + (dy * dy) + (dz * dz)));
            }
        });
        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddRow(
        ComponentTree tree,
        Ancestry ancestry,
        ReadOnlySpan<float> values,
        double[] sums,
        int y,
        int z
    )
    {
        var size = tree.Geometry.Size;
        var nodes = tree.NodeOf;
        for (int axis = 0; axis < (size.IsVolume ? 3 : 2); axis++)
        {
            var (stride, last) = axis switch
            {
                0 => (1, size.Width - 1),
                1 => (size.Width, size.Height - 1),
                _ => (size.Width * size.Height, size.Depth - 1),
            };
            for (int x = 0, pixel = size.Width * (y + (size.Height * z)); x < size.Width; x++, pixel++)
            {
                int position =
                    axis == 0 ? x
                    : axis == 1 ? y
                    : z;
                int node = nodes[pixel];
                double value = values.IsEmpty ? 0 : values[pixel];
                if (position == 0 || position == last)
                    Add(sums, node, axis, last == 0 ? 2 : 1, value);
                if (position == last || nodes[pixel + stride] == node)
                    continue;
                value = values.IsEmpty ? 0 : (value + values[pixel + stride]) / 2;
                Add(sums, node, axis, 1, value);
                Add(sums, nodes[pixel + stride], axis, 1, value);
                Add(sums, ancestry.CommonOfNeighbors(node, nodes[pixel + stride]), axis, -2, value);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(double[] sums, int node, int axis, double times, double value)
    {
        sums[(node * Width) + axis] += times;
        sums[(node * Width) + 3] += times * value;
    }
}
