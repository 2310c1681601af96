using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>
/// Joins the pieces of all tiles into branches, and their forks into junctions. The nodes come in the order of the
/// image's samples, and the branches in that of their nodes.
/// </summary>
internal sealed class Stitching
{
    /// <summary>So many branches that cross seams are one thread's work at a time.</summary>
    private const int ChainsInBlock = 64;

    private readonly Seams seams;
    private readonly List<Node> nodes = [];
    private readonly List<LinePiece> pieces = [];
    private readonly bool[] isUsed;
    private readonly List<Chain> chains = [];

    private Stitching(IReadOnlyList<TracedTile> tiles, Seams seams)
    {
        this.seams = seams;
        pieces.Capacity = tiles.Sum(tile => tile.Pieces.Length);
        chains.Capacity = pieces.Capacity;
        foreach (var tile in tiles)
        {
            foreach (var piece in tile.Pieces)
                pieces.Add(piece with { Start = Numbered(piece.Start), End = Numbered(piece.End) });
            nodes.AddRange(tile.Nodes);
        }

        isUsed = new bool[pieces.Count];

        int Numbered(int node) => node == LinePiece.Seam ? node : nodes.Count + node;
    }

    /// <param name="draft">Takes the nodes and the branches, after those that it has.</param>
    /// <param name="tiles">Those of one object.</param>
    /// <param name="seams">Where they meet, with no crossing unmatched.</param>
    /// <param name="newWriter">Makes what keeps the lines that are joined.</param>
    /// <param name="execution">Cancellation and threads.</param>
    public static void AddTo(
        NetworkDraft draft,
        IReadOnlyList<TracedTile> tiles,
        Seams seams,
        Func<LineWriter> newWriter,
        Execution execution
    )
    {
        var stitching = new Stitching(tiles, seams);
        stitching.FollowAll();
        var chains = stitching.AddNodes(draft);
        var branches = new DraftBranch[chains.Length];
        List<int> joined = [];
        foreach (var (index, chain) in chains.Index())
        {
            var piece = stitching.pieces[Incidence.BranchOf(chain.FirstEnd)];
            if (piece.IsWhole && Incidence.IsStart(chain.FirstEnd))
                branches[index] = new(chain.Start, chain.End, piece.Line);
            else
                joined.Add(index);
        }

        ParallelLoop.Ranges(joined.Count, ChainsInBlock, execution, (first, end) =>
        {
            var writer = newWriter();
            foreach (int index in joined[first..end])
            {
                var chain = chains[index];
                branches[index] = new(chain.Start, chain.End, writer.Keep(stitching.LineOf(chain), isBranch: true));
            }

            writer.Flush();
        });
        draft.Branches.AddRange(branches);
    }

    private int NodeAt(int end) =>
        Incidence.IsStart(end) ? pieces[Incidence.BranchOf(end)].Start : pieces[Incidence.BranchOf(end)].End;

    private Polyline LineFrom(int end) => Incidence.From(end, pieces[Incidence.BranchOf(end)].Line);

    /// <summary>The end by which each piece is entered, from one on to a node or back to that one.</summary>
    private IEnumerable<int> EndsFrom(int first)
    {
        int end = first;
        do
        {
            yield return end;
            if (NodeAt(Incidence.Opposite(end)) != LinePiece.Seam)
                yield break;
            end = seams.Beyond(Incidence.Opposite(end));
        } while (end != first);
    }

    private void FollowAll()
    {
        for (int end = 0; end < 2 * pieces.Count; end++)
        {
            if (!isUsed[Incidence.BranchOf(end)] && NodeAt(end) != LinePiece.Seam)
                Follow(end, NodeAt(end));
        }

        // What is left are rings that no window holds whole, and which so have no node yet.
        for (int piece = 0; piece < pieces.Count; piece++)
        {
            if (isUsed[piece] || pieces[piece].Line.Points.Length == 0)
                continue;
            var line = pieces[piece].Line;
            int start = Incidence.StartOf(piece);
            nodes.Add(
                new(nodes.Count, line.Points[0], 2) { Radius = line.Widths[0] / 2, Anchor = seams.AnchorAt(start) }
            );
            Follow(start, nodes.Count - 1);
        }
    }

    private void Follow(int first, int node)
    {
        int last = first;
        bool isInner = true;
        foreach (int end in EndsFrom(first))
        {
            isUsed[Incidence.BranchOf(end)] = true;
            isInner &= pieces[Incidence.BranchOf(end)].IsInner;
            last = Incidence.Opposite(end);
        }

        chains.Add(new(node, NodeAt(last) == LinePiece.Seam ? node : NodeAt(last), first, last, isInner));
    }

    /// <summary>
    /// Adds a node for each junction, and gives the chains that are branches, with the draft's numbers.
    /// </summary>
    private Chain[] AddNodes(NetworkDraft draft)
    {
        var junctions = new DisjointSets(nodes.Count);
        chains.RemoveAll(chain => chain.IsInner && junctions.Join(chain.Start, chain.End));
        int[] numbers = new int[nodes.Count];
        var kept = Enumerable.Range(0, nodes.Count).Where(node => junctions.Root(node) == node);
        foreach (int node in kept.OrderBy(node => nodes[node].Anchor!.Value.Order))
        {
            numbers[node] = draft.Nodes.Count;
            draft.Nodes.Add(nodes[node]);
        }

        return [.. chains.Select(Numbered).OrderBy(chain => ((long)chain.Start * int.MaxValue) + chain.End)];

        Chain Numbered(Chain chain)
        {
            int start = numbers[junctions.Root(chain.Start)];
            int end = numbers[junctions.Root(chain.End)];
            return start <= end
                ? chain with
                {
                    Start = start,
                    End = end,
                }
                : new(end, start, chain.LastEnd, chain.FirstEnd, chain.IsInner);
        }
    }

    private Polyline LineOf(Chain chain)
    {
        List<Polyline> lines = [.. EndsFrom(chain.FirstEnd).Select(LineFrom).Where(line => line.Points.Length > 0)];
        if (NodeAt(chain.FirstEnd) == LinePiece.Seam)
            lines.Add(new(lines[0].Points[..1], lines[0].Widths[..1], lines[0].Metric));
        return Polyline.Joined(lines);
    }

    /// <summary>Pieces that follow one another from a node to a node.</summary>
    /// <param name="Start">The first node.</param>
    /// <param name="End">The last.</param>
    /// <param name="FirstEnd">The end of a piece that lies at the first.</param>
    /// <param name="LastEnd">The same at the last.</param>
    /// <param name="IsInner">Whether all its tiles take it to lie within a junction.</param>
    private readonly record struct Chain(int Start, int End, int FirstEnd, int LastEnd, bool IsInner);
}
