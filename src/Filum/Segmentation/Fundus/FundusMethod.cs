using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>
/// The stages of <see cref="Retina"/>, in order. A fundus has known sizes and known distractors, which they make use
/// of.
/// </summary>
internal sealed record FundusMethod
{
    /// <summary>The field of view is this many times as wide as its thickest vessels.</summary>
    private const double ViewOverVessel = 45;

    /// <summary>
    /// In pixels: the least default of the greatest width, and the default of the least on the reduced grid.
    /// </summary>
    private const double LeastThickest = 4;
    private const double Thinnest = 2;

    /// <summary>The share of the progress that the survey of a photograph takes.</summary>
    private const double SurveyShare = 0.5;

    public FundusLighting Lighting { get; init; } = new();

    public FundusDarkness Darkness { get; init; } = new();

    public FundusEvidence Evidence { get; init; } = new();

    public FundusOutline Outline { get; init; } = new();

    public FundusMask Mask { get; init; } = new();

    public FundusLines Lines { get; init; } = new();

    public SegmentationResult Segment(MultichannelImage photograph, SegmentationOptions? options, Execution execution)
    {
        var green = photograph.IsColor ? photograph.Channels[1] : photograph.ToGray();
        options = (options ?? new()).Checked(green, takesVolumes: false);
        var request = TiledRequest.InMemory(green, options) with
        {
            Colors = [.. photograph.Channels.Select(ImageSource.Of)],
        };
        var search = Survey(request, execution.Part(0, SurveyShare));
        return search.Join(execution.Part(SurveyShare, 1)).Gathered(execution);
    }

    /// <summary>Surveys a photograph, unless the room has that survey already.</summary>
    public TiledSegmentation Survey(TiledRequest request, Execution execution)
    {
        var options = request.Options.Checked();
        var quiet = execution with { Progress = null };
        var subject = Subject.Of(request);
        double? diameter = null;
        if (subject.View is null)
        {
            ImageSource[] channels =
            [
                .. request.Colors?.Select(color => color.Cached(subject.Cache)) ?? [subject.Image],
            ];
            (var view, diameter) = FundusView.Find(subject, channels, quiet);
            subject = subject with { View = view };
        }

        FundusStages? stages = null;
        var stored = subject.Cache.Once(Whole<FundusFindings>.StorageAs("survey"), () =>
        {
            var polarity = options.PolarityFrom(Polarity.Dark);
            bool isDark =
                polarity == Polarity.Auto
                    ? PolaritySurvey.Ranked(Methods.Auto.Plane, subject, quiet).Better.IsDark
                    : polarity == Polarity.Dark;
            var (least, greatest) = options.Widths ?? WidthsFor(diameter ?? FundusView.DiameterOf(subject, quiet));
            FundusFindings first = new(isDark, least, greatest, subject.Sampled(quiet).Range);
            stages = new(this, subject, first, surveying: execution, options.Threshold);
            return new(stages.Found);
        });
        return new FundusSearch(this, stages ?? new(this, subject, stored.Value, surveying: null, null), request);
    }

    private static (double Min, double Max) WidthsFor(double diameter)
    {
        double thickest = Math.Clamp(
            Math.Round(diameter / ViewOverVessel, 1),
            LeastThickest,
            SegmentationOptions.GreatestWidth
        );
        return (Thinnest * FundusLighting.FactorFor(thickest), thickest);
    }
}
