using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.Classical;

/// <summary>
/// Which parts of an image a propagation may still change: all at first. Each row is cut into <i>runs</i> whose lengths
/// differ by at most 1, and of which each ends on the next one's first pixel, so any two neighbors lie in the columns
/// of one run.
/// </summary>
internal sealed class PendingRuns
{
    public const int MaxLength = 256;

    private readonly ImageSize size;
    private readonly GridStep[] rowSteps;
    private readonly int[] starts;
    private readonly byte[] flags;

    public PendingRuns(ImageSize size, GridStep[] steps)
    {
        this.size = size;
        rowSteps = Array.FindAll(steps, step => step.X == 0);
        PerRow = Math.Max(1, ParallelLoop.Blocks(size.Width - 1, MaxLength - 1));
        starts = new int[PerRow + 1];
        for (int i = 0; i <= PerRow; i++)
            starts[i] = (int)((size.Width - 1L) * i / PerRow);
        flags = new byte[PerRow * size.Height * size.Depth];
        Array.Fill(flags, (byte)1);
    }

    public int PerRow { get; }

    public int Count => flags.Length;

    public int LeastLength => starts[1] + 1;

    /// <summary>A run's first pixel, and its length.</summary>
    public (int X, int Y, int Z, int Length) this[int run]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            var (row, column) = Math.DivRem(run, PerRow);
            var (z, y) = Math.DivRem(row, size.Height);
            return (starts[column], y, z, starts[column + 1] - starts[column] + 1);
        }
    }

    /// <summary>Takes the first pending run of a range off the list, or the last one; −1 if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Take(int start, int end, bool first)
    {
        var range = flags.AsSpan(start..end);
        int found = first ? range.IndexOf((byte)1) : range.LastIndexOf((byte)1);
        if (found < 0)
            return -1;

        // The fence makes sure that a change by another thread is either seen by this one, or leaves the run pending.
        Interlocked.Exchange(ref range[found], 0);
        return start + found;
    }

    public bool Any() => flags.AsSpan().Contains((byte)1);

    /// <summary>
    /// Lists the runs that see a changed one: those of the neighboring rows, and those that share a changed end.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Changed(int run, int y, int z, bool atStart, bool atEnd)
    {
        Volatile.WriteBarrier();
        int column = run % PerRow;
        int before = atStart && column > 0 ? run - 1 : run;
        int after = atEnd && column < PerRow - 1 ? run + 1 : run;
        if (before != run)
            flags[before] = 1;
        if (after != run)
            flags[after] = 1;
        foreach (var step in rowSteps)
        {
            int offset = (step.Y + (step.Z * size.Height)) * PerRow;
            if (size.Contains(0, y + step.Y, z + step.Z))
                flags[before + offset] = flags[run + offset] = flags[after + offset] = 1;
        }
    }
}
