using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Trees;

/// <summary>
/// A front that moves in from an image's frame across its faces. Each face spans the ranks of the pixels that it
/// touches. The front takes all it can at one rank before it goes to the next; a face's <i>depth</i> is the number of
/// such moves before it.
/// </summary>
/// <remarks>
/// A cell holds its face's span, as two halves, until it is reached; then −1; and at last the complement of
/// its depth. The outermost faces touch the frame, and so have the depth 0 from the start.
/// </remarks>
/// <typeparam name="TCell"><see cref="int"/> for up to 2¹⁵ ranks, and else <see cref="long"/>.</typeparam>
internal sealed unsafe class ShapeFront<TCell>(Memory<int> ranks, ImageSize size, ImageSize faces)
    where TCell : unmanaged, IBinaryInteger<TCell>
{
    private static int HalfBits => 4 * sizeof(TCell);

    /// <summary>Gives the complement of each face's depth, and the rank at each depth.</summary>
    public (Memory<int> Cells, List<int> RankAtDepth) Run(int frame, int rankCount, Execution execution)
    {
        var memory = LargeMemory.Uninitialized<TCell>((int)faces.Count);
        ParallelLoop.Rows(faces.Height * faces.Depth, faces.Width, execution.Part(0, 0.1), row =>
            Immerse(row, memory.Span.Slice(row * faces.Width, faces.Width))
        );
        using var queue = new LevelQueueMemory(rankCount);
        List<int> rankAtDepth;
        var stacks = new FaceStacks(queue.Queue, rankCount);
        try
        {
            fixed (TCell* cells = memory.Span)
            {
                Enter(cells, ref stacks, frame);
                rankAtDepth = Advance(cells, queue.Queue, ref stacks, frame, execution.Part(0.1, 1));
            }
        }
        finally
        {
            stacks.Dispose();
        }

        return (memory is Memory<int> narrow ? narrow : Narrowed(memory.Span), rankAtDepth);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Memory<int> Narrowed(ReadOnlySpan<TCell> cells)
    {
        var memory = LargeMemory.Uninitialized<int>(cells.Length);
        Span<int> narrow = memory.Span;
        for (int i = 0; i < cells.Length; i++)
            narrow[i] = int.CreateTruncating(cells[i]);
        return memory;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Least(int a, int b) => b + ((a - b) & ((a - b) >> 31));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Greatest(int a, int b) => a - ((a - b) & ((a - b) >> 31));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TCell Span(int low, int high) =>
        (TCell.CreateTruncating(low) << HalfBits) | TCell.CreateTruncating(high);

    /// <summary>Queues a face at the rank in its span that is nearest to the front's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Reach(TCell* cells, ref FaceStacks stacks, int face, int rank)
    {
        int low = int.CreateTruncating(cells[face] >> HalfBits);
        int high = int.CreateTruncating(cells[face] & ((TCell.One << HalfBits) - TCell.One));
        cells[face] = TCell.AllBitsSet;
        stacks.Push(face, Least(Greatest(rank, low), high));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Unreached(TCell cell) => uint.CreateTruncating(~cell >>> ((2 * HalfBits) - 1));

    private bool IsOutermost(int y, int z) =>
        y == 0 || y == faces.Height - 1 || (size.IsVolume && (z == 0 || z == faces.Depth - 1));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Immerse(int row, Span<TCell> cells)
    {
        var (z, y) = Math.DivRem(row, faces.Height);
        cells.Fill(TCell.AllBitsSet);
        if (IsOutermost(y, z))
            return;
        ReadOnlySpan<int> a = Pixels(y - 1, z - 1);
        ReadOnlySpan<int> b = Pixels(y, z - 1);
        ReadOnlySpan<int> c = Pixels(y - 1, z);
        ReadOnlySpan<int> d = Pixels(y, z);
        for (int x = 0, lastLow = 0, lastHigh = 0; x < a.Length; x++)
        {
            int low = Least(Least(a[x], b[x]), Least(c[x], d[x]));
            int high = Greatest(Greatest(a[x], b[x]), Greatest(c[x], d[x]));
            cells[2 * x] = x == 0 ? TCell.AllBitsSet : Span(Least(low, lastLow), Greatest(high, lastHigh));
            cells[(2 * x) + 1] = Span(low, high);
            lastLow = low;
            lastHigh = high;
        }
    }

    private Span<int> Pixels(int y, int z) =>
        ranks.Span.Slice(((z / 2 * size.Height) + (y / 2)) * size.Width, size.Width);

    /// <summary>Reaches the faces next to the outermost ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Enter(TCell* cells, ref FaceStacks stacks, int frame)
    {
        for (int row = 0; row < faces.Height * faces.Depth; row++)
        {
            var (z, y) = Math.DivRem(row, faces.Height);
            bool whole = y == 1 || y == faces.Height - 2 || (size.IsVolume && (z == 1 || z == faces.Depth - 2));
            if (!IsOutermost(y, z))
            {
                for (int x = 1; x < faces.Width - 1; x += whole ? 1 : Math.Max(1, faces.Width - 3))
                    Reach(cells, ref stacks, (row * faces.Width) + x, frame);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<int> Advance(TCell* cells, LevelQueue queue, ref FaceStacks stacks, int frame, Execution execution)
    {
        // The front sweeps up and down in turn. It sets out toward the first pixel unlike the frame, so that an image
        // and its negative get the same tree.
        bool upward = ranks.Span.IndexOfAnyExcept(frame) is >= 0 and int first && ranks.Span[first] > frame;
        int row = faces.Width;
        int slice = size.IsVolume ? row * faces.Height : 0;
        int* offsets = stackalloc int[] { -row, row, -1, 1, -slice, slice };
        List<int> rankAtDepth = [];
        for (int rank = frame, taken = 0; rank >= 0; )
        {
            var depth = TCell.CreateTruncating(~rankAtDepth.Count);
            rankAtDepth.Add(rank);
            while (queue.Top(rank) != 0)
            {
                TCell* soon = cells + stacks.Soon(rank);
                Simd.Prefetch(soon - row);
                Simd.Prefetch(soon);
                Simd.Prefetch(soon + row);
                int face = stacks.Pop(rank);
                TCell* cell = cells + face;
                Simd.Prefetch(cell - (3 * row));
                Simd.Prefetch(cell + (3 * row));
                *cell = depth;
                uint unreached =
                    Unreached(cell[-row])
                    + (2 * Unreached(cell[row]))
                    + (4 * (Unreached(cell[-1]) + (2 * Unreached(cell[1]))));
                if (slice != 0)
                    unreached += 16 * (Unreached(cell[-slice]) + (2 * Unreached(cell[slice])));
                for (; unreached != 0; unreached &= unreached - 1)
                    Reach(cells, ref stacks, face + offsets[BitOperations.TrailingZeroCount(unreached)], rank);
                if ((++taken & 0xFFFFF) == 0)
                    execution.Report((double)taken / faces.Count);
            }

            int next = upward ? queue.Above(rank) : queue.Below(rank);
            upward ^= next < 0;
            rank =
                next >= 0 ? next
                : upward ? queue.Above(rank)
                : queue.Below(rank);
        }

        return rankAtDepth;
    }
}
