namespace Filum.Graphs;

/// <summary>Numbers of steps with a meaning of their own.</summary>
public static class GraphSteps
{
    /// <summary>
    /// As many as it takes for nothing to change. The limit is found as a shortest-path problem, in O(E log V).
    /// </summary>
    public const int Infinite = int.MaxValue;
}
