using System.Numerics;
using System.Runtime.CompilerServices;

namespace Filum.Graphs;

/// <summary>Strongly connected components, by Tarjan's algorithm with a stack of its own, in linear time.</summary>
internal static class StrongComponents
{
    /// <summary>
    /// For each vertex, one member of its component that stands for all. A vertex below the threshold takes no part,
    /// and stands for itself.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] Leaders<T>(
        CompressedRows rows,
        ReadOnlySpan<T> levels,
        T threshold,
        CancellationToken cancellation
    )
        where T : unmanaged, INumber<T>
    {
        // A mark is 0 at first, the height on the stack while the vertex is there, and then ~leader, which as an
        // unsigned number is above every height.
        int[] marks = GC.AllocateUninitializedArray<int>(rows.Count);
        int[] starts = rows.Starts;
        int[] neighbors = rows.Neighbors;
        int present = 0;
        for (int vertex = 0; vertex < marks.Length; vertex++)
        {
            int isPresent = levels[vertex] >= threshold ? 1 : 0;
            marks[vertex] = ~vertex & (isPresent - 1);
            present += isPresent;
        }

        int[] stack = GC.AllocateUninitializedArray<int>(present);
        var calls = GC.AllocateUninitializedArray<Call>(present);
        for (int root = 0; root < marks.Length; root++)
        {
            if (marks[root] != 0)
                continue;
            int depth = 0;
            int height = 1;
            int vertex = root;
            int edge = starts[root];
            int lowest = 1;
            stack[0] = root;
            marks[root] = 1;
            while (true)
            {
                cancellation.ThrowIfCancellationRequested();
                int end = starts[vertex + 1];
                for (; edge < end; edge++)
                {
                    int mark = marks[neighbors[edge]];
                    if (mark == 0)
                        break;
                    lowest = (int)Math.Min((uint)lowest, (uint)mark);
                }
                if (edge < end)
                {
                    calls[depth++] = new(vertex, edge + 1, lowest);
                    vertex = neighbors[edge];
                    stack[height++] = vertex;
                    edge = starts[vertex];
                    lowest = height;
                    marks[vertex] = height;
                    continue;
                }

                if (lowest == marks[vertex])
                {
                    while (height >= lowest)
                        marks[stack[--height]] = ~vertex;
                }

                if (depth == 0)
                    break;
                var caller = calls[--depth];
                vertex = caller.Vertex;
                edge = caller.Edge;
                lowest = Math.Min(caller.Lowest, lowest);
            }
        }

        foreach (ref int mark in marks.AsSpan())
            mark = ~mark;
        return marks;
    }

    private readonly record struct Call(int Vertex, int Edge, int Lowest);
}
