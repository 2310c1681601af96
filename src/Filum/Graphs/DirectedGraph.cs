using System.Runtime.InteropServices;

namespace Filum.Graphs;

/// <summary>
/// An immutable directed graph on the vertices 0, 1, 2, …. No edge joins a vertex to itself, and none is there twice.
/// It takes 8 bytes for each vertex and 8 for each edge.
/// </summary>
public sealed class DirectedGraph
{
    /// <summary>Makes a graph from its edges, in any order. Loops are left out, and duplicates count once.</summary>
    /// <exception cref="ArgumentException">
    /// The count is negative, or an edge has an end that is not a vertex.
    /// </exception>
    public DirectedGraph(int vertexCount, IEnumerable<(int From, int To)> edges)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(vertexCount);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(vertexCount, Array.MaxLength);
        ArgumentNullException.ThrowIfNull(edges);
        ReadOnlySpan<(int From, int To)> all = edges is List<(int, int)> list
            ? CollectionsMarshal.AsSpan(list)
            : edges as (int, int)[] ?? [.. edges];
        for (int i = 0; i < all.Length; i++)
        {
            if ((uint)all[i].From >= vertexCount || (uint)all[i].To >= vertexCount)
            {
                string vertices =
                    vertexCount == 0 ? "the graph has no vertices" : $"the vertices are 0 to {vertexCount - 1}";
                throw new ArgumentException(
                    $"Edge {i} goes from {all[i].From} to {all[i].To}, but {vertices}.",
                    nameof(edges)
                );
            }
        }

        Forward = CompressedRows.Of(vertexCount, all);
        Backward = Forward.Transposed();
    }

    internal DirectedGraph(CompressedRows forward, CompressedRows backward)
    {
        Forward = forward;
        Backward = backward;
    }

    /// <summary>The number of vertices.</summary>
    public int VertexCount => Forward.Count;

    /// <summary>The number of edges.</summary>
    public int EdgeCount => Forward.Neighbors.Length;

    /// <summary>Every vertex's successors.</summary>
    internal CompressedRows Forward { get; }

    /// <summary>Every vertex's predecessors.</summary>
    internal CompressedRows Backward { get; }

    /// <summary>Where the edges from a vertex go, in ascending order.</summary>
    public ReadOnlySpan<int> Successors(int vertex) => Forward[Checked(vertex)];

    /// <summary>Where the edges to a vertex come from, in ascending order.</summary>
    public ReadOnlySpan<int> Predecessors(int vertex) => Backward[Checked(vertex)];

    /// <summary>The graph with every edge turned round. It shares this one's memory.</summary>
    public DirectedGraph Reversed() => new(Backward, Forward);

    private int Checked(int vertex) =>
        (uint)vertex < VertexCount
            ? vertex
            : throw new ArgumentOutOfRangeException(
                nameof(vertex),
                vertex,
                $"The graph has {VertexCount} vertices, numbered from 0."
            );
}
