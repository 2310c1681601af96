using Filum.Trees;
using static Filum.Tests.Trees.PlainTrees;

namespace Filum.Tests.Trees;

/// <summary>Each attribute and rule against its definition on a node's set of pixels.</summary>
public class AttributeTests
{
    [Fact]
    public void Attributes_of_levels_and_contours() => Laws.ForSeeds(60, random =>
        {
            var tree = AnyTree(random, out var image);
            var (size, values, sets, levels) = (image.Size, image.Values(), tree.Sets(), tree.Level());
            int sides = size.IsVolume ? 6 : 4;
            double[] gradient = Gradient(image);
            double[][] contours = Array.ConvertAll(sets, set =>
                set.SelectMany(pixel =>
                        Neighbors(size, pixel, sides)
                            .Where(other => !set.Contains(other))
                            .Select(other => (gradient[pixel] + gradient[other]) / 2)
                            .Concat(Enumerable.Repeat(gradient[pixel], sides - Neighbors(size, pixel, sides).Count()))
                    )
                    .ToArray()
            );
            Close(sets.Select(set => (double)set.Count), tree.Area());
            Close(sets.Select(set => set.Max(i => values[i]) - set.Min(i => values[i])), tree.Height());
            Close(sets.Select((set, node) => set.Sum(i => Math.Abs(values[i] - levels[node]))), tree.Volume());
            Close(contours.Select(contour => (double)contour.Length), tree.Perimeter());
            Close(contours.Select(contour => contour.Average()), tree.Gradient());
            Close(
                contours.Zip(sets, (contour, set) =>
                    size.IsVolume
                        ? Math.Pow(contour.Length, 3) / (36 * Math.PI * set.Count * set.Count)
                        : Math.Pow(contour.Length, 2) / (4 * Math.PI * set.Count)
                ),
                tree.Compactness()
            );
            Close(sets.Select(Context), tree.Context());

            double Context(HashSet<int> set)
            {
                int[] band =
                [
                    .. Enumerable
                        .Range(0, values.Length)
                        .Where(p =>
                            Enumerable
                                .Range(0, values.Length)
                                .Any(q =>
                                    set.Contains(p) != set.Contains(q)
                                    && Position(size, p).Zip(Position(size, q), (a, b) => (a - b) * (a - b)).Sum() <= 9
                                )
                        ),
                ];
                return Deviations(band) > 0
                    ? (Deviations([.. band.Where(set.Contains)]) + Deviations([.. band.Except(set)])) / Deviations(band)
                    : 1;
            }

            double Deviations(int[] pixels) =>
                pixels.Length > 0 && pixels.Average(i => values[i]) is var mean
                    ? pixels.Sum(i => Math.Pow(values[i] - mean, 2))
                    : 0;
        });

    [Fact]
    public void Attributes_of_moments() => Laws.ForSeeds(60, random =>
        {
            var tree = AnyTree(random, out var image);
            int axes = image.Size.IsVolume ? 3 : 2;
            var sets = tree.Sets();
            double[][] spectra = Array.ConvertAll(sets, set =>
            {
                double[][] points = [.. set.Select(pixel => Position(image.Size, pixel))];
                double Covariance(int i, int j) =>
                    points.Average(p => p[i] * p[j])
                    - (points.Average(p => p[i]) * points.Average(p => p[j]))
                    + (i == j ? 1.0 / 12 : 0);
                return Eigenvalues([
                    .. Enumerable
                        .Range(0, axes)
                        .Select(i => Enumerable.Range(0, axes).Select(j => Covariance(i, j)).ToArray()),
                ]);
            });
            Close(spectra.Select(spectrum => 1 - Math.Sqrt(spectrum.Min() / spectrum.Max())), tree.Circularity());
            Close(
                spectra.Zip(sets, (spectrum, set) =>
                    set.Count
                    / (
                        axes == 2
                            ? Math.PI * Math.Pow(2 * Math.Sqrt(spectrum.Max()), 2)
                            : 4 * Math.PI / 3 * Math.Pow(Math.Sqrt(5 * spectrum.Max()), 3)
                    )
                ),
                tree.Elongation()
            );
            Close(
                spectra.Zip(sets, (spectrum, set) =>
                    set.Count * spectrum.Sum() / Math.Pow(set.Count, axes == 2 ? 2 : 5.0 / 3)
                ),
                tree.Noncompactness()
            );
            Close(sets.Select(set => set.Average(pixel => image.Size.PositionOf(pixel).Y)), tree.Center().Y);
        });

