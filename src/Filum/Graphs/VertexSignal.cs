using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Graphs;

/// <summary>
/// Values on a <see cref="WeightedGraph"/>. It only ever dilates: an erosion dilates the negated values on the
/// transposed graph.
/// </summary>
internal sealed unsafe class VertexSignal : GraphSignal, IDisposable
{
    /// <summary>What a vertex or an edge adds to a step's work, and what any step takes.</summary>
    private const double ElementWork = 3;
    private const double LeastWork = 500;

    private readonly WeightedGraph graph;
    private readonly AlignedBuffer<double>? bound;
    private readonly int count;
    private AlignedBuffer<double> current;
    private AlignedBuffer<double> next;
    private bool negated;

    /// <param name="graph">The graph.</param>
    /// <param name="values">A value for each vertex.</param>
    /// <param name="limits">What no step takes the values past, or none.</param>
    public VertexSignal(WeightedGraph graph, ReadOnlySpan<double> values, ReadOnlySpan<double> limits = default)
    {
        this.graph = graph;
        count = values.Length;
        current = new(count, clear: false);
        next = new(count, clear: false);
        bound = limits.IsEmpty ? null : new(count, clear: false);
        Load(values, current);
        if (bound is not null)
            Load(limits, bound);
    }

    protected override double StepWork => LeastWork + (ElementWork * ((double)count + graph.EdgeCount));

    public double[] Values()
    {
        Orient(negate: false);
        double[] values = LargeMemory.UninitializedArray<double>(count);
        current.Span(0, count).CopyTo(values);
        return values;
    }

    public void Dispose()
    {
        current.Dispose();
        next.Dispose();
        bound?.Dispose();
    }

    protected override bool Step(bool dilate, Execution execution)
    {
        Orient(negate: !dilate);
        var bands = (dilate ? graph.Backward : graph.Forward).BandsOfTransposed;
        bool changed = false;
        ParallelLoop.For(bands.Count, graph.EdgeCount < 50_000 ? execution with { MaxThreads = 1 } : execution, band =>
        {
            if (bands.Dilate(band, current.Start, bound is null ? null : bound.Start, next.Start))
                changed = true;
        });
        (current, next) = (next, current);
        return changed;
    }

    protected override void Flood(bool dilate, Execution execution)
    {
        List<int> changed = [];
        for (int vertex = 0; vertex < count; vertex++)
        {
            if (current.Start[vertex] != next.Start[vertex])
                changed.Add(vertex);
        }

        BestFirst<double>.Run(
            new Columns(dilate ? graph.Backward : graph.Forward),
            current.Start,
            bound is null ? null : bound.Start,
            changed,
            count,
            execution
        );
    }

    protected override bool Tentatively(Func<bool> trial)
    {
        using var saved = new AlignedBuffer<double>(count, clear: false);
        current.CopyTo(saved);
        bool wasNegated = negated;
        bool answer = trial();
        Orient(wasNegated);
        saved.CopyTo(current);
        return answer;
    }

    /// <summary>Adding 0 leaves no negative zero, so that equal values have equal bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Load(ReadOnlySpan<double> values, AlignedBuffer<double> plane)
    {
        for (int vertex = 0; vertex < values.Length; vertex++)
            plane.Start[vertex] = values[vertex] + 0.0;
    }

    /// <summary>Subtracting from 0 makes no negative zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Orient(bool negate)
    {
        foreach (
            var plane in negate == negated ? []
            : bound is null ? [current]
            : new[] { current, bound }
        )
        {
            foreach (ref double value in plane.Span(0, count))
                value = 0 - value;
        }

        negated = negate;
    }

    private readonly struct Columns(WeightedRows columns) : IFloodGraph<double>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Spread(int vertex, double value, ref BestFirst<double> flood)
        {
            int[] starts = columns.Rows.Starts;
            int[] neighbors = columns.Rows.Neighbors;
            for (int edge = starts[vertex]; edge < starts[vertex + 1]; edge++)
            {
                if (flood.CanRise(neighbors[edge], value))
                    flood.Offer(neighbors[edge], value + columns.WeightAt(edge), value);
            }
        }
    }
}
