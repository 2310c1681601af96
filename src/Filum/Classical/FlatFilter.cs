using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Classical;

/// <summary>The extremum over a <see cref="FlatPlan"/> at every pixel, straight from one image into another.</summary>
internal sealed unsafe class FlatFilter<T, TExtremum>(
    T* source,
    T* target,
    ImageSize size,
    FlatPlan[] plans,
    Execution execution
) : IVectorKernel<T>
    where T : unmanaged, INumber<T>, IMinMaxValue<T>
    where TExtremum : struct, IExtremum
{
    /// <summary>How many passes' lines are held before they are combined.</summary>
    private const int Lines = 16;

    /// <summary>The rows in one thread's piece of work.</summary>
    private const int BandRows = 64;

    private readonly int reach = plans.Max(plan => plan.Reach);

    public void Run<TV>()
        where TV : struct, IVector<TV, T>
    {
        // A wide image goes in strips, so that the rows under the element stay in the first-level cache.
        int rows = plans.Max(plan => plan.Passes.Sum(pass => pass.Rows.Length));
        int perVector = Simd.MaxBytes / sizeof(T);
        int wanted = Math.Max(
            24 * reach,
            Math.Max(768, 36_000 / (rows + Math.Min(Lines, plans[0].Passes.Length) + 1)) / sizeof(T)
        );
        int stripWidth = Simd.RoundUp(
            ParallelLoop.Blocks(size.Width, ParallelLoop.Blocks(size.Width, wanted)),
            perVector
        );
        int strips = ParallelLoop.Blocks(size.Width, stripWidth);
        int allRows = size.Height * size.Depth;
        int margin = Simd.RoundUp(reach, perVector);
        int lineStride = stripWidth + (2 * margin);
        int most = plans.Max(plan => Math.Max(plan.Passes.Sum(pass => pass.Columns.Length), rows)) + 1;
        ParallelLoop.For(
            ParallelLoop.Blocks(allRows, BandRows),
            execution,
            () => new Scratch(Lines * lineStride, most),
            (band, scratch) =>
            {
                for (int strip = 0; strip < strips; strip++)
                {
                    int left = strip * stripWidth;
                    int count = Math.Min(stripWidth, size.Width - left);
                    if (left < reach || left + count + reach > size.Width)
                    {
                        scratch
                            .Samples.Span(0, Math.Min(Lines, plans.Max(plan => plan.Passes.Length)) * lineStride)
                            .Fill(TExtremum.Identity<T>());
                    }
                    for (int row = band * BandRows; row < Math.Min(allRows, (band + 1L) * BandRows); row++)
                    {
                        FilterRow<TV>(
                            row,
                            left,
                            count,
                            scratch.Samples.Start + margin,
                            lineStride,
                            (T**)scratch.Rows.Start,
                            (T**)scratch.Columns.Start
                        );
                    }
                    execution.CancellationToken.ThrowIfCancellationRequested();
                }
            }
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FilterRow<TV>(int row, int left, int count, T* lines, int lineStride, T** rows, T** columns)
        where TV : struct, IVector<TV, T>
    {
        var (z, y) = Math.DivRem(row, size.Height);
        nint from = Math.Max(0, left - reach);
        nint length = Math.Min(size.Width, (nint)left + count + reach) - from;
        T* result = target + ((nint)row * size.Width) + left;
        T* here = source + ((nint)row * size.Width) + from;
        T* before = null;
        nint read = 0;
        nint held = 0;
        Simd.Prefetch(result + (2 * size.Width), count);
        Simd.Prefetch(here + ((reach + 2L) * size.Width), length);
        foreach (var pass in plans[y % plans.Length].Passes)
        {
            if (held == Lines)
            {
                Extrema<T, TV, TExtremum>.Of(columns, read, result, count);
                columns[0] = result;
                read = 1;
                held = 0;
            }

            nint number = 0;
            if (pass.Continues)
                rows[number++] = before;
            foreach (var (dy, dz) in pass.Rows)
            {
                if ((uint)(y + dy) < size.Height && (uint)(z + dz) < size.Depth)
                    rows[number++] = here + ((((nint)dz * size.Height) + dy) * size.Width);
            }

            T* line = lines + (held++ * lineStride);
            before = line + from - left;
            Extrema<T, TV, TExtremum>.Of(rows, number, before, length);
            foreach (int x in pass.Columns)
                columns[read++] = line + x;
        }

        Extrema<T, TV, TExtremum>.Of(columns, read, result, count);
    }

    private sealed class Scratch(long samples, int pointers) : IDisposable
    {
        public AlignedBuffer<T> Samples { get; } = new(samples, clear: false);

        public AlignedBuffer<nint> Rows { get; } = new(pointers, clear: false);

        public AlignedBuffer<nint> Columns { get; } = new(pointers, clear: false);

        public void Dispose()
        {
            Samples.Dispose();
            Rows.Dispose();
            Columns.Dispose();
        }
    }
}
