namespace Filum.Measurement;

/// <summary>The ends of branches at each node. Branch b starts with end 2b and stops with end 2b + 1.</summary>
internal sealed class Incidence
{
    private readonly int[] firsts;
    private readonly int[] ends;

    public Incidence(int nodeCount, int branchCount, Func<int, int> nodeAt)
    {
        firsts = new int[nodeCount + 1];
        ends = new int[2 * branchCount];
        for (int end = 0; end < ends.Length; end++)
            firsts[nodeAt(end)]++;
        for (int node = 1; node <= nodeCount; node++)
            firsts[node] += firsts[node - 1];
        for (int end = ends.Length - 1; end >= 0; end--)
            ends[--firsts[nodeAt(end)]] = end;
    }

    /// <summary>The ends at a node, in rising order.</summary>
    public ArraySegment<int> this[int node] => new(ends, firsts[node], firsts[node + 1] - firsts[node]);

    public static int StartOf(int branch) => 2 * branch;

    public static int BranchOf(int end) => end / 2;

    public static bool IsStart(int end) => end % 2 == 0;

    /// <summary>The other end of the same branch.</summary>
    public static int Opposite(int end) => end ^ 1;

    /// <summary>A branch's line as it runs from one of its ends.</summary>
    public static Polyline From(int end, Polyline line) => IsStart(end) ? line : line.Reversed();
}
