using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>The <see cref="Holes"/> of a mask of any size, found slab by slab.</summary>
internal sealed class PackedHoles
{
    /// <summary>In place of the size of a piece of background that reaches the outside.</summary>
    private const long Open = -1;

    private readonly PackedMask mask;
    private readonly ArraySegment<int>[] wholeOf;
    private readonly long[] sizes;

    public PackedHoles(PackedMask mask, Execution execution)
    {
        this.mask = mask;
        var slabs = mask.BySlab(1, execution, (_, slab, runs) => SizesIn(slab, runs));
        (wholeOf, int count) = SlabPieces.Join([.. slabs.Select(slab => slab.Border)]);
        sizes = new long[count];
        foreach (var (slab, wholes) in slabs.Zip(wholeOf))
        {
            foreach (var (size, whole) in slab.Sizes.Zip(wholes))
                sizes[whole] = size == Open || sizes[whole] == Open ? Open : sizes[whole] + size;
        }
    }

    /// <inheritdoc cref="Holes.Sizes"/>
    public IEnumerable<long> Sizes => sizes.Where(size => size > 0);

    /// <inheritdoc cref="Holes.UpTo"/>
    public MaskRun[] UpTo(long size, Execution execution)
    {
        if (!Sizes.Any(one => one <= size))
            return [];
        long count = 0;
        var found = mask.BySlab(1, execution, (slab, box, runs) =>
        {
            var gaps = new RowGaps(runs).Mask;
            var pieces = new SlabPieces(gaps, box, byCorners: false);
            List<MaskRun> small = [];
            for (int gap = pieces.Start; gap < pieces.End; gap++)
            {
                long whole = sizes[wholeOf[slab][pieces.PieceOf[gap]]];
                if (whole > 0 && whole <= size)
                    small.Add(gaps.Runs[gap]);
            }

            // They are held in these lists, in the result, and once more as they are sorted into bands.
            mask.Room.Require(4.0 * Unsafe.SizeOf<MaskRun>() * Interlocked.Add(ref count, small.Count));
            return small;
        });
        return [.. found.SelectMany(runs => runs)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (SlabBorder Border, long[] Sizes) SizesIn(Box slab, RunMask runs)
    {
        var gaps = new RowGaps(runs);
        var pieces = new SlabPieces(gaps.Mask, slab, byCorners: false);
        long[] sizes = new long[pieces.Border.Count];
        for (int i = pieces.Start; i < pieces.End; i++)
        {
            var gap = gaps.Mask.Runs[i];
            ref long size = ref sizes[pieces.PieceOf[i]];
            size = size == Open || gaps.Leaks(gap, runs.Geometry.Size.IsVolume) ? Open : size + gap.Length;
        }

        return (pieces.Border, sizes);
    }
}
