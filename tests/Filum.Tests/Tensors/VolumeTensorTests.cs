using Filum.Tensors;

namespace Filum.Tests.Tensors;

public class VolumeTensorTests
{
    [Fact]
    public void The_tensors_equal_their_definition_at_every_vector_width() => Laws.ForSeeds(24, random =>
        {
            var geometry = new Geometry(
                random.Pick<ImageSize>(new(37, 4, 5), new(5, 40, 3), new(7, 6, 15), new(1, 9, 4), new(2, 2, 2)),
                random.Pick(Spacing.Pixels, new(0.5, 0.7, 1.1))
            );
            Image[] channels =
            [
                .. Enumerable
                    .Range(0, random.Pick(1, 1, 2))
                    .Select(_ => TestImages.Noise<short>(geometry.Size, random).WithGeometry(geometry)),
            ];
            double sigma = random.Pick(0.6, 1.3, 3);
            var tensors = StructureTensor.Compute(
                new MultichannelImage(channels),
                sigma,
                new() { VectorWidth = random.Pick(TestImages.Widths) }
            );
            var (traces, anisotropies, v) = (
                tensors.Trace().Values(),
                tensors.Anisotropy().Values(),
                tensors.Directions().Channels.Select(part => part.Values()).ToArray()
            );
            var fields = Array.ConvertAll(channels, channel => Plain(channel, sigma));
            for (int i = 0; i < traces.Length; i++)
            {
                var t = fields.Select(field => field[i]).Aggregate((a, b) => a + b);
                double[] values = t.Eigenvalues();
                Assert.Equal(1, traces[i] / t.Trace, 1e-6);
                Assert.Equal((values[1] - values[2]) / (values[1] + values[2]), anisotropies[i], 1e-6);
                Assert.Equal(1, v.Sum(part => part[i] * part[i]), 1e-6);
                Assert.All([0, 1, 2], row =>
                    Assert.Equal(
                        values[2] * v[row][i],
                        (t[row, 0] * v[0][i]) + (t[row, 1] * v[1][i]) + (t[row, 2] * v[2][i]),
                        1e-6 * t.Trace
                    )
                );
            }
        });

    [Fact]
    public void A_tube_along_1_2_2_gets_its_direction_within_two_degrees()
    {
        static double Off(double x, double y, double z) =>
            (x * x) + (y * y) + (z * z) - Math.Pow((x + (2 * y) + (2 * z)) / 3, 2);
        var tensors = StructureTensor.Compute(
            TestImages.Of<byte>(new(41, 41, 41), (x, y, z) => 255 * Math.Exp(-Off(x - 20, y - 20, z - 20) / 8)),
            3
        );
        double[] v = [.. tensors.Directions().Channels.Select(part => (double)part.AsFloat()[20, 20, 20])];
        Assert.InRange(
            double.RadiansToDegrees(Math.Acos(Math.Min(1, Math.Abs(v[0] + (2 * v[1]) + (2 * v[2])) / 3))),
            0,
            2
        );
        Assert.InRange(tensors.Anisotropy()[20, 20, 20], 0.95, 1);
    }

    [Theory]
    [InlineData("zero")]
    [InlineData("identity")]
    [InlineData("sheet")]
    [InlineData("flattened")]
    public void Repeated_eigenvalues_give_no_direction_and_no_NaN(string kind)
    {
        var tensors = StructureTensor.Compute(TestImages.Of<float>(new(21, 21, 21), (x, y, z) => kind switch
                {
                    "zero" => 7,
                    "sheet" => x + (2 * y) - z,
                    _ => ((x - 10) * (x - 10))
                        + ((y - 10) * (y - 10))
                        + ((kind == "identity" ? 1 : 3) * (z - 10) * (z - 10)),
                }), 2);
        Image[] all = [tensors.Anisotropy(), .. tensors.Directions().Channels];
        Assert.All(all, image => Assert.Equal(0, image.AsFloat()[10, 10, 10]));
        Assert.All(all, image => image.ThrowIfNotFinite());
    }

    [Fact]
    public void Of_several_scales_the_most_anisotropic_counts()
    {
        var image = TestImages.Noise<byte>(new(20, 17), new Random(0));
        StructureTensor fine = StructureTensor.Compute(image, 1),
            coarse = StructureTensor.Compute(image, 1.5),
            both = StructureTensor.Strongest([fine, coarse]);
        Assert.All(Enumerable.Range(0, 340), i =>
            Assert.Equal(
                new[] { fine[i % 20, i / 20], coarse[i % 20, i / 20] }.MaxBy(tensor => tensor.Anisotropy),
                both[i % 20, i / 20]
            )
        );
    }

    private static SymmetricMatrix[] Plain(Image image, double sigma)
    {
        var (f, size) = (image.Values(), image.Size);
        int[] sides = [size.Width, size.Height, size.Depth],
            strides = [1, size.Width, size.Width * size.Height],
            all = [.. Enumerable.Range(0, f.Length)],
            axes = [0, 1, 2];
        double[] pitch = [1, image.Spacing.Y / image.Spacing.X, image.Spacing.Z / image.Spacing.X];
        int At(int i, int axis) => i / strides[axis] % sides[axis];
        double Slope(int i, int axis) =>
            (At(i, axis) > 0 ? 1 : 0, At(i, axis) < sides[axis] - 1 ? 1 : 0) is var (back, on) && back + on > 0
                ? (f[i + (on * strides[axis])] - f[i - (back * strides[axis])]) / (back + on) / pitch[axis]
                : 0;
        var products = Array.ConvertAll(all, i =>
            (Slope(i, 0), Slope(i, 1), Slope(i, 2)) is var (x, y, z)
                ? new SymmetricMatrix(x * x, x * y, x * z, y * y, y * z, z * z)
                : default
        );
        return Array.ConvertAll(all, i =>
        {
            var near = all.Where(j =>
                    axes.All(axis => Math.Abs(At(i, axis) - At(j, axis)) <= Math.Ceiling(2 * sigma / pitch[axis]))
                )
                .Select(j =>
                    (
                        j,
                        Weight: Math.Exp(
                            -axes.Sum(axis => Math.Pow((At(i, axis) - At(j, axis)) * pitch[axis], 2))
                                / (2 * sigma * sigma)
                        )
                    )
                )
                .ToList();
            return 1
                / near.Sum(one => one.Weight)
                * near.Select(one => one.Weight * products[one.j]).Aggregate((a, b) => a + b);
        });
    }
}
