using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>The exact Euclidean distance transform, one axis at a time, by the lower envelope of parabolas.</summary>
public static class DistanceTransform
{
    private const int LinesInBlock = 64;

    /// <summary>
    /// The distance from the center of each sample to that of the nearest sample of 0, in the units of the spacing.
    /// What lies outside the image takes no part, so a mask with no 0 gives infinity. The time is linear in the
    /// samples.
    /// </summary>
    /// <param name="mask">Any sample but 0 is set.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    public static Image<float> Of(Image mask, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(mask);
        var set = mask as Image<byte> ?? mask.ToMask();
        var result = Image.Uninitialized<float>(mask.Geometry);
        var (size, spacing) = mask.Geometry;

        // The squares are in pixels along x, so that no unit is too small or too large for a float.
        ParallelLoop.Rows(size.Height * size.Depth, size.Width, execution.Part(0, 0.25), row =>
            AlongRow(set.Samples.Slice(row * size.Width, size.Width), RowOf(row))
        );
        Across(result, size.Width, size.Height, spacing.Y / spacing.X, execution.Part(0.25, 0.6));
        if (size.IsVolume)
            Across(result, size.Width * size.Height, size.Depth, spacing.Z / spacing.X, execution.Part(0.6, 0.9));
        ParallelLoop.Rows(size.Height * size.Depth, size.Width, execution.Part(0.9, 1), row =>
            TakeRoots(RowOf(row), spacing.X)
        );
        return result;

        Span<float> RowOf(int row) => result.Samples.Slice(row * size.Width, size.Width);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AlongRow(ReadOnlySpan<byte> mask, Span<float> squares)
    {
        squares.Clear();
        for (int end = 0; mask[end..].IndexOfAnyExcept(byte.MinValue) is >= 0 and int gap; )
        {
            int start = end + gap;
            end = mask[start..].IndexOf(byte.MinValue) is >= 0 and int run ? start + run : mask.Length;
            for (int x = start; x < end; x++)
            {
                float distance = Math.Min(
                    start > 0 ? x - start + 1 : float.PositiveInfinity,
                    end < mask.Length ? end - x : float.PositiveInfinity
                );
                squares[x] = distance * distance;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void TakeRoots(Span<float> squares, double unit)
    {
        foreach (ref float square in squares)
        {
            if (square != 0)
                square = (float)(Math.Sqrt(square) * unit);
        }
    }

    /// <summary>
    /// Adds the axis whose lines have <paramref name="length"/> samples, <paramref name="stride"/> apart.
    /// </summary>
    private static void Across(Image<float> squares, int stride, int length, double step, Execution execution)
    {
        int blocks = ParallelLoop.Blocks(stride, LinesInBlock);
        int layers = (int)(squares.Size.Count / stride / length);
        ParallelLoop.For(
            layers * blocks,
            execution,
            () => new Envelope(length, stride, step * step),
            (item, envelope) =>
            {
                int first = item % blocks * LinesInBlock;
                envelope.Lower(
                    squares.Samples[((item / blocks * stride * length) + first)..],
                    Math.Min(LinesInBlock, stride - first)
                );
            }
        );
    }

    private sealed class Envelope(int length, int stride, double weight)
    {
        private readonly Parabolas parabolas = new(length, weight);
        private readonly int[] runStarts = new int[LinesInBlock];

        /// <summary>
        /// Goes down some neighboring lines together. No parabola matters beyond a 0, so each run is on its own.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Lower(Span<float> samples, int lines)
        {
            Array.Fill(runStarts, -1);
            for (int i = 0, open = 0; i <= length; i++)
            {
                var row = i < length ? samples.Slice(i * stride, lines) : default;
                if (open == 0 && !MemoryMarshal.Cast<float, int>(row).ContainsAnyExcept(0))
                    continue;
                for (int line = 0; line < lines; line++)
                {
                    bool isSet = i < length && row[line] != 0;
                    if (isSet == runStarts[line] >= 0)
                        continue;
                    if (!isSet)
                    {
                        parabolas.Lower(
                            samples[line..],
                            stride,
                            Math.Max(runStarts[line] - 1, 0),
                            Math.Min(i, length - 1)
                        );
                    }
                    (runStarts[line], open) = isSet ? (i, open + 1) : (-1, open - 1);
                }
            }
        }
    }
}
