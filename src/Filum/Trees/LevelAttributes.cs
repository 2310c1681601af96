namespace Filum.Trees;

/// <summary>The attributes that need only a tree's levels and areas.</summary>
internal static class LevelAttributes
{
    public static double[] Height(Hierarchy tree)
    {
        double[] lows = tree.FiniteLevels();
        double[] highs = [.. lows];

        // The root of a tree of shapes has the frame's level, which is that of some pixel.
        tree.MergeUp(lows, Math.Min);
        tree.MergeUp(highs, Math.Max);
        return tree.Each(node => highs[node] - lows[node]);
    }

    public static double[] Volume(Hierarchy tree)
    {
        double[] levels = tree.FiniteLevels();
        if (tree.Kind == TreeKind.Shapes)
            return TwoSidedVolume(tree, levels);
        double[] areas = tree.Area();
        double[] volumes = new double[tree.NodeCount];
        for (int node = volumes.Length - 1; node > 0; node--)
        {
            volumes[tree.Parents[node]] +=
                volumes[node] + (areas[node] * Math.Abs(levels[node] - levels[tree.Parents[node]]));
        }
        return volumes;
    }

    /// <summary>
    /// A shape holds levels on both sides of its own. Nodes enter a tree of partial sums from the lowest level up, at
    /// their depth-first places, so that a range of it holds what is inside a shape and below its level.
    /// </summary>
    private static double[] TwoSidedVolume(Hierarchy tree, double[] levels)
    {
        int count = tree.NodeCount;
        var (places, sizes) = tree.Preorder();
        double[] own = tree.OwnArea();
        double[] areas = tree.SumUp([.. own]);
        double[] sums = tree.SumUp(tree.Each(node => own[node] * levels[node]));
        double[] volumes = new double[count];
        int[] order = [.. Enumerable.Range(0, count)];
        Array.Sort((double[])[.. levels], order);
        var partial = new (double Area, double Sum)[2L * count];
        foreach (int node in order)
        {
            double areaBelow = 0;
            double sumBelow = 0;
            double level = levels[node];
            for (
                long from = (long)count + places[node], to = from + sizes[node];
                from < to;
                from = (from + 1) / 2, to /= 2
            )
            {
                if (from % 2 == 1)
                {
                    areaBelow = areaBelow + partial[from].Area;
                    sumBelow = sumBelow + partial[from].Sum;
                }
                if (to % 2 == 1)
                {
                    areaBelow = areaBelow + partial[to - 1].Area;
                    sumBelow = sumBelow + partial[to - 1].Sum;
                }
            }

            volumes[node] = Math.Max(0, sums[node] - (areas[node] * level) + (2 * ((areaBelow * level) - sumBelow)));
            for (long at = (long)count + places[node]; at > 0; at /= 2)
                partial[at] = (partial[at].Area + own[node], partial[at].Sum + (own[node] * level));
        }

        return volumes;
    }
}
