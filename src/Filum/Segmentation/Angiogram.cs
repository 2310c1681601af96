using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>Finds the bright vessels of an MR, CT or fluorescence angiogram, from capillaries to trunks.</summary>
public static class Angiogram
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
    /// Segments an image or a volume. The widths and the threshold are found from it, unless they are given.
    /// </summary>
    /// <param name="image">An image or a volume of finite samples.</param>
    /// <param name="options">Without a field of view, the whole image counts.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    public static SegmentationResult Segment(
        Image image,
        SegmentationOptions? options = null,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(image);
        return Methods.Angiogram.Segment(image, options, execution);
    }
}
