using Filum.Segmentation;
using Filum.Tensors;

namespace Filum.Tests.Segmentation;

/// <summary>What real images hold beside thin structures, and what the options may and may not do.</summary>
public class HardImageTests
{
    public static TheoryData<string, bool> Strands =>
        new()
        {
            { "auto", false },
            { "auto", true },
            { "fibers", false },
            { "fibers", true },
            { "angiogram", true },
            { "cracks", false },
        };

    [Theory]
    [InlineData(3, false)]
    [InlineData(10, false)]
    [InlineData(36, false)]
    [InlineData(4, true)]
    [InlineData(20, true)]
    public void A_tube_is_whole_at_any_width_and_its_texture_is_not_traced(double width, bool isVolume)
    {
        var truth = Draw(isVolume, (x, y, z) => ToTube(x, y, z, isVolume) <= width / 2 ? 1 : 0);
        var image = Photographed(Draw(isVolume, (x, y, z) => truth[x, y, z] * (1 + (0.25 * Math.Sin(x + (0.3 * y))))));
        foreach (bool isDark in new[] { false, true })
        {
            var result = Auto.Segment(isDark ? image.Negative() : image);
            Assert.Equal(isDark ? Polarity.Dark : Polarity.Bright, result.Polarity);
            Assert.InRange(Evaluation.Score(result.Mask, truth).F1, 0.85, 1);
            Assert.InRange(width, result.Widths.Min / 2, result.Widths.Max * 2);
        }
    }

    [Theory]
    [MemberData(nameof(Strands))]
    public void Frames_steps_and_cell_bodies_are_left_out(string preset, bool isVolume)
    {
        var truth = Draw(isVolume, (x, y, z) => ToTube(x, y, z, isVolume) <= 2 ? 1 : 0);
        var image = Photographed(Draw(isVolume, (x, y, z) =>
            {
                bool isCell =
                    double.Hypot(double.Hypot((x % 40) - 20, y - (truth.Height / 5)), isVolume ? z - 20 : 0)
                    < 4 + (x / 40 % 4 * 2);
                bool isBeyondStep = y > (0.85 * truth.Height) - (x / 20.0);
                return y < 3 || isCell || isBeyondStep ? 1 : truth[x, y, z];
            }));
        var scores = Evaluation.Score(Bright(preset, image).Mask, truth, null, 2);

        // The threshold of an angiogram is so near the noise that a few specks stay on the face of the step.
        Assert.InRange(scores.Precision, preset == "angiogram" ? 0.9 : 0.99, 1);
        Assert.InRange(scores.Sensitivity, 0.95, 1);
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("fibers")]
    [InlineData("angiogram")]
    [InlineData("cracks")]
    public void A_mesh_that_fills_the_image_is_found(string preset)
    {
        foreach (var (period, width) in new[] { (16, 3), (8, 3), (12, 4), (6, 2) })
        {
            var mesh = Draw(false, (x, y, _) =>
                (x + (y / period % 2 * (period / 2))) % period < width || y % period < width ? 1 : 0
            );
            var mask = Bright(preset, Photographed(mesh, noise: 0.2)).Mask;
            Assert.InRange(Evaluation.Score(mask, mesh, null, 1).F1, 0.9, 1);
        }
    }

    [Theory]
    [MemberData(nameof(Strands))]
    public void Blurred_noise_is_no_mesh(string preset, bool isVolume)
    {
        var random = new Random(0);
        var noise = Draw(isVolume, (_, _, _) => random.Next(256));
        foreach (double sigma in new[] { 0.6, 1 })
            Assert.Equal(default, Bright(preset, Gaussian.Smooth(noise, sigma)).Mask.Range());
    }

    [Theory]
    [MemberData(nameof(Strands))]
    [InlineData("retina", false)]
    public void Nothing_outside_the_field_of_view_has_any_effect(string preset, bool isVolume)
    {
        var image = Photographed(Draw(isVolume, (x, y, z) => ToTube(x, y, z, isVolume) <= 2 ? 1 : 0));
        var view = Draw(isVolume, (x, y, _) =>
            double.Hypot(x - (image.Width / 2), y - (image.Height / 2)) < 0.45 * image.Height ? 1 : 0
        );
        var random = new Random(0);
        var spoiled = Draw(isVolume, (x, y, z) =>
            view[x, y, z] > 0
                ? image[x, y, z]
                : random.Pick(double.NaN, double.NegativeInfinity, random.Next(-5000, 5000))
        );
        var result = Bright(preset, image, new() { FieldOfView = view });
        Laws.Equal(result.Response, Bright(preset, spoiled, new() { FieldOfView = view }).Response);
        Laws.AtMost(result.Mask, view.ToMask());
        Assert.Equal(255, result.Mask.Range().Max);
    }

