using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging.Vectors;
using static Filum.Cocircular.BlockLayout;

namespace Filum.Cocircular;

/// <summary>
/// An <see cref="EdgeRule"/> on the upper 16 bits of the directions, with room for their rounding, so that it misses no
/// edge. It takes the offsets in sectors of like directions, and skips those that no pixel of a block points along.
/// </summary>
internal sealed unsafe class OffsetSieve
{
    /// <summary>Dropping the low bits moves each of the sum's five terms by less than one unit.</summary>
    private const int Slack = 3;

    /// <summary>One for each bit of a lane.</summary>
    private const int SectorOffsets = 16;

    /// <summary>So many offsets are tried before the candidates are listed: one for each bit of a word.</summary>
    private const int RunOffsets = 64;

    private readonly short[] distances;
    private readonly ushort[] coneStarts;
    private readonly ushort[] sectorStarts;
    private readonly ushort[] sectorLimits;
    private readonly ushort coneLimit;
    private readonly ushort circleLimit;
    private readonly ushort circleShift;

    public OffsetSieve(EdgeRule rule)
    {
        distances = rule.Distances;
        coneLimit = Limit(rule.ConeLimit);
        circleLimit = Limit(rule.CircleLimit);
        circleShift = Start(rule.CircleShift);
        coneStarts = new ushort[distances.Length];
        for (int offset = 0; offset < distances.Length; offset++)
            coneStarts[offset] = Start(rule.ConeStarts[offset]);

        sectorStarts = new ushort[(distances.Length + SectorOffsets - 1) / SectorOffsets];
        sectorLimits = new ushort[sectorStarts.Length];
        for (int sector = 0; sector < sectorStarts.Length; sector++)
        {
            int first = sector * SectorOffsets;
            var (start, length) = rule.SectorOf(first, Math.Min(distances.Length, first + SectorOffsets) - 1);
            sectorStarts[sector] = Start(start);
            sectorLimits[sector] = Limit(length);
        }
    }

    /// <summary>Lists the offsets along which a block of a window may have an edge, and returns their number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public ushort Sift<TV>(ushort* here, ushort* list)
        where TV : struct, IVector<TV, ushort>
    {
        ushort* end = list;
        for (int run = 0; run < distances.Length; run += RunOffsets)
        {
            // Bits are gathered first: a store whose address waits for a test would hold up the loads after it.
            ulong possible = 0;
            int last = Math.Min(distances.Length, run + RunOffsets);
            for (int first = run; first < last; first += SectorOffsets)
            {
                if (PointsAlong<TV>(here, first / SectorOffsets))
                    possible |= (ulong)Try<TV>(here, first, Math.Min(last, first + SectorOffsets)) << (first - run);
            }
            for (; possible != 0; possible &= possible - 1)
                *end++ = (ushort)(run + BitOperations.TrailingZeroCount(possible));
        }

        return (ushort)(end - list);
    }

    private static ushort Start(uint angle) => (ushort)((angle >> 16) - Slack);

    private static ushort Limit(uint angle) => (ushort)Math.Min(ushort.MaxValue, (angle >> 16) + (2 * Slack));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool PointsAlong<TV>(ushort* here, int sector)
        where TV : struct, IVector<TV, ushort>
    {
        TV start = TV.Create(sectorStarts[sector]);
        TV nearest = TV.Load(here) - start;
        for (int x = TV.Count; x < BlockPixels; x += TV.Count)
            nearest = TV.Min(nearest, TV.Load(here + x) - start);
        return !TV.IsZero(TV.WhereZero(TV.Excess(nearest, TV.Create(sectorLimits[sector]))));
    }

    /// <summary>A bit for each of a sector's offsets along which some pixel may have an edge.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private ushort Try<TV>(ushort* here, nint first, nint end)
        where TV : struct, IVector<TV, ushort>
    {
        TV cone = TV.Create(coneLimit);
        TV circle = TV.Create(circleLimit);
        TV shift = TV.Create(circleShift);
        TV joined = default;
        fixed (short* moves = distances)
        fixed (ushort* starts = coneStarts)
        {
            // The offsets are taken from the last, so that doubling makes room for the bit of the next.
            for (nint offset = end - 1; offset >= first; offset--)
            {
                ushort* there = here + ((nint)moves[offset] * BlockHeight);
                TV start = TV.Create(starts[offset]);
                TV misfit = Misfit(here, there, 0, start, shift, cone, circle);
                if (2 * TV.Count == BlockPixels)
                {
                    misfit = TV.Min(misfit, Misfit(here, there, TV.Count, start, shift, cone, circle));
                }
                else if (TV.Count < BlockPixels)
                {
                    for (int x = TV.Count; x < BlockPixels; x += TV.Count)
                        misfit = TV.Min(misfit, Misfit(here, there, x, start, shift, cone, circle));
                }
                joined = joined + joined - TV.WhereZero(misfit);
            }
        }

        return TV.OrOfLanes(joined);
    }

    /// <summary>0 for the pixels from a lane on that are within both limits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TV Misfit<TV>(ushort* here, ushort* there, nint lane, TV start, TV shift, TV cone, TV circle)
        where TV : struct, IVector<TV, ushort>
    {
        TV a = TV.Load(here + lane) - start;
        TV b = TV.Load(there + lane) - start;
        return TV.Excess(TV.Min(a, b), cone) | TV.Excess(a + b + shift, circle);
    }
}