    [Fact]
    public void Shapes_are_measured_in_physical_space()
    {
        var box = TestImages.Of<byte>(new(14, 8, 5), (x, y, z) =>
            x is >= 1 and <= 12 && y is >= 1 and <= 6 && z is >= 1 and <= 3 ? 1 : 0
        );
        var tree = ComponentTree.Max(box.WithGeometry(new(box.Size, new(0.5, 1, 2))));
        Assert.Equal(0, tree.Circularity()[1], 1e-6);
        Assert.Equal(6 / Math.PI, tree.Compactness()[1], 1e-9);
        Assert.Equal(0.25, tree.Noncompactness()[1], 1e-9);
    }

    [Fact]
    public void The_six_rules() => Laws.ForSeeds(60, random =>
        {
            var tree = AnyTree(random, out var image);
            int[] nodes = [.. Enumerable.Range(0, tree.NodeCount)],
                own = tree.NodeOf.ToArray();
            bool[] verdicts = [.. nodes.Select(_ => random.Next(2) == 0)];
            double[] levels = tree.Level(),
                values = image.Values();
            bool Passes(int node) => node == 0 || verdicts[node];
            int Holder(int node, Func<int, bool> kept) => tree.Ancestors(node).First(kept);
            void Check(TreeRule rule, Func<int, double> valueOf) =>
                Laws.Equal([.. own.Select(valueOf)], tree.Filter(verdicts, rule), 1e-4);

            Check(TreeRule.Direct, node => levels[Holder(node, Passes)]);
            Check(TreeRule.Min, node => levels[Holder(node, other => tree.Ancestors(other).All(Passes))]);
            Check(TreeRule.Max, node =>
                levels[
                    Holder(node, other => nodes.Any(inner => Passes(inner) && tree.Ancestors(inner).Contains(other)))
                ]
            );
            Check(TreeRule.Subtractive, node =>
                levels[0] + tree.Ancestors(node).Where(Passes).Sum(other => levels[other] - levels[tree.Parents[other]])
            );
            Check(TreeRule.Average, node =>
                values.Where((_, i) => Holder(own[i], Passes) == Holder(node, Passes)).Average()
            );
            Laws.Equal([.. own.Select(node => Holder(node, Passes) > 0 ? 255.0 : 0)], tree.Mask(verdicts));
        });

    [Fact]
    public void Viterbi_is_the_largest_of_the_best_prunings() => Laws.ForSeeds(60, random =>
        {
            var tree = ComponentTree.Max(TestImages.Noise<byte>(new(11, 1), random));
            int[] nodes = [.. Enumerable.Range(1, tree.NodeCount - 1)];
            bool[] verdicts = [false, .. nodes.Select(_ => random.Next(2) == 0)];
            var prunings = Enumerable
                .Range(0, 1 << nodes.Length)
                .Select(bits => (bool[])[true, .. nodes.Select(node => ((bits >> (node - 1)) & 1) == 1)])
                .Where(kept => nodes.All(node => !kept[node] || kept[tree.Parents[node]]));
            Assert.Equal(
                prunings.MinBy(kept => (nodes.Count(node => kept[node] != verdicts[node]), -kept.Count(one => one))),
                tree.Decide(verdicts, TreeRule.Viterbi)
            );
        });

    internal static double[] Gradient(Image<short> image) =>
        [
            .. Enumerable
                .Range(0, image.Samples.Length)
                .Select(pixel =>
                {
                    var (x, y, z) = image.Size.PositionOf(pixel);
                    static double Slope(int at, int side, Func<int, double> value) =>
                        side == 1 ? 0
                        : at == 0 ? value(1) - value(0)
                        : at == side - 1 ? value(at) - value(at - 1)
                        : (value(at + 1) - value(at - 1)) / 2;
                    return double.Hypot(
                        double.Hypot(
                            Slope(x, image.Width, i => image[i, y, z]),
                            Slope(y, image.Height, i => image[x, i, z])
                        ),
                        Slope(z, image.Depth, i => image[x, y, i])
                    );
                }),
        ];

    private static double[] Position(ImageSize size, int pixel) =>
        size.PositionOf(pixel) is var (x, y, z) ? [x, y, z] : [];

    /// <summary>By Jacobi's rotations.</summary>
    private static double[] Eigenvalues(double[][] m)
    {
        for (int turn = 0; turn < 30; turn++)
        {
            var (p, q) = (turn % m.Length, (turn + 1) % m.Length);
            var (sin, cos) = Math.SinCos(m[p][q] == 0 ? 0 : Math.Atan(2 * m[p][q] / (m[p][p] - m[q][q])) / 2);
            foreach (double[] row in m)
                (row[p], row[q]) = ((cos * row[p]) + (sin * row[q]), (cos * row[q]) - (sin * row[p]));
            for (int i = 0; i < m.Length; i++)
                (m[p][i], m[q][i]) = ((cos * m[p][i]) + (sin * m[q][i]), (cos * m[q][i]) - (sin * m[p][i]));
        }

        return [.. m.Select((row, i) => row[i])];
    }
}
