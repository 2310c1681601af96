using Filum.Measurement;

namespace Filum.Tests.Measurement;

public class NetworkTests
{
    private static Image<byte> Cross =>
        Figures.Draw(101, 101, (x, y) =>
            (Math.Abs(y - 50) <= 3 && x is >= 10 and <= 90) || (Math.Abs(x - 50) <= 1 && y is >= 20 and <= 80)
        );

    [Fact]
    public void A_line_with_a_spur_is_one_branch_when_pruned()
    {
        var mask = Figures.Draw(51, 20, (x, y) => (y == 10 && x is >= 5 and <= 45) || (x == 25 && y is >= 7 and < 10));
        Assert.Equal((3, 1, 3), Counts(Network.Of(mask)));
        var pruned = Network.Of(mask, new() { Prune = 5 });
        Assert.Equal((1, 0, 2), Counts(pruned));
        Assert.InRange(pruned.Length, 40, 41);
        Assert.Equal(1, pruned.Width.Value, 0.5);
        Assert.Equal(41, pruned.Skeleton().Samples.Count(byte.MaxValue));
    }

    [Fact]
    public void A_spur_counts_from_the_surface_of_its_parent()
    {
        var mask = Figures.Draw(120, 50, (x, y) =>
            (y is >= 20 and < 33 && x is >= 5 and < 115) || (x is >= 59 and <= 61 && y is >= 10 and < 20)
        );
        Assert.Equal((3, 1, 3), Counts(Network.Of(mask, new() { Prune = 8 })));
        Assert.Equal((1, 0, 2), Counts(Network.Of(mask, new() { Prune = 12 })));
    }

    [Fact]
    public void Rough_edges_make_no_branches_unless_every_spur_is_kept() => Laws.ForSeeds(20, random =>
        {
            int[] above = [.. Enumerable.Range(0, 200).Select(_ => random.Next(3))],
                below = [.. above.Select(_ => random.Next(3))];
            var mask = Figures.Draw(200, 30, (x, y) => y >= 10 - above[x] && y < 20 + below[x]);
            var branch = Assert.Single(Network.Of(mask).Branches);
            Assert.Equal(12, branch.Width, 0.5);
            Assert.True(Network.Of(mask, new() { Prune = 0 }).Branches.Count > 1);
        });

    [Fact]
    public void Pruning_leaves_the_longest_way_through_a_tree() =>
        Assert.Equal(81, Assert.Single(Network.Of(Cross, new() { Prune = 1000 }).Branches).Length, 0.02 * 81);

    [Theory]
    [InlineData(10, 1.5)]
    [InlineData(20, 4)]
    [InlineData(30, 9)]
    public void A_ring_keeps_its_loop(double radius, double width)
    {
        foreach (bool stalk in new[] { false, true })
        {
            var mask = Figures.Draw(90, 90, (x, y) =>
                Math.Abs(double.Hypot(x - 40.2, y - 40.4) - radius) <= width / 2
                || (stalk && y == 40 && x > 40 + radius)
            );
            var network = Network.Of(mask, new() { Prune = 1000 });
            var ring = Assert.Single(network.Branches);
            Assert.Equal(
                (NodeKind.Ring, 1, true),
                (Assert.Single(network.Nodes).Kind, network.LoopCount, ring.IsClosed)
            );
            Assert.Equal(
                (ring.Points[0], 0, null, null),
                (ring.Points[^1], ring.Chord, ring.Tortuosity, ring.Orientation)
            );
            Assert.Equal(1, ring.Length / (Math.Tau * radius), 0.02);
            Assert.Equal(width, ring.Width, 0.5);
        }
    }

    [Fact]
    public void Thick_bars_cross_at_one_junction()
    {
        for (int angle = 0; angle < 90; angle += 5)
        {
            Vec one = Figures.Direction(angle),
                other = Figures.Direction(angle + 80),
                center = new(60.3, 59.6, 0);
            var network = Network.Of(
                Figures.Draw(new(120, 120), Spacing.Pixels, at => InBar(at - center, one) || InBar(at - center, other))
            );
            Assert.Equal((4, 1, 4), Counts(network));
            Assert.Equal(200, network.Length, 0.02 * 200);
            Assert.Equal(8, network.Width.Value, 0.5);
        }

        static bool InBar(Vec at, Vec direction) =>
            Math.Abs(at.Dot(direction)) <= 50 && at.Cross(direction).Length <= 4;
    }

    [Fact]
    public void A_blob_is_a_spot_and_an_empty_mask_nothing()
    {
        var blobs = Network.Of(
            Figures.Draw(70, 40, (x, y) =>
                double.Hypot(x - 15.3, y - 20.5) < 11
                || (x, y) == (35, 5)
                || (x is >= 45 and < 57 && y is >= 10 and < 22)
            )
        );
        Assert.Equal((3, 3, 0), (blobs.Count(NodeKind.Spot), blobs.ComponentCount, blobs.Branches.Count));
        var empty = Network.Of(new Image<float>(9, 9, 3));
        Assert.Equal(
            (0, 0, 0.0, null, null),
            (empty.Nodes.Count, empty.Branches.Count, empty.Density, empty.Width, empty.Tortuosity)
        );
    }

