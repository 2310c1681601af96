using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Classical;
using Filum.Imaging;
using Filum.Tensors;
using static Filum.Segmentation.Steps;

namespace Filum.Segmentation;

/// <summary>Finds smooth, bright strands in an image or a volume, and cuts each at about half its own height.</summary>
internal static class Strands
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static SegmentationResult Segment(Image image, SegmentationOptions? options, Kind kind, Execution execution)
    {
        options = (options ?? new()).Checked(image, takesVolumes: true);
        var steps = new Steps(execution);
        var widths = options.Widths ?? kind.Widths;
        var view = options.FieldOfView?.ToGivenMask().WithGeometry(image.Geometry);
        var range = image.Range();
        bool isVolume = image.Size.IsVolume;
        double unit = widths.Min / 2;
        double scale = (options.Invert ? -1 : 1) / (range.Length > 0 ? range.Length : 1);
        var light = image.ConvertTo<float>(scale, -scale * (options.Invert ? range.Max : range.Min));

        // Noise is measured where there is any: a background that was set to one value has none.
        var varied = view?.AsFloat()
            ?? Morphology.Flat(StructuringElement.Square((int)(3 * unit))).Gradient(light, steps.Quiet).AsFloat();
        varied = view is not null || Quantile(Sorted(varied, null), 0.85) > 0 ? varied : null;
        float speckle = isVolume ? 0 : Quantile(Sorted(steps.Speckle(light), varied), 0.25);
        var calm = steps.Smooth(light, unit);
        var opened = FlatMorphology.Open(calm, StructuringElement.Square((int)(0.45 * widths.Max) + 2), steps.Quiet);
        Image<float> bright = steps.Map(light, steps.Smooth(opened, 2 * unit), (a, b) => a - b);
        Image<float> raised = steps.Map(calm, opened, (a, b) => a - b);
        float ground = Quantile(Sorted(raised, varied), 0.2);
        raised = steps.Map(raised, value => Vector.Max(value - All(ground), default));
        float offset = Quantile(Sorted(steps.Smooth(bright, unit), varied), 0.5);
        bright = steps.Map(bright, value => value - All(offset));
        var guide = steps.Smooth(bright, 0.75 * unit);
        steps.Done(0.2);

        // The evidence is a ridge that is no blob, on a long path. A thick strand must be long in proportion, or any
        // large blob would pass. It is never above the top-hat, which leaves out the edges of wider things.
        double[] sigmas = Sigmas(0.52 * widths.Min, 0.38 * widths.Max);
        int thin = sigmas.Count(sigma => sigma <= 2.7 * unit);
        var fine = steps.Map(RidgesOf(light, guide, sigmas[..thin], 1), raised, Vector.Min);
        var paths = OnPaths(fine, kind.Length * unit);
        if (thin < sigmas.Length)
        {
            paths = steps.Map(
                paths,
                OnPaths(steps.Map(RidgesOf(light, guide, sigmas[thin..], 0.5f), raised, Vector.Min), 2 * widths.Max),
                Vector.Max
            );
        }
        var evidence = steps.Map(fine, paths, (own, along) => (0.2f * Vector.Max(own, along)) + (0.8f * along));
        steps.Done(0.6);

        // It is measured against the noise and the strong strands together. Noise alone has nothing far above its usual
        // level.
        float[] sorted = Sorted(evidence, varied);
        paths = Interior(paths, 6 * unit);
        float sensitivity = (float)options.Sensitivity;
        float strongest = (float)paths.Range().Max;
        float strong = Math.Max(Quantile(sorted, 0.998), strongest / 3);

        // In the image of a dense mesh the usual level is itself on a strand. The noise of single pixels then bounds
        // it, with room for blur.
        float usual = isVolume ? Quantile(sorted, 0.8) : Math.Min(Quantile(sorted, 0.5), 3 * speckle);
        float noise = Math.Max(usual, Math.Max(strong / 20, (float)(0.1 * GrainOf(image) * Math.Abs(scale))));
        float gain =
            sensitivity * strongest > 6.5 * noise
                ? sensitivity * kind.Gain / (MathF.Pow(noise, 0.7f) * MathF.Pow(Math.Max(strong, noise), 0.3f))
                : 0;
        var belief = steps.Map(evidence, steps.Dilate(evidence, unit), (own, near) => gain * (own + near) / 2);

        // Smoothed along itself and sharpened across, a strand shows where it falls to half its height.
        if (options.Has(Stage.Steering))
        {
            bright = StructureTensor
                .Compute(guide, 1.6 * unit, steps.Quiet)
                .SmoothAlong(
                    bright,
                    2 * unit,
                    steps.Map(steps.Dilate(belief, 1), value => Above(value, 0.2f)),
                    steps.Quiet
                );
        }
        var sharp = steps.Map(steps.Smooth(bright, 0.55 * unit), steps.Smooth(bright, unit), (narrow, broad) =>
            narrow - (0.35f * broad)
        );
        var share = options.Has(Stage.OwnContrast)
            ? steps.OwnContrast(sharp, 2 * unit)
            : sharp.ConvertTo<float>(0, 0.7);
        var score = steps.Map(belief, share, (value, own) =>
            value * value / ((value * value) + Vector<float>.One) * own / 0.45f
        );
        steps.Done(0.9);

        // Each piece must be strong somewhere, stand clear of the noise, and not be round.
        var seeds = steps.Map(score, paths, (value, along) =>
            Above(value, 1.3f) * Above(along, 4 * noise / sensitivity)
        );
        return options.Has(Stage.Components)
            ? steps.Finish(score, seeds, 10 * unit * unit, widths, view, 3 * widths.Max)
            : steps.Finish(score, null, 0, widths, view);

        Image<float> RidgesOf(Image<float> values, Image<float> heights, double[] scales, float weight) =>
            steps.Map(
                isVolume
                    ? Ridges.Tubes(values, scales, 0.8, steps.Quiet)
                    : Ridges.Lines(
                        values,
                        [.. scales.Select(sigma => new RidgeScale(sigma, 4 * Math.Sqrt(unit * sigma)))],
                        0.8,
                        12,
                        steps.Quiet
                    ),
                heights,
                (shape, height) => (weight * shape) + (kind.Fullness * Vector.Max(height, default))
            );

        Image<float> OnPaths(Image<float> ridges, double length) =>
            options.Has(Stage.Paths) ? steps.Paths(ridges, (isVolume ? 1 : 2) * length, constrained: true) : ridges;
    }

    /// <param name="Widths">The default widths.</param>
    /// <param name="Length">
    /// The path that a thin strand must lie on, in halves of the least width. In 2D, where paths are commoner by
    /// chance, it is twice that.
    /// </param>
    /// <param name="Fullness">What brightness counts for beside shape.</param>
    /// <param name="Gain">What the evidence is multiplied by.</param>
    public sealed record Kind((double Min, double Max) Widths, double Length, float Fullness, float Gain);
}
