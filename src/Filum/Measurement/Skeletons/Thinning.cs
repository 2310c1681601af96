using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>
/// Removes simple points one by one, from the shallowest to the deepest, and keeps the ends of curves. Pixels of about
/// the same depth are taken by the parity of their coordinates: those of one parity never touch, so that a ribbon two
/// pixels wide is thinned from its side and not unraveled from its end.
/// </summary>
internal sealed class Thinning(MaskGrid grid)
{
    /// <summary>Cells other than <see cref="MaskGrid.Set"/>: in a queue, and too deep for now.</summary>
    private const byte Queued = 2;
    private const byte Waiting = 3;

    private const int LevelsPerPixel = 2;

    /// <summary>
    /// An end whose neighbor is deeper by this much of the step between them lies on a flank, not on a ridge.
    /// </summary>
    private const double FlankSlope = 0.6;

    private readonly List<int>[] queues = [.. Enumerable.Range(0, grid.IsVolume ? 8 : 4).Select(_ => new List<int>())];
    private readonly int[] flips =
    [
        .. Enumerable
            .Range(0, grid.Steps.Length)
            .Select(bit =>
                (bit % 3 != 1 ? 1 : 0) | (bit / 3 % 3 != 1 ? 2 : 0) | (grid.IsVolume && bit / 9 != 1 ? 4 : 0)
            ),
    ];

    /// <summary>Thins the whole mask.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(Execution execution)
    {
        var (pixels, ends) = ByLevel();
        for (int level = 0, start = 0; level < ends.Length; start = ends[level++])
        {
            execution.Report((double)start / Math.Max(1, pixels.Length));
            Thin(pixels.AsSpan(start..ends[level]), execution.CancellationToken);
        }
    }

    /// <summary>Removes what can be removed of some pixels, and of those that this lays bare.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Thin(ReadOnlySpan<int> pixels, CancellationToken cancellation)
    {
        byte[] cells = grid.Cells;
        for (int i = 0; i < pixels.Length; i++)
        {
            int pixel = pixels[i];
            grid.FetchAround(pixels, i);
            if (cells[pixel] is 0 or Queued)
                continue;
            var (x, y, z) = grid.CoordinatesOf(pixel);
            queues[(x & 1) | ((y & 1) << 1) | ((z & 1) << 2)].Add(pixel);
            cells[pixel] = Queued;
        }

        for (int parity = 0, idle = 0; idle < queues.Length; parity = (parity + 1) % queues.Length)
        {
            cancellation.ThrowIfCancellationRequested();
            idle = queues[parity].Count == 0 ? idle + 1 : 0;
            var queue = CollectionsMarshal.AsSpan(queues[parity]);
            for (int i = 0; i < queue.Length; i++)
            {
                int pixel = queue[i];
                grid.FetchAround(queue, i);
                uint neighbors = grid.Neighbors(pixel);
                bool goes = CanGo(pixel, neighbors);
                cells[pixel] = goes ? byte.MinValue : MaskGrid.Set;
                for (; goes && neighbors != 0; neighbors &= neighbors - 1)
                {
                    int bit = BitOperations.TrailingZeroCount(neighbors);
                    int neighbor = pixel + grid.Steps[bit];
                    if (cells[neighbor] != MaskGrid.Set)
                        continue;
                    cells[neighbor] = Queued;
                    queues[parity ^ flips[bit]].Add(neighbor);
                }
            }

            queues[parity].Clear();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool CanGo(int pixel, uint neighbors)
    {
        if (!BitOperations.IsPow2(neighbors))
            return grid.IsVolume ? SimplePoints.IsSimpleInVolume(neighbors) : SimplePoints.IsSimpleInPlane(neighbors);
        int next = grid.First(pixel, neighbors);
        return grid.Depths[next] - grid.Depths[pixel] > FlankSlope * (grid.PlaceOf(next) - grid.PlaceOf(pixel)).Length;
    }

    /// <summary>Sets all pixels waiting, and gives them by a counting sort, with where each level ends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int[] Pixels, int[] Ends) ByLevel()
    {
        int[] pixels = grid.Remaining();
        int[] levels = LargeMemory.UninitializedArray<int>(pixels.Length);
        int[] sorted = LargeMemory.UninitializedArray<int>(pixels.Length);
        var depths = grid.Depths;
        double factor = LevelsPerPixel / grid.Finest;
        int deepest = 0;
        for (int i = 0; i < pixels.Length; i++)
        {
            grid.FetchAround(pixels, i);
            grid.FetchDepth(pixels, i);
            grid.Cells[pixels[i]] = Waiting;
            deepest = Math.Max(deepest, levels[i] = (int)(depths[pixels[i]] * factor));
        }

        int[] next = new int[deepest + 2];
        foreach (int level in levels)
            next[level + 1]++;
        for (int level = 1; level < next.Length; level++)
            next[level] += next[level - 1];
        for (int i = 0; i < pixels.Length; i++)
            sorted[next[levels[i]]++] = pixels[i];
        return (sorted, next);
    }
}