    [Fact]
    public void A_small_cavity_does_not_part_a_tube_and_a_long_one_is_a_tangle()
    {
        static Network Tube(double hollow) =>
            Network.Of(
                Figures.Draw(new(100, 13, 13), Spacing.Pixels, at =>
                    double.Hypot(at.Y - 6, at.Z - 6) is var off
                    && off <= 4.5
                    && (off > 0 || Math.Abs(at.X - 50) > hollow)
                )
            );

        Assert.Equal((0, 1), (Tube(0).TangleCount, Tube(20).TangleCount));
        Assert.Equal(100, Assert.Single(Tube(0).Branches).Length, 0.02 * 100);
    }

    [Fact]
    public void The_field_of_view_bounds_the_mask_and_the_density()
    {
        var mask = Figures.Draw(200, 50, (_, y) => y is >= 20 and < 28).WithGeometry(new(new(200, 50), new(0.5, 0.5)));
        var network = Network.Of(mask, new() { FieldOfView = Figures.Draw(200, 50, (x, _) => x < 100) });
        Assert.Equal((1250, 0.16), (network.FieldSize, network.Coverage));
        Assert.Equal(50, network.Density * 1250, 0.02 * 50);
        Assert.Throws<ArgumentException>(() => Network.Of(mask, new() { FieldOfView = new Image<byte>(200, 50) }));
        Assert.Throws<ArgumentException>(() => Network.Of(mask, new() { FieldOfView = Cross }));
        Assert.Throws<ArgumentOutOfRangeException>(() => new NetworkOptions { Prune = double.NaN });
    }

    [Fact]
    public void Of_two_values_without_0_the_lower_is_the_background()
    {
        var lifted = Cross.ToMask().ConvertTo<byte>(250.0 / 255, 3);
        Assert.Equal(Network.Of(Cross).Length, Network.Of(lifted).Length);
        Assert.Equal(
            (1, 1),
            (
                Filum.Segmentation.Evaluation.Score(lifted, Cross).F1,
                Filum.Segmentation.Evaluation.Score(Cross, lifted).F1
            )
        );
        Assert.Equal(1, Network.Of(Cross, new() { FieldOfView = lifted }).Coverage);
    }

    [Fact]
    public void A_click_finds_its_branch()
    {
        var network = Network.Of(Cross);
        Assert.Equal(7, network.Nearest(new(20, 52), within: 3).Width, 0.5);
        Assert.Equal(3, network.Nearest(new(48, 30), within: 3).Width, 0.5);
        Assert.Null(network.Nearest(new(20, 20), within: 3));
    }

    [Fact]
    public void Histograms_share_out_the_length()
    {
        var network = Network.Of(Cross);
        NetworkHistogram widths = NetworkHistogram.OfWidths(network),
            orientations = NetworkHistogram.OfOrientations(network);
        Assert.Equal(network.Length, widths.Lengths.Sum(), 1e-9);
        Assert.Equal(network.Length, orientations.Lengths.Sum(), 1e-9);
        Assert.All(
            [
                widths.Lengths[7] / 81,
                orientations.Lengths[0] / 81,
                widths.Lengths[3] / 61,
                orientations.Lengths[9] / 61,
            ],
            share => Assert.Equal(1, share, 0.05)
        );
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Any_mask_gives_a_sound_graph_on_any_number_of_threads(bool volume) => Laws.ForSeeds(300, random =>
        {
            var (mask, options) = (
                Figures.RandomMask(random, volume),
                new NetworkOptions { Prune = random.Pick<double?>(null, 0, 5) }
            );
            var before = mask.Clone();
            var network = Network.Of(mask, options, new() { MaxThreads = 1 });
            Assert.Equal(
                network.Branches.SelectMany(branch => branch.Points),
                Network.Of(mask, options, new() { MaxThreads = 3 }).Branches.SelectMany(branch => branch.Points)
            );
            Laws.Equal(before, mask);
            var degrees = network
                .Branches.SelectMany(branch => new[] { branch.Start, branch.End })
                .ToLookup(node => node);
            Assert.All(network.Nodes, node => Assert.Equal(node.Degree, degrees[node].Count()));
            Assert.All(network.Branches, branch =>
            {
                Assert.InRange(branch.Length, 1e-3, 1e4);
                Assert.InRange(branch.Width, 1e-3, 1e3);
                Assert.InRange(branch.Tortuosity ?? 1, 1, 1e4);
                Assert.InRange(branch.Orientation ?? 0, 0, 179.9999);
                Assert.True(branch.IsClosed || (branch.Start.Degree != 2 && branch.End.Degree != 2));
            });
        });

    [Fact]
    public void It_can_be_canceled() =>
        Assert.ThrowsAny<OperationCanceledException>(() =>
            Network.Of(Cross, null, new CancellationToken(canceled: true))
        );

    private static (int Branches, int Junctions, int Ends) Counts(Network network) =>
        (network.Branches.Count, network.Count(NodeKind.Junction), network.Count(NodeKind.End));
}
