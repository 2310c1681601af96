namespace Filum.IO.Zarr;

/// <summary>The decoded chunks that were used last, for boxes that take only a part of each. Threads may share it.</summary>
internal sealed class ChunkCache(int capacity)
{
    private readonly OrderedDictionary<string, Lazy<byte[]>> chunks = [];
    private readonly Lock gate = new();

    public byte[] Get(string key, Func<byte[]> decode)
    {
        Lazy<byte[]>? chunk;
        lock (gate)
        {
            if (!chunks.Remove(key, out chunk) && chunks.Count == capacity)
                chunks.RemoveAt(0);
            chunks[key] = chunk ??= new(decode);
        }

        return chunk.Value;
    }
}
