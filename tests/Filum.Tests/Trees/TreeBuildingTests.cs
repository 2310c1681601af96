using System.Numerics;
using Filum.Trees;

namespace Filum.Tests.Trees;

/// <summary>The three trees against thresholding at every level, for one sample type.</summary>
public abstract class TreeBuildingTests<T>
    where T : unmanaged, INumber<T>, IMinMaxValue<T>
{
    [Fact]
    public void Max_and_min_trees_are_the_components_of_the_level_sets() => Laws.ForSeeds(150, random =>
        {
            var image = Random(
                random,
                random.Pick<ImageSize>(
                    new(1, 1),
                    new(1, 9),
                    new(11, 1),
                    new(2, 7),
                    new(13, 10),
                    new(1, 1, 6),
                    new(5, 4, 5),
                    new(3, 1, 4)
                )
            );
            int connectivity = image.Size.IsVolume ? random.Pick(6, 18, 26) : random.Pick(4, 8),
                sign = random.Pick(1, -1);
            var tree = ComponentTree.Build(
                image,
                sign > 0 ? TreeKind.Max : TreeKind.Min,
                connectivity,
                new() { MaxThreads = random.Next(1, 4) },
                random.Pick<int?>(null, 1, 2, 3, 5)
            );
            var expected = PlainTrees.Upper([.. image.Values().Select(value => sign * value)], pixel =>
                PlainTrees.Neighbors(image.Size, pixel, connectivity)
            );
            Assert.Equal(PlainTrees.Names(expected), PlainTrees.Names(tree.Sets()));
            Laws.Equal(image, tree.Paint(tree.Levels.ToArray()));
        });

    [Fact]
    public void The_tree_of_shapes_is_the_filled_components_of_both_level_sets() => Laws.ForSeeds(120, random =>
        {
            var image = Random(
                random,
                random.Pick<ImageSize>(new(1, 1), new(1, 6), new(5, 1), new(2, 5), new(6, 6), new(6, 6), new(3, 2, 2))
            );
            var tree = ComponentTree.Build(image, TreeKind.Shapes, null, default, random.Pick<int?>(null, 2, 5));
            Assert.Equal(PlainTrees.Names(PlainTrees.Shapes(image)), PlainTrees.Names(tree.Sets().Skip(1)));
            Laws.Equal(image, tree.Paint(tree.Levels.ToArray()));
        });

    [Fact]
    public void Tiles_and_threads_change_nothing() => Laws.ForSeeds(6, random =>
        {
            var image = Random(random, random.Pick<ImageSize>(new(520, 270), new(70, 64, 9)));
            foreach (var kind in Enum.GetValues<TreeKind>())
            {
                ComponentTree<T> tiled = ComponentTree.Build(image, kind, null, new() { MaxThreads = 3 }),
                    whole = ComponentTree.Build(image, kind, null, default, tileSide: 2000);
                Assert.Equal(whole.NodeCount, tiled.NodeCount);
                Laws.Equal(
                    whole.Paint(Array.ConvertAll(whole.Area(), area => (float)area)),
                    tiled.Paint(Array.ConvertAll(tiled.Area(), area => (float)area))
                );
                Laws.Equal(image, tiled.Paint(tiled.Levels.ToArray()));
                Assert.True(
                    tiled.NodeOf.SequenceEqual(ComponentTree.Build(image, kind, null, new() { MaxThreads = 1 }).NodeOf)
                );
            }
        });

    [Fact]
    public void An_image_and_its_negative_have_the_same_tree_of_shapes() => Laws.ForSeeds(30, random =>
        {
            var image = Random(random, random.Pick<ImageSize>(new(30, 21), new(7, 6, 5)));
            ComponentTree<T> tree = ComponentTree.Shapes(image),
                dual = ComponentTree.Shapes(image.Negative());
            Assert.Equal(tree.Parents, dual.Parents);
            Assert.Equal(tree.NodeOf, dual.NodeOf);
        });

    /// <summary>Few levels, which make plateaus and saddles, or many, with the type's extremes.</summary>
    private static Image<T> Random(Random random, ImageSize size)
    {
        double[] palette = TestImages.Noise<T>(new(random.Pick(2, 3, 5, 100_000), 1), random).Values();
        return TestImages.Of<T>(size, (_, _, _) => random.Pick(palette));
    }
}

public class ByteTreeTests : TreeBuildingTests<byte>;

public class UShortTreeTests : TreeBuildingTests<ushort>;

public class ShortTreeTests : TreeBuildingTests<short>;

public class FloatTreeTests : TreeBuildingTests<float>;
