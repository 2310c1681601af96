using System.Runtime.CompilerServices;
using Filum.Classical;
using Filum.Imaging;

namespace Filum.Graphs;

/// <summary>
/// Max-plus morphology of values on any graph (Blusseau, 2018): δ(x)ᵢ = maxⱼ (xⱼ + wᵢⱼ) and ε(x)ᵢ = minⱼ (xⱼ − wⱼᵢ). A
/// step takes time in proportion to the edges. On a binary graph the operators are exact, and infinite values pass
/// through them.
/// </summary>
public static class GraphMorphology
{
    /// <summary>δᵏ.</summary>
    /// <inheritdoc cref="Apply"/>
    public static double[] Dilate(
        this WeightedGraph graph,
        ReadOnlySpan<double> values,
        int steps = 1,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(graph);
        return graph.Apply(GraphOperator.Dilate, values, steps, execution);
    }

    /// <summary>εᵏ.</summary>
    /// <inheritdoc cref="Apply"/>
    public static double[] Erode(
        this WeightedGraph graph,
        ReadOnlySpan<double> values,
        int steps = 1,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(graph);
        return graph.Apply(GraphOperator.Erode, values, steps, execution);
    }

    /// <summary>δᵏ εᵏ.</summary>
    /// <inheritdoc cref="Apply"/>
    public static double[] Open(
        this WeightedGraph graph,
        ReadOnlySpan<double> values,
        int steps = 1,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(graph);
        return graph.Apply(GraphOperator.Open, values, steps, execution);
    }

    /// <summary>εᵏ δᵏ.</summary>
    /// <inheritdoc cref="Apply"/>
    public static double[] Close(
        this WeightedGraph graph,
        ReadOnlySpan<double> values,
        int steps = 1,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(graph);
        return graph.Apply(GraphOperator.Close, values, steps, execution);
    }

    /// <summary>
    /// The alternating sequential filter: an opening and a closing by 1, 2, … up to <paramref name="steps"/> steps in
    /// turn. The mean needs finite values.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">
    /// There are more than 1,000 steps, the graph is too large for that many, and the values are slow to come to rest.
    /// </exception>
    public static double[] Alternate(
        this WeightedGraph graph,
        ReadOnlySpan<double> values,
        int steps = 1,
        FirstFilter first = FirstFilter.Close,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(graph);
        if (first != FirstFilter.Mean)
            return graph.Apply(Alternating(first), values, steps, execution);
        if (values.ContainsAny(double.PositiveInfinity, double.NegativeInfinity))
            throw new ArgumentException("A value is infinite, and no mean can be taken of it.", nameof(values));
        double[] one = graph.Alternate(values, steps, FirstFilter.Open, execution.Step(0, 2));
        double[] other = graph.Alternate(values, steps, FirstFilter.Close, execution.Step(1, 2));
        return [.. one.Zip(other, (a, b) => (a / 2) + (b / 2))];
    }

    /// <summary>Applies any of the operators, stopping early once nothing changes.</summary>
    /// <param name="graph">The graph.</param>
    /// <param name="which">The operator.</param>
    /// <param name="values">A number for each vertex, without NaN.</param>
    /// <param name="steps">k, or <see cref="GraphSteps.Infinite"/>.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    public static double[] Apply(
        this WeightedGraph graph,
        GraphOperator which,
        ReadOnlySpan<double> values,
        int steps = 1,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(graph);
        Require(graph, values);

        // No best path has more edges than the graph has vertices, so that many steps reach the limit.
        bool alternates = which is GraphOperator.AlternateOpenFirst or GraphOperator.AlternateCloseFirst;
        if (steps >= graph.VertexCount && !alternates)
            steps = GraphSteps.Infinite;
        using var signal = new VertexSignal(graph, values);
        signal.Apply(which, steps, execution);
        double[] result = signal.Values();

