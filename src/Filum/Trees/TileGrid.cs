using Filum.Imaging;

namespace Filum.Trees;

/// <summary>
/// An image cut into boxes that fit a core's cache. The cut depends on the size alone, and so do the numbers of a
/// tree's nodes.
/// </summary>
internal sealed class TileGrid
{
    private readonly GridStep sides;
    private readonly GridStep counts;

    public TileGrid(ImageSize size, int connectivity, int? side = null)
    {
        Size = size;
        int wanted = side ?? (size.IsVolume ? 62 : 254);
        counts = new(
            ParallelLoop.Blocks(size.Width, side ?? (size.Height * size.Depth < 16 ? 4096 : wanted)),
            ParallelLoop.Blocks(size.Height, wanted),
            ParallelLoop.Blocks(size.Depth, wanted)
        );
        sides = new(
            ParallelLoop.Blocks(size.Width, counts.X),
            ParallelLoop.Blocks(size.Height, counts.Y),
            ParallelLoop.Blocks(size.Depth, counts.Z)
        );
        int reach = connectivity switch
        {
            4 or 6 => 1,
            8 or 18 => 2,
            _ => 3,
        };
        Steps =
        [
            .. Enumerable
                .Range(0, 27)
                .Select(i => new GridStep((i % 3) - 1, (i / 3 % 3) - 1, (i / 9) - 1))
                .Where(step =>
                    step != default
                    && (size.IsVolume || step.Z == 0)
                    && Math.Abs(step.X) + Math.Abs(step.Y) + Math.Abs(step.Z) <= reach
                ),
        ];
    }

    public ImageSize Size { get; }

    /// <summary>The steps to the neighbors, in scan order.</summary>
    public GridStep[] Steps { get; }

    /// <summary>The sides of the largest tile.</summary>
    public GridStep Sides => sides;

    public int Count => counts.X * counts.Y * counts.Z;

    /// <summary>A tile's first position, and the one past its last.</summary>
    public (GridStep From, GridStep To) this[int tile]
    {
        get
        {
            var from = new GridStep(
                tile % counts.X * sides.X,
                tile / counts.X % counts.Y * sides.Y,
                tile / counts.X / counts.Y * sides.Z
            );
            return (
                from,
                new(
                    from.X + Math.Min(sides.X, Size.Width - from.X),
                    from.Y + Math.Min(sides.Y, Size.Height - from.Y),
                    from.Z + Math.Min(sides.Z, Size.Depth - from.Z)
                )
            );
        }
    }

    public int TileAt(int x, int y, int z) => (x / sides.X) + (counts.X * ((y / sides.Y) + (counts.Y * (z / sides.Z))));

    public int IndexOf(int x, int y, int z) => x + (Size.Width * (y + (Size.Height * z)));
}
