namespace Filum.Imaging;

/// <summary>Cuts one thread's many small results from a few blocks that are large enough for huge pages.</summary>
internal sealed class Arena<T>
    where T : unmanaged
{
    private const int MostElements = 2 << 20;

    private Memory<T> rest;

    /// <summary>
    /// Memory that is not cleared. A new block is made no larger than <paramref name="toCome"/> such pieces need.
    /// </summary>
    public Memory<T> Take(int count, int toCome)
    {
        if (rest.Length < count)
            rest = LargeMemory.Uninitialized<T>((int)Math.Max(count, Math.Min(MostElements, (long)count * toCome)));
        var piece = rest[..count];
        rest = rest[count..];
        return piece;
    }
}
