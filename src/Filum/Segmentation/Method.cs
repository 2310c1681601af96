using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>The stages from an image to a mask, in the order in which they run.</summary>
internal sealed record Method(
    Lighting Lighting,
    ScaleEvidence Evidence,
    WidthSurvey Widths,
    ScaleBlend Blend,
    ThresholdSurvey Threshold,
    Steering? Steering,
    Outline Outline,
    PieceFilter Pieces,
    Bridging? Bridging
);

/// <summary>A preset: the structures that it seeks by default, and its method for 2D images and for volumes.</summary>
internal sealed record MethodPair(Polarity Polarity, Method Plane, Method? Volume)
{
    /// <summary>The share of the progress that the survey of a small image takes.</summary>
    public const double SurveyShare = 0.7;

    public Method For(ImageSize size) =>
        size.IsVolume ? Volume ?? throw new ArgumentException("The preset takes no volumes.", nameof(size)) : Plane;

    public SegmentationResult Segment(Image image, SegmentationOptions? options, Execution execution)
    {
        options = (options ?? new()).Checked(image, takesVolumes: Volume is not null);
        var request = TiledRequest.InMemory(image, options);
        var search = Survey(request, execution.Part(0, SurveyShare));
        return search.Join(execution.Part(SurveyShare, 1)).Gathered(execution);
    }

    /// <summary>Surveys an image, unless the room has that survey already.</summary>
    public TiledSegmentation Survey(TiledRequest request, Execution execution)
    {
        var options = request.Options.Checked();
        var method = For(request.Image.Size);
        var subject = Subject.Of(request);
        var polarity = options.PolarityFrom(Polarity);
        Segmenter? surveyor = null;
        Segmenter? other = null;
        var findings = subject.Cache.Once(Findings.Storage, () =>
        {
            double ranking = polarity == Polarity.Auto ? PolaritySurvey.Share : 0;
            (surveyor, other) =
                polarity == Polarity.Auto
                    ? PolaritySurvey.Ranked(method, subject, execution.Part(0, ranking))
                    : (new(method, subject, null, polarity == Polarity.Dark, execution), null);
            return surveyor.Survey(options, execution.Part(ranking, 1));
        });

        var (isDark, range, _, _, _, _) = findings.Values;
        var search = surveyor?.SearchFor(findings, request)
            ?? new(method, method.Lighting.Of(subject, range, isDark), findings, request, surveyed: null);

        // A fine mesh and the rows of its holes are much alike, but only the mesh is long.
        return polarity == Polarity.Auto && subject.Sizes.IsSmall(subject.Size)
            ? new SecondTry(search, Opposite)
            : search;

        TiledSegmentation Opposite(Execution part)
        {
            other ??= new(method, subject, null, !isDark, part);
            return other.SearchFor(other.Survey(options, part), request);
        }
    }

    /// <summary>Takes another search where one finds nothing, if that finds something.</summary>
    private sealed class SecondTry(TiledSegmentation first, Func<Execution, TiledSegmentation> second)
        : TiledSegmentation
    {
        public override Tiling Tiles => first.Tiles;

        public override (ImageSource Mask, ImageSource? Response) Draft => first.Draft;

        public override void Find(IReadOnlyList<int> tiles, Execution execution) => first.Find(tiles, execution);

        public override TiledResult Join(Execution execution)
        {
            var result = first.Join(execution);
            if (result.MaskSamples > 0)
                return result;
            var quiet = execution with { Progress = null };
            var again = second(quiet).Join(quiet);
            return again.MaskSamples > 0 ? again with { Changes = _ => true } : result;
        }
    }
}
