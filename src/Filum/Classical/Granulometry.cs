using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Filum.Imaging;

// The namespace is a released name. The file lies in Classical because the filters that return a granulometry, from
// here up, are below Measurement and may not use that folder.
namespace Filum.Measurement;

/// <summary>How much of an image is left by openings, or closings, of growing size.</summary>
public sealed class Granulometry
{
    /// <param name="total">The volume of the image itself.</param>
    /// <param name="sizes">The sizes, in increasing order.</param>
    /// <param name="volumes">The volume that each leaves.</param>
    internal Granulometry(double total, IReadOnlyList<int> sizes, IReadOnlyList<double> volumes) =>
        Rows = [
            .. sizes.Select(
                (size, i) =>
                    total > 0
                        ? new GranulometryRow(
                            size,
                            volumes[i],
                            volumes[i] / total,
                            ((i > 0 ? volumes[i - 1] : total) - volumes[i]) / total
                        )
                        : new(size, 0, 0, 0)
            ),
        ];

    /// <summary>One row for each size.</summary>
    public IReadOnlyList<GranulometryRow> Rows { get; }

    /// <summary>The sum of the samples' distances from a level that none of them crosses.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static double VolumeOf(Image image, double ground)
    {
        Span<double> block = stackalloc double[2048];
        double sum = 0;
        for (int start = 0; start < image.Size.Count; start += block.Length)
        {
            block = block[..(int)Math.Min(block.Length, image.Size.Count - start)];
            Imaging.Vectors.Rows.ToDouble(image, start, block);
            int i = 0;
            Vector256<double> sums = default;
            for (; i <= block.Length - 4; i += 4)
                sums += Vector256.Create<double>(block[i..]) - Vector256.Create(ground);
            for (sum += (sums[0] + sums[1]) + (sums[2] + sums[3]); i < block.Length; i++)
                sum += block[i] - ground;
        }

        return Math.Abs(sum);
    }
}

/// <summary>What the filter of one size leaves.</summary>
/// <param name="Size">The length or radius.</param>
/// <param name="Volume">
/// The sum of the result's heights above the image's minimum; for closings, of its depths below the maximum.
/// </param>
/// <param name="Remaining">That, as a fraction of the image's own volume; 0 for a constant image.</param>
/// <param name="Removed">
/// The fraction that the size before this one left and this one does not: the pattern spectrum.
/// </param>
public readonly record struct GranulometryRow(int Size, double Volume, double Remaining, double Removed);
