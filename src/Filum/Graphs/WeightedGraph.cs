using System.Runtime.InteropServices;
using Filum.Imaging;

namespace Filum.Graphs;

/// <summary>An edge, and its entry of the matrix W.</summary>
/// <param name="From">i: the vertex that a dilation raises along it.</param>
/// <param name="To">j: the vertex that an erosion lowers along it.</param>
/// <param name="Weight">wᵢⱼ: 0 for the strongest link, less for a weaker one, and −∞ for none.</param>
public readonly record struct WeightedEdge(int From, int To, double Weight = 0);

/// <summary>
/// An immutable sparse matrix W of the max-plus algebra, with wᵢᵢ = 0 and wᵢⱼ ≤ 0, as a directed graph on the vertices
/// 0, 1, 2, … (Blusseau, 2018). <see cref="GraphMorphology"/> has its operators. It takes 8 bytes for each vertex and
/// 24 for each edge, and 12 more once it has dilated or eroded; without weights, 8 and 4.
/// </summary>
public sealed class WeightedGraph
{
    /// <summary>
    /// Makes a graph from its edges, in any order. Loops are left out, and of duplicates the strongest counts.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// An edge has an end that is not a vertex, or a weight that is positive or NaN.
    /// </exception>
    public WeightedGraph(int vertexCount, IEnumerable<WeightedEdge> edges)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(vertexCount);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(vertexCount, Array.MaxLength);
        ArgumentNullException.ThrowIfNull(edges);
        ReadOnlySpan<WeightedEdge> all = edges is List<WeightedEdge> list
            ? CollectionsMarshal.AsSpan(list)
            : edges as WeightedEdge[] ?? [.. edges];
        for (int i = 0; i < all.Length; i++)
        {
            var (from, to, weight) = all[i];
            if ((uint)from >= vertexCount || (uint)to >= vertexCount)
            {
                throw new ArgumentException(
                    $"Edge {i} goes from {from} to {to}, but the graph has {vertexCount} vertices, numbered from 0.",
                    nameof(edges)
                );
            }
            if (!(weight <= 0))
            {
                throw new ArgumentException(
                    $"Edge {i} has the weight {weight}, but weights are 0 or less.",
                    nameof(edges)
                );
            }
        }

