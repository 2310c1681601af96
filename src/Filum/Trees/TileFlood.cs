using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Trees;

/// <summary>
/// The max-tree of one tile at a time, by flooding without recursion (Salembier, Oliveras and Garrido, 1998; Nistér and
/// Stewénius, 2008). A <i>cell</i> holds its pixel's level until it is reached, and the complement of its node once it
/// is done; the cells around the tile count as done.
/// </summary>
internal sealed unsafe class TileFlood : IDisposable
{
    private const int DigitBits = 11;

    private readonly TileGrid grid;
    private readonly int rowStride;
    private readonly int sliceStride;
    private readonly int origin;
    private readonly int capacity;
    private readonly int levelCount;
    private readonly AlignedBuffer<int> memory;
    private readonly LevelQueueMemory queueMemory;
    private readonly int* cells;
    private readonly int* links;
    private readonly int* parents;
    private readonly int* levels;
    private readonly int* finished;
    private readonly int* open;
    private readonly int* offsets;
    private readonly Arena<int> trees = new();
    private AlignedBuffer<ulong>? sorting;

    public TileFlood(TileGrid grid)
    {
        this.grid = grid;
        rowStride = grid.Sides.X + 2;
        sliceStride = rowStride * (grid.Sides.Y + 2);
        (origin, capacity) = grid.Size.IsVolume
            ? (sliceStride + rowStride + 1, sliceStride * (grid.Sides.Z + 2))
            : (rowStride + 1, sliceStride);
        levelCount = Math.Max(capacity, 1 << 16);
        queueMemory = new(levelCount);
        memory = new((6L * capacity) + grid.Steps.Length, clear: false);
        cells = memory.Start;
        links = cells + capacity;
        parents = links + capacity;
        levels = parents + capacity;
        finished = levels + capacity;
        open = finished + capacity;
        offsets = open + capacity;
        foreach (var (i, step) in grid.Steps.Index())
            offsets[i] = step.X + (step.Y * rowStride) + (step.Z * sliceStride);
    }

    private interface INeighbors
    {
        /// <summary>A bit for each neighbor that has not been reached, found without a branch.</summary>
        static abstract uint Unreached(int* cell, nint rowStride, int* offsets, int count);
    }

    /// <summary>
    /// Builds a tile's tree of the keys xor <paramref name="flip"/>, and writes its own node numbers to its pixels. The
    /// two spans may be the same. Returns the parents, the keys, and as much room again as either.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Memory<int> Build<T>(int tile, ReadOnlySpan<T> samples, uint flip, Span<int> nodeOf)
        where T : unmanaged, INumber<T>
    {
        var (from, to) = grid[tile];
        int width = to.X - from.X;
        int height = to.Y - from.Y;
        int rows = (to.Y - from.Y) * (to.Z - from.Z);
        uint least = uint.MaxValue;
        uint most = 0;
        new Span<int>(cells, capacity).Fill(-1);
        for (int row = 0; row < rows; row++)
        {
            var (z, y) = Math.DivRem(row, height);
            var source = samples.Slice(grid.IndexOf(from.X, from.Y + y, from.Z + z), width);
            uint* target = (uint*)cells + CellOf(row, height);
            for (int x = 0; x < source.Length; x++)
                target[x] = LevelKey.Of(source[x]) ^ flip;
            Extend(new(target, width), ref least, ref most);
        }

        bool ranked = most - least >= levelCount;
        ulong* keyOfRank = ranked ? Rank(width, height, rows, least, most) : null;
        if (!ranked)
        {
            for (int row = 0; row < rows; row++)
                Lower(new(cells + CellOf(row, height), width), least);
        }
        int count = grid.Steps.Length switch
        {
            4 => Flood<Four>(),
            8 => Flood<Eight>(),
            _ => Flood<Listed>(),
        };

        // Nodes finish after their children, so the reverse of that order has the parents first.
        int* numbers = open;
        var tree = trees.Take(3 * count, grid.Count - tile);
        Span<int> ordered = tree.Span[..count];
        Span<int> keys = tree.Span[count..];
        for (int number = 0; number < count; number++)
        {
            int node = finished[count - 1 - number];
            numbers[node] = number;
            ordered[number] = numbers[parents[node]];
            keys[number] = (int)least + (ranked ? (int)keyOfRank[levels[node]] : levels[node]);
        }

        for (int row = 0; row < rows; row++)
        {
            var (z, y) = Math.DivRem(row, height);
            var target = nodeOf.Slice(grid.IndexOf(from.X, from.Y + y, from.Z + z), width);
            int* source = cells + CellOf(row, height);
            for (int x = 0; x < target.Length; x++)
                target[x] = numbers[~source[x]];
        }

        return tree;
    }

