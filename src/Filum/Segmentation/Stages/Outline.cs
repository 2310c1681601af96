using System.Numerics;
using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>
/// Takes the belief that a structure is there, and gives a score that is 1 at its edge. A structure ends where it falls
/// well below its own crest, so a bright one is no wider than a faint one.
/// </summary>
internal sealed record Outline
{
    /// <summary>The background is opened on the level where its square has about this radius.</summary>
    private const double CoarseRadius = 3;

    /// <summary>The crest is sought one slice further for each so many slices of a stack.</summary>
    private const int DepthForSlice = 16;

    /// <summary>In pixels. No structure is so wide that its crest is further from its edge.</summary>
    private const int FurthestCrest = 256;

    /// <summary>The radius of the opening that gives the background, in greatest widths.</summary>
    public required double Background { get; init; }

    /// <summary>The σ of the smoothing of the edge, in pixels, at the usual width and a noise of a tenth.</summary>
    public required double Smoothing { get; init; }

    /// <summary>It grows by this power of the width.</summary>
    public required double SmoothingByWidth { get; init; }

    /// <summary>It grows by this power of the noise.</summary>
    public required double SmoothingByNoise { get; init; }

    /// <summary>How far the crest is sought, in pixels, where the greatest width is twice the usual one.</summary>
    public required double CrestReach { get; init; }

    /// <summary>That grows by this power of the greatest width.</summary>
    public required double CrestReachByWidth { get; init; }

    /// <summary>
    /// How many slices to each side it is sought in, at most. A stack of few slices has thick ones, which hold light
    /// from far above and below, and are judged on their own. The stated spacing plays no part, so it can do no harm.
    /// </summary>
    public int CrestSlices { get; init; }

    /// <summary>The share of the crest's height at which a belief of 1 is just enough.</summary>
    public required double Edge { get; init; }

    /// <summary>
    /// That changes by this much for each e-fold of the width: blur lowers the crest of a thin structure.
    /// </summary>
    public required double EdgeByWidth { get; init; }

    /// <summary>
    /// It changes by this much for each e-fold of the noise: in a clean image, the foot of a structure is seen too.
    /// </summary>
    public double EdgeByNoise { get; init; }

    /// <summary>How fast the score changes with the share of the crest's height.</summary>
    public required double Steepness { get; init; }

    /// <summary>
    /// The belief levels off at 1 + 1 / this, which bounds how far down its flank a strong structure reaches.
    /// </summary>
    public required double Saturation { get; init; }

    /// <summary>The share of its own smoothing that is taken off the height, which undoes some of the blur.</summary>
    public double Sharpening { get; init; }

    /// <summary>
    /// Whether the background rises with a step at once. A smooth one leaves the step's shoulder standing as a crest,
    /// on which a low threshold lets noise join up.
    /// </summary>
    public bool FollowsSteps { get; init; }

    /// <summary>
    /// The σ of the smoothing of the score, in pixels, which takes the grain of a rough surface off the edge.
    /// </summary>
    public double Rounding { get; init; }

    /// <summary>Its sizes for one image.</summary>
    public OutlineSweep For(Scene scene, (double Min, double Max) widths, Cut cut)
    {
        double relative = cut.Width / WidthSurvey.UsualWidth;
        double noise = 0.1 + (10 * cut.Levels.NoiseRatio);
        double crestReach = CrestReach * Math.Pow(widths.Max / (2 * WidthSurvey.UsualWidth), CrestReachByWidth);
        return new(scene, BackgroundOf(scene, widths.Max))
        {
            Sigma = Smoothing * Math.Pow(relative, SmoothingByWidth) * Math.Pow(noise, SmoothingByNoise),
            Sharpening = (float)Sharpening,
            CrestReach = (int)Math.Clamp(Math.Round(crestReach), 1, Math.Min(FurthestCrest, scene.Size.LongestSide)),
            CrestSlices = Math.Min(CrestSlices, scene.Size.Depth / DepthForSlice),
            Edge = (float)(Edge + (EdgeByWidth * Math.Log(relative)) + (EdgeByNoise * Math.Log(noise))),
            Steepness = (float)Steepness,
            Saturation = (float)Saturation,
            Threshold = (float)cut.Threshold,
        };
    }

    /// <summary>It is on a level of the pyramid.</summary>
    private (TiledImage<float> Image, int Level) BackgroundOf(Scene scene, double widest)
    {
        double radius = Background * widest;
        int level = (int)Math.Max(1, Math.Log2(radius / CoarseRadius));
        double local = Math.Max(1, radius / (1 << level));
        var light = scene.Pyramid[level];
        int blur = Steps.ReachOf(local / 2);
        return (scene.Subject.Stage<float>(light.Size, Opened, isCostly: false), level);

        Patch<float> Opened(Box box, Execution execution)
        {
            var steps = new Steps(execution);
            var near = light.Around(box, (2 * ((int)local + 1)) + blur, blur, execution);
            if (near.Image is not { } coarse)
                return near;

            // Between two whole radii the openings are mixed, so that the result changes gradually with the widths.
            float larger = (float)(local % 1);
            var opened = steps.OpenSlices(coarse, (int)local);
            var wider = Steps.Replace(coarse, steps.OpenSlices(coarse, (int)local + 1));
            opened = Steps.Replace(wider, steps.Change(opened, wider, (a, b) => a + (larger * (b - a))));
            var smoothed = steps.Smooth(opened, local / 2);
            if (FollowsSteps)
                smoothed = steps.Change(smoothed, steps.DilateSlices(opened, 1), Vector.MaxNative);
            return near with { Image = smoothed };
        }
    }
}
