using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;
using Filum.Tensors;
using static Filum.Cocircular.BlockEdges;
using static Filum.Cocircular.BlockLayout;

namespace Filum.Cocircular;

/// <summary>
/// Finds the edges of each block of a 2D image in two passes. An <see cref="OffsetSieve"/> lists the offsets where some
/// pixel may have an edge, and those are then decided in full.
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
        var sieve = new OffsetSieve(rule);
        var tiles = new ReadOnlyMemory<ushort>[layout.TileCount];
        ParallelLoop.For(
            tiles.Length,
            execution,
            () => new Worker(this, rule, sieve, execution.ActualVectorWidth),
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
    private sealed class Worker(EdgeBuilder builder, EdgeRule rule, OffsetSieve sieve, VectorWidth width)
        : IVectorKernel<ushort>,
            IVectorKernel<uint>,
            IDisposable
    {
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
                *ListOf(block) = directed ? sieve.Sift<TV>(coarse.Start + PlaceOf(block), ListOf(block) + 1) : default;
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private int PlaceOf(int block) =>
            layout.LineStart(tile, block / tile.Columns).InWindow + (block % tile.Columns * BlockPixels);

        /// <summary>
        /// A block's number of candidates, then their indices among the rule's offsets, with room to fill a batch.
        /// </summary>
        private ushort* ListOf(int block) => candidates.Start + (block * (layout.Offsets.Length + Batch));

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
                    *target++ = (ushort)rule.Distances[list[k]];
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
            short[] distances = rule.Distances;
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
