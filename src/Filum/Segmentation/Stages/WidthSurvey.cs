namespace Filum.Segmentation;

/// <summary>
/// Takes the evidence at all scales, and gives the range of widths of the structures. Each scale gets a vote by how far
/// its strong evidence stands above its noise, and the range lies around the mean of the votes. Widths count in
/// octaves.
/// </summary>
internal sealed record WidthSurvey
{
    /// <summary>The width that is expected where the image does not tell, in pixels.</summary>
    public const double UsualWidth = 6;

    /// <summary>
    /// A scale's noise is taken as at least this share of its strong evidence, so that a clean image has a finite
    /// ratio.
    /// </summary>
    private const double LeastNoise = 0.05;

    /// <summary>The share of a scale's evidence that is taken for noise and texture.</summary>
    public required double NoiseQuantile { get; init; }

    /// <summary>See <see cref="Distribution.Strong"/>. It is low, so that one bright object does not decide.</summary>
    public required double StrongPower { get; init; }

    /// <summary>A scale's merit is its strong evidence, over this power of its noise.</summary>
    public required double NoisePower { get; init; }

    /// <summary>It grows by this power of the share of the image that the evidence covers.</summary>
    public required double SpreadPower { get; init; }

    /// <summary>
    /// It changes by this power of the width, because a thin structure also answers to wider filters.
    /// </summary>
    public required double WidthPower { get; init; }

    /// <summary>
    /// Its logarithm falls by this times the squared logarithm of the width over the usual one: the widest things in a
    /// picture are mostly its scenery.
    /// </summary>
    public required double Prior { get; init; }

    /// <summary>A vote is this power of the merit.</summary>
    public required double Sharpness { get; init; }

    /// <summary>The octaves by which the range reaches below the mean.</summary>
    public required double Below { get; init; }

    /// <summary>
    /// It reaches further down by this much for each e-fold of the ratio of strong evidence to noise: a clear image
    /// shows its finest branches.
    /// </summary>
    public required double BelowIfClear { get; init; }

    /// <summary>The octaves by which it reaches above the mean.</summary>
    public required double Above { get; init; }

    /// <summary>It reaches further up by this many standard deviations of the votes.</summary>
    public required double AboveIfMixed { get; init; }

    /// <summary>The widest structure that is sought, as a share of the image's shorter side.</summary>
    public required double MostOfSide { get; init; }

    /// <summary>
    /// Evidence that is wide beside the image and covers most of it is uneven light. A merit is halved where the
    /// width's share of the side, times the noise over the strong evidence, is 1 over this.
    /// </summary>
    public double Glow { get; init; }

    public double NoiseOf(Layer layer) => layer.Distribution.Quantile(NoiseQuantile);

    public double StrongOf(Layer layer) => layer.Distribution.Strong(NoiseOf(layer), StrongPower);

    public (double Min, double Max) WidthsOf(IReadOnlyList<Layer> layers)
    {
        double[] merits = [.. layers.Select(MeritOf)];
        double best = merits.Max();
        if (best == 0)
            return (Math.Round(layers[0].Scale.Width), UsualWidth);
        double[] votes = Array.ConvertAll(merits, merit => Math.Pow(merit / best, Sharpness));
        double mean = Mean(layer => Math.Log2(layer.Scale.Width));
        double deviation = Math.Sqrt(Mean(layer => Math.Pow(Math.Log2(layer.Scale.Width) - mean, 2)));
        double clarity = Math.Log(Mean(layer => StrongOf(layer) / (FlooredNoiseOf(layer) + double.Epsilon)));
        double min = Math.Max(Math.Pow(2, mean - Below - (BelowIfClear * clarity)), layers[0].Scale.Width);
        double max = Math.Clamp(
            Math.Pow(2, mean + Above + (AboveIfMixed * deviation)),
            min,
            Math.Max(min, Math.Min(2 * layers[^1].Scale.Width, SegmentationOptions.GreatestWidth))
        );

        // They are used as they are reported, so that giving them again repeats the result.
        return (Math.Round(min, 1), Math.Round(max, 1));

        double Mean(Func<Layer, double> value) =>
            layers.Zip(votes, (layer, vote) => vote * value(layer)).Sum() / votes.Sum();
    }

    private double FlooredNoiseOf(Layer layer) => NoiseOf(layer) + (LeastNoise * StrongOf(layer));

    private double MeritOf(Layer layer)
    {
        if (StrongOf(layer) == 0)
            return 0;
        double unusual = Math.Log(layer.Scale.Width / UsualWidth);
        double expected = Math.Exp((WidthPower * unusual) - (Prior * unusual * unusual));
        double spread = Math.Pow(layer.Distribution.Spread(NoiseOf(layer)), SpreadPower);
        double clearest = layer.Distribution.Strong(NoiseOf(layer), ThresholdSurvey.ClearestPower);
        double real = Math.Max(LeastNoise, 1 - (layer.Chance / clearest));
        double ofSide = layer.Scale.LocalWidth / Math.Min(layer.Grid.Width, layer.Grid.Height);
        double glow = Math.Pow(Glow * ofSide * NoiseOf(layer) / StrongOf(layer), 2);
        return real / (1 + glow) * expected * spread * StrongOf(layer) / Math.Pow(FlooredNoiseOf(layer), NoisePower);
    }
}
