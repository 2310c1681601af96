using Filum.Adaptive;
using Filum.Classical;
using Filum.Tests.Classical;

namespace Filum.Tests.Adaptive;

public class AdaptiveTests
{
    [Fact]
    public void The_decomposition_equals_its_definition_and_sums_back_to_the_image() =>
        ForCases(
            (image, scales, shape, tolerance) =>
            {
                double[][] levelings = Levelings(image, scales, shape);
                var parts = Decomposition.Of(
                    image,
                    scales,
                    shape == Shape.Hexagon ? shape : Shape.Disk,
                    new() { MaxThreads = 1 + (image.Width % 3) }
                );
                Assert.Equal(scales.Sizes, parts.Textures.Select(texture => texture.Scale));
                Assert.Equal(levelings[^1].Average(), parts.Constant, tolerance);
                foreach (var (i, (_, texture)) in parts.Textures.Index())
                    Laws.Equal([.. levelings[i].Zip(levelings[i + 1], (a, b) => a - b)], texture, tolerance);
                Laws.Equal(
                    [
                        .. parts
                            .Structure.Values()
                            .Select(
                                (s, i) =>
                                    parts.Constant + s + parts.Textures.Sum(texture => (double)texture.Image.Samples[i])
                            ),
                    ],
                    image,
                    tolerance
                );
            }
        );

    [Fact]
    public void The_four_operators_equal_their_definitions() =>
        ForCases(
            (image, scales, shape, tolerance) =>
            {
                double[][] levelings = Levelings(image, scales, shape);
                var adaptive = new AdaptiveMorphology(scales, new(shape));
                Laws.Equal(Sum((m, g) => m.Dilate(g)), adaptive.Dilate(image), tolerance);
                Laws.Equal(Sum((m, g) => m.Erode(g)), adaptive.Erode(image), tolerance);
                Laws.Equal(Sum((m, g) => m.Open(g)), adaptive.Open(image), tolerance);
                Laws.Equal(Sum((m, g) => m.Close(g)), adaptive.Close(image), tolerance);

                double[] Sum(Func<PlainMorphology, double[], double[]> apply) =>
                    scales
                        .Sizes.Select(
                            (n, i) =>
                                apply(
                                    PlainMorphology.Of(shape, n, image.Geometry),
                                    [.. levelings[i].Zip(levelings[i + 1], (a, b) => a - b)]
                                )
                        )
                        .Aggregate(
                            apply(PlainMorphology.Of(shape, scales.Largest, image.Geometry), levelings[^1]),
                            (sum, term) => [.. sum.Zip(term, (a, b) => a + b)]
                        );
            }
        );

    [Fact]
    public void They_are_dual_and_extensive_or_anti_extensive() =>
        ForCases(
            (image, scales, shape, tolerance) =>
            {
                var (adaptive, negative) = (new AdaptiveMorphology(scales, new(shape)), image.ConvertTo<float>(-1));
                Laws.Equal(adaptive.Dilate(image), adaptive.Erode(negative).ConvertTo<float>(-1), tolerance);
                Laws.Equal(adaptive.Open(image), adaptive.Close(negative).ConvertTo<float>(-1), tolerance);
                Laws.AtMost(adaptive.Erode(image), adaptive.Open(image), tolerance);
                Laws.AtMost(adaptive.Open(image), image);
                Laws.AtMost(image, adaptive.Close(image));
                Laws.AtMost(image, adaptive.Dilate(image));
            }
        );

    [Fact]
    public void Derived_operators_are_built_from_those_four_each_decomposing_anew() =>
        ForCases(
            (image, scales, shape, tolerance) =>
            {
                var m = new AdaptiveMorphology(scales, new(shape));
                double[] f = image.Values(),
                    d = m.Dilate(image).Values(),
                    e = m.Erode(image).Values();
                double[] lower = m.Open(m.Close(m.Open(image))).Values(),
                    upper = m.Close(m.Open(m.Close(image))).Values();
                Laws.Equal([.. f.Select((value, i) => d[i] + e[i] - (2 * value))], m.Laplacian(image), tolerance);
                Laws.Equal(
                    [.. f.Select((value, i) => new[] { value, lower[i], upper[i] }.Order().ElementAt(1))],
                    m.Center(image)
                );
            }
        );

    [Fact]
    public void The_experiments_noise_has_its_stated_strength_and_both_centers_reduce_it()
    {
        var rows = DenoisingExperiment.Run(TestImages.Of<byte>(96, 96, (_, _) => 128), new(1, 1, 2), new(Shape.Disk));
        Assert.Equal([10, 20, 40, 80, 2.5, 5, 7.5, 12.5], rows.Select(row => row.Level));
        Assert.Equal(20 * Math.Log10(255 / 20.0), rows[1].Noisy, 0.2);
        Assert.Equal(10 * Math.Log10(4 / 0.15), rows[6].Noisy, 0.3);
        Assert.All(rows, row =>
            Assert.True(
                row.Standard > row.Noisy + 1 && row.Adaptive > row.Noisy + 1 && row.Adaptive != row.Standard,
                $"{row}"
            )
        );
    }

    [Theory]
    [InlineData("")]
    [InlineData("2:8")]
    [InlineData("2:0:8")]
    [InlineData("0:1:4")]
    [InlineData("8:2:2")]
    [InlineData("2:4:8")]
    [InlineData("2:2:x")]
    [InlineData("1.5:1:2.5")]
    public void Malformed_scales_are_refused(string text) => Assert.Throws<FormatException>(() => Scales.Parse(text));

    /// <summary>The image, then each scale's leveling.</summary>
    private static double[][] Levelings(Image image, Scales scales, Shape shape) =>
        [
            image.Values(),
            .. scales.Sizes.Select(n =>
                PlainMorphology.Level(
                    image.Values(),
                    PlainMorphology.Alternate(
                        image.Values(),
                        shape == Shape.Hexagon ? shape : Shape.Disk,
                        n,
                        image.Geometry,
                        FirstFilter.Mean
                    ),
                    image.Geometry,
                    viscous: true
                )
            ),
        ];

    private static void ForCases(Action<Image, Scales, Shape, double> property) => Laws.ForSeeds(36, random =>
        {
            var size = random.Pick<ImageSize>(new(1, 1), new(1, 12), new(35, 9), new(16, 17), new(7, 6, 5));
            var image = random.Pick<Image>(
                TestImages.Noise<byte>(size, random),
                TestImages.Noise<ushort>(size, random),
                TestImages.Noise<short>(size, random),
                TestImages.Noise<float>(size, random),
                Spanning(random.Pick(128, 129, 256, 257, 32768)),
                Spanning(100)
            );
            Image Spanning(int levels) => TestImages.Of<short>(size, (x, _, _) => (
                        x == 0 ? 0
                        : x == 1 ? levels - 1
                        : random.Next(levels)
                    ) - 50);
            var shape = random.Pick(
                Shape.Disk,
                Shape.Parabola,
                Shape.Square,
                size.IsVolume ? Shape.Diamond : Shape.Hexagon
            );
            property(image, Scales.Parse(random.Pick("1:1:3", "2:2:4", "3:1:3")), shape, 1e-5 * image.Range().Length);
        });
}
