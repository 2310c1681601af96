using System.Numerics;
using Filum.Classical;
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

    /// <summary>The σ of the smoothing that sharpening takes off, in pixels.</summary>
    private const double SharpeningReach = 1;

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

    /// <summary>The score. It is written over the belief.</summary>
    public Image<float> Score(
        Scene scene,
        Image<float> light,
        Image<float> belief,
        (double Min, double Max) widths,
        EvidenceLevels levels,
        Steps steps
    )
    {
        double relative = Math.Sqrt(widths.Min * widths.Max) / WidthSurvey.UsualWidth;
        double noise = 0.1 + (10 * levels.NoiseRatio);
        double sigma = Smoothing * Math.Pow(relative, SmoothingByWidth) * Math.Pow(noise, SmoothingByNoise);
        var height = steps.Change(steps.Smooth(light, sigma), BackgroundOf(scene, widths.Max, steps), (value, under) =>
            value - under
        );
        float sharpening = (float)Sharpening;
        if (sharpening > 0)
        {
            height = steps.Change(height, steps.Smooth(height, SharpeningReach), (own, around) =>
                own - (sharpening * around)
            );
        }

        var share = steps.ShareOfCrest(height, CrestOf(height, widths.Max, steps));

        float edge = (float)(Edge + (EdgeByWidth * Math.Log(relative)) + (EdgeByNoise * Math.Log(noise)));
        float steepness = (float)Steepness;
        float saturation = (float)Saturation;

        var score = steps.Change(belief, share, (value, own) =>
        {
            var leveled = (1 + saturation) * value / (Vector<float>.One + (saturation * value));
            return leveled * Vector.MaxNative(Vector<float>.One + (steepness * (own - Steps.All(edge))), default);
        });
        return Rounding > 0 ? steps.Smooth(score, Rounding) : score;
    }

    private Image<float> BackgroundOf(Scene scene, double widest, Steps steps)
    {
        double radius = Background * widest;
        int level = (int)Math.Max(1, Math.Log2(radius / CoarseRadius));
        double local = Math.Max(1, radius / (1 << level));

        // Between two whole radii the openings are mixed, so that the result changes gradually with the widths.
        var coarse = scene.Pyramid.Level(level, steps.Quiet);
        float larger = (float)(local % 1);
        var opened = steps.Change(
            steps.OpenSlices(coarse, (int)local),
            steps.OpenSlices(coarse, (int)local + 1),
            (a, b) => a + (larger * (b - a))
        );
        var smoothed = steps.Smooth(opened, local / 2);
        if (FollowsSteps)
            smoothed = steps.Change(smoothed, steps.DilateSlices(opened, 1), Vector.MaxNative);
        return scene.Pyramid.Enlarge(smoothed, level, 0, steps.Quiet);
    }

    private Image<float> CrestOf(Image<float> height, double widest, Steps steps)
    {
        double reach = CrestReach * Math.Pow(widest / (2 * WidthSurvey.UsualWidth), CrestReachByWidth);
        var crest = steps.DilateSlices(height, (int)Math.Max(1, Math.Round(reach)));
        int slices = Math.Min(CrestSlices, height.Depth / DepthForSlice);
        return slices < 1
            ? crest
            : FlatMorphology.Dilate(
                crest,
                StructuringElement.Of(Enumerable.Range(-slices, (2 * slices) + 1).Select(z => new GridStep(0, 0, z))),
                steps.Quiet
            );
    }
}
