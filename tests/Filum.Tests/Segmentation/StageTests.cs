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
    public void The_contrast_of_a_tube_is_its_top_hat_held_to_its_curvature() => Laws.ForSeeds(8, random =>
        {
            ImageSize size = new(random.Next(1, 50), random.Next(1, 40), random.Next(2, 20));
            int blank = random.Next(size.Width);
            var image = TestImages.Of<float>(size, (x, _, _) => x < blank ? 0.5 : random.NextDouble());
            var all = Box.All(size);
            var subject = Subject.Of(image, null) with { Sizes = Tiny.For(size) };
            int radius = random.Next(1, 6);
            var tubes = new TubeContrast(subject.Stage<float>(size, (_, _) => new(all, image, 0.5f), isCostly: false))
            {
                Smoothing = 0.5,
                Radius = radius,
                Curvature = 1.1,
                ContrastOverCurvature = 5,
                Blobs = 0.4f,
                SheetShare = 0.2f,
                Faintest = 1e-4f,
            };
            Execution execution = new() { VectorWidth = random.Pick(Enum.GetValues<VectorWidth>()) };
            var levels = subject.Stage<byte>(size, tubes.In, isCostly: false).Over(all, execution);
            var smoothed = Filum.Tensors.Gaussian.Smooth(image, 0.5);
            var curvature = Filum.Tensors.Ridges.Tubes(smoothed, [1.1], 0.4);
            for (int trial = 0; trial < 60; trial++)
            {
                var (x, y, z) = size.PositionOf(random.Next((int)size.Count));
                double opened = Square(x, y).Max(at => Square(at.X, at.Y).Min(near => Extended(near.X, near.Y, z)));
                double own = smoothed[x, y, z] - opened;
                double expected = (0.2 * own) + (0.8 * Math.Min(own, 5 * curvature[x, y, z]));
                Assert.Equal(expected, LogLevels.Values[levels[x, y, z]], (0.04 * expected) + 1e-3);
            }

            IEnumerable<(int X, int Y)> Square(int x, int y) =>
                from u in Enumerable.Range(x - radius, (2 * radius) + 1)
                from v in Enumerable.Range(y - radius, (2 * radius) + 1)
                select (u, v);

            double Extended(int x, int y, int z) =>
                smoothed[Math.Clamp(x, 0, size.Width - 1), Math.Clamp(y, 0, size.Height - 1), z];
        });

    [Fact]
    public void A_box_is_reduced_and_enlarged_as_the_whole_image_is_resampled() => Laws.ForSeeds(20, random =>
        {
            int factor = random.Next(2, 6);
            ImageSize size = new(factor * random.Next(1, 20), factor * random.Next(1, 60));
            var fine = TestImages.Of<float>(size, (_, _, _) => random.NextDouble());
            var coarse = (Image<float>)fine.ToIsotropic(factor);
            var reduction = new Reduction(size, factor);
            var box = BoxIn(coarse.Size);
            var reduced = reduction.Reduced(box, (part, _) => Cut(fine, part), new(TileRoom.Unlimited), default);
            Assert.Equal(Cut(coarse, box).Values(), reduced.Values(), (a, b) => Math.Abs(a - b) < 1e-5);
            box = BoxIn(size);
            var enlarged = reduction.Enlarged(box, part => Cut(coarse, part));
            Assert.Equal(Cut(coarse.ToIsotropic(1), box).Values(), enlarged.Values(), (a, b) => Math.Abs(a - b) < 1e-5);

            Box BoxIn(ImageSize all) =>
                new Box(random.Next(all.Width), random.Next(all.Height), 0, all.Width, all.Height, 1) is var rest
                    ? rest with { Right = random.Next(rest.Left, all.Width) + 1 }
                    : default;

            static Image<float> Cut(Image image, Box box) => (Image<float>)ImageSource.Of(image).Read(box, default);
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
