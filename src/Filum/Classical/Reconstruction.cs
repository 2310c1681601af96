using System.Numerics;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Classical;

/// <summary>
/// Gray-level reconstruction by dilation: the limit of g ← min(δ(g), mask) from min(marker, mask). Vector scans of the
/// parts that can still change finish most images. What a winding path leaves after a set amount of scanning is flooded
/// from the highest level down, so no image takes more than O(n log n), and a spiral takes O(n).
/// </summary>
internal static class Reconstruction
{
    /// <summary>Flooding a whole image costs about as much as this many scans of it.</summary>
    private const int UsualScans = 48;

    /// <summary>Replaces a marker by its reconstruction.</summary>
    /// <param name="marker">The marker, and then the result.</param>
    /// <param name="mask">The mask, which is left alone.</param>
    /// <param name="connectivity">4 or 8 in 2D; 6, 18 or 26 in a volume.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    /// <param name="scans">
    /// How many times the image's pixels may be scanned before the flood. It does not change the result.
    /// </param>
    public static void Dilate<T>(
        LevelImage<T> marker,
        LevelImage<T> mask,
        int connectivity,
        Execution execution,
        int scans = UsualScans
    )
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        if (marker.Size != mask.Size)
            throw new ArgumentException($"The marker is {marker.Size}, but the mask is {mask.Size}.", nameof(marker));
        var steps = Neighbors(connectivity, mask.Size);
        LevelImage.InBlocks(mask.Memory.Length, execution, block =>
            Pointwise.Min(marker.Samples[block], mask.Samples[block])
        );
        var runs = new PendingRuns(mask.Size, steps);
        ReconstructionScan<T>.Run(marker, mask, steps, runs, scans, execution with { Progress = null });
        ReconstructionFlood<T>.Run(marker, mask, steps, runs, execution.CancellationToken);
        execution.Report(1);
    }

    private static GridStep[] Neighbors(int connectivity, ImageSize size)
    {
        int axes = (connectivity, size.IsVolume) switch
        {
            (4, false) or (6, true) => 1,
            (8, false) or (18, true) => 2,
            (26, true) => 3,
            _ => throw new ArgumentOutOfRangeException(
                nameof(connectivity),
                connectivity,
                size.IsVolume
                    ? "The connectivity of a volume is 6, 18 or 26."
                    : "The connectivity of a 2D image is 4 or 8."
            ),
        };
        var steps = new List<GridStep>();
        for (int i = 0; i < 27; i++)
        {
            var step = new GridStep((i % 3) - 1, (i / 3 % 3) - 1, (i / 9) - 1);
            if (
                step != default
                && Math.Abs(step.X) + Math.Abs(step.Y) + Math.Abs(step.Z) <= axes
                && (size.IsVolume || step.Z == 0)
            )
            {
                steps.Add(step);
            }
        }

        return [.. steps];
    }
}
