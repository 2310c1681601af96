using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>
/// Finds the vessels in a photograph of the fundus, from any camera. Every size follows from the field of view.
/// </summary>
public static class Retina
{
    /// <summary>Segments a gray photograph, or one channel of a color one.</summary>
    /// <inheritdoc cref="Segment(MultichannelImage, SegmentationOptions, Execution)"/>
    public static SegmentationResult Segment(
        Image photograph,
        SegmentationOptions? options = null,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(photograph);
        return Segment(new MultichannelImage(photograph), options, execution);
    }

    /// <summary>Segments the green channel of a color photograph, or a gray one.</summary>
    /// <param name="photograph">A 2D image of finite samples.</param>
    /// <param name="options">Without a field of view, <see cref="FieldOfView.Find"/> gives it, on a reduced copy of a large photograph.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    public static SegmentationResult Segment(
        MultichannelImage photograph,
        SegmentationOptions? options = null,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(photograph);
        return new FundusMethod().Segment(photograph, options, execution);
    }
}
