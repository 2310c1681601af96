namespace Filum.Graphs;

/// <summary>An order of a graph's vertices in which each comes before its successors, by Kahn's algorithm.</summary>
internal static class TopologicalOrder
{
    /// <summary>Null if the graph has a cycle.</summary>
    public static int[]? Find(DirectedGraph graph, CancellationToken cancellation)
    {
        int[] waiting = new int[graph.VertexCount];
        int[] order = new int[graph.VertexCount];
        int count = 0;
        for (int vertex = 0; vertex < waiting.Length; vertex++)
        {
            waiting[vertex] = graph.Backward[vertex].Length;
            if (waiting[vertex] == 0)
                order[count++] = vertex;
        }

        for (int done = 0; done < count; done++)
        {
            cancellation.ThrowIfCancellationRequested();
            foreach (int next in graph.Forward[order[done]])
            {
                if (--waiting[next] == 0)
                    order[count++] = next;
            }
        }

        return count == order.Length ? order : null;
    }
}
