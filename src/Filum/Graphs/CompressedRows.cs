using System.Runtime.CompilerServices;

namespace Filum.Graphs;

/// <summary>A list of neighbors for each vertex, all in one array. An edge is known by its index there.</summary>
internal sealed class CompressedRows(int[] starts, int[] neighbors)
{
    /// <summary>Where each vertex's list starts, and last where they all end.</summary>
    public int[] Starts { get; } = starts;

    public int[] Neighbors { get; } = neighbors;

    public int Count => Starts.Length - 1;

    public ReadOnlySpan<int> this[int vertex]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Neighbors.AsSpan(Starts[vertex], Starts[vertex + 1] - Starts[vertex]);
    }

    /// <summary>Ascending lists of the edges' ends, without loops or duplicates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static CompressedRows Of(int count, ReadOnlySpan<(int From, int To)> edges)
    {
        int[] starts = new int[count + 1];
        int[] neighbors = new int[edges.Length];
        foreach (var (from, _) in edges)
            starts[from]++;
        Accumulate(starts);
        foreach (var (from, to) in edges)
            neighbors[--starts[from]] = to;

        int kept = 0;
        for (int vertex = 0; vertex < count; vertex++)
        {
            var row = neighbors.AsSpan(starts[vertex]..starts[vertex + 1]);
            row.Sort();
            starts[vertex] = kept;
            foreach (int neighbor in row)
            {
                if (neighbor != vertex && (kept == starts[vertex] || neighbors[kept - 1] != neighbor))
                    neighbors[kept++] = neighbor;
            }
        }

        starts[count] = kept;
        Array.Resize(ref neighbors, kept);
        return new(starts, neighbors);
    }

    /// <summary>The same edges listed at their other ends, in ascending order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public CompressedRows Transposed()
    {
        int[] starts = new int[Starts.Length];
        int[] neighbors = new int[Neighbors.Length];
        foreach (int neighbor in Neighbors)
            starts[neighbor]++;
        Accumulate(starts);
        for (int vertex = Count - 1; vertex >= 0; vertex--)
        {
            foreach (int neighbor in this[vertex])
                neighbors[--starts[neighbor]] = vertex;
        }

        return new(starts, neighbors);
    }

    private static void Accumulate(int[] counts)
    {
        for (int i = 1; i < counts.Length; i++)
            counts[i] += counts[i - 1];
    }
}
