using Filum.Trees;

namespace Filum.Tests.Trees;

/// <summary>Trees as sets of pixels, made by thresholding at every level.</summary>
internal static class PlainTrees
{
    public static IEnumerable<int> Neighbors(ImageSize size, int pixel, int connectivity)
    {
        var (x, y, z) = size.PositionOf(pixel);
        for (int i = 0; i < 27; i++)
        {
            var (dx, dy, dz) = ((i % 3) - 1, (i / 3 % 3) - 1, (i / 9) - 1);
            int moved = Math.Abs(dx) + Math.Abs(dy) + Math.Abs(dz);
            if (
                moved > 0
                && moved
                    <= (
                        connectivity is 4 or 6 ? 1
                        : connectivity is 8 or 18 ? 2
                        : 3
                    )
                && size.Contains(x + dx, y + dy, z + dz)
            )
            {
                yield return pixel + dx + (size.Width * (dy + (size.Height * dz)));
            }
        }
    }

    public static List<HashSet<int>> Components(IEnumerable<int> set, Func<int, IEnumerable<int>> neighbors)
    {
        List<HashSet<int>> components = [];
        for (var left = set.ToHashSet(); left.Count > 0; )
        {
            List<int> component = [left.First()];
            left.Remove(component[0]);
            for (int i = 0; i < component.Count; i++)
                component.AddRange(neighbors(component[i]).Where(left.Remove));
            components.Add([.. component]);
        }

        return components;
    }

    /// <summary>The components of every upper level set.</summary>
    public static List<HashSet<int>> Upper(double[] values, Func<int, IEnumerable<int>> neighbors) =>
        [
            .. values
                .Distinct()
                .SelectMany(level =>
                    Components(Enumerable.Range(0, values.Length).Where(i => values[i] >= level), neighbors)
                        .Where(set => set.Any(i => values[i] == level))
                ),
        ];

    /// <summary>
    /// The components of the faces wholly above, or wholly below, each level, with their holes filled; as sets of the
    /// image's own pixels.
    /// </summary>
    public static List<HashSet<int>> Shapes(Image image)
    {
        var (size, values) = (image.Size, image.Values());
        int connectivity = size.IsVolume ? 6 : 4,
            deep = size.IsVolume ? 1 : 0;
        double[] border = [.. values.Where((_, i) => Neighbors(size, i, connectivity).Count() < connectivity)],
            sorted = [.. border.Order()];
        double frame = border.First(value =>
            value == sorted[(sorted.Length - 1) / 2] || value == sorted[sorted.Length / 2]
        );
        var grid = new ImageSize((2 * size.Width) + 3, (2 * size.Height) + 3, size.IsVolume ? (2 * size.Depth) + 3 : 1);
        int[] faces = [.. Enumerable.Range(0, (int)grid.Count)];
        int[][] near = Array.ConvertAll(faces, face => Neighbors(grid, face, connectivity).ToArray());
        double[][] spans = Array.ConvertAll(faces, face =>
            Touched(face).Select(pixel => pixel < 0 ? frame : values[pixel]).ToArray()
        );
        int[] pixelAt = Array.ConvertAll(faces, face => Touched(face).ToArray() is [var only] ? only : -1);
        List<(HashSet<int> Pixels, double Level)> shapes =
        [
            .. from level in values.Distinct()
            from sign in new[] { 1, -1 }
            from component in Components(
                faces.Where(face => spans[face].All(value => sign * value > sign * level)),
                face => near[face]
            )
            where !component.Contains(0)
            let outside = Components(faces.Except(component), face => near[face]).Single(part => part.Contains(0))
            let pixels = faces.Except(outside).Select(face => pixelAt[face]).Where(pixel => pixel >= 0).ToHashSet()
            let least = component.SelectMany(face => spans[face]).Min(value => sign * value)
            orderby pixels.Count, least descending
            select (pixels, sign * least),
        ];

        // A shape's level is the last threshold that gives it. One that has its parent's level is no node of its own.
        shapes =
        [
            .. shapes.DistinctBy(shape => shape.Pixels, HashSet<int>.CreateSetComparer()),
            ([-1, .. Enumerable.Range(0, values.Length)], frame),
        ];
        return
        [
            .. shapes
                .SkipLast(1)
                .Where(shape => shape.Level != shapes.Find(other => shape.Pixels.IsProperSubsetOf(other.Pixels)).Level)
                .Select(shape => shape.Pixels),
        ];

        IEnumerable<int> Touched(int face) =>
            from z in new[] { grid.PositionOf(face).Z / 2, (grid.PositionOf(face).Z + 1) / 2 }.Distinct()
            from y in new[] { grid.PositionOf(face).Y / 2, (grid.PositionOf(face).Y + 1) / 2 }.Distinct()
            from x in new[] { grid.PositionOf(face).X / 2, (grid.PositionOf(face).X + 1) / 2 }.Distinct()
            select size.Contains(x - 1, y - 1, z - deep)
                ? x - 1 + (size.Width * (y - 1 + (size.Height * (z - deep))))
                : -1;
    }

    /// <summary>Each node of a tree as a set.</summary>
    public static HashSet<int>[] Sets(this Hierarchy tree)
    {
        HashSet<int>[] sets = [.. Enumerable.Range(0, tree.NodeCount).Select(_ => new HashSet<int>())];
        for (int element = 0; element < tree.NodeOf.Length; element++)
        {
            foreach (int node in tree.Ancestors(tree.NodeOf[element]))
                sets[node].Add(element);
        }

        return sets;
    }

    /// <summary>A node, its parent, and so on to the root.</summary>
    public static List<int> Ancestors(this Hierarchy tree, int node)
    {
        List<int> line = [node];
        while (line[^1] != 0)
        {
            Assert.True(tree.Parents[line[^1]] < line[^1]);
            line.Add(tree.Parents[line[^1]]);
        }

        return line;
    }

    public static string[] Names(IEnumerable<HashSet<int>> sets) =>
        [.. sets.Select(set => string.Join(' ', set.Order())).Order(StringComparer.Ordinal)];

    public static ComponentTree AnyTree(Random random, out Image<short> image)
    {
        int levels = random.Pick(3, 6, 100);
        var size = random.Pick<ImageSize>(new(9, 8), new(1, 9), new(12, 2), new(4, 4, 3));
        image = TestImages.Of<short>(size, (_, _, _) => random.Next(levels) - 2);
        var kind = random.Pick(Enum.GetValues<TreeKind>());
        return ComponentTree.Of(
            image,
            kind,
            kind == TreeKind.Shapes ? null
                : size.IsVolume ? random.Pick(6, 26)
                : random.Pick(4, 8)
        );
    }

    public static void Close(IEnumerable<double> expected, double[] actual, double tolerance = 1e-6) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= tolerance * Math.Max(1, Math.Abs(a)));
}
