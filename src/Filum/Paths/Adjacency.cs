using Filum.Graphs;
using Filum.Imaging;

namespace Filum.Paths;

/// <summary>
/// Which pixels a path may go to from each pixel: the same steps everywhere, or steps that repeat every few rows.
/// </summary>
public sealed class Adjacency
{
    /// <summary>The longest step along any axis.</summary>
    internal const int MaxStep = 1000;

    private readonly GridStep[][] rows;

    private Adjacency(IEnumerable<IEnumerable<GridStep>> stepsByRow, GridStep? mainStep)
    {
        rows = [.. stepsByRow.Select(steps => steps.Distinct().ToArray())];
        MainStep = mainStep;
        if (!AllSteps.Any())
            throw new ArgumentException("An adjacency needs at least one step.", nameof(stepsByRow));
        if (
            AllSteps.Any(step =>
                step == default
                || step
                    is not {
                        X: >= -MaxStep and <= MaxStep,
                        Y: >= -MaxStep and <= MaxStep,
                        Z: >= -MaxStep and <= MaxStep
                    }
            )
        )
        {
            throw new ArgumentException(
                $"A step must move, and by at most {MaxStep} along each axis.",
                nameof(stepsByRow)
            );
        }
    }

    /// <summary>The directions of the four cones of a 2D image: the axes and the diagonals.</summary>
    public static IReadOnlyList<GridStep> PlaneDirections { get; } = [new(1, 0), new(0, 1), new(1, 1), new(1, -1)];

    /// <summary>The directions of the seven cones of a volume: the axes and the body diagonals.</summary>
    public static IReadOnlyList<GridStep> VolumeDirections { get; } =
    [new(1, 0, 0), new(0, 1, 0), new(0, 0, 1), new(1, 1, 1), new(1, 1, -1), new(1, -1, 1), new(1, -1, -1)];

    /// <summary>After how many rows the steps repeat.</summary>
    public int Period => rows.Length;

    /// <summary>A cone's direction, which constrained paths keep to; null for other adjacencies.</summary>
    public GridStep? MainStep { get; }

    internal IEnumerable<GridStep> AllSteps => rows.SelectMany(steps => steps);

    /// <summary>The same steps from every pixel. They may form cycles.</summary>
    public static Adjacency Of(params IEnumerable<GridStep> successors)
    {
        ArgumentNullException.ThrowIfNull(successors);
        return new([successors], null);
    }

    /// <summary>For 2D images: row y has the steps at index y modulo their count, as on a hexagonal grid.</summary>
    public static Adjacency Periodic(params IEnumerable<IEnumerable<GridStep>> successorsByRow)
    {
        ArgumentNullException.ThrowIfNull(successorsByRow);
        return new(successorsByRow, null);
    }

    /// <summary>
    /// The steps s to a neighbor with s · d &gt; 0 and ‖s − d‖∞ ≤ 1: three in 2D, and nine or seven in a volume.
    /// </summary>
    /// <param name="direction">d, a step to a neighbor.</param>
    /// <param name="inVolume">Whether steps may change the slice.</param>
    public static Adjacency Cone(GridStep direction, bool inVolume)
    {
        if (
            direction == default
            || direction is not { X: >= -1 and <= 1, Y: >= -1 and <= 1, Z: >= -1 and <= 1 }
            || (direction.Z != 0 && !inVolume)
        )
        {
            throw new ArgumentException(
                $"{direction} is not the direction of a cone in {(inVolume ? "a volume" : "a 2D image")}.",
                nameof(direction)
            );
        }
        var steps = new List<GridStep>();
        for (int i = 0; i < 27; i++)
        {
            var s = new GridStep((i % 3) - 1, (i / 3 % 3) - 1, (i / 9) - 1);
            int x = s.X * direction.X;
            int y = s.Y * direction.Y;
            int z = s.Z * direction.Z;
            if (x >= 0 && y >= 0 && z >= 0 && x + y + z > 0 && (inVolume || s.Z == 0))
                steps.Add(s);
        }

        return new([steps], direction);
    }

    /// <summary>The steps from a pixel of a row.</summary>
    public IReadOnlyList<GridStep> StepsFrom(int y) => rows[PhaseOf(y)];

    /// <summary>The adjacency of the same paths run backward.</summary>
    public Adjacency Reversed() =>
        new(
            Enumerable
                .Range(0, Period)
                .Select(y => AllSteps.Where(step => StepsFrom(y - step.Y).Contains(step)).Select(step => -step)),
            -MainStep
        );

    /// <summary>Which list of steps a row has.</summary>
    internal int PhaseOf(int y) => rows.Length == 1 ? 0 : ((y % rows.Length) + rows.Length) % rows.Length;

    /// <summary>
    /// The graph whose vertices are an image's pixels, in z, y, x order, and whose edges are the steps that stay
    /// inside.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The steps do not suit the size, or there are more pixels or edges than an array holds.
    /// </exception>
    public DirectedGraph ToGraph(ImageSize size, Execution execution = default) =>
        GraphOfGrid.Of(this, size, execution);

    /// <summary>The same adjacency in an image that has gained some rows at the top.</summary>
    internal Adjacency Below(int newRows) =>
        Period == 1 ? this : new(Enumerable.Range(0, Period).Select(y => StepsFrom(y - newRows)), MainStep);

    /// <summary>Refuses an image that the steps do not suit.</summary>
    internal void Require(ImageSize size)
    {
        if (!size.IsVolume && AllSteps.Any(step => step.Z != 0))
            throw new ArgumentException("A step changes the slice, but the image is 2D.", nameof(size));
        if (size.IsVolume && Period > 1)
            throw new ArgumentException("Steps that differ by row need a 2D image.", nameof(size));
    }
}
