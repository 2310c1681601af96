using Filum.Imaging;
using Filum.Tensors;

namespace Filum.Segmentation;

/// <summary>
/// Takes a noisy image, and gives it smoothed along its structures, which takes out noise without widening them. A
/// clean image is left as it is.
/// </summary>
internal sealed record Steering
{
    /// <summary>A shorter σ reaches no neighbor.</summary>
    private const double LeastReach = 0.5;

    /// <summary>The σ of the smoothing before the structure tensor, in pixels.</summary>
    private const double GuideSmoothing = 0.75;

    /// <summary>The σ of the structure tensor's window, in pixels.</summary>
    private const double Window = 1.6;

    /// <summary>Only samples with at least this belief are smoothed.</summary>
    private const float LeastBelief = 0.15f;

    /// <summary>The greatest σ along a structure, in pixels.</summary>
    public required double Reach { get; init; }

    /// <summary>
    /// The ratio of noise to strong evidence at which that is reached. Below, the σ is in proportion.
    /// </summary>
    public required double FullNoise { get; init; }

    public Image<float> Smoothed(Image<float> light, Image<float> belief, EvidenceLevels levels, Steps steps)
    {
        double reach = Reach * Math.Min(1, levels.NoiseRatio / FullNoise);
        if (reach < LeastReach)
            return light;
        var tensors = StructureTensor.Compute(steps.Smooth(light, GuideSmoothing), Window, steps.Quiet);
        return tensors.SmoothAlong(
            light,
            reach,
            steps.Map(belief, value => Steps.Above(value, LeastBelief)),
            steps.Quiet
        );
    }
}
