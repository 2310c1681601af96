using Filum.Classical;
using Filum.Imaging;
using Filum.Trees;

namespace Filum.Segmentation;

/// <summary>
/// The retinal vessel segmentation of Xu, Géraud and Najman (2016), whose sizes suit DRIVE's 565×584 photographs.
/// </summary>
public static class RetinaPaper
{
    /// <summary>The paper's t_min and d₀ for DRIVE.</summary>
    internal const double DefaultSeed = 0.05;
    internal const double DefaultHeight = 0.09;

    private const int VesselRadius = 5;
    private const int RimRadius = 3;

    /// <summary>
    /// Segments the green channel of a color photograph, or a gray one. Without a field of view,
    /// <see cref="FieldOfView.Find"/> gives it.
    /// </summary>
    public static SegmentationResult Segment(
        MultichannelImage photograph,
        Image? fieldOfView = null,
        double tMin = DefaultSeed,
        double d0 = DefaultHeight,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(photograph);
        return Segment(
            photograph.IsColor ? photograph.Channels[1] : photograph.ToGray(),
            fieldOfView ?? FieldOfView.Find(photograph, execution),
            tMin,
            d0,
            execution
        );
    }

    /// <summary>
    /// Keeps the shapes of the black top-hat's max-tree that lie near a very elongated one in the shape space.
    /// </summary>
    /// <param name="green">The photograph's green channel.</param>
    /// <param name="fieldOfView">A mask of the fundus, if there is one.</param>
    /// <param name="tMin">A shape whose elongation is below this is surely a vessel.</param>
    /// <param name="d0">How far the elongation may rise around it.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    public static SegmentationResult Segment(
        Image green,
        Image? fieldOfView = null,
        double tMin = DefaultSeed,
        double d0 = DefaultHeight,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(green);
        var tree = ComponentTree.Of(
            Contrast(green, fieldOfView, execution.Part(0, 0.1)),
            TreeKind.Max,
            null,
            execution.Part(0.1, 0.5)
        );
        var space = new ShapeSpace(
            tree,
            tree.Elongation(execution.Part(0.5, 0.7)),
            ShapeExtrema.Minima,
            execution: execution
        );
        bool[] kept = space.Keep(new() { Seed = tMin, Limit = d0 });
        return new(
            tree.Mask(kept, execution.Part(0.9, 0.95)),
            tree.Filter(kept, TreeRule.Direct, execution.Part(0.95, 1)),
            (1, 2 * VesselRadius),
            fieldOfView?.ToGivenMask()
        );
    }

    /// <summary>
    /// The black top-hat by a disk of radius 5, and 0 outside the field of view and within 3 pixels of its rim, which
    /// would pass for a vessel.
    /// </summary>
    /// <inheritdoc cref="Segment(Image, Image, double, double, Execution)"/>
    internal static Image Contrast(Image green, Image? fieldOfView = null, Execution execution = default)
    {
        if (green.Size.IsVolume)
        {
            throw new ArgumentException(
                $"The method is for photographs, and this is a {green.Size} volume.",
                nameof(green)
            );
        }
        if (fieldOfView is not null && fieldOfView.Size != green.Size)
        {
            throw new ArgumentException(
                $"The field of view is {fieldOfView.Size}, but the image is {green.Size}.",
                nameof(fieldOfView)
            );
        }
        var contrast = Morphology.Flat(StructuringElement.Disk(VesselRadius)).BlackHat(green, execution);
        if (fieldOfView is null)
            return contrast;
        var inside = FlatMorphology.Erode(
            fieldOfView.ToGivenMask().WithGeometry(green.Geometry),
            StructuringElement.Disk(RimRadius),
            execution with
            {
                Progress = null,
            }
        );
        for (int y = 0, bytes = contrast.SampleType.Bytes(); y < green.Height; y++)
        {
            Span<byte> row = contrast.RowBytes(y);
            Span<byte> seen = inside.Row(y);
            for (int i = 0; i < row.Length; i++)
                row[i] &= seen[i / bytes];
        }

        return contrast;
    }
}
