using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>
/// Burns a mask from its outline inward: it removes simple points in the order in which a fire reaches them, and keeps
/// the ends of curves. Pixels of about the same time are taken by the parity of their coordinates: those of one parity
/// never touch, so that a ribbon two pixels wide is thinned from its side and not unraveled from its end.
/// </summary>
/// <remarks>
/// The fire reaches a pixel at its depth. A flat tube has by then only burnt down to a sheet, which goes on burning
/// from its rim at the same speed. So the curve that is left lies in the tube's middle, and knows how far the rim is.
/// </remarks>
internal sealed class Thinning(MaskGrid grid)
{
    /// <summary>
    /// Cells other than <see cref="MaskGrid.Set"/>: in a queue, too deep for now, and due at a later level.
    /// </summary>
    private const byte Queued = 2;
    private const byte Waiting = 3;
    private const byte FirstDue = 4;

    /// <summary>A cell tells the level at which it is due, modulo this.</summary>
    private const int DueLevels = 128;

    private const int LevelsPerPixel = 2;

    /// <summary>
    /// An end whose neighbor is deeper by this much of the step between them lies on a flank, not on a ridge.
    /// </summary>
    private const double FlankSlope = 0.6;

    private readonly double levelsPerUnit = LevelsPerPixel / grid.Finest;
    private readonly List<int>[] queues = [.. Enumerable.Range(0, grid.IsVolume ? 8 : 4).Select(_ => new List<int>())];

    /// <summary>For each neighbor, the bits of the parity that differ.</summary>
    private readonly int[] flips = ForEachNeighbor(grid, step => (int)step.Times(step).Dot(new(1, 2, 4)));

    /// <summary>For each neighbor, the levels that the fire takes to get there.</summary>
    private readonly int[] delays = ForEachNeighbor(grid, step =>
        (int)Math.Min(DueLevels - 1, Math.Round(grid.PixelAlong(step) * LevelsPerPixel / grid.Finest))
    );

    /// <summary>The pixels that are due at each of the next levels, while a volume burns.</summary>
    private List<int>[]? due;
    private int level;

    /// <summary>The pixels whose depths were raised, each with the one that it had, in the order of that.</summary>
    private readonly List<(int Pixel, float Depth)> raised = [];

    /// <summary>Thins the whole mask.</summary>
    public void Run(Execution execution)
    {
        var (pixels, starts) = ByLevel();
        due = grid.IsVolume ? [.. Enumerable.Range(0, DueLevels).Select(_ => new List<int>())] : null;
        for (level = 0; level < starts.Length - 1 || due?.Any(later => later.Count > 0) == true; level++)
        {
            if (level < starts.Length - 1)
            {
                execution.Report((double)starts[level] / starts[^1]);
                Enqueue(pixels.AsSpan(starts[level]..starts[level + 1]), Waiting);
            }

            if (due?[level % DueLevels] is { } now)
            {
                Enqueue(CollectionsMarshal.AsSpan(now), (byte)(FirstDue + (level % DueLevels)));
                now.Clear();
            }

            Drain(execution.CancellationToken);
        }

        due = null;
    }

    /// <summary>Removes what can be removed of some pixels of a skeleton, and of those that this lays bare.</summary>
    public void Thin(ReadOnlySpan<int> pixels, CancellationToken cancellation)
    {
        Enqueue(pixels, MaskGrid.Set);
        Drain(cancellation);
    }

    /// <summary>Makes the depths the distances from the background again.</summary>
    public void RestoreDepths()
    {
        var depths = grid.Depths;
        for (int i = raised.Count - 1; i >= 0; i--)
            depths[raised[i].Pixel] = raised[i].Depth;
    }

    private static int[] ForEachNeighbor(MaskGrid grid, Func<Vec, int> value) =>
        [.. Enumerable.Range(0, grid.Steps.Length).Select(grid.OffsetOf).Select(value)];

    /// <summary>Queues those of some pixels whose cells have a value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Enqueue(ReadOnlySpan<int> pixels, byte state)
    {
        var cells = grid.Cells;
        foreach (int pixel in pixels)
        {
            ref byte cell = ref cells[pixel];
            if (cell != state)
                continue;
            var (x, y, z) = grid.CoordinatesOf(pixel);
            queues[(x & 1) | ((y & 1) << 1) | ((z & 1) << 2)].Add(pixel);
            cell = Queued;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Drain(CancellationToken cancellation)
    {
        var cells = grid.Cells;
        for (int parity = 0, idle = 0; idle < queues.Length; parity = (parity + 1) % queues.Length)
        {
            cancellation.ThrowIfCancellationRequested();
            idle = queues[parity].Count == 0 ? idle + 1 : 0;
            foreach (int pixel in CollectionsMarshal.AsSpan(queues[parity]))
            {
                uint neighbors = grid.Neighbors(pixel);
                if (!CanGo(pixel, neighbors))
                {
                    cells[pixel] = MaskGrid.Set;
                    continue;
                }

                grid.Remove(pixel);
                Ignite(pixel, neighbors, parity);
            }

            queues[parity].Clear();
        }
    }

    /// <summary>
    /// Has the neighbors of a pixel that is gone tried again: at once, or in a volume when the fire gets there.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Ignite(int pixel, uint neighbors, int parity)
    {
        var cells = grid.Cells;
        for (; neighbors != 0; neighbors &= neighbors - 1)
        {
            int bit = BitOperations.TrailingZeroCount(neighbors);
            int neighbor = pixel + grid.Steps[bit];
            ref byte cell = ref cells[neighbor];
            byte state = cell;
            if (state is Queued or Waiting)
                continue;
            if (due is null)
            {
                cell = Queued;
                queues[parity ^ flips[bit]].Add(neighbor);
                continue;
            }

            ref float depth = ref grid.Depths[neighbor];
            float now = (float)(level / levelsPerUnit);
            if (now > depth)
            {
                raised.Add((neighbor, depth));
                depth = now;
            }

            if (state != MaskGrid.Set && ((state - FirstDue - level) & (DueLevels - 1)) <= delays[bit])
                continue;
            int slot = (level + delays[bit]) % DueLevels;
            cell = (byte)(FirstDue + slot);
            due[slot].Add(neighbor);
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

    /// <summary>
    /// Sets all pixels waiting, and gives them by a counting sort, with where each level starts and the last ends.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int[] Pixels, int[] Starts) ByLevel()
    {
        ReadOnlySpan<int> pixels = grid.Bits.Pixels;
        ReadOnlySpan<float> depths = grid.Depths.ByRank;
        int[] sorted = grid.Buffers.ByLevel.Take(pixels.Length);
        grid.Cells.ByRank.Fill(Waiting);
        int deepest = 0;
        foreach (float depth in depths)
            deepest = Math.Max(deepest, LevelOf(depth));

        int[] starts = new int[deepest + 2];
        foreach (float depth in depths)
            starts[LevelOf(depth) + 1]++;
        for (int one = 1; one < starts.Length; one++)
            starts[one] += starts[one - 1];
        int[] next = [.. starts];
        for (int i = 0; i < pixels.Length; i++)
            sorted[next[LevelOf(depths[i])]++] = pixels[i];
        return (sorted, starts);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int LevelOf(float depth) => (int)(depth * levelsPerUnit);
}
