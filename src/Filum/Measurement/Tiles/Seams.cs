namespace Filum.Measurement;

/// <summary>
/// Which piece goes on from which, across the seams between tiles. The pieces of all tiles are numbered in one row, and
/// their ends as in <see cref="Incidence"/>.
/// </summary>
internal sealed class Seams
{
    private readonly Dictionary<int, (int End, MaskAnchor Anchor)> beyond = [];

    public Seams(IReadOnlyList<TracedTile> tiles)
    {
        // Two links between the same forks take the same step. Both tiles have them in the same order.
        Dictionary<(GridPoint Inside, GridPoint Outside), List<Crossing>> waiting = [];
        int firstPiece = 0;
        foreach (var tile in tiles)
        {
            foreach (var local in tile.Crossings)
            {
                var crossing = local with { End = checked(local.End + Incidence.StartOf(firstPiece)) };
                var back = (crossing.Outside, crossing.Inside);
                if (!waiting.TryGetValue(back, out var others))
                {
                    waiting.TryAdd((crossing.Inside, crossing.Outside), []);
                    waiting[(crossing.Inside, crossing.Outside)].Add(crossing);
                    continue;
                }

                beyond[crossing.End] = (others[0].End, others[0].Anchor);
                beyond[others[0].End] = (crossing.End, crossing.Anchor);
                others.RemoveAt(0);
                if (others.Count == 0)
                    waiting.Remove(back);
            }

            firstPiece += tile.Pieces.Length;
        }

        Unmatched = [.. waiting.Values.SelectMany(crossings => crossings)];
    }

    /// <summary>The crossings that the tile beyond does not have.</summary>
    public IReadOnlyList<Crossing> Unmatched { get; }

    /// <summary>The end that meets one at a seam.</summary>
    public int Beyond(int end) => beyond[end].End;

    /// <summary>A sample of the mask at an end that lies at a seam.</summary>
    public MaskAnchor AnchorAt(int end) => beyond[end].Anchor;
}
