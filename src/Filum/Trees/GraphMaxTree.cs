using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Trees;

/// <summary>The max-tree of any graph, by union-find from the highest vertex down (Berger et al., 2007).</summary>
internal static class GraphMaxTree
{
    /// <summary>
    /// Edges have no direction, and are overwritten. The parts of a graph that is not connected meet in the root, at
    /// the least key.
    /// </summary>
    public static TreeParts Build(ReadOnlyMemory<uint> keys, Memory<(int A, int B)> edges, Execution execution)
    {
        // From here on a vertex is known by its rank, and an edge has its higher end first.
        var sorted = LevelSort.Ascending(keys, execution with { Progress = null });
        var nodeOf = LargeMemory.Uninitialized<int>(keys.Length);
        LevelImage.InBlocks(keys.Length, execution, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (block) =>
        {
            Span<int> ranks = nodeOf.Span;
            int rank = block.Start.Value;
            foreach (ulong item in sorted.Span[block])
                ranks[(int)item] = rank++;
        });
        LevelImage.InBlocks(edges.Length, execution, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (block) =>
        {
            Span<int> ranks = nodeOf.Span;
            foreach (ref var edge in edges.Span[block])
                edge = (Math.Max(ranks[edge.A], ranks[edge.B]), Math.Min(ranks[edge.A], ranks[edge.B]));
        });

        var nodes = LargeMemory.Cleared<int>(keys.Length);
        var (parents, levels) = Unite(sorted.Span, edges.Span, nodes.Span, execution.CancellationToken);
        LevelImage.InBlocks(keys.Length, execution, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (block) =>
        {
            Span<int> ofRank = nodes.Span;
            foreach (ref int rank in nodeOf.Span[block])
                rank = ofRank[rank];
        });
        return new(parents, levels, nodeOf);
    }

    /// <summary>
    /// Gives the nodes, and leaves that of each rank in <paramref name="links"/>, which start as zeros.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int[] Parents, uint[] Levels) Unite(
        ReadOnlySpan<ulong> sorted,
        Span<(int A, int B)> edges,
        Span<int> links,
        CancellationToken cancellation
    )
    {
        // An edge is in a linked list at its lower end.
        Span<int> above = LargeMemory.Cleared<int>(sorted.Length).Span;
        for (int edge = 0; edge < edges.Length; edge++)
        {
            int lower = edges[edge].B;
            edges[edge].B = links[lower];
            links[lower] = edge + 1;
        }

        // Once a vertex is reached, its link leads toward the root of its set. The root is the set's oldest vertex,
        // which keeps the ways short where many branches interleave.
        int count = 1;
        Span<int> newest = LargeMemory.Uninitialized<int>(sorted.Length).Span;
        for (int rank = sorted.Length - 1; rank >= 0; rank--)
        {
            cancellation.ThrowIfCancellationRequested();
            int edge = links[rank];
            links[rank] = rank;
            int own = rank;
            for (; edge != 0; edge = edges[edge - 1].B)
            {
                int root = edges[edge - 1].A;
                while (links[root] != root)
                {
                    links[root] = links[links[root]];
                    root = links[root];
                }
                if (root == own)
                    continue;
                above[newest[root]] = rank;
                int larger = Math.Max(root, own);
                links[Math.Min(root, own)] = larger;
                own = larger;
            }

            newest[own] = rank;
        }

        for (int rank = 0; rank < sorted.Length; rank++)
            count += sorted[above[rank]] >> 32 != sorted[rank] >> 32 ? 1 : 0;
        int[] parents = LargeMemory.UninitializedArray<int>(count);
        uint[] levels = LargeMemory.UninitializedArray<uint>(count);
        parents[0] = 0;
        levels[0] = (uint)(sorted[0] >> 32);
        links[0] = 0;
        count = 1;
        for (int rank = 0; rank < sorted.Length; rank++)
        {
            int node = links[above[rank]];
            if (levels[node] != sorted[rank] >> 32)
            {
                parents[count] = node;
                levels[count] = (uint)(sorted[rank] >> 32);
                node = count++;
            }
            links[rank] = node;
        }

        return (parents, levels);
    }
}
