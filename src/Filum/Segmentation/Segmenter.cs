using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Measurement;

namespace Filum.Segmentation;

/// <summary>
/// Runs a <see cref="Method"/> on one image with one polarity. It keeps the evidence at each scale, which is most of
/// the work, so that other widths and thresholds cost little.
/// </summary>
internal sealed class Segmenter
{
    /// <summary>Given widths may reach this share of the image's longer side. No wider structure is thin.</summary>
    private const double MostOfSide = 0.5;

    /// <summary>The share of the progress that the evidence takes.</summary>
    private const double EvidenceShare = 0.8;

    private readonly Geometry geometry;
    private readonly Dictionary<Scale, Layer> layers = [];
    private (Method? Method, Density Density) known;

    /// <param name="method">The stages.</param>
    /// <param name="image">An image whose samples in view are finite.</param>
    /// <param name="isDark">Whether the structures are darker than their surroundings.</param>
    /// <param name="view">The field of view as 0 and 255, if it is not all.</param>
    /// <param name="execution">Cancellation and threads.</param>
    public Segmenter(Method method, Image image, bool isDark, Image<byte>? view, Execution execution)
    {
        Method = method;
        IsDark = isDark;
        geometry = image.Geometry;
        Scene = method.Lighting.Of(image, isDark, view?.WithGeometry(geometry), new(execution));
    }

    /// <summary>The stages after the evidence may be changed between runs.</summary>
    public Method Method { get; set; }

    public bool IsDark { get; }

    public Scene Scene { get; }

    /// <summary>The scales that are surveyed.</summary>
    public IReadOnlyList<Scale> Scales =>
        [.. Method.Evidence.ScalesUpTo(Method.Widths.MostOfSide * Math.Min(geometry.Size.Width, geometry.Size.Height))];

    public Layer[] LayersAt(IReadOnlyList<Scale> scales, Execution execution)
    {
        var steps = new Steps(execution);
        double all = scales.Sum(CostOf);
        double done = 0;
        foreach (var scale in scales)
        {
            if (!layers.ContainsKey(scale))
                layers[scale] = Method.Evidence.At(Scene, scale, steps);
            done += CostOf(scale);
            steps.Done(Math.Min(1, done / all));
        }

        return [.. scales.Select(scale => layers[scale])];

        double CostOf(Scale scale) => Scene.Pyramid.GridOf(scale.Level).Size.Count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SegmentationResult Run(SegmentationOptions options, Execution execution)
    {
        var steps = new Steps(execution);
        var early = execution.Part(0, EvidenceShare);
        var widths = options.Widths ?? Method.Widths.WidthsOf(LayersAt(Scales, early));
        var (evidence, chance) = Method.Blend.Of(
            Scene,
            LayersWithin(widths, options.Widths is null ? steps.Quiet : early),
            steps
        );

        var distribution = Scene.Probes.Of(evidence);
        var levels = Method.Threshold.LevelsOf(
            distribution,
            Scene.Grain,
            chance,
            DensityOf(widths, distribution, steps)
        );
        double threshold = options.Threshold
            ?? ThresholdSurvey.Rounded(Scene.Unit * Method.Threshold.ThresholdOf(levels));
        double applied = Math.Max(threshold / Scene.Unit / options.Sensitivity, LogLevels.Values[1]);
        var cut = new Cut(Math.Sqrt(widths.Min * widths.Max), levels, applied, options.Sensitivity);

        var belief = steps.Map(evidence, value => value / (float)applied);
        var light = Method.Steering?.Smoothed(Scene.Light, belief, levels, steps) ?? Scene.Light;
        var score = steps.Within(Method.Outline.Score(Scene, light, belief, widths, levels, steps), Scene.View);
        var mask = Method.Pieces.Keep(RunMask.Of(steps.Reaching(score), steps.Quiet), evidence, cut).ToImage();
        mask = Method.Bridging?.Joined(mask, score, Scene.Light, Scene.View, options, steps.Quiet) ?? mask;
        steps.Done(1);

        return new(mask.WithGeometry(geometry), steps.Response(score).WithGeometry(geometry), widths, Scene.View)
        {
            Threshold = threshold > 0 ? threshold : null,
            Polarity = IsDark ? Polarity.Dark : Polarity.Bright,
        };
    }

    /// <summary>It is judged at the image's own widths, so that no given ones can tip it.</summary>
    /// <param name="widths">The widths that are used.</param>
    /// <param name="distribution">That of the evidence at them.</param>
    /// <param name="steps">For the work.</param>
    private Density DensityOf((double Min, double Max) widths, Distribution distribution, Steps steps)
    {
        if (double.IsInfinity(Method.Threshold.DenseAbove))
            return default;
        if (!ReferenceEquals(known.Method, Method))
        {
            var own = Method.Widths.WidthsOf(LayersAt(Scales, steps.Quiet));
            if (own != widths)
                distribution = Scene.Probes.Of(Method.Blend.Of(Scene, LayersWithin(own, steps.Quiet), steps).Evidence);
            known = (Method, Method.Threshold.DensityOf(distribution, Scene.Probes.DeviationOf(Scene.Light, own.Max)));
        }

        return known.Density;
    }

    /// <summary>The layers that count for a range of widths; or the nearest, where the image has none for it.</summary>
    private (Layer, double, double)[] LayersWithin((double Min, double Max) widths, Execution execution)
    {
        Scale[] all = [.. Method.Evidence.ScalesUpTo(MostOfSide * Math.Max(geometry.Size.Width, geometry.Size.Height))];
        var possible = (Math.Min(widths.Min, all[^1].Width), Math.Max(widths.Max, all[0].Width));
        var layersWithin = LayersAt(Array.FindAll(all, scale => Method.Blend.ShareOf(scale, possible) > 0), execution);
        return Array.ConvertAll(layersWithin, layer =>
            (layer, Method.Blend.ShareOf(layer.Scale, possible), Method.Widths.StrongOf(layer))
        );
    }
}
