using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging.Vectors;
using static Filum.Cocircular.BlockEdges;
using static Filum.Cocircular.BlockLayout;

namespace Filum.Cocircular;

/// <summary>Binary weights, on unsigned levels: a neighbor offers its own value.</summary>
internal readonly unsafe struct FlatOffers<T> : IOffers<T>
    where T : unmanaged, IMinMaxValue<T>, IUnsignedNumber<T>
{
    public static T Reversal => T.MaxValue;

    public static int PlaneCount => 0;

    public T* Planes => null;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prepare<TV>(out Registers<TV> held)
        where TV : struct, IVector<TV, T> => held = default;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Hold<TV>(T* planes, nint stride, ref Registers<TV> held)
        where TV : struct, IVector<TV, T> { }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TV Along<TV>(T* values, T* planes, nint stride, nint distance, in Registers<TV> held)
        where TV : struct, IVector<TV, T> => TV.Load(values + (distance * BlockHeight));

    /// <summary>Where a block has several vectors, two at a time share the work on each entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public bool Dilate<TV>(ref BlockLine<T> line)
        where TV : struct, IVector<TV, T>
    {
        TV changes = default;
        ushort* block = line.Edges;
        for (nint start = 0; start < line.Length; start += BlockPixels, block += BlockWords(*block))
        {
            for (nint lane = 0; lane < BlockPixels; lane += 2 * TV.Count)
            {
                nint place = start + lane;
                T* values = line.Values + place;
                TV first = default;
                TV second = default;
                ushort* group = block + 1;
                for (nint left = *block; left > 0; left -= GroupEntries, group += GroupWords)
                {
                    PrefetchAfter(group);
                    TV firstFlags = TV.LoadBits(group + lane);
                    TV secondFlags = TV.Count < BlockPixels ? TV.LoadBits(group + lane + TV.Count) : default;
                    var entry = (short*)(group + BlockPixels);
                    short* end = entry + Math.Min(left, GroupEntries);
                    do
                    {
                        T* a = values + ((nint)entry[0] * BlockHeight);
                        T* b = values + ((nint)entry[1] * BlockHeight);
                        T* c = values + ((nint)entry[2] * BlockHeight);
                        T* d = values + ((nint)entry[3] * BlockHeight);
                        first = TV.Max(first, BestOfBatch(a, b, c, d, 0, firstFlags));
                        firstFlags >>>= Batch;
                        if (TV.Count < BlockPixels)
                        {
                            second = TV.Max(second, BestOfBatch(a, b, c, d, TV.Count, secondFlags));
                            secondFlags >>>= Batch;
                        }
                        entry += Batch;
                    } while (entry < end);
                }

                changes |= line.Raise(place, first);
                if (TV.Count < BlockPixels)
                    changes |= line.Raise(place + TV.Count, second);
            }
        }

        line.Edges = block;
        return !TV.IsZero(changes);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TV BestOfBatch<TV>(T* a, T* b, T* c, T* d, nint lane, TV flags)
        where TV : struct, IVector<TV, T>
    {
        TV best = TV.UnsignedMaxWhere(default, TV.Load(a + lane), flags, TV.CreateBits(1));
        best = TV.UnsignedMaxWhere(best, TV.Load(b + lane), flags, TV.CreateBits(2));
        best = TV.UnsignedMaxWhere(best, TV.Load(c + lane), flags, TV.CreateBits(4));
        return TV.UnsignedMaxWhere(best, TV.Load(d + lane), flags, TV.CreateBits(8));
    }
}
