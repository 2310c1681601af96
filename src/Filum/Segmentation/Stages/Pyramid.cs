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
internal sealed class Pyramid
{
    /// <summary>A stack of fewer slices keeps them all, so that it stays a volume.</summary>
    private const int LeastHalvedDepth = 4;

    private const int RowsInBlock = 32;

    private readonly Subject subject;
    private readonly List<PatchSource<float>> levels;

    public Pyramid(Subject subject, PatchSource<float> image)
    {
        this.subject = subject;
        levels = [image];
        Size = image.Size;
    }

    private ImageSize Size { get; }

    public PatchSource<float> this[int level]
    {
        get
        {
            lock (levels)
            {
                while (levels.Count <= level)
                    levels.Add(Halved(levels[^1], GridOf(levels.Count)));
                return levels[level];
            }
        }
    }

    public ImageSize GridOf(int level) => level == 0 ? Size : Halved(GridOf(level - 1));

    public Halvings HalvingsOf(int level) =>
        level == 0 ? default : new(level, HalvingsOf(level - 1).InDepth + (HalvesDepth(level - 1) ? 1 : 0));

    /// <summary>What a box of one level is interpolated from on the next.</summary>
    public Box Coarser(Box box, int level) =>
        Covering(box, HalvesDepth(level)).Grown(1, HalvesDepth(level) ? 1 : 0).Within(GridOf(level + 1));

    /// <summary>What a box of the image is interpolated from on a level.</summary>
    public Box OnLevel(Box box, int level) => level == 0 ? box : Coarser(OnLevel(box, level - 1), level - 1);

    /// <summary>What a box of a level has a part in on the image's grid.</summary>
    public Box InImage(Box box, int level) =>
        level == 0 || box.IsEmpty
            ? box
            : InImage(Doubled(box, HalvesDepth(level - 1)).Grown(1, 1).Within(GridOf(level - 1)), level - 1);

    /// <summary>A box of the image, interpolated from <see cref="OnLevel"/> of it.</summary>
    public Image<float> Enlarge(Image<float> coarse, Box box, int from, int to, Execution execution)
    {
        for (int level = from - 1; level >= to; level--)
        {
            var fine = Double(new(OnLevel(box, level + 1), coarse), OnLevel(box, level), level, execution);
            Recycler.Return(coarse);
            coarse = fine;
        }

        return coarse;
    }

    /// <summary>Interpolates a box of a level linearly, from <see cref="Coarser"/> of it.</summary>
    public Image<float> Double(Patch<float> coarse, Box box, int level, Execution execution)
    {
        var fine = Image.Uninitialized<float>(new(box.Size));
        bool doublesDepth = HalvesDepth(level);
        var grid = GridOf(level + 1);
        var (held, samples, _) = coarse;
        ParallelLoop.For(
            ParallelLoop.Blocks(fine.Height * fine.Depth, RowsInBlock),
            execution,
            () => new float[(3 * held.Width) + 2],
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            (block, room) =>
            {
                var line = room.AsSpan(0, held.Width + 2);
                var stretched = room.AsSpan(line.Length);
                for (
                    int row = block * RowsInBlock;
                    row < Math.Min(fine.Height * fine.Depth, (block + 1) * RowsInBlock);
                    row++
                )
                {
                    var (slice, own) = Math.DivRem(row, fine.Height);
                    int y = box.Top + own;
                    int z = box.Front + slice;
                    int near = (doublesDepth ? z / 2 : z) - held.Front;
                    int far = (doublesDepth ? Beside(z, grid.Depth) : z) - held.Front;
                    int other = Beside(y, grid.Height) - held.Top;
                    Blend(
                        samples!.Row((y / 2) - held.Top, near),
                        samples.Row(other, near),
                        samples.Row((y / 2) - held.Top, far),
                        samples.Row(other, far),
                        line[1..^1]
                    );
                    line[0] = line[1];
                    line[^1] = line[^2];
                    Stretch(line, stretched);
                    stretched.Slice(box.Left - (2 * held.Left), box.Width).CopyTo(fine.Row(own, slice));
                }
            }
        );
        return fine;
    }

