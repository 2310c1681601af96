using System.Runtime.CompilerServices;

namespace Filum.Trees;

/// <summary>
/// Finds the smallest node that holds two others, in logarithmic time, by jumping along heavy paths (Sleator and
/// Tarjan, 1983).
/// </summary>
internal sealed class Ancestry
{
    private readonly int[] parents;
    private readonly int[] tops;
    private readonly bool isMonotone;

    public Ancestry(Hierarchy tree)
    {
        parents = tree.ParentArray;
        tops = new int[tree.NodeCount];
        isMonotone = tree.Kind != TreeKind.Shapes;
        (Places, int[] sizes) = tree.Preorder();
        for (int node = 1; node < tops.Length; node++)
            tops[node] = sizes[node] > sizes[parents[node]] / 2 ? tops[parents[node]] : node;
    }

    /// <summary>Each node's place in a depth-first order.</summary>
    public int[] Places { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Common(int a, int b)
    {
        while (tops[a] != tops[b])
            (a, b) = tops[a] > tops[b] ? (parents[tops[a]], b) : (a, parents[tops[b]]);
        return Math.Min(a, b);
    }

    /// <summary>
    /// The same for the nodes of two pixels that share a side. In a max- or min-tree, one of those holds the other.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int CommonOfNeighbors(int a, int b) => isMonotone ? Math.Min(a, b) : Common(a, b);
}
