using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging.Vectors;
using static Filum.Cocircular.BlockEdges;
using static Filum.Cocircular.BlockLayout;

namespace Filum.Cocircular;

/// <summary>
/// Dilates a line of blocks under <see cref="NearLogCosine"/> weights, and computes only those that may raise a pixel:
/// about one in six on a photograph. The result is that of <see cref="WeightedLine"/>.
/// </summary>
/// <remarks>
/// A weight is at most −4.9348 t², so an edge can raise pixel i only if xⱼ − 4.9348 t² > xᵢ. That is tested on 16-bit
/// copies of the windows, where t wraps by itself, and the values have the unit in which the bound is the upper half of
/// t². The copies of the values and then of the angles share the one window after the floats'.
/// </remarks>
internal static unsafe class SiftedLine
{
    private const float UnitsPerHalfTurn = 1 << 16;

    /// <summary>2¹⁶/4.9348, rounded up. Values lie within ±1 and t² is at most ¼, so no difference overflows.</summary>
    private const float UnitsPerValue = 13281;

    /// <summary>
    /// Rounding moves each of the two values by half a unit, and takes the bound past the weight by under 0.1.
    /// </summary>
    private const short Slack = 2;

    /// <summary>Adding 1.5 · 2²³ to a float leaves the nearest whole number in its low bits.</summary>
    private const float Rounder = 3 << 22;

    /// <summary>So many entries are sifted before their weights are computed: one for each bit of a word.</summary>
    private const int RunEntries = 64;

    /// <summary>An angle in half turns, as a wrapping integer.</summary>
    public static short CoarseAngle(float angle) => (short)(int)MathF.Round(angle * UnitsPerHalfTurn);

    /// <inheritdoc cref="IOffers{T}.Summarize"/>
    public static void Summarize(float* windows, nint stride)
    {
        var coarse = (short*)(windows + (2 * stride));
        Coarsen(windows, coarse, stride, UnitsPerValue);
        Coarsen(windows + stride, coarse + stride, stride, UnitsPerHalfTurn);
    }

    /// <inheritdoc cref="IOffers{T}.Dilate"/>
    /// <typeparam name="TV">Floats.</typeparam>
    /// <typeparam name="TCoarse">A vector of the same width, which has the pixels of two of those.</typeparam>
    /// <typeparam name="TOffers">The weights.</typeparam>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static bool Dilate<TV, TCoarse, TOffers>(ref BlockLine<float> line, TOffers offers, short* angles)
        where TV : struct, IVector<TV, float>
        where TCoarse : struct, IVector<TCoarse, short>
        where TOffers : struct, IOffers<float>
    {
        short* coarse = (short*)(line.Windows + (2 * line.Stride)) + (line.Values - line.Windows);
        TV changes = default;
        ushort* block = line.Edges;
        for (nint place = 0; place < line.Length; block += BlockWords(*block))
        {
            for (nint lane = 0; lane < BlockPixels; lane += TCoarse.Count, place += TCoarse.Count)
            {
                float* values = line.Values + place;
                TV first = TV.Load(values);
                TV second = TV.Load(values + TV.Count);
                ushort* run = block + 1;
                for (nint left = *block; left > 0; left -= RunEntries, run += RunEntries / GroupEntries * GroupWords)
                {
                    ulong candidates = Sift<TCoarse>(
                        run,
                        Math.Min(left, RunEntries),
                        lane,
                        coarse + place,
                        line.Stride,
                        angles
                    );
                    Weigh(in offers, run, candidates, lane, values, line.Stride, ref first, ref second);
                }

                changes |= line.Raise(place, first);
                changes |= line.Raise(place + TV.Count, second);
            }
        }

        line.Edges = block;
        return !TV.IsZero(changes);
    }

    /// <summary>A bit for each entry of a run of groups that may raise one of a vector of pixels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static ulong Sift<TCoarse>(
        ushort* group,
        nint entries,
        nint lane,
        short* values,
        nint stride,
        short* angles
    )
        where TCoarse : struct, IVector<TCoarse, short>
    {
        short* directions = values + stride;
        TCoarse own = TCoarse.Load(directions);
        TCoarse least = TCoarse.Load(values) - TCoarse.Create(Slack);
        ulong candidates = 0;
        for (int done = 0; done < entries; done += GroupEntries, group += GroupWords)
        {
            PrefetchAfter(group);

            // The entries are taken from the last, so that doubling makes room for the bit of the next.
            TCoarse rising = default;
            var first = (short*)(group + BlockPixels);
            short* entry = first + Math.Min(entries - done, GroupEntries);
            do
            {
                entry -= Batch;
                rising = rising + rising - MayRise(entry[3], values, directions, angles, own, least);
                rising = rising + rising - MayRise(entry[2], values, directions, angles, own, least);
                rising = rising + rising - MayRise(entry[1], values, directions, angles, own, least);
                rising = rising + rising - MayRise(entry[0], values, directions, angles, own, least);
            } while (entry > first);
            candidates |= (ulong)TCoarse.OrOfLanes(rising & TCoarse.LoadBits(group + lane)) << done;
        }

        return candidates;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TCoarse MayRise<TCoarse>(
        nint distance,
        short* values,
        short* directions,
        short* angles,
        TCoarse own,
        TCoarse least
    )
        where TCoarse : struct, IVector<TCoarse, short>
    {
        TCoarse t = own - TCoarse.Create(angles[distance]) + TCoarse.Load(directions + (distance * BlockHeight));
        return TCoarse.LessThan(least + TCoarse.SquareHigh(t), TCoarse.Load(values + (distance * BlockHeight)));
    }

    /// <summary>Raises two vectors of pixels to the offers of the candidates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Weigh<TV, TOffers>(
        in TOffers weights,
        ushort* run,
        ulong candidates,
        nint lane,
        float* values,
        nint stride,
        ref TV first,
        ref TV second
    )
        where TV : struct, IVector<TV, float>
        where TOffers : struct, IOffers<float>
    {
        var offers = weights;
        float* planes = values + stride;
        offers.Prepare(out Registers<TV> held);
        TV a = first;
        TV b = second;
        for (; candidates != 0; candidates &= candidates - 1)
        {
            nuint index = (nuint)ulong.TrailingZeroCount(candidates);
            ushort* group = run + (index / GroupEntries * GroupWords);
            nuint k = index % GroupEntries;
            nint distance = (short)group[BlockPixels + k];
            TV bit = TV.CreateBits((ushort)(1 << (int)k));
            offers.Hold(planes, stride, ref held);
            TV offer = offers.Along(values, planes, stride, distance, in held);
            a = TV.MaxWhere(a, offer, TV.LoadBits(group + lane), bit);
            offers.Hold(planes + TV.Count, stride, ref held);
            offer = offers.Along(values + TV.Count, planes + TV.Count, stride, distance, in held);
            b = TV.MaxWhere(b, offer, TV.LoadBits(group + lane + TV.Count), bit);
        }

        first = a;
        second = b;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Coarsen(float* source, short* target, nint count, float scale)
    {
        for (nint x = 0; x < count; x += Vector<short>.Count)
        {
            var lower = (Vector.Load(source + x) * scale) + Vector.Create(Rounder);
            var upper = (Vector.Load(source + x + Vector<float>.Count) * scale) + Vector.Create(Rounder);
            Vector.Narrow(lower.As<float, int>(), upper.As<float, int>()).Store(target + x);
        }
    }
}
