namespace Filum.Imaging;

/// <summary>
/// An image cut into tiles from its first corner, which are numbered like samples, with x fastest. The last ones along
/// each axis may be smaller.
/// </summary>
/// <param name="Size">That of the image.</param>
/// <param name="Side">That of a whole tile.</param>
internal sealed record Tiling(ImageSize Size, ImageSize Side)
{
    /// <summary>The number of tiles along each axis.</summary>
    public ImageSize Counts { get; } =
        new(
            ParallelLoop.Blocks(Size.Width, Side.Width),
            ParallelLoop.Blocks(Size.Height, Side.Height),
            ParallelLoop.Blocks(Size.Depth, Side.Depth)
        );

    public int Count => checked((int)Counts.Count);

    public Box this[int tile]
    {
        get
        {
            var (column, row, layer) = Counts.PositionOf(tile);
            int left = column * Side.Width;
            int top = row * Side.Height;
            int front = layer * Side.Depth;
            return new Box(left, top, front, left + Side.Width, top + Side.Height, front + Side.Depth).Within(Size);
        }
    }

    /// <summary>The tile that holds a sample.</summary>
    public int At(int x, int y, int z) =>
        (x / Side.Width) + (Counts.Width * ((y / Side.Height) + (Counts.Height * (z / Side.Depth))));

    /// <summary>The tiles that hold some of a box, in order.</summary>
    public List<int> Touching(Box box)
    {
        List<int> tiles = [];
        box = box.Within(Size);
        if (box.IsEmpty)
            return tiles;
        for (int layer = box.Front / Side.Depth; layer <= (box.Back - 1) / Side.Depth; layer++)
        {
            for (int row = box.Top / Side.Height; row <= (box.Bottom - 1) / Side.Height; row++)
            {
                for (int column = box.Left / Side.Width; column <= (box.Right - 1) / Side.Width; column++)
                    tiles.Add(column + (Counts.Width * (row + (Counts.Height * layer))));
            }
        }

        return tiles;
    }
}
