using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;
using Filum.Tensors;
using static Filum.Cocircular.BlockEdges;
using static Filum.Cocircular.BlockLayout;

namespace Filum.Cocircular;

/// <summary>
/// Finds the edges of each block of a 2D image in two passes. The first tries every offset on the upper 16 bits of the
/// directions, with room for their rounding, and keeps those where some pixel may have an edge. The second decides them
/// in full.
/// </summary>
internal sealed unsafe class EdgeBuilder : IDisposable
{
    private readonly BlockLayout layout;
    private readonly AlignedBuffer<uint> fine;

    public EdgeBuilder(BlockLayout layout, Memory<uint> directions, Execution execution)
    {
        this.layout = layout;
        fine = new(layout.PlaneLength, clear: false);

        // Not cancelable, so that the plane always reaches an owner who frees it.
        layout.Write(fine.Start, Direction.None, new() { MaxThreads = execution.MaxThreads }, (start, row) =>
            directions.Span.Slice(start, row.Length).CopyTo(row)
        );
    }

    public BlockEdges Build(EdgeRule rule, Execution execution)
    {
        var tiles = new ReadOnlyMemory<ushort>[layout.TileCount];
        ParallelLoop.For(
            tiles.Length,
            execution,
            () => new Worker(this, rule, execution.ActualVectorWidth),
            (index, worker) => tiles[index] = worker.Build(index)
        );
        return new BlockEdges(tiles);
    }

