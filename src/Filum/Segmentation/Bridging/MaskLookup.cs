using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Measurement;

namespace Filum.Segmentation;

/// <summary>One tile of a <see cref="GrowingMask"/>, laid out so that a sample of the background costs one bit.</summary>
internal sealed class MaskLookup : IShelved
{
    private const int BitsInWord = 64;

    private readonly Box box;
    private readonly MaskRun[] runs;
    private readonly int[] pieceOfRun;

    /// <summary>The first run of each row, and the end of the last.</summary>
    private readonly int[] rowStarts;

    /// <summary>A bit for each sample that is set or out of view, and one for each that is out of view.</summary>
    private readonly ulong[] taken;
    private readonly ulong[]? unseen;

    /// <param name="box">The tile.</param>
    /// <param name="runs">Its runs, as they were given.</param>
    /// <param name="pieceOfRun">The piece of each.</param>
    /// <param name="view">The field of view there, if it is not all.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public MaskLookup(Box box, MaskRun[] runs, int[] pieceOfRun, RunMask? view)
    {
        this.box = box;
        this.runs = runs;
        this.pieceOfRun = pieceOfRun;
        taken = new ulong[(box.Count / BitsInWord) + 2];
        if (view is not null)
        {
            Mark(view.Runs);
            foreach (ref ulong word in taken.AsSpan())
                word = ~word;
            unseen = [.. taken];
        }

        Mark(runs);
        rowStarts = new int[(box.Height * box.Depth) + 1];
        foreach (var run in runs)
            rowStarts[RowOf(run.Y, run.Z) + 1]++;
        for (int row = 1; row < rowStarts.Length; row++)
            rowStarts[row] += rowStarts[row - 1];
    }

    public long Bytes =>
        (sizeof(ulong) * (taken.LongLength + (unseen?.Length ?? 0)))
        + (sizeof(int) * (rowStarts.LongLength + runs.Length))
        + (Unsafe.SizeOf<MaskRun>() * runs.LongLength);

    /// <summary>The number of a sample within the tile.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int IndexOf(int x, int y, int z) => (RowOf(y, z) * box.Width) + x - box.Left;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsTaken(int index) => ((taken[index >>> 6] >> index) & 1) != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsUnseen(int index) => unseen is not null && ((unseen[index >>> 6] >> index) & 1) != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Take(int index) => taken[index >>> 6] |= 1UL << index;

    /// <summary>Whether a box lies in the tile and has no sample that is taken. A wide one never counts as clear.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsClear(Box near)
    {
        if (near.Within(box) != near || near.Width >= BitsInWord)
            return false;
        ulong wanted = (1UL << near.Width) - 1;
        for (int z = near.Front; z < near.Back; z++)
        {
            int index = IndexOf(near.Left, near.Top, z);
            for (int y = near.Top; y < near.Bottom; y++, index += box.Width)
            {
                // The second word is shifted in two steps, since a shift by all its bits would do nothing.
                ulong bits = (taken[index >>> 6] >> index) | (taken[(index >>> 6) + 1] << 1 << ~index);
                if ((bits & wanted) != 0)
                    return false;
            }
        }

        return true;
    }

    /// <summary>The piece of a sample that was given, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int PieceAt(int x, int y, int z)
    {
        int row = RowOf(y, z);
        for (int i = rowStarts[row]; i < rowStarts[row + 1] && runs[i].Start <= x; i++)
        {
            if (x < runs[i].End)
                return pieceOfRun[i];
        }

        return -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int RowOf(int y, int z) => ((z - box.Front) * box.Height) + y - box.Top;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Mark(MaskRun[] set)
    {
        foreach (var run in set)
        {
            int index = IndexOf(run.Start, run.Y, run.Z);
            for (int end = index + run.Length, count; index < end; index += count)
            {
                count = Math.Min(end - index, BitsInWord - (index % BitsInWord));
                taken[index / BitsInWord] |= ulong.MaxValue >> (BitsInWord - count) << index;
            }
        }
    }
}
