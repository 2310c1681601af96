using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>Cuts a mask into the tiles in which it is traced. They follow from the mask alone.</summary>
internal static class TilePlan
{
    /// <summary>Two bits, and a rank for each 64 pixels.</summary>
    private const double BytesPerSample = 0.32;

    /// <summary>A pixel that is set has an index, a depth, a cell, and places in the lists of the thinning.</summary>
    private const double BytesPerPixel = 22;

    /// <summary>
    /// For the knots, paths and centerlines. A skeleton has about a pixel for each run of a plane, and for each few of
    /// a volume.
    /// </summary>
    private const double BytesPerRunInPlane = 130;
    private const double BytesPerRunInVolume = 60;

    /// <summary>A mask that takes no more is one tile.</summary>
    private const double MostBytesOfWhole = 128 << 20;

    /// <summary>A tile that would take more, without its margin, is halved.</summary>
    private const double MostBytesOfTile = 100 << 20;

    /// <summary>The longest sides. In smaller tiles the margins would be much of the work.</summary>
    private const int SideInPlane = 4096;
    private const int SideInVolume = 400;

    /// <summary>
    /// Tiles are given up where their windows hold the mask so many times over, and one of them this share of it.
    /// </summary>
    private const double MostOverlap = 2.5;
    private const double LargeShare = 0.25;

    public static bool IsOneTile(PackedMask mask) => BytesFor(mask, mask.Bounds) <= MostBytesOfWhole;

    /// <summary>
    /// Whether windows, by the memory that each takes, have grown so wide that one for all is far faster and not much
    /// larger. A mask that is mostly one body, such as an inverted one, has such windows.
    /// </summary>
    public static bool IsBetterWhole(PackedMask mask, double[] windows)
    {
        double whole = BytesFor(mask, mask.Bounds);
        bool fitsArray = mask.Bounds.Grown(1, mask.Geometry.Size.IsVolume ? 1 : 0).Count <= ImageSize.MaxCount;
        return mask.Room.TileSide is null
            && fitsArray
            && windows.Sum() > MostOverlap * whole
            && windows.Max() > LargeShare * whole;
    }

    /// <summary>About how much memory it takes to trace a box of a mask.</summary>
    public static double BytesFor(PackedMask mask, Box box) => BytesFor(mask, box, mask.AmountIn(box));

    /// <summary>Boxes that hold each sample of a mask once. None is empty.</summary>
    public static List<Box> Of(WorkingSpace space, Execution execution)
    {
        var mask = space.Mask;
        if (mask.Room.TileSide is null && IsOneTile(mask))
            return [mask.Bounds];
        var bounds = mask.Bounds;
        var tiling = new Tiling(bounds.Size, SideOf(space));
        var parts = new List<Box>[tiling.Count];
        ParallelLoop.For(tiling.Count, execution, tile =>
        {
            var (left, top, front, right, bottom, back) = tiling[tile];
            var (x, y, z, _, _, _) = bounds;
            parts[tile] = [];
            Add(space, new(x + left, y + top, z + front, x + right, y + bottom, z + back), parts[tile]);
        });
        return [.. parts.SelectMany(boxes => boxes)];
    }

    private static double BytesFor(PackedMask mask, Box box, MaskAmount amount) =>
        (BytesPerSample * box.Count)
        + (BytesPerPixel * amount.Samples)
        + ((mask.Geometry.Size.IsVolume ? BytesPerRunInVolume : BytesPerRunInPlane) * amount.Runs);

    /// <summary>The sides of equal tiles, which are about cubes in the working space.</summary>
    private static ImageSize SideOf(WorkingSpace space)
    {
        var bounds = space.Mask.Bounds;
        if (space.Mask.Room.TileSide is { } given)
            return new(given, given, given);
        var scale = space.ImageScale;
        double length = space.Geometry.Size.IsVolume
            ? SideInVolume * Math.Cbrt(scale.X * scale.Y * scale.Z)
            : SideInPlane * Math.Sqrt(scale.X * scale.Y);
        return new(Even(bounds.Width, scale.X), Even(bounds.Height, scale.Y), Even(bounds.Depth, scale.Z));

        int Even(int side, double step) => ParallelLoop.Blocks(side, (int)Math.Ceiling(side * step / length));
    }

    /// <summary>Adds a box unless it is empty, in parts if it holds too much.</summary>
    private static void Add(WorkingSpace space, Box box, List<Box> tiles)
    {
        var amount = space.Mask.AmountIn(box);
        if (amount.Samples == 0)
            return;
        if (BytesFor(space.Mask, box, amount) <= MostBytesOfTile)
        {
            tiles.Add(box);
            return;
        }

        var (first, second) = Halves(box, space.ImageScale);
        Add(space, first, tiles);
        Add(space, second, tiles);
    }

    /// <summary>Cuts a box across its longest side.</summary>
    private static (Box First, Box Second) Halves(Box box, Vec scale)
    {
        var sides = scale.Times(new(box.Width - 1, box.Height - 1, box.Depth - 1));
        if (sides.X > Math.Max(sides.Y, sides.Z))
        {
            int column = box.Left + (box.Width / 2);
            return (box with { Right = column }, box with { Left = column });
        }

        if (sides.Y > sides.Z)
        {
            int row = box.Top + (box.Height / 2);
            return (box with { Bottom = row }, box with { Top = row });
        }

        int slice = box.Front + (box.Depth / 2);
        return (box with { Back = slice }, box with { Front = slice });
    }
}
