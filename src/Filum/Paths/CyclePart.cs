using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Graphs;

namespace Filum.Paths;

/// <summary>
/// The part of a graph whose cycles close within a range of levels, with each strongly connected component of the
/// levels above drawn together into one vertex. It is a compact graph of its own, which spares a union-find its
/// scattered reads.
/// </summary>
/// <param name="rows">The edges.</param>
/// <param name="levels">Each vertex's level; above the range for one that was drawn together.</param>
/// <param name="names">
/// Each vertex's number in the whole graph, or −1 if it was drawn together. Null for the whole graph.
/// </param>
/// <param name="floor">The level just below the range, which the vertices have as their result so far.</param>
/// <param name="ceiling">The top of the range.</param>
internal sealed class CyclePart<T>(CompressedRows rows, ReadOnlyMemory<T> levels, int[]? names, T floor, T ceiling)
    where T : unmanaged, INumber<T>
{
    private const int SampleSize = 31;

    /// <summary>
    /// Raises the vertices that are on a cycle at a middle level to it, and hands on what is left to decide above and
    /// below.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Split(Span<T> result, Action<CyclePart<T>> handOn, CancellationToken cancellation)
    {
        if (rows.Starts[^1] == 0 || Middle() is not { } middle)
            return;
        ReadOnlySpan<T> own = levels.Span;
        int[] leaders = StrongComponents.Leaders(rows, own, middle, cancellation);
        var roles = new Role[leaders.Length];
        int innerEdges = 0;
        int onCycles = 0;
        bool higher = false;
        bool lower = false;
        for (int vertex = 0; vertex < leaders.Length; vertex++)
        {
            int leader = leaders[vertex];
            int inner = 0;
            var neighbors = rows[vertex];
            T level = own[vertex];
            lower |= level > floor & level < middle;
            foreach (int neighbor in level >= middle ? neighbors : [])
                inner += leaders[neighbor] == leader ? 1 : 0;
            roles[leader] |= (Role)((inner < neighbors.Length ? 1 : 0) * (int)Role.LeadsOut);
            if (inner == 0)
                continue;
            roles[vertex] |= Role.OnCycle;
            innerEdges = innerEdges + inner;
            onCycles = onCycles + 1;
            higher |= level > middle & level <= ceiling;
            if (NameOf(vertex) is >= 0 and var name)
                result[name] = middle;
        }

        if (!lower && !higher)
            return;
        int[] numbers = GC.AllocateUninitializedArray<int>(leaders.Length);
        if (higher)
            handOn(Inside(leaders, roles, numbers, onCycles, innerEdges, middle));
        if (lower)
            handOn(Between(leaders, roles, numbers, rows.Starts[^1] - innerEdges, middle));
    }

    private int NameOf(int vertex) => names is null ? vertex : names[vertex];

    /// <summary>
    /// The median of a sample of the levels in the range, taken at uneven strides so that no pattern misleads it. Null
    /// if there are none.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T? Middle()
    {
        ReadOnlySpan<T> own = levels.Span;
        int count = 0;
        foreach (T level in own)
            count += level > floor & level <= ceiling ? 1 : 0;
        if (count == 0)
            return null;

        Span<T> sample = stackalloc T[Math.Min((count / 8) | 1, SampleSize)];
        int stride = count / sample.Length;
        for (int i = 0, vertex = 0, seen = 0; i < sample.Length; i++)
        {
            for (
                int wanted = (i * stride) + (int)((ulong)((uint)(i + 1) * 0x9E3779B9u) * (ulong)stride >> 32);
                seen <= wanted;
                vertex++
            )
            {
                seen += own[vertex] > floor & own[vertex] <= ceiling ? 1 : 0;
            }
            sample[i] = own[vertex - 1];
        }

        sample.Sort();
        return sample[sample.Length / 2];
    }

    /// <summary>The components' own edges: every cycle of a higher level is made of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private CyclePart<T> Inside(int[] leaders, Role[] roles, int[] numbers, int count, int edges, T middle)
    {
        for (int vertex = 0, next = 0; vertex < numbers.Length; vertex++)
        {
            numbers[vertex] = next;
            next += (int)(roles[vertex] & Role.OnCycle);
        }

        ReadOnlySpan<T> own = levels.Span;
        var (starts, neighbors, newLevels, newNames) = Allocate(count, edges);
        for (int vertex = 0, edge = 0; vertex < numbers.Length; vertex++)
        {
            if ((roles[vertex] & Role.OnCycle) == 0)
                continue;
            int number = numbers[vertex];
            int leader = leaders[vertex];
            newLevels[number] = own[vertex];
            newNames[number] = NameOf(vertex);
            foreach (int neighbor in rows[vertex])
            {
                neighbors[edge] = numbers[neighbor];
                edge += leaders[neighbor] == leader ? 1 : 0;
            }

            starts[number + 1] = edge;
        }

        return new(new(starts, neighbors), newLevels, newNames, middle, ceiling);
    }

    /// <summary>
    /// The edges between the components, each once. A component with no way out is on no new cycle, and is left out.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private CyclePart<T> Between(int[] leaders, Role[] roles, int[] numbers, int mostEdges, T middle)
    {
        int count = 0;
        for (int vertex = 0; vertex < numbers.Length; vertex++)
        {
            int kept = (roles[vertex] & Role.LeadsOut) != 0 ? 1 : 0;
            numbers[vertex] = count | (kept - 1);
            count += kept;
        }

        // Each component's members are strung together, in the place of their leaders.
        int[] firstMember = GC.AllocateUninitializedArray<int>(count);
        int[] nextMember = leaders;
        int[] lastFrom = GC.AllocateUninitializedArray<int>(count);
        firstMember.AsSpan().Fill(-1);
        lastFrom.AsSpan().Fill(-1);
        for (int vertex = numbers.Length - 1; vertex >= 0; vertex--)
        {
            int number = numbers[leaders[vertex]];
            numbers[vertex] = number;
            if (number >= 0)
            {
                nextMember[vertex] = firstMember[number];
                firstMember[number] = vertex;
            }
        }

        ReadOnlySpan<T> own = levels.Span;
        var (starts, neighbors, newLevels, newNames) = Allocate(count, mostEdges);
        for (int number = 0, edge = 0; number < count; number++)
        {
            int first = firstMember[number];
            newLevels[number] = own[first];
            newNames[number] = nextMember[first] < 0 ? NameOf(first) : -1;
            lastFrom[number] = number;
            for (int member = first; member >= 0; member = nextMember[member])
            {
                foreach (int neighbor in rows[member])
                {
                    int to = numbers[neighbor];
                    neighbors[edge] = to;
                    if (to < 0)
                        continue;
                    edge += lastFrom[to] != number ? 1 : 0;
                    lastFrom[to] = number;
                }
            }

            starts[number + 1] = edge;
        }

        return new(new(starts, neighbors), newLevels, newNames, floor, middle - T.One);
    }

    /// <summary>
    /// There is room for one more edge, since each is written before it is known to count: a branch would be
    /// mispredicted half the time.
    /// </summary>
    private static (int[] Starts, int[] Neighbors, T[] Levels, int[] Names) Allocate(int count, int edges) =>
        (
            new int[count + 1],
            GC.AllocateUninitializedArray<int>(edges + 1),
            GC.AllocateUninitializedArray<T>(count),
            GC.AllocateUninitializedArray<int>(count)
        );

    [Flags]
    private enum Role : byte
    {
        OnCycle = 1,

        /// <summary>The leader of a component from which an edge leaves.</summary>
        LeadsOut = 2,
    }
}
