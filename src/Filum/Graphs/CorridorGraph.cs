namespace Filum.Graphs;

/// <summary>
/// A graph cut into corridors: runs of vertices that edges enter only at the first and leave only at the last. The
/// corridors are the vertices of a smaller graph, in which a ring is its own successor.
/// </summary>
internal sealed class CorridorGraph
{
    /// <summary>Makes the corridors as long as they can be, up to a limit.</summary>
    public CorridorGraph(DirectedGraph graph, int longest)
    {
        int count = graph.VertexCount;
        int placed = 0;
        int[] members = new int[count];
        List<int> starts = [0];
        CorridorOf = new int[count];
        PlaceOf = new int[count];
        Array.Fill(CorridorOf, -1);

        // What is left after the runs that have a first vertex is rings, which may start anywhere.
        foreach (bool rings in (ReadOnlySpan<bool>)[false, true])
        {
            for (int first = 0; first < count; first++)
            {
                if (!rings && graph.Backward[first] is [int only] && Follower(only) == first)
                    continue;
                for (int vertex = first; vertex >= 0 && CorridorOf[vertex] < 0; vertex = Follower(vertex))
                {
                    if (placed - starts[^1] == longest)
                        starts.Add(placed);
                    CorridorOf[vertex] = starts.Count - 1;
                    PlaceOf[vertex] = placed - starts[^1];
                    members[placed++] = vertex;
                }

                if (placed > starts[^1])
                    starts.Add(placed);
            }
        }

        Members = new([.. starts], members);
        Forward = Edges(graph.Forward);
        Backward = Forward.Transposed();

        int Follower(int vertex) => graph.Forward[vertex] is [int next] && graph.Backward[next].Length == 1 ? next : -1;
    }

    public int Count => Members.Count;

    /// <summary>Each corridor's vertices, in the order of its edges.</summary>
    public CompressedRows Members { get; }

    public int[] CorridorOf { get; }

    /// <summary>How many vertices come before each in its corridor.</summary>
    public int[] PlaceOf { get; }

    public CompressedRows Forward { get; }

    public CompressedRows Backward { get; }

    private CompressedRows Edges(CompressedRows successors)
    {
        int[] starts = new int[Count + 1];
        int[] neighbors = new int[successors.Neighbors.Length - (successors.Count - Count)];
        for (int corridor = 0, edge = 0; corridor < Count; corridor++)
        {
            foreach (int next in successors[Members[corridor][^1]])
                neighbors[edge++] = CorridorOf[next];
            starts[corridor + 1] = edge;
        }

        return new(starts, neighbors);
    }
}
