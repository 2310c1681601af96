using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Paths;

/// <summary>
/// The opening of an image by closed walks of one length. The pixels of a row share a <see cref="ClosedWalkPlan"/>, so
/// two vectors of them follow it at once, each place taking the highest level at which a walk gets there.
/// </summary>
internal sealed unsafe class ClosedWalkSweep<T> : IVectorKernel<T>
    where T : unmanaged, INumber<T>, IMinMaxValue<T>
{
    /// <summary>The most entries of a plan that all the blocks of pixels together may follow.</summary>
    private const double MaxWork = 5e11;

    private static readonly int MaxBlock = 2 * Simd.MaxBytes / sizeof(T);

    private readonly LevelImage<T> levels;
    private readonly LevelImage<T> result;
    private readonly ClosedWalkPlan[] plans;
    private readonly Execution execution;
    private readonly T minimum;
    private readonly int margin;
    private readonly long stride;

    private ClosedWalkSweep(LevelImage<T> levels, ClosedWalkPlan[] plans, Execution execution)
    {
        this.levels = levels;
        this.plans = plans;
        this.execution = execution;
        minimum = levels.Minimum();
        result = levels.Filled(minimum);
        margin = plans.SelectMany(plan => plan.Places).Select(place => Math.Abs(place.X)).DefaultIfEmpty().Max();
        stride = (long)levels.Size.Width + margin;
    }

    public static LevelImage<T> Open(LevelImage<T> levels, Adjacency adjacency, int length, Execution execution)
    {
        var size = levels.Size;
        var plans = ClosedWalkPlan.ForRows(adjacency, size, length);
        if (
            plans.Average(plan => plan.Code.Length)
                * ParallelLoop.Blocks(size.Width, MaxBlock)
                * size.Height
                * size.Depth
            > MaxWork
        )
        {
            throw CycleOpening.OutOfReach(length, "time");
        }
        var sweep = new ClosedWalkSweep<T>(levels, plans, execution);
        Simd.Run(execution, sweep);
        return sweep.result;
    }

    void IVectorKernel<T>.Run<TV>()
    {
        // The rows lie a margin of zeros apart. One more row of zeros stands for all those outside.
        var size = levels.Size;
        int rows = size.Height * size.Depth;
        int widest = plans.Max(plan => plan.Widest);
        using var padded = new AlignedBuffer<T>(margin + ((rows + 1L) * stride) + MaxBlock);
        for (int row = 0; row < rows; row++)
            levels.Samples.Slice(row * size.Width, size.Width).CopyTo(padded.Span(margin + (row * stride), size.Width));
        ParallelLoop.For(
            rows,
            execution,
            () =>
                new Scratch(new(2L * widest * MaxBlock, clear: false), new nint[plans.Max(plan => plan.Places.Length)]),
            (row, scratch) => OpenRow<TV>(row, padded.Start + margin, scratch)
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void OpenRow<TV>(int row, T* padded, Scratch scratch)
        where TV : struct, IVector<TV, T>
    {
        var size = levels.Size;
        var (z, y) = Math.DivRem(row, size.Height);
        var plan = plans[y % plans.Length];
        if (plan.Code.Length == 0)
            return;
        for (int i = 0; i < plan.Places.Length; i++)
        {
            var (dx, dy, dz) = plan.Places[i];
            int source = size.Contains(0, y + dy, z + dz) ? row + dy + (dz * size.Height) : size.Height * size.Depth;
            scratch.Sources[i] = (nint)((source * stride) + dx);
        }

        ReadOnlySpan<T> samples = levels.Row(y, z);
        Span<T> target = result.Row(y, z);
        for (int x = 0, count; x < size.Width; x += count)
        {
            execution.CancellationToken.ThrowIfCancellationRequested();
            count = Math.Min(2 * TV.Count, size.Width - x);
            if (samples.Slice(x, count).ContainsAnyExcept(minimum))
                new Span<T>(Follow<TV>(plan.Code, padded + x, scratch), count).CopyTo(target[x..]);
        }
    }

    /// <summary>Returns where the results of one block of pixels are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T* Follow<TV>(int[] plan, T* pixels, Scratch scratch)
        where TV : struct, IVector<TV, T>
    {
        T* before = scratch.Layers.Start;
        T* after = before + (scratch.Layers.Length / 2);
        TV.Create(T.MaxValue).Store(before);
        TV.Create(T.MaxValue).Store(before + TV.Count);
        fixed (int* start = plan)
        fixed (nint* sources = scratch.Sources)
        {
            for (int* code = start, end = start + plan.Length; code < end; )
            {
                T* place = after;
                for (int places = *code++; places > 0; places--, place += 2 * TV.Count)
                {
                    T* source = pixels + sources[*code++];
                    TV left = default;
                    TV right = default;
                    for (int links = *code++; links > 0; links--)
                    {
                        T* link = before + ((nint)(*code++) * 2 * TV.Count);
                        left = TV.Max(left, TV.Load(link));
                        right = TV.Max(right, TV.Load(link + TV.Count));
                    }

                    TV.Min(left, TV.Load(source)).Store(place);
                    TV.Min(right, TV.Load(source + TV.Count)).Store(place + TV.Count);
                }

                place = before;
                before = after;
                after = place;
            }
        }

        TV.Max(TV.Load(before), TV.Create(minimum)).Store(before);
        TV.Max(TV.Load(before + TV.Count), TV.Create(minimum)).Store(before + TV.Count);
        return before;
    }

    /// <summary>Two layers of levels, and how far into the padded rows each place is.</summary>
    private sealed record Scratch(AlignedBuffer<T> Layers, nint[] Sources) : IDisposable
    {
        public void Dispose() => Layers.Dispose();
    }
}
