using Filum.Imaging;

namespace Filum.IO.Tiles;

/// <summary>The channels of an image that is read box by box, and so may be larger than memory.</summary>
internal sealed record LargeImage(ImageLayout Layout, IReadOnlyList<ImageSource> Channels)
{
    public LargeImage(ImageSource channel)
        : this(new(channel.Geometry, channel.SampleType, 1, IsColor: false), [channel]) { }

    /// <summary>How many of its samples are set, where it is known to be a mask of 0 and 255.</summary>
    public long? SetSamples { get; init; }

    /// <summary>Whether it was computed, and is no file's.</summary>
    public bool IsResult { get; init; }

    public Geometry Geometry => Layout.Geometry;

    public ImageSize Size => Layout.Size;

    public bool IsColor => Layout.IsColor;

    public static LargeImage Of(MultichannelImage image) =>
        new(ImageLayout.Of(image), [.. image.Channels.Select(ImageSource.Of)]);

    /// <summary>Other channels of the same type and size in place of its own.</summary>
    public LargeImage Map(Func<ImageSource, ImageSource> change) =>
        this with
        {
            Channels = [.. Channels.Select(change)],
        };

    public LargeImage WithGeometry(Geometry geometry) =>
        Map(channel => channel.WithGeometry(geometry)) with
        {
            Layout = Layout with { Geometry = geometry },
        };

    /// <inheritdoc cref="MultichannelImage.ToGray"/>
    public ImageSource ToGray() =>
        Channels is [var only]
            ? only
            : Piecewise.Combine(Channels, Layout.SampleType, boxes => new MultichannelImage(boxes, IsColor).ToGray());

    /// <summary>The whole image, which must not be changed.</summary>
    public MultichannelImage ReadAll(Execution execution) =>
        Layout.Group(Channels.Select(channel => channel.ReadWhole(execution).WithGeometry(Geometry)));
}
