using Filum.Tensors;

namespace Filum.Tests.Tensors;

public class FrangiTests
{
    [Fact]
    public void It_equals_its_definition_at_every_vector_width() => Laws.ForSeeds(20, random =>
        {
            var geometry = new Geometry(
                random.Pick<ImageSize>(new(70, 9), new(5, 37), new(1, 12), new(9, 8, 7), new(66, 3, 2)),
                random.Pick(Spacing.Pixels, new(2, 1.6, 2.4))
            );
            var image = TestImages.Noise<ushort>(geometry.Size, random).WithGeometry(geometry);
            var options = new FrangiOptions
            {
                Sigmas = [1.3, 2],
                Dark = random.Next(2) == 0,
                Alpha = 0.4,
                Beta = 0.7,
                Contrast = random.Pick<double?>(null, 900),
            };
            var filtered = Frangi.Filter(image, options, new() { VectorWidth = random.Pick(TestImages.Widths) });
            var (response, contrast) = (filtered.Response, filtered.Contrast);
            double[][][] scales = [.. options.Sigmas.Select(sigma => Eigenvalues(image, sigma, options.Dark ? -1 : 1))];
            Assert.Equal(1, contrast / (options.Contrast ?? (scales.Max(scale => scale.Max(Norm)) / 2)), 5e-3);

            // The measure jumps where two eigenvalues of opposite signs are equally large, so a few pixels may fall
            // either way.
            double[] found = response.Values();
            Assert.InRange(
                Enumerable
                    .Range(0, found.Length)
                    .Count(i => Math.Abs(found[i] - scales.Max(scale => Vesselness(scale[i], contrast))) > 0.015),
                0,
                found.Length / 100
            );

            static double Norm(double[] l) => Math.Sqrt(l.Sum(value => value * value));
            static double Bell(double x, double width) => Math.Exp(-x * x / (2 * width * width));
            static double Vesselness(double[] l, double c) =>
                l.Skip(1).Any(value => value >= 0)
                    ? 0
                    : (
                        l.Length == 2
                            ? Bell(l[0] / l[1], 0.7)
                            : (1 - Bell(l[1] / l[2], 0.4)) * Bell(l[0] / Math.Sqrt(l[1] * l[2]), 0.7)
                    ) * (1 - Bell(Norm(l), c));
        });

    /// <summary>The longer image has room for the whole kernel, and the shorter one folds it.</summary>
    [Fact]
    public void A_kernel_longer_than_the_image_sees_it_mirrored_again_and_again()
    {
        const int Side = 60;
        static int Mirrored(int i) => i / Side % 2 == 0 ? i % Side : Side - 1 - (i % Side);
        static double Blob(int x, int y) => Math.Exp(-Math.Pow((Mirrored(x) + (2 * Mirrored(y)) - 20) / 50.0, 2));
        var options = new FrangiOptions { Sigmas = [35] };
        var small = Frangi.Filter(TestImages.Of<float>(Side, Side, Blob), options).Response;
        var large = Frangi.Filter(TestImages.Of<float>(3 * Side, 3 * Side, Blob), options).Response;
        Assert.True(small.Range().Max > 0.1);
        Laws.Equal(TestImages.Of<float>(Side, Side, (x, y) => large[x, y]), small, 1e-3);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(90)]
    public void Equally_high_ridges_of_sigma_2_and_8_answer_equally(int depth)
    {
        double Ridge(double x, int z, double sigma) =>
            100 * Math.Exp(-((x * x) + Math.Pow(z - (depth / 2), 2)) / (2 * sigma * sigma));
        var response = Frangi
            .Filter(TestImages.Of<float>(new(200, 5, depth), (x, _, z) => Ridge(x - 40, z, 2) + Ridge(x - 140, z, 8)))
            .Response;
        Assert.InRange(response[40, 2, depth / 2], 0.7, 1);
        Assert.InRange(response[140, 2, depth / 2] / response[40, 2, depth / 2], 0.95, 1.05);
    }

    [Fact]
    public void A_tube_that_is_round_in_space_answers_as_on_an_even_grid()
    {
        static float Center(double pitch) =>
            Frangi
                .Filter(
                    TestImages
                        .Of<float>(new(61, 3, 61), (x, _, z) =>
                            Math.Exp(-(Math.Pow(x - 30, 2) + Math.Pow((z - 30) * pitch, 2)) / 32)
                        )
                        .WithGeometry(new(new(61, 3, 61), new(1, 1, pitch))),
                    new() { Sigmas = [4], Contrast = 0.3 }
                )
                .Response[30, 1, 30];
        Assert.InRange(Center(1), 0.3, 0.6);
        Assert.Equal(Center(1), Center(2.5), 0.005);
    }

    [Fact]
    public void A_constant_image_gives_0_up_to_its_border() =>
        Assert.All(new ImageSize[] { new(40, 30), new(1, 1), new(9, 8, 7) }, size =>
            Assert.Equal(default, Frangi.Filter(TestImages.Of<float>(size, (_, _, _) => 1234.567)).Response.Range())
        );

    /// <summary>Of the Hessian by the sampled derivatives of the Gaussian, in the order of their sizes.</summary>
    private static double[][] Eigenvalues(Image image, double sigma, double sign)
    {
        double mean = image.Values().Average();
        int[] sides = [image.Width, image.Height, image.Depth],
            strides = [1, image.Width, image.Width * image.Height];
        double[] sigmas = [sigma, sigma * image.Spacing.X / image.Spacing.Y, sigma * image.Spacing.X / image.Spacing.Z];
        double[] Derivative(params int[] orders) =>
            Enumerable
                .Range(0, orders.Length)
                .Aggregate(image.Values().Select(value => sign * (value - mean)).ToArray(), (f, axis) => [
                        .. f.Select(
                            (_, i) =>
                                Enumerable
                                    .Range(-15, 31)
                                    .Sum(k =>
                                    {
                                        int at = i / strides[axis] % sides[axis],
                                            there = at + k;
                                        while (there < 0 || there >= sides[axis])
                                            there = there < 0 ? -1 - there : (2 * sides[axis]) - 1 - there;
                                        double u = k / sigmas[axis];
                                        return f[i + ((there - at) * strides[axis])]
                                            * (
                                                orders[axis] switch
                                                {
                                                    0 => 1,
                                                    1 => u,
                                                    _ => (u * u) - 1,
                                                }
                                            )
                                            * Math.Exp(-u * u / 2)
                                            / Math.Sqrt(Math.Tau)
                                            / sigmas[axis];
                                    })
                        ),
                    ]);
        double[][] h = image.Size.IsVolume
            ?
            [
                Derivative(2, 0, 0),
                Derivative(1, 1, 0),
                Derivative(1, 0, 1),
                Derivative(0, 2, 0),
                Derivative(0, 1, 1),
                Derivative(0, 0, 2),
            ]
            : [Derivative(2, 0), Derivative(1, 1), Derivative(0, 2)];
        return
        [
            .. h[0]
                .Select(
                    (_, i) =>
                        (
                            h.Length == 3
                                ? new SymmetricMatrix(h[0][i], h[1][i], h[2][i])
                                : new(h[0][i], h[1][i], h[2][i], h[3][i], h[4][i], h[5][i])
                        )
                            .Eigenvalues()
                            .OrderBy(Math.Abs)
                            .ToArray()
                ),
        ];
    }
}
