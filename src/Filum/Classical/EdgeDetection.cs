using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.Classical;

/// <summary>Edges, and the thresholds of the gradient that chose them.</summary>
public sealed record EdgeMap
{
    internal EdgeMap(Image<byte> mask, double low, double high)
    {
        Mask = mask;
        Low = low;
        High = high;
    }

    /// <summary>255 on an edge, and 0 elsewhere.</summary>
    public Image<byte> Mask { get; internal init; }

    /// <summary>The gradient that every edge pixel has.</summary>
    public double Low { get; internal init; }

    /// <summary>The gradient that the region around each edge reaches somewhere.</summary>
    public double High { get; internal init; }
}

/// <summary>See <see cref="Morphology.Edges"/>.</summary>
internal static class EdgeDetection
{
    /// <summary>
    /// Noise gives a morphological gradient a floor, so Canny's ratio of 2 or 3 would put the low threshold beneath it.
    /// </summary>
    private const double HighOverLow = 1.5;

    public static EdgeMap Find(
        Image<float> laplacian,
        Image<float> gradient,
        double? low,
        double? high,
        double rounding,
        Execution execution
    )
    {
        double lower = low ?? (high / HighOverLow) ?? Thresholds.Otsu(gradient);
        double upper = high ?? Math.Max(lower, Math.Min(HighOverLow * lower, gradient.Range().Max));
        var strong = Geodesic.ReconstructByDilation(
            AtLeast(gradient, lower - rounding),
            AtLeast(gradient, upper - rounding),
            null,
            execution
        );
        var crossings = new Image<byte>(laplacian.Geometry);
        var size = laplacian.Size;
        foreach (
            var (length, stride) in new[]
            {
                (size.Width, 1),
                (size.Height, size.Width),
                (size.Depth, size.Width * size.Height),
            }
        )
        {
            ParallelLoop.Rows(
                length > 1 ? (int)size.Count / length : 0,
                length,
                execution with
                {
                    Progress = null,
                },
                line =>
                {
                    int start = (line / stride * length * stride) + (line % stride);
                    MarkCrossings(
                        laplacian.Samples[start..],
                        crossings.Samples[start..],
                        length,
                        stride,
                        (float)rounding
                    );
                }
            );
        }

        ImageArithmetic.Bound(crossings, strong, atLeast: false, execution);
        return new(crossings, lower, upper);
    }

    /// <summary>A gradient of 0 is no edge at any threshold.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Image<byte> AtLeast(Image<float> gradient, double threshold)
    {
        var mask = Image.Uninitialized<byte>(gradient.Geometry);
        Span<float> values = gradient.Samples;
        Span<byte> set = mask.Samples;
        double least = Math.Max(threshold, double.Epsilon);
        for (int i = 0; i < set.Length; i++)
            set[i] = (byte)-(values[i] >= least ? 1 : 0);
        return mask;
    }

    /// <summary>
    /// Marks one sample wherever the sign changes along a line: of two neighbors the one nearer 0, and of a run of
    /// zeros its middle. A tie goes to the negative side, which is the bright side of the edge.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MarkCrossings(
        ReadOnlySpan<float> laplacian,
        Span<byte> marks,
        int length,
        int stride,
        float rounding
    )
    {
        float before = 0;
        for (int i = 0, last = 0; i < length; i++)
        {
            float here = laplacian[i * stride];
            if (Math.Abs(here) <= rounding)
                continue;
            if (before != 0 && before < 0 != here < 0)
            {
                bool later =
                    i == last + 1 && Math.Abs(before + here) > 2 * rounding
                        ? Math.Abs(here) < Math.Abs(before)
                        : here < 0;
                marks[(last + ((i - last + (later ? 1 : 0)) / 2)) * stride] = byte.MaxValue;
            }

            before = here;
            last = i;
        }
    }
}
