using System.Collections.Concurrent;
using Filum.Segmentation;

namespace Filum.Tests.Segmentation;

/// <summary>Tiles so small that a test's image has many.</summary>
internal static class Tiny
{
    /// <summary>For comparison: so large that it has one.</summary>
    public static TileSizes OneTile { get; } = new(new(512, 512, 512), new(512, 512, 512), new(512, 512, 512), long.MaxValue);

    public static TileSizes For(ImageSize size, long mostSurveyed = long.MaxValue) =>
        size.IsVolume
            ? new(new(32, 32, 32), new(16, 16, 16), new(48, 48, 48), mostSurveyed)
            : new(new(128, 128), new(32, 32), new(128, 128), mostSurveyed);
}

/// <summary>A store in memory, which counts what it is given.</summary>
internal sealed class MemoryStore : ITileStore
{
    private int writes;

    public ConcurrentDictionary<string, byte[]> Blocks { get; } = [];

    public int Writes => writes;

    public bool Has(string name) => Blocks.ContainsKey(name);

    public byte[] Read(string name) => Blocks.GetValueOrDefault(name);

    public void Write(string name, ReadOnlySpan<byte> block)
    {
        Blocks[name] = block.ToArray();
        Interlocked.Increment(ref writes);
    }
}
