using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>
/// Surveys one image with one polarity for a <see cref="Method"/>. It keeps the evidence at each scale, which is most
/// of the work on a small image, so that other widths and thresholds cost little.
/// </summary>
internal sealed class Segmenter
{
    /// <summary>Given widths may reach this share of the image's longer side. No wider structure is thin.</summary>
    private const double MostOfSide = 0.5;

    private readonly ValueRange range;
    private readonly SurveyedScene[] samples;
    private readonly Dictionary<Scale, Layer> layers = [];

    /// <summary>The standard deviation of white noise that would differ as much from sample to sample.</summary>
    private readonly double pixelNoise;
    private (Method? Method, Density Density) known;

    /// <param name="method">The stages.</param>
    /// <param name="image">An image whose samples in view are finite.</param>
    /// <param name="isDark">Whether the structures are darker than their surroundings.</param>
    /// <param name="view">The field of view as 0 and 255, if it is not all.</param>
    /// <param name="execution">Cancellation and threads.</param>
    public Segmenter(Method method, Image image, bool isDark, Image<byte>? view, Execution execution)
        : this(method, Subject.Of(image, view), null, isDark, execution) { }

    /// <param name="method">The stages.</param>
    /// <param name="subject">The image.</param>
    /// <param name="sampled">What stands for it, if that is known.</param>
    /// <param name="isDark">Whether the structures are darker than their surroundings.</param>
    /// <param name="execution">Cancellation and threads.</param>
    public Segmenter(Method method, Subject subject, Sampled? sampled, bool isDark, Execution execution)
    {
        execution = execution with { Progress = null };
        Method = method;
        IsDark = isDark;
        (var boxes, range) = sampled ?? subject.Sampled(execution);
        Scene = method.Lighting.Of(subject, range, isDark);
        samples = Array.ConvertAll(boxes, box =>
        {
            var scene = box.Size == subject.Size ? Scene : method.Lighting.Of(subject.Part(box), range, isDark);
            return new SurveyedScene(scene, method.Evidence, new(scene, Probes.MostProbes / boxes.Length, execution));
        });
        double squares = samples.Sum(sample => sample.Probes.PixelSquares);
        pixelNoise = Math.Sqrt(squares / Math.Max(1, samples.Sum(one => one.Probes.Count + one.Probes.Blanks))) / 2;
    }

    /// <summary>The stages after the evidence may be changed between runs.</summary>
    public Method Method { get; set; }

    public bool IsDark { get; }

    public Scene Scene { get; }

    /// <summary>The scales that are surveyed.</summary>
    public IReadOnlyList<Scale> Scales =>
        [.. Method.Evidence.ScalesUpTo(Method.Widths.MostOfSide * Math.Min(SampleSize.Width, SampleSize.Height))];

    private ImageSize SampleSize => samples[0].Scene.Size;

    public Layer[] LayersAt(IReadOnlyList<Scale> scales, Execution execution)
    {
        double all = scales.Sum(CostOf);
        double done = 0;
        foreach (var scale in scales)
        {
            if (!layers.ContainsKey(scale))
            {
                var distribution = OverSamples(execution, (sample, part) => sample.DistributionAt(scale, part));
                double chance = Method.Evidence.ChanceOf(pixelNoise, scale, Scene.Pyramid.GridOf(scale.Level));
                layers[scale] = new(scale, samples[0].Scene.Pyramid.GridOf(scale.Level), distribution, chance);
            }

            done += CostOf(scale);
            execution.Report(Math.Min(1, done / all));
        }

        return [.. scales.Select(scale => layers[scale])];

        double CostOf(Scale scale) => Scene.Pyramid.GridOf(scale.Level).Count;
    }

    public double MedianLight() => Distribution.Sum(samples.Select(sample => sample.Probes.OfLight())).Quantile(0.5);