    [Theory]
    [MemberData(nameof(Strands))]
    [InlineData("retina", false)]
    public void What_was_found_can_be_given_again_and_changes_the_mask_gradually(string preset, bool isVolume)
    {
        var image = Phantom
            .Create(PhantomKind.Fibers, new() { Size = isVolume ? new(64, 64, 48) : new(256, 256), Seed = 2 })
            .Image;
        var found = Bright(preset, image);
        SegmentationOptions pinned = new() { Widths = found.Widths, Threshold = found.Threshold };
        Laws.Equal(found.Mask, Bright(preset, image, pinned).Mask);
        var (min, max) = found.Widths;
        SegmentationOptions[] near =
        [
            pinned with
            {
                Sensitivity = 1.05,
            },
            pinned with
            {
                Sensitivity = 0.95,
            },
            new() { Widths = (min, 1.05 * max) },
            new() { Widths = (0.95 * min, max) },
        ];
        Assert.All(near, options =>
            Assert.InRange(Evaluation.Score(Bright(preset, image, options).Mask, found.Mask).F1, 0.93, 1)
        );
        Assert.True(
            Bright(preset, image, pinned with { Threshold = 2 * found.Threshold }).Mask.Values().Sum()
                < found.Mask.Values().Sum()
        );
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("fibers")]
    [InlineData("angiogram")]
    public void A_stated_spacing_changes_no_sample(string preset)
    {
        var phantom = Phantom.Create(PhantomKind.Fibers, new() { Size = new(64, 64, 48), Seed = 3 });

        var stated = phantom.Image.WithGeometry(new(phantom.Image.Size, new(0.3, 0.3, 1)));
        Assert.Equal(Bright(preset, phantom.Image).Mask.Values(), Bright(preset, stated).Mask.Values());
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("fibers")]
    public void A_bright_line_does_not_hide_a_clear_dim_one(string preset)
    {
        var dim = Draw(false, (x, y, z) => ToTube(x, y - 70, z, false) <= 1.5 ? 1 : 0);
        var image = Photographed(
            Draw(false, (x, y, z) => ToTube(x, y + 70, z, false) <= 1.5 ? 6 : dim[x, y, z]),
            noise: 0.05
        );
        Assert.InRange(Evaluation.Score(Bright(preset, image).Mask, dim).Sensitivity, 0.9, 1);
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("fibers")]
    public void A_strong_glow_is_not_taken_for_a_wide_line(string preset)
    {
        var line = Draw(false, (x, y, z) => ToTube(x, y, z, false) <= 1.5 ? 1 : 0);
        var image = Photographed(
            Draw(false, (x, y, z) =>
                line[x, y, z] + (6 * Math.Exp(-0.5 * Math.Pow(double.Hypot(x - 160, y - 140) / 70, 2)))
            ),
            noise: 0.2
        );
        Assert.InRange(Evaluation.Score(Bright(preset, image).Mask, line).F1, 0.85, 1);
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("fibers")]
    [InlineData("angiogram")]
    public void A_ball_that_fills_most_of_a_stacks_depth_is_no_tube(string preset)
    {
        var ball = TestImages.Of<float>(new(80, 80, 32), (x, y, z) =>
            double.Hypot(double.Hypot(x - 40, y - 40), z - 16) < 10 ? 1 : 0
        );
        Assert.Equal(default, Bright(preset, Photographed(ball)).Mask.Range());
    }

    [Fact]
    public void A_fine_mesh_needs_no_polarity_and_outlasts_widths_that_are_twice_too_great()
    {
        var image = Photographed(Draw(false, (x, y, _) => x % 6 < 2 || y % 6 < 2 ? 1 : 0));
        Assert.Equal(255, Auto.Segment(image).Mask.Range().Max);

        var random = new Random(0);
        var uneven = Gaussian.Smooth(Draw(false, (_, _, _) => random.Next(2)), 3);
        image = Photographed(
            Draw(false, (x, y, z) => x % 12 < 3 || y % 12 < 3 ? 1 + (5 * (uneven[x, y, z] - 0.5)) : 0)
        );
        double[] shares =
        [
            .. Enumerable
                .Range(0, 22)
                .Select(step =>
                    Bright("auto", image, new() { Widths = (3 * Math.Pow(1.04, step), 24) }).Mask.Values().Average()
                    / 255
                ),
        ];
        Assert.InRange(shares[0], 0.3, 0.6);
        Assert.All(shares.Zip(shares.Skip(1)), pair => Assert.InRange(pair.First - pair.Second, -0.05, 0.05));
    }

    [Fact]
    public void A_hot_pixel_in_every_slice_is_no_tube()
    {
        var random = new Random(0);
        var image = Draw(true, (x, y, _) => (x % 23, y % 31) == (5, 7) ? 4000 : 100 + random.Next(9));
        Assert.Equal(default, Auto.Segment(image).Mask.Range());
    }

    [Fact]
    public void The_polarity_is_given_in_one_way_only()
    {
        var image = new Image<byte>(9, 9);
        Assert.Throws<ArgumentException>(() => Auto.Segment(image, new() { Invert = true }));
        Assert.Throws<ArgumentException>(() =>
            Fibers.Segment(image, new() { Invert = true, Polarity = Polarity.Dark })
        );
        Assert.Equal(Polarity.Dark, Fibers.Segment(image, new() { Invert = true }).Polarity);
    }

    private static SegmentationResult Bright(string preset, Image image, SegmentationOptions options = null) =>
        PresetTests.Segment(preset, image, (options ?? new()) with { Polarity = Polarity.Bright });

    private static Image<float> Draw(bool isVolume, Func<int, int, int, double> value) =>
        TestImages.Of<float>(isVolume ? new(120, 100, 48) : new(320, 280), value);

    private static double ToTube(int x, int y, int z, bool isVolume) =>
        isVolume
            ? double.Hypot(y - 50 - (5 * Math.Sin(x / 30.0)), z - 22 - (x / 30.0))
            : Math.Abs(y - 140 - (15 * Math.Sin(x / 50.0)));

    private static Image<float> Photographed(Image<float> specimen, double noise = 0.08)
    {
        var random = new Random(1);
        var blurred = Gaussian.Smooth(specimen, 0.7);
        return TestImages.Of<float>(specimen.Size, (x, y, z) =>
            60
            + (
                80
                * (
                    blurred[x, y, z]
                    + (2 * noise * (random.NextDouble() + random.NextDouble() + random.NextDouble() - 1.5))
                )
            )
        );
    }
}
