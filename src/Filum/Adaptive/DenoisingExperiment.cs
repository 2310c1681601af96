using Filum.Classical;
using Filum.Imaging;

namespace Filum.Adaptive;

/// <summary>The two kinds of noise of <see cref="DenoisingExperiment"/>.</summary>
public enum NoiseKind
{
    /// <summary>Added, with the level as its standard deviation on a scale from 0 to 255.</summary>
    Gaussian,

    /// <summary>The level's percentage of the samples become white, and as many black.</summary>
    Impulse,
}

/// <summary>The peak signal-to-noise ratios, in dB, of one noisy image and of its two filterings.</summary>
public sealed record DenoisingResult
{
    internal DenoisingResult(NoiseKind noise, double level, double noisy, double standard, double adaptive)
    {
        Noise = noise;
        Level = level;
        Noisy = noisy;
        Standard = standard;
        Adaptive = adaptive;
    }

    /// <summary>The kind of noise.</summary>
    public NoiseKind Noise { get; internal init; }

    /// <summary>Its strength.</summary>
    public double Level { get; internal init; }

    /// <summary>Of the noisy image.</summary>
    public double Noisy { get; internal init; }

    /// <summary>Of its morphological center.</summary>
    public double Standard { get; internal init; }

    /// <summary>Of its structurally adaptive center.</summary>
    public double Adaptive { get; internal init; }
}

/// <summary>
/// The experiment of figure 9 of Angulo and Velasco-Forero (2011): how well the two centers restore a noisy image.
/// </summary>
public static class DenoisingExperiment
{
    private static readonly (NoiseKind, double)[] Noises =
    [
        (NoiseKind.Gaussian, 10),
        (NoiseKind.Gaussian, 20),
        (NoiseKind.Gaussian, 40),
        (NoiseKind.Gaussian, 80),
        (NoiseKind.Impulse, 2.5),
        (NoiseKind.Impulse, 5),
        (NoiseKind.Impulse, 7.5),
        (NoiseKind.Impulse, 12.5),
    ];

    /// <summary>
    /// Runs the paper's eight cases. Noisy images are rounded and clipped to 8 bits, as the paper's are.
    /// </summary>
    /// <param name="image">The clean image.</param>
    /// <param name="scales">
    /// The adaptive center's scales, 1:1:4 in the paper. The standard center has the largest.
    /// </param>
    /// <param name="family">The shape, the parabola in the paper.</param>
    /// <param name="seed">Picks the noise.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    public static IReadOnlyList<DenoisingResult> Run(
        Image<byte> image,
        Scales scales,
        ShapeFamily family,
        int seed = 0,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(image);
        ArgumentNullException.ThrowIfNull(scales);
        ArgumentNullException.ThrowIfNull(family);
        return
        [
            .. Noises.Select(
                (noise, i) =>
                {
                    var (kind, level) = noise;
                    var noisy = AddNoise(image, kind, level, seed, i);
                    var part = execution.Step(i, Noises.Length);
                    return new DenoisingResult(
                        kind,
                        level,
                        Psnr(image, noisy),
                        Psnr(image, family.At(scales.Largest).Center(noisy, part.Part(0, 0.1))),
                        Psnr(image, new AdaptiveMorphology(scales, family).Center(noisy, part.Part(0.1, 1)))
                    );
                }
            ),
        ];
    }

    private static double Psnr(Image<byte> clean, Image other)
    {
        double sum = 0;
        foreach (float error in ImageArithmetic.Sum(default, (1, clean), (-1, other)).Samples)
            sum += (double)error * error;
        return 10 * Math.Log10(255.0 * 255 * clean.Size.Count / sum);
    }

    private static Image<byte> AddNoise(Image<byte> image, NoiseKind kind, double level, int seed, int stream)
    {
        var random = new SplitMix(((ulong)(uint)seed << 8) + (ulong)stream);
        var noisy = image.Clone();
        foreach (ref byte sample in noisy.Samples)
        {
            if (kind == NoiseKind.Gaussian)
            {
                sample = Sample.Nearest<byte>(sample + (level * random.Normal()));
                continue;
            }

            float draw = random.Between(0, 100);
            if (draw < 2 * level)
                sample = draw < level ? byte.MinValue : byte.MaxValue;
        }

        return noisy;
    }
}
