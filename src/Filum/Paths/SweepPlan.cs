using Filum.Imaging;

namespace Filum.Paths;

/// <summary>How a <see cref="TileSweep{T, TV}"/> goes through an image: along which axis, and in which tiles.</summary>
/// <remarks>
/// A <i>line</i> is a row of a 2D image or a slice of a volume, across the sweep's axis. The k-th pixels of paths in
/// line y are computed at the time t = y + <see cref="Skew"/> · k, which no step makes earlier, and none later by more
/// than <see cref="Depth"/>. The axis is the one of least depth: 0 for a cone along an axis, and 1 for a diagonal one.
/// </remarks>
internal sealed class SweepPlan
{
    private readonly int[] sides;
    private readonly int[] overlaps = new int[3];
    private readonly int[] cores = new int[3];
    private readonly int[] counts = new int[3];

    public SweepPlan(PathRules rules, ImageSize size, int length, int levelBytes)
    {
        Rules = rules;
        Size = size;
        Length = length;
        GridStep[] steps = StepsWithin(rules.Adjacency, size);
        int[] spans = [Span(0), Span(1), Span(2)];
        int along =
            rules.Adjacency.Period > 1 ? 1
            : size.IsVolume && spans[2] <= Math.Min(spans[0], spans[1]) ? 2
            : spans[1] <= spans[0] ? 1
            : 0;
        Axes = along switch
        {
            0 => [1, 2, 0],
            1 => [0, 2, 1],
            _ => [0, 1, 2],
        };
        Skew = -steps.Min(step => step[along]);
        Depth = spans[along];
        Reach = Array.ConvertAll(Axes, axis => steps.Max(step => Math.Abs(step[axis])));
        sides = Array.ConvertAll(Axes, axis => new GridStep(size.Width, size.Height, size.Depth)[axis]);
        for (int i = 0; i < 3; i++)
        {
            // Every path lies whole in some tile if tiles overlap by its extent. They are large enough for that to cost
            // little.
            overlaps[i] = (int)Math.Min((length - 1L) * Reach[i], sides[i] - 1);
            long wanted = Math.Max(
                12L * overlaps[i],
                i == 0 ? 1024 / levelBytes
                    : i == 1 ? 32
                    : 512
            );
            counts[i] = (int)Math.Max(1, Math.Round((double)(sides[i] - overlaps[i]) / wanted));
            cores[i] = ParallelLoop.Blocks(sides[i] - overlaps[i], counts[i]);
            counts[i] = ParallelLoop.Blocks(sides[i] - overlaps[i], cores[i]);
        }

        HasRoom = length <= LongestPossible(rules.Adjacency, size);

        int Span(int axis) => steps.Max(step => step[axis]) - steps.Min(step => step[axis]);
    }

    public PathRules Rules { get; }

    public ImageSize Size { get; }

    public int Length { get; }

    /// <summary>
    /// The image's axes as a tile has them: along its rows, across its rows within a line, and along the sweep.
    /// </summary>
    public int[] Axes { get; }

    /// <summary>The longest step along each of <see cref="Axes"/>.</summary>
    public int[] Reach { get; }

    public int Skew { get; }

    public int Depth { get; }

    /// <summary>False where it is plain that no path fits.</summary>
    public bool HasRoom { get; }

    public int TileCount => counts[0] * counts[1] * counts[2];

    /// <summary>Whether a step is short enough to be taken anywhere in the image.</summary>
    public bool Fits(GridStep step) => Fits(step, Size);

    /// <summary>A path is no longer than the image is along any direction in which every step advances.</summary>
    public static long LongestPossible(Adjacency adjacency, ImageSize size)
    {
        GridStep[] steps = StepsWithin(adjacency, size);
        long longest = steps is [{ X: 0, Y: 0, Z: 0 }] ? 1 : long.MaxValue;
        for (int i = 0; i < 125; i++)
        {
            int x = (i % 5) - 2;
            int y = (i / 5 % 5) - 2;
            int z = (i / 25) - 2;
            int advance = int.MaxValue;
            foreach (var step in steps)
                advance = Math.Min(advance, (step.X * x) + (step.Y * y) + (step.Z * z));
            if (advance > 0)
            {
                longest = Math.Min(
                    longest,
                    1
                        + (
                            (
                                (Math.Abs(x) * (size.Width - 1L))
                                + (Math.Abs(y) * (size.Height - 1L))
                                + (Math.Abs(z) * (size.Depth - 1L))
                            ) / advance
                        )
                );
            }
        }

        return longest;
    }

    /// <summary>A tile's first position and its size, along <see cref="Axes"/>.</summary>
    public (int[] Start, int[] Sides) Tile(int index)
    {
        int[] start = new int[3];
        int[] lengths = new int[3];
        for (int i = 0; i < 3; index /= counts[i++])
        {
            start[i] = index % counts[i] * cores[i];
            lengths[i] = Math.Min(cores[i] + overlaps[i], sides[i] - start[i]);
        }

        return (start, lengths);
    }

    private static bool Fits(GridStep step, ImageSize size) =>
        size.Contains(Math.Abs(step.X), Math.Abs(step.Y), Math.Abs(step.Z));

    private static GridStep[] StepsWithin(Adjacency adjacency, ImageSize size) =>
        [.. adjacency.AllSteps.Where(step => Fits(step, size)).DefaultIfEmpty()];
}
