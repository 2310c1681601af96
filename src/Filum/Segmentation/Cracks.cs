using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>Finds dark, jagged cracks in a photograph of a rough surface, such as a road or a wall.</summary>
public static class Cracks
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

    /// <summary>Segments a gray image. The widths and the threshold are found from it, unless they are given.</summary>
    /// <param name="image">A 2D image of finite samples.</param>
    /// <param name="options">Without a field of view, the whole image counts.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    public static SegmentationResult Segment(
        Image image,
        SegmentationOptions? options = null,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(image);
        return Methods.Cracks.Segment(image, options, execution);
    }
}
