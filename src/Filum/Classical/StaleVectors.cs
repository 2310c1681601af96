using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Classical;

/// <summary>
/// Which vectors of a plane each substep of a cycle has to recompute, a bit for each. A change at one substep makes its
/// neighbors stale for the next. At first all are stale.
/// </summary>
/// <remarks>
/// Many substeps go down the image together, each <see cref="reach"/> behind the one before it, so that a band stays in
/// the cache for all of them. A substep thus sees its neighbors after the substep before it and before the substep
/// after it, just as if each went over the whole image in turn.
/// </remarks>
internal sealed unsafe class StaleVectors : IDisposable
{
    public const int PerWord = 64;

    /// <summary>
    /// In words: the band that one substep takes at a time, and how far the last substep may trail the first.
    /// </summary>
    private const int Band = 16;
    private const int MostLag = 192;

    private readonly int substeps;
    private readonly int words;
    private readonly int reach;
    private readonly int stride;
    private readonly int[] distances;
    private readonly AlignedBuffer<ulong> bits;

    /// <param name="substeps">The length of the cycle.</param>
    /// <param name="vectors">How many there are.</param>
    /// <param name="distances">From a vector to its neighbors across the rows, in vectors.</param>
    public StaleVectors(int substeps, long vectors, int[] distances)
    {
        this.substeps = substeps;
        this.distances = distances;
        words = checked((int)((vectors + PerWord - 1) / PerWord));
        reach = (distances.Append(1).Max() + PerWord - 1) / PerWord;
        stride = words + (2 * (reach + 1));
        bits = new((long)substeps * stride);
        for (int substep = 0; substep < substeps; substep++)
            new Span<ulong>(Of(substep), words).Fill(ulong.MaxValue);
    }

    /// <summary>The work of the substeps.</summary>
    public interface ISubsteps
    {
        /// <summary>Recomputes the vectors of one word that are stale.</summary>
        Changes Recompute(int substep, int word, ulong stale);
    }

    /// <summary>Runs the cycle until nothing is stale.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Settle<TSubsteps>(TSubsteps work, Execution execution)
        where TSubsteps : struct, ISubsteps
    {
        int together = substeps * Math.Max(1, MostLag / reach / substeps);
        int lag = (together - 1) * reach;
        long all = Count();
        long fewest = all;
        for (long left = all; left > 0; left = Count())
        {
            fewest = Math.Min(fewest, left);
            execution.Report(1 - Math.Sqrt((double)fewest / all));
            for (int front = 0; front - lag < words; front += Band)
            {
                execution.CancellationToken.ThrowIfCancellationRequested();
                for (int step = AnyWithin(front - lag, front + Band) ? 0 : together; step < together; step++)
                    Advance(work, step % substeps, front - (step * reach));
            }
        }
    }

    public void Dispose() => bits.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Advance<TSubsteps>(TSubsteps work, int substep, int start)
        where TSubsteps : struct, ISubsteps
    {
        ulong* own = Of(substep);
        ulong* next = Of((substep + 1) % substeps);
        for (int word = Math.Max(0, start), end = Math.Min(words, start + Band); word < end; word++)
        {
            if (own[word] == 0)
                continue;
            var (any, first, last) = work.Recompute(substep, word, own[word]);
            own[word] = 0;
            if (any == 0)
                continue;
            next[word - 1] |= first << (PerWord - 1);
            next[word] |= any | (first >> 1) | (last << 1);
            next[word + 1] |= last >> (PerWord - 1);
            foreach (int distance in distances)
            {
                ulong* there = next + word + (distance >> 6);
                there[0] |= any << distance;
                there[1] |= any >> 1 >> ~distance;
            }
        }
    }

    private ulong* Of(int substep) => bits.Start + ((long)substep * stride) + reach + 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool AnyWithin(int start, int end)
    {
        start = Math.Max(0, start);
        end = Math.Min(words, end);
        bool any = false;
        for (int substep = 0; substep < substeps && !any; substep++)
            any = new Span<ulong>(Of(substep) + start, end - start).ContainsAnyExcept(0UL);
        return any;
    }

    /// <summary>Between two passes, only the first substep has work.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private long Count()
    {
        long count = 0;
        foreach (ulong word in new Span<ulong>(Of(0), words))
            count += BitOperations.PopCount(word);
        return count;
    }

    /// <summary>The vectors of a word that changed: in any lane, in their first, and in their last.</summary>
    public readonly record struct Changes(ulong Any, ulong First, ulong Last);
}
