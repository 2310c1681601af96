namespace Filum.Operations.Chains;

/// <summary>
/// Keeps the process near a limit until it is disposed of. The collector knows nothing of that limit: it would let
/// garbage pile up, and keep the memory that it has freed.
/// </summary>
internal sealed class GarbagePacer : IDisposable
{
    private const int PeriodInMilliseconds = 10;

    /// <summary>Where what is in use nears the limit, this share of it may pile up between collections.</summary>
    private const double SlackShare = 1.0 / 8;
    private const long LeastSlack = 16 << 20;

    private readonly ManualResetEventSlim stop = new();
    private readonly Thread thread;

    /// <param name="limit">The bytes that the process may have.</param>
    public GarbagePacer(long limit)
    {
        thread = new(() => Pace(limit)) { IsBackground = true };
        thread.Start();
    }

    public void Dispose()
    {
        stop.Set();
        thread.Join();
        stop.Dispose();
    }

    private void Pace(long limit)
    {
        long slack = Math.Max(LeastSlack, (long)(limit * SlackShare));
        long ceiling = Math.Max(limit, Environment.WorkingSet + slack);
        while (!stop.Wait(PeriodInMilliseconds))
        {
            if (Environment.WorkingSet <= ceiling)
                continue;
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            ceiling = Math.Max(limit, Environment.WorkingSet + slack);
        }
    }
}