    /// <summary>Finds the widths and the threshold, unless they are given.</summary>
    public Findings Survey(SegmentationOptions options, Execution execution)
    {
        var quiet = execution with { Progress = null };
        var widths = options.Widths ?? Method.Widths.WidthsOf(LayersAt(Scales, execution));
        var (scales, chance) = Method.Blend.WeightsOf(LayersWithin(widths, options.Widths is null ? quiet : execution));
        var distribution = DistributionOf(scales, quiet);
        var levels = Method.Threshold.LevelsOf(distribution, Scene.Grain, chance, DensityOf(widths, distribution, quiet));
        double threshold = options.Threshold ?? ThresholdSurvey.Rounded(Scene.Unit * Method.Threshold.ThresholdOf(levels));
        return new(new(IsDark, range, widths.Min, widths.Max, levels, threshold), scales);
    }

    /// <summary>The work on the tiles. That of a small image takes the evidence that was surveyed.</summary>
    public MethodSearch SearchFor(Findings findings, TiledRequest request) =>
        new(Method, Scene, findings, request, samples[0].Scene == Scene ? samples[0] : null);

    /// <summary>Segments an image in memory.</summary>
    public SegmentationResult Run(SegmentationOptions options, Execution execution)
    {
        var (image, view, _, _) = Scene.Subject;
        var request = new TiledRequest(image, options) { View = view, WantsResponse = true };
        var search = SearchFor(Survey(options, execution.Part(0, MethodPair.SurveyShare)), request);
        return search.Join(execution.Part(MethodPair.SurveyShare, 1)).Gathered(execution);
    }

    private Distribution OverSamples(Execution execution, Func<SurveyedScene, Execution, Distribution> measure)
    {
        var parts = new Distribution[samples.Length];
        var subject = samples[0].Scene.Subject;
        double bytes = Method.Evidence.BytesFor(subject.Sizes.TilesOf(SampleSize), Scales[0]) + subject.BlockBytes;
        subject.Cache.ForEach(samples.Length, bytes, execution with { Progress = null }, (index, part) =>
            parts[index] = measure(samples[index], part)
        );
        return Distribution.Sum(parts);
    }

    private Distribution DistributionOf(WeightedScale[] scales, Execution execution) =>
        OverSamples(execution, (sample, part) => sample.DistributionOf(Method.Blend, scales, part));

    /// <summary>It is judged at the image's own widths, so that no given ones can tip it.</summary>
    /// <param name="widths">The widths that are used.</param>
    /// <param name="distribution">That of the evidence at them.</param>
    /// <param name="execution">Cancellation and threads.</param>
    private Density DensityOf((double Min, double Max) widths, Distribution distribution, Execution execution)
    {
        if (double.IsInfinity(Method.Threshold.DenseAbove))
            return default;
        if (!ReferenceEquals(known.Method, Method))
        {
            var own = Method.Widths.WidthsOf(LayersAt(Scales, execution));
            if (own != widths)
                distribution = DistributionOf(Method.Blend.WeightsOf(LayersWithin(own, execution)).Scales, execution);
            known = (Method, Method.Threshold.DensityOf(distribution, DeviationWithin(own.Max, execution)));
        }

        return known.Density;
    }

    /// <summary>That of the light, without uneven light beyond some distance and the noise of single pixels.</summary>
    private double DeviationWithin(double distance, Execution execution)
    {
        double variances = samples.Sum(sample => sample.Probes.VarianceWithin(distance, execution));
        double variance = variances / Math.Max(1, samples.Sum(sample => sample.Probes.Count));
        return Math.Sqrt(Math.Max(0, variance - (pixelNoise * pixelNoise)));
    }

    /// <summary>The layers that count for a range of widths; or the nearest, where the image has none for it.</summary>
    private (Layer, double, double)[] LayersWithin((double Min, double Max) widths, Execution execution)
    {
        Scale[] all = [.. Method.Evidence.ScalesUpTo(MostOfSide * Math.Max(SampleSize.Width, SampleSize.Height))];
        var possible = (Math.Min(widths.Min, all[^1].Width), Math.Max(widths.Max, all[0].Width));
        var layersWithin = LayersAt(Array.FindAll(all, scale => Method.Blend.ShareOf(scale, possible) > 0), execution);
        return Array.ConvertAll(layersWithin, layer =>
            (layer, Method.Blend.ShareOf(layer.Scale, possible), Method.Widths.StrongOf(layer))
        );
    }
}
