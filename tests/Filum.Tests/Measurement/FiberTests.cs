using Filum.Measurement;

namespace Filum.Tests.Measurement;

public class FiberTests
{
    [Theory]
    [InlineData(15, 6, false)]
    [InlineData(20, 6, false)]
    [InlineData(20, 3, false)]
    [InlineData(30, 6, false)]
    [InlineData(30, 3, false)]
    [InlineData(60, 6, false)]
    [InlineData(90, 6, false)]
    [InlineData(40, 6, true)]
    public void Two_fibers_that_cross_are_whole(double angle, double width, bool isVolume) =>
        Laws.ForSeeds(isVolume ? 1 : 8, random =>
        {
            double turn = 180 * random.NextDouble();
            var center = new Vec(90 + random.NextDouble(), 90 + random.NextDouble(), isVolume ? 20 : 0);
            Vec[] axes = [Figures.Direction(turn), Figures.Direction(turn + angle, isVolume ? 10 : 0)];
            var mask = Figures.Draw(new(180, 180, isVolume ? 40 : 1), Spacing.Pixels, at =>
                axes.Any(axis =>
                    (at - center - (axis * Math.Clamp((at - center).Dot(axis), -80, 80))).Length <= width / 2
                )
            );
            var fibers = Fiber.Of(Network.Of(mask));
            Assert.Equal(2, fibers.Count);
            Assert.All(fibers, fiber => Assert.Equal(160, fiber.Whole.Length, 0.03 * 160));
            Assert.All(fibers, fiber => Assert.Equal(width, fiber.Whole.Width, 0.7));
            Assert.All(axes, axis => Assert.Contains(fibers, fiber => IsAlong(axis, fiber.Whole)));

            static bool IsAlong(Vec axis, Branch line) =>
                Figures.Direction(line.Orientation.Value, line.Elevation.Value).Cross(axis).Length < 0.03;
        });

    [Fact]
    public void Rings_that_cross_are_followed_round()
    {
        var sketch = new Sketch();
        foreach (var (center, from) in new[] { (new Position(200, 200), 60), (new Position(300, 200), 240) })
        {
            sketch
                .Line(3, Sketch.Arc(center, 100, from, from + 240))
                .Line(3, Sketch.Arc(center, 100, from - 120, from));
        }
        var fibers = Fiber.Of(sketch.Build());
        Assert.Equal(
            [(true, 628), (true, 628)],
            fibers.Select(fiber => (fiber.Whole.IsClosed, Math.Round(fiber.Whole.Length)))
        );
    }

    [Fact]
    public void A_rung_stays_apart_and_an_even_fork_joins_nothing()
    {
        var ladder = new Sketch().Line(4, new(100, 0), new(100, 12));
        var fork = new Sketch();
        foreach (int y in new[] { 0, 12 })
            ladder.Line(4, new(0, y), new(100, y)).Line(4, new(200, y), new(100, y));
        foreach (int degrees in new[] { 0, 120, 240 })
            fork.Line(4, new(99, 99), Sketch.At(new(99, 99), 50, degrees));
        Assert.Equal([12, 200, 200], Fiber.Of(ladder.Build()).Select(fiber => fiber.Whole.Length).Order());
        Assert.Equal(3, Fiber.Of(fork.Build()).Count);
    }

    [Fact]
    public void Every_branch_of_any_mask_is_in_a_fiber() => Laws.ForSeeds(100, random =>
        {
            var network = Network.Of(Figures.RandomMask(random, random.Next(2) == 0));
            var fibers = Fiber.Of(network);
            Assert.Equal(
                network.Branches,
                fibers.SelectMany(fiber => fiber.Branches).Distinct().OrderBy(branch => branch.Index)
            );
            // Branches end at the rim of a tangle, and a fiber also has the way across it.
            Assert.All(fibers, fiber =>
                Assert.Equal(
                    fiber.Branches.Sum(branch => branch.Length),
                    fiber.Whole.Length,
                    fiber.Branches.All(ReachesItsNodes) ? 1e-6 : network.Length
                )
            );

            static bool ReachesItsNodes(Branch branch) =>
                (branch.Points[0], branch.Points[^1]) == (branch.Start.Position, branch.End.Position);
        });
}
