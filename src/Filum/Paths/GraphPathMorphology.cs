using System.Numerics;
using Filum.Graphs;
using Filum.Imaging;

namespace Filum.Paths;

/// <summary>
/// Path openings and closings (Heijmans, Buckley and Talbot, 2004) of values on any directed graph. A path's length
/// counts its vertices, and it may repeat them, so one that touches a cycle is as long as need be. The operators are
/// flat and exact.
/// </summary>
public static class GraphPathMorphology
{
    /// <summary>
    /// Gives each vertex the highest level at which it lies on a path of <paramref name="length"/> vertices; the least
    /// value where it lies on none.
    /// </summary>
    /// <remarks>
    /// Time is at worst in proportion to the edges times the lesser of the length and the number of distinct values,
    /// and an unbranched run of vertices counts as one edge. Working memory does not grow with the length. Both grow
    /// with the missing vertices.
    /// </remarks>
    /// <param name="graph">The graph.</param>
    /// <param name="values">A number for each vertex, without NaN.</param>
    /// <param name="length">L, the least length to keep.</param>
    /// <param name="missing">
    /// How many of a path's vertices may be below its level, each counted as often as it is passed. They are not
    /// themselves raised.
    /// </param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    public static T[] Open<T>(
        DirectedGraph graph,
        ReadOnlySpan<T> values,
        int length,
        int missing = 0,
        Execution execution = default
    )
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        ArgumentNullException.ThrowIfNull(graph);
        return VertexValues.Apply(
            graph,
            values,
            new GraphPathOpening(graph, length, missing, execution),
            dual: false,
            execution
        );
    }

    /// <summary>The dual of <see cref="Open"/>: long paths of low values stay, and short ones are filled.</summary>
    /// <inheritdoc cref="Open"/>
    public static T[] Close<T>(
        DirectedGraph graph,
        ReadOnlySpan<T> values,
        int length,
        int missing = 0,
        Execution execution = default
    )
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        ArgumentNullException.ThrowIfNull(graph);
        return VertexValues.Apply(
            graph,
            values,
            new GraphPathOpening(graph, length, missing, execution),
            dual: true,
            execution
        );
    }

    /// <summary>
    /// ψₖ: gives each vertex the highest level at which a path of <paramref name="length"/> vertices starts there; the
    /// least value where none does. On <see cref="DirectedGraph.Reversed"/> it gives the last points.
    /// </summary>
    /// <param name="graph">The graph.</param>
    /// <param name="values">A number for each vertex, without NaN.</param>
    /// <param name="length">k.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    public static T[] FirstPoints<T>(
        DirectedGraph graph,
        ReadOnlySpan<T> values,
        int length,
        Execution execution = default
    )
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        ArgumentNullException.ThrowIfNull(graph);
        return VertexValues.Apply(
            graph,
            values,
            new GraphPathOpening(graph, length, 0, execution) { FirstPoints = true },
            dual: false,
            execution
        );
    }

    /// <summary>
    /// The opening transform: gives each vertex of a mask the length of its longest path, and 0 to the others. Its
    /// vertices of L and more are the opening by L. It takes linear time.
    /// </summary>
    /// <param name="graph">The graph.</param>
    /// <param name="mask">A number for each vertex, without NaN; any but 0 is set.</param>
    /// <param name="execution">Cancellation and progress.</param>
    /// <exception cref="CyclicAdjacencyException">The graph has a cycle, within the mask or not.</exception>
    public static int[] Transform<T>(DirectedGraph graph, ReadOnlySpan<T> mask, Execution execution = default)
        where T : unmanaged, INumber<T>
    {
        ArgumentNullException.ThrowIfNull(graph);
        VertexValues.Require(graph, mask);
        int[] order = TopologicalOrder.Find(graph, execution.CancellationToken) ?? throw new CyclicAdjacencyException();
        execution.Report(0.4);
        int[] lengths = Longest(graph.Backward, order, mask);
        execution.Report(0.7);
        Array.Reverse(order);
        int[] after = Longest(graph.Forward, order, mask);
        for (int vertex = 0; vertex < lengths.Length; vertex++)
            lengths[vertex] += Math.Max(0, after[vertex] - 1);
        execution.Report(1);
        return lengths;
    }

    private static int[] Longest<T>(CompressedRows earlier, int[] order, ReadOnlySpan<T> mask)
        where T : unmanaged, INumber<T>
    {
        int[] lengths = new int[order.Length];
        foreach (int vertex in order)
        {
            if (T.IsZero(mask[vertex]))
                continue;
            foreach (int neighbor in earlier[vertex])
                lengths[vertex] = Math.Max(lengths[vertex], lengths[neighbor]);
            lengths[vertex]++;
        }

        return lengths;
    }
}
