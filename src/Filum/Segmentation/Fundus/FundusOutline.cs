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
    /// <param name="evidence">It is used up.</param>
    /// <param name="darkness">The height of the vessels.</param>
    /// <param name="usual">The usual level of the evidence, up to which it counts as clutter.</param>
    /// <param name="gain">What turns evidence into belief.</param>
    /// <param name="steps">For the work.</param>
    public Image<float> Score(
        FundusScene scene,
        Image<float> evidence,
        Image<float> darkness,
        float usual,
        float gain,
        Steps steps
    )
    {
        var clutter = steps.WideMean(
            steps.Map(evidence, value => Vector.Min(value, Steps.All(usual))),
            ClutterReach * scene.Unit
        );
        evidence = steps.Change(evidence, clutter, (value, around) => Vector.Max(value - (Clutter * around), default));
        evidence = steps.Change(evidence, steps.Dilate(evidence, WideningReach * scene.Unit), (own, near) =>
            ((1 - Widening) * own) + (Widening * near)
        );

        var height = steps.Smooth(darkness, EdgeSmoothing);
        var share = steps.ShareOfCrest(
            height,
            steps.Dilate(height, CrestReach * Math.Pow(scene.Unit, CrestReachPower))
        );
        float weight = EdgeWeight * MathF.Pow((float)scene.PhotographUnit, EdgeWeightPower);
        var score = steps.Change(evidence, share, (value, own) =>
            gain * value / (Steps.All(Knee) + (Saturation * gain * value)) * Steps.Power(own, weight)
        );
        return steps.Change(score, steps.Dilate(scene.Inside, IntoRim * scene.Unit), (value, set) => value * set);
    }
}
