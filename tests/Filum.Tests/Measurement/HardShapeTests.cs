using Filum.Measurement;

namespace Filum.Tests.Measurement;

/// <summary>
/// Shapes that are no plain bars, at several sizes and angles: lengths within 3%, and widths within 10%.
/// </summary>
public class HardShapeTests
{
    private static readonly int[] Angles = [0, 10, 25, 45, 70];
    private static readonly Vec Center = new(110.3, 110.6, 0);

    [Theory]
    [InlineData(2, 25)]
    [InlineData(4, 12)]
    [InlineData(3, 45)]
    public void A_line_through_a_disk_is_whole(double width, double radius) => Assert.All(Angles, angle =>
        {
            var mask = Plane(at => ToAxis(at, Figures.Direction(angle), 180) <= width / 2 || at.Length <= radius);
            AssertOneBranch(180, mask.Samples.Count(byte.MaxValue) / 180.0, Network.Of(mask));
        });

    [Theory]
    [InlineData(30, 25)]
    [InlineData(16, 14)]
    public void A_thick_parent_keeps_its_end_beyond_a_thin_lateral(double width, double fromEnd) =>
        Assert.All(Angles, angle =>
        {
            var axis = Figures.Direction(angle);
            var across = Figures.Direction(angle + 90);
            var middle = (axis * (80 - fromEnd + (width / 2))) + (across * 25);
            var network = Network.Of(
                Plane(at => ToAxis(at, axis, 160) <= width / 2 || ToAxis(at - middle, across, 50) <= 1.5)
            );
            Assert.Equal(1, network.Count(NodeKind.Junction));
            Assert.Equal(210, network.Length, 0.03 * 210);
        });

    [Theory]
    [InlineData(30, 8)]
    [InlineData(20, 8)]
    public void A_sharp_bend_is_no_junction(double opening, double width) => Assert.All(Angles, angle =>
        {
            Vec[] legs = [Figures.Direction(angle), Figures.Direction(angle + opening)];
            var mask = Plane(at => legs.Any(leg => ToAxis(at - (leg * 45), leg, 90) <= width / 2));
            Assert.Single(Network.Of(mask).Branches);
        });

    [Theory]
    [InlineData(27, 24)]
    [InlineData(45, 35)]
    public void An_oblique_pipe_is_filled_up_to_its_mouths(double angle, double elevation)
    {
        var axis = Figures.Direction(angle, elevation);
        var pipe = Space(new(66, 56, 52), at =>
            Math.Abs(at.Dot(axis)) <= 60 && at.Cross(axis).Length is > 9.5 and <= 12
        );
        AssertOneBranch(120, 24, Network.Of(pipe, new() { FillLumens = true }));
    }

    [Fact]
    public void A_tube_through_a_ball_is_whole() => Assert.All(Angles, angle =>
        {
            var mask = Space(new(50, 50, 25), at =>
                ToAxis(at, Figures.Direction(angle, 20), 80) <= 3 || at.Length <= 14
            );
            Assert.Equal(80, Assert.Single(Network.Of(mask).Branches).Length, 0.03 * 80);
        });

    [Fact]
    public void The_neurites_of_a_cell_body_meet_in_one_junction()
    {
        int[] angles = [0, 50, 130, 200, 290];
        var network = Network.Of(
            Plane(at =>
                at.Length <= 22
                || angles.Any(angle =>
                    ToAxis(
                        at - (Figures.Direction(angle) * 50) - (Figures.Direction(angle + 90) * 5),
                        Figures.Direction(angle),
                        100
                    ) <= 1.5
                )
            )
        );
        Assert.Equal(5, Assert.Single(network.Nodes, node => node.Kind == NodeKind.Junction).Degree);
    }

    [Theory]
    [InlineData(3, 6)]
    [InlineData(3, 9)]
    [InlineData(1.5, 12)]
    public void A_flat_tube_is_one_branch_whichever_way_it_is_flat(double minor, double major) =>
        Laws.ForSeeds(8, random =>
        {
            var axis = Figures.Direction(random.Next(180), random.Pick(0, random.Next(-60, 60)));
            var thin = axis.Cross(random.Pick(new Vec(0, 0, 1), Figures.Direction(random.Next(180), 70))).Unit;
            var wide = axis.Cross(thin);
            var half = Vec.Of(k => (55 * Math.Abs(axis[k])) + major + 3 + random.NextDouble());
            var mask = Space(half, at =>
                new Vec(
                    Math.Max(0, Math.Abs(at.Dot(axis)) - 55) / minor,
                    at.Dot(thin) / minor,
                    at.Dot(wide) / major
                ).Length <= 1
            );
            AssertOneBranch(110, 2 * Math.Sqrt(minor * major), Network.Of(mask));
        });

