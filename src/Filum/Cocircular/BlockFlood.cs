using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Graphs;
using Filum.Imaging;
using Filum.Imaging.Vectors;
using static Filum.Cocircular.BlockEdges;
using static Filum.Cocircular.BlockLayout;

namespace Filum.Cocircular;

/// <summary>
/// A co-circularity graph as a flood sees it: a vertex is a place in a plane, and its edges are read off its block's
/// bits.
/// </summary>
internal readonly unsafe struct BlockFlood<T, TOffers> : IFloodGraph<T>
    where T : unmanaged, INumber<T>
    where TOffers : struct, IOffers<T>
{
    private readonly Layer<TOffers>[] layers;

    /// <summary>
    /// For each layer, and each 32 elements of a plane, the address of their block of transposed edges.
    /// </summary>
    private readonly nint[][] blocks;

    /// <summary>For each distance in a window and each row of a band, the distance in a plane.</summary>
    private readonly int[] moves;
    private readonly int reach;
    private readonly int planeLength;

    private BlockFlood(
        BlockLayout layout,
        Layer<TOffers>[] layers,
        Layer<TOffers>[] transposed,
        List<MemoryHandle> pins
    )
    {
        this.layers = layers;
        reach = layout.Reach;
        planeLength = layout.LengthOf(1);
        moves = new int[((2 * reach) + 1) * BlockHeight];
        foreach (var (offset, distance) in layout.Offsets.Zip(layout.Distances))
        {
            for (int row = 0; row < BlockHeight; row++)
                moves[((reach + distance) * BlockHeight) + row] = (int)layout.PlaneDistance(offset, row);
        }

        blocks = Array.ConvertAll(transposed, layer => Locate(layout, layer.Edges, pins));
    }

    /// <summary>
    /// Takes values to the limit of their dilations on some layers, given what they were <paramref name="before"/> the
    /// last one.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Run(
        BlockLayout layout,
        Layer<TOffers>[] layers,
        Layer<TOffers>[] transposed,
        T* values,
        T* before,
        T* ceiling,
        Execution execution
    )
    {
        List<MemoryHandle> pins = [];
        try
        {
            var graph = new BlockFlood<T, TOffers>(layout, layers, transposed, pins);
            List<int> changed = [];
            for (int band = 0; band < layout.Bands; band++)
            {
                for (
                    int place = (int)layout.BandStart(band), end = place + (layout.Size.Width * BlockHeight);
                    place < end;
                    place++
                )
                {
                    if (values[place] > before[place])
                        changed.Add(place);
                }
            }

            BestFirst<T>.Run(graph, values, ceiling, changed, layout.Size.Count, execution);
        }
        finally
        {
            pins.ForEach(pin => pin.Dispose());
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Spread(int vertex, T value, ref BestFirst<T> flood)
    {
        for (int layer = 0; layer < layers.Length; layer++)
        {
            var offers = layers[layer].Offers;
            offers.Prepare(out Registers<Scalar<T>> held);
            ushort* group = (ushort*)blocks[layer][vertex / BlockPixels] + 1;
            for (int left = group[-1]; left > 0; left -= GroupEntries, group += BlockPixels + GroupEntries)
            {
                for (uint bits = group[vertex % BlockPixels]; bits != 0; bits &= bits - 1)
                {
                    int distance = (short)group[BlockPixels + BitOperations.TrailingZeroCount(bits)];
                    int other = vertex + moves[((reach + distance) * BlockHeight) + (vertex % BlockHeight)];
                    if (!flood.CanRise(other, value))
                        continue;

                    // The offer is computed as a step computes it for the other pixel, which sees this one the same
                    // distance back.
                    offers.Hold(offers.Planes + other, planeLength, ref held);
                    flood.Offer(
                        other,
                        offers
                            .Along(
                                &value + (distance * BlockHeight),
                                offers.Planes + vertex + (distance * BlockHeight),
                                planeLength,
                                -distance,
                                in held
                            )
                            .Value,
                        value
                    );
                }
            }
        }
    }

    private static nint[] Locate(BlockLayout layout, BlockEdges edges, List<MemoryHandle> pins)
    {
        nint[] addresses = new nint[layout.PlaneLength / BlockPixels];
        for (int index = 0; index < layout.TileCount; index++)
        {
            pins.Add(edges.Tiles[index].Pin());
            var tile = layout.TileAt(index);
            var words = (ushort*)pins[^1].Pointer;
            for (int block = 0; block < tile.Blocks; block++, words += BlockWords(*words))
            {
                addresses[
                    (layout.LineStart(tile, block / tile.Columns).InPlane / BlockPixels) + (block % tile.Columns)
                ] = (nint)words;
            }
        }

        return addresses;
    }
}
