using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Tensors;

/// <summary>Gaussian smoothing.</summary>
public static class Gaussian
{
    /// <summary>
    /// Smooths by a Gaussian that is round in physical space and cut at 4σ, with the image mirrored at its border.
    /// </summary>
    /// <param name="image">An image of finite samples.</param>
    /// <param name="sigma">The standard deviation, in pixels along x.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    public static Image<float> Smooth(Image image, double sigma, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        if (!(sigma > 0 && double.IsFinite(sigma)))
            throw new ArgumentOutOfRangeException(nameof(sigma), sigma, "Sigma must be positive and finite.");
        image.ThrowIfNotFinite();
        using var sweep = new DerivativeSweep(image, 1, 0, execution);
        var kernel = new Kernel(sweep, Image.Uninitialized<float>(image.Geometry), sigma, execution);
        Simd.Run(execution, kernel);
        return kernel.Result;
    }

    private sealed unsafe class Kernel(DerivativeSweep sweep, Image<float> result, double sigma, Execution execution)
        : IVectorKernel<float>
    {
        public Image<float> Result => result;

        public void Run<TV>()
            where TV : struct, IVector<TV, float> =>
            sweep.Run<TV>(sigma, [default], execution, (row, values) =>
                new Span<float>(values, result.Width).CopyTo(result.Samples[(row * result.Width)..])
            );
    }
}
