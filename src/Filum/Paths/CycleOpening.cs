using Filum.Graphs;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Paths;

/// <summary>Checks the length of a cycle opening, and chooses its algorithm.</summary>
internal static class CycleOpening
{
    public static ILevelOperator Of(Adjacency adjacency, ImageSize size, int? length, Execution execution)
    {
        GraphOfGrid.Require(adjacency, size);
        var reversed = adjacency.Reversed();

        // Where every step can be taken back, a pixel on any cycle is on one of two steps.
        bool symmetric = Enumerable
            .Range(0, adjacency.Period)
            .All(y => adjacency.StepsFrom(y).All(reversed.StepsFrom(y).Contains));
        return new OnGrid(adjacency, Checked(length) ?? (symmetric ? 2 : null), execution);
    }

    public static ILevelOperator Of(DirectedGraph graph, int? length, Execution execution) =>
        new OnGraph(graph, Checked(length), execution);

    /// <summary>The error for a length that would take too much of something.</summary>
    public static ArgumentOutOfRangeException OutOfReach(int length, string resource) =>
        new(
            nameof(length),
            $"Closed walks of {length} steps would take too much {resource} here. Choose a shorter length, or none for cycles of any length."
        );

    private static int? Checked(int? length) =>
        length < 2
            ? throw new ArgumentOutOfRangeException(nameof(length), $"A cycle has at least 2 steps, not {length}.")
            : length;

    private sealed class OnGrid(Adjacency adjacency, int? length, Execution execution) : ILevelOperator
    {
        LevelImage<T> ILevelOperator.Apply<T>(LevelImage<T> levels) =>
            length is { } steps
                ? ClosedWalkSweep<T>.Open(levels, adjacency, steps, execution)
                : CycleLevels.Find(
                    floor => GraphOfGrid.Above(adjacency, levels, floor, execution.Part(0, 0.1)),
                    levels,
                    execution
                );
    }

    private sealed class OnGraph(DirectedGraph graph, int? length, Execution execution) : ILevelOperator
    {
        LevelImage<T> ILevelOperator.Apply<T>(LevelImage<T> levels) =>
            length is { } steps
                ? ClosedWalkSearch<T>.Open(graph, levels, steps, execution)
                : CycleLevels.Find(_ => graph.Forward, levels, execution);
    }
}
