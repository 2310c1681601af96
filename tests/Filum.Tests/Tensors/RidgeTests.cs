using Filum.Tensors;

namespace Filum.Tests.Tensors;

/// <summary>
/// A Gaussian ridge of width s and height 1 has the response σ²s/(s² + σ²)^(3/2) at the scale σ, and a tube σ²s²/(s² +
/// σ²)².
/// </summary>
public class RidgeTests
{
    [Fact]
    public void A_line_answers_as_theory_says_at_any_angle_spacing_and_vector_width() => Laws.ForSeeds(24, random =>
        {
            var ((sin, cos), aspect, sigma) = (
                double.SinCosPi(random.Next(12) / 12.0),
                random.Pick(1, 0.7),
                random.Pick(1.5, 3)
            );
            var line = TestImages
                .Of<float>(170, 110, (x, y) =>
                    Math.Exp(-Math.Pow(((x - 128) * sin) - ((y - 63) * aspect * cos), 2) / 18)
                )
                .WithGeometry(new(new(170, 110), new(1, aspect)));
            var response = Ridges.Lines(
                line,
                [new(sigma, 4, 2)],
                blobs: 0,
                execution: new() { VectorWidth = random.Pick(TestImages.Widths) }
            );
            Assert.Equal(1, response[128, 63] / (2 * sigma * sigma * 3 / Math.Pow(9 + (sigma * sigma), 1.5)), 0.03);
        });

    [Fact]
    public void A_tube_answers_as_theory_says_and_a_sheet_and_a_ball_do_not()
    {
        static float Center(Func<int, int, int, double> square) =>
            Ridges.Tubes(
                TestImages.Of<float>(new(31, 31, 31), (x, y, z) => 50 * Math.Exp(-square(x - 15, y - 15, z - 15) / 8)),
                [2],
                blobs: 1
            )[15, 15, 15];
        Assert.Equal(
            12.5,
            Center((x, y, z) => (x * x) + (y * y) + (z * z) - Math.Pow((x + (2 * y) + (2 * z)) / 3.0, 2)),
            0.1
        );
        Assert.Equal(0, Center((x, y, _) => (x + y) * (x + y) / 2.0), 0.05);
        Assert.Equal(0, Center((x, y, z) => (x * x) + (y * y) + (z * z)), 0.05);
    }

    [Fact]
    public void Smoothing_adds_its_variance_to_a_bump()
    {
        static Image<float> Bump(double variance) =>
            TestImages.Of<float>(60, 50, (x, y) =>
                Math.Exp(-(Math.Pow(x - 30, 2) + Math.Pow(y - 25, 2)) / (2 * variance)) / variance
            );
        Laws.Equal(Bump(13), Gaussian.Smooth(Bump(4), 3), 1e-4);
    }

    [Fact]
    public void Steered_smoothing_takes_out_noise_and_keeps_a_lines_profile()
    {
        var (random, line) = (
            new Random(0),
            TestImages.Of<float>(new(30, 30, 30), (x, y, z) =>
                100 * Math.Exp(-((Math.Pow(x - z, 2) / 2) + Math.Pow(y - 15, 2)) / 8)
            )
        );
        var noisy = TestImages.Of<float>(line.Size, (x, y, z) => line[x, y, z] + random.Next(-20, 21));
        var smooth = StructureTensor
            .Compute(line, 2)
            .SmoothAlong(noisy, 3, TestImages.Of<byte>(line.Size, (_, y, _) => y));
        double Error(Image<float> image) =>
            Enumerable
                .Range(8, 14)
                .Sum(k => Enumerable.Range(13, 5).Sum(y => Math.Pow(image[k, y, k] - line[k, y, k], 2)));
        Assert.InRange(Error(smooth) / Error(noisy), 0, 0.2);
        Assert.Equal(noisy[9, 0, 9], smooth[9, 0, 9]);
    }
}
