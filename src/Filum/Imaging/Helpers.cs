using System.Collections.Concurrent;
using System.Diagnostics;

namespace Filum.Imaging;

/// <summary>
/// Pool threads that join the caller of a <see cref="ParallelLoop"/>. Loops follow one another closely, and waking a
/// thread can take a fifth of a millisecond, so a helper stays awake for about that long before it returns to the pool.
/// </summary>
internal static class Helpers
{
    private static readonly long LingerTicks = Stopwatch.Frequency / 4000;
    private static readonly ConcurrentQueue<Action> Offers = new();
    private static int lingering;

    /// <summary>Offers work to a number of threads. They may come late, or after it is all done.</summary>
    public static void Invite(int count, Action work)
    {
        for (int i = 0; i < count; i++)
            Offers.Enqueue(work);
        for (int missing = Math.Min(count, Offers.Count - Volatile.Read(ref lingering)); missing > 0; missing--)
            ThreadPool.UnsafeQueueUserWorkItem(static _ => Help(), null);
    }

    /// <summary>Stays awake for a short while until a condition holds, and tells whether it came to.</summary>
    public static bool LingerUntil(Func<bool> condition)
    {
        for (long end = Stopwatch.GetTimestamp() + LingerTicks; !condition(); Thread.SpinWait(1))
        {
            if (Stopwatch.GetTimestamp() > end)
                return false;
        }

        return true;
    }

    private static void Help()
    {
        do
        {
            while (Offers.TryDequeue(out var work))
                work();
            Interlocked.Increment(ref lingering);
            LingerUntil(static () => !Offers.IsEmpty);
            Interlocked.Decrement(ref lingering);
        } while (!Offers.IsEmpty);
    }
}
