using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Trees;

/// <summary>
/// The tree of shapes of Géraud, Carlinet, Crozet and Najman (2013). A <see cref="ShapeFront{TCell}"/> gives each face
/// of the image its depth, and the max-tree of the depths is the tree of shapes (Carlinet, Crozet and Géraud, 2018).
/// </summary>
internal static class ShapeTreeBuilder
{
    /// <summary>The number of faces: the pixels, and all that lies between and around them.</summary>
    public static double Faces(ImageSize size) =>
        ((2.0 * size.Width) + 1) * ((2.0 * size.Height) + 1) * (size.IsVolume ? (2.0 * size.Depth) + 1 : 1);

    public static TreeParts Build<T>(Image<T> image, Execution execution, int? tileSide = null)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        var size = image.Size;
        var faces = new ImageSize(
            (2 * size.Width) + 1,
            (2 * size.Height) + 1,
            size.IsVolume ? (2 * size.Depth) + 1 : 1
        );
        var (ranks, keyOfRank) = Ranks(image);
        int frame = FrameRank(ranks.Span, size);
        var (cells, rankAtDepth) =
            keyOfRank.Length <= 1 << 15
                ? new ShapeFront<int>(ranks, size, faces).Run(frame, keyOfRank.Length, execution.Part(0, 0.6))
                : new ShapeFront<long>(ranks, size, faces).Run(frame, keyOfRank.Length, execution.Part(0, 0.6));

        // A cell is the complement of its depth, so flipping its key gives the depth's own. Every node holds a pixel,
        // or the frame.
        var tree = GridMaxTree.Build<int>(
            cells,
            new(faces, size.IsVolume ? 6 : 4, tileSide),
            uint.MaxValue,
            cells,
            execution.Part(0.6, 0.95)
        );
        foreach (ref uint key in tree.Keys.AsSpan())
            key = keyOfRank[rankAtDepth[LevelKey.SampleOf<int>(key)]];
        ParallelLoop.Rows(size.Height * size.Depth, size.Width, execution.Part(0.95, 1), row =>
        {
            var (z, y) = Math.DivRem(row, size.Height);
            EverySecond(
                cells.Span[(1 + (faces.Width * ((2 * y) + 1 + (size.IsVolume ? faces.Height * ((2 * z) + 1) : 0))))..],
                ranks.Span.Slice(row * size.Width, size.Width)
            );
        });
        return tree with { NodeOf = ranks };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void EverySecond(ReadOnlySpan<int> source, Span<int> target)
    {
        for (int x = 0; x < target.Length; x++)
            target[x] = source[2 * x];
    }

    /// <summary>Each pixel's rank among the values, and each rank's key.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (Memory<int> Ranks, uint[] Keys) Ranks<T>(Image<T> image)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        ReadOnlySpan<T> samples = image.Samples;
        var memory = LargeMemory.Uninitialized<int>(samples.Length);
        Span<int> ranks = memory.Span;
        List<uint> keys = [];
        if (typeof(T) == typeof(float))
        {
            foreach (
                int pixel in LevelSort
                    .Ascending<uint>(LevelImage.Encode<T, uint>(image, reverse: false, default).Samples)
                    .Span
            )
            {
                if (keys.Count == 0 || keys[^1] != LevelKey.Of(samples[pixel]))
                    keys.Add(LevelKey.Of(samples[pixel]));
                ranks[pixel] = keys.Count - 1;
            }

            return (memory, [.. keys]);
        }

        uint least = LevelKey.Of(T.MinValue);
        int[] rankOf = new int[LevelKey.Of(T.MaxValue) - least + 1];
        foreach (T sample in samples)
            rankOf[LevelKey.Of(sample) - least] = 1;
        for (uint value = 0; value < rankOf.Length; value++)
        {
            if (rankOf[value] != 0)
                keys.Add(least + value);
            rankOf[value] = keys.Count - 1;
        }

        for (int pixel = 0; pixel < samples.Length; pixel++)
            ranks[pixel] = rankOf[LevelKey.Of(samples[pixel]) - least];
        return (memory, [.. keys]);
    }

    /// <summary>
    /// The median of the border. Of two middle values it is the one met first in scan order, which keeps it self-dual.
    /// </summary>
    private static int FrameRank(ReadOnlySpan<int> ranks, ImageSize size)
    {
        List<int> border = [];
        for (int row = 0; row < size.Height * size.Depth; row++)
        {
            var (z, y) = Math.DivRem(row, size.Height);
            var line = ranks.Slice(row * size.Width, size.Width);
            if (size.Width < 3 || y == 0 || y == size.Height - 1 || (size.IsVolume && (z == 0 || z == size.Depth - 1)))
                border.AddRange(line);
            else
                border.AddRange(line[0], line[^1]);
        }

        int[] sorted = [.. border];
        Array.Sort(sorted);
        return border.Find(rank => rank == sorted[(sorted.Length - 1) / 2] || rank == sorted[sorted.Length / 2]);
    }
}
