using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Filum.Graphs;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Paths;

/// <summary>
/// The opening of a graph by closed walks of one length. From each vertex in turn, walks spread along the edges and
/// against them, the cheaper side first and within its strongly connected component, until the two sides meet.
/// </summary>
internal sealed class ClosedWalkSearch<T>(
    DirectedGraph graph,
    LevelImage<T> levels,
    int[] leaders,
    int length,
    CancellationToken cancellation
)
    where T : unmanaged, INumber<T>, IMinMaxValue<T>
{
    /// <summary>The most edges to follow from all the vertices together, and from one.</summary>
    private const long MaxWork = 100_000_000_000;
    private const long MaxWorkOfOne = 1 << 28;

    /// <summary>What a step costs besides its edges, and from how many vertices the whole work is judged.</summary>
    private const int StepWork = 8;
    private const int Trials = 32;

    private readonly Front outward = new(graph.Forward);
    private readonly Front homeward = new(graph.Backward);

    /// <summary>Zero, except at the vertices that the step in hand has reached.</summary>
    private readonly T[] reached = new T[graph.VertexCount];

    private List<(int Vertex, T Level)> spare = [];
    private long work;

    public static LevelImage<T> Open(DirectedGraph graph, LevelImage<T> levels, int length, Execution execution)
    {
        T minimum = levels.Minimum();
        if (minimum == T.MaxValue)
            return levels.Filled(minimum);
        int[] leaders = StrongComponents.Leaders<T>(
            graph.Forward,
            levels.Samples,
            minimum + T.One,
            execution.CancellationToken
        );
        int[] starts = [.. Enumerable.Range(0, leaders.Length).Where(IsOnCycle)];
        NewSearch().RequireWithinReach(starts);

        const int Batch = 16;
        var result = levels.Filled(minimum);
        ParallelLoop.For(ParallelLoop.Blocks(starts.Length, Batch), execution, NewSearch, (batch, search) =>
        {
            foreach (int start in starts.AsSpan(batch * Batch, Math.Min(Batch, starts.Length - (batch * Batch))))
                result.Samples[start] = T.Max(minimum, search.LevelOf(start, long.MaxValue));
        });
        return result;

        ClosedWalkSearch<T> NewSearch() => new(graph, levels, leaders, length, execution.CancellationToken);

        bool IsOnCycle(int vertex)
        {
            foreach (int next in graph.Forward[vertex])
            {
                if (leaders[next] == leaders[vertex])
                    return true;
            }

            return false;
        }
    }

    private void RequireWithinReach(int[] starts)
    {
        int trials = Math.Min(Trials, starts.Length);
        long allowed = MaxWork / Math.Max(1, starts.Length) * trials;
        if (trials > 0 && (long)length * StepWork > Math.Min(MaxWorkOfOne, allowed / trials))
            throw CycleOpening.OutOfReach(length, "time");
        for (long trial = 0; trial < trials; trial++)
        {
            long limit = Math.Min(allowed, work + MaxWorkOfOne);
            LevelOf(starts[((2 * trial) + 1) * starts.Length / (2 * trials)], limit);
            if (work > limit)
                throw CycleOpening.OutOfReach(length, "time");
        }
    }

    /// <summary>
    /// The highest level of a closed walk from a vertex, or 0. It gives up once the work so far is past a limit.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T LevelOf(int start, long limit)
    {
        ReadOnlySpan<T> own = levels.Samples;
        outward.Begin(start, own[start]);
        homeward.Begin(start, own[start]);
        for (int step = 0; step < length; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            var cheaper = outward.Edges <= homeward.Edges ? outward : homeward;
            work += StepWork + cheaper.Edges;
            if (work > limit)
                return T.Zero;
            Advance(cheaper, own, leaders[start]);
        }

        T best = T.Zero;
        foreach (var (vertex, level) in outward.Ends)
            reached[vertex] = level;
        foreach (var (vertex, level) in homeward.Ends)
            best = T.Max(best, T.Min(level, reached[vertex]));
        foreach (var (vertex, _) in outward.Ends)
            reached[vertex] = T.Zero;
        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Advance(Front front, ReadOnlySpan<T> own, int leader)
    {
        spare.Clear();
        foreach (var (vertex, level) in front.Ends)
        {
            foreach (int next in front.Rows[vertex])
            {
                if (leaders[next] != leader)
                    continue;
                if (reached[next] == T.Zero)
                    spare.Add((next, own[next]));
                reached[next] = T.Max(reached[next], level);
            }
        }

        (front.Ends, spare) = (spare, front.Ends);
        front.Edges = 0;
        foreach (ref var end in CollectionsMarshal.AsSpan(front.Ends))
        {
            end.Level = T.Min(end.Level, reached[end.Vertex]);
            reached[end.Vertex] = T.Zero;
            front.Edges += front.Rows[end.Vertex].Length;
        }
    }

    /// <summary>Where the walks of one side have got to, and at which level.</summary>
    private sealed class Front(CompressedRows rows)
    {
        public CompressedRows Rows { get; } = rows;

        public List<(int Vertex, T Level)> Ends { get; set; } = [];

        /// <summary>How many edges its next step follows.</summary>
        public long Edges { get; set; }

        public void Begin(int vertex, T level)
        {
            Ends.Clear();
            Ends.Add((vertex, level));
            Edges = Rows[vertex].Length;
        }
    }
}
