using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>The samples of a pruned skeleton that lie in one tile.</summary>
/// <param name="Tile">The tile.</param>
/// <param name="Block">Their indices within it, in any order.</param>
internal sealed record SkeletonPart(Box Tile, MeasuringRoom.Block Block)
{
    /// <summary>Takes those of a grid's pixels that lie in a tile.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static SkeletonPart Of(MaskGrid grid, ReadOnlySpan<int> pixels, Box tile, MeasuringRoom room)
    {
        int[] indices = GC.AllocateUninitializedArray<int>(pixels.Length);
        int count = 0;
        foreach (int pixel in pixels)
        {
            var (x, y, z) = grid.SampleOf(pixel);
            if (tile.Contains(x, y, z))
                indices[count++] = IndexOf(tile, x, y, z);
        }

        return new(tile, room.Put(MemoryMarshal.AsBytes(indices.AsSpan(0, count))));
    }

    /// <summary>The indices in rising order, for <see cref="Within"/>.</summary>
    public int[] Sorted()
    {
        int[] indices = MemoryMarshal.Cast<byte, int>(Block.Read()).ToArray();
        Array.Sort(indices);
        return indices;
    }

    /// <summary>The samples that lie in a box.</summary>
    public IEnumerable<GridPoint> Within(Box box, int[] sorted)
    {
        box = box.Within(Tile);
        for (int z = box.Front; z < box.Back; z++)
        {
            int first = Array.BinarySearch(sorted, IndexOf(Tile, box.Left, box.Top, z));
            int last = IndexOf(Tile, box.Right - 1, box.Bottom - 1, z);
            for (int i = first < 0 ? ~first : first; i < sorted.Length && sorted[i] <= last; i++)
            {
                var (x, y, _) = Tile.Size.PositionOf(sorted[i]);
                var sample = new GridPoint(Tile.Left + x, Tile.Top + y, z);
                if (sample.IsIn(box))
                    yield return sample;
            }
        }
    }

    private static int IndexOf(Box tile, int x, int y, int z) =>
        x - tile.Left + (tile.Width * (y - tile.Top + (tile.Height * (z - tile.Front))));
}