    [Theory]
    [InlineData(100, 20)]
    [InlineData(60, 20)]
    [InlineData(200, 30)]
    public void A_crack_reaches_to_its_points(double length, double widest) => Assert.All(Angles, angle =>
        {
            var axis = Figures.Direction(angle);
            var mask = Plane(at => at.Cross(axis).Length <= widest / 2 * (1 - Math.Pow(2 * at.Dot(axis) / length, 2)));
            AssertOneBranch(length, 2 * widest / 3, Network.Of(mask));
        });

    [Theory]
    [InlineData(3, false)]
    [InlineData(15, false)]
    [InlineData(25, false)]
    [InlineData(7, true)]
    public void A_vessel_ends_where_its_axis_leaves_the_image_or_the_view(double width, bool isVolume) =>
        Assert.All([15, 20, 30, 45, 60, 90], angle =>
        {
            const int Margin = 20;
            var axis = Figures.Direction(angle);
            double length = Math.Max(90, (width + 6) / -axis.Y);
            var cap = new Vec(20.3, -0.5 - (axis.Y * length), isVolume ? (width / 2) + 2.2 : 0);
            AssertOneBranch(length, width, Network.Of(Draw(0, Vessel)));
            AssertOneBranch(
                length,
                width,
                Network.Of(Draw(Margin, Vessel), new() { FieldOfView = Draw(Margin, at => at.Y >= 0) })
            );

            bool Vessel(Vec at) => (at - cap - (axis * Math.Max(0, (at - cap).Dot(axis)))).Length <= width / 2;

            Image<byte> Draw(int above, Func<Vec, bool> inside) =>
                Figures.Draw(
                    new((int)(2 * length) + 60, (int)(cap.Y + width) + above, isVolume ? (int)width + 6 : 1),
                    Spacing.Pixels,
                    at => inside(at with { Y = at.Y - above })
                );
        });

    [Theory]
    [InlineData(40, 3, 15, 60, 3)]
    [InlineData(26, 4, 38, 10, 19)]
    [InlineData(50, 1, 8, 7, 12)]
    public void Thin_laterals_on_a_thick_root_each_have_a_junction(
        double root,
        double width,
        double length,
        double apart,
        int count
    ) => Assert.All([0, 25], angle =>
        {
            var axis = Figures.Direction(angle);
            var up = Figures.Direction(angle + 90);
            var center = new Vec(160.3, 120.1, 0);
            var mask = Figures.Draw(new(320, 240), Spacing.Pixels, at =>
                ToAxis(at - center, axis, 250) <= root / 2
                || Enumerable
                    .Range(0, count)
                    .Any(i =>
                        ToAxis(
                            at - center - (axis * (apart * (i - ((count - 1) / 2.0)))) - (up * ((root + length) / 2)),
                            up,
                            length
                        ) <= Math.Max(0.6, width / 2)
                    )
            );
            Assert.Equal(count, Network.Of(mask).Count(NodeKind.Junction));
            Assert.Equal(count, Network.Of(mask, new() { Prune = 5 }).Count(NodeKind.Junction));
        });

    [Theory]
    [InlineData(6)]
    [InlineData(12)]
    public void Fibers_cross_in_one_junction_at_any_angle(double width) => Assert.All([20, 30, 45, 60, 90], angle =>
        {
            var network = Network.Of(
                Plane(at =>
                    Math.Min(ToAxis(at, Figures.Direction(17), 180), ToAxis(at, Figures.Direction(17 + angle), 180))
                    <= width / 2
                )
            );
            Assert.Equal((4, 1), (network.Branches.Count, network.Count(NodeKind.Junction)));
            Assert.Equal(360, network.Length, 0.03 * 360);
        });

