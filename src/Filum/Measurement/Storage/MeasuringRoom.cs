using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>
/// The <see cref="TileRoom"/> of one measured mask, with a count of the memory that its network keeps. Threads may use
/// it together.
/// </summary>
/// <param name="room">The memory and the storage.</param>
/// <param name="maxThreads">See <see cref="Execution.MaxThreads"/>.</param>
internal sealed class MeasuringRoom(TileRoom room, int maxThreads)
{
    /// <summary>Runs, skeletons and centerlines take this share of the memory. The rest of them is stored.</summary>
    private const double HeldShare = 1.0 / 8;

    /// <summary>The share for blocks that were read back.</summary>
    private const double CacheShare = 1.0 / 16;

    /// <summary>
    /// The threads' tiles take at most this share of what is free, since the network grows beside them.
    /// </summary>
    private const double WorkingShare = 0.6;

    /// <summary>Several networks may have the same storage.</summary>
    private readonly string prefix = room.Scratch is null ? "" : $"network-{Guid.NewGuid():N}-";
    private readonly RecentCache<string, byte> cache = new(CacheShare * room.Bytes);
    private long kept;
    private long held;
    private long stored;

    /// <summary>See <see cref="NetworkOptions.TileSide"/>.</summary>
    public int? TileSide { get; init; }

    /// <summary>For the measures that are worked out when they are first asked for.</summary>
    public Execution Later => new() { MaxThreads = maxThreads };

    /// <summary>The most memory that a cache may take.</summary>
    public double CacheBytes => CacheShare * room.Bytes;

    private double Used => Volatile.Read(ref kept) + (Volatile.Read(ref stored) > 0 ? CacheBytes : 0);

    /// <summary>Counts memory that stays in use.</summary>
    /// <exception cref="TooLittleRoomException">There is not so much.</exception>
    public void Keep(long bytes)
    {
        Interlocked.Add(ref kept, bytes);
        Require(0);
    }

    public void Release(long bytes) => Interlocked.Add(ref kept, -bytes);

    /// <exception cref="TooLittleRoomException">So much memory is not free.</exception>
    public void Require(double bytes) => room.Require(Used + bytes);

    /// <summary>An execution with no more threads than there is memory for, if each takes some.</summary>
    /// <exception cref="TooLittleRoomException">There is none for one.</exception>
    public Execution Fitting(double bytesEach, Execution execution)
    {
        Require(bytesEach);
        double threads = WorkingShare * (room.Bytes - Used) / Math.Max(1, bytesEach);
        return execution with { MaxThreads = (int)Math.Clamp(threads, 1, execution.Threads) };
    }

    /// <summary>Whether something that could be stored stays in memory. If so, it is counted.</summary>
    public bool TryHold(long bytes)
    {
        if (room.Scratch is not null && Interlocked.Add(ref held, bytes) > HeldShare * room.Bytes)
            return false;
        Keep(bytes);
        return true;
    }

    /// <summary>A block that is held or stored, as there is room.</summary>
    public Block Put(ReadOnlySpan<byte> bytes)
    {
        if (TryHold(bytes.Length))
            return new(bytes.ToArray());
        var block = Reserve();
        block.Store(bytes);
        return block;
    }

    /// <summary>
    /// A block of the storage, whose bytes are yet to be given. <see cref="TryHold"/> must have failed.
    /// </summary>
    public Block Reserve() => new(this, FormattableString.Invariant($"{prefix}{Interlocked.Increment(ref stored)}"));

    private void Write(string name, ReadOnlySpan<byte> bytes) => room.Scratch!.Write(name, bytes);

    private byte[] Read(string name) =>
        cache.Get(name, key =>
            room.Scratch!.Read(key) ?? throw new IOException("A part of the network is gone from the scratch folder.")
        );

    /// <summary>Bytes that are in memory or in the storage.</summary>
    internal sealed class Block
    {
        private readonly byte[]? held;
        private readonly MeasuringRoom? room;
        private readonly string? name;

        public Block(byte[] bytes) => held = bytes;

        public Block(MeasuringRoom room, string name)
        {
            this.room = room;
            this.name = name;
        }

        public void Store(ReadOnlySpan<byte> bytes) => room!.Write(name!, bytes);

        /// <summary>The bytes, which must not be changed.</summary>
        public byte[] Read() => held ?? room!.Read(name!);
    }
}
