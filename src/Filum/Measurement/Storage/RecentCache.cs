namespace Filum.Measurement;

/// <summary>The arrays that were used last, up to some bytes but one at least. Threads may use it together.</summary>
internal sealed class RecentCache<TKey, TItem>(double mostBytes)
    where TKey : notnull
    where TItem : unmanaged
{
    private readonly Lock gate = new();
    private readonly Dictionary<TKey, LinkedListNode<(TKey Key, TItem[] Items)>> entries = [];

    /// <summary>The one that was used longest ago is first.</summary>
    private readonly LinkedList<(TKey Key, TItem[] Items)> byUse = [];
    private long bytes;

    public TItem[] Get(TKey key, Func<TKey, TItem[]> make)
    {
        lock (gate)
        {
            if (entries.TryGetValue(key, out var entry))
            {
                byUse.Remove(entry);
                byUse.AddLast(entry);
                return entry.Value.Items;
            }
        }

        var items = make(key);
        lock (gate)
        {
            if (!entries.ContainsKey(key))
                Add(key, items);
        }

        return items;
    }

    private void Add(TKey key, TItem[] items)
    {
        entries[key] = byUse.AddLast((key, items));
        bytes += Buffer.ByteLength(items);
        while (bytes > mostBytes && byUse.Count > 1)
        {
            var oldest = byUse.First!.Value;
            byUse.RemoveFirst();
            entries.Remove(oldest.Key);
            bytes -= Buffer.ByteLength(oldest.Items);
        }
    }
}
