using System.Collections.Concurrent;
using System.Numerics;
using Filum.Graphs;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Paths;

/// <summary>
/// The highest level at which each vertex lies on a cycle, by divide and conquer over the levels. Each edge goes to one
/// half of a <see cref="CyclePart{T}"/>, so that all the levels together take O(E log V).
/// </summary>
internal static class CycleLevels
{
    /// <summary>This many times all the parts are split side by side; then each is finished by one thread.</summary>
    private const int SharedRounds = 4;

    public static LevelImage<T> Find<T>(Func<T, CompressedRows> edgesAbove, LevelImage<T> levels, Execution execution)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        T minimum = levels.Minimum();
        var result = levels.Filled(minimum);

        // Only the queue holds a part, so that its memory is free once it is split.
        var parts = new ConcurrentQueue<CyclePart<T>>();
        Begin();
        for (int round = 0; round < SharedRounds; round++)
        {
            ParallelLoop.For(parts.Count, execution.Part(0.1, 0.6).Step(round, SharedRounds), _ =>
                Take().Split(result.Samples, parts.Enqueue, execution.CancellationToken)
            );
        }
        ParallelLoop.For(parts.Count, execution.Part(0.6, 1), _ =>
        {
            var own = new Stack<CyclePart<T>>([Take()]);
            Action<CyclePart<T>> push = own.Push;
            while (own.TryPop(out var part))
                part.Split(result.Samples, push, execution.CancellationToken);
        });
        return result;

        void Begin() => parts.Enqueue(new(edgesAbove(minimum), levels.Memory, null, minimum, T.MaxValue));

        CyclePart<T> Take() =>
            parts.TryDequeue(out var part)
                ? part
                : throw new InvalidOperationException("Each turn of a loop has a part.");
    }
}
