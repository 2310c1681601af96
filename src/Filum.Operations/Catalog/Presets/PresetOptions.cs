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
        "The widths of the thinnest and the thickest structures, in pixels. By default they are found from the image, or for retina from the field of view.",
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

    public static readonly Parameter<Polarity> Polarity = Parameters.Choice<Polarity>(
        "polarity",
        "Whether the structures are brighter or darker than their surroundings. By default --preset auto finds that out, and each other preset has its own.",
        null
    );

    public static readonly Parameter<double> Threshold = Parameters.Number(
        "threshold",
        "The contrast that a structure needs, before it is divided by the sensitivity: in the image's values, or for retina as a share of the background. By default it is found from the image.",
        Bounds.Positive
    );

    public static readonly Parameter<double> MaxGap = Parameters.Number(
        "max-gap",
        "The greatest length of a bridge across a gap, in pixels, as for filum connect. At 0, none is added.",
        new(0)
    );

    public static readonly Parameter[] Usual = [Widths, Sensitivity, Invert, Polarity, Threshold, MaxGap];

    /// <summary>A polarity that was found, as facts and recipes spell it.</summary>
    public static string WordOf(Polarity found) => found == Segmentation.Polarity.Bright ? "bright" : "dark";

    public static SegmentationOptions Read(OperationContext context) =>
        new()
        {
            Widths = context.Arguments.TryGet(Widths, out double[]? widths) ? (widths[0], widths[1]) : null,
            Sensitivity = context.Get(Sensitivity),
            Invert = context.Get(Invert),
            Polarity = context.Arguments.TryGet(Polarity, out var polarity) ? polarity : null,
            Threshold = context.Arguments.TryGet(Threshold, out double threshold) ? threshold : null,
            MaxGap = context.Arguments.TryGet(MaxGap, out double gap) ? gap : null,
        };

    private static double[] ParseWidths(string text)
    {
        var bounds = new Bounds(SegmentationOptions.LeastWidth, SegmentationOptions.GreatestWidth);
        double[] both = Parameters.List<double>(text, bounds, 2, 2);
        return both[0] <= both[1] ? both : throw new FormatException();
    }
}