        // Taking a weight off and putting it back rounds, which must not put a value on the wrong side of where it was.
        if (which is GraphOperator.Open or GraphOperator.Close && !graph.IsBinary)
            Bound(result, values, atMost: which == GraphOperator.Open);
        return result;
    }

    /// <summary>The limit of x ← min(δ(x), values) from min(marker, values), in O(E log V).</summary>
    public static double[] ReconstructByDilation(
        this WeightedGraph graph,
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> marker,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(graph);
        return Reconstruct(graph, values, marker, dilate: true, execution);
    }

    /// <summary>The limit of x ← max(ε(x), values) from max(marker, values), in O(E log V).</summary>
    public static double[] ReconstructByErosion(
        this WeightedGraph graph,
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> marker,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(graph);
        return Reconstruct(graph, values, marker, dilate: false, execution);
    }

    /// <summary>
    /// Whether an operator leaves each vertex as it is. Under ε<sup>∞</sup> and δ<sup>∞</sup>, those vertices decide
    /// all the others.
    /// </summary>
    /// <inheritdoc cref="Apply"/>
    public static bool[] Invariant(
        this WeightedGraph graph,
        GraphOperator which,
        ReadOnlySpan<double> values,
        int steps = GraphSteps.Infinite,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(graph);
        double[] result = graph.Apply(which, values, steps, execution);
        bool[] same = new bool[result.Length];
        for (int vertex = 0; vertex < same.Length; vertex++)
            same[vertex] = result[vertex] == values[vertex];
        return same;
    }

    /// <summary>
    /// The least k at which δᵏ, or εᵏ, of these values has reached its limit. It is found from the limit, without
    /// taking the steps.
    /// </summary>
    /// <param name="graph">The graph.</param>
    /// <param name="which"><see cref="GraphOperator.Dilate"/> or <see cref="GraphOperator.Erode"/>.</param>
    /// <param name="values">A number for each vertex, without NaN.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    public static int StepsToConverge(
        this WeightedGraph graph,
        GraphOperator which,
        ReadOnlySpan<double> values,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(graph);
        if (which is not (GraphOperator.Dilate or GraphOperator.Erode))
        {
            throw new ArgumentOutOfRangeException(
                nameof(which),
                "Only a dilation or an erosion converges step by step."
            );
        }
        double[] limit = graph.Apply(which, values, GraphSteps.Infinite, execution);
        var (columns, sign) = which == GraphOperator.Dilate ? (graph.Backward, 1) : (graph.Forward, -1);

        // Breadth first from the vertices that start at their limit, along the edges that bring others to theirs.
        int[] steps = new int[limit.Length];
        var queue = new Queue<int>();
        for (int vertex = 0; vertex < limit.Length; vertex++)
        {
            steps[vertex] = limit[vertex] == values[vertex] ? 0 : -1;
            if (steps[vertex] == 0)
                queue.Enqueue(vertex);
        }

        while (queue.TryDequeue(out int vertex))
        {
            for (int edge = columns.Rows.Starts[vertex]; edge < columns.Rows.Starts[vertex + 1]; edge++)
            {
                int other = columns.Rows.Neighbors[edge];
                if (steps[other] < 0 && limit[other] == limit[vertex] + (sign * columns.WeightAt(edge)))
                {
                    steps[other] = steps[vertex] + 1;
                    queue.Enqueue(other);
                }
            }
        }

        return steps.DefaultIfEmpty().Max();
    }

    /// <summary>
    /// Where one vertex's result comes from: one path for a dilation or an erosion. An opening has two: along its
    /// dilation to a vertex, and from there along its erosion to the value that counts. A closing has the same in the
    /// other order.
    /// </summary>
    /// <param name="graph">The graph.</param>
    /// <param name="which">Any operator but the alternating filters.</param>
    /// <param name="values">A number for each vertex, without NaN.</param>
    /// <param name="vertex">The vertex whose result is to be explained.</param>
    /// <param name="steps">k, or <see cref="GraphSteps.Infinite"/>.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    public static IReadOnlyList<OptimalPath> Explain(
        this WeightedGraph graph,
        GraphOperator which,
        ReadOnlySpan<double> values,
        int vertex,
        int steps = 1,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(graph);
        Require(graph, values);
        ArgumentOutOfRangeException.ThrowIfNegative(steps);
        if (which is GraphOperator.Open or GraphOperator.Close)
        {
            var (first, second) =
                which == GraphOperator.Open
                    ? (GraphOperator.Erode, GraphOperator.Dilate)
                    : (GraphOperator.Dilate, GraphOperator.Erode);
            var last = graph.Explain(second, graph.Apply(first, values, steps, execution), vertex, steps, execution)[0];
            return [last, graph.Explain(first, values, last.Vertices[^1], steps, execution)[0]];
        }

        if (which is not (GraphOperator.Dilate or GraphOperator.Erode))
            throw new ArgumentOutOfRangeException(nameof(which), "An alternating filter has no one path.");
        var (rows, sign) = which == GraphOperator.Dilate ? (graph.Forward, 1) : (graph.Backward, -1);
        var trails = new PathSearch(rows).From(graph.Checked(vertex), steps, execution.CancellationToken);
        var best = trails[0];
        double offer = sign * values[vertex];
        foreach (var trail in trails)
        {
            double other = (sign * values[trail.End]) + trail.Weight;
            if (other > offer || (other == offer && trail.Steps < best.Steps))
            {
                best = trail;
                offer = other;
            }
        }

        return [new(which, best.Vertices(), best.Weight, values[best.End] + (sign * best.Weight))];
    }

    private static double[] Reconstruct(
        WeightedGraph graph,
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> marker,
        bool dilate,
        Execution execution
    )
    {
        Require(graph, values);
        Require(graph, marker);
        double[] start = marker.ToArray();
        Bound(start, values, atMost: dilate);
        using var signal = new VertexSignal(graph, start, values);
        signal.Apply(dilate ? GraphOperator.Dilate : GraphOperator.Erode, GraphSteps.Infinite, execution);
        return signal.Values();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Bound(Span<double> values, ReadOnlySpan<double> bounds, bool atMost)
    {
        for (int vertex = 0; vertex < values.Length; vertex++)
        {
            values[vertex] = atMost
                ? Math.Min(values[vertex], bounds[vertex])
                : Math.Max(values[vertex], bounds[vertex]);
        }
    }

    internal static GraphOperator Alternating(FirstFilter first) =>
        first switch
        {
            FirstFilter.Open => GraphOperator.AlternateOpenFirst,
            FirstFilter.Close => GraphOperator.AlternateCloseFirst,
            _ => throw new ArgumentOutOfRangeException(nameof(first)),
        };

    private static void Require(WeightedGraph graph, ReadOnlySpan<double> values)
    {
        ArgumentNullException.ThrowIfNull(graph);
        VertexValues.Require(graph.Unweighted(), values);
    }
}

/// <summary>
/// The path along which a dilation or an erosion brings a value to a vertex; of equally good ones, a shortest.
/// </summary>
public sealed record OptimalPath
{
    internal OptimalPath(GraphOperator @operator, IReadOnlyList<int> vertices, double weight, double value)
    {
        Operator = @operator;
        Vertices = vertices;
        Weight = weight;
        Value = value;
    }

    /// <summary>A dilation, whose path follows the edges, or an erosion, whose path runs against them.</summary>
    public GraphOperator Operator { get; internal init; }

    /// <summary>From the vertex to the one whose value it takes. Just the vertex, if it keeps its own.</summary>
    public IReadOnlyList<int> Vertices { get; internal init; }

    /// <summary>The sum of the edges' weights.</summary>
    public double Weight { get; internal init; }

    /// <summary>The last vertex's value plus that weight, or for an erosion less it.</summary>
    public double Value { get; internal init; }
}
