using System.Numerics;
using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>
/// Takes a fundus, and gives how much darker than its background each pixel is. The closing takes the vessels out of
/// that background, and the opening the bright lesions and the optic disc's edge. Sizes are in units.
/// </summary>
internal sealed record FundusDarkness
{
    /// <summary>
    /// What is brighter than the background counts only this far, so that a lesion's flank is no vessel.
    /// </summary>
    private const float Brightest = -0.007f;

    /// <summary>The smoothing before the closing, which would else follow the noise.</summary>
    private const double Denoising = 0.7;

    /// <summary>The smoothing that takes the disks' outlines out of the background.</summary>
    private const double Blending = 2;

    /// <summary>The radius of the closing: that of two thick vessels side by side.</summary>
    private const double Vessels = 12;

    /// <summary>The radius of the opening.</summary>
    public double Lesions { get; init; } = 8;

    /// <summary>The radius of the closing that fills the bright reflex along the middle of a wide vessel.</summary>
    public double Reflex { get; init; } = 1.8;

    /// <summary>The darkness, and the same with the reflexes filled.</summary>
    public (Image<float> Dark, Image<float> Solid) Of(FundusScene scene, Steps steps)
    {
        var closed = steps.Close(steps.Smooth(scene.Light, Denoising * scene.Unit), Vessels * scene.Unit);
        var background = steps.Smooth(steps.Open(closed, Lesions * scene.Unit), Blending * scene.Unit);
        var dark = steps.Change(background, scene.Light, (under, value) =>
            Vector.Max(under - value, Steps.All(Brightest))
        );
        return (dark, steps.Close(dark, Reflex * scene.Unit));
    }
}
