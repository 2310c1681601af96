using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Graphs;
using Filum.Imaging;
using Filum.Imaging.Vectors;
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
        var step = new BlockStep<T, TOffers>(layout, dilate ? layers : transposed, execution)
        {
            Source = current.Start,
            Target = next.Start,
            Ceiling = Ceiling,
        };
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
        if (reverse == reversed)
            return;
        ParallelLoop.Rows(layout.Bands, layout.Size.Width, execution with { Progress = null }, band =>
        {
            Reverse(current.Start + layout.BandStart(band));
            if (bound is not null)
                Reverse(bound.Start + layout.BandStart(band));
        });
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
}
