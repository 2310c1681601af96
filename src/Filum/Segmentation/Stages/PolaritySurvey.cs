using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>Takes an image, and finds whether its bright or its dark structures are the clearer.</summary>
internal static class PolaritySurvey
{
    /// <summary>About its share of a segmentation's time.</summary>
    public const double Share = 0.5;

    /// <summary>These have the meanings that they have in a <see cref="WidthSurvey"/>.</summary>
    private const double NoiseQuantile = 0.6;
    private const double StrongPower = 2;
    private const double NoisePower = 0.3;
    private const double SpreadPower = 0.15;
    private const double LeastNoise = 0.05;

    /// <summary>
    /// What it counts that most of the image lies at one end of its range. Thin structures are seldom most of it.
    /// </summary>
    private const double GroundWeight = 0.6;

    /// <summary>
    /// Makes up for the power that dark structures are seen through, which lowers their contrast on a bright ground.
    /// </summary>
    private const double DarkBias = 0.2;

    /// <summary>
    /// A volume's finest scale is seven eighths of the work, and moved the verdict by at most half of this on the public
    /// stacks. So it is left out where the others give more.
    /// </summary>
    private const double Decisive = 0.8;

    /// <summary>The segmenters of both polarities, which keep the evidence that was surveyed.</summary>
    public static (Segmenter Better, Segmenter Other) Ranked(
        Method method,
        Subject subject,
        Execution execution
    )
    {
        var quiet = execution with { Progress = null };
        var sampled = subject.Sampled(quiet);
        var bright = new Segmenter(method, subject, sampled, isDark: false, quiet);
        var dark = new Segmenter(method, subject, sampled, isDark: true, quiet);
        double byGround = GroundWeight * (bright.MedianLight() - dark.MedianLight());
        double forDark = subject.Size.IsVolume && bright.Scales[^1].Level > 0 ? ForDark(firstLevel: 1, quiet) : 0;
        if (Math.Abs(forDark) < Decisive)
            forDark = ForDark(firstLevel: 0, execution);
        return forDark > 0 ? (dark, bright) : (bright, dark);

        double ForDark(int firstLevel, Execution part) =>
            Math.Log(MeritOf(dark, firstLevel, part.Part(0, 0.5)) / MeritOf(bright, firstLevel, part.Part(0.5, 1)))
            + byGround
            + DarkBias;
    }

    /// <summary>The first scale of each octave is enough to tell.</summary>
    private static double MeritOf(Segmenter segmenter, int firstLevel, Execution execution) =>
        double.Epsilon
        + segmenter.LayersAt([.. segmenter.Scales.DistinctBy(scale => scale.Level).Skip(firstLevel)], execution).Sum(MeritOf);

    /// <summary>
    /// Thin scales count most: the gaps between structures are structures of the other polarity, but wider.
    /// </summary>
    private static double MeritOf(Layer layer)
    {
        double noise = layer.Distribution.Quantile(NoiseQuantile);
        double strong = layer.Distribution.Strong(noise, StrongPower);
        double spread = Math.Pow(layer.Distribution.Spread(noise), SpreadPower);
        return strong > 0
            ? strong * spread / Math.Pow(noise + (LeastNoise * strong), NoisePower) / layer.Scale.Width
            : 0;
    }
}