    public void Dispose()
    {
        memory.Dispose();
        queueMemory.Dispose();
        sorting?.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Extend(ReadOnlySpan<uint> keys, ref uint least, ref uint most)
    {
        Vector<uint> low = Vector.Create(least);
        Vector<uint> high = Vector.Create(most);
        for (int i = 0; i < keys.Length; i += keys.Length < Vector<uint>.Count ? 1 : Vector<uint>.Count)
        {
            var some =
                keys.Length < Vector<uint>.Count
                    ? Vector.Create(keys[i])
                    : Vector.Create(keys[Math.Min(i, keys.Length - Vector<uint>.Count)..]);
            low = Vector.Min(low, some);
            high = Vector.Max(high, some);
        }

        for (int lane = 0; lane < Vector<uint>.Count; lane++)
        {
            least = Math.Min(least, low[lane]);
            most = Math.Max(most, high[lane]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Lower(Span<uint> keys, uint by)
    {
        int i = 0;
        for (; i <= keys.Length - Vector<uint>.Count; i += Vector<uint>.Count)
            (Vector.Create<uint>(keys[i..]) - Vector.Create(by)).CopyTo(keys[i..]);
        for (; i < keys.Length; i++)
            keys[i] -= by;
    }

    private int CellOf(int row, int height) => origin + (row % height * rowStride) + (row / height * sliceStride);

    /// <summary>
    /// Replaces keys that are too far apart for the queue by their ranks in the tile. Returns each rank's key, less the
    /// least.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ulong* Rank(int width, int height, int rows, uint least, uint most)
    {
        sorting ??= new(2L * capacity, clear: false);
        ulong* items = sorting.Start;
        ulong* spare = items + capacity;
        int count = 0;
        for (int row = 0; row < rows; row++)
        {
            for (int cell = CellOf(row, height), end = cell + width; cell < end; cell++)
                items[count++] = ((ulong)((uint)cells[cell] - least) << 32) | (uint)cell;
        }

        const int Mask = (1 << DigitBits) - 1;
        int* starts = stackalloc int[Mask + 1];
        for (int shift = 32; shift <= 32 + BitOperations.Log2(most - least); shift += DigitBits)
        {
            new Span<int>(starts, Mask + 1).Clear();
            for (int i = 0; i < count; i++)
                starts[(items[i] >> shift) & Mask]++;
            for (int digit = 0, sum = 0; digit <= Mask; digit++)
            {
                int withDigit = starts[digit];
                starts[digit] = sum;
                sum += withDigit;
            }
            for (int i = 0; i < count; i++)
                spare[starts[(items[i] >> shift) & Mask]++] = items[i];
            ulong* sorted = spare;
            spare = items;
            items = sorted;
        }

        ulong last = 0;
        for (int i = 0, rank = 0; i < count; i++)
        {
            rank += items[i] >> 32 != last ? 1 : 0;
            last = items[i] >> 32;
            spare[rank] = last;
            cells[(uint)items[i]] = rank;
        }

        return spare;
    }

    /// <summary>Returns the number of nodes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Flood<TNeighbors>()
        where TNeighbors : struct, INeighbors
    {
        var queue = queueMemory.Queue;
        int* cell = cells;
        int* link = links;
        int* waiting = open;
        int* done = finished;
        int pixel = origin;
        int level = cell[pixel];
        int node = 0;
        int count = 1;
        int neighborCount = grid.Steps.Length;
        cell[pixel] = -1;
        levels[0] = level;
        while (true)
        {
            for (
                uint unreached = TNeighbors.Unreached(cell + pixel, rowStride, offsets, neighborCount);
                unreached != 0;

            )
            {
                int next = pixel + offsets[BitOperations.TrailingZeroCount(unreached)];
                int nextLevel = cell[next];
                cell[next] = -1;
                if (nextLevel <= level)
                {
                    link[next] = queue.Push(next, nextLevel);
                    unreached &= unreached - 1;
                    continue;
                }

                // A higher neighbor starts a node, which is flooded before this pixel is taken up again.
                link[pixel] = queue.Push(pixel, level);
                *waiting++ = node;
                pixel = next;
                level = nextLevel;
                node = count++;
                levels[node] = level;
                unreached = TNeighbors.Unreached(cell + pixel, rowStride, offsets, neighborCount);
            }

            cell[pixel] = ~node;
            if (queue.Top(level) == 0)
            {
                *done++ = node;
                level = queue.Below(level);
                if (level < 0)
                    break;
                int parent = waiting > open && levels[waiting[-1]] == level ? *--waiting : count++;
                parents[node] = parent;
                levels[parent] = level;
                node = parent;
            }

            pixel = queue.Top(level);
            queue.Top(level) = link[pixel];
        }

        parents[node] = node;
        return count;
    }

    private readonly struct Four : INeighbors
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static uint Unreached(int* cell, nint rowStride, int* offsets, int count) =>
            (
                ((uint)cell[-rowStride] >> 31)
                + (2 * ((uint)cell[-1] >> 31))
                + (4 * (((uint)cell[1] >> 31) + (2 * ((uint)cell[rowStride] >> 31))))
            ) ^ 0xF;
    }

    private readonly struct Eight : INeighbors
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static uint Unreached(int* cell, nint rowStride, int* offsets, int count) =>
            (
                Three((uint*)cell - rowStride)
                + (8 * (((uint)cell[-1] >> 31) + (2 * ((uint)cell[1] >> 31)) + (4 * Three((uint*)cell + rowStride))))
            ) ^ 0xFF;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static uint Three(uint* middle) =>
            (middle[-1] >> 31) + (2 * (middle[0] >> 31)) + (4 * (middle[1] >> 31));
    }

    private readonly struct Listed : INeighbors
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static uint Unreached(int* cell, nint rowStride, int* offsets, int count)
        {
            uint bits = 0;
            for (int i = count - 2; i >= 0; i -= 2)
                bits = (4 * bits) + ((uint)~cell[offsets[i]] >> 31) + (2 * ((uint)~cell[offsets[i + 1]] >> 31));
            return bits;
        }
    }
}
