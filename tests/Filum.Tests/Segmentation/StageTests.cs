using Filum.Segmentation;

namespace Filum.Tests.Segmentation;

/// <summary>The fast kernels of the stages, beside their plain definitions.</summary>
public class StageTests
{
    [Fact]
    public void A_level_is_within_4_percent_of_its_contrast()
    {
        float[] contrasts = [-1, 0, 1e-9f, .. Enumerable.Range(0, 200).Select(i => MathF.Pow(2, -i / 14f))];
        byte[] levels = new byte[contrasts.Length];
        LogLevels.Encode(contrasts, levels);
        Assert.Equal(contrasts.Select(LogLevels.Of), levels);
        Assert.Equal([0, 0, 0], levels[..3]);
        Assert.All(contrasts[3..], contrast =>
            Assert.Equal(contrast, LogLevels.Values[LogLevels.Of(contrast)], 0.04 * contrast)
        );
    }

    [Fact]
    public void The_contrast_of_a_line_is_its_mean_less_that_of_its_brighter_flank() => Laws.ForSeeds(6, random =>
        {
            var image = TestImages.Of<float>(new(random.Next(1, 150), random.Next(1, 60)), (_, _, _) =>
                random.NextDouble()
            );
            double flank = 1 + (3 * random.NextDouble());
            double along = 3 * random.NextDouble();
            var cones = LineContrast.Of(
                image,
                flank,
                along,
                new() { VectorWidth = random.Pick(Enum.GetValues<VectorWidth>()) }
            );
            for (int trial = 0; trial < 200; trial++)
            {
                int x = random.Next(image.Width);
                int y = random.Next(image.Height);
                int cone = random.Next(4);
                double expected = Math.Max(
                    0,
                    Enumerable.Range((2 * cone) - 1, 3).Max(k => Contrast(x, y, Math.PI * k / 8))
                );
                Assert.Equal(expected, LogLevels.Values[cones[cone][x, y]], (0.04 * expected) + 1e-3);
            }

            double Contrast(int x, int y, double angle)
            {
                var (sin, cos) = Math.SinCos(angle);
                double step = 1 / Math.Max(Math.Abs(sin), Math.Abs(cos));
                int steps = (int)(2 * along / step);
                double[] ways = [.. Enumerable.Range(-steps, (2 * steps) + 1).Select(i => i * step)];
                return Mean(x, y)
                    - Math.Max(
                        Between(Mean, x - (flank * sin), y + (flank * cos)),
                        Between(Mean, x + (flank * sin), y - (flank * cos))
                    );

                double Mean(int u, int v) =>
                    ways.Sum(way => Bell(way) * Between(Extended, u + (way * cos), v + (way * sin))) / ways.Sum(Bell);
            }

            double Bell(double way) => Math.Exp(-0.5 * way * way / (along * along));

            double Extended(int x, int y) => Beyond(u => Beyond(v => image[u, v], y, image.Height), x, image.Width);

            static double Beyond(Func<int, double> value, int at, int length)
            {
                int border = Math.Clamp(at, 0, length - 1);
                return Math.Max(
                    value(border),
                    (2 * value(border)) - value(Math.Clamp((2 * border) - at, 0, length - 1))
                );
            }
        });

    [Fact]
    public void A_pyramid_halves_by_means_and_doubles_by_interpolation() => Laws.ForSeeds(20, random =>
        {
            var fine = TestImages.Of<float>(new(random.Next(1, 50), random.Next(1, 9), random.Next(1, 8)), (_, _, _) =>
                random.NextDouble()
            );
            var subject = Subject.Of(fine, null) with { Sizes = Tiny.For(fine.Size) };
            var all = Box.All(fine.Size);
            var pyramid = new Pyramid(subject, subject.Stage<float>(fine.Size, (_, _) => new(all, fine), isCostly: false));
            var coarse = pyramid[1].Over(Box.All(pyramid.GridOf(1)), default);
            int slices = fine.Depth >= 4 ? 2 : 1;
            var means = TestImages.Of<float>(coarse.Size, (x, y, z) =>
                Enumerable
                    .Range(0, 4 * slices)
                    .Average(i => At(fine, (2 * x) + (i % 2), (2 * y) + (i / 2 % 2), (slices * z) + (i / 4)))
            );
            var between = TestImages.Of<float>(fine.Size, (x, y, z) =>
            {
                double depth = slices == 2 ? (z - 0.5) / 2 : z;
                int near = (int)Math.Floor(depth);
                return double.Lerp(InSlice(near), InSlice(near + 1), depth - near);

                double InSlice(int slice) => Between((u, v) => At(coarse, u, v, slice), (x - 0.5) / 2, (y - 0.5) / 2);
            });
            Assert.Equal(means.Values(), coarse.Values(), (a, b) => Math.Abs(a - b) < 1e-6);
            Assert.Equal(between.Values(), pyramid.Enlarge(coarse, all, 1, 0, default).Values(), (a, b) =>
                Math.Abs(a - b) < 1e-6
            );

            static double At(Image<float> image, int x, int y, int z) =>
                image[
                    Math.Clamp(x, 0, image.Width - 1),
                    Math.Clamp(y, 0, image.Height - 1),
                    Math.Clamp(z, 0, image.Depth - 1)
                ];
        });

    [Fact]
    public void No_sample_stays_above_its_second_brightest_neighbor() => Laws.ForSeeds(20, random =>
        {
            var image = TestImages.Of<float>(new(random.Next(2, 40), random.Next(2, 9), random.Next(1, 3)), (_, _, _) =>
                random.Next(9)
            );
            var expected = TestImages.Of<float>(image.Size, (x, y, z) =>
                Math.Min(
                    image[x, y, z],
                    Enumerable
                        .Range(0, 9)
                        .Where(i => i != 4)
                        .Select(i =>
                            image[Mirrored(x + (i % 3) - 1, image.Width), Mirrored(y + (i / 3) - 1, image.Height), z]
                        )
                        .OrderDescending()
                        .ElementAt(1)
                )
            );
            Laws.Equal(expected, HotPixels.Removed(image, leeway: 0, default));

            static int Mirrored(int at, int length) => length - 1 - Math.Abs(length - 1 - Math.Abs(at));
        });

    private static double Between(Func<int, int, double> value, double x, double y)
    {
        int left = (int)Math.Floor(x);
        int top = (int)Math.Floor(y);
        return double.Lerp(
            double.Lerp(value(left, top), value(left + 1, top), x - left),
            double.Lerp(value(left, top + 1), value(left + 1, top + 1), x - left),
            y - top
        );
    }
}
