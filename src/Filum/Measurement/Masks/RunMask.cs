using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>Set samples that follow one another along x.</summary>
/// <param name="Y">Their row.</param>
/// <param name="Z">Their slice.</param>
/// <param name="Start">The first column.</param>
/// <param name="End">The column after the last.</param>
internal readonly record struct MaskRun(int Y, int Z, int Start, int End)
{
    public int Length => End - Start;

    /// <summary>Whether it ends before a sample, in the order of an image's samples.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsBefore(int x, int y, int z) =>
        Z != z ? Z < z
        : Y != y ? Y < y
        : End <= x;
}

/// <summary>
/// A mask as its runs, in the order of its samples. Work on it costs nothing where the mask is empty.
/// </summary>
internal sealed class RunMask(Geometry geometry, MaskRun[] runs)
{
    private const int RowsInBlock = 256;

    public Geometry Geometry => geometry;

    public MaskRun[] Runs => runs;

    /// <summary>How many samples are set.</summary>
    public long Count { get; } = CountOf(runs);

    public static RunMask Of(Image<byte> mask, Execution execution = default)
    {
        int rows = mask.Height * mask.Depth;
        var blocks = new List<MaskRun>[ParallelLoop.Blocks(rows, RowsInBlock)];
        ParallelLoop.For(blocks.Length, execution, block =>
        {
            blocks[block] = [];
            for (int row = block * RowsInBlock; row < Math.Min(rows, (block + 1) * RowsInBlock); row++)
            {
                var (z, y) = Math.DivRem(row, mask.Height);
                AddRuns(mask.Row(y, z), y, z, blocks[block]);
            }
        });
        var all = new MaskRun[blocks.Sum(block => block.Count)];
        int filled = 0;
        foreach (var block in blocks)
        {
            block.CopyTo(all, filled);
            filled += block.Count;
        }

        return new(mask.Geometry, all);
    }

    /// <summary>The box around one or more runs, in order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Box BoxOf(ReadOnlySpan<MaskRun> runs)
    {
        int left = int.MaxValue;
        int top = int.MaxValue;
        int right = 0;
        int bottom = 0;
        foreach (var run in runs)
        {
            left = Math.Min(left, run.Start);
            top = Math.Min(top, run.Y);
            right = Math.Max(right, run.End);
            bottom = Math.Max(bottom, run.Y + 1);
        }

        return new(left, top, runs[0].Z, right, bottom, runs[^1].Z + 1);
    }

    /// <summary>The next run of a row from a column on; null if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (int Start, int End)? NextRun(ReadOnlySpan<byte> row, int from)
    {
        int gap = row[from..].IndexOfAnyExcept(byte.MinValue);
        if (gap < 0)
            return null;
        int start = from + gap;
        int length = row[start..].IndexOf(byte.MinValue);
        return (start, length >= 0 ? start + length : row.Length);
    }

    /// <summary>A new mask of 0 and 255.</summary>
    public Image<byte> ToImage()
    {
        var image = new Image<byte>(geometry);
        foreach (var run in runs)
            image.Row(run.Y, run.Z)[run.Start..run.End].Fill(byte.MaxValue);
        return image;
    }

    /// <summary>The first corner and the size of the box around its samples, of which it must have one.</summary>
    public ((int X, int Y, int Z) Low, ImageSize Size) Bounds()
    {
        var box = BoxOf(runs);
        return ((box.Left, box.Top, box.Front), box.Size);
    }

    /// <summary>The mask with more runs, which may touch or overlap its own.</summary>
    public RunMask With(IEnumerable<MaskRun> more)
    {
        List<MaskRun> joined = [];
        foreach (var run in runs.Concat(more).OrderBy(run => (run.Z, run.Y, run.Start)))
        {
            if (joined is [.., var last] && !last.IsBefore(run.Start - 1, run.Y, run.Z))
                joined[^1] = last with { End = Math.Max(last.End, run.End) };
            else
                joined.Add(run);
        }

        return new(geometry, [.. joined]);
    }

    /// <summary>The index of the run that holds a sample, or -1.</summary>
    public int RunAt(int x, int y, int z)
    {
        int run = FirstFrom(x, y, z);
        return run < runs.Length && runs[run].Z == z && runs[run].Y == y && runs[run].Start <= x ? run : -1;
    }

    /// <summary>The index of the first run that does not end before a sample.</summary>
    public int FirstFrom(int x, int y, int z)
    {
        int low = 0;
        for (int high = runs.Length; low < high; )
        {
            int middle = low + ((high - low) / 2);
            if (runs[middle].IsBefore(x, y, z))
                low = middle + 1;
            else
                high = middle;
        }

        return low;
    }

    /// <summary>The connected piece of each run, numbered from 0 in the order of the samples.</summary>
    /// <param name="byCorners">Whether samples touch at their edges and corners too, or only at their faces.</param>
    /// <param name="bySlice">Whether each slice of a volume is on its own.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (int[] PieceOf, int Count) Pieces(bool byCorners, bool bySlice = false)
    {
        var pieces = new DisjointSets(runs.Length);
        int slack = byCorners ? 1 : 0;
        JoinRows(pieces, -1, 0, slack);
        if (geometry.Size.IsVolume && !bySlice)
        {
            for (int dy = -slack; dy <= slack; dy++)
                JoinRows(pieces, dy, -1, slack);
        }

        return pieces.Numbered();
    }

    /// <summary>The pieces that have at least some samples, which may depend on the sizes of all.</summary>
    public RunMask Keeping(Func<long[], double> leastOf)
    {
        var (pieceOf, count) = Pieces(byCorners: true);
        long[] sizes = new long[count];
        foreach (var (index, run) in runs.Index())
            sizes[pieceOf[index]] += run.Length;
        double least = leastOf(sizes);
        return new(geometry, [.. runs.Where((_, index) => sizes[pieceOf[index]] >= least)]);
    }

    private static long CountOf(MaskRun[] runs)
    {
        long count = 0;
        foreach (var run in runs)
            count += run.Length;
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddRuns(ReadOnlySpan<byte> row, int y, int z, List<MaskRun> found)
    {
        for (int from = 0; NextRun(row, from) is var (start, end); from = end)
            found.Add(new(y, z, start, end));
    }

    /// <summary>Joins each run with those that it touches in one earlier row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void JoinRows(DisjointSets pieces, int dy, int dz, int slack)
    {
        int first = 0;
        for (int i = 0; i < runs.Length; i++)
        {
            var run = runs[i];
            int y = run.Y + dy;
            int z = run.Z + dz;
            while (runs[first].IsBefore(run.Start - slack, y, z))
                first++;
            for (int j = first; runs[j].Z == z && runs[j].Y == y && runs[j].Start < run.End + slack; j++)
                pieces.Join(i, j);
        }
    }
}
