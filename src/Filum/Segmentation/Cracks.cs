using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Tensors;
using static Filum.Segmentation.Steps;

namespace Filum.Segmentation;

/// <summary>Finds dark, jagged cracks in a photograph of a rough surface, such as a road or a wall.</summary>
public static class Cracks
{
    /// <summary>Segments the gray of a color image, or a gray one.</summary>
    /// <inheritdoc cref="Segment(Image, SegmentationOptions, Execution)"/>
    public static SegmentationResult Segment(
        MultichannelImage image,
        SegmentationOptions? options = null,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(image);
        return Segment(image.ToGray(), options, execution);
    }

    /// <summary>
    /// Segments a gray image. The widths are 2 to 7 pixels by default, and the other sizes follow from the greater.
    /// </summary>
    /// <param name="image">A 2D image of finite samples.</param>
    /// <param name="options">Without a field of view, the whole image counts.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static SegmentationResult Segment(
        Image image,
        SegmentationOptions? options = null,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(image);
        options = (options ?? new()).Checked(image, takesVolumes: false);
        var steps = new Steps(execution);
        var widths = options.Widths ?? (2, 7);
        var view = options.FieldOfView?.ToGivenMask().WithGeometry(image.Geometry);
        var inside = view?.ConvertTo<float>(1.0 / byte.MaxValue);
        double unit = widths.Max / 7;

        // Only what is darker than its surroundings counts, so the gaps between bright grains are no cracks.
        var (light, grain) = steps.Logarithm(image, image.Geometry, inside, options.Invert);
        light = inside is null ? light : steps.Fill(light, inside, unit);
        var dark = steps.Map(steps.WideMean(light, 35 * unit), light, (a, b) =>
            options.Has(Stage.Lesions) ? Vector.Max(a - b, default) : a - b
        );
        steps.Done(0.2);

        // A crack is straight only over a few pixels, but goes on for many: short filters, and a long path that may
        // zigzag.
        RidgeScale[] scales =
        [
            .. Sigmas(0.5 * widths.Min, 0.42 * widths.Max)
                .Select(sigma => new RidgeScale(sigma, options.Has(Stage.Elongation) ? 2 * Math.Pow(sigma, 0.3) : 0.1)),
        ];
        var ridges = Ridges.Lines(dark, scales, 0.3, 8, steps.Quiet);
        var paths = options.Has(Stage.Paths) ? steps.Paths(ridges, 110 * unit, constrained: false) : ridges;
        var evidence = steps.Map(ridges, paths, (own, along) => (0.2f * own) + (0.8f * along));
        steps.Done(0.7);

        float[] sorted = Sorted(evidence, inside);
        float noise = Math.Max(Quantile(sorted, 0.8), 0.15f * grain);
        float usual = MathF.Pow(noise, 0.6f) * MathF.Pow(Math.Max(Quantile(sorted, 0.997), noise), 0.4f);
        float gain = usual > 0 ? (float)options.Sensitivity / (0.74f * usual) : 0;
        float weight = options.Has(Stage.OwnContrast) ? 0.45f : 0;
        var calm = options.Has(Stage.Clutter)
            ? steps.LessClutter(evidence, usual, 20 * unit, 0.7f)
            : steps.Map(evidence, value => Vector.Max(value - All(0.35f * usual), default));
        var score = steps.Map(calm, steps.OwnContrast(ridges, 6 * unit), (value, own) =>
            gain * value * Power(own, weight)
        );

        // Each piece must be strong somewhere, and stand clear of the surface's own texture and of the noise of single
        // pixels.
        var speckle = steps.WideMean(steps.Speckle(light), 12 * unit);
        var clear = steps.Map(Interior(evidence, 1.5 * widths.Max), speckle, (along, near) =>
            Above(((float)options.Sensitivity * along) - Vector.Max(All(2.3f * noise), 0.8f * near), 0)
        );
        var seeds = steps.Map(score, clear, (value, set) => Above(value, 1.3f) * set);
        return options.Has(Stage.Components)
            ? steps.Finish(score, seeds, 18 * unit * unit, widths, view)
            : steps.Finish(score, null, 0, widths, view);
    }
}
