using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Classical;

/// <summary>
/// The extremum over a ball that spans much of a volume, where a <see cref="FlatFilter{T, TExtremum}"/> would read most
/// of the rows for each row of the result. This takes them from the one with the best sample down, and stops at the
/// first that has nothing better than the worst of the result so far.
/// </summary>
internal sealed unsafe class WideFilter<T, TExtremum>(
    T* source,
    T* target,
    ImageSize size,
    FlatPlan plan,
    Execution execution
) : IVectorKernel<T>
    where T : unmanaged, INumber<T>, IMinMaxValue<T>
    where TExtremum : struct, IExtremum
{
    /// <summary>The rows are taken in batches, each of which costs one read of every column of the plan.</summary>
    private const int FirstBatch = 64;
    private const int BatchGrowth = 4;

    /// <summary>With fewer rows than this for each column, the batches cost more than they save.</summary>
    private const int LeastRowsPerColumn = 64;

    /// <summary>With a smaller share of the volume's rows, so does passing over those that are out of reach.</summary>
    private const double LeastShareOfRows = 0.25;

    private const int None = -1;

    private readonly int rowCount = size.Height * size.Depth;

    private static bool IsMaximum => typeof(TExtremum) == typeof(Maximum);

    /// <summary>Whether this filter can take a plan, and is likely to be the faster.</summary>
    public static bool Suits(FlatPlan plan, ImageSize size)
    {
        long rows = plan.Passes.Sum(pass => (long)pass.Rows.Length);
        long columns = plan.Passes.Sum(pass => (long)pass.Columns.Length);
        return size.IsVolume
            && rows >= LeastRowsPerColumn * columns
            && rows >= LeastShareOfRows * size.Height * size.Depth
            && plan.Passes.Skip(1).All(pass => pass.Continues);
    }

    public void Run<TV>()
        where TV : struct, IVector<TV, T>
    {
        int[] passes = PassesByOffset();
        var ranked = RankedRows();
        ParallelLoop.For(
            rowCount,
            execution,
            () => new Scratch(size.Width + (2L * plan.Reach), plan, rowCount),
            (row, scratch) => FilterRow<TV>(row, ranked, passes, scratch)
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsBetter(T one, T other) => IsMaximum ? one > other : one < other;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T ExtremeOf(T* row, bool isBest)
    {
        T extreme = row[0];
        for (int x = 1; x < size.Width; x++)
        {
            if (isBest ? IsBetter(row[x], extreme) : IsBetter(extreme, row[x]))
                extreme = row[x];
        }

        return extreme;
    }

    /// <summary>The place of an offset between two rows, in a table of all that the volume has.</summary>
    private long IndexOf(int dy, int dz) => ((dz + size.Depth - 1L) * ((2L * size.Height) - 1)) + dy + size.Height - 1;

    private int[] PassesByOffset()
    {
        int[] passes = new int[IndexOf(size.Height - 1, size.Depth - 1) + 1];
        Array.Fill(passes, None);
        foreach (var (index, pass) in plan.Passes.Index())
        {
            foreach (var (dy, dz) in pass.Rows)
                passes[IndexOf(dy, dz)] = index;
        }

        return passes;
    }

    private RankedRow[] RankedRows()
    {
        var rows = new RankedRow[rowCount];
        ParallelLoop.Rows(rowCount, size.Width, execution with { Progress = null }, row =>
        {
            var (z, y) = Math.DivRem(row, size.Height);
            rows[row] = new(ExtremeOf(source + ((nint)row * size.Width), isBest: true), y, z);
        });
        return [.. IsMaximum ? rows.OrderByDescending(row => row.Best) : rows.OrderBy(row => row.Best)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FilterRow<TV>(int row, RankedRow[] ranked, int[] passes, Scratch scratch)
        where TV : struct, IVector<TV, T>
    {
        var (z, y) = Math.DivRem(row, size.Height);
        T* result = target + ((nint)row * size.Width);
        T worst = TExtremum.Identity<T>();
        new Span<T>(result, size.Width).Fill(worst);
        int rank = 0;
        for (long batch = FirstBatch; CanImprove(ranked, rank, worst); batch *= BatchGrowth)
        {
            Array.Fill(scratch.FirstOfPass, None);
            for (long taken = 0; taken < batch && CanImprove(ranked, rank, worst); rank++)
            {
                int pass = passes[IndexOf(ranked[rank].Y - y, ranked[rank].Z - z)];
                if (pass == None)
                    continue;
                scratch.NextInPass[rank] = scratch.FirstOfPass[pass];
                scratch.FirstOfPass[pass] = rank;
                taken++;
            }

            AddBatch<TV>(ranked, scratch, result);
            worst = ExtremeOf(result, isBest: false);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool CanImprove(RankedRow[] ranked, int rank, T worst) =>
        rank < ranked.Length && IsBetter(ranked[rank].Best, worst);

    /// <summary>Goes through the plan with only the rows that are listed in the scratch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddBatch<TV>(RankedRow[] ranked, Scratch scratch, T* result)
        where TV : struct, IVector<TV, T>
    {
        scratch.Line.Span(0, (int)scratch.Line.Length).Fill(TExtremum.Identity<T>());
        T* line = scratch.Line.Start + plan.Reach;
        bool isEmpty = true;
        for (int pass = 0; pass < plan.Passes.Length; pass++)
        {
            for (int rank = scratch.FirstOfPass[pass]; rank != None; rank = scratch.NextInPass[rank])
            {
                nint row = ((nint)ranked[rank].Z * size.Height) + ranked[rank].Y;
                Extrema<T, TV, TExtremum>.Of(line, source + (row * size.Width), line, size.Width);
                isEmpty = false;
            }

            if (isEmpty)
                continue;
            foreach (int x in plan.Passes[pass].Columns)
                Extrema<T, TV, TExtremum>.Of(result, line + x, result, size.Width);
        }
    }

    private readonly record struct RankedRow(T Best, int Y, int Z);

    /// <summary>A line with a margin of the plan's reach, and a linked list of ranks for each pass.</summary>
    private sealed class Scratch(long lineLength, FlatPlan plan, int rows) : IDisposable
    {
        public AlignedBuffer<T> Line { get; } = new(lineLength, clear: false);

        public int[] FirstOfPass { get; } = new int[plan.Passes.Length];

        public int[] NextInPass { get; } = new int[rows];

        public void Dispose() => Line.Dispose();
    }
}
