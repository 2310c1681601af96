using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Classical;

/// <summary>
/// The scans of a <see cref="Reconstruction"/>: forward and back over the pending runs of a band of rows. A band writes
/// its own rows only. It may read another's as they rise, which changes the route to the limit but not the limit.
/// </summary>
internal sealed unsafe class ReconstructionScan<T> : IVectorKernel<T>, IDisposable
    where T : unmanaged, INumber<T>, IMinMaxValue<T>
{
    private const int Room = PendingRuns.MaxLength;
    private const int RunsPerBand = 2048;
    private const int MostBands = 8;

    private readonly LevelImage<T> marker;
    private readonly LevelImage<T> mask;
    private readonly PendingRuns runs;
    private readonly GridStep[] wideRows;
    private readonly GridStep[] narrowRows;
    private readonly CancellationToken cancellation;

    /// <summary>Four lines, each with zeros on both sides as far as a run is long.</summary>
    private readonly AlignedBuffer<T> lines = new(9 * Room);
    private int start;
    private int end;
    private int visits;

    private ReconstructionScan(
        LevelImage<T> marker,
        LevelImage<T> mask,
        GridStep[] steps,
        PendingRuns runs,
        CancellationToken cancellation
    )
    {
        this.marker = marker;
        this.mask = mask;
        this.runs = runs;
        this.cancellation = cancellation;

        // A wide row holds three neighbors of a pixel, and a narrow one only the pixel in the same column.
        wideRows = Array.FindAll(steps, step => step.X == 1);
        narrowRows = Array.FindAll(steps, step => step.X == 0 && Array.IndexOf(steps, step with { X = 1 }) < 0);
    }

    /// <summary>Scans until no run is pending, or until the work amounts to a number of whole scans.</summary>
    public static void Run(
        LevelImage<T> marker,
        LevelImage<T> mask,
        GridStep[] steps,
        PendingRuns runs,
        int scans,
        Execution execution
    )
    {
        int rows = runs.Count / runs.PerRow;
        int bands = Math.Clamp(runs.Count / RunsPerBand, 1, Math.Min(rows, MostBands));
        var fitting = (runs.LeastLength * sizeof(T)) switch
        {
            >= 64 => VectorWidth.Bits512,
            >= 32 => VectorWidth.Bits256,
            >= 16 => VectorWidth.Bits128,
            _ => VectorWidth.Scalar,
        };
        var width = fitting < execution.ActualVectorWidth ? fitting : execution.ActualVectorWidth;

        // A round costs something even if it visits next to nothing.
        for (long left = (long)scans * runs.Count, round = 0; left > 0 && runs.Any(); left -= runs.Count / 64, round++)
        {
            ParallelLoop.For(
                bands,
                execution,
                () => new ReconstructionScan<T>(marker, mask, steps, runs, execution.CancellationToken),
                (index, scan) =>
                {
                    long band = round % 2 == 0 ? index : bands - 1 - index;
                    scan.start = (int)(rows * band / bands) * runs.PerRow;
                    scan.end = (int)(rows * (band + 1) / bands) * runs.PerRow;
                    scan.visits = 0;
                    Simd.Run<T, ReconstructionScan<T>>(width, ref scan);
                    Interlocked.Add(ref left, -scan.visits);
                }
            );
        }
    }

    public void Dispose() => lines.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void IVectorKernel<T>.Run<TV>()
    {
        fixed (
            T* levels = marker.Samples,
                limits = mask.Samples
        )
        {
            for (int run = start; (run = runs.Take(run, end, first: true)) >= 0; run++)
                Visit<TV>(run, levels, limits);
            for (int run = end; (run = runs.Take(start, run, first: false)) >= 0; )
                Visit<TV>(run, levels, limits);
        }
    }

    /// <summary>
    /// Raises a run as far as its neighboring rows and its own pixels can. In every loop, the last vector overlaps the
    /// one before.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Visit<TV>(int run, T* levels, T* limits)
        where TV : struct, IVector<TV, T>
    {
        if (++visits % 4096 == 0)
            cancellation.ThrowIfCancellationRequested();
        var (x, y, z, length) = runs[run];
        nint first = x + (mask.Size.Width * (y + ((nint)mask.Size.Height * z)));
        nint last = length - TV.Count;
        T* own = levels + first;
        T* limit = limits + first;
        T* raised = lines.Start + Room;
        T* wide = raised + (2 * Room);
        raised[length] = wide[length] = T.Zero;
        T** sources = stackalloc T*[9];

        int count = RowsAround(wideRows, own, y, z, sources);
        for (nint next = 0; next < length; next += TV.Count)
        {
            nint i = Math.Min(next, last);
            Highest(TV.Load(own + i), sources, count, i).Store(wide + i);
        }

        count = RowsAround(narrowRows, own, y, z, sources);
        TV changes = default;
        for (nint next = 0; next < length; next += TV.Count)
        {
            nint i = Math.Min(next, last);
            TV level = TV.Max(TV.Max(TV.Load(wide + i - 1), TV.Load(wide + i)), TV.Load(wide + i + 1));
            level = TV.Min(Highest(level, sources, count, i), TV.Load(limit + i));
            changes |= level ^ TV.Load(own + i);
            level.Store(raised + i);
        }

        if (TV.IsZero(changes))
            return;
        raised = Spread<TV>(limit, length);
        bool atStart = raised[0] != own[0];
        bool atEnd = raised[length - 1] != own[length - 1];
        for (nint next = 0; next < length; next += TV.Count)
            TV.Load(raised + Math.Min(next, last)).Store(own + Math.Min(next, last));
        runs.Changed(run, y, z, atStart, atEnd);
    }

    /// <summary>
    /// Reconstructs the first line along itself, and tells which line holds the result. Each pass doubles the reach r:
    /// a level moves r pixels either way through a <i>gate</i>, the mask's minimum over a pixel and the r before it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T* Spread<TV>(T* limit, nint length)
        where TV : struct, IVector<TV, T>
    {
        T* source = lines.Start + Room;
        T* target = source + (2 * Room);
        T* gates = target + (2 * Room);
        T* longerGates = gates + (2 * Room);
        nint last = length - TV.Count;
        for (nint next = 0; next < length; next += TV.Count)
            TV.Load(limit + Math.Min(next, last)).Store(longerGates + Math.Min(next, last));
        for (nint next = 0; next < length; next += TV.Count)
        {
            nint i = Math.Min(next, last);
            TV.Min(TV.Load(longerGates + i), TV.Load(longerGates + i - 1)).Store(gates + i);
        }

        for (nint reach = 1; reach < length; reach *= 2)
        {
            TV changes = default;
            for (nint next = 0; next < length; next += TV.Count)
            {
                nint i = Math.Min(next, last);
                TV level = TV.Load(source + i);
                TV gate = TV.Load(gates + i);
                TV raised = TV.Max(
                    level,
                    TV.Max(
                        TV.Min(gate, TV.Load(source + i - reach)),
                        TV.Min(TV.Load(gates + i + reach), TV.Load(source + i + reach))
                    )
                );
                changes |= raised ^ level;
                raised.Store(target + i);
                TV.Min(gate, TV.Load(gates + i - reach)).Store(longerGates + i);
            }

            if (TV.IsZero(changes))
                break;
            T* spare = source;
            T* spareGates = gates;
            source = target;
            target = spare;
            gates = longerGates;
            longerGates = spareGates;
        }

        return source;
    }

    /// <summary>Lists the same columns in the other rows that some steps lead to, and counts them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int RowsAround(GridStep[] steps, T* own, int y, int z, T** rows)
    {
        var size = mask.Size;
        int count = 0;
        foreach (var step in steps)
        {
            if ((step.Y | step.Z) != 0 && size.Contains(0, y + step.Y, z + step.Z))
                rows[count++] = own + (size.Width * (step.Y + ((nint)size.Height * step.Z)));
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TV Highest<TV>(TV level, T** rows, int count, nint i)
        where TV : struct, IVector<TV, T>
    {
        for (int row = 0; row < count; row++)
            level = TV.Max(level, TV.Load(rows[row] + i));
        return level;
    }
}
