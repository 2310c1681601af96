using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>
/// Finds the vessels of an MR or CT angiogram, by default 2 to 16 pixels wide. Their brightness counts beside their
/// shape, which fills the trunks and the forks.
/// </summary>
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

    /// <summary>Segments an image or a volume, and cuts each structure at about half its own height.</summary>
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
        return Strands.Segment(image, options, new((2, 16), Length: 8, Fullness: 0.08f, Gain: 0.84f), execution);
    }
}
