using System.Numerics;

namespace Filum.Imaging;

/// <summary>An image that is made tile by tile as it is read, and kept in a <see cref="TileCache"/>.</summary>
internal sealed class TiledImage<T> : ImageSource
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
        : base(new(tiles.Size), SampleTypes.Of<T>())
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

    /// <summary>A new image of a box.</summary>
    public Image<T> Over(Box box, Execution execution) => (Image<T>)Read(box, execution);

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

    /// <summary>
    /// A new image of all that a filter needs to be right within a box, and no more than can differ from the ground
    /// afterwards. The filter must give one value wherever it sees only the ground.
    /// </summary>
    /// <param name="box">The box.</param>
    /// <param name="inPlane">How far the filter looks along x and y.</param>
    /// <param name="inDepth">How far along z.</param>
    /// <param name="execution">Cancellation and threads.</param>
    public Patch<T> Around(Box box, int inPlane, int inDepth, Execution execution)
    {
        var window = box.Grown(inPlane, inDepth).Within(Size);
        var (extent, ground) = ExtentIn(window, execution);
        if (extent.IsEmpty)
            return new(default, null, ground);
        window = extent.Grown(inPlane, inDepth).Within(window);
        return new(window, Over(window, execution), ground);
    }

    /// <summary>Shows each tile, in no fixed order and perhaps on several threads.</summary>
    public void Visit(List<int> tiles, Execution execution, Action<int, Patch<T>> visit) =>
        shelf.Visit(tiles, execution, visit);
}
