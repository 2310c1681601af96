using System.Runtime.CompilerServices;
using Filum.Imaging.Vectors;
using static Filum.Cocircular.BlockEdges;
using static Filum.Cocircular.BlockLayout;

namespace Filum.Cocircular;

/// <summary>Dilates a line of blocks by computing the weight of every edge.</summary>
internal static unsafe class WeightedLine
{
    /// <inheritdoc cref="IOffers{T}.Dilate"/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static bool Dilate<TV, TOffers>(ref BlockLine<float> line, TOffers offers)
        where TV : struct, IVector<TV, float>
        where TOffers : struct, IOffers<float>
    {
        TV changes = default;
        TV bit0 = TV.CreateBits(1);
        TV bit1 = TV.CreateBits(2);
        TV bit2 = TV.CreateBits(4);
        TV bit3 = TV.CreateBits(8);
        offers.Prepare(out Registers<TV> held);
        nint stride = line.Stride;
        ushort* block = line.Edges;
        for (nint place = 0; place < line.Length; block += BlockWords(*block))
        {
            for (nint lane = 0; lane < BlockPixels; lane += TV.Count, place += TV.Count)
            {
                float* values = line.Values + place;
                float* planes = values + stride;
                TV a = TV.Load(values);
                TV b = a;
                TV c = a;
                TV d = a;
                TV flags = default;
                offers.Hold(planes, stride, ref held);
                var entry = (short*)(block + 1);
                for (int k = 0, count = *block; k < count; k += Batch, entry += Batch)
                {
                    if ((k & (GroupEntries - 1)) == 0)
                    {
                        PrefetchAfter((ushort*)entry);
                        flags = TV.LoadBits((ushort*)entry + lane);
                        entry += BlockPixels;
                    }

                    a = TV.MaxWhere(a, offers.Along(values, planes, stride, entry[0], in held), flags, bit0);
                    b = TV.MaxWhere(b, offers.Along(values, planes, stride, entry[1], in held), flags, bit1);
                    c = TV.MaxWhere(c, offers.Along(values, planes, stride, entry[2], in held), flags, bit2);
                    d = TV.MaxWhere(d, offers.Along(values, planes, stride, entry[3], in held), flags, bit3);
                    flags >>>= Batch;
                }

                changes |= line.Raise(place, TV.Max(TV.Max(a, b), TV.Max(c, d)));
            }
        }

        line.Edges = block;
        return !TV.IsZero(changes);
    }
}
