using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Classical;

/// <summary>
/// The end of a <see cref="Reconstruction"/>: pixels pass their levels on, the highest first, so that the flood raises
/// none twice.
/// </summary>
internal static class ReconstructionFlood<T>
    where T : unmanaged, INumber<T>, IMinMaxValue<T>
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Run(
        LevelImage<T> marker,
        LevelImage<T> mask,
        GridStep[] steps,
        PendingRuns runs,
        CancellationToken cancellation
    )
    {
        if (!runs.Any())
            return;
        var size = mask.Size;
        Span<T> levels = marker.Samples;
        Span<T> limits = mask.Samples;
        int[] offsets = Array.ConvertAll(steps, step => step.X + (size.Width * (step.Y + (size.Height * step.Z))));

        // The queue gives the least priority first, so it holds reversed levels. Pixels of the current level bypass it.
        var lower = new PriorityQueue<int, T>();
        var current = new Stack<int>();
        for (int run = 0; (run = runs.Take(run, runs.Count, first: true)) >= 0; run++)
        {
            cancellation.ThrowIfCancellationRequested();
            var (x, y, z, length) = runs[run];
            for (int end = x + length, pixel = x + (size.Width * (y + (size.Height * z))); x < end; x++, pixel++)
            {
                T level = levels[pixel];
                for (int i = 0; i < steps.Length && level < limits[pixel]; i++)
                {
                    if (size.Contains(x + steps[i].X, y + steps[i].Y, z + steps[i].Z))
                        level = T.Max(level, T.Min(levels[pixel + offsets[i]], limits[pixel]));
                }

                if (level > levels[pixel])
                {
                    levels[pixel] = level;
                    lower.Enqueue(pixel, T.MaxValue - level);
                }
            }
        }

        for (int done = 0; lower.TryDequeue(out int pixel, out T reversed); )
        {
            T level = T.MaxValue - reversed;
            for (bool more = levels[pixel] == level; more; more = current.TryPop(out pixel))
            {
                if (++done % 65536 == 0)
                    cancellation.ThrowIfCancellationRequested();
                var (x, y, z) = size.PositionOf(pixel);
                for (int i = 0; i < steps.Length; i++)
                {
                    int neighbor = pixel + offsets[i];
                    if (
                        !size.Contains(x + steps[i].X, y + steps[i].Y, z + steps[i].Z)
                        || levels[neighbor] >= T.Min(level, limits[neighbor])
                    )
                    {
                        continue;
                    }
                    levels[neighbor] = T.Min(level, limits[neighbor]);
                    if (levels[neighbor] == level)
                        current.Push(neighbor);
                    else
                        lower.Enqueue(neighbor, T.MaxValue - levels[neighbor]);
                }
            }
        }
    }
}
