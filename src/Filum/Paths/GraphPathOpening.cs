using System.Numerics;
using Filum.Graphs;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Paths;

/// <summary>Checks a path opening on a graph, and chooses its algorithm.</summary>
internal sealed class GraphPathOpening : ILevelOperator
{
    /// <summary>
    /// Up to these a sweep is the faster, and its memory is a bounded number of copies of the values.
    /// </summary>
    private const int MaxSweptLength = 128;
    private const int MaxSweptMissing = 7;

    private readonly DirectedGraph graph;
    private readonly int length;
    private readonly int missing;
    private readonly Execution execution;

    public GraphPathOpening(DirectedGraph graph, int length, int missing, Execution execution)
    {
        this.graph = graph;
        this.length = length;
        this.missing = missing;
        this.execution = execution;
        if (length < 1)
            throw new ArgumentOutOfRangeException(nameof(length), length, "A path has at least one vertex.");
        ArgumentOutOfRangeException.ThrowIfNegative(missing);
        if (missing >= length)
        {
            throw new ArgumentOutOfRangeException(
                nameof(missing),
                $"{missing} missing vertices leave nothing of a path of {length}."
            );
        }
        Ordered = length > MaxSweptLength || missing > MaxSweptMissing;
    }

    /// <summary>Whether only the first vertex of each path is kept. None may then be missing.</summary>
    public bool FirstPoints { get; init; }

    /// <summary>
    /// Whether <see cref="GraphOrderedOpening{T}"/> does the work. Both algorithms give the same result; tests choose
    /// each in turn.
    /// </summary>
    public bool Ordered { get; init; }

    public LevelImage<T> Apply<T>(LevelImage<T> levels)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        if (Ordered)
        {
            return new GraphOrderedOpening<T>(
                new(graph, length),
                levels,
                length,
                missing,
                FirstPoints,
                execution
            ).Run();
        }
        var sweep = new GraphPathSweep<T>(graph, levels, length, missing, execution);
        return FirstPoints ? sweep.FirstPoints() : sweep.Open();
    }
}
