using Filum.Imaging;

namespace Filum.IO.Slabs;

/// <summary>
/// Any layers of a source that gives only whole bands of them, such as a row of tiles. The band that a slab ends in is
/// kept for the next, so that it is decoded once.
/// </summary>
internal sealed class BandedLayers(ILayerSource source, int height) : ILayerSource
{
    private LayerBuffer? band;
    private int heldTop = -1;

    public ImageLayout Layout => source.Layout;

    public long ScratchBytes => source.ScratchBytes + (height * Layout.LayerBytes);

    public void Read(int start, LayerBuffer target, Execution execution)
    {
        int end = start + target.Count;
        int lastEdge = end == Layout.Layers ? end : end - (end % height);
        for (int next = start, count; next < end; next += count)
        {
            int top = next - (next % height);
            int rows = Math.Min(height, Layout.Layers - top);
            if (next == top && top < lastEdge)
            {
                source.Read(top, target.Part(top - start, count = lastEdge - top), execution);
                continue;
            }

            band ??= new(Layout, height);
            if (heldTop != top)
            {
                heldTop = -1;
                source.Read(top, band.Part(0, rows), execution);
                heldTop = top;
            }

            band.CopyTo(next - top, target, next - start, count = Math.Min(top + rows, end) - next);
        }
    }
}
