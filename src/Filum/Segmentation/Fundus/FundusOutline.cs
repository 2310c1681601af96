using System.Numerics;
using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>
/// Takes the evidence of a fundus, and gives a score that is 1 at a vessel's edge. A busy background asks for more
/// evidence than a calm one, and a vessel ends where it falls well below its own crest. Sizes are in units.
/// </summary>
internal sealed record FundusOutline
{
    /// <summary>The σ of the neighborhood whose mean evidence is the clutter.</summary>
    private const double ClutterReach = 25;

    /// <summary>That σ on the grid where it is applied, and the side of a block there, in its pixels.</summary>
    private const double CoarseSigma = 4;
    private const int ClutterBlock = 32;

    /// <summary>
    /// The evidence is widened by this share of its greatest value within this reach, since a ridge filter is narrower
    /// than its vessel.
    /// </summary>
    private const float Widening = 0.1f;
    private const double WideningReach = 1.5;

    /// <summary>The crest is sought within this many pixels, times this power of the unit.</summary>
    private const double CrestReach = 2.8;
    private const double CrestReachPower = 0.4;

    /// <summary>The σ of the smoothing of the edge, in pixels.</summary>
    private const double EdgeSmoothing = 0.5;

    /// <summary>
    /// The more pixels a vessel spans, the better its edge is known. Its weight grows by this power of them.
    /// </summary>
    private const float EdgeWeightPower = 0.55f;

    /// <summary>
    /// The belief b counts as b / (this + that × b). It levels off, so that a strong vessel is no wider for being
    /// strong.
    /// </summary>
    private const float Knee = 0.43f;
    private const float Saturation = 0.187f;

    /// <summary>How far vessels are followed into the rim.</summary>
    private const double IntoRim = 3;

    /// <summary>The share of the clutter that is taken off the evidence.</summary>
    public float Clutter { get; init; } = 0.94f;

    /// <summary>The power of the share of the crest's height in the score, where a unit is a pixel.</summary>
    public float EdgeWeight { get; init; } = 0.49f;

    /// <param name="scene">The fundus.</param>
    /// <param name="evidenceIn">The evidence of a box.</param>
    /// <param name="darknessIn">The height of the vessels there.</param>
    /// <param name="usual">The usual level of the evidence, up to which it counts as clutter.</param>
    /// <param name="gain">What turns evidence into belief.</param>
    public TiledImage<float> Score(
        FundusScene scene,
        Func<Box, Steps, Image<float>> evidenceIn,
        Func<Box, Steps, Image<float>> darknessIn,
        float usual,
        float gain
    )
    {
        var clutterIn = ClutterOf(scene, evidenceIn, usual);
        double crestReach = CrestReach * Math.Pow(scene.Unit, CrestReachPower);
        float weight = EdgeWeight * MathF.Pow((float)scene.PhotographUnit, EdgeWeightPower);
        int margin = (int)Math.Max(crestReach + Steps.ReachOf(EdgeSmoothing), IntoRim * scene.Unit) + 1;
        return scene.Grid.Subject.Stage<float>(scene.Grid.Size, ScoreIn, isCostly: false);

        Patch<float> ScoreIn(Box box, Execution execution)
        {
            var steps = new Steps(execution);
            var window = box.Grown(margin, 0).Within(scene.Grid.Size);
            if (scene.Inside.ExtentIn(window, execution).Extent.IsEmpty)
                return Patch<float>.Blank;
            var evidence = steps.Change(evidenceIn(window, steps), clutterIn(window, steps), (value, around) =>
                Vector.Max(value - (Clutter * around), default)
            );
            evidence = steps.Change(evidence, steps.Dilate(evidence, WideningReach * scene.Unit), (own, near) =>
                ((1 - Widening) * own) + (Widening * near)
            );

            var height = steps.Smooth(darknessIn(window, steps), EdgeSmoothing);
            var share = steps.ShareOfCrest(height, steps.Dilate(height, crestReach));
            var score = steps.Change(evidence, share, (value, own) =>
                gain * value / (Steps.All(Knee) + (Saturation * gain * value)) * Steps.Power(own, weight)
            );
            var reached = steps.Dilate(scene.Inside.Over(window, execution), IntoRim * scene.Unit);
            return new(window, steps.Change(score, reached, (value, set) => value * set));
        }
    }

    /// <summary>The wide Gaussian is computed on a coarser grid.</summary>
    private static Func<Box, Steps, Image<float>> ClutterOf(
        FundusScene scene,
        Func<Box, Steps, Image<float>> evidenceIn,
        float usual
    )
    {
        var subject = scene.Grid.Subject;
        var reduction = new Reduction(scene.Grid.Size, Math.Max(1, (int)(ClutterReach * scene.Unit / CoarseSigma)));
        double sigma = ClutterReach * scene.Unit / reduction.Factor;
        var blocks = new Tiling(reduction.Coarse, new(ClutterBlock, ClutterBlock));
        var means = new TiledImage<float>(
            subject.Cache,
            blocks,
            (box, part) => new(box, reduction.Reduced(box, Limited, subject.Cache, part)),
            Patch<float>.Storage
        );
        return (box, steps) => reduction.Enlarged(box, coarse =>
            {
                var window = coarse.Grown(Steps.ReachOf(sigma), 0).Within(reduction.Coarse);
                return new Patch<float>(window, steps.Smooth(means.Over(window, steps.Quiet), sigma)).Over(coarse);
            });

        Image<float> Limited(Box box, Execution execution)
        {
            var steps = new Steps(execution);
            return steps.Change(evidenceIn(box, steps), value => Vector.Min(value, Steps.All(usual)));
        }
    }
}
