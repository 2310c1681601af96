using Filum.Imaging;

namespace Filum.Trees;

/// <summary>Draws the nodes' contours.</summary>
internal static class ContourMap
{
    /// <summary>
    /// Gives each pixel the greatest weight of the nodes that hold it but not all the pixels with which it shares a
    /// side; else 0.
    /// </summary>
    public static Image<float> Draw(ComponentTree tree, double[] weights, Execution execution)
    {
        // Each node's nearest ancestor of greater weight, or the root. Only those can raise the maximum on the way up.
        int[] heavier = new int[tree.NodeCount];
        for (int node = 1; node < heavier.Length; node++)
        {
            int ancestor = tree.Parents[node];
            while (ancestor != 0 && weights[ancestor] <= weights[node])
                ancestor = heavier[ancestor];
            heavier[node] = ancestor;
        }

        var ancestry = new Ancestry(tree);
        var size = tree.Geometry.Size;
        var map = Image.Uninitialized<float>(tree.Geometry);
        GridStep[] steps = [new(-1, 0), new(1, 0), new(0, -1), new(0, 1), new(0, 0, -1), new(0, 0, 1)];
        ParallelLoop.Rows(size.Height * size.Depth, size.Width, execution, row =>
        {
            var (z, y) = Math.DivRem(row, size.Height);
            var nodes = tree.NodeOf;
            var target = map.Row(y, z);
            for (int x = 0, pixel = row * size.Width; x < target.Length; x++, pixel++)
            {
                int own = nodes[pixel];
                int holdsAll = own;
                foreach (var (dx, dy, dz) in steps)
                {
                    if (size.Contains(x + dx, y + dy, z + dz))
                    {
                        holdsAll = Math.Min(
                            holdsAll,
                            ancestry.CommonOfNeighbors(
                                own,
                                nodes[pixel + dx + (size.Width * (dy + (size.Height * dz)))]
                            )
                        );
                    }
                }

                target[x] = 0;
                for (int node = own; node > holdsAll; node = heavier[node])
                    target[x] = (float)weights[node];
            }
        });
        return map;
    }
}
