using Filum.Measurement;

namespace Filum.Tests.Measurement;

/// <summary>What holds for any tree, however it is drawn and however the image is turned.</summary>
public class TreePropertyTests
{
    [Theory]
    [InlineData(false, Flaws.None)]
    [InlineData(false, Flaws.Beads)]
    [InlineData(false, Flaws.Tapers)]
    [InlineData(false, Flaws.RoughEdges)]
    [InlineData(false, Flaws.All)]
    [InlineData(true, Flaws.None)]
    [InlineData(true, Flaws.Beads)]
    [InlineData(true, Flaws.Tapers)]
    [InlineData(true, Flaws.RoughEdges)]
    [InlineData(true, Flaws.Blur)]
    [InlineData(true, Flaws.Blur | Flaws.ThickSlices)]
    [InlineData(true, Flaws.All)]
    public void Lengths_are_within_3_percent_and_junctions_exact(bool isVolume, Flaws flaws) =>
        Laws.ForSeeds(isVolume ? 12 : 60, random =>
        {
            var tree = new RandomTree(random, isVolume, flaws);
            var network = Network.Of(tree.Mask);
            Assert.Equal(tree.Length, network.Length, 0.03 * tree.Length);
            Assert.Equal((tree.Junctions, 0), (network.Count(NodeKind.Junction), network.LoopCount));
            Assert.True(MaskCheck.Of(network).AddsUp);

            // A bead adds to the mean width of the mask, but not to that of the pen.
            if (!flaws.HasFlag(Flaws.Beads))
                Assert.Equal(tree.Width, network.Width.Value, 0.1 * tree.Width);
        });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Mirrors_turns_and_padding_change_no_count(bool isVolume) => Laws.ForSeeds(60, random =>
        {
            var shape =
                random.Next(10) == 0
                    ? new RandomTree(random, isVolume, Flaws.All).Mask
                    : Figures.RandomMask(random, isVolume);
            var mask = Moved(shape, [0, 1, 2], [false, false, false], 1);
            var options = new NetworkOptions { Prune = random.Pick<double?>(null, null, 0) };
            int[] order = [0, 1, 2];
            random.Shuffle(order.AsSpan(0, isVolume ? 3 : 2));
            bool[] mirrors = [random.Next(2) == 0, random.Next(2) == 0, random.Next(2) == 0];
            Assert.Equal(
                Counts(Network.Of(mask, options)),
                Counts(Network.Of(Moved(mask, order, mirrors, random.Next(4)), options))
            );
        });

    [Theory]
    [InlineData(1.5)]
    [InlineData(2)]
    [InlineData(3.03)]
    public void Resampling_to_equal_spacing_changes_the_length_by_under_5_percent(double slices) =>
        Laws.ForSeeds(5, random =>
        {
            var drawn = new RandomTree(random, isVolume: true, Flaws.All).Mask;
            var mask = drawn.WithGeometry(new(drawn.Size, new(1, 1, slices)));
            var resampled = (Image<byte>)mask.ToIsotropic(interpolation: Interpolation.Nearest);
            var after = Network.Of(resampled);
            Assert.Equal(1, after.Length / Network.Of(mask).Length, 0.05);
            Laws.AtMost(after.Skeleton(), resampled);
            Assert.InRange(after.Skeleton().Samples.Count(byte.MaxValue), 0.5 * after.Length, 1.5 * after.Length);
        });

    [Fact]
    public void With_nothing_pruned_every_hole_of_a_plane_is_a_loop() => Laws.ForSeeds(200, random =>
        {
            var mask = Figures.RandomMask(random, volume: false);
            var topology = PlainTopology.Of(mask);
            Assert.Equal(topology.Components - topology.Euler, Network.Of(mask, new() { Prune = 0 }).LoopCount);
        });

    private static int[] Counts(Network network) =>
        [
            network.Branches.Count,
            network.LoopCount,
            network.ComponentCount,
            .. Enum.GetValues<NodeKind>().Select(network.Count),
        ];

    /// <summary>The mask with its axes in another order, some mirrored, and a margin all around.</summary>
    private static Image<byte> Moved(Image<byte> mask, int[] order, bool[] mirrors, int margin)
    {
        int[] sides = [mask.Width, mask.Height, mask.Depth];
        int[] margins = [margin, margin, mask.Size.IsVolume ? margin : 0];
        double[] spacings = [mask.Spacing.X, mask.Spacing.Y, mask.Spacing.Z];
        int[] size = [.. order.Select(axis => sides[axis] + (2 * margins[axis]))];
        var moved = new Image<byte>(
            new Geometry(
                new(size[0], size[1], size[2]),
                new(spacings[order[0]], spacings[order[1]], spacings[order[2]])
            )
        );
        for (int i = 0; i < mask.Samples.Length; i++)
        {
            if (mask.Samples[i] == 0)
                continue;
            var (x, y, z) = mask.Size.PositionOf(i);
            int[] from = [x, y, z];
            int[] to =
            [
                .. order.Select(axis => margins[axis] + (mirrors[axis] ? sides[axis] - 1 - from[axis] : from[axis])),
            ];
            moved[to[0], to[1], to[2]] = byte.MaxValue;
        }

        return moved;
    }
}
