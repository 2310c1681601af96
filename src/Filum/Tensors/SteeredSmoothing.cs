using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.Tensors;

/// <summary>Smoothing that follows the structures, and so takes out noise without widening them.</summary>
internal static class SteeredSmoothing
{
    /// <summary>
    /// Averages each pixel along its tensor's direction, by a Gaussian cut at 2σ and linear interpolation. A pixel that
    /// has no direction keeps its value.
    /// </summary>
    /// <param name="tensors">The directions.</param>
    /// <param name="image">An image of their size, of finite samples.</param>
    /// <param name="sigma">The standard deviation, in pixels along x, up to 1,000.</param>
    /// <param name="where">A mask of the pixels to smooth; by default all.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    public static Image<float> SmoothAlong(
        this StructureTensor tensors,
        Image image,
        double sigma,
        Image? where = null,
        Execution execution = default
    )
    {
        if (sigma is not (> 0 and <= 1000))
            throw new ArgumentOutOfRangeException(nameof(sigma), sigma, "Sigma must be above 0 and at most 1,000.");
        if (image.Size != tensors.Geometry.Size || (where ?? image).Size != image.Size)
        {
            throw new ArgumentException(
                $"The image and the mask must have the tensors' size, {tensors.Geometry.Size}.",
                nameof(image)
            );
        }
        image.ThrowIfNotFinite();
        int reach = (int)(2 * sigma);
        double[] bell =
        [
            .. Enumerable.Range(-reach, (2 * reach) + 1).Select(k => Math.Exp(-0.5 * k * k / (sigma * sigma))),
        ];
        double total = bell.Sum();
        float[] weights = Array.ConvertAll(bell, weight => (float)(weight / total));
        var source = image.AsFloat();
        var mask = where?.ToMask();
        var result = source.Clone();
        ParallelLoop.Rows(image.Height * image.Depth, image.Width, execution, row =>
            SmoothRow(tensors, source, mask, weights, row, result)
        );
        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SmoothRow(
        StructureTensor tensors,
        Image<float> source,
        Image<byte>? mask,
        float[] weights,
        int row,
        Image<float> result
    )
    {
        var (size, spacing) = source.Geometry;
        var (z, y) = Math.DivRem(row, size.Height);
        ReadOnlySpan<float> samples = source.Samples;
        ReadOnlySpan<byte> chosen = mask is null ? default : mask.Row(y, z);
        Span<float> target = result.Row(y, z);
        Span<float> direction = stackalloc float[3];
        for (int x = 0; x < target.Length; x++)
        {
            if (mask is not null && chosen[x] == 0)
                continue;
            for (int axis = 0; axis < 3; axis++)
                tensors.CopyDirections(axis, (row * size.Width) + x, direction.Slice(axis, 1));
            float dy = direction[1] * (float)(spacing.X / spacing.Y);
            float dz = direction[2] * (float)(spacing.X / spacing.Z);
            float sum = 0;
            for (int k = 0, along = -(weights.Length / 2); k < weights.Length; k++, along++)
            {
                var (u, nextX, shareX) = Between(x, along * direction[0], size.Width, 1);
                var (v, nextY, shareY) = Between(y, along * dy, size.Height, size.Width);
                var (w, nextZ, shareZ) = Between(z, along * dz, size.Depth, size.Width * size.Height);
                int near = u + v + w;
                int far = near + nextZ;
                float front = float.Lerp(
                    float.Lerp(samples[near], samples[near + nextX], shareX),
                    float.Lerp(samples[near + nextY], samples[near + nextY + nextX], shareX),
                    shareY
                );
                float back = float.Lerp(
                    float.Lerp(samples[far], samples[far + nextX], shareX),
                    float.Lerp(samples[far + nextY], samples[far + nextY + nextX], shareX),
                    shareY
                );
                sum += weights[k] * float.Lerp(front, back, shareZ);
            }

            target[x] = sum;
        }
    }

    /// <summary>
    /// Along one axis: the offset of the sample before a position, the step to the one after it, and that one's share.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (int Before, int Next, float Share) Between(int start, float move, int length, int stride)
    {
        float whole = MathF.Floor(move);
        int before = start + (int)whole;
        return (
            Math.Clamp(before, 0, length - 1) * stride,
            before >= 0 && before < length - 1 ? stride : 0,
            move - whole
        );
    }
}
