namespace Filum.Tests.Segmentation;

/// <summary>Plain measurements of masks, with 8 neighbors in 2D and 26 in 3D.</summary>
internal static class Masks
{
    public static double Density(Image<byte> mask) => 1 - ((double)mask.Samples.Count((byte)0) / mask.Size.Count);

    /// <summary>The steps from each sample to the nearest source: 0 on the sources.</summary>
    public static int[] Distances(ImageSize size, Func<int, bool> isSource)
    {
        int[] distances = [.. Enumerable.Range(0, (int)size.Count).Select(i => isSource(i) ? 0 : int.MaxValue)];
        var queue = new Queue<int>(Enumerable.Range(0, distances.Length).Where(isSource));
        while (queue.TryDequeue(out int index))
        {
            ForNeighbors(size, index, neighbor =>
            {
                if (distances[neighbor] != int.MaxValue)
                    return;
                distances[neighbor] = distances[index] + 1;
                queue.Enqueue(neighbor);
            });
        }

        return distances;
    }

    /// <summary>The samples of each connected component of a set.</summary>
    public static List<List<int>> Components(ImageSize size, Func<int, bool> isSet)
    {
        var components = new List<List<int>>();
        bool[] seen = new bool[size.Count];
        for (int start = 0; start < seen.Length; start++)
        {
            if (seen[start] || !isSet(start))
                continue;
            List<int> component = [start];
            seen[start] = true;
            for (int i = 0; i < component.Count; i++)
            {
                ForNeighbors(size, component[i], neighbor =>
                {
                    if (!seen[neighbor] && isSet(neighbor))
                        component.Add(neighbor);
                    seen[neighbor] = true;
                });
            }

            components.Add(component);
        }

        return components;
    }

    /// <summary>The mean length of the runs of set samples along an axis, 0 to 2.</summary>
    public static double MeanRun(Image<byte> mask, int axis)
    {
        int step = axis switch
            {
                0 => 1,
                1 => mask.Width,
                _ => mask.Width * mask.Height,
            },
            set = 0,
            runs = 0;
        var samples = mask.Samples;
        for (int i = step; i < samples.Length; i++)
        {
            set += samples[i] != 0 ? 1 : 0;
            runs += samples[i] != 0 && samples[i - step] == 0 ? 1 : 0;
        }

        return (double)set / runs;
    }

    private static void ForNeighbors(ImageSize size, int index, Action<int> visit)
    {
        var (x, y, z) = size.PositionOf(index);
        for (int k = Math.Max(z - 1, 0); k <= Math.Min(z + 1, size.Depth - 1); k++)
        {
            for (int j = Math.Max(y - 1, 0); j <= Math.Min(y + 1, size.Height - 1); j++)
            {
                for (int i = Math.Max(x - 1, 0); i <= Math.Min(x + 1, size.Width - 1); i++)
                    visit((((k * size.Height) + j) * size.Width) + i);
            }
        }
    }
}
