using System.Globalization;

namespace Filum.Segmentation;

/// <summary>What a survey of the evidence found.</summary>
/// <param name="Noise">Its level where there is no structure.</param>
/// <param name="Strong">Its level on the clear structures.</param>
/// <param name="Spread">The share of the image that these cover.</param>
/// <param name="Clarity">Its level on the clearest structures, over the noise.</param>
/// <param name="Chance">The most that the noise of single pixels would give.</param>
internal readonly record struct EvidenceLevels(
    double Noise,
    double Strong,
    double Spread,
    double Clarity,
    double Chance
)
{
    /// <summary>White noise has a usual level of about this share of its most.</summary>
    private const double UsualOfChance = 0.25;

    /// <summary>The part of the noise that single pixels do not explain: blurred noise, and texture.</summary>
    public double Texture => Math.Max(0, Noise - (UsualOfChance * Chance));

    public double NoiseRatio => Strong > 0 ? Noise / Strong : 1;
}

/// <summary>How sure it is, from 0 to 1, that structures fill an image, and the most that its noise is then.</summary>
internal readonly record struct Density(double Certainty, double MostNoise);

/// <summary>
/// Takes the distribution of the evidence, and gives a threshold between its noise and its strong structures. Neither
/// depends on a gap between the two, so a mesh that fills the image is treated like a single line.
/// </summary>
internal sealed record ThresholdSurvey
{
    /// <summary>Evidence below this share of one gray level is the rounding of the samples.</summary>
    private const double LeastOfGrain = 0.1;

    /// <summary>Even without noise, evidence below this share of the strong one is an artifact of the grid.</summary>
    private const double LeastOfStrong = 0.06;

    /// <summary>Beyond these, an image is just sparse or just dense.</summary>
    private const double LeastSpread = 0.01;
    private const double MostSpread = 0.15;

    /// <summary>The floor for an unclear image falls by this power of its clarity.</summary>
    private const double UnclearPower = 3;

    /// <summary>
    /// The quantile that <see cref="DenseAbove"/> speaks of, and the excess over that which leaves no doubt.
    /// </summary>
    private const double DenseQuantile = 0.9;
    private const double SurelyDense = 0.15;

    /// <summary>See <see cref="Distribution.Strong"/>. With it, only the clearest structures count.</summary>
    public const double ClearestPower = 4;

    /// <summary>The share of the evidence that is taken for noise and texture.</summary>
    public required double NoiseQuantile { get; init; }

    /// <summary>
    /// Noise, however blurred, loses most of its contrast to the paths: a tenth of the image reaches at most this share
    /// of the image's deviation. Where it reaches more, structures are dense, and the quantile of the noise may lie on
    /// them.
    /// </summary>
    public double DenseAbove { get; init; } = double.PositiveInfinity;

    /// <summary>The noise is then taken as at most this share of the deviation.</summary>
    public double NoiseIfDense { get; init; }

    /// <summary>See <see cref="Distribution.Strong"/>.</summary>
    public required double StrongPower { get; init; }

    /// <summary>
    /// This share of the strong evidence is added to the noise, for the halo of bright structures in a clean image.
    /// </summary>
    public required double Halo { get; init; }

    /// <summary>
    /// Where the threshold lies on a logarithmic scale from the strong evidence, at 0, to the noise, at 1.
    /// </summary>
    public required double TowardNoise { get; init; }

    /// <summary>
    /// What the noise of single pixels counts for in that, beside texture, which has many more outliers.
    /// </summary>
    public double WhiteNoise { get; init; } = 1;

    /// <summary>The value there is multiplied by this.</summary>
    public required double Factor { get; init; }

    /// <summary>It changes by this power of the share of the image that the structures cover.</summary>
    public double SpreadPower { get; init; }

    /// <summary>
    /// It is at most this many times the noise, so that a bright structure does not hide a clear dim one.
    /// </summary>
    public double MostOverNoise { get; init; } = double.MaxValue;

    /// <summary>
    /// It is at least this share of what chance gives, below which noise would join up and flood the mask.
    /// </summary>
    public required double AboveChance { get; init; }

    /// <summary>
    /// Where the clearest structures are only this many times the noise, that floor is raised by the texture. Dense
    /// structures may be cut lower, but only if they are clear.
    /// </summary>
    public required double UnclearRatio { get; init; }

    /// <summary>In a less clear image that floor rises, up to this many times the texture.</summary>
    public required double MostIfUnclear { get; init; }

    /// <summary>A threshold is used as it is reported, so that giving it again repeats the result.</summary>
    public static double Rounded(double threshold) =>
        double.Parse(threshold.ToString("G4", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <param name="evidence">Its distribution.</param>
    /// <param name="deviation">The image's own, at the scale of its structures.</param>
    public Density DensityOf(Distribution evidence, double deviation)
    {
        double excess = deviation > 0 ? (evidence.Quantile(DenseQuantile) / (DenseAbove * deviation)) - 1 : 0;
        return new(Math.Clamp(excess / SurelyDense, 0, 1), NoiseIfDense * deviation);
    }

    /// <param name="evidence">Its distribution.</param>
    /// <param name="grain">The least difference that the image can show.</param>
    /// <param name="chance">The most that the noise of single pixels would give.</param>
    /// <param name="density">That of the image.</param>
    public EvidenceLevels LevelsOf(Distribution evidence, double grain, double chance, Density density)
    {
        double noise = evidence.Quantile(NoiseQuantile);
        noise = double.Lerp(noise, Math.Min(noise, density.MostNoise), density.Certainty);
        noise = Math.Max(noise, LeastOfGrain * grain);
        return new(
            noise,
            evidence.Strong(noise, StrongPower),
            Math.Clamp(evidence.Spread(noise), LeastSpread, MostSpread),
            noise > 0 ? evidence.Strong(noise, ClearestPower) / noise : 1,
            chance
        );
    }

    public double ThresholdOf(EvidenceLevels levels)
    {
        double noise = double.Lerp(levels.Texture, levels.Noise, WhiteNoise);
        double between = levels.Strong * Math.Pow((levels with { Noise = noise }).NoiseRatio + Halo, TowardNoise);

        double forSpread = Math.Pow(levels.Spread / PieceFilter.UsualSpread, SpreadPower);
        double ifUnclear =
            levels.Texture * Math.Min(MostIfUnclear, Math.Pow(UnclearRatio / levels.Clarity, UnclearPower));
        double ifClean = Math.Max(MostOverNoise * levels.Noise, LeastOfStrong * levels.Strong);
        return Math.Max(Math.Min(Factor * between * forSpread, ifClean), (AboveChance * levels.Chance) + ifUnclear);
    }
}
