using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>
/// Takes the evidence of a fundus, and gives its usual level and how sure it is that there are vessels at all.
/// </summary>
internal static class FundusSurvey
{
    /// <summary>
    /// Vessels cover about an eighth of a fundus, so these quantiles are of its texture and of its vessels.
    /// </summary>
    private const double TextureQuantile = 0.8;
    private const double VesselQuantile = 0.98;

    /// <summary>Where the usual level lies between those, on a logarithmic scale.</summary>
    private const float TowardVessels = 0.2f;

    /// <summary>In units. Nearer the image's border, a slope of the light is mirrored into a ridge.</summary>
    private const double Margin = 20;

    /// <summary>The quantile of the paths that stands for the clearest vessels.</summary>
    private const double ClearestQuantile = 0.995;

    /// <summary>
    /// In noise alone that is below the first multiple of the median. From the second on, there surely are vessels.
    /// </summary>
    private const float NoiseRatio = 3.3f;
    private const float SureRatio = 4.3f;

    /// <summary>The median counts as at least this share of a gray level.</summary>
    private const float LeastOfGrain = 0.15f;

    public static double UsualLevel(FundusScene scene, Image<float> evidence)
    {
        float[] sorted = Sampling.Sorted(evidence, scene.Inside);
        return MathF.Pow(Sampling.Quantile(sorted, TextureQuantile), 1 - TowardVessels)
            * MathF.Pow(Sampling.Quantile(sorted, VesselQuantile), TowardVessels);
    }

    /// <summary>From 0 to 1.</summary>
    public static float Certainty(FundusScene scene, Image<float> onPaths)
    {
        float[] central = Sampling.Sorted(onPaths, Interior(scene.Inside, Margin * scene.Unit));
        float noise = Math.Max(Sampling.Quantile(central, 0.5), Math.Max(LeastOfGrain * scene.Grain, float.Epsilon));
        float ratio = Sampling.Quantile(central, ClearestQuantile) / noise;
        return Math.Clamp((ratio - NoiseRatio) / (SureRatio - NoiseRatio), 0, 1);
    }

    /// <summary>A copy that is 0 near the image's border.</summary>
    private static Image<float> Interior(Image<float> image, double margin)
    {
        var copy = new Image<float>(image.Geometry);
        int across = (int)Math.Min(margin, image.Width / 4);
        int down = (int)Math.Min(margin, image.Height / 4);
        for (int y = down; y < image.Height - down; y++)
            image.Row(y)[across..^across].CopyTo(copy.Row(y)[across..]);
        return copy;
    }
}
