using Filum.Imaging;

namespace Filum.IO;

/// <summary>An image without its samples, of which there may be more than 2³¹.</summary>
internal sealed record ImageLayout(Geometry Geometry, SampleType SampleType, int Channels, bool IsColor)
{
    public MatrixLayout? Matrices { get; init; }

    /// <summary>How many such images an output holds, as a time series.</summary>
    public int Frames { get; init; } = 1;

    public ImageSize Size => Geometry.Size;

    /// <summary>The slices of a volume, or the rows of a 2D image: the axis that slabs are cut along.</summary>
    public int Layers => Size.IsVolume ? Size.Depth : Size.Height;

    /// <summary>Those of all the frames.</summary>
    public long AllLayers => (long)Layers * Frames;

    /// <summary>The samples of one channel of one layer.</summary>
    public long LayerSamples => Size.IsVolume ? (long)Size.Width * Size.Height : Size.Width;

    /// <summary>The bytes of all channels of one layer.</summary>
    public long LayerBytes => LayerSamples * Channels * SampleType.Bytes();

    public static ImageLayout Of(MultichannelImage image) =>
        new(image.Geometry, image.SampleType, image.Channels.Count, image.IsColor) { Matrices = image.Matrices };

    /// <summary>The geometry of a slab: the same spacing, with the placement moved to its first layer.</summary>
    public Geometry GeometryOf(int start, int count) =>
        Size.IsVolume
            ? Geometry with
            {
                Size = new(Size.Width, Size.Height, count),
                Placement = Geometry.Placement?.Moved(0, 0, start * Geometry.Spacing.Z),
            }
            : Geometry with
            {
                Size = new(Size.Width, count),
                Placement = Geometry.Placement?.Moved(0, start * Geometry.Spacing.Y, 0),
            };

    /// <summary>Channels as the colors or matrices that this image's are.</summary>
    public MultichannelImage Group(IEnumerable<Image> channels) => new(channels, IsColor) { Matrices = Matrices };
}
