using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>
/// A segmentation whose image has been surveyed. Each tile can now be found on its own, in any order and by any
/// process. Joining them gives the result.
/// </summary>
internal abstract class TiledSegmentation
{
    /// <summary>They follow from the image's size. Their sides are multiples of 64 in a volume, and else of 512.</summary>
    public abstract Tiling Tiles { get; }

    /// <summary>
    /// The mask and the response of the tiles that have been found, as each gives them alone. Joining changes them only
    /// at the pieces that cross a seam, and at bridges.
    /// </summary>
    public abstract (ImageSource Mask, ImageSource? Response) Draft { get; }

    /// <summary>Finds some tiles, unless the room has them already, and keeps them there.</summary>
    public abstract void Find(IReadOnlyList<int> tiles, Execution execution);

    /// <summary>Finds the tiles that are missing, joins the pieces across the seams, and bridges the gaps.</summary>
    public abstract TiledResult Join(Execution execution);
}

/// <summary>What a preset is asked for, on an image that is read box by box.</summary>
/// <param name="Image">The channel to segment. A sample in view that is not finite is refused when it is read.</param>
/// <param name="Options">Their field of view is ignored.</param>
internal sealed record TiledRequest(ImageSource Image, SegmentationOptions Options)
{
    /// <summary>The field of view as bytes of 0 and 255, if it is given.</summary>
    public ImageSource? View { get; init; }

    /// <summary>All the channels of a color photograph, from which the field of view of a fundus is found.</summary>
    public IReadOnlyList<ImageSource>? Colors { get; init; }

    /// <summary>Whether the soft map is wanted, which takes four bytes of the room for each sample.</summary>
    public bool WantsResponse { get; init; }

    public TileRoom Room { get; init; } = TileRoom.Unlimited;

    /// <summary>Other tiles than the image's own, so that tests can have many in a small image.</summary>
    public TileSizes? Sizes { get; init; }

    public static TiledRequest InMemory(Image image, SegmentationOptions options) =>
        new(ImageSource.Of(image), options)
        {
            View = options.FieldOfView is { } view ? ImageSource.Of(view.ToGivenMask()) : null,
            WantsResponse = true,
        };
}

/// <summary>A <see cref="SegmentationResult"/> whose images are read box by box, while its room lasts.</summary>
internal sealed record TiledResult
{
    public required ImageSource Mask { get; init; }

    /// <summary>Null unless it was wanted.</summary>
    public required ImageSource? Response { get; init; }

    public required ImageSource? FieldOfView { get; init; }

    public required long MaskSamples { get; init; }

    public required (double Min, double Max) Widths { get; init; }

    public required Polarity Polarity { get; init; }

    public required double? Threshold { get; init; }

    /// <summary>Whether the mask or the response may differ from the draft somewhere in a box.</summary>
    public required Func<Box, bool> Changes { get; init; }

    /// <summary>The result in memory. The response must have been wanted.</summary>
    public SegmentationResult Gathered(Execution execution)
    {
        var quiet = execution with { Progress = null };
        var view = (Image<byte>?)FieldOfView?.ReadAll(quiet).WithGeometry(Mask.Geometry);
        return new((Image<byte>)Mask.ReadAll(quiet), Response!.ReadAll(quiet), Widths, view)
        {
            Threshold = Threshold,
            Polarity = Polarity,
        };
    }
}

/// <summary>A <see cref="BridgeResult"/> whose images are read box by box, while its room lasts.</summary>
internal sealed record TiledBridges(
    ImageSource Mask,
    ImageSource Bridges,
    long BridgeSamples,
    int Joins,
    int Extensions
);
