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
    /// <summary>
    /// What giving widths, taking another preset than auto, and an e-fold of sensitivity each cost in F1.
    /// </summary>
    private const double Caution = 0.006;

    /// <summary>The F1 that it must gain to be preferred. A few examples would else be fitted by chance.</summary>
    public double Cost =>
        Caution
        * ((Widths is null ? 0 : 1) + (Preset.Methods == Methods.Auto ? 0 : 1) + Math.Abs(Math.Log(Sensitivity)));

    public SegmentationOptions Options =>
        new()
        {
            Polarity = Polarity,
            Widths = Widths,
            Sensitivity = Sensitivity,
        };
}
