namespace Filum.Imaging;

/// <summary>Keeps blocks of bytes outside of memory. Threads may use it together.</summary>
internal interface ITileStore
{
    /// <summary>Whether there is a block of a name.</summary>
    bool Has(string name);

    /// <summary>The block of a name, or null if there is none.</summary>
    byte[]? Read(string name);

    /// <summary>Stores a block, whole or not at all, under a name of lowercase letters, digits and hyphens.</summary>
    void Write(string name, ReadOnlySpan<byte> block);
}

/// <summary>The memory and the storage of work that goes tile by tile. They never change its result.</summary>
internal sealed record TileRoom
{
    public static TileRoom Unlimited { get; } = new();

    /// <summary>The most memory that the work may take, with its result.</summary>
    public double Bytes { get; init; } = double.PositiveInfinity;

    /// <summary>The most of that for tiles that are kept to be used again. More than the default spares little work.</summary>
    public double MostCached { get; init; } = 1 << 30;

    /// <summary>For what does not fit in that, while the run lasts. Without it, everything stays in memory.</summary>
    public ITileStore? Scratch { get; init; }

    /// <summary>
    /// For the survey and the finished tiles of one operation, with one set of options, on one image. It may hold those
    /// of an earlier run that was killed, and other shards may be adding theirs.
    /// </summary>
    public ITileStore? Finished { get; init; }

    /// <exception cref="TooLittleRoomException">It has less memory.</exception>
    public void Require(double bytes)
    {
        if (bytes > Bytes)
            throw new TooLittleRoomException(bytes);
    }

    /// <summary>How many tiles can be worked on at once, if each takes some memory: one at least.</summary>
    public int ThreadsFor(double bytesEach, Execution execution) =>
        (int)Math.Clamp(Bytes / bytesEach, 1, execution.Threads);
}

/// <summary>Work does not fit in its <see cref="TileRoom"/>, even a tile at a time.</summary>
internal sealed class TooLittleRoomException(double bytes)
    : OutOfMemoryException($"The work needs about {(long)bytes >> 20} MiB of memory.")
{
    public double NeededBytes => bytes;
}
