using System.Numerics;
using Filum.Graphs;
using Filum.Imaging;

namespace Filum.Trees;

/// <summary>
/// Makes the max- and min-trees of values on any graph. Edges count in both directions, and the root holds every
/// vertex, connected or not.
/// </summary>
public static class GraphTree
{
    /// <summary>The tree of the connected components of the sets {f ≥ t}, in O(E log V).</summary>
    public static GraphTree<T> Max<T>(DirectedGraph graph, ReadOnlySpan<T> values, Execution execution = default)
        where T : INumber<T>
    {
        ArgumentNullException.ThrowIfNull(graph);
        return Build(TreeKind.Max, values, EdgesOf(graph, values), execution.CancellationToken);
    }

    /// <summary>The same of the sets {f ≤ t}.</summary>
    public static GraphTree<T> Min<T>(DirectedGraph graph, ReadOnlySpan<T> values, Execution execution = default)
        where T : INumber<T>
    {
        ArgumentNullException.ThrowIfNull(graph);
        return Build(TreeKind.Min, values, EdgesOf(graph, values), execution.CancellationToken);
    }

    internal static GraphTree<T> Build<T>(
        TreeKind kind,
        ReadOnlySpan<T> values,
        (int, int)[] edges,
        CancellationToken cancellation
    )
        where T : INumber<T>
    {
        T[] sorted = values.ToArray();
        int[] vertices = [.. Enumerable.Range(0, values.Length)];
        Array.Sort(sorted, vertices);
        uint flip = kind == TreeKind.Min ? uint.MaxValue : 0;
        uint[] keys = new uint[values.Length];
        for (uint i = 0, rank = 0; i < keys.Length; i++)
        {
            rank = sorted[i] == sorted[rank] ? rank : i;
            keys[vertices[i]] = rank ^ flip;
        }

        var parts = GraphMaxTree.Build(keys, edges, new() { CancellationToken = cancellation, MaxThreads = 1 });
        return new(kind, parts, Array.ConvertAll(parts.Keys, key => sorted[key ^ flip]));
    }

    private static (int, int)[] EdgesOf<T>(DirectedGraph graph, ReadOnlySpan<T> values)
        where T : INumber<T>
    {
        VertexValues.Require(graph, values);
        if (values.IsEmpty)
            throw new ArgumentException("A tree needs at least one vertex.", nameof(graph));
        var edges = new (int, int)[graph.EdgeCount];
        for (int vertex = 0, edge = 0; vertex < graph.VertexCount; vertex++)
        {
            foreach (int next in graph.Successors(vertex))
                edges[edge++] = (vertex, next);
        }

        return edges;
    }
}

/// <summary>The max- or min-tree of values on a graph.</summary>
public sealed class GraphTree<T> : Hierarchy
    where T : INumber<T>
{
    private readonly T[] levels;

    internal GraphTree(TreeKind kind, TreeParts parts, T[] levels)
        : base(kind, parts) => this.levels = levels;

    /// <summary>Each node's level.</summary>
    public ReadOnlySpan<T> Levels => levels;

    /// <inheritdoc/>
    public override double[] Level() => Array.ConvertAll(levels, double.CreateTruncating);

    /// <summary>
    /// The vertices' values once only the nodes with an attribute from <paramref name="min"/> to <paramref name="max"/>
    /// are kept, by the direct rule.
    /// </summary>
    public T[] Filter(
        ReadOnlySpan<double> attribute,
        double min = double.NegativeInfinity,
        double max = double.PositiveInfinity
    ) => Filter(Within(attribute, min, max));

    /// <summary>The same once only some nodes, and the root, are kept.</summary>
    public T[] Filter(ReadOnlySpan<bool> kept) =>
        Paint(TreeRules.Inherit<T>(ParentArray, Decide(kept, TreeRule.Direct), [.. levels]));

    /// <summary>The vertices' values that any rule makes of the nodes' verdicts.</summary>
    public double[] Filter(ReadOnlySpan<bool> verdicts, TreeRule rule)
    {
        bool[] kept = Decide(verdicts, rule);
        return Paint(
            rule is TreeRule.Subtractive or TreeRule.Average
                ? TreeRules.Computed<double>(this, kept, rule)
                : TreeRules.Inherit(ParentArray, kept, Level())
        );
    }

    private TValue[] Paint<TValue>(TValue[] values)
    {
        var result = new TValue[NodeOf.Length];
        NodePasses.Gather(values, NodeOf, result);
        return result;
    }
}
