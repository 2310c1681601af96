using Filum.Imaging;

namespace Filum.IO.Slabs;

/// <summary>Memory for some layers of an image.</summary>
internal sealed class LayerBuffer
{
    /// <summary>
    /// The size of the pieces in which a pass goes over an image: small, yet enough for several threads.
    /// </summary>
    private const int PieceBytes = 8 << 20;

    private readonly ImageLayout layout;

    /// <summary>Allocates layers that are not cleared.</summary>
    public LayerBuffer(ImageLayout layout, int count)
        : this(
            layout,
            count,
            [
                .. Enumerable
                    .Range(0, layout.Channels)
                    .Select(_ => Image.Uninitialized(layout.SampleType, layout.GeometryOf(0, count))),
            ]
        ) { }

    private LayerBuffer(ImageLayout layout, int count, Image[] channels)
    {
        this.layout = layout;
        Count = count;
        Channels = channels;
    }

    /// <summary>The number of layers.</summary>
    public int Count { get; }

    public IReadOnlyList<Image> Channels { get; }

    /// <summary>The layers in a small piece of an image: at least one grain, and only whole ones.</summary>
    public static int PieceOf(ImageLayout layout, int grain = 1) =>
        (int)Math.Min(layout.Layers, Math.Max(1, PieceBytes / layout.LayerBytes / grain) * grain);

    /// <summary>Some of the layers, not copied.</summary>
    public LayerBuffer Part(int at, int count)
    {
        var geometry = layout.GeometryOf(0, count);
        return new(
            layout,
            count,
            [.. Channels.Select(channel => channel.Part((int)(at * layout.LayerSamples), geometry))]
        );
    }

    /// <summary>Copies layers to another buffer, or within this one.</summary>
    public void CopyTo(int from, LayerBuffer target, int to, int count)
    {
        if (target == this && from == to)
            return;
        foreach (var (source, place) in Part(from, count).Channels.Zip(target.Part(to, count).Channels))
            source.CopyTo(place);
    }
}
