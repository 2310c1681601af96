using Filum.Trees;
using static Filum.Tests.Trees.PlainTrees;

namespace Filum.Tests.Trees;

/// <summary>Shape-space filtering against its definition, and the paper's propositions.</summary>
public class ShapeSpaceTests
{
    [Fact]
    public void Keeping_takes_the_weak_groups_that_hold_a_seed() => Laws.ForSeeds(100, random =>
        {
            var tree = AnyTree(random, out var image);
            int[] nodes = [.. Enumerable.Range(0, tree.NodeCount)];
            int sign = random.Pick(1, -1);
            double[] attribute = [.. nodes.Select(_ => (double)random.Next(8))],
                gradient = AttributeTests.Gradient(image);
            var shapes = tree.Sets();
            var groups = Upper([.. attribute.Select(value => -sign * value)], node =>
                nodes.Where(other => tree.Parents[other] == node).Append(tree.Parents[node])
            );
            var by = random.Pick(Enum.GetValues<ShapeMeasure>());
            double limit = 0.51 + random.Next(by == ShapeMeasure.Variation ? 50 : 7),
                seed = random.Next(9);
            var kept = groups
                .Where(group => group.Any(node => sign * attribute[node] < sign * seed) && IsWeak(group))
                .SelectMany(group => group)
                .ToHashSet();

            var space = new ShapeSpace(tree, attribute, sign > 0 ? ShapeExtrema.Minima : ShapeExtrema.Maxima);
            Assert.Equal(Names(groups), Names(space.SecondTree.Sets()));
            Assert.Equal(
                nodes.Select(kept.Contains),
                space.Keep(
                    new()
                    {
                        By = by,
                        Limit = limit,
                        Seed = seed,
                    }
                )
            );

            bool IsWeak(HashSet<int> group) =>
                group.Max(node => sign * attribute[node]) is var level
                && by switch
                {
                    ShapeMeasure.Level => level < sign * limit,
                    ShapeMeasure.Height => level - group.Min(node => sign * attribute[node]) < limit,
                    ShapeMeasure.Area => group.Count < limit,
                    ShapeMeasure.Volume => group.Sum(node => level - (sign * attribute[node])) < limit,
                    _ => group.Select(node => (shapes[node].Count, Sum: shapes[node].Sum(i => gradient[i]))).ToArray()
                        is var rings
                        && rings.Max().Sum - rings.Min().Sum < limit,
                };
        });

    [Fact]
    public void Extinction_by_height_is_the_climb_to_a_lower_minimum_and_draws_the_saliency() =>
        Laws.ForSeeds(60, random =>
        {
            var tree = AnyTree(random, out var image);
            int[] nodes = [.. Enumerable.Range(0, tree.NodeCount)];
            double[] attribute = [.. nodes.Select(_ => random.NextDouble())];
            var groups = Upper([.. attribute.Select(value => -value)], node =>
                nodes.Where(other => tree.Parents[other] == node).Append(tree.Parents[node])
            );
            double[] climbs =
            [
                .. nodes.Select(node =>
                    groups
                        .Where(group => group.Contains(node) && group.Any(other => attribute[other] < attribute[node]))
                        .Select(group => group.Max(other => attribute[other]))
                        .Append(attribute.Max())
                        .Min() - attribute[node]
                ),
            ];
            var space = new ShapeSpace(tree, attribute, ShapeExtrema.Minima);
            Close(climbs, space.Extinction());
            Assert.Equal(climbs.Select(climb => climb >= 0.3), space.Keep(new() { Extinction = 0.3 }));

            var sets = tree.Sets();
            Laws.Equal(
                [
                    .. sets[0]
                        .Order()
                        .Select(pixel =>
                            nodes.Max(node =>
                                sets[node].Contains(pixel) && !Neighbors(image.Size, pixel, 6).All(sets[node].Contains)
                                    ? climbs[node]
                                    : 0
                            )
                        ),
                ],
                space.Saliency(),
                1e-6
            );
        });

    [Theory]
    [InlineData(ShapeMeasure.Height, 5, 2)]
    [InlineData(ShapeMeasure.Area, 1, 5)]
    [InlineData(ShapeMeasure.Volume, 5, 11)]
    public void A_narrow_deep_minimum_and_a_wide_shallow_one_outlive_each_other_by_measure(
        ShapeMeasure by,
        double deep,
        double wide
    )
    {
        var nested = ComponentTree.Max(TestImages.Of<byte>(5, 1, (x, _) => x));
        Assert.Equal(
            [deep, 0, wide, wide, wide],
            new ShapeSpace(nested, [0, 5, 3, 3, 3], ShapeExtrema.Minima).Extinction(by)
        );
    }

