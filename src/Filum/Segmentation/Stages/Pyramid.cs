using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>How many times a grid was halved along x and y, and along z.</summary>
internal readonly record struct Halvings(int InPlane, int InDepth);

/// <summary>
/// An image at half its size again and again, so that a wide structure costs less than a thin one. The samples count as
/// cubes whatever the spacing: an instrument that samples z coarsely also blurs along it.
/// </summary>
internal sealed class Pyramid(Image<float> image)
{
    /// <summary>A stack of fewer slices keeps them all, so that it stays a volume.</summary>
    private const int LeastHalvedDepth = 4;

    private const int RowsInBlock = 32;

    private readonly List<Image<float>> levels = [image];

    public Image<float> Level(int level, Execution execution)
    {
        while (levels.Count <= level)
            levels.Add(Halve(levels[^1], execution));
        return levels[level];
    }

    public Geometry GridOf(int level) => level == 0 ? image.Geometry : Halved(GridOf(level - 1));

    public Halvings HalvingsOf(int level) =>
        new(level, Enumerable.Range(0, level).Count(finer => GridOf(finer).Size.Depth >= LeastHalvedDepth));

    /// <summary>An image on the grid of one level, interpolated to that of a finer one.</summary>
    public Image<float> Enlarge(Image<float> coarse, int from, int to, Execution execution) =>
        from == to ? coarse : Enlarge(Double(coarse, GridOf(from - 1), execution), from - 1, to, execution);

    /// <summary>The mean of each two by two samples, in a volume of two slices.</summary>
    public static Image<float> Halve(Image<float> fine, Execution execution)
    {
        var coarse = Image.Uninitialized<float>(Halved(fine.Geometry));
        int slices = coarse.Depth < fine.Depth ? 2 : 1;
        ParallelLoop.Rows(
            coarse.Height * coarse.Depth,
            fine.Width,
            execution,
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            (row) =>
            {
                var (z, y) = Math.DivRem(row, coarse.Height);
                var target = coarse.Row(y, z);
                target.Clear();
                float share = 0.25f / slices;
                for (int slice = slices * z; slice < slices * (z + 1); slice++)
                {
                    var upper = fine.Row(2 * y, Math.Min(slice, fine.Depth - 1));
                    var lower = fine.Row(Math.Min((2 * y) + 1, fine.Height - 1), Math.Min(slice, fine.Depth - 1));
                    for (int x = 0; x < target.Length; x++)
                    {
                        int right = Math.Min((2 * x) + 1, upper.Length - 1);
                        target[x] += share * ((upper[2 * x] + upper[right]) + (lower[2 * x] + lower[right]));
                    }
                }
            }
        );
        return coarse;
    }

    /// <summary>Interpolates linearly to the grid that an image was halved from.</summary>
    public static Image<float> Double(Image<float> coarse, Geometry grid, Execution execution)
    {
        var fine = Image.Uninitialized<float>(grid);
        bool doublesDepth = coarse.Depth < fine.Depth;
        ParallelLoop.Ranges(
            fine.Height * fine.Depth,
            RowsInBlock,
            execution,
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            (first, end) =>
            {
                float[] line = new float[coarse.Width + 2];
                for (int row = first; row < end; row++)
                {
                    var (z, y) = Math.DivRem(row, fine.Height);
                    int near = doublesDepth ? z / 2 : z;
                    int far = doublesDepth ? Beside(z, coarse.Depth) : z;
                    int other = Beside(y, coarse.Height);
                    Blend(
                        coarse.Row(y / 2, near),
                        coarse.Row(other, near),
                        coarse.Row(y / 2, far),
                        coarse.Row(other, far),
                        line.AsSpan(1, coarse.Width)
                    );
                    line[0] = line[1];
                    line[^1] = line[^2];
                    Stretch(line, fine.Row(y, z));
                }
            }
        );
        return fine;
    }

    private static Geometry Halved(Geometry grid)
    {
        var size = grid.Size;
        return new(
            new(
                (size.Width + 1) / 2,
                (size.Height + 1) / 2,
                size.Depth >= LeastHalvedDepth ? (size.Depth + 1) / 2 : size.Depth
            )
        );
    }

    /// <summary>The second nearest coarse sample to a fine one.</summary>
    private static int Beside(int fine, int count) => Math.Clamp((fine / 2) + (fine % 2 == 0 ? -1 : 1), 0, count - 1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Blend(
        ReadOnlySpan<float> near,
        ReadOnlySpan<float> nextRow,
        ReadOnlySpan<float> nextSlice,
        ReadOnlySpan<float> far,
        Span<float> line
    )
    {
        int x = 0;
        for (; x <= line.Length - Vector<float>.Count; x += Vector<float>.Count)
        {
            var sides = Vector.Create(nextRow[x..]) + Vector.Create(nextSlice[x..]);
            (((9 * Vector.Create(near[x..])) + (3 * sides) + Vector.Create(far[x..])) * 0.0625f).CopyTo(line[x..]);
        }

        for (; x < line.Length; x++)
            line[x] = ((9 * near[x]) + (3 * (nextRow[x] + nextSlice[x])) + far[x]) * 0.0625f;
    }

    /// <summary>Makes two samples of each of a line that has one more at each end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Stretch(ReadOnlySpan<float> line, Span<float> target)
    {
        int n = Vector<float>.Count;
        int x = 0;
        for (; 2 * (x + n) <= target.Length; x += n)
        {
            var own = 0.75f * Vector.Create(line[(x + 1)..]);
            Vector.Widen(
                Vector.AsVectorUInt32(own + (0.25f * Vector.Create(line[x..]))),
                out var even,
                out var moreEven
            );
            Vector.Widen(
                Vector.AsVectorUInt32(own + (0.25f * Vector.Create(line[(x + 2)..]))),
                out var odd,
                out var moreOdd
            );
            Vector.AsVectorSingle(even | (odd << 32)).CopyTo(target[(2 * x)..]);
            Vector.AsVectorSingle(moreEven | (moreOdd << 32)).CopyTo(target[((2 * x) + n)..]);
        }

        for (int i = 2 * x; i < target.Length; i++)
            target[i] = (0.75f * line[(i / 2) + 1]) + (0.25f * line[(i / 2) + (i % 2 * 2)]);
    }
}
