using Filum.Measurement;

namespace Filum.Tests.Measurement;

public class RootTests
{
    /// <summary>A trunk with a twig at 100, and at 200 a fork of which one side forks again.</summary>
    private static Sketch Tree() =>
        new Sketch()
            .Line(6, new(100, 100), new(0, 100))
            .Line(2, new(100, 100), new(100, 60))
            .Line(5, new(100, 100), new(200, 100))
            .Line(2, new(200, 100), new(200, 170))
            .Line(3, new(200, 100), new(250, 100))
            .Line(2, new(250, 100), new(250, 80))
            .Line(2, new(250, 100), new(280, 100));

    [Fact]
    public void A_tree_has_its_orders_from_the_end_of_its_trunk()
    {
        var rooted = RootedNetwork.Of(Tree().Line(9, new(0, 900), new(50, 900)).Build());
        Assert.Equal((new(0, 100), NodeKind.End, null), (rooted.Root.Position, rooted.Root.Kind, rooted.BodyRadius));
        Assert.Equal(
            [(2, 1, 0), (1, 2, 100), (2, 2, 100), (1, 3, 200), (2, 3, 200), (1, 4, 250), (1, 4, 250)],
            rooted.Orders.Take(7).Select(order => (order.Strahler, order.Order, order.Distance))
        );
        Assert.Equal([null, 0, 0, 2, 2, 4, 4], rooted.Orders.Take(7).Select(order => order.Parent?.Index));
        Assert.Null(rooted.Orders[7]);
    }

    [Fact]
    public void A_root_within_a_branch_cuts_it_and_adds_no_junction()
    {
        var network = Tree().Build();
        var rooted = RootedNetwork.Of(network, new(150, 130));
        Assert.Equal((new(150, 100), NodeKind.Root), (rooted.Root.Position, rooted.Root.Kind));
        Assert.Equal(
            (network.Length, 8, 3),
            (rooted.Network.Length, rooted.Network.Branches.Count, rooted.Network.Count(NodeKind.Junction))
        );
        Assert.Equal([0, 0, 50, 50, 50, 50, 100, 100], rooted.Orders.Select(order => order.Distance).Order());
        Assert.Equal(7, RootedNetwork.Of(network, new(2, 101)).Network.Branches.Count);
    }

    [Fact]
    public void A_hole_in_a_line_raises_no_order()
    {
        var network = new Sketch()
            .Line(2, new(0, 0), new(50, 0))
            .Line(2, new(50, 0), new(60, 0))
            .Line(2, new(50, 0), new(55, 5), new(60, 0))
            .Line(2, new(60, 0), new(99, 0))
            .Build();
        var orders = RootedNetwork.Of(network, new(0, 0)).Orders;
        Assert.All(orders, order => Assert.Equal((1, 1), (order.Strahler, order.Order)));
        Assert.Equal([false, false, true, false], orders.Select(order => order.ClosesLoop));
    }

    [Theory]
    [InlineData(3, false)]
    [InlineData(5, false)]
    [InlineData(4, true)]
    public void A_cell_body_is_not_length(int neurites, bool isVolume)
    {
        var center = new Vec(70.3, 69.8, isVolume ? 17 : 0);
        Vec[] arms = [.. Enumerable.Range(0, neurites).Select(i => Figures.Direction(10 + (360.0 * i / neurites)))];
        var mask = Figures.Draw(new(140, 140, isVolume ? 35 : 1), Spacing.Pixels, at =>
            (at - center).Length <= 15
            || arms.Any(arm => (at - center - (arm * Math.Clamp((at - center).Dot(arm), 0, 65))).Length <= 2)
        );
        foreach (var root in new Position?[] { null, new(79, 75, center.Z) })
        {
            var rooted = RootedNetwork.Of(Network.Of(mask), root);
            Assert.Equal(15, rooted.BodyRadius.Value, 1.5);
            Assert.Equal((neurites, 0), (rooted.Root.Degree, rooted.Network.Count(NodeKind.Junction)));
            Assert.Equal(50, rooted.Network.Length / neurites, 2.0);
            Assert.Equal(rooted.Network.Length, RootedNetwork.Of(rooted.Network).Network.Length);
        }
    }

    [Fact]
    public void A_bulge_on_a_line_is_a_body_and_a_thick_stretch_is_not()
    {
        Position[] points = [.. Enumerable.Range(0, 301).Select(x => new Position(x, 50))];
        var bead = new Sketch().Line(points, at =>
            Math.Max(3, 2 * Math.Sqrt(Math.Max(0, 400 - Math.Pow(at.X - 120, 2))))
        );
        Assert.Equal(
            [100, 160],
            RootedNetwork.Of(bead.Build()).Network.Branches.Select(branch => Math.Round(branch.Length)).Order()
        );
        var trunk = RootedNetwork.Of(new Sketch().Line(points, at => at.X > 100 ? 20 : 3).Build());
        Assert.Equal((300, new(300, 50)), (trunk.Network.Length, trunk.Root.Position));
    }

    [Fact]
    public void Sholls_crossings_are_those_of_a_walk_in_small_steps() => Laws.ForSeeds(20, random =>
        {
            Position[] points =
            [
                .. Enumerable
                    .Range(0, 8)
                    .Select(_ => new Position(
                        99 * random.NextDouble(),
                        99 * random.NextDouble(),
                        30 * random.NextDouble()
                    )),
            ];
            var network = new Sketch(new(new(99, 99, 30), new(1, 1, 3))).Line(1, points).Build();
            var line = network.Branches[0].Line;
            double[] walk =
            [
                .. Enumerable
                    .Range(0, 20_001)
                    .Select(i => (line.PlaceAt(line.Length * i / 20_000) - new Vec(40, 50, 30)).Length),
            ];
            var expected = Enumerable
                .Range(1, (int)(walk.Max() / 7) + 1)
                .Select(circle =>
                    walk.Zip(walk.Skip(1)).Count(step => step.First < 7 * circle != step.Second < 7 * circle)
                );
            Assert.Equal(expected, ShollProfile.Of(network, new(40, 50, 10), 7).Crossings);
        });

    [Fact]
    public void A_circle_through_a_junction_or_a_point_counts_it_once() =>
        Assert.Equal(
            [1, 1, 1, 2, 0],
            ShollProfile
                .Of(
                    new Sketch()
                        .Line(1, new(0, 0), new(10, 0), new(30, 0))
                        .Line(1, new(30, 0), new(45, 0))
                        .Line(1, new(30, 0), new(44, 5))
                        .Build(),
                    default,
                    10
                )
                .Crossings
        );
}
