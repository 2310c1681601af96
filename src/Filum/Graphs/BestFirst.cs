using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Filum.Imaging;

namespace Filum.Graphs;

/// <summary>A graph as a flood sees it.</summary>
internal interface IFloodGraph<T>
    where T : unmanaged, INumber<T>
{
    /// <summary>Offers a vertex's value, plus the weight, to each vertex that a dilation would take it to.</summary>
    void Spread(int vertex, T value, ref BestFirst<T> flood);
}

/// <summary>
/// The limit of dilations by Dijkstra's algorithm. No weight is positive, so the highest vertex that waits is final,
/// and each spreads its value once. Rounded addition is monotone, so the result is that of the steps to the last bit.
/// </summary>
internal readonly unsafe ref struct BestFirst<T>
    where T : unmanaged, INumber<T>
{
    private readonly T* values;
    private readonly T* ceiling;

    /// <summary>Vertices that were raised to the level being spread need no order among them.</summary>
    private readonly Stack<int> level = new();
    private readonly PriorityQueue<int, double> lower = new();

    private BestFirst(T* values, T* ceiling)
    {
        this.values = values;
        this.ceiling = ceiling;
    }

    /// <summary>
    /// Floods from the vertices that the last step changed, and reorders their list. The ceiling may be null.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Run<TGraph>(
        TGraph graph,
        T* values,
        T* ceiling,
        List<int> changed,
        long vertices,
        Execution execution
    )
        where TGraph : struct, IFloodGraph<T>
    {
        Span<int> seeds = CollectionsMarshal.AsSpan(changed);
        Span<double> keys = new double[seeds.Length];
        for (int i = 0; i < seeds.Length; i++)
            keys[i] = Key(values[seeds[i]]);
        keys.Sort(seeds);

        var flood = new BestFirst<T>(values, ceiling);
        for (int seed = 0, done = 0; ; )
        {
            if (flood.lower.TryPeek(out int vertex, out double key) && (seed == seeds.Length || key < keys[seed]))
            {
                flood.lower.Dequeue();
            }
            else if (seed < seeds.Length)
            {
                vertex = seeds[seed];
                key = keys[seed++];
            }
            else
            {
                return;
            }

            // One that was raised since it was queued has been spread at its higher value.
            for (bool more = Key(values[vertex]) == key; more; more = flood.level.TryPop(out vertex))
            {
                if ((++done & 0xFFF) == 0)
                    execution.Report(Math.Min(1, (double)done / vertices));
                graph.Spread(vertex, values[vertex], ref flood);
            }
        }
    }

    /// <summary>
    /// Whether a vertex is below a value and below its ceiling: if not, no weight is worth computing.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool CanRise(int vertex, T value) =>
        values[vertex] < value && (ceiling is null || values[vertex] < ceiling[vertex]);

    /// <summary>
    /// Raises a vertex that <see cref="CanRise"/> to an offer, if that is higher. <paramref name="from"/> is the value
    /// being spread.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Offer(int vertex, T offer, T from)
    {
        if (!(offer > values[vertex]))
            return;
        if (ceiling is not null && ceiling[vertex] < offer)
            offer = ceiling[vertex];
        values[vertex] = offer;
        if (offer == from)
            level.Push(vertex);
        else
            lower.Enqueue(vertex, Key(offer));
    }

    private static double Key(T value) => -double.CreateTruncating(value);
}
