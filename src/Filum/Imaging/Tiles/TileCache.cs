using System.Runtime.InteropServices;

namespace Filum.Imaging;

/// <summary>
/// Holds the tiles of all the stages of one run, within a share of its room. When that is full, the tiles that were
/// used longest ago go: into the room's scratch store if they were costly, and else for good.
/// </summary>
internal sealed class TileCache(TileRoom room)
{
    /// <summary>The share of the room that tiles take. The rest is for the work on them.</summary>
    private const double ShareOfRoom = 0.3;

    /// <summary>The share of the budget that is freed at once.</summary>
    private const double ShareFreed = 0.2;

    /// <summary>Fewer bytes are not worth a collection of their own.</summary>
    private const long LeastGarbage = 16 << 20;

    /// <summary>The share of the budget by which the heap may grow between collections.</summary>
    private const double ShareOfGarbage = 0.25;

    private readonly double budget = Math.Min(room.MostCached, ShareOfRoom * room.Bytes);
    private readonly List<Entry> entries = [];
    private readonly Lock evicting = new();
    private readonly string prefix = Guid.NewGuid().ToString("N");
    private long bytes;
    private long heapAfterTidying = GC.GetTotalMemory(forceFullCollection: false);
    private long clock;
    private int shelves;

    public TileRoom Room => room;

    public Recycler Recycler { get; } = new();

    /// <summary>The part of the room that is left for the work.</summary>
    public TileRoom Work => room with { Bytes = (1 - ShareOfRoom) * room.Bytes };

    /// <summary>Refuses work that does not fit beside the tiles.</summary>
    public void Require(double workBytes) => room.Require(workBytes / (1 - ShareOfRoom));

    /// <summary>A value of the whole image: from the room's finished work, or else found and put there.</summary>
    public T Once<T>(Storage<T> storage, Func<T> find)
        where T : class, IShelved
    {
        var shelf = new Shelf<T>(this, 1, (_, _) => find(), storage);
        return shelf.Get(0, default);
    }

    /// <summary>
    /// Works on some tiles, each in a scope of the recycler. It takes as many threads as there is room for, and those
    /// that get no tile of their own work inside the others.
    /// </summary>
    /// <exception cref="TooLittleRoomException">There is no room for one.</exception>
    public void ForEach(int count, double bytesEach, Execution execution, Action<int, Execution> work)
    {
        Require(bytesEach);
        int threads = Work.ThreadsFor(bytesEach, execution);
        int atOnce = Math.Clamp(count, 1, threads);
        var inner = execution with { Progress = null, MaxThreads = threads / atOnce };
        ParallelLoop.For(count, execution with { MaxThreads = atOnce }, index =>
        {
            using var scope = Recycler.Open();
            work(index, inner);
            if (double.IsFinite(room.Bytes))
                Tidy();
        });
    }

    /// <summary>Frees what can be freed, before work that needs the room, unless most of that is free.</summary>
    public void MakeRoom()
    {
        if (GC.GetTotalMemory(forceFullCollection: false) < budget || double.IsInfinity(room.Bytes))
            return;
        Recycler.Clear();
        Evict(downTo: 0);

        // This kind of collection also gives the memory back to the system.
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        heapAfterTidying = GC.GetTotalMemory(forceFullCollection: false);
    }

    internal string NewShelfName() => $"{prefix}-{Interlocked.Increment(ref shelves)}";

    internal void Touch(Entry entry) => entry.UsedAt = Interlocked.Increment(ref clock);

    internal void Add(Entry entry)
    {
        Touch(entry);
        lock (entries)
        {
            entries.Add(entry);
            bytes += entry.Bytes;
        }

        if (Volatile.Read(ref bytes) > budget)
            Evict(downTo: (1 - ShareFreed) * budget);
    }

    /// <summary>The collector would let several budgets of garbage pile up first.</summary>
    private void Tidy()
    {
        if (
            GC.GetTotalMemory(forceFullCollection: false) - heapAfterTidying
            < Math.Max(LeastGarbage, ShareOfGarbage * budget)
        )
        {
            return;
        }

        GC.Collect();
        heapAfterTidying = GC.GetTotalMemory(forceFullCollection: false);
    }

    private void Evict(double downTo)
    {
        lock (evicting)
        {
            List<Entry> leaving = [];
            lock (entries)
            {
                if (downTo > 0 && bytes <= budget)
                    return;

                // Other threads go on using tiles, so they are sorted by a copy of their times.
                long[] times = [.. entries.ConvertAll(entry => entry.UsedAt)];
                times.AsSpan().Sort(CollectionsMarshal.AsSpan(entries));
                for (; leaving.Count < entries.Count && bytes > downTo; bytes -= leaving[^1].Bytes)
                    leaving.Add(entries[leaving.Count]);
                entries.RemoveRange(0, leaving.Count);
            }

            leaving.ForEach(entry => entry.Leave());
            leaving.Clear();
            Tidy();
        }
    }

    /// <summary>A tile in memory.</summary>
    /// <param name="bytes">Its size.</param>
    /// <param name="leave">Lets go of it.</param>
    internal sealed class Entry(long bytes, Action leave)
    {
        public long Bytes => bytes;

        public long UsedAt { get; set; }

        public void Leave() => leave();
    }
}
