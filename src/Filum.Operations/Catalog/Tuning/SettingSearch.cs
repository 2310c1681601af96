using Filum.Operations.Model;
using Filum.Segmentation;

namespace Filum.Operations.Catalog;

/// <summary>
/// Scores settings on examples. Each preset is tried as it is with both polarities, and the best one and auto are then
/// tried on a grid of widths and sensitivities. Every setting is scored on every example, so any of these can be left
/// out afterward. No gaps are bridged in the search, which would take most of its time and hardly changes the ranks.
/// </summary>
/// <param name="examples">The labeled images.</param>
/// <param name="score">Scores a mask of an example.</param>
/// <param name="context">The run, for the presets that need one.</param>
internal sealed class SettingSearch(
    IReadOnlyList<Example> examples,
    Func<Example, Image<byte>, double> score,
    OperationContext context
)
{
    /// <summary>One example shows no spread, so a gain on it counts this much less.</summary>
    private const double LoneSpread = 0.02;

    /// <summary>The share of the progress that trying each preset once takes.</summary>
    private const double FirstShare = 0.2;

    /// <summary>Widths are tried up to this share of the shorter side.</summary>
    private const double MostOfSide = 0.25;

    private static readonly double[] Sensitivities = [0.35, 0.5, 0.65, 0.8, 1, 1.25, 1.6, 2.3];

    private static readonly (double Min, double Max)[] Widths =
    [
        (2, 3),
        (2, 5),
        (2, 8),
        (2, 16),
        (2, 32),
        (4, 8),
        (4, 16),
        (4, 40),
        (8, 16),
        (8, 32),
        (8, 80),
        (20, 80),
    ];

    /// <summary>The F1 of each setting on each example.</summary>
    private readonly OrderedDictionary<Setting, double[]> scores = [];
    private readonly Dictionary<(Setting, int), double> finals = [];

    public void Run()
    {
        bool hasVolumes = examples.Any(example => example.Source.Image.Size.IsVolume);
        Setting[] plain =
        [
            .. from preset in Presets.All
            where preset.Options.Contains(PresetOptions.Sensitivity) && (preset.TakesVolumes || !hasVolumes)
            from polarity in new[] { Polarity.Bright, Polarity.Dark }
            select new Setting(preset, polarity),
        ];
        foreach (var (index, setting) in plain.Index())
            Score([setting], context.Execution.Part(0, FirstShare).Step(index, plain.Length));

        var ranked = plain.OrderByDescending(setting => MeanOf(setting, leftOut: null) - setting.Cost).ToList();
        Setting[] starts =
        [
            .. new[] { ranked[0], ranked.First(setting => setting.Preset.Methods == Methods.Auto) }.Distinct(),
        ];
        foreach (var (index, start) in starts.Index())
            Score(GridAround(start), context.Execution.Part(FirstShare, 1).Step(index, starts.Length));
    }

    /// <summary>The best setting for the examples, or for all but one.</summary>
    public Setting Best(int? leftOut)
    {
        var usual = scores.Keys.Where(setting => setting.Cost == 0).MaxBy(setting => MeanOf(setting, leftOut))!;
        return scores.Keys.MaxBy(setting => setting == usual ? 0 : SureGain(setting, usual, leftOut) - setting.Cost)!;
    }

    /// <summary>The score of an example with a setting as a recipe would run it, with its gaps bridged.</summary>
    public double ScoreOf(Setting setting, int example)
    {
        if (!finals.TryGetValue((setting, example), out double final))
        {
            var source = examples[example].Source;
            var run = context with { Source = source, Execution = context.Execution with { Progress = null } };
            var mask = setting.Preset.Segment(new(setting.Preset.ChannelOf(source.Image), setting.Options, run)).Mask;
            finals[(setting, example)] = final = score(examples[example], mask);
        }

        return final;
    }

    /// <summary>
    /// The mean gain over another setting, less its deviation: one that helps only some examples is chance.
    /// </summary>
    private double SureGain(Setting setting, Setting usual, int? leftOut)
    {
        double[] gains =
        [
            .. scores[setting]
                .Zip(scores[usual], (own, other) => own - other)
                .Where((_, example) => example != leftOut),
        ];
        double mean = gains.Average();
        return mean - (gains.Length > 1 ? Math.Sqrt(gains.Average(gain => Math.Pow(gain - mean, 2))) : LoneSpread);
    }

    private double MeanOf(Setting setting, int? leftOut) =>
        scores[setting].Where((_, example) => example != leftOut).Average();

    private Setting[] GridAround(Setting start)
    {
        double widest =
            MostOfSide
            * examples.Min(example => Math.Min(example.Source.Image.Size.Width, example.Source.Image.Size.Height));

        // A preset with stages of its own repeats all its work for each setting, so it gets a coarser grid.
        int stride = start.Preset.Methods is null ? 2 : 1;
        return
        [
            .. from widths in Widths
                .Where((range, index) => range.Max <= widest && index % stride == 0)
                .Cast<(double, double)?>()
                .Prepend(null)
            from sensitivity in Sensitivities.Where((_, index) => index % stride == 0)
            select start with
            {
                Widths = widths,
                Sensitivity = sensitivity,
            },
        ];
    }

    /// <summary>
    /// Scores settings of one preset and polarity, example by example, so that only one example's evidence is held.
    /// </summary>
    private void Score(Setting[] settings, Execution execution)
    {
        var (preset, polarity, _, _) = settings[0];
        var quiet = execution with { Progress = null };
        foreach (var (index, example) in examples.Index())
        {
            var image = preset.ChannelOf(example.Source.Image);
            var segmenter = preset.Methods is { } methods
                ? new Segmenter(methods.For(image.Size), image, polarity == Polarity.Dark, null, quiet)
                : null;
            foreach (var (place, setting) in settings.Index())
            {
                var options = setting.Options with { MaxGap = 0 };
                var result = segmenter?.Run(options, quiet)
                    ?? preset.Segment(new(image, options, context with { Source = example.Source, Execution = quiet }));
                scores.TryAdd(setting, new double[examples.Count]);
                scores[setting][index] = score(example, result.Mask);
                execution.Step(index, examples.Count).Report((place + 1.0) / settings.Length);
            }
        }
    }
}