    private static ImageSize Halved(ImageSize size) => Covering(Box.All(size), size.Depth >= LeastHalvedDepth).Size;

    private static Box Covering(Box box, bool inDepth) =>
        new(
            box.Left / 2,
            box.Top / 2,
            inDepth ? box.Front / 2 : box.Front,
            (box.Right + 1) / 2,
            (box.Bottom + 1) / 2,
            inDepth ? (box.Back + 1) / 2 : box.Back
        );

    private static Box Doubled(Box box, bool inDepth)
    {
        int slices = inDepth ? 2 : 1;
        return new(2 * box.Left, 2 * box.Top, slices * box.Front, 2 * box.Right, 2 * box.Bottom, slices * box.Back);
    }

    /// <summary>The mean of each two by two samples, in two slices, or in one that counts twice.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Image<float> Means(Image<float> fine, ImageSize size, int slices)
    {
        var coarse = Image.Uninitialized<float>(new(size));
        float[] sums = new float[fine.Width + 1];
        for (int row = 0; row < size.Height * size.Depth; row++)
        {
            var (z, y) = Math.DivRem(row, size.Height);
            int below = Math.Min((2 * y) + 1, fine.Height - 1);
            int behind = Math.Min((slices * (z + 1)) - 1, fine.Depth - 1);
            Sum(
                fine.Row(2 * y, slices * z),
                fine.Row(below, slices * z),
                fine.Row(2 * y, behind),
                fine.Row(below, behind),
                sums
            );
            sums[^1] = sums[^2];
            var target = coarse.Row(y, z);
            for (int x = 0; x < target.Length; x++)
                target[x] = (sums[2 * x] + sums[(2 * x) + 1]) * (1f / 8);
        }

        return coarse;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Sum(
        ReadOnlySpan<float> a,
        ReadOnlySpan<float> b,
        ReadOnlySpan<float> c,
        ReadOnlySpan<float> d,
        Span<float> sums
    )
    {
        int x = 0;
        for (; x <= a.Length - Vector<float>.Count; x += Vector<float>.Count)
        {
            (Vector.Create(a[x..]) + Vector.Create(b[x..]) + (Vector.Create(c[x..]) + Vector.Create(d[x..]))).CopyTo(
                sums[x..]
            );
        }

        for (; x < a.Length; x++)
            sums[x] = a[x] + b[x] + (c[x] + d[x]);
    }

    private bool HalvesDepth(int level) => GridOf(level).Depth >= LeastHalvedDepth;

    /// <summary>The sides of blocks are even, so each is halved on its own.</summary>
    private TiledImage<float> Halved(PatchSource<float> fine, ImageSize grid)
    {
        bool inDepth = grid.Depth < fine.Size.Depth;
        var blocks = subject.Sizes.BlocksOf(fine.Size);
        return subject.Stage<float>(grid, Halve, isCostly: true);

        Patch<float> Halve(Box box, Execution execution)
        {
            var parts = blocks.Touching(Doubled(box, inDepth));
            var halves = new Patch<float>[parts.Count];
            var coarse = Image.Uninitialized<float>(new(box.Size));
            subject.Cache.ForEach(parts.Count, bytesEach: 0, execution, (index, part) =>
            {
                var patch = fine.In(blocks[parts[index]], part);
                var held = patch.Box.Within(blocks[parts[index]]);
                var own = held.IsEmpty ? default : Covering(held, inDepth);
                halves[index] = new(own, null, patch.Ground);
                if (!own.IsEmpty)
                {
                    Means(patch.Over(Doubled(own, inDepth).Within(fine.Size)), own.Size, inDepth ? 2 : 1)
                        .CopyTo(own, coarse, box);
                }
            });
            if (Array.TrueForAll(halves, half => half.Box.IsEmpty && half.Ground == halves[0].Ground))
                return halves[0];
            for (int index = 0; index < halves.Length; index++)
            {
                coarse.FillAround(
                    halves[index].Box.In(box),
                    Covering(blocks[parts[index]], inDepth).In(box),
                    halves[index].Ground
                );
            }

            return new(box, coarse, halves[0].Ground);
        }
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