    [Theory]
    [InlineData(30)]
    [InlineData(-20)]
    public void A_sheared_grid_gives_the_sizes_in_the_world(double tilt)
    {
        var (sin, cos) = double.SinCosPi(tilt / 180);
        var axis = new Vec(1, 2, 2).Unit;
        var size = new ImageSize(50, 110, 44);
        var drawn = Figures.Draw(size, new(1, 1, 1.5), at => ToAxis(World(at) - World(new(25, 55, 33)), axis, 70) <= 4);
        var placement = new Placement(default, new(1, 0, 0), new(0, 1, 0), new(0, sin, cos));
        var network = Network.Of(drawn.WithGeometry(drawn.Geometry with { Placement = placement }));
        AssertOneBranch(70, 8, network);
        Assert.Equal(size.Count * 1.5 * cos, network.FieldSize, 1e-6);

        Vec World(Vec at) => new(at.X, at.Y + (sin * at.Z), cos * at.Z);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Holes_are_those_pieces_of_the_background_that_reach_no_border(bool isVolume) =>
        Laws.ForSeeds(100, random =>
        {
            var mask = Figures.RandomMask(random, isVolume);
            var holes = new Holes(RunMask.Of(mask));
            Assert.Equal(PlainTopology.Of(mask).Holes, holes.Sizes.Count());
            var filled = RunMask.Of(mask).With(holes.UpTo(3));
            Assert.Equal(mask.Samples.Count(byte.MaxValue) + holes.Sizes.Where(size => size <= 3).Sum(), filled.Count);
            Assert.Equal(holes.Sizes.Count(size => size > 3), PlainTopology.Of(filled.ToImage()).Holes);
        });

    [Fact]
    public void Pinholes_are_noticed_and_can_be_filled()
    {
        var mask = Plane(at => ToAxis(at, Figures.Direction(0), 100) <= 7.5);
        mask[80, 110] = mask[110, 108] = mask[135, 113] = 0;
        Assert.Equal([1, 1, 1], MaskCheck.Of(Network.Of(mask)).Pinholes);
        AssertOneBranch(100, 15, Network.Of(mask, new() { FillHoles = 4 }));
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(30, 20)]
    [InlineData(90, 80)]
    public void The_wall_of_an_open_tube_is_noticed_and_can_be_filled(double angle, double elevation)
    {
        var axis = Figures.Direction(angle, elevation);
        var half = Vec.Of(k => (60 * Math.Abs(axis[k])) + 11.3);
        var mask = Space(half, at => Math.Abs(at.Dot(axis)) <= 60 && at.Cross(axis).Length is >= 5 and <= 7.5);
        Assert.True(MaskCheck.Of(Network.Of(mask)).IsHollow);
        AssertOneBranch(120, 15, Network.Of(mask, new() { FillLumens = true }));
    }

    [Fact]
    public void A_mesh_of_the_network_is_no_lumen()
    {
        var ring = RunMask.Of(Space(new(30, 30, 8), at => double.Hypot(double.Hypot(at.X, at.Y) - 20, at.Z) <= 4));
        Assert.Equal(ring.Count, Lumens.Fill(ring).Count);
    }

    [Fact]
    public void A_plate_fails_the_cross_check()
    {
        var check = MaskCheck.Of(
            Network.Of(Space(new(40, 40, 6), at => double.Hypot(at.X, at.Y) <= 35 && Math.Abs(at.Z) <= 1))
        );
        Assert.False(check.AddsUp || check.IsHollow);
    }

    [Fact]
    public void Labels_that_touch_are_measured_apart()
    {
        var labels = TestImages.Of<ushort>(130, 50, (x, y) =>
            x is >= 10 and < 110 && y is >= 20 and < 32 ? (y < 25 ? 700 : 3) : 0
        );
        var network = Network.Of(labels, new() { Labels = true });
        Assert.Equal([7, 5], network.Branches.Select(branch => Math.Round(branch.Width)));
        Assert.Equal([3, 700], network.Source.Objects.Select(one => one.Label.Value));
    }

    /// <summary>The distance to a stretch of some length whose middle is the origin.</summary>
    private static double ToAxis(Vec at, Vec axis, double length) =>
        (at - (axis * Math.Clamp(at.Dot(axis), -length / 2, length / 2))).Length;

    private static Image<byte> Plane(Func<Vec, bool> inside) =>
        Figures.Draw(new(220, 220), Spacing.Pixels, at => inside(at - Center));

    private static Image<byte> Space(Vec half, Func<Vec, bool> inside) =>
        Figures.Draw(new((int)(2 * half.X), (int)(2 * half.Y), (int)(2 * half.Z)), Spacing.Pixels, at =>
            inside(at - half)
        );

    private static void AssertOneBranch(double length, double width, Network network)
    {
        var branch = Assert.Single(network.Branches);
        Assert.Equal(length, branch.Length, 0.03 * length);
        Assert.Equal(width, branch.Width, 0.1 * width);
    }
}
