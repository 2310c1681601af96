using Filum.Cocircular;
using Filum.Graphs;
using Filum.Tensors;

namespace Filum.Tests.Cocircular;

public class CocircularGraphTests
{
    private static readonly CocircularOptions Soft = new() { Weights = CocircularWeights.Soft, Range = 255 };

    [Theory]
    [InlineData(CocircularWeights.Binary)]
    [InlineData(CocircularWeights.Soft)]
    public void A_horizontal_line_is_treated_exactly_like_the_same_line_upright(CocircularWeights weights)
    {
        var line = TestImages.Of<float>(70, 41, (_, y) => Math.Abs(y - 20) <= 1 ? 200 : 10);
        var spot = TestImages.Of<float>(70, 41, (x, y) => (x, y) == (30, 20) ? 255 : 0);
        var options = Soft with { Weights = weights };
        var lying = GraphOf(line, options).Dilate(spot, 3);
        Laws.Equal(lying, GraphOf(line.Transposed(), options).Dilate(spot.Transposed(), 3).Transposed());
        Assert.Equal(255, lying[30 + 21, 20], 1e-3);
        Assert.Equal(0, lying[30 + 22, 20]);
    }

    [Fact]
    public void Symmetric_cone_rules_commute_with_mirrors_and_transposition() => Laws.ForSeeds(24, random =>
        {
            var image = TestImages.Noise<byte>(new(45, 38), random).AsFloat();
            var options = Soft with
            {
                Weights = random.Pick(CocircularWeights.Binary, CocircularWeights.Soft),
                Cone = random.Pick(ConeRule.Either, ConeRule.Both, ConeRule.Directed),
            };
            Image<float> Filter(Image<float> input) => GraphOf(input, options, sigma: 2).Open(input, 2);
            Laws.Equal(Filter(image), Filter(image.Mirrored()).Mirrored());
            Laws.Equal(Filter(image), Filter(image.Transposed()).Transposed());
        });

    [Fact]
    public void On_a_directed_graph_the_dual_takes_the_transpose()
    {
        // Whatever i reaches by w_ij is what a dilation brings to i, and the erosion carries i's value the other way.
        var guide = TestImages.Noise<byte>(new(12, 9), new Random(3));
        var graph = GraphOf(guide, new() { Cone = ConeRule.Directed, Alpha = 30 }, sigma: 1);
        var impulses = Enumerable
            .Range(0, 108)
            .Select(i => TestImages.Of<byte>(12, 9, (x, y) => (y * 12) + x == i ? 255 : 0))
            .ToArray();
        var dilated = impulses.Select(impulse => graph.Dilate(impulse, 1)).ToArray();
        var eroded = impulses.Select(impulse => graph.Erode(impulse.Negative(), 1).Negative()).ToArray();
        var pairs = (from i in Enumerable.Range(0, 108) from j in Enumerable.Range(0, 108) select (i, j)).ToArray();
        Assert.All(pairs, pair => Assert.Equal(dilated[pair.j].Samples[pair.i], eroded[pair.i].Samples[pair.j]));
        Assert.Contains(pairs, pair => dilated[pair.j].Samples[pair.i] != dilated[pair.i].Samples[pair.j]);
    }

    [Fact]
    public void A_closing_bridges_the_gaps_in_a_dashed_arc()
    {
        // A ring of radius 40 in dashes of 20 pixels and gaps of 5.
        static double Along(int x, int y) => 40 * (Math.Atan2(y - 55, x - 55) + Math.PI) % (8 * Math.PI);
        static double Off(int x, int y) => Math.Abs(double.Hypot(x - 55, y - 55) - 40);
        var arc = TestImages.Of<byte>(111, 111, (x, y) =>
            Along(x, y) < 20 ? 255 * Math.Clamp(2.5 - Off(x, y), 0, 1) : 0
        );
        var closed = GraphOf(arc, new(), sigma: 4).Close(arc, 2);

        Assert.True(LeaksOut(arc));
        Assert.False(LeaksOut(closed));
        Assert.All(Enumerable.Range(0, 111 * 111).Where(i => Off(i % 111, i / 111) > 4), i =>
            Assert.Equal(0, closed.Samples[i])
        );

        // Whether the dark pixels lead from the center to the image's edge.
        static bool LeaksOut(Image<byte> ring)
        {
            var seen = new HashSet<(int, int)>();
            var open = new Stack<(int X, int Y)>([(55, 55)]);
            while (open.TryPop(out var at))
            {
                if (!ring.Size.Contains(at.X, at.Y))
                    return true;
                if (ring[at.X, at.Y] < 128 && seen.Add(at))
                {
                    new List<(int, int)>
                    {
                        (at.X + 1, at.Y),
                        (at.X - 1, at.Y),
                        (at.X, at.Y + 1),
                        (at.X, at.Y - 1),
                    }.ForEach(open.Push);
                }
            }

            return false;
        }
    }

    [Fact]
    public void A_neighborhood_holds_the_best_paths_from_its_pixel() => Laws.ForSeeds(12, random =>
        {
            var guide = TestImages.Noise<byte>(new(35, 14), random);
            var options = Soft with
            {
                Weights = random.Pick(CocircularWeights.Binary, CocircularWeights.Soft),
                Cone = ConeRule.Directed,
                Radius = 3,
            };
            var edges = new PlainGraph(guide, 2, options).Edges;
            double[] best = [.. Enumerable.Range(0, 35 * 14).Select(i => i == (6 * 35) + 17 ? 1.0 : 0)];
            for (int step = 0; step < 3; step++)
            {
                double[] before = [.. best];
                foreach (var (i, j, weight) in edges)
                    best[j] = Math.Max(best[j], before[i] + (weight / 255));
            }

            Laws.Equal(best, GraphOf(guide, options, sigma: 2).Neighborhood((17, 6, 0), 3), 1e-5);
        });