        Forward = WeightedRows.Of(vertexCount, all);
        Backward = Forward.Transposed();
    }

    /// <summary>
    /// Gives every edge of a graph the weight 0, which makes the operators flat. It shares that graph's memory.
    /// </summary>
    public WeightedGraph(DirectedGraph graph)
        : this(
            new WeightedRows((graph ?? throw new ArgumentNullException(nameof(graph))).Forward, null),
            new WeightedRows(graph.Backward, null)
        ) { }

    private WeightedGraph(WeightedRows forward, WeightedRows backward)
    {
        Forward = forward;
        Backward = backward;
    }

    /// <summary>The number of vertices.</summary>
    public int VertexCount => Forward.Rows.Count;

    /// <summary>The number of edges.</summary>
    public int EdgeCount => Forward.Rows.Neighbors.Length;

    /// <summary>Whether every edge has the weight 0. The operators are then flat and exact.</summary>
    public bool IsBinary => Forward.Weights is null;

    /// <summary>The edges, ordered by their ends.</summary>
    public IEnumerable<WeightedEdge> Edges => Enumerable.Range(0, VertexCount).SelectMany(RowOf);

    internal WeightedRows Forward { get; }

    internal WeightedRows Backward { get; }

    /// <summary>wᵢⱼ: 0 on the diagonal, and −∞ where there is no edge.</summary>
    public double this[int from, int to] =>
        Checked(from) == Checked(to) ? 0
        : Forward.Rows[from].BinarySearch(to) is >= 0 and int place
            ? Forward.WeightAt(Forward.Rows.Starts[from] + place)
        : double.NegativeInfinity;

    /// <summary>The transposed matrix. It shares this one's memory.</summary>
    public WeightedGraph Reversed() => new(Backward, Forward);

    /// <summary>
    /// The same edges without their weights, for path and cycle openings. It shares this one's memory.
    /// </summary>
    public DirectedGraph Unweighted() => new(Forward.Rows, Backward.Rows);

    /// <summary>
    /// The max-plus sum W ⊕ V: each pair of vertices has the stronger of its two edges. A dilation on it is the greater
    /// of the two graphs'.
    /// </summary>
    public WeightedGraph Max(WeightedGraph other)
    {
        ArgumentNullException.ThrowIfNull(other);
        return new(VertexCount, Edges.Concat(Alike(other).Edges));
    }

    /// <summary>
    /// The max-plus product W ⊗ V, whose entries are maxₖ (wᵢₖ + vₖⱼ). A dilation on it is one on
    /// <paramref name="other"/> and then one on this graph.
    /// </summary>
    /// <param name="other">V, on the same vertices.</param>
    /// <param name="maxEdges">The most edges that the result may have.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    /// <exception cref="InsufficientMemoryException">It would have more.</exception>
    public WeightedGraph Product(WeightedGraph other, int maxEdges = 100_000_000, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(other);
        Alike(other);
        return FromRows(
            maxEdges,
            execution,
            () => new Dictionary<int, double>(),
            (vertex, best) =>
            {
                best.Clear();
                foreach (var first in RowOf(vertex).Append(new(vertex, vertex)))
                {
                    foreach (
                        var (_, end, weight) in other
                            .RowOf(first.To)
                            .Append(new(first.To, first.To))
                            .Where(second => second.To != vertex)
                    )
                    {
                        best[end] = Math.Max(
                            best.GetValueOrDefault(end, double.NegativeInfinity),
                            first.Weight + weight
                        );
                    }
                }

                return best.Select(pair => new WeightedEdge(vertex, pair.Key, pair.Value));
            }
        );
    }

    /// <summary>
    /// Wᵏ: each entry is the weight of the strongest path of at most k edges. One step on it is k steps on this graph.
    /// </summary>
    /// <remarks>It may have an edge for every pair of vertices. The operators never need it.</remarks>
    /// <param name="steps">k, or <see cref="GraphSteps.Infinite"/>.</param>
    /// <param name="maxEdges">The most edges that the result may have.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    /// <exception cref="InsufficientMemoryException">It would have more.</exception>
    public WeightedGraph Power(int steps, int maxEdges = 100_000_000, Execution execution = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(steps);
        return FromRows(
            maxEdges,
            execution,
            () => new PathSearch(Forward),
            (vertex, search) =>
                search
                    .From(vertex, steps, execution.CancellationToken)
                    .Skip(1)
                    .Select(trail => new WeightedEdge(vertex, trail.End, trail.Weight))
        );
    }

    /// <summary>W<sup>∞</sup>: the weight of the strongest path between each pair of vertices.</summary>
    /// <inheritdoc cref="Power"/>
    public WeightedGraph Closure(int maxEdges = 100_000_000, Execution execution = default) =>
        Power(GraphSteps.Infinite, maxEdges, execution);

    /// <summary>
    /// The least p with Wᵖ = Wᵖ⁺¹, after which no values change any more. It takes a search from every vertex.
    /// </summary>
    public int StepsToClosure(Execution execution = default)
    {
        int[] longest = new int[VertexCount];
        ParallelLoop.For(
            VertexCount,
            execution,
            () => new PathSearch(Forward),
            (vertex, search) =>
                longest[vertex] = search
                    .From(vertex, GraphSteps.Infinite, execution.CancellationToken)
                    .Max(trail => trail.Steps)
        );
        return longest.DefaultIfEmpty().Max();
    }

    internal int Checked(int vertex) =>
        (uint)vertex < VertexCount
            ? vertex
            : throw new ArgumentOutOfRangeException(
                nameof(vertex),
                vertex,
                $"The graph has {VertexCount} vertices, numbered from 0."
            );

    private IEnumerable<WeightedEdge> RowOf(int vertex) =>
        Enumerable
            .Range(Forward.Rows.Starts[vertex], Forward.Rows[vertex].Length)
            .Select(edge => new WeightedEdge(vertex, Forward.Rows.Neighbors[edge], Forward.WeightAt(edge)));

    private WeightedGraph Alike(WeightedGraph other) =>
        other.VertexCount == VertexCount
            ? other
            : throw new ArgumentException(
                $"This graph has {VertexCount} vertices, and the other {other.VertexCount}.",
                nameof(other)
            );

    private WeightedGraph FromRows<TScratch>(
        int maxEdges,
        Execution execution,
        Func<TScratch> makeScratch,
        Func<int, TScratch, IEnumerable<WeightedEdge>> rowOf
    )
    {
        var rows = new WeightedEdge[VertexCount][];
        long total = 0;
        ParallelLoop.For(VertexCount, execution, makeScratch, (vertex, scratch) =>
        {
            rows[vertex] = [.. rowOf(vertex, scratch)];
            if (Interlocked.Add(ref total, rows[vertex].Length) > maxEdges)
                throw new InsufficientMemoryException($"The resulting graph has more than {maxEdges} edges.");
        });
        return new(VertexCount, rows.SelectMany(row => row));
    }
}
