namespace Filum.Measurement;

/// <summary>
/// Turns the graph of a skeleton's pixels into the one that a person sees. Components and loops stay as they are.
/// </summary>
internal static class Joining
{
    /// <summary>The knots and chains that are left. The graph is used up.</summary>
    public static (Knot[] Knots, Chain[] Chains) Simplify(MaskGrid grid, PixelGraph graph)
    {
        HashSet<Knot> goneKnots = [];
        HashSet<Chain> goneChains = [];

        // A thick crossing thins to two junctions, and a round blob to two ends, each within the other's inscribed
        // ball.
        foreach (var chain in graph.Chains)
        {
            var from = chain.From;
            var to = chain.To;
            bool alike = (from.Chains.Count, to.Chains.Count) is (1, 1) or (> 2, > 2);
            if (
                from == to
                || !alike
                || Math.Max(chain.RoughLength(grid), (from.Place - to.Place).Length) >= Math.Max(from.Depth, to.Depth)
            )
            {
                continue;
            }
            from.Place =
                ((from.Place * from.Pixels.Count) + (to.Place * to.Pixels.Count))
                * (1.0 / (from.Pixels.Count + to.Pixels.Count));
            from.Depth = Math.Max(from.Depth, to.Depth);
            from.Pixels.AddRange(to.Pixels);
            from.Chains.Remove(chain);
            to.Chains.Remove(chain);
            foreach (var moved in to.Chains)
                (moved.From, moved.To) = (moved.From == to ? from : moved.From, moved.To == to ? from : moved.To);
            from.Chains.AddRange(to.Chains);
            goneKnots.Add(to);
            goneChains.Add(chain);
        }

        // A knot that only two chains reach, as around a small cavity, is no junction.
        foreach (var knot in graph.Knots)
        {
            if (knot.Chains is not [var kept, var added] || kept == added || goneKnots.Contains(knot))
                continue;
            if (kept.Pixels.Count < added.Pixels.Count)
                (kept, added) = (added, kept);
            if (kept.To != knot)
                Reverse(kept);
            if (added.From != knot)
                Reverse(added);
            kept.Pixels.AddRange(added.Pixels.Skip(added.Pixels[0] == kept.Pixels[^1] ? 1 : 0));
            kept.To = added.To;
            kept.To.Chains[kept.To.Chains.IndexOf(added)] = kept;
            goneKnots.Add(knot);
            goneChains.Add(added);
        }

        return (
            [.. graph.Knots.Where(knot => !goneKnots.Contains(knot))],
            [.. graph.Chains.Where(chain => !goneChains.Contains(chain))]
        );
    }

    private static void Reverse(Chain chain)
    {
        (chain.From, chain.To) = (chain.To, chain.From);
        chain.Pixels.Reverse();
    }
}