    [Theory]
    [InlineData(GraphOperator.Erode)]
    [InlineData(GraphOperator.Close)]
    [InlineData(GraphOperator.AlternateOpenFirst)]
    public void Operators_stop_once_nothing_changes(GraphOperator which)
    {
        var image = TestImages.Noise<byte>(new(20, 12), new Random(4));
        var plain = new PlainGraph(image, 2, new() { Cone = ConeRule.Directed });
        Laws.Equal(
            plain.Apply(which, image.Values(), 40),
            GraphOf(image, new() { Cone = ConeRule.Directed }, sigma: 2).Apply(which, image, int.MaxValue)
        );
    }

    [Fact]
    public void A_constant_image_comes_back_as_it_was()
    {
        var constant = TestImages.Of<float>(40, 9, (_, _) => 3.3);
        Laws.Equal(constant, GraphOf(constant, Soft).Open(constant));
        Laws.Equal(
            constant,
            GraphOf(TestImages.Noise<byte>(constant.Size, new Random(5)), Soft)
                .Apply(GraphOperator.AlternateCloseFirst, constant)
        );
    }

    [Fact]
    public void Soft_weights_keep_their_precision_far_from_zero()
    {
        var image = TestImages.Noise<byte>(new(30, 20), new Random(6)).ConvertTo<float>(1, 60000);
        var expected = new PlainGraph(image, 2, Soft).Apply(GraphOperator.Open, image.Values(), 10);
        Laws.Equal(expected, GraphOf(image, Soft, sigma: 2).Open(image), tolerance: 0.004);
    }

    [Theory]
    [InlineData(1e6f)]
    [InlineData(float.MinValue)]
    public void One_extreme_sample_costs_the_others_no_precision(float outlier)
    {
        var guide = TestImages.Noise<byte>(new(30, 20), new Random(6));
        var image = guide.ConvertTo<float>(1 / 255.0);
        image[9, 9] = outlier;
        var options = Soft with { Range = 0.5, Radius = 2 };
        var expected = new PlainGraph(guide, 2, options).Apply(GraphOperator.Dilate, image.Values(), 2);
        Assert.All(expected.Zip(GraphOf(guide, options, sigma: 2).Dilate(image, 2).Values()), pair =>
            Assert.Equal(pair.First, pair.Second, 1e-5 * Math.Max(1, pair.First))
        );
    }

    [Fact]
    public void Infinities_pass_through_flat_operators_and_are_refused_by_soft_ones()
    {
        var guide = TestImages.Noise<float>(new(20, 20), new Random(7));
        var image = guide.Clone();
        (image[3, 4], image[15, 12]) = (float.PositiveInfinity, float.NegativeInfinity);
        Laws.Equal(
            new PlainGraph(guide, 5, new()).Apply(GraphOperator.Dilate, image.Values(), 1),
            GraphOf(guide, new()).Dilate(image, 1)
        );
        Assert.Throws<InvalidSampleException>(() => GraphOf(guide, Soft).Dilate(image));
        image[3, 4] = float.NaN;
        Assert.Throws<InvalidSampleException>(() => GraphOf(guide, new()).Dilate(image));
    }

    [Fact]
    public void Wrong_arguments_are_refused()
    {
        var image = new Image<byte>(8, 8);
        foreach (
            var options in new CocircularOptions[]
            {
                new() { Radius = 0 },
                new() { Alpha = 91 },
                new() { Beta = double.NaN },
                Soft with
                {
                    Range = null,
                },
                Soft with
                {
                    Range = 0,
                },
            }
        )
        {
            Assert.Throws<ArgumentOutOfRangeException>(() => GraphOf(image, options));
        }
        Assert.Throws<ArgumentOutOfRangeException>(() => GraphOf(image, new()).Open(image, -1));
        Assert.Contains(
            "9x8",
            Assert.Throws<ArgumentException>(() => GraphOf(image, new()).Open(new Image<byte>(9, 8))).Message
        );
        Assert.Contains("AsFloat", Assert.Throws<ArgumentException>(() => GraphOf(image, Soft).Open(image)).Message);
    }

    [Fact]
    public void Progress_rises_to_one_and_a_token_stops_the_work()
    {
        var image = TestImages.Noise<byte>(new(90, 200), new Random(8));
        var graph = GraphOf(image, new());
        var seen = new List<double>();
        graph.Apply(GraphOperator.AlternateOpenFirst, image, 3, new() { Progress = new Listener(seen.Add) });
        Assert.Equal(seen.Order(), seen);
        Assert.Equal(1, seen[^1]);
        Assert.InRange(seen.Distinct().Count(), 24, int.MaxValue);

        using var source = new CancellationTokenSource();
        Assert.Throws<OperationCanceledException>(() =>
            graph.Open(
                image,
                5,
                new() { CancellationToken = source.Token, Progress = new Listener(_ => source.Cancel()) }
            )
        );
    }

    private static CocircularGraph GraphOf(Image guide, CocircularOptions options, double sigma = 5) =>
        CocircularGraph.Build(StructureTensor.Compute(guide, sigma), options);
}
