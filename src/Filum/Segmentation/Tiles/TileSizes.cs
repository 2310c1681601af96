using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>How an image is cut. It follows from the image's size alone, so that nothing else can change a result.</summary>
/// <param name="Tile">What is found, stored and shared at once. It is large beside the length of a path.</param>
/// <param name="Block">The part of a tile that filters of floats work on at once, in the processor's cache.</param>
/// <param name="Sample">One of the boxes that stand for a large image in its survey.</param>
/// <param name="MostSurveyed">An image of up to this many samples is surveyed whole.</param>
internal sealed record TileSizes(ImageSize Tile, ImageSize Block, ImageSize Sample, long MostSurveyed)
{
    private static readonly TileSizes Plane = new(new(2048, 2048), new(512, 512), new(1024, 1024), 20 << 20);
    private static readonly TileSizes Volume = new(new(256, 256, 256), new(128, 128, 64), new(128, 128, 128), 32 << 20);

    /// <summary>A block is at least this many times as wide as its margin, or the margins would be most of the work.</summary>
    private const int LeastMargins = 4;

    private const double WidthsInSample = 2.5;

    /// <summary>The part of a tile in which lines are followed at once: half of it along each axis.</summary>
    public ImageSize Region => new((Tile.Width + 1) / 2, (Tile.Height + 1) / 2, (Tile.Depth + 1) / 2);

    public static TileSizes For(ImageSize size) => size.IsVolume ? Volume : Plane;

    /// <summary>The same with a whole tile for a sample, where tubes of a given width would not fit in less.</summary>
    public TileSizes Sampling(double widest) =>
        Sample.IsVolume && Sample.Width < WidthsInSample * widest ? this with { Sample = Tile } : this;

    public bool IsSmall(ImageSize size) => size.Count <= MostSurveyed;

    public Tiling TilesOf(ImageSize size) => new(size, Tile);

    /// <summary>The blocks for work that looks so far along x and y.</summary>
    public Tiling BlocksOf(ImageSize size, int reach = 0)
    {
        int side = Block.Width;
        while (side < Tile.Width && side < LeastMargins * reach)
            side *= 2;
        return new(size, new(side, side, Block.Depth));
    }

    /// <summary>The samples of the largest tile with a margin.</summary>
    public static double WindowOf(Tiling tiles, int inPlane, int inDepth) =>
        (double)Math.Min(tiles.Size.Width, tiles.Side.Width + (2L * inPlane))
        * Math.Min(tiles.Size.Height, tiles.Side.Height + (2L * inPlane))
        * Math.Min(tiles.Size.Depth, tiles.Side.Depth + (2L * inDepth));
}
