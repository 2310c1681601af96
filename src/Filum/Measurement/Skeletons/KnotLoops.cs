using System.Numerics;

namespace Filum.Measurement;

/// <summary>
/// Finds the loops within a knot: around a hole of a pixel or two, every pixel of the skeleton is a fork. Three pixels
/// that all touch enclose nothing, so the loops are those cycles that no such triangles fill.
/// </summary>
internal sealed class KnotLoops
{
    private const int LeastPixels = 4;
    private const int MostTracked = 64;

    private readonly List<int>[] neighbors;

    /// <summary>
    /// For each edge that has been reached, the candidate loops that its cycle through the tree is the sum of, as bits.
    /// </summary>
    private readonly Dictionary<(int, int), ulong> sums = [];
    private readonly List<(int From, int To)> tree = [];
    private readonly List<(int From, int To)> candidates = [];

    /// <summary>Sums of candidates that triangles fill, each under its highest bit.</summary>
    private readonly Dictionary<int, ulong> filled = [];

    private KnotLoops(MaskGrid grid, List<int> pixels)
    {
        var indexOf = pixels.Index().ToDictionary(pixel => pixel.Item, pixel => pixel.Index);
        neighbors = new List<int>[pixels.Count];
        foreach (var (index, pixel) in pixels.Index())
        {
            neighbors[index] = [];
            for (uint rest = grid.Neighbors(pixel); rest != 0; rest &= rest - 1)
            {
                if (indexOf.TryGetValue(grid.First(pixel, rest), out int other))
                    neighbors[index].Add(other);
            }
        }
    }

    /// <summary>
    /// A tree through a knot's pixels and one more edge for each loop, by their places in its list; null if it has no
    /// loop.
    /// </summary>
    public static List<(int From, int To)>? EdgesOf(MaskGrid grid, Knot knot)
    {
        // The shell around a cavity is no network of lines.
        if (knot.Pixels.Count < LeastPixels || (grid.IsVolume && knot.IsTangle(grid)))
            return null;
        var search = new KnotLoops(grid, knot.Pixels);
        search.Run();

        // In a plane every candidate is a loop, so there they need no tracking.
        if (grid.IsVolume && search.candidates.Count > MostTracked)
            return null;
        var loops = search.candidates.Where((_, bit) => !search.filled.ContainsKey(bit)).ToList();
        return loops.Count == 0 ? null : [.. search.tree, .. loops];
    }

    private static (int, int) Edge(int a, int b) => (Math.Min(a, b), Math.Max(a, b));

    private void Run()
    {
        var edges = neighbors
            .SelectMany((others, a) => others.Where(b => b > a).Select(b => (From: a, To: b)))
            .ToList();
        var joined = new DisjointSets(neighbors.Length);
        tree.AddRange(edges.Where(edge => joined.Join(edge.From, edge.To)));
        foreach (var edge in tree)
            Reach(edge, 0);
        foreach (var edge in edges.Where(edge => !sums.ContainsKey(edge)))
        {
            candidates.Add(edge);
            Reach(edge, candidates.Count <= MostTracked ? 1UL << (candidates.Count - 1) : 0);
        }
    }

    /// <summary>Reaches an edge, and then the third edge of every triangle of which two are reached.</summary>
    private void Reach((int, int) first, ulong sum)
    {
        sums[first] = sum;
        var waiting = new Stack<(int From, int To)>([first]);
        while (waiting.TryPop(out var edge))
        {
            foreach (int apex in neighbors[edge.From].Where(neighbors[edge.To].Contains))
            {
                var left = Edge(edge.From, apex);
                var right = Edge(edge.To, apex);
                bool hasLeft = sums.TryGetValue(left, out ulong leftSum);
                bool hasRight = sums.TryGetValue(right, out ulong rightSum);
                ulong around = sums[edge] ^ leftSum ^ rightSum;
                if (hasLeft && hasRight)
                {
                    Fill(around);
                }
                else if (hasLeft || hasRight)
                {
                    sums[hasLeft ? right : left] = around;
                    waiting.Push(hasLeft ? right : left);
                }
            }
        }
    }

    /// <summary>Gaussian elimination modulo 2.</summary>
    private void Fill(ulong sum)
    {
        while (sum != 0 && !filled.TryAdd(BitOperations.Log2(sum), sum))
            sum ^= filled[BitOperations.Log2(sum)];
    }
}
