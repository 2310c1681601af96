using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.Trees;

/// <summary>The few passes over a tree that attributes are made of. None recurses.</summary>
internal static class NodePasses
{
    /// <summary>The elements that are in each node and in none of its children.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] OwnArea(this Hierarchy tree)
    {
        int[] counts = new int[tree.NodeCount];
        foreach (int node in tree.NodeOf)
            counts[node]++;
        return Array.ConvertAll(counts, count => (double)count);
    }

    /// <summary>Adds each node's <paramref name="width"/> values to those of all its ancestors, in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] SumUp(this Hierarchy tree, double[] values, int width = 1)
    {
        int[] parents = tree.ParentArray;
        for (int node = parents.Length - 1; node > 0; node--)
        {
            for (int i = 0; i < width; i++)
                values[(parents[node] * width) + i] += values[(node * width) + i];
        }

        return values;
    }

    /// <summary>Merges each node's value into its parent's, from the leaves up, in place.</summary>
    public static T[] MergeUp<T>(this Hierarchy tree, T[] values, Func<T, T, T> merge)
    {
        int[] parents = tree.ParentArray;
        for (int node = parents.Length - 1; node > 0; node--)
            values[parents[node]] = merge(values[parents[node]], values[node]);
        return values;
    }

    /// <summary>Marks every descendant of a marked node, in place.</summary>
    public static bool[] MarkDown(this Hierarchy tree, bool[] marks)
    {
        for (int node = 1; node < marks.Length; node++)
            marks[node] |= marks[tree.ParentArray[node]];
        return marks;
    }

    /// <summary>
    /// Each node's place in a depth-first order, and the number of nodes in its subtree, which follow it there.
    /// </summary>
    public static (int[] Places, int[] Sizes) Preorder(this Hierarchy tree)
    {
        int[] sizes = new int[tree.NodeCount];
        int[] places = new int[tree.NodeCount];
        int[] taken = new int[tree.NodeCount];
        Array.Fill(sizes, 1);
        tree.MergeUp(sizes, (a, b) => a + b);
        for (int node = 1; node < sizes.Length; node++)
        {
            int parent = tree.ParentArray[node];
            places[node] = places[parent] + 1 + taken[parent];
            taken[parent] += sizes[node];
        }

        return (places, sizes);
    }

    /// <summary>
    /// Lets each row of an image add to <paramref name="width"/> sums for each node, and then sums up the tree. Strips
    /// of rows have sums of their own; their number depends on the tree alone, so that rounding does not depend on the
    /// threads.
    /// </summary>
    public static double[] SumRows(
        this ComponentTree tree,
        int width,
        Execution execution,
        Action<double[], int, int> addRow
    )
    {
        var size = tree.Geometry.Size;
        long length = (long)tree.NodeCount * width;
        if (length > Array.MaxLength)
        {
            throw new InsufficientMemoryException(
                $"This attribute needs {width} numbers for each of {tree.NodeCount} nodes, which is more than an array holds."
            );
        }
        int rows = size.Height * size.Depth;
        int strips = (int)Math.Clamp(size.Count / length, 1, Math.Min(8, rows));
        double[][] sums = new double[strips][];
        ParallelLoop.For(strips, execution, strip =>
        {
            sums[strip] = new double[length];
            for (int row = (int)((long)rows * strip / strips); row < rows * (strip + 1L) / strips; row++)
            {
                execution.CancellationToken.ThrowIfCancellationRequested();
                addRow(sums[strip], row % size.Height, row / size.Height);
            }
        });
        foreach (double[] more in sums.Skip(1))
        {
            for (int i = 0; i < more.Length; i++)
                sums[0][i] += more[i];
        }

        return tree.SumUp(sums[0], width);
    }

    /// <summary>An attribute with a formula's value at each node.</summary>
    public static double[] Each(this Hierarchy tree, Func<int, double> formula)
    {
        double[] values = new double[tree.NodeCount];
        for (int node = 0; node < values.Length; node++)
            values[node] = formula(node);
        return values;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Gather<T>(T[] values, ReadOnlySpan<int> nodes, Span<T> target)
    {
        for (int i = 0; i < nodes.Length; i++)
            target[i] = values[nodes[i]];
    }
}
