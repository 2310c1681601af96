using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Graphs;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Paths;

/// <summary>The graph that an adjacency makes of an image's pixels.</summary>
internal static class GraphOfGrid
{
    public static DirectedGraph Of(Adjacency adjacency, ImageSize size, Execution execution)
    {
        Require(adjacency, size);
        var forward = Above(adjacency, LevelImage.Filled(size, (byte)1), (byte)0, execution);
        return new(forward, forward.Transposed());
    }

    /// <summary>Refuses a size that the steps do not suit, or that no image has.</summary>
    internal static void Require(Adjacency adjacency, ImageSize size)
    {
        ArgumentNullException.ThrowIfNull(adjacency);
        adjacency.Require(size);
        if (size.Count < 1 || size.Count >= ImageSize.MaxCount)
        {
            throw new ArgumentException(
                $"A graph cannot have the pixels of a {size} image as its vertices.",
                nameof(size)
            );
        }
    }

    /// <summary>Every pixel's successors, with only the edges whose ends are both above a level.</summary>
    internal static CompressedRows Above<T>(Adjacency adjacency, LevelImage<T> levels, T floor, Execution execution)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        var size = levels.Size;
        GridStep[][] steps =
        [
            .. Enumerable
                .Range(0, adjacency.Period)
                .Select(y => adjacency.StepsFrom(y).OrderBy(step => (step.Z, step.Y, step.X)).ToArray()),
        ];
        int rows = size.Height * size.Depth;
        long[] before = new long[rows + 1];
        ParallelLoop.Rows(rows, size.Width, execution.Part(0, 0.4), row =>
            before[row + 1] = ListRow(levels, floor, steps, row, 0, null)
        );
        for (int row = 0; row < rows; row++)
            before[row + 1] += before[row];
        if (before[rows] > Array.MaxLength)
        {
            throw new ArgumentException(
                $"The steps make {before[rows]} edges in a {size} image, and a graph holds at most {Array.MaxLength}.",
                nameof(adjacency)
            );
        }

        var result = new CompressedRows(
            GC.AllocateUninitializedArray<int>((int)size.Count + 1),
            GC.AllocateUninitializedArray<int>((int)before[rows])
        );
        result.Starts[^1] = (int)before[rows];
        ParallelLoop.Rows(rows, size.Width, execution.Part(0.4, 1), row =>
            ListRow(levels, floor, steps, row, before[row], result)
        );
        return result;
    }

    /// <summary>Counts on through the edges from one row, and writes them if there is a target.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static long ListRow<T>(
        LevelImage<T> levels,
        T floor,
        GridStep[][] steps,
        int row,
        long edge,
        CompressedRows? target
    )
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        ReadOnlySpan<T> samples = levels.Samples;
        var size = levels.Size;
        var (z, y) = Math.DivRem(row, size.Height);
        var own = steps[y % steps.Length];
        for (int x = 0, pixel = row * size.Width; x < size.Width; x++, pixel++)
        {
            target?.Starts[pixel] = (int)edge;
            if (samples[pixel] <= floor)
                continue;
            foreach (var (dx, dy, dz) in own)
            {
                int next = pixel + dx + (size.Width * (dy + (size.Height * dz)));
                if (!size.Contains(x + dx, y + dy, z + dz) || samples[next] <= floor)
                    continue;
                target?.Neighbors[edge] = next;
                edge++;
            }
        }

        return edge;
    }
}
