using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Tensors;

/// <summary>One size of ridge filter, in pixels along x.</summary>
/// <param name="Across">The σ of the second derivative across the ridge.</param>
/// <param name="Along">The σ of the further smoothing along it.</param>
/// <param name="Weight">What its response is multiplied by.</param>
public readonly record struct RidgeScale(double Across, double Along, double Weight = 1);

/// <summary>Filters that answer to bright ridges in proportion to their contrast.</summary>
public static class Ridges
{
    /// <summary>
    /// For a 2D image: the negated, scale-normalized second derivative across each of several directions, averaged
    /// along that direction, which lifts faint lines out of noise. It gives the greatest over the directions and the
    /// scales, or 0.
    /// </summary>
    /// <param name="image">An image of finite samples.</param>
    /// <param name="scales">The sizes.</param>
    /// <param name="blobs">
    /// This much of the size of the least response over the directions is taken off. At 1, a round spot gives 0.
    /// </param>
    /// <param name="directions">How many directions, evenly spaced in physical space.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    public static Image<float> Lines(
        Image image,
        IReadOnlyList<RidgeScale> scales,
        double blobs = 0.5,
        int directions = 12,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(image);
        ArgumentNullException.ThrowIfNull(scales);
        ArgumentOutOfRangeException.ThrowIfLessThan(directions, 2);
        if (image.Size.IsVolume)
        {
            throw new ArgumentException(
                $"Long ridge filters need a 2D image, not a {image.Size} volume.",
                nameof(image)
            );
        }
        Require(image, [.. scales.SelectMany(scale => new[] { scale.Across, scale.Along, scale.Weight })], blobs);
        var kernel = new LongRidgeKernel(image, scales, blobs, directions, execution);
        Simd.Run(execution, kernel);
        return kernel.Result;
    }

    /// <summary>
    /// For a volume: the lesser of the two curvatures across a tube, from the scale-normalized Hessian's eigenvalues
    /// (after Sato et al., 1998), which a sheet lacks. It gives the greatest over the scales, or 0.
    /// </summary>
    /// <param name="volume">A volume of finite samples.</param>
    /// <param name="sigmas">The scales, in pixels along x.</param>
    /// <param name="blobs">
    /// This much of the size of the curvature along the tube is taken off. At 1, a ball gives 0.
    /// </param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    public static Image<float> Tubes(
        Image volume,
        IReadOnlyList<double> sigmas,
        double blobs = 0.5,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(volume);
        ArgumentNullException.ThrowIfNull(sigmas);
        if (!volume.Size.IsVolume)
            throw new ArgumentException($"Tubes need a volume, not a {volume.Size} image.", nameof(volume));
        Require(volume, sigmas, blobs);

        // In units of the range, no square overflows or vanishes.
        var range = volume.Range();
        double unit = range.Length > 0 ? range.Length : 1;
        using var sweep = new DerivativeSweep(volume, 1 / unit, -range.Min / unit, execution);
        var kernel = new TubeKernel(
            sweep,
            new(volume.Geometry),
            sigmas,
            (float)blobs,
            (float)Math.Min(unit, float.MaxValue),
            execution
        );
        Simd.Run(execution, kernel);
        return kernel.Result;
    }

    private static void Require(Image image, IReadOnlyList<double> scales, double blobs)
    {
        if (scales.Count == 0 || !scales.All(value => value > 0 && double.IsFinite(value)) || !double.IsFinite(blobs))
        {
            throw new ArgumentOutOfRangeException(
                nameof(scales),
                "There must be a scale, and all numbers must be positive and finite."
            );
        }
        image.ThrowIfNotFinite();
    }

    private sealed unsafe class TubeKernel(
        DerivativeSweep sweep,
        Image<float> result,
        IReadOnlyList<double> sigmas,
        float blobs,
        float unit,
        Execution execution
    ) : IVectorKernel<float>
    {
        public Image<float> Result => result;

        public void Run<TV>()
            where TV : struct, IVector<TV, float>
        {
            foreach (var (index, sigma) in sigmas.Index())
                sweep.Run<TV>(sigma, sweep.Hessian, execution.Step(index, sigmas.Count), Respond<TV>);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Respond<TV>(int row, float* hessian)
            where TV : struct, IVector<TV, float>
        {
            int width = result.Width;
            var n = (nint)sweep.Stride;
            for (float* h = hessian; h < hessian + width; h += TV.Count)
            {
                Eigenvalues.Of<TV, float>(
                    TV.Load(h),
                    TV.Load(h + n),
                    TV.Load(h + (2 * n)),
                    TV.Load(h + (3 * n)),
                    TV.Load(h + (4 * n)),
                    TV.Load(h + (5 * n)),
                    out TV along,
                    out TV weaker,
                    out _
                );
                (TV.MultiplyAdd(TV.Abs(along), TV.Create(blobs), weaker) * TV.Create(-unit)).Store(h);
            }

            Pointwise.Max(result.Samples.Slice(row * width, width), new ReadOnlySpan<float>(hessian, width));
        }
    }
}
