using System.Numerics;

namespace Filum.Imaging;

/// <summary>An image that is made tile by tile as it is read, and kept in a <see cref="TileCache"/>.</summary>
internal sealed class TiledImage<T> : PatchSource<T>
    where T : unmanaged, INumber<T>, IMinMaxValue<T>
{
    private readonly Shelf<Patch<T>> shelf;

    /// <param name="cache">Keeps the tiles.</param>
    /// <param name="tiles">The tiles.</param>
    /// <param name="make">Gives a patch that is right within a tile's box, in the recycler's memory.</param>
    /// <param name="storage">See <see cref="Shelf{T}"/>.</param>
    public TiledImage(
        TileCache cache,
        Tiling tiles,
        Func<Box, Execution, Patch<T>> make,
        Storage<Patch<T>>? storage = null
    )
        : base(tiles.Size)
    {
        Tiles = tiles;
        shelf = new(cache, tiles.Count, (tile, execution) => make(tiles[tile], execution).Kept(tiles[tile]), storage);
    }

    public Tiling Tiles { get; }

    public Patch<T> TileAt(int tile, Execution execution) => shelf.Get(tile, execution);

    public override void Read(Box box, Image target, Execution execution) =>
        shelf.Visit(Tiles.Touching(box), execution, (tile, patch) =>
            patch.CopyTo((Image<T>)target, box, Tiles[tile].Within(box))
        );

    public override bool IsBlank(Box box) =>
        ExtentIn(box, new() { MaxThreads = 1 }) is ({ IsEmpty: true }, var ground) && T.IsZero(ground);

    public override Patch<T> In(Box box, Execution execution)
    {
        var (extent, ground) = ExtentIn(box, execution);
        return new(extent, extent.IsEmpty ? null : Over(extent, execution), ground);
    }

    /// <summary>
    /// A box within another, outside which the image has one value there, and that value. It is not the least one.
    /// </summary>
    public (Box Extent, T Ground) ExtentIn(Box box, Execution execution)
    {
        var tiles = Tiles.Touching(box);
        var found = new Patch<T>[tiles.Count];
        shelf.Visit(tiles, execution, (tile, patch) =>
            found[tiles.BinarySearch(tile)] = new(patch.Box.Within(box), null, patch.Ground)
        );
        Box extent = default;
        for (int i = 0; i < found.Length; i++)
            extent = extent.Union(found[i].Ground == found[0].Ground ? found[i].Box : Tiles[tiles[i]].Within(box));
        return (extent.IsEmpty ? default : extent, found[0].Ground);
    }
}
