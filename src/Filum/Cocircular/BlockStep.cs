using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;
using static Filum.Cocircular.BlockLayout;

namespace Filum.Cocircular;

/// <summary>One dilation of a plane into another, tile by tile. It takes the best offer of all the layers.</summary>
internal sealed unsafe class BlockStep<T, TOffers>(BlockLayout layout, Layer<TOffers>[] layers, Execution execution)
    : IVectorKernel<T>
    where T : unmanaged
    where TOffers : struct, IOffers<T>
{
    public required T* Source { get; init; }

    public required T* Target { get; init; }

    /// <summary>The plane that no result exceeds, or null.</summary>
    public required T* Ceiling { get; init; }

    /// <summary>Whether a value rose.</summary>
    public bool Changed { get; private set; }

    public void Run<TV>()
        where TV : struct, IVector<TV, T> =>
        ParallelLoop.For(
            ParallelLoop.Blocks(layout.TileCount, layout.TilesInRun),
            execution,
            () =>
                new AlignedBuffer<T>(
                    (1L + TOffers.PlaneCount + TOffers.SummaryCount) * layout.WindowLength,
                    clear: false
                ),
            (run, windows) =>
            {
                int first = run * layout.TilesInRun;
                int end = Math.Min(layout.TileCount, first + layout.TilesInRun);
                bool rose = false;
                for (int index = first; index < end; index++)
                    rose |= DilateTile<TV>(index, windows.Start);
                if (rose)
                    Changed = true;
            }
        );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool DilateTile<TV>(int index, T* windows)
        where TV : struct, IVector<TV, T>
    {
        var tile = layout.TileAt(index);
        BlockLine<T> line = new()
        {
            Windows = windows,
            Stride = layout.WindowLength,
            Length = tile.Columns * BlockPixels,
        };
        bool filled = false;
        bool rose = false;
        for (int layer = 0; layer < layers.Length; layer++)
        {
            var (edges, offers) = layers[layer];

            // A tile with no edges reads no neighbor, and so needs no window.
            if (edges.Tiles[index].Length == tile.Blocks)
                continue;
            if (!filled)
                layout.FillWindow<TV, T>(Source, tile, windows);
            for (int plane = 0; plane < TOffers.PlaneCount; plane++)
            {
                layout.FillWindow<TV, T>(
                    offers.Planes + (plane * layout.PlaneLength),
                    tile,
                    windows + ((plane + 1) * line.Stride)
                );
            }
            TOffers.Summarize(windows, line.Stride);
            fixed (ushort* words = edges.Tiles[index].Span)
            {
                line.Edges = words;
                for (int row = 0; row < tile.Lines; row++)
                {
                    var (inWindow, inPlane) = layout.LineStart(tile, row);
                    line.Values = windows + inWindow;
                    line.Target = Target + inPlane;
                    line.Floor = filled ? line.Target : line.Values;
                    line.Ceiling = Ceiling is null ? null : Ceiling + inPlane;
                    rose |= offers.Dilate<TV>(ref line);
                }
            }
            filled = true;
        }

        if (!filled)
            CopyTile(tile);
        return rose;
    }

    private void CopyTile(Tile tile)
    {
        long bytes = (long)tile.Columns * BlockPixels * sizeof(T);
        for (int row = 0; row < tile.Lines; row++)
        {
            long start = layout.LineStart(tile, row).InPlane;
            Buffer.MemoryCopy(Source + start, Target + start, bytes, bytes);
        }
    }
}
