using System.Runtime.ExceptionServices;

namespace Filum.Imaging;

/// <summary>
/// The one parallel loop. Threads take items in order from a shared counter; between items it checks for cancellation,
/// and the calling thread reports progress.
/// </summary>
internal static class ParallelLoop
{
    /// <summary>Runs <paramref name="body"/> on each index below <paramref name="count"/>.</summary>
    public static void For(int count, Execution execution, Action<int> body) =>
        For(count, execution, () => body, static (index, run) => run(index));

    /// <summary>The same, with scratch space that each thread makes once, and disposes of if it can be.</summary>
    public static void For<TScratch>(
        int count,
        Execution execution,
        Func<TScratch> makeScratch,
        Action<int, TScratch> body
    )
    {
        var loop = new Loop<TScratch>(count, execution, makeScratch, body);
        Helpers.Invite(Math.Min(execution.Threads, count) - 1, loop.Help);
        loop.Lead();
        execution.Report(1);
    }

    /// <summary>
    /// Runs <paramref name="body"/> on consecutive ranges (start, end) of at most <paramref name="size"/> indices.
    /// </summary>
    public static void Ranges(int count, int size, Execution execution, Action<int, int> body) =>
        For(Blocks(count, size), execution, block => body(block * size, (int)Math.Min(count, (block + 1L) * size)));

    /// <summary>
    /// Runs <paramref name="body"/> on each row, handing rows out in blocks that are worth a thread's while.
    /// </summary>
    public static void Rows(int rows, int width, Execution execution, Action<int> body) =>
        Ranges(rows, Math.Max(1, 16384 / width), execution, (start, end) =>
        {
            for (int row = start; row < end; row++)
                body(row);
        });

    /// <summary>How many blocks of a size cover a count.</summary>
    public static int Blocks(int count, int size) => (int)(((long)count + size - 1) / size);

    private sealed class Loop<TScratch>(
        int count,
        Execution execution,
        Func<TScratch> makeScratch,
        Action<int, TScratch> body
    )
    {
        private readonly object gate = new();
        private long taken = -1;
        private int helping;
        private ExceptionDispatchInfo? failure;

        /// <summary>
        /// Works until no item is left, waits for those that helpers still hold, and rethrows the first failure.
        /// </summary>
        public void Lead()
        {
            Work(execution.Progress);
            if (!Helpers.LingerUntil(() => Volatile.Read(ref helping) == 0))
            {
                lock (gate)
                {
                    while (Volatile.Read(ref helping) > 0)
                        Monitor.Wait(gate);
                }
            }

            failure?.Throw();
        }

        public void Help()
        {
            Interlocked.Increment(ref helping);
            Work(null);
            Interlocked.Decrement(ref helping);
            lock (gate)
                Monitor.Pulse(gate);
        }

        private void Work(IProgress<double>? progress)
        {
            long index = Interlocked.Increment(ref taken);
            if (index >= count)
                return;
            try
            {
                var scratch = makeScratch();
                using var owned = scratch as IDisposable;
                for (; index < count; index = Interlocked.Increment(ref taken))
                {
                    execution.CancellationToken.ThrowIfCancellationRequested();
                    progress?.Report((double)index / count);
                    body((int)index, scratch);
                }
            }
            catch (Exception exception)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(exception), null);
                Interlocked.Exchange(ref taken, count);
            }
        }
    }
}