    [Fact]
    public void An_increasing_attribute_gives_the_classical_pruning() => Laws.ForSeeds(30, random =>
        {
            var tree = ComponentTree.Max(TestImages.Noise<byte>(new(14, 11), random));
            var space = new ShapeSpace(tree, tree.Area(), ShapeExtrema.Minima);
            Assert.Equal(tree.NodeCount, space.SecondTree.NodeCount);
            Assert.All(Enumerable.Range(0, tree.NodeCount), node =>
                Assert.Equal(
                    space.SecondTree.NodeOf[tree.Parents[node]],
                    space.SecondTree.Parents[space.SecondTree.NodeOf[node]]
                )
            );
            Laws.Equal(
                tree.Filter(tree.Within(tree.Area(), 7), TreeRule.Min),
                tree.Filter(space.Remove(new() { By = ShapeMeasure.Level, Limit = 7 }))
            );
        });

    [Fact]
    public void The_second_trees_level_gives_the_direct_rule() => Laws.ForSeeds(30, random =>
        {
            var tree = AnyTree(random, out _);
            double[] attribute = tree.Circularity();
            var selection = new ShapeSelection { By = ShapeMeasure.Level, Limit = random.Pick(attribute) };
            Assert.Equal(
                tree.Within(attribute, min: selection.Limit.Value),
                new ShapeSpace(tree, attribute, ShapeExtrema.Minima).Remove(selection)
            );
            Assert.Equal(
                tree.Within(attribute, max: selection.Limit.Value),
                new ShapeSpace(tree, attribute, ShapeExtrema.Maxima).Remove(selection)
            );
        });

    [Fact]
    public void Levelings_are_anti_extensive_or_extensive_and_shapings_self_dual() => Laws.ForSeeds(40, random =>
        {
            var image = TestImages.Noise<byte>(random.Pick<ImageSize>(new(23, 17), new(7, 6, 5)), random);
            var selection = new ShapeSelection
            {
                By = random.Pick(Enum.GetValues<ShapeMeasure>()),
                Limit = random.Pick<double?>(null, 0.2, 3),
                Extinction = random.Pick<double?>(null, 0.1, 2),
            };
            var (rule, remove) = (random.Pick(TreeRule.Direct, TreeRule.Subtractive), random.Next(2) == 0);
            Laws.AtMost(Filter(ComponentTree.Max(image)), image);
            Laws.AtMost(image, Filter(ComponentTree.Min(image)));
            Laws.Equal(
                [.. Filter(ComponentTree.Shapes(image)).Values().Select(value => 255 - value)],
                Filter(ComponentTree.Shapes(image.Negative()))
            );

            Image Filter(ComponentTree tree) =>
                new ShapeSpace(tree, tree.Circularity(), ShapeExtrema.Minima) is var space
                    ? tree.Filter(remove ? space.Remove(selection) : space.Keep(selection), rule)
                    : image;
        });

    [Fact]
    public void Two_nested_round_objects_are_kept_where_no_threshold_keeps_only_them()
    {
        // From the outside in: a rough version of the disk, the disk, a bar, and an oval that is less round than the
        // rough version.
        (double A, double B)[] ellipses = [(46, 41), (38, 38), (33, 13), (10, 8)];
        var tree = ComponentTree.Shapes(
            TestImages.Of<byte>(200, 100, (x, y) =>
                50 * ellipses.Count(e => Math.Pow((x - 100) / e.A, 2) + Math.Pow((y - 50) / e.B, 2) <= 1)
            )
        );
        double[] circularity = tree.Circularity();
        bool[] wanted = [false, false, true, false, true];
        Assert.Equal(wanted, new ShapeSpace(tree, circularity, ShapeExtrema.Minima).Keep(new() { Extinction = 0.2 }));
        Assert.All(circularity, threshold => Assert.NotEqual(wanted, tree.Within(circularity, max: threshold)));
    }

    [Fact]
    public void Small_shapes_are_passed_over_on_request()
    {
        var tree = ComponentTree.Max(TestImages.Of<byte>(40, 12, (x, y) => (x, y) == (5, 5) ? 2
                : x < 9 && y < 8 ? 1
                : 0));
        Assert.Equal([false, false, true], new ShapeSpace(tree, tree.Circularity(), ShapeExtrema.Minima).Keep(new()));
        Assert.Equal(
            [false, true, false],
            new ShapeSpace(tree, tree.Circularity(), ShapeExtrema.Minima, minArea: 2).Keep(new())
        );
    }
}
