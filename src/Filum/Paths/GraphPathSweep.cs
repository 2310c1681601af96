using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Graphs;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Paths;

/// <summary>
/// The opening of a graph for short paths, by the recurrence of first and last points. The first points are needed in
/// the reverse of the order that makes them, so about √L of them are kept, and those between are made again.
/// </summary>
/// <remarks>
/// A table has a plane for each number of missing vertices: the highest level at which a path with at most so many
/// starts, or ends, at each vertex.
/// </remarks>
internal sealed class GraphPathSweep<T>(
    DirectedGraph graph,
    LevelImage<T> levels,
    int length,
    int missing,
    Execution execution
)
    where T : unmanaged, INumber<T>, IMinMaxValue<T>
{
    private readonly Stack<T[][]> spare = [];

    public LevelImage<T> FirstPoints()
    {
        var first = Extend(null, graph.Forward);
        for (int k = 1; k < length; k++)
        {
            execution.Report((double)k / length);
            first = Replace(first, graph.Forward);
        }

        var result = levels.Filled(levels.Minimum());
        Pointwise.Max<T>(result.Samples, first[0]);
        execution.Report(1);
        return result;
    }

    public LevelImage<T> Open()
    {
        var result = levels.Filled(levels.Minimum());
        int interval = (int)Math.Ceiling(Math.Sqrt(length));
        var kept = new Stack<(int Length, T[][] Table)>([(1, Extend(null, graph.Forward))]);
        T[][]? last = null;
        for (int wanted = length; wanted > 0; wanted--)
        {
            execution.Report(1 - ((double)wanted / length));
            while (kept.Peek() is var (known, table) && known < wanted)
            {
                bool isNeeded = (known - 1) % interval == 0 || (known - 1) / interval == (wanted - 1) / interval;
                kept.Push(
                    (known + 1, isNeeded ? Extend(table, graph.Forward) : Replace(kept.Pop().Table, graph.Forward))
                );
            }

            T[][] first = kept.Pop().Table;
            last = Replace(last, graph.Backward);
            T[][] ends = last;
            LevelImage.InBlocks(graph.VertexCount, execution, block => Join(first, ends, block, result.Samples[block]));
            spare.Push(first);
        }

        execution.Report(1);
        return result;
    }

    private T[][] Replace(T[][]? table, CompressedRows rows)
    {
        var longer = Extend(table, rows);
        if (table is not null)
            spare.Push(table);
        return longer;
    }

    /// <summary>The table for paths of one more vertex; from null, for those of one.</summary>
    private T[][] Extend(T[][]? table, CompressedRows rows)
    {
        var longer =
            spare.Count > 0
                ? spare.Pop()
                :
                [
                    .. Enumerable
                        .Range(0, missing + 1)
                        .Select(_ => GC.AllocateUninitializedArray<T>(graph.VertexCount)),
                ];
        LevelImage.InBlocks(graph.VertexCount, execution, block =>
        {
            for (int m = 0; m <= missing; m++)
            {
                if (table is null)
                    longer[m].AsSpan(block).Fill(T.MaxValue);
                else
                    Gather(rows, table[m], block.Start.Value, longer[m].AsSpan(block));
            }

            // Either the new vertex is at the level, or it is one of the missing.
            for (int m = missing; m >= 0; m--)
            {
                Pointwise.Min<T>(longer[m].AsSpan(block), levels.Samples[block]);
                if (m > 0)
                    Pointwise.Max<T>(longer[m].AsSpan(block), longer[m - 1].AsSpan(block));
            }
        });
        return longer;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Gather(CompressedRows rows, T[] plane, int start, Span<T> target)
    {
        for (int i = 0; i < target.Length; i++)
        {
            // Without a branch, which would be mispredicted half the time.
            long highest = 0;
            foreach (int neighbor in rows[start + i])
            {
                long excess = highest - long.CreateTruncating(plane[neighbor]);
                highest -= excess & (excess >> 63);
            }

            target[i] = T.CreateTruncating(highest);
        }
    }

    private void Join(T[][] first, T[][] last, Range block, Span<T> result)
    {
        for (int m = 0; m <= missing; m++)
        {
            Span<T> both = first[m].AsSpan(block);
            Pointwise.Min<T>(both, last[missing - m].AsSpan(block));
            Pointwise.Min<T>(both, levels.Samples[block]);
            Pointwise.Max<T>(result, both);
        }
    }
}
