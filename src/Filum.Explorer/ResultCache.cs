namespace Filum.Explorer;

/// <summary>
/// Results by their keys, within a number of bytes. Those that were used longest ago go first, but never those of the
/// latest run.
/// </summary>
internal sealed class ResultCache(double mostBytes)
{
    private readonly OrderedDictionary<string, (Result Result, double Bytes)> results = [];
    private readonly HashSet<string> current = [];
    private double dropped;

    public double Bytes { get; private set; }

    /// <summary>
    /// What the latest run holds beyond the cache's own room. It counts against the memory for the work.
    /// </summary>
    public double Excess => Math.Max(0, Bytes - mostBytes);

    public void BeginRun()
    {
        lock (results)
            current.Clear();
    }

    public Result? Find(string key)
    {
        lock (results)
            return results.Remove(key, out var found) ? (results[key] = found).Result : null;
    }

    /// <summary>A result of the latest run, which is made if it is not there.</summary>
    public Result Use(string key, Func<Result> make)
    {
        var result = Find(key);
        if (result is null)
        {
            Trim();
            result = make();
        }

        lock (results)
        {
            current.Add(key);
            if (results.TryAdd(key, (result, result.Bytes)))
                Bytes += results[key].Bytes;
        }

        Trim();
        return result;
    }

    private void Trim()
    {
        lock (results)
        {
            while (
                Bytes > mostBytes
                && results.Keys.FirstOrDefault(key => !current.Contains(key)) is { } oldest
                && results.Remove(oldest, out var gone)
            )
            {
                Bytes = Bytes - gone.Bytes;
                dropped = dropped + gone.Bytes;
            }
        }

        // The collector would let what was dropped pile up to several times the cache.
        if (dropped > mostBytes / 4)
        {
            dropped = 0;
            GC.Collect();
        }
    }
}
