using Filum.Measurement;
using Filum.Segmentation;
using Filum.Tensors;
using static Filum.Tests.Segmentation.Drawn;

namespace Filum.Tests.Segmentation;

public class GapTests
{
    private static readonly ImageSize Plane = new(200, 120);
    private static readonly ImageSize Volume = new(200, 120, 24);

    [Theory]
    [InlineData(false, 3)]
    [InlineData(false, 9)]
    [InlineData(false, 20)]
    [InlineData(true, 4)]
    [InlineData(true, 10)]
    public void A_gap_is_closed_at_the_lines_width_with_any_guide_or_none(bool isVolume, double width)
    {
        var truth = Mask(isVolume ? Volume : Plane, width, t =>
            new(20 + (160 * t), 60 + (20 * Math.Sin(3 * t)), isVolume ? 8 + (6 * t) : 0)
        );
        var cut = Without(truth, x => x is >= 90 and < 104);
        foreach (var guide in new[] { null, Picture(truth, 15), Picture(truth, 15, isDark: true), Picture(cut, 15) })
        {
            var result = Gaps.Bridge(cut, new() { Guide = guide });
            Assert.Equal((1, 1, 0), (Pieces(result.Mask), result.Joins, result.Extensions));
            Assert.InRange(Evaluation.Score(result.Bridges, Without(truth, x => x is < 90 or >= 104)).F1, 0.7, 1);
            Assert.Equal(result.Mask.Values(), cut.Values().Zip(result.Bridges.Values(), (own, added) => own + added));
        }

        Laws.Equal(cut, Gaps.Bridge(cut, new() { Guide = Picture(truth, 15), MaxGap = 8 }).Mask);
    }

    [Fact]
    public void An_end_is_carried_round_a_bend_to_a_branch_only_where_the_guide_shows_a_line()
    {
        var trunk = Segment(new(170, 10), new(170, 110));
        var truth = Mask(Plane, 3, trunk, t => new(20 + (150 * t), 60 + (18 * Math.Sin(8 * t))));
        var cut = Without(truth, x => x is >= 80 and < 169);
        var joined = Gaps.Bridge(cut, new() { Guide = Picture(truth, 25) }).Mask;
        Assert.Equal(1, Pieces(joined));
        Assert.InRange(Evaluation.Score(joined, truth, null, 1.5).F1, 0.99, 1);
        Laws.Equal(cut, Gaps.Bridge(cut, new() { Guide = Picture(cut, 25) }).Mask);

        var view = TestImages.Of<byte>(Plane, (x, _, _) => x < 120 ? 255 : 0);
        Laws.AtMost(Gaps.Bridge(cut, new() { Guide = Picture(truth, 25), FieldOfView = view }).Bridges, view);
    }

