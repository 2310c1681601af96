using Filum.Measurement;

namespace Filum.Tests.Measurement;

public class SkeletonTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Thinning_and_pruning_keep_the_topology(bool volume) => Laws.ForSeeds(150, random =>
        {
            var mask = Figures.RandomMask(random, volume);
            var network = Network.Of(mask, new() { Prune = random.Pick<double?>(null, 0, 4, 1000) });
            var topology = PlainTopology.Of(mask);
            Assert.Equal(topology, PlainTopology.Of(network.Skeleton()));
            Laws.AtMost(network.Skeleton(), mask);
            Assert.Equal(topology.Components, network.ComponentCount);
            Assert.InRange(network.LoopCount, 0, topology.Components + (volume ? topology.Holes : 0) - topology.Euler);
        });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Only_the_ends_of_lines_could_still_be_removed(bool volume) => Laws.ForSeeds(12, random =>
        {
            var size = volume ? new ImageSize(6, 6, 6) : new(14, 14);
            var skeleton = Network
                .Of(
                    Figures.Draw(size, Spacing.Pixels, _ => random.NextDouble() < 0.7),
                    new() { Prune = random.Pick(0, 3) }
                )
                .Skeleton();
            var topology = PlainTopology.Of(skeleton);
            var set = Enumerable
                .Range(0, (int)size.Count)
                .Where(i => skeleton.Samples[i] != 0)
                .Select(size.PositionOf)
                .ToList();
            foreach (
                var at in set.Where(at =>
                    set.Count(other =>
                        Math.Max(Math.Abs(other.X - at.X), Math.Max(Math.Abs(other.Y - at.Y), Math.Abs(other.Z - at.Z)))
                        == 1
                    ) > 1
                )
            )
            {
                var less = skeleton.Clone();
                less[at.X, at.Y, at.Z] = 0;

                // In a volume, one loop can open as another closes; the local test sees that, and the counts do not.
                Assert.True(
                    PlainTopology.Of(less) != topology
                        || (volume && PlainTopology.Of(Around(less)) != PlainTopology.Of(Around(skeleton))),
                    $"{at} could go."
                );

                Image<byte> Around(Image<byte> image) =>
                    TestImages.Of<byte>(new(3, 3, 3), (x, y, z) =>
                        size.Contains(at.X + x - 1, at.Y + y - 1, at.Z + z - 1)
                            ? image[at.X + x - 1, at.Y + y - 1, at.Z + z - 1]
                            : 0
                    );
            }
        });

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(6)]
    [InlineData(10)]
    public void A_bar_of_even_width_keeps_its_skeleton(int width)
    {
        foreach (
            var (axis, shift, volume) in from axis in new[] { 0, 1, 2 }
            from shift in new[] { 2, 3 }
            from volume in new[] { false, true }
            where volume || axis < 2
            select (axis, shift, volume)
        )
        {
            int Side(int which) =>
                which == 2 && !volume ? 1
                : which == axis ? 66
                : 16;
            bool Within(double at, int which) =>
                Side(which) == 1 || (at >= shift && at < shift + (which == axis ? 60 : width));
            var network = Network.Of(
                Figures.Draw(new(Side(0), Side(1), Side(2)), Spacing.Pixels, at =>
                    Within(at.X, 0) && Within(at.Y, 1) && Within(at.Z, 2)
                )
            );
            Assert.InRange(network.Skeleton().Samples.Count(byte.MaxValue), 60 - width - 2, 60);
            Assert.Equal(60, Assert.Single(network.Branches).Length, 0.02 * 60);
            Assert.Equal(volume ? 2 * width / Math.Sqrt(Math.PI) : width, network.Branches[0].Width, 0.5);
        }
    }

    [Fact]
    public void A_diagonal_ribbon_is_not_unraveled()
    {
        var ribbon = Figures.Draw(new(5, 64, 5), Spacing.Pixels, at =>
            at.X == at.Z && at.X is 1 or 2 && at.Y is >= 2 and < 62
        );
        Assert.Equal(60, Assert.Single(Network.Of(ribbon).Branches).Length, 0.02 * 60);
    }

    [Fact]
    public void A_long_winding_line_needs_no_stack()
    {
        var snake = Figures.Draw(1000, 999, (x, y) => y % 2 == 0 || x == (y % 4 == 1 ? 999 : 0));
        Assert.Equal(500_000, Assert.Single(Network.Of(snake).Branches).Length, 0.02 * 500_000);
    }
}
