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

    /// <summary>Whether it changes an image.</summary>
    public bool IsNeeded(EvidenceLevels levels) => ReachFor(levels) >= LeastReach;

    /// <param name="light">The image.</param>
    /// <param name="box">What is wanted of it.</param>
    /// <param name="evidence">It must be right there.</param>
    /// <param name="cut">The noise and the threshold.</param>
    /// <param name="steps">For the work.</param>
    public Patch<float> Smoothed(PatchSource<float> light, Box box, Patch<float> evidence, Cut cut, Steps steps)
    {
        double reach = ReachFor(cut.Levels);
        int margin = Math.Max((int)(2 * reach), Steps.ReachOf(GuideSmoothing) + (int)Math.Ceiling(2 * Window)) + 1;
        var window = box.Grown(margin, margin).Within(light.Size);
        var image = light.Over(window, steps.Quiet);
        var tensors = StructureTensor.Compute(steps.Smooth(image, GuideSmoothing), Window, steps.Quiet);
        var believed = steps.Map(evidence.Over(window), value => Steps.Above(value, LeastBelief * (float)cut.Threshold));
        return new(window, tensors.SmoothAlong(image, reach, believed, steps.Quiet));
    }

    private double ReachFor(EvidenceLevels levels) => Reach * Math.Min(1, levels.NoiseRatio / FullNoise);
}
