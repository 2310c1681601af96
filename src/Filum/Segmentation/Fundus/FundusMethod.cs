using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Measurement;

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

    /// <summary>Pieces of fewer square units are dropped.</summary>
    public double LeastPiece { get; init; } = 15;

public Bridging? Bridging { get; init; } = new();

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
        var (mask, score) = Cut(scene, dark, solid, evidence, usual, gain, (view, options.MaxGap), steps);
        steps.Done(1);
        return new(mask, steps.Response(score), widths, view)
        {
            Threshold = usual > 0 ? usual : null,
            Polarity = isDark ? Polarity.Dark : Polarity.Bright,
        };
    }

    public (Image<byte> Mask, Image<float> Score) Cut(FundusScene scene, Image<float> dark, Image<float> solid, Image<float> evidence, double usual, double gain, (Image<byte> View, double? MaxGap) options, Steps steps)
{
var grid = options.View.Geometry;
var darkness = steps.Map(dark, solid, (open, filled) => (open + filled) / 2);
var score = steps.Within(Outline.Score(scene, evidence, darkness, (float)usual, (float)(Gain * gain), steps).OnGrid(grid, steps.Quiet), options.View);
double unit = scene.Unit * scene.Factor;
var mask = RunMask.Of(steps.Reaching(score), steps.Quiet).Keeping(_ => LeastPiece * unit * unit).ToImage();
return (Bridging?.Joined(mask, score, steps.Change(dark, solid, (a, b) => a + (float)Solid * (b - a)).OnGrid(grid, steps.Quiet), unit, options, steps.Quiet) ?? mask, score);
}
public double Gain { get; init; } = 1;
public double Solid { get; init; } = 0;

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
