using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>
/// The stages of <see cref="Retina"/>, in order. A fundus has known sizes and known distractors, which they make use
/// of.
/// </summary>
internal sealed record FundusMethod
{
    /// <summary>The field of view is this many times as wide as its thickest vessels.</summary>
    private const double ViewOverVessel = 45;

    /// <summary>
    /// In pixels: the least default of the greatest width, and the default of the least on the reduced grid.
    /// </summary>
    private const double LeastThickest = 4;
    private const double Thinnest = 2;

    public FundusLighting Lighting { get; init; } = new();

    public FundusDarkness Darkness { get; init; } = new();

    public FundusEvidence Evidence { get; init; } = new();

    public FundusOutline Outline { get; init; } = new();

    public FundusMask Mask { get; init; } = new();

    public FundusLines Lines { get; init; } = new();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SegmentationResult Segment(MultichannelImage photograph, SegmentationOptions? options, Execution execution)
    {
        var green = photograph.IsColor ? photograph.Channels[1] : photograph.ToGray();
        options = (options ?? new()).Checked(green, takesVolumes: false);
        var steps = new Steps(execution);
        var view = (options.FieldOfView?.ToGivenMask() ?? FieldOfView.Find(photograph, execution)).WithGeometry(
            green.Geometry
        );
        var polarity = options.PolarityFrom(Polarity.Dark);
        bool isDark =
            polarity == Polarity.Auto
                ? PolaritySurvey.Ranked(Methods.Auto.Plane, green, view, steps.Quiet).Better.IsDark
                : polarity == Polarity.Dark;
        var widths = options.Widths ?? WidthsIn(view);

        var scene = Lighting.Of(green, view, widths.Max, isDark, steps);
        steps.Done(0.2);
        var (dark, solid) = Darkness.Of(scene, steps);
        steps.Done(0.35);
        var (evidence, onPaths) = Evidence.Of(scene, dark, solid, widths.Min, steps);
        steps.Done(0.75);
        double usual = options.Threshold ?? ThresholdSurvey.Rounded(FundusSurvey.UsualLevel(scene, evidence));
        double gain = usual > 0 ? FundusSurvey.Certainty(scene, onPaths) * options.Sensitivity / usual : 0;
        var guide = options.MaxGap == 0 ? null : Lines.GuideOf(dark, solid, evidence, steps);
        var darkness = steps.Change(dark, solid, (open, filled) => (open + filled) / 2);
        var score = Outline.Score(scene, evidence, darkness, (float)usual, (float)gain, steps);
        score = steps.Within(Mask.Rounded(score.OnGrid(green.Geometry, steps.Quiet), scene, steps), view);
        var mask = Lines.Joined(Mask.Of(score, scene, steps), score, guide, scene, options, steps);
        steps.Done(1);
        return new(mask, steps.Response(score), widths, view)
        {
            Threshold = usual > 0 ? usual : null,
            Polarity = isDark ? Polarity.Dark : Polarity.Bright,
        };
    }

    private static (double Min, double Max) WidthsIn(Image<byte> view)
    {
        double thickest = Math.Clamp(
            Math.Round(FieldOfView.Diameter(view) / ViewOverVessel, 1),
            LeastThickest,
            SegmentationOptions.GreatestWidth
        );
        return (Thinnest * FundusLighting.FactorFor(thickest), thickest);
    }
}
