using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Tensors;
using static Filum.Segmentation.Steps;

namespace Filum.Segmentation;

/// <summary>
/// Finds the vessels in a photograph of the fundus, from any camera. Every size follows from the field of view.
/// </summary>
public static class Retina
{
    /// <summary>The field of view is this many times as wide as its thickest vessels.</summary>
    private const double ViewOverVessel = 45;

    /// <summary>
    /// Sizes below are in twelfths of the thickest vessel, which are pixels where the field of view is 540 across.
    /// </summary>
    private const double Parts = 12;

    /// <summary>Segments a gray photograph, or one channel of a color one.</summary>
    /// <inheritdoc cref="Segment(MultichannelImage, SegmentationOptions, Execution)"/>
    public static SegmentationResult Segment(
        Image photograph,
        SegmentationOptions? options = null,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(photograph);
        return Segment(new MultichannelImage(photograph), options, execution);
    }

    /// <summary>Segments the green channel of a color photograph, or a gray one.</summary>
    /// <param name="photograph">A 2D image of finite samples.</param>
    /// <param name="options">Without a field of view, <see cref="FieldOfView.Find"/> gives it.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static SegmentationResult Segment(
        MultichannelImage photograph,
        SegmentationOptions? options = null,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(photograph);
        var green = photograph.IsColor ? photograph.Channels[1] : photograph.ToGray();
        options = (options ?? new()).Checked(green, takesVolumes: false);
        var steps = new Steps(execution);
        var view = (options.FieldOfView?.ToGivenMask() ?? FieldOfView.Find(photograph, execution)).WithGeometry(
            green.Geometry
        );

        // A large photograph is worked on at a fraction of its size.
        double thickest = options.Widths?.Max
            ?? Math.Clamp(
                Math.Round(FieldOfView.Diameter(view) / ViewOverVessel, 1),
                4,
                SegmentationOptions.GreatestWidth
            );
        int factor = (int)Math.Max(1, Math.Round(thickest / 36));
        double thinnest = options.Widths?.Min ?? (2 * factor);
        double unit = thickest / Parts / factor;
        var grid = Coarser(green.Geometry, factor);
        var inside = steps.Erode(
            steps.Change(view.AsFloat().OnGrid(grid, steps.Quiet), set => Above(set, 250)),
            options.Has(Stage.Rim) ? 5 * unit : 0
        );
        steps.Done(0.15);

        // In the logarithm, contrast does not depend on the light. The outside is filled in, so that the rim is no
        // edge.
        var (light, grain) = steps.Logarithm(green, grid, inside, options.Invert);
        light = options.Has(Stage.Rim) ? steps.Fill(light, inside, unit) : light;

        // The closing takes the vessels out of the background, and the opening the bright lesions and the optic disc's
        // edge.
        var background = steps.Smooth(
            steps.Open(steps.Close(steps.Smooth(light, 0.7 * unit), 12 * unit), 8 * unit),
            2 * unit
        );
        var dark = options.Has(Stage.Lesions)
            ? steps.Change(background, light, (a, b) => Vector.Max(a - b, All(-0.007f)))
            : steps.Map(steps.WideMean(light, 20 * unit), light, (a, b) => a - b);
        steps.Done(0.35);

        // The wider filters see the vessels with the bright reflex along their middle closed. The thinner ones count
        // for more.
        var solid = options.Has(Stage.Reflex) ? steps.Close(dark, 1.8 * unit) : dark;
        RidgeScale[] scales =
        [
            .. Sigmas(0.52 * thinnest / factor, 2.9 * unit, atLeast: 4)
                .Select(sigma => new RidgeScale(
                    sigma,
                    options.Has(Stage.Elongation) ? 5.6 * Math.Pow(sigma, 0.4) : 0.1,
                    Math.Pow(sigma / unit, -0.6)
                )),
        ];
        var ridges = steps.Change(
            Ridges.Lines(dark, scales[..2], 0, 12, steps.Quiet),
            Ridges.Lines(solid, scales[2..], 0, 12, steps.Quiet),
            Vector.Max
        );
        steps.Done(0.65);

        // What also lies on a long, smooth path counts most. It is measured against what is usual in this photograph,
        // and noise alone has nothing far above that.
        var paths = options.Has(Stage.Paths) ? steps.Paths(ridges, 28 * unit, constrained: true) : ridges;
        var evidence = steps.Map(ridges, paths, (own, along) => (0.3f * own) + (0.7f * along));
        float[] sorted = Sorted(evidence, inside);
        float usual = MathF.Pow(Quantile(sorted, 0.8), 0.8f) * MathF.Pow(Quantile(sorted, 0.98), 0.2f);
        float[] central = Sorted(paths, Interior(inside, 20 * unit));
        bool hasVessels = Quantile(central, 0.995) > Math.Max(3.5 * Quantile(central, 0.5), 0.5 * grain);
        evidence = options.Has(Stage.Clutter)
            ? steps.LessClutter(evidence, usual, 25 * unit, 0.9f)
            : steps.Map(evidence, value => Vector.Max(value - All(0.5f * usual), default));
        evidence = steps.Change(evidence, steps.Dilate(evidence, 1.5 * unit), (own, near) =>
            (0.9f * own) + (0.1f * near)
        );
        steps.Done(0.8);

        // A vessel ends where it falls well below its own crest. The more pixels it spans, the better that edge is
        // known. The evidence levels off, so that a strong vessel does not grow wider for being strong.
        var share = steps.OwnContrast(
            steps.Smooth(steps.Change(dark, solid, (a, b) => (a + b) / 2), 0.5),
            2.8 * Math.Pow(unit, 0.4)
        );
        float weight = options.Has(Stage.OwnContrast) ? 0.48f * MathF.Pow((float)(thickest / Parts), 0.55f) : 0;
        float gain = hasVessels ? (float)options.Sensitivity / usual : 0;
        var score = steps.Change(evidence, share, (value, own) =>
            gain * value / (All(0.43f) + (0.187f * gain * value)) * Power(own, weight)
        );
        score = steps
            .Change(score, steps.Dilate(inside, 3 * unit), (value, set) => value * set)
            .OnGrid(green.Geometry, steps.Quiet);
        return steps.Finish(
            score,
            null,
            options.Has(Stage.Components) ? 15 * Math.Pow(unit * factor, 2) : 0,
            (thinnest, thickest),
            view
        );
    }
}
