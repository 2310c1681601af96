using Filum.Measurement;
using Filum.Segmentation;

namespace Filum.Tests.Measurement;

/// <summary>Building, changing and placing networks.</summary>
public class NetworkValueTests
{
    [Fact]
    public void Lines_that_meet_in_twos_are_one_branch_whichever_way_they_run()
    {
        var builder = new NetworkBuilder(new(new(100, 100), new(2, 2, 1, "mm")));
        int[] nodes =
        [
            .. new Position[] { new(0, 0), new(30, 0), new(30, 40), new(90, 90) }.Select(at => builder.AddNode(at, 4)),
        ];
        builder.AddBranch(nodes[1], nodes[0]);
        builder.AddBranch(nodes[1], nodes[2]);
        var network = builder.Build();
        var branch = Assert.Single(network.Branches);
        Assert.Equal((140, 100, 4), (branch.Length, branch.Chord, branch.Width));
        Assert.Equal([NodeKind.End, NodeKind.End, NodeKind.Spot], network.Nodes.Select(node => node.Kind));
        Assert.Equal([0, 0, 1], network.Nodes.Select(network.ComponentOf));
        Assert.Equal(140 / 40_000.0, network.Density);
        Assert.Equal((140 * 4) + (Math.PI * 4), network.Size, 1e-9);

        builder.AddBranch(nodes[2], nodes[0]);
        var ring = Assert.Single(builder.Build().Branches);
        Assert.Equal((240, NodeKind.Ring), (ring.Length, ring.Start.Kind));
        Assert.Equal(140, network.Length);
    }

    [Fact]
    public void The_builder_names_what_cannot_be()
    {
        var builder = new NetworkBuilder(new(new(9, 9)));
        builder.AddNode(new(0, 0), 1);
        builder.AddNode(new(5, 0), 1);
        Refused("not finite", () => builder.AddNode(new(double.NaN, 0), 1));
        Refused("2D", () => builder.AddNode(new(0, 0, 1), 1));
        Refused("0 or more", () => builder.AddNode(new(0, 0), -1));
        Refused("No node", () => builder.AddBranch(0, 2));
        Refused("apart", () => builder.AddBranch(0, 0));
        Refused("2 points and 1 widths", () => builder.AddBranch(0, 1, [new(0, 0), new(5, 0)], [1]));
        Refused("its node is at", () => builder.AddBranch(0, 1, [new(0, 0), new(4, 0)], [1, 1]));
        Assert.Empty(builder.Build().Branches);

        static void Refused(string cause, Action call) =>
            Assert.Contains(cause, Assert.ThrowsAny<ArgumentException>(call).Message);
    }

    [Fact]
    public void World_coordinates_follow_the_affine()
    {
        var placement = new Placement(new(10, 20, 30), new(0, 1, 0), new(-1, 0, 0), new(0, 0.6, 0.8));
        var geometry = new Geometry(new(9, 9, 9), new(2, 3, 5));
        Assert.Equal(new(2, 6, 15), new NetworkBuilder(geometry).Build().InWorld(new(1, 2, 3)));
        Assert.Equal(
            new(4, 31, 42),
            new NetworkBuilder(geometry with { Placement = placement }).Build().InWorld(new(1, 2, 3))
        );
    }

    [Fact]
    public void A_segmentation_is_measured_within_its_field_of_view()
    {
        var image = Phantom.Create(PhantomKind.Fibers, new() { Size = new(96, 96) }).Image;
        var result = Fibers.Segment(image, new() { FieldOfView = Figures.Draw(96, 96, (x, _) => x < 60) });
        Assert.Equal(60 * 96, Network.Of(result).FieldSize);
        Assert.Equal(
            Network.Of(result.Mask, new() { FieldOfView = result.FieldOfView }).Length,
            Network.Of(result).Length
        );
        Assert.Equal(96, Network.Of(result, new() { FieldOfView = Figures.Draw(96, 96, (x, _) => x == 9) }).FieldSize);
    }

    [Fact]
    public void Pruning_counts_from_the_parents_surface_and_leaves_two_branches()
    {
        var network = new Sketch()
            .Line(10, new(0, 50), new(100, 50))
            .Line(10, new(100, 50), new(200, 50))
            .Line(2, new(100, 50), new(100, 62))
            .Line(10, new(200, 50), new(206, 50))
            .Line(10, new(200, 50), new(200, 57))
            .Build();
        Assert.Equal([225, 219, 207, 207], new[] { 0, 6.9, 7.1, 1000 }.Select(length => network.Pruned(length).Length));
        Assert.Single(network.Pruned(7.1).Branches);
    }

    [Fact]
    public void Another_spacing_scales_lengths_by_their_axes_and_widths_by_x()
    {
        var network = new Sketch().Line(3, new(0, 0), new(10, 10)).Build().WithSpacing(new(3, 4));
        Assert.Equal((50, 9, 12e6), (network.Length, network.Width, network.FieldSize));
    }

    [Fact]
    public void The_skeleton_of_a_built_network_is_the_samples_that_it_passes()
    {
        var network = new Sketch(new(new(20, 9))).Line(3, new(2, 4), new(30, 4)).Spot(new(1, 1), 2).Build();
        Laws.Equal(Figures.Draw(20, 9, (x, y) => (y == 4 && x >= 2) || (x, y) == (1, 1)), network.Skeleton());
    }
}