    public void Dispose() => fine.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveInlining | MethodImplOptions.AggressiveOptimization)]
    private static void Narrow(uint* source, ushort* target, int count, int shift)
    {
        for (int x = 0; x < count; x += Vector<ushort>.Count)
        {
            Vector
                .Narrow(Vector.Load(source + x) >>> shift, Vector.Load(source + x + Vector<uint>.Count) >>> shift)
                .Store(target + x);
        }
    }

    /// <summary>One thread's work on a tile: its windows, then its candidates, then its edges.</summary>
    private sealed class Worker(EdgeBuilder builder, EdgeRule rule, VectorWidth width)
        : IVectorKernel<ushort>,
            IVectorKernel<uint>,
            IDisposable
    {
        /// <summary>Dropping the low bits moves each of the sum's five terms by less than one unit.</summary>
        private const int Slack = 3;

        /// <summary>So many offsets are tried before the candidates are listed: one for each bit of a word.</summary>
        private const int RunOffsets = 64;

        private readonly BlockLayout layout = builder.layout;
        private readonly AlignedBuffer<uint> fine = new(builder.layout.WindowLength);
        private readonly AlignedBuffer<uint> flags = new(BlockPixels);
        private readonly AlignedBuffer<ushort> coarse = new(builder.layout.WindowLength);
        private readonly AlignedBuffer<ushort> words = new(
            (long)builder.layout.TileBlocks * BlockWords(builder.layout.Offsets.Length + GroupEntries),
            clear: false
        );
        private readonly AlignedBuffer<ushort> candidates = new(
            (long)builder.layout.TileBlocks * (builder.layout.Offsets.Length + Batch),
            clear: false
        );
        private readonly ushort[] coarseStarts = CoarseStarts(rule);
        private readonly Arena<ushort> arena = new();
        private Tile tile;
        private int used;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public ReadOnlyMemory<ushort> Build(int index)
        {
            tile = layout.TileAt(index);
            used = 0;
            var self = this;
            Simd.Run<uint, Worker>(width, ref self);

            var edges = arena.Take(used, layout.TileCount - index);
            words.Span(0, used).CopyTo(edges.Span);
            return edges;
        }

        public void Dispose()
        {
            foreach (var buffer in new IDisposable[] { fine, flags, coarse, words, candidates })
                buffer.Dispose();
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void IVectorKernel<uint>.Run<TV>()
        {
            layout.FillWindow<TV, uint>(builder.fine.Start, tile, fine.Start);
            Narrow(fine.Start, coarse.Start, layout.WindowLength, 16);
            var self = this;
            Simd.Run<ushort, Worker>(width, ref self);
            for (int block = 0; block < tile.Blocks; block++)
                used += Decide<TV>(fine.Start + PlaceOf(block), ListOf(block) + 1, *ListOf(block), words.Start + used);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void IVectorKernel<ushort>.Run<TV>()
        {
            for (int block = 0; block < tile.Blocks; block++)
            {
                bool directed = fine.Span(PlaceOf(block), BlockPixels).ContainsAnyExcept(Direction.None);
                *ListOf(block) = directed ? Sift<TV>(coarse.Start + PlaceOf(block), ListOf(block) + 1) : default;
            }
        }

        private static ushort[] CoarseStarts(EdgeRule rule)
        {
            var starts = new ushort[rule.ConeStarts.Length];
            for (int offset = 0; offset < starts.Length; offset++)
                starts[offset] = (ushort)((rule.ConeStarts[offset] >> 16) - Slack);
            return starts;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private int PlaceOf(int block) =>
            layout.LineStart(tile, block / tile.Columns).InWindow + (block % tile.Columns * BlockPixels);

        /// <summary>
        /// A block's number of candidates, then their indices among the offsets, with room to fill a batch.
        /// </summary>
        private ushort* ListOf(int block) => candidates.Start + (block * (layout.Offsets.Length + Batch));

        [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
        private ushort Sift<TV>(ushort* here, ushort* list)
            where TV : struct, IVector<TV, ushort>
        {
            TV coneLimit = TV.Create((ushort)Math.Min(ushort.MaxValue, (rule.ConeLimit >> 16) + (2 * Slack)));
            TV circleLimit = TV.Create((ushort)Math.Min(ushort.MaxValue, (rule.CircleLimit >> 16) + (2 * Slack)));
            TV shift = TV.Create((ushort)((rule.CircleShift >> 16) - Slack));
            ushort* end = list;
            nint offsets = coarseStarts.Length;
            fixed (short* distances = layout.Distances)
            fixed (ushort* starts = coarseStarts)
            {
                // Bits are gathered first: a store whose address waits for a test would hold up the loads after it.
                for (nint run = 0; run < offsets; run += RunOffsets)
                {
                    ulong possible = 0;
                    for (nint group = run; group < Math.Min(offsets, run + RunOffsets); group += GroupEntries)
                    {
                        TV joined = default;
                        for (nint offset = Math.Min(offsets, group + GroupEntries) - 1; offset >= group; offset--)
                        {
                            ushort* there = here + ((nint)distances[offset] * BlockHeight);
                            TV start = TV.Create(starts[offset]);
                            TV misfit = Misfit(here, there, start, shift, coneLimit, circleLimit);
                            if (TV.Count < BlockPixels)
                                misfit = TV.Min(
                                    misfit,
                                    Misfit(here + TV.Count, there + TV.Count, start, shift, coneLimit, circleLimit)
                                );
                            if (2 * TV.Count < BlockPixels)
                            {
                                for (int x = 2 * TV.Count; x < BlockPixels; x += TV.Count)
                                    misfit = TV.Min(
                                        misfit,
                                        Misfit(here + x, there + x, start, shift, coneLimit, circleLimit)
                                    );
                            }
                            joined = joined + joined - TV.WhereZero(misfit);
                        }
                        possible |= (ulong)TV.OrOfLanes(joined) << (int)(group - run);
                    }
                    for (; possible != 0; possible &= possible - 1)
                        *end++ = (ushort)(run + BitOperations.TrailingZeroCount(possible));
                }
            }

            return (ushort)(end - list);
        }

        /// <summary>0 for the pixels that are within both limits.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static TV Misfit<TV>(ushort* here, ushort* there, TV start, TV shift, TV coneLimit, TV circleLimit)
            where TV : struct, IVector<TV, ushort>
        {
            TV a = TV.Load(here) - start;
            TV b = TV.Load(there) - start;
            return TV.Excess(TV.Min(a, b), coneLimit) | TV.Excess(a + b + shift, circleLimit);
        }

        /// <summary>Writes one block, and returns its size in words.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
        private int Decide<TV>(uint* here, ushort* list, int count, ushort* target)
            where TV : struct, IVector<TV, uint>
        {
            // A batch is filled by repeating its last entry, which changes no maximum.
            for (; count % Batch != 0; count++)
                list[count] = list[count - 1];
            *target++ = (ushort)count;
            for (int first = 0; first < count; first += GroupEntries)
            {
                int size = Math.Min(GroupEntries, count - first);
                for (int x = 0; x < BlockPixels; x += 2 * TV.Count)
                    Flag<TV>(here + x, list + first, size, flags.Start + x);
                Narrow(flags.Start, target, BlockPixels, 0);
                target += BlockPixels;
                for (int k = first; k < first + size; k++)
                    *target++ = (ushort)layout.Distances[list[k]];
            }

            return BlockWords(count);
        }

        /// <summary>Tests a group's entries on two vectors of pixels.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
        private void Flag<TV>(uint* here, ushort* list, nint size, uint* target)
            where TV : struct, IVector<TV, uint>
        {
            TV coneLimit = TV.Create(rule.ConeLimit);
            TV circleLimit = TV.Create(rule.CircleLimit >> 2);
            TV shift = TV.Create(rule.CircleShift);
            TV left = TV.Load(here);
            TV right = TV.Load(here + TV.Count);
            TV bit = TV.Create(1);
            TV leftFlags = default;
            TV rightFlags = default;
            short[] distances = layout.Distances;
            uint[] starts = rule.ConeStarts;
            var cone = rule.Cone;
            for (nint k = 0; k < size; k++, bit += bit)
            {
                int offset = list[k];
                uint* there = here + (distances[offset] * BlockHeight);
                TV start = TV.Create(starts[offset]);
                TV a0 = left - start;
                TV b0 = TV.Load(there) - start;
                TV a1 = right - start;
                TV b1 = TV.Load(there + TV.Count) - start;
                TV cone0 = TV.Min(a0, b0);
                TV cone1 = TV.Min(a1, b1);
                if (cone != ConeRule.Either)
                {
                    (cone0, cone1) =
                        cone == ConeRule.Both ? (TV.Max(a0, b0), TV.Max(a1, b1))
                        : rule.ConeIsHere[offset] ? (a0, a1)
                        : (b0, b1);
                }
                leftFlags = TV.SetWhereWithin(leftFlags, bit, cone0, coneLimit, Quanta(a0 + b0 + shift), circleLimit);
                rightFlags = TV.SetWhereWithin(rightFlags, bit, cone1, coneLimit, Quanta(a1 + b1 + shift), circleLimit);
            }

            leftFlags.Store(target);
            rightFlags.Store(target + TV.Count);
        }

        /// <summary>
        /// Rotates the low bits to the top, which puts a sum with a <see cref="Direction.None"/> in it past every
        /// limit.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static TV Quanta<TV>(TV sum)
            where TV : struct, IVector<TV, uint> => (sum >>> 2) | (sum << 30);
    }
}
