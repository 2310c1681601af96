using Filum.Imaging;
using Filum.IO.Reading;

namespace Filum.IO.Slabs;

/// <summary>The colors of layers of indexes, as <see cref="Palette.Apply"/> gives them for the whole image.</summary>
internal sealed class PaletteLayers : ILayerSource
{
    private readonly ILayerSource indexes;
    private readonly List<ushort[]> tables;
    private readonly LayerBuffer piece;

    /// <summary>Where a table has colors, this reads the indexes until one of them is used.</summary>
    public PaletteLayers(ILayerSource indexes, List<ushort[]> tables, Execution execution)
    {
        this.indexes = indexes;
        this.tables = tables;
        piece = new(indexes.Layout, LayerBuffer.PieceOf(indexes.Layout));
        bool isGray =
            tables.TrueForAll(Palette.IsGray)
            || Pieces(0, indexes.Layout.Layers, execution).All(part => Palette.IsGray(part.Indexes, part.Tables));
        Layout = new(indexes.Layout.Geometry, Palette.TypeOf(tables), isGray ? 1 : 3, IsColor: !isGray);
    }

    public ImageLayout Layout { get; }

    public long ScratchBytes =>
        indexes.ScratchBytes + (piece.Count * indexes.Layout.LayerBytes) + tables.Sum(table => 2L * table.Length);

    public void Read(int start, LayerBuffer target, Execution execution)
    {
        foreach (var part in Pieces(start, target.Count, execution))
            Palette.LookUp(part.Indexes, part.Tables, target.Part(part.At, part.Count).Channels, execution);
    }

    private IEnumerable<(int At, int Count, Image Indexes, List<ushort[]> Tables)> Pieces(
        int start,
        int count,
        Execution execution
    )
    {
        for (int at = 0, length; at < count; at += length)
        {
            var part = piece.Part(0, length = Math.Min(piece.Count, count - at));
            indexes.Read(start + at, part, execution.Part((double)at / count, (double)(at + length) / count));
            yield return (
                at,
                length,
                part.Channels[0],
                indexes.Layout.Size.IsVolume ? tables.GetRange(start + at, length) : tables
            );
        }
    }
}
