using Filum.Imaging;
using Filum.IO.Reading;

namespace Filum.IO.Slabs;

/// <summary>Whole grains of a stored image's layers, in the sample type that all its values call for.</summary>
internal sealed class StoredLayers(StoredImage image) : ILayerSource
{
    public ImageLayout Layout { get; } =
        image is { Type.Exact: not null, Scaling: null }
            ? image.Layout
            : image.Layout with
            {
                SampleType = Survey(image),
            };

    public long ScratchBytes => image.ScratchBytes;

    public void Read(int start, LayerBuffer target, Execution execution) =>
        image.Fill(new(image.File, target.Channels, image.Type, image.Scaling), start, target.Count, execution);

    private static SampleType Survey(StoredImage image)
    {
        var layout = image.Layout;
        var piece = new LayerBuffer(layout, LayerBuffer.PieceOf(layout, image.Grain));
        var builder = new ImageBuilder(image.File, piece.Channels, image.Type, image.Scaling);
        for (int start = 0, count; start < layout.Layers; start += count)
        {
            count = Math.Min(piece.Count, layout.Layers - start);
            image.Fill(
                builder,
                start,
                count,
                image.File.Execution.Part((double)start / layout.Layers, (double)(start + count) / layout.Layers)
            );
            builder.Survey(piece.Part(0, count).Channels);
        }

        return builder.Conclude();
    }
}
