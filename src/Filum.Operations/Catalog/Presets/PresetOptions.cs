using Filum.Operations.Model;
using Filum.Segmentation;

namespace Filum.Operations.Catalog;

/// <summary>The options that most presets heed.</summary>
internal static class PresetOptions
{
    public static readonly Parameter<double[]> Widths = new(
        "widths",
        ParameterKind.Range,
        "MIN,MAX",
        "The widths of the thinnest and the thickest structures, in pixels. Each preset has its own default.",
        $"two numbers in order from {SegmentationOptions.LeastWidth} to {SegmentationOptions.GreatestWidth}, such as 2,10",
        ParseWidths
    );

    public static readonly Parameter<double> Sensitivity = Parameters.Number(
        "sensitivity",
        "Above 1, fainter structures are found, and more that is none.",
        new(0.1, 10),
        1
    );

    public static readonly Parameter<bool> Invert = Parameters.Flag(
        "invert",
        "Seek dark fibers, or bright cracks, or the bright vessels of a fluorescein angiogram with retina."
    );

    public static readonly Parameter[] Usual = [Widths, Sensitivity, Invert];

    public static SegmentationOptions Read(OperationContext context) =>
        new()
        {
            Widths = context.Arguments.TryGet(Widths, out double[]? widths) ? (widths[0], widths[1]) : null,
            Sensitivity = context.Get(Sensitivity),
            Invert = context.Get(Invert),
        };

    private static double[] ParseWidths(string text)
    {
        var bounds = new Bounds(SegmentationOptions.LeastWidth, SegmentationOptions.GreatestWidth);
        double[] both = Parameters.List<double>(text, bounds, 2, 2);
        return both[0] <= both[1] ? both : throw new FormatException();
    }
}
