using System.Collections.Concurrent;
using Filum.IO;
using Filum.IO.Tiles;
using Filum.IO.Zarr;
using Filum.Operations.Chains;
using Filum.Operations.Jobs;
using Filum.Operations.Model;

namespace Filum.Operations.Studies;

/// <summary>
/// The finished tiles of one input, and the stores that shards write them into. Each step has a folder, whose name
/// changes with the recipe, Filum's version and every file that was read, so that stale tiles are never found.
/// </summary>
/// <param name="study">The study.</param>
/// <param name="root">The full name of the folder of those folders.</param>
/// <param name="stampsOf">Gives the stamps of all the files that a chain names, or has read so far.</param>
internal sealed class KeptTiles(Study study, string root, Func<Chain, FileStamp[]> stampsOf) : ITileKeeper
{
    private const int KeyLength = 24;

    public ITileStore FinishedTiles(Chain chain) => new FolderTileStore(Path.Join(FolderOf(chain), "found"));

    /// <summary>
    /// Writes the chunks that lie within some tiles, and then the checksum of each tile's. Those that are there as they
    /// were written are left.
    /// </summary>
    public void WriteDraft(
        Chain chain,
        Target target,
        LargeImage draft,
        Tiling tiles,
        IReadOnlyList<int> own,
        Execution execution
    )
    {
        var (store, checksums) = StoreOf(chain, target, draft.Layout, _ => true);
        foreach (var (index, tile) in own.Index())
        {
            execution.Report((double)index / own.Count);
            var box = tiles[tile];
            if (IsWritten(store, checksums, tiles, tile))
                continue;
            using var rented = Piecewise.Rent(draft.Layout.SampleType, box.Size, out var image);
            draft.Channels[0].ReadInPieces(box, image, execution with { Progress = null });
            store.Write([image], box, execution);
            checksums.Write(NameOf(tile), store.ChecksumOf(box));
        }
    }

    /// <summary>A chunk is kept if a shard wrote it, it is still as it was, and joining the tiles has not changed it.</summary>
    public SharedZarr? BegunStore(Chain chain, Target target, TiledProduct product)
    {
        if (product.Drafted is not var (tiles, changes) || !SharedZarr.Suits(target.Path))
            return null;
        var (begun, checksums) = StoreOf(chain, target, product.Image.Layout, _ => true);
        if (!Directory.Exists(begun.Folder))
            return null;

        // A tile is checked before any chunk in it is replaced.
        ConcurrentDictionary<int, Lazy<bool>> isWritten = [];
        return StoreOf(chain, target, product.Image.Layout, Keeps).Store;

        bool Keeps(Box chunk) =>
            tiles.Touching(chunk) is [int tile]
            && isWritten.GetOrAdd(tile, _ => new(() => IsWritten(begun, checksums, tiles, tile))).Value
            && !changes(chunk);
    }

    private static string NameOf(int tile) => $"tile-{tile}";

    private static bool IsWritten(SharedZarr store, FolderTileStore checksums, Tiling tiles, int tile) =>
        checksums.Read(NameOf(tile)) is { } written && written.AsSpan().SequenceEqual(store.ChecksumOf(tiles[tile]));

    private (SharedZarr Store, FolderTileStore Checksums) StoreOf(
        Chain chain,
        Target target,
        ImageLayout layout,
        Func<Box, bool> keeps
    )
    {
        string name = Path.Join(FolderOf(chain), target.Parameter?.Name ?? "output");
        return (new($"{name}.part", layout, target.Options) { Keeps = keeps }, new($"{name}.checksums"));
    }

    private string FolderOf(Chain chain)
    {
        var files = stampsOf(chain).Select(stamp => $"{stamp.Sha256} {stamp.Path}").Order(StringComparer.Ordinal);
        string key = Study.Hash($"{study.Fingerprint} {chain.Part}\n{string.Join('\n', files)}");
        return Path.Join(root, $"step{chain.Current + 1}-{key[..KeyLength]}");
    }
}