    [Theory]
    [InlineData(100, 53, 100, 10)]
    [InlineData(100, 53, 20, 53)]
    [InlineData(188, 67, 188, 115)]
    [InlineData(186, 68, 199, 68)]
    public void An_end_that_merely_lies_near_a_fiber_is_left(int x, int y, int farX, int farY)
    {
        var mask = Mask(Plane, 3, Segment(new(10, 60), new(180, 60)), Segment(new(x, y), new(farX, farY)));
        Laws.Equal(mask, Gaps.Bridge(mask).Mask);
        Laws.Equal(mask, Gaps.Bridge(mask, new() { Guide = Picture(mask, 15) }).Mask);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_row_of_beads_is_followed_whether_or_not_the_mask_has_them(bool isVolume)
    {
        var size = isVolume ? Volume : Plane;
        double z = isVolume ? 12 : 0;
        var line = Segment(new(10, 60, z), new(60, 60, z));
        var beads = Enumerable.Range(1, 12).Select(i => new Position(60 + (9 * i), 60 + (0.2 * i * i), z)).ToList();
        var beaded = Mask(size, 4, [line, .. beads.Select(bead => Segment(bead, bead))]);
        Assert.Equal(1, Pieces(Gaps.Bridge(beaded).Mask));
        var followed = Gaps.Bridge(Mask(size, 4, line), new() { Guide = Picture(beaded, 5) }).Mask;
        Assert.Equal(1, Pieces(followed));
        Assert.InRange(Evaluation.Score(followed, beaded, null, 1.5).Sensitivity, 0.95, 1);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_halo_along_a_rim_is_no_line(bool hasView)
    {
        static double Radius(int x, int y) => double.Hypot(x - 100, y + 100);
        static double Light(double radius) =>
            radius < 190 ? 150
            : radius < 194 ? 150 - (37 * (radius - 190))
            : radius < 198 ? 2
            : 14;
        var mask = Mask(Plane, 3, Segment(new(30, 40), new(95, 88)));
        var photograph = TestImages.Of<float>(Plane, (x, y, _) => Light(Radius(x, y)) * (mask[x, y] > 0 ? 0.8 : 1));
        var view = hasView ? TestImages.Of<byte>(Plane, (x, y, _) => Radius(x, y) < 193 ? 255 : 0) : null;
        var result = Gaps.Bridge(mask, new() { Guide = photograph, FieldOfView = view });
        Assert.InRange(result.Bridges.Samples.Count(byte.MaxValue), 0, 30);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Two_lines_that_leave_at_a_rim_are_not_joined_along_it(bool hasView)
    {
        var mask = Mask(Plane, 3, Segment(new(20, 35), new(89, 60)), Segment(new(111, 60), new(180, 35)));
        var photograph = TestImages.Of<float>(Plane, (x, y, _) => y >= 66 ? 5 : 150 - (mask[x, y] > 0 ? 12 : 0));
        var view = hasView ? TestImages.Of<byte>(Plane, (_, y, _) => y < 65 ? 255 : 0) : null;
        Assert.Equal(1, Pieces(Gaps.Bridge(mask).Mask));
        Assert.Equal(2, Pieces(Gaps.Bridge(mask, new() { Guide = photograph, FieldOfView = view }).Mask));
    }

    [Fact]
    public void Without_a_guide_a_thick_end_is_not_joined_to_the_side_of_a_thinner_line() => Laws.ForSeeds(40, random =>
        {
            double width = random.Next(7, 15);
            var (sin, cos) = Math.SinCos(0.4 + random.NextDouble());
            var tip = new Position(100, 95 - (width * (1.2 + random.NextDouble())));
            var thick = Mask(Plane, width, Segment(new(tip.X - (60 * cos), tip.Y - (60 * sin)), tip));
            var thin = Mask(Plane, random.Next(3, 6), Segment(new(20, 95), new(190, 100)));
            var mask = TestImages.Of<byte>(Plane, (x, y, _) => thick[x, y] | thin[x, y]);
            Laws.Equal(mask, Gaps.Bridge(mask).Mask);
        });

    [Fact]
    public void Parallel_fibers_with_staggered_gaps_stay_apart()
    {
        var upper = Mask(Plane, 3, Segment(new(10, 55), new(190, 55)));
        var lower = Mask(Plane, 3, Segment(new(10, 65), new(190, 65)));
        var truth = TestImages.Of<byte>(Plane, (x, y, _) => upper[x, y] | lower[x, y]);
        var cut = TestImages.Of<byte>(Plane, (x, y, _) => x - (y > 60 ? 18 : 0) is >= 80 and < 100 ? 0 : truth[x, y]);
        var result = Gaps.Bridge(cut, new() { Guide = Picture(truth, 10) });
        Assert.Equal((2, 2), (Pieces(result.Mask), result.Joins));
    }

    [Fact]
    public void Specks_and_noise_grow_no_lines()
    {
        var random = new Random(1);
        var specks = Enumerable
            .Range(0, 25)
            .Select(_ => new Position(random.Next(200), random.Next(120)))
            .Select(at => Segment(at, at));
        var mask = Mask(Plane, 4, [.. specks]);
        Laws.Equal(mask, Gaps.Bridge(mask, new() { Guide = Picture(mask, 30) }).Mask);
        Assert.Equal(default, Gaps.Bridge(new Image<byte>(5, 4)).Mask.Range());
    }

    [Fact]
    public void The_threads_change_nothing()
    {
        var phantom = Phantom.Create(PhantomKind.Fibers, new() { Size = new(300, 240) });
        var cut = Without(phantom.Truth, x => x % 40 < 7);
        var result = Gaps.Bridge(cut, new() { Guide = phantom.Image });
        Assert.InRange(Evaluation.Score(result.Mask, phantom.Truth, null, 1).Sensitivity, 0.95, 1);
        Laws.Equal(result.Mask, Gaps.Bridge(cut, new() { Guide = phantom.Image }, new() { MaxThreads = 1 }).Mask);
    }

    [Theory]
    [InlineData("auto", false)]
    [InlineData("fibers", true)]
    [InlineData("angiogram", true)]
    [InlineData("cracks", false)]
    public void A_preset_bridges_a_break_unless_the_greatest_gap_is_0(string preset, bool isVolume)
    {
        double z = isVolume ? 12 : 0;
        var line = Mask(isVolume ? Volume : Plane, 3, Segment(new(5, 50, z), new(195, 70, z)));
        var image = Picture(Without(line, x => x is >= 96 and < 104), 4);
        SegmentationOptions bright = new() { Polarity = Polarity.Bright };
        Assert.Equal(2, Pieces(PresetTests.Segment(preset, image, bright with { MaxGap = 0 }).Mask));
        Assert.Equal(1, Pieces(PresetTests.Segment(preset, image, bright).Mask));
    }

    [Fact]
    public void Smoothed_tiles_are_the_smoothed_image_across_their_seams() => Laws.ForSeeds(6, random =>
        {
            var size = random.Pick<ImageSize>(new(150, 90), new(40, 37, 35));
            var image = Gaussian.Smooth(TestImages.Noise<byte>(size, random), 3);
            double sigma = random.Pick(0.7, 1.3, 2.5);
            var expected = Gaussian.Smooth(image, sigma);
            var tiles = new SmoothedTiles(ImageSource.Of(image), sigma, _ => { });
            for (int trial = 0; trial < 300; trial++)
            {
                var (x, y, z) = (Inner(size.Width), Inner(size.Height), size.IsVolume ? Inner(size.Depth) : 0);
                Assert.Equal(
                    expected[x, y, z],
                    tiles.At(new(x, y, z)),
                    (sigma > 2 ? 0.12 : 0.01) * expected.Range().Length
                );
            }

            int Inner(int length) => random.Next(8, length - 8);
        });

    [Fact]
    public void Wrong_options_are_refused()
    {
        var mask = new Image<byte>(9, 9);
        Assert.Throws<ArgumentException>(() => Gaps.Bridge(mask, new() { Guide = new Image<byte>(8, 9) }));
        Assert.Throws<ArgumentException>(() => Gaps.Bridge(mask, new() { MaxGap = double.NaN }));
    }

    private static Image<byte> Without(Image<byte> mask, Func<int, bool> columns) =>
        TestImages.Of<byte>(mask.Size, (x, y, z) => columns(x) ? 0 : mask[x, y, z]);
}
