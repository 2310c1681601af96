using Filum.Measurement;

namespace Filum.Tests.Measurement;

/// <summary>No seam shows: tiles that are far smaller than any real one give what one tile gives.</summary>
public class TileTests
{
    /// <summary>
    /// A line is smoothed by its mean radius, which a window that holds only a part of it finds a little different.
    /// </summary>
    private const double LengthTolerance = 0.005;

    [Theory]
    [InlineData(false, Flaws.None)]
    [InlineData(false, Flaws.All)]
    [InlineData(true, Flaws.None)]
    [InlineData(true, Flaws.All)]
    public void Trees_are_joined_across_seams(bool isVolume, Flaws flaws) =>
        Laws.ForSeeds(isVolume ? 2 : 6, random =>
            AssertNoSeams(new RandomTree(random, isVolume, flaws).Mask, new(), random.Next(30, 60))
        );

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Meshes_keep_their_loops(bool isVolume) => Laws.ForSeeds(isVolume ? 1 : 3, random =>
        {
            var mask = Meshes.Draw(isVolume ? new(170, 100, 40) : new(300, 200), random);
            var network = AssertNoSeams(mask, new() { Prune = random.Pick<double?>(null, 0, 6) }, random.Next(40, 60));
            Assert.True(network.LoopCount > 5);
        });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Noise_keeps_its_topology(bool isVolume) => Laws.ForSeeds(8, random =>
        {
            double share = isVolume ? 0.4 * random.NextDouble() : random.NextDouble();
            var mask = Figures.Draw(isVolume ? new(90, 9, 7) : new(110, 16), Spacing.Pixels, _ =>
                random.NextDouble() < share
            );
            AssertNoSeams(mask, new() { Prune = random.Pick<double?>(null, 0) }, random.Next(20, 40));
        });

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void A_body_that_is_thicker_than_the_margin_may_lie_on_a_seam(bool isVolume, bool hasBranches)
    {
        double radius = isVolume ? 22 : 90;
        var size = isVolume ? new ImageSize(150, 60, 50) : new(400, 300);
        var center = new Vec(size.Width / 2.0, size.Height / 2.0, size.Depth / 2);

        // The specks make the runs short, and so the usual margin narrow.
        var mask = Figures.Draw(size, Spacing.Pixels, at =>
            (at - center).Length < radius
            || (hasBranches && (IsOnLine(at, 10) || IsOnLine(at, 100)))
            || (at.Y < 4 && at.X % 3 == 0 && at.Y % 3 == 0 && at.Z % 3 == 0)
        );
        AssertNoSeams(mask, new(), size.Width / 4);

        bool IsOnLine(Vec at, double degrees) => (at - center).Cross(Figures.Direction(degrees)).Length < 1.6;
    }

    [Fact]
    public void A_sheet_may_lie_across_seams() =>
        AssertNoSeams(
            Figures.Draw(new(200, 90, 6), Spacing.Pixels, at =>
                double.Hypot(at.X - 100, 2.2 * (at.Y - 45)) < 95 && at.Z is 2 or 3
            ),
            new(),
            50
        );

    [Theory]
    [InlineData(12)]
    [InlineData(140)]
    public void A_ring_has_one_node_though_no_window_holds_it(double radius)
    {
        var mask = Figures.Draw(300, 300, (x, y) => Math.Abs(double.Hypot(x - 150.3, y - 149.6) - radius) < 2);
        var ring = Assert.Single(AssertNoSeams(mask, new(), 16).Branches);
        Assert.Equal(NodeKind.Ring, ring.Start.Kind);
        Assert.Equal(ring.Points[0], ring.Points[^1]);
    }

    [Fact]
    public void Neighbors_that_differ_are_traced_again_until_they_agree() => Laws.ForSeeds(6, random =>
        {
            var mask = Figures.Draw(60, 30, (_, _) => random.NextDouble() < 0.45);
            var tiled = Network.Of(
                mask,
                new()
                {
                    Prune = 0,
                    TileSide = 15,
                    MarginPixels = 0,
                }
            );
            var topology = PlainTopology.Of(mask);
            Assert.Equal((topology.Components, topology.Holes), (tiled.ComponentCount, tiled.LoopCount));
        });

    [Fact]
    public void Lines_may_run_along_seams()
    {
        var mask = Figures.Draw(258, 258, (x, y) => (x + 2) % 64 < 4 || (y + 2) % 64 < 4);
        Assert.Equal(16, AssertNoSeams(mask, new(), 64).LoopCount);
    }

    [Fact]
    public void Repeated_layers_are_found_in_the_whole_mask() => Laws.ForSeeds(1, random =>
        {
            var drawn = new RandomTree(random, isVolume: true, Flaws.None).Mask;
            var thick = drawn.WithGeometry(new(drawn.Size, new(1, 1, 2)));
            AssertNoSeams((Image<byte>)thick.ToIsotropic(interpolation: Interpolation.Nearest), new(), 70);
        });

    [Fact]
    public void Labels_holes_and_the_field_of_view_span_tiles() => Laws.ForSeeds(3, random =>
        {
            var mesh = Meshes.Draw(new(300, 200), random);
            var labels = TestImages.Of<ushort>(300, 200, (x, y) => mesh[x, y] == 0 ? 0 : 300 + ((x + y) / 170));
            var view = Figures.Draw(300, 200, (x, y) => double.Hypot(x - 150, y - 100) < 140);
            AssertNoSeams(
                labels,
                new()
                {
                    Labels = true,
                    FieldOfView = view,
                    FillHoles = 700,
                },
                45
            );
        });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Slabs_find_the_holes_of_the_whole(bool isVolume) => Laws.ForSeeds(60, random =>
        {
            var mask = Figures.RandomMask(random, isVolume);
            var room = new MeasuringRoom(TileRoom.Unlimited, 0) { TileSide = random.Next(1, 5) };
            var packed = MaskReading.ObjectsOf(ImageSource.Of(mask), null, false, room, default)[0].Mask;
            var whole = new Holes(RunMask.Of(mask));
            var bySlab = new PackedHoles(packed, default);
            Assert.Equal(whole.Sizes.Order(), bySlab.Sizes.Order());
            Assert.Equal(whole.UpTo(4), bySlab.UpTo(4, default));
        });

    private static Network AssertNoSeams(Image mask, NetworkOptions options, int side)
    {
        var whole = Network.Of(mask, options);
        var tiled = Network.Of(mask, options with { TileSide = side });
        Assert.Equal(Counts(whole), Counts(tiled));
        Assert.Equal(whole.Length, tiled.Length, LengthTolerance * whole.Length);
        Assert.Equal(whole.Width ?? 0, tiled.Width ?? 0, LengthTolerance * (whole.Width ?? 0));
        Assert.Equal(whole.Size, tiled.Size);
        Assert.Equal(whole.Surface, tiled.Surface, 1e-9 * whole.Surface);
        Assert.Equal(Pieces(whole), Pieces(tiled));
        Assert.True(whole.Skeleton().Samples.SequenceEqual(tiled.Skeleton().Samples));
        Assert.Equal(whole.Source.Flatness, tiled.Source.Flatness, 0.02 * whole.Source.Flatness);
        return tiled;
    }

    private static IEnumerable<(double?, double)> Pieces(Network network) =>
        network.Pieces.Select(piece => (piece.Label, piece.Size)).Order();

    private static int[] Counts(Network network) =>
        [
            network.Branches.Count,
            network.LoopCount,
            network.ComponentCount,
            network.TangleCount,
            .. Enum.GetValues<NodeKind>().Select(network.Count),
        ];
}
