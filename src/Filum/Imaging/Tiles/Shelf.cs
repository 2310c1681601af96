using System.Runtime.InteropServices;

namespace Filum.Imaging;

/// <summary>What a <see cref="Shelf{T}"/> holds for a tile.</summary>
internal interface IShelved
{
    /// <summary>About its memory.</summary>
    long Bytes { get; }
}

/// <summary>How a tile that costs more to make than to read is stored.</summary>
/// <param name="Write">Gives its bytes.</param>
/// <param name="Read">Gives it back from those.</param>
internal sealed record Storage<T>(Action<T, BinaryWriter> Write, Func<BinaryReader, T> Read)
{
    /// <summary>If it has one, each tile goes among the room's finished ones as soon as it is made.</summary>
    public string? FinishedName { get; init; }
}

/// <summary>A plain value of a whole image.</summary>
internal sealed record Whole<T>(T Value) : IShelved
    where T : unmanaged
{
    long IShelved.Bytes => 0;

    public static Storage<Whole<T>> StorageAs(string name) =>
        new((whole, writer) => writer.WriteArray([whole.Value]), reader => new(reader.ReadArray<T>()[0]))
        {
            FinishedName = name,
        };
}

/// <summary>
/// A value for each tile, made when it is first asked for and kept in a <see cref="TileCache"/>. It must follow from
/// the tile alone, so that it makes no difference whether it is kept or made again. Threads may share it.
/// </summary>
internal sealed class Shelf<T>
    where T : class, IShelved
{
    private readonly TileCache cache;
    private readonly Func<int, Execution, T> make;
    private readonly Storage<T>? storage;
    private readonly ITileStore? store;
    private readonly bool isFinishedWork;
    private readonly string name;
    private readonly Slot?[] slots;

    /// <param name="cache">Keeps the values.</param>
    /// <param name="count">The tiles.</param>
    /// <param name="make">It runs in a scope of the cache's recycler, and must not keep the memory of that.</param>
    /// <param name="storage">Null for a value that is simply made again.</param>
    public Shelf(TileCache cache, int count, Func<int, Execution, T> make, Storage<T>? storage = null)
    {
        this.cache = cache;
        this.make = make;
        this.storage = storage;
        isFinishedWork = storage?.FinishedName is not null && cache.Room.Finished is not null;
        store = isFinishedWork ? cache.Room.Finished : cache.Room.Scratch;
        name = isFinishedWork ? storage!.FinishedName! : cache.NewShelfName();
        slots = new Slot[count];
    }

    /// <summary>The value of a tile if it is in memory. This does not count as a use.</summary>
    public T? Peek(int tile) => slots[tile]?.Value;

    /// <summary>Whether a tile is among the room's finished ones.</summary>
    public bool IsFinished(int tile) => isFinishedWork && store!.Has(NameOf(tile));

    public T Get(int tile, Execution execution)
    {
        var slot = SlotOf(tile);
        if (slot.Value is { } held)
        {
            cache.Touch(slot.Entry!);
            return held;
        }

        lock (slot)
            return slot.Value ?? Bring(tile, slot, execution);
    }

    /// <summary>Takes a value that was made along with something else, unless it has one or is making it.</summary>
    public void Offer(int tile, T value)
    {
        var slot = SlotOf(tile);
        if (!Monitor.TryEnter(slot))
            return;
        try
        {
            if (slot.Value is null)
                Keep(tile, slot, value);
        }
        finally
        {
            Monitor.Exit(slot);
        }
    }

    /// <summary>
    /// Shows the values of some tiles, in no fixed order and perhaps on several threads. Those that another thread is
    /// making come last.
    /// </summary>
    public void Visit(List<int> tiles, Execution execution, Action<int, T> visit)
    {
        List<int> missing = [];
        foreach (int tile in tiles)
        {
            if (Peek(tile) is null)
                missing.Add(tile);
            else
                visit(tile, Get(tile, execution));
        }

        if (missing.Count == 0)
            return;
        var quiet = execution with { Progress = null };
        var inner = quiet with { MaxThreads = Math.Max(1, execution.Threads / missing.Count) };
        bool[] isBusy = new bool[missing.Count];
        ParallelLoop.For(missing.Count, quiet, index =>
        {
            if (GetUnlessBusy(missing[index], inner) is { } value)
                visit(missing[index], value);
            else
                isBusy[index] = true;
        });
        for (int index = 0; index < isBusy.Length; index++)
        {
            if (isBusy[index])
                visit(missing[index], Get(missing[index], quiet));
        }
    }

    private T? GetUnlessBusy(int tile, Execution execution)
    {
        var slot = SlotOf(tile);
        if (!Monitor.TryEnter(slot))
            return null;
        try
        {
            return slot.Value ?? Bring(tile, slot, execution);
        }
        finally
        {
            Monitor.Exit(slot);
        }
    }

    private Slot SlotOf(int tile) =>
        slots[tile] ?? Interlocked.CompareExchange(ref slots[tile], new(), null) ?? slots[tile]!;

    private string NameOf(int tile) => $"{name}-{tile}";

    private T Bring(int tile, Slot slot, Execution execution)
    {
        var value = slot.IsStored || isFinishedWork ? Load(tile) : null;
        slot.IsStored = value is not null;
        if (value is null)
        {
            using var scope = cache.Recycler.Open();
            value = make(tile, execution);
        }

        return Keep(tile, slot, value);
    }

    private T Keep(int tile, Slot slot, T value)
    {
        if (isFinishedWork)
            Save(tile, slot, value);
        slot.Entry = new(value.Bytes, () => Drop(tile, slot));
        slot.Value = value;

        // A costly tile with nowhere to go stays.
        if (storage is null || store is not null)
            cache.Add(slot.Entry);
        return value;
    }

    private void Drop(int tile, Slot slot)
    {
        Save(tile, slot, slot.Value!);
        slot.Value = null;
    }

    private T? Load(int tile)
    {
        using var foreign = Recycler.Suspend();
        if (store!.Read(NameOf(tile)) is not { } block)
            return null;
        using var reader = new BinaryReader(new MemoryStream(block));
        return storage!.Read(reader);
    }

    private void Save(int tile, Slot slot, T value)
    {
        if (storage is null || slot.IsStored)
            return;
        using var foreign = Recycler.Suspend();
        using var block = new MemoryStream((int)Math.Min(value.Bytes, Array.MaxLength));
        using var writer = new BinaryWriter(block);
        storage.Write(value, writer);
        store!.Write(NameOf(tile), block.GetBuffer().AsSpan(0, (int)block.Length));
        slot.IsStored = true;
    }

    private sealed class Slot
    {
        public volatile T? Value;

        public TileCache.Entry? Entry { get; set; }

        public bool IsStored { get; set; }
    }
}

/// <summary>Stores arrays of plain values.</summary>
internal static class StoredArrays
{
    public static void WriteArray<T>(this BinaryWriter writer, T[] values)
        where T : unmanaged
    {
        writer.Write(values.Length);
        writer.Write(MemoryMarshal.AsBytes(values.AsSpan()));
    }

    public static T[] ReadArray<T>(this BinaryReader reader)
        where T : unmanaged
    {
        T[] values = GC.AllocateUninitializedArray<T>(reader.ReadInt32());
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }
}
