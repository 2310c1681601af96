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
    public (TiledImage<float> Dark, TiledImage<float> Solid) Of(FundusScene scene)
    {
        double unit = scene.Unit;
        double reach = Steps.ReachOf(Denoising * unit) + (2 * (Vessels + Lesions) * unit) + Steps.ReachOf(Blending * unit);
        var dark = scene.Grid.Stage(reach, (window, steps) =>
        {
            var background = scene.Grid.Coarsely(scene.Light, window, steps, (light, pixel) => BackgroundOf(light, pixel * unit, steps));
            return steps.Change(background, scene.Light.Over(window, steps.Quiet), (under, value) =>
                Vector.Max(under - value, Steps.All(Brightest))
            );
        });
        var solid = scene.Grid.Stage(2 * Reflex * unit, (window, steps) =>
            steps.Close(dark.Over(window, steps.Quiet), Reflex * unit)
        );
        return (dark, solid);
    }

    private Image<float> BackgroundOf(Image<float> light, double unit, Steps steps)
    {
        var background = Steps.Replace(light, steps.Smooth(light, Denoising * unit));
        background = Steps.Replace(background, steps.Close(background, Vessels * unit));
        background = Steps.Replace(background, steps.Open(background, Lesions * unit));
        return Steps.Replace(background, steps.Smooth(background, Blending * unit));
    }
}
