using Filum.Tensors;

namespace Filum.Tests.Tensors;

public class StructureTensorTests
{
    [Fact]
    public void Equals_its_definition_for_every_type_size_spacing_and_width() => Laws.ForSeeds(60, random =>
        {
            var size = random.Pick<ImageSize>(
                new(1, 1),
                new(1, 9),
                new(9, 1),
                new(2, 2),
                new(7, 13),
                new(33, 18),
                new(129, 5),
                new(290, 4),
                new(3, 540)
            );
            var image = random
                .Pick<Image>(
                    TestImages.Noise<byte>(size, random),
                    TestImages.Noise<ushort>(size, random),
                    TestImages.Noise<short>(size, random),
                    TestImages.Noise<float>(size, random)
                )
                .WithGeometry(new(size, random.Pick(Spacing.Pixels, new Spacing(2, 1), new Spacing(0.5, 2))));
            double sigma = random.Pick(0.3, 1, 2.2, 5, 40);
            var expected = PlainTensor.Field(image, sigma);
            foreach (var width in TestImages.Widths)
            {
                var tensors = StructureTensor.Compute(image, sigma, new() { VectorWidth = width });
                Laws.Equal([.. expected.Select(tensor => tensor.Anisotropy)], tensors.Anisotropy(), 1e-7);
                Laws.Equal(
                    [.. expected.Select(tensor => tensor.Anisotropy * 65535)],
                    tensors.AnisotropyLevels(),
                    0.505
                );
                Laws.Equal(
                    [.. expected.Select(tensor => tensor.Trace)],
                    tensors.Trace(),
                    1e-7 * expected.Max(tensor => tensor.Trace)
                );
                foreach (
                    var (tensor, degrees) in expected
                        .Zip(tensors.Orientation().Values())
                        .Where(pair => pair.First.Anisotropy > 1e-6)
                )
                {
                    Assert.InRange(degrees, 0, 179.99999);
                    Assert.Equal(
                        0,
                        Math.IEEERemainder(
                            double.RadiansToDegrees(Math.Atan2(-tensor.Direction.Y, tensor.Direction.X)) - degrees,
                            180
                        ),
                        2e-5
                    );
                }
            }
        });

    [Theory]
    [InlineData(0)]
    [InlineData(30)]
    [InlineData(90)]
    [InlineData(135)]
    [InlineData(171)]
    public void Angles_run_counterclockwise_as_displayed(double degrees)
    {
        var (sin, cos) = double.SinCosPi(degrees / 180);
        var stripes = TestImages.Of<float>(64, 64, (x, y) => Math.Sin(((x * sin) + (y * cos)) / 6));
        var center = StructureTensor.Compute(stripes)[32, 32];
        Assert.Equal(degrees, center.Orientation, 0.1);
        Assert.Equal(1, center.Anisotropy, 1e-4);
    }

    [Fact]
    public void A_constant_image_has_no_direction_and_no_NaN()
    {
        var tensors = StructureTensor.Compute(TestImages.Of<float>(40, 30, (_, _) => 7.1));
        foreach (var map in new[] { tensors.Anisotropy(), tensors.Orientation(), tensors.Trace() })
            Laws.Equal(new double[1200], map);
    }

    [Fact]
    public void The_center_of_a_round_blob_has_no_direction() =>
        Assert.Equal(
            0,
            StructureTensor
                .Compute(TestImages.Of<float>(31, 31, (x, y) => Math.Exp(-double.Hypot(x - 15, y - 15) / 5)))[15, 15]
                .Anisotropy
        );

    [Theory]
    [InlineData(-120)]
    [InlineData(115)]
    public void Extreme_scales_of_intensity_change_no_direction(int exponent)
    {
        var image = TestImages.Noise<byte>(new(20, 20), new Random(1));
        var (plain, scaled) = (
            StructureTensor.Compute(image, 2),
            StructureTensor.Compute(image.ConvertTo<float>(Math.ScaleB(1, exponent)), 2)
        );
        Laws.Equal(plain.Anisotropy(), scaled.Anisotropy());
        Laws.Equal(plain.Orientation(), scaled.Orientation());
    }

    [Fact]
    public void Channels_add_their_tensors()
    {
        var random = new Random(2);
        Image[] channels = [TestImages.Noise<byte>(new(37, 11), random), TestImages.Noise<byte>(new(37, 11), random)];
        var sums = PlainTensor
            .Field(channels[0], 2)
            .Zip(PlainTensor.Field(channels[1], 2), (a, b) => new PlainTensor(a.XX + b.XX, a.YY + b.YY, a.XY + b.XY));
        Laws.Equal(
            [.. sums.Select(tensor => tensor.Anisotropy)],
            StructureTensor.Compute(new MultichannelImage(channels), 2).Anisotropy(),
            1e-7
        );
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-1)]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    public void Sigma_must_be_positive(double sigma) =>
        Assert.Throws<ArgumentOutOfRangeException>(() => StructureTensor.Compute(new Image<byte>(4, 4), sigma));

    [Theory]
    [InlineData(float.NaN)]
    [InlineData(float.NegativeInfinity)]
    public void A_sample_that_is_not_finite_is_refused_with_its_position(float value)
    {
        var image = new Image<float>(40, 5);
        image[21, 3] = value;
        Assert.Equal((21, 3, 0), Assert.Throws<InvalidSampleException>(() => StructureTensor.Compute(image)).Position);
    }
}
