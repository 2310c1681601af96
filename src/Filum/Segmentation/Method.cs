using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>The stages from an image to a mask, in the order in which a <see cref="Segmenter"/> runs them.</summary>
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
    public Method For(Image image) =>
        image.Size.IsVolume
            ? Volume ?? throw new ArgumentException("The preset takes no volumes.", nameof(image))
            : Plane;

    public SegmentationResult Segment(Image image, SegmentationOptions? options, Execution execution)
    {
        options = (options ?? new()).Checked(image, takesVolumes: Volume is not null);
        var view = options.FieldOfView?.ToGivenMask();
        var polarity = options.PolarityFrom(Polarity);
        if (polarity != Polarity.Auto)
            return new Segmenter(For(image), image, polarity == Polarity.Dark, view, execution).Run(options, execution);
        var (better, other) = PolaritySurvey.Ranked(For(image), image, view, execution.Part(0, PolaritySurvey.Share));
        var result = better.Run(options, execution.Part(PolaritySurvey.Share, 1));

        // A fine mesh and the rows of its holes are much alike, but only the mesh is long.
        return !result.IsEmpty ? result
            : other.Run(options, execution with { Progress = null }) is { IsEmpty: false } second ? second
            : result;
    }
}
