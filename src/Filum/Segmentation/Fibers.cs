using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>Finds fibers, filaments and neurites: smooth, bright strands that are thin beside the image.</summary>
public static class Fibers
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
        return Methods.Fibers.Segment(image, options, execution);
    }
}
