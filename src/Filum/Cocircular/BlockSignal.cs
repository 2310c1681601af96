using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Graphs;
using Filum.Imaging;
using Filum.Imaging.Vectors;
using static Filum.Cocircular.BlockEdges;
using static Filum.Cocircular.BlockLayout;

namespace Filum.Cocircular;

/// <summary>
/// An image on a co-circularity graph. It only ever dilates: an erosion dilates the reversed values on the transposed
/// graph.
/// </summary>
/// <param name="layout">The layout.</param>
/// <param name="layers">The graph of each scale. A step takes the best offer of them all.</param>
/// <param name="transposed">The same, transposed.</param>
internal sealed unsafe class BlockSignal<T, TOffers>(
    BlockLayout layout,
    Layer<TOffers>[] layers,
    Layer<TOffers>[] transposed
) : GraphSignal, IDisposable
    where T : unmanaged, INumber<T>
    where TOffers : struct, IOffers<T>
{
    /// <summary>An edge whose weight is computed costs about this many times as much as a binary one.</summary>
    private const double WeightedWork = 8;

    private readonly BlockLayout layout = layout;
    private AlignedBuffer<T> current = new(layout.PlaneLength, clear: false);
    private AlignedBuffer<T> next = new(layout.PlaneLength);
    private AlignedBuffer<T>? bound;
    private bool reversed;

    protected override double StepWork
    {
        get
        {
            double words = layers.Sum(layer => layer.Edges.Tiles.Sum(tile => (double)tile.Length));
            return layout.PlaneLength + (words * (TOffers.PlaneCount > 0 ? WeightedWork : 1));
        }
    }

    private T* Ceiling => bound is null ? null : bound.Start;

    /// <summary>
    /// Takes the values row by row from <paramref name="produce"/>, applies an operator, and hands them to
    /// <paramref name="consume"/>. No step takes them past the rows of <paramref name="limits"/>, if there are any.
    /// </summary>
    public void Run(
        GraphOperator which,
        int steps,
        Execution execution,
        RowAction<T> produce,
        RowAction<T>? limits,
        RowAction<T> consume
    )
    {
        layout.Write(current.Start, default, execution, produce);
        if (limits is not null)
        {
            bound = new(layout.PlaneLength, clear: false);
            layout.Write(bound.Start, default, execution, limits);
        }
        Apply(which, steps, execution);
        Orient(reverse: false, execution);
        layout.Read(current.Start, execution, consume);
    }

    public void Dispose()
    {
        current.Dispose();
        next.Dispose();
        bound?.Dispose();
    }

    protected override bool Step(bool dilate, Execution execution)
    {
        Orient(reverse: !dilate, execution);
        var step = new Dilation(this, dilate ? layers : transposed, execution);
        Simd.Run(execution, step);
        (current, next) = (next, current);
        return step.Changed;
    }

    protected override void Flood(bool dilate, Execution execution) =>
        BlockFlood<T, TOffers>.Run(
            layout,
            dilate ? layers : transposed,
            dilate ? transposed : layers,
            current.Start,
            next.Start,
            Ceiling,
            execution
        );

    protected override bool Tentatively(Func<bool> trial)
    {
        using var saved = new AlignedBuffer<T>(layout.PlaneLength, clear: false);
        current.CopyTo(saved);
        bool wasReversed = reversed;
        bool answer = trial();
        Orient(wasReversed, new() { MaxThreads = 1 });
        saved.CopyTo(current);
        return answer;
    }

    private void Orient(bool reverse, Execution execution)
    {
        foreach (
            var plane in reverse == reversed ? []
            : bound is null ? [current]
            : new[] { current, bound }
        )
        {
            ParallelLoop.Rows(layout.Bands, layout.Size.Width, execution with { Progress = null }, band =>
                Reverse(plane.Start + layout.BandStart(band))
            );
        }
        reversed = reverse;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Reverse(T* band)
    {
        for (
            T* values = band, end = band + ((long)layout.Size.Width * BlockHeight);
            values < end;
            values += Vector<T>.Count
        )
        {
            (Vector.Load(values) ^ Vector.Create(TOffers.Reversal)).Store(values);
        }
    }

    private sealed class Dilation(BlockSignal<T, TOffers> signal, Layer<TOffers>[] layers, Execution execution)
        : IVectorKernel<T>
    {
        private readonly BlockLayout layout = signal.layout;

        public bool Changed { get; private set; }

        public void Run<TV>()
            where TV : struct, IVector<TV, T> =>
            ParallelLoop.For(
                ParallelLoop.Blocks(layout.TileCount, layout.TilesInRun),
                execution,
                () => new AlignedBuffer<T>((1L + TOffers.PlaneCount) * layout.WindowLength, clear: false),
                (run, windows) =>
                {
                    for (
                        int index = run * layout.TilesInRun;
                        index < Math.Min(layout.TileCount, (run + 1) * layout.TilesInRun);
                        index++
                    )
                    {
                        DilateTile<TV>(index, windows);
                    }
                }
            );

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void DilateTile<TV>(int index, AlignedBuffer<T> windows)
            where TV : struct, IVector<TV, T>
        {
            var tile = layout.TileAt(index);
            bool filled = false;
            for (int layer = 0; layer < layers.Length; layer++)
            {
                // A tile with no edges reads no neighbor, and so needs no window.
                var (edges, offers) = layers[layer];
                bool joined = edges.Tiles[index].Length > tile.Blocks;
                if (joined && !filled)
                    layout.FillWindow<TV, T>(signal.current.Start, tile, windows.Start);
                filled |= joined;
                if (joined)
                {
                    for (int plane = 0; plane < TOffers.PlaneCount; plane++)
                    {
                        layout.FillWindow<TV, T>(
                            offers.Planes + (plane * layout.PlaneLength),
                            tile,
                            windows.Start + ((plane + 1L) * layout.WindowLength)
                        );
                    }
                }
                fixed (ushort* start = edges.Tiles[index].Span)
                {
                    ushort* words = start;
                    for (int line = 0; line < tile.Lines; line++)
                    {
                        var (inWindow, inPlane) = layout.LineStart(tile, line);
                        T* values = joined ? windows.Start + inWindow : signal.current.Start + inPlane;
                        T* target = signal.next.Start + inPlane;
                        T* ceiling = signal.Ceiling is null ? null : signal.Ceiling + inPlane;
                        if (
                            DilateBlocks<TV>(
                                ref words,
                                offers,
                                values,
                                joined ? layout.WindowLength : 0,
                                layer == 0 ? values : target,
                                ceiling,
                                target,
                                tile.Columns
                            ) && !Changed
                        )
                        {
                            Changed = true;
                        }
                    }
                }
            }
        }

        /// <summary>
        /// Dilates a line of blocks, whose results are at least their <paramref name="floor"/> and at most their
        /// <paramref name="ceiling"/>.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
        private static bool DilateBlocks<TV>(
            ref ushort* words,
            TOffers offers,
            T* values,
            nint stride,
            T* floor,
            T* ceiling,
            T* target,
            int blocks
        )
            where TV : struct, IVector<TV, T>
        {
            TV changes = default;
            TV bit0 = TV.CreateBits(1);
            TV bit1 = TV.CreateBits(2);
            TV bit2 = TV.CreateBits(4);
            TV bit3 = TV.CreateBits(8);
            offers.Prepare(out Registers<TV> held);
            ushort* block = words;
            for (nint place = 0; blocks > 0; blocks--, block += BlockWords(*block))
            {
                for (nint lane = 0; lane < BlockPixels; lane += TV.Count, values += TV.Count, place += TV.Count)
                {
                    T* planes = values + stride;
                    TV before = TV.Load(floor + place);
                    TV a = before;
                    TV b = before;
                    TV c = before;
                    TV d = before;
                    TV flags = default;
                    offers.Hold(planes, stride, ref held);
                    var entry = (short*)(block + 1);
                    for (int k = 0, count = *block; k < count; k += Batch, entry += Batch)
                    {
                        if ((k & (GroupEntries - 1)) == 0)
                        {
                            Simd.Prefetch(entry + 512);
                            Simd.Prefetch(entry + 544);
                            flags = TV.LoadBits((ushort*)entry + lane);
                            entry += BlockPixels;
                        }

                        // Loads are what bounds this loop, so the four distances come in one.
                        long four = Unsafe.ReadUnaligned<long>(entry);
                        a = TV.MaxWhere(a, offers.Along(values, planes, stride, (short)four, in held), flags, bit0);
                        b = TV.MaxWhere(
                            b,
                            offers.Along(values, planes, stride, (nint)((four << 32) >> 48), in held),
                            flags,
                            bit1
                        );
                        c = TV.MaxWhere(
                            c,
                            offers.Along(values, planes, stride, (short)(four >> 32), in held),
                            flags,
                            bit2
                        );
                        d = TV.MaxWhere(
                            d,
                            offers.Along(values, planes, stride, (nint)(four >> 48), in held),
                            flags,
                            bit3
                        );
                        flags >>>= Batch;
                    }

                    TV after = TV.Max(TV.Max(a, b), TV.Max(c, d));
                    if (ceiling is not null)
                        after = TV.Min(after, TV.Load(ceiling + place));
                    after.Store(target + place);
                    changes |= TV.LessThan(before, after);
                }
            }

            words = block;
            return !TV.IsZero(changes);
        }
    }
}
