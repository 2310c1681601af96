using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging.Vectors;

namespace Filum.Paths;

/// <summary>
/// A box of an image, turned so that the sweep's axis is the slowest. Each line is one run of levels, with enough zeros
/// after each row and each line for a step off the edge to read nothing but a 0.
/// </summary>
internal sealed unsafe class PathTile<T>
    where T : unmanaged, INumber<T>, IMinMaxValue<T>
{
    private readonly int[] sides;
    private readonly nint[] strides;
    private readonly nint origin;

    public PathTile(SweepPlan plan, int index)
    {
        (int[] start, sides) = plan.Tile(index);
        nint[] imageStrides = [1, plan.Size.Width, plan.Size.Width * plan.Size.Height];
        strides = Array.ConvertAll(plan.Axes, axis => imageStrides[axis]);
        origin = (start[0] * strides[0]) + (start[1] * strides[1]) + (start[2] * strides[2]);
        FirstLine = start[2];
        RowStride = sides[0] + plan.Reach[0];
        Used = checked(((sides[1] - 1) * RowStride) + sides[0]);
        Margin = Simd.RoundUp(checked((plan.Reach[1] * RowStride) + plan.Reach[0]), Simd.MaxBytes / sizeof(T));
        LineStride = Simd.RoundUp(
            checked(Used + (plan.Reach[1] * RowStride) + plan.Reach[0]),
            Simd.MaxBytes / sizeof(T)
        );
    }

    public int Lines => sides[2];

    /// <summary>The first line's position in the image.</summary>
    public int FirstLine { get; }

    public int RowStride { get; }

    /// <summary>The elements from a line's first pixel to its last.</summary>
    public int Used { get; }

    public int LineStride { get; }

    /// <summary>How far before a line a step can read.</summary>
    public int Margin { get; }

    /// <summary>The elements in a copy of the tile.</summary>
    public long Length => (long)Lines * LineStride;

    /// <summary>Sets the pixels of one line, and not the zeros between them.</summary>
    public void FillLine(T* line, T level)
    {
        for (int row = 0; row < sides[1]; row++)
            new Span<T>(line + ((nint)row * RowStride), sides[0]).Fill(level);
    }

    /// <summary>Copies the tile's pixels from an image into a cleared buffer.</summary>
    public void Gather(LevelImage<T> image, T* tile) => Copy(image, tile, merge: false);

    /// <summary>Raises an image's pixels to the tile's.</summary>
    public void Merge(T* tile, LevelImage<T> image) => Copy(image, tile, merge: true);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Copy(LevelImage<T> image, T* tile, bool merge)
    {
        fixed (T* samples = image.Samples)
        {
            for (nint row = 0; row < sides[1]; row++)
            {
                T* outer = samples + origin + (row * strides[1]);
                T* inner = tile + (row * RowStride);
                if (strides[0] != 1)
                {
                    // The sweep runs along x.
                    if (merge)
                        Transposition.Max(inner, LineStride, outer, strides[0], Lines, sides[0]);
                    else
                        Transposition.Copy(outer, strides[0], inner, LineStride, sides[0], Lines);
                    continue;
                }

                for (int line = 0; line < Lines; line++, outer += strides[2], inner += LineStride)
                {
                    if (merge)
                        Pointwise.Max(new Span<T>(outer, sides[0]), new Span<T>(inner, sides[0]));
                    else
                        new Span<T>(outer, sides[0]).CopyTo(new Span<T>(inner, sides[0]));
                }
            }
        }
    }
}
