using Filum.Imaging;
using Filum.Measurement;

namespace Filum.Segmentation;

/// <summary>What every preset can be told.</summary>
public sealed record SegmentationOptions
{
    /// <summary>The least width that can be asked for, and the greatest.</summary>
    internal const double LeastWidth = 1;
    internal const double GreatestWidth = 500;

    /// <summary>
    /// The widths of the thinnest and the thickest structures, in pixels along x. By default they are found from the
    /// image.
    /// </summary>
    public (double Min, double Max)? Widths { get; init; }

    /// <summary>Above 1, fainter structures are found, and more that is none.</summary>
    public double Sensitivity { get; init; } = 1;

    /// <summary>A mask of where to look, of the image's size.</summary>
    public Image? FieldOfView { get; init; }

    /// <summary>
    /// Whether to seek bright structures with a preset that is for dark ones, and the other way round.
    /// </summary>
    public bool Invert { get; init; }

    /// <summary>
    /// Which structures to seek. By default <see cref="Auto"/> finds that out, and each other preset has its own. It
    /// cannot go with <see cref="Invert"/>.
    /// </summary>
    public Polarity? Polarity { get; init; }

    /// <summary>
    /// The contrast that a structure needs, in the image's values, before it is divided by the sensitivity. By default
    /// it is found from the image.
    /// </summary>
    public double? Threshold { get; init; }

    /// <summary>
    /// The greatest length of a bridge across a gap, in pixels; see <see cref="Gaps"/>. At 0, none is added.
    /// </summary>
    public double? MaxGap { get; init; }

    /// <summary>The polarity that is asked of a preset with its own.</summary>
    internal Polarity PolarityFrom(Polarity own) =>
        (Polarity, Invert, own) switch
        {
            (null, false, _) => own,
            (null, true, Segmentation.Polarity.Bright) => Segmentation.Polarity.Dark,
            (null, true, Segmentation.Polarity.Dark) => Segmentation.Polarity.Bright,
            ({ } given, false, _) when Enum.IsDefined(given) => given,
            _ => throw new ArgumentException(
                $"Give one of the named values as the {nameof(Polarity)}. {nameof(Invert)} cannot go with it, nor with a preset that has none of its own."
            ),
        };

    internal SegmentationOptions Checked(Image image, bool takesVolumes)
    {
        if (image.Size.IsVolume && !takesVolumes)
        {
            throw new ArgumentException(
                $"This preset is for photographs, and the image is a {image.Size} volume.",
                nameof(image)
            );
        }
        if (FieldOfView is not null && FieldOfView.Size != image.Size)
        {
            throw new ArgumentException(
                $"The field of view is {FieldOfView.Size}, but the image is {image.Size}.",
                nameof(image)
            );
        }
        Checked();
        image.FiniteOutside(FieldOfView?.ToGivenMask()).ThrowIfNotFinite();
        return this;
    }

    internal SegmentationOptions Checked()
    {
        if (!(Sensitivity > 0 && double.IsFinite(Sensitivity)))
            throw new ArgumentException($"The sensitivity must be positive, not {Sensitivity}.");
        if (Threshold is { } threshold && !(threshold > 0 && double.IsFinite(threshold)))
            throw new ArgumentException($"The threshold must be positive, not {threshold}.");
        Gaps.Check(MaxGap);
        if (Widths is var (least, most) && !(least >= LeastWidth && least <= most && most <= GreatestWidth))
        {
            throw new ArgumentException(
                $"The widths must be in order from {LeastWidth} to {GreatestWidth}, not {least} and {most}."
            );
        }
        return this;
    }
}

/// <summary>What a segmentation found.</summary>
public sealed record SegmentationResult : IMaskInView
{
    internal SegmentationResult(
        Image<byte> mask,
        Image response,
        (double Min, double Max) widths,
        Image<byte>? fieldOfView
    )
    {
        Mask = mask;
        Response = response;
        Widths = widths;
        FieldOfView = fieldOfView;
    }

    /// <summary>The structures, as 255 on 0.</summary>
    public Image<byte> Mask { get; internal init; }

    /// <summary>
    /// A gray image that is bright on them. Except for <see cref="RetinaPaper"/> it is from 0 to 1, and the mask is the
    /// larger parts of where it is 0.5 or more.
    /// </summary>
    public Image Response { get; internal init; }

    /// <summary>The widths that were sought.</summary>
    public (double Min, double Max) Widths { get; internal init; }

    /// <summary>Where they were sought, or null for everywhere.</summary>
    public Image<byte>? FieldOfView { get; internal init; }

    /// <summary>Whether bright or dark structures were sought.</summary>
    public Polarity Polarity { get; internal init; } = Polarity.Dark;

    /// <summary>
    /// The threshold that was found or given; null for a blank image, and for <see cref="RetinaPaper"/>.
    /// </summary>
    public double? Threshold { get; internal init; }

    Image IMaskInView.Mask => Mask;

    Image? IMaskInView.FieldOfView => FieldOfView;
}
