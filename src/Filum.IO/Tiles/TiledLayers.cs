using Filum.Imaging;
using Filum.IO.Slabs;

namespace Filum.IO.Tiles;

/// <summary>The layers of an image that is read box by box.</summary>
internal sealed class TiledLayers(LargeImage image) : ILayerSource
{
    /// <summary>About what the pieces of a few threads take.</summary>
    private const long PieceBytes = 8 << 20;

    public ImageLayout Layout => image.Layout;

    public long ScratchBytes => Math.Min(PieceBytes, Layout.LayerBytes * Layout.Layers);

    public void Read(int start, LayerBuffer target, Execution execution)
    {
        var box = Piecewise.LayersOf(image.Size, start, start + target.Count);
        foreach (var (source, layers) in image.Channels.Zip(target.Channels))
            source.ReadInPieces(box, layers, execution);
    }
}
