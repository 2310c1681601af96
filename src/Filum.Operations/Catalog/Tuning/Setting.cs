using Filum.Segmentation;

namespace Filum.Operations.Catalog;

/// <summary>The options of <c>segment</c> that <c>tune</c> chooses among.</summary>
/// <param name="Preset">The preset.</param>
/// <param name="Polarity">The polarity.</param>
/// <param name="Widths">The widths, or null for those that each image gives.</param>
/// <param name="Sensitivity">The sensitivity.</param>
internal sealed record Setting(
    Preset Preset,
    Polarity Polarity,
    (double Min, double Max)? Widths = null,
    double Sensitivity = 1
)
{
    /// <summary>What giving widths, taking another preset than auto, and an e-fold of sensitivity cost in F1.</summary>
    private const double WidthsCost = 0.003;
    private const double PresetCost = 0.01;
    private const double SensitivityCost = 0.03;

    /// <summary>The F1 that it must gain to be preferred. A few examples would else be fitted by chance.</summary>
    public double Cost =>
        (Widths is null ? 0 : WidthsCost)
        + (Preset.Methods == Methods.Auto ? 0 : PresetCost)
        + (SensitivityCost * Math.Abs(Math.Log(Sensitivity)));

    public SegmentationOptions Options =>
        new()
        {
            Polarity = Polarity,
            Widths = Widths,
            Sensitivity = Sensitivity,
        };
}
