using System.Numerics;
using Filum.Classical;

namespace Filum.Tests.Classical;

/// <summary>
/// Every operator against its plain definition on random images, borders included, for one sample type.
/// </summary>
public abstract class MorphologyTests<T>
    where T : unmanaged, INumber<T>, IMinMaxValue<T>
{
    private static readonly ImageSize[] Sizes =
    [
        new(1, 1),
        new(1, 14),
        new(19, 1),
        new(2, 3),
        new(13, 11),
        new(67, 6),
        new(7, 70),
        new(1, 1, 9),
        new(6, 5, 7),
        new(35, 2, 3),
    ];
    private static readonly Shape[] Shapes =
    [
        Shape.Disk,
        Shape.Disk,
        Shape.Square,
        Shape.Diamond,
        Shape.Hexagon,
        Shape.Parabola,
    ];

    [Fact]
    public void The_four_operators_of_every_shape_equal_their_definitions() => ForCases(90, (image, shape, random) =>
        {
            double radius =
                random.Pick(0, 1, 2, 3, 4, 6, 9, 40)
                + (shape is Shape.Disk or Shape.Parabola ? random.Pick(0, 0, 0.5) : 0);
            var (plain, fast, f) = (
                PlainMorphology.Of(shape, radius, image.Geometry),
                new ShapeFamily(shape).At(radius),
                image.Values()
            );
            double[] dilated = plain.Dilate(f),
                eroded = plain.Erode(f),
                opened = plain.Dilate(eroded),
                closed = plain.Erode(dilated);
            foreach (var execution in TestImages.Widths.Select(width => new Execution { VectorWidth = width }))
            {
                Laws.Equal(dilated, fast.Dilate(image, execution), Tolerance(image, shape));
                Laws.Equal(eroded, fast.Erode(image, execution), Tolerance(image, shape));
                Laws.Equal(opened, fast.Open(image, execution), Tolerance(image, shape));
                Laws.Equal(closed, fast.Close(image, execution), Tolerance(image, shape));
            }

            Assert.Equal(shape == Shape.Parabola ? SampleType.Float32 : image.SampleType, fast.Open(image).SampleType);
        });

    [Theory]
    [InlineData(Shape.Disk, 2, 4000, 3)]
    [InlineData(Shape.Disk, 31, 90, 70)]
    [InlineData(Shape.Diamond, 18, 1500, 2)]
    [InlineData(Shape.Square, 5, 30, 300)]
    [InlineData(Shape.Square, 70, 400, 3)]
    [InlineData(Shape.Parabola, 0.001, 300, 20)]
    [InlineData(Shape.Parabola, 30, 20, 300)]
    [InlineData(Shape.Parabola, 1e7, 700, 3)]
    public void Large_elements_and_images_of_many_strips_do_too(Shape shape, double radius, int width, int height)
    {
        var random = new Random(width);
        var image = TestImages.Of<T>(width, height, (x, y) =>
            100 + (60 * Math.Sin((x + y) / 17.0)) + (random.Next(400) == 0 ? 90 : random.Next(9))
        );
        double[] expected = PlainMorphology.Of(shape, radius, image.Geometry).Dilate(image.Values());
        foreach (var vectors in TestImages.Widths)
        {
            Laws.Equal(
                expected,
                new ShapeFamily(shape).At(radius).Dilate(image, new() { VectorWidth = vectors }),
                Tolerance(image, shape)
            );
        }
    }

    [Fact]
    public void Any_flat_or_non_flat_element_equals_its_definition() => ForCases(60, (image, _, random) =>
        {
            var extent = new ImageSize(
                random.Next(1, 6),
                random.Next(1, 5),
                image.Size.IsVolume ? random.Next(1, 4) : 1
            );
            var heights = TestImages.Of<float>(extent, (x, y, z) =>
                x + y + z > 0 && random.Next(3) == 0 ? double.NegativeInfinity : random.Next(-40, 9)
            );
            var origin = new GridStep(random.Next(-1, 5), random.Next(3), random.Next(extent.Depth));
            var terms = heights
                .Values()
                .Select((height, i) => (At: extent.PositionOf(i), height))
                .Where(term => double.IsFinite(term.height))
                .Select(term =>
                    (
                        Offset: new GridStep(term.At.X - origin.X, term.At.Y - origin.Y, term.At.Z - origin.Z),
                        term.height
                    )
                )
                .ToArray();
            var execution = new Execution { VectorWidth = random.Pick(TestImages.Widths) };

            var (plain, nonFlat) = (PlainMorphology.Of(terms, image.Size), Morphology.NonFlat(heights, origin));
            Laws.Equal(plain.Dilate(image.Values()), nonFlat.Dilate(image, execution), 1e-3);
            Laws.Equal(plain.Open(image.Values()), nonFlat.Open(image, execution), 1e-3);
            Laws.Equal(plain.Close(image.Values()), nonFlat.Close(image, execution), 1e-3);

            // Where no offset stays inside, an integer type has its limit in place of the infinity.
            plain = PlainMorphology.Of(terms.Select(term => (term.Offset, 0.0)), image.Size);
            var element = StructuringElement.FromMask(
                TestImages.Of<byte>(extent, (x, y, z) => float.IsFinite(heights[x, y, z]) ? 1 : 0),
                origin
            );
            Laws.Equal(Limited(plain.Dilate(image.Values())), FlatMorphology.Dilate(image, element, execution));
            Laws.Equal(Limited(plain.Erode(image.Values())), FlatMorphology.Erode(image, element, execution));
            Laws.Equal(Limited(plain.Open(image.Values())), FlatMorphology.Open(image, element, execution));

            double[] Limited(double[] values) =>
                [.. values.Select(value => double.CreateChecked(T.CreateSaturating(value)))];
        });

    [Theory]
    [InlineData("100 100 111")]
    [InlineData("11 11")]
    [InlineData("010 110 010")]
    public void With_a_lopsided_element_the_opening_is_idempotent_and_never_adds_a_pixel(string rows) =>
        Laws.ForSeeds(10, random =>
        {
            string[] lines = rows.Split(' ');
            var element = StructuringElement.FromMask(
                TestImages.Of<byte>(lines[0].Length, lines.Length, (x, y) => lines[y][x] - '0')
            );
            var ones = TestImages.Of<T>(37, 21, (_, _) => random.Next(4) > 0 ? 1 : 0);
            var opened = FlatMorphology.Open(ones, element);
            Laws.AtMost(opened, ones);
            Laws.AtMost(ones, FlatMorphology.Close(ones, element));
            Laws.Equal(opened, FlatMorphology.Open(opened, element));
            Assert.InRange(opened.Samples.Count(T.One), 1, ones.Samples.Count(T.One) - 1);
            Assert.Equal(
                opened.Values().Select(value => value == 1),
                FlatMorphology.Open(ones.ConvertTo<T>(255), element).Values().Select(value => value == 255)
            );
        });

    [Fact]
    public void Derived_operators_equal_their_definitions_and_do_not_wrap() => ForCases(40, (image, shape, random) =>
        {
            int radius = random.Next(1, 4);
            var (m, fast, f) = (
                PlainMorphology.Of(shape, radius, image.Geometry),
                new ShapeFamily(shape).At(radius),
                image.Values()
            );
            double[] d = m.Dilate(f),
                e = m.Erode(f),
                gpg = m.Open(m.Close(m.Open(f))),
                pgp = m.Close(m.Open(m.Close(f)));
            double tolerance = shape == Shape.Parabola || typeof(T) == typeof(float) ? 1e-5 * image.Range().Length : 0;
            Laws.Equal([.. f.Zip(m.Open(f), (a, b) => a - b)], fast.TopHat(image), tolerance);
            Laws.Equal([.. m.Close(f).Zip(f, (a, b) => a - b)], fast.BlackHat(image), tolerance);
            Laws.Equal(Each(i => d[i] - e[i]), fast.Gradient(image), tolerance);
            Laws.Equal(Each(i => d[i] + e[i] - (2 * f[i])), fast.Laplacian(image), tolerance);
            Laws.Equal(Each(i => (3 * f[i]) - d[i] - e[i]), fast.Enhance(image), tolerance);
            Laws.Equal(
                Each(i => Math.Min(Math.Max(f[i], Math.Min(gpg[i], pgp[i])), Math.Max(gpg[i], pgp[i]))),
                fast.Center(image),
                tolerance
            );

            // Rounding may tip a near tie, so the toggle is checked on the operators' own dilation and erosion.
            (d, e) = (fast.Dilate(image).Values(), fast.Erode(image).Values());
            Laws.Equal(
                Each(i =>
                    d[i] - f[i] < f[i] - e[i] ? d[i]
                    : d[i] - f[i] > f[i] - e[i] ? e[i]
                    : f[i]
                ),
                fast.Toggle(image)
            );
            bool keepsType = shape != Shape.Parabola && image.SampleType != SampleType.Int16;
            Assert.Equal(keepsType ? image.SampleType : SampleType.Float32, fast.TopHat(image).SampleType);

            double[] Each(Func<int, double> value) => [.. Enumerable.Range(0, f.Length).Select(value)];
        });

    [Fact]
    public void Alternating_filters_and_granulometries_equal_their_definitions() =>
        ForCases(20, (image, shape, random) =>
        {
            var (family, f, first, dark) = (
                new ShapeFamily(shape),
                image.Values(),
                random.Pick(Enum.GetValues<FirstFilter>()),
                random.Next(2) == 0
            );
            double tolerance = 1e-5 * image.Range().Length,
                ground = dark ? f.Max() : f.Min();
            Laws.Equal(
                PlainMorphology.Alternate(f, shape, 3, image.Geometry, first),
                family.Alternate(image, 3, first),
                tolerance
            );

            double[][] single =
            [
                .. Enumerable
                    .Range(1, 4)
                    .Select(n => PlainMorphology.Of(shape, n, image.Geometry))
                    .Select(m => dark ? m.Close(f) : m.Open(f)),
            ];
            double[][] nested =
            [
                f,
                .. Enumerable
                    .Range(0, 4)
                    .Select(n =>
                        f.Select((_, i) => dark ? single[n..].Min(g => g[i]) : single[n..].Max(g => g[i])).ToArray()
                    ),
            ];
            List<int> seen = [];
            var rows = family
                .Granulometry(image, 4, dark, (n, residue) =>
                {
                    Laws.Equal([.. nested[n - 1].Zip(nested[n], (a, b) => Math.Abs(a - b))], residue, tolerance);
                    seen.Add(n);
                })
                .Rows;
            Assert.Equal([4, 3, 2, 1], seen);
            Assert.All(rows, row =>
                Assert.Equal(nested[row.Size].Sum(value => Math.Abs(value - ground)), row.Volume, tolerance * f.Length)
            );
            Assert.All(rows, row => Assert.InRange(row.Removed, 0, 1));
        });

    [Fact]
    public void Lines_open_by_the_best_segment_and_commute_with_mirrors() => ForCases(20, (image, _, random) =>
        {
            int radius = random.Next(1, 5),
                directions = random.Pick(2, 4, 12);
            var lines = (LineOperators)Morphology.Lines(radius, directions);
            var opened = (Image<T>)lines.Open(image);
            var each = lines
                .Segments(image.Size)
                .Select(segment => PlainMorphology.Of(segment.Select(h => (h, 0.0)), image.Size).Open(image.Values()))
                .ToArray();
            Laws.Equal([.. image.Values().Select((_, i) => each.Max(g => g[i]))], opened);
            Laws.Equal(opened, lines.Open(opened));
            Laws.Equal(opened, ((Image<T>)lines.Close(image.Negative())).Negative());
            Laws.Equal(opened, ((Image<T>)lines.Open(image.Mirrored())).Mirrored());
            Laws.Equal(opened, ((Image<T>)lines.Open(image.Transposed())).Transposed());
        });

    [Fact]
    public void Levelings_equal_the_plain_iteration_and_are_self_dual() => ForCases(50, (image, _, random) =>
        {
            bool viscous = random.Next(2) == 0;
            var marker =
                random.Next(2) == 0
                    ? TestImages.Noise<T>(image.Size, random)
                    : (Image<T>)new ShapeFamily().Alternate(image, 2);
            double[] expected = PlainMorphology.Level(image.Values(), marker.Values(), image.Geometry, viscous);
            foreach (var width in TestImages.Widths)
                Laws.Equal(expected, Geodesic.Level(image, marker, viscous, new() { VectorWidth = width }));
            Laws.Equal(expected, Geodesic.Level(image.Negative(), marker.Negative(), viscous).Negative());
        });

    [Theory]
    [InlineData(700, 60, 1, true)]
    [InlineData(40, 500, 1, false)]
    [InlineData(90, 50, 6, true)]
    public void A_leveling_crosses_many_bands_in_both_directions(int width, int height, int depth, bool viscous)
    {
        var random = new Random(width);
        var image = TestImages.Of<T>(new(width, height, depth), (x, y, z) =>
            100 + (50 * Math.Sin((x + (2 * y) + z) / 45.0)) + random.Next(6)
        );
        var marker = TestImages.Of<T>(image.Size, (x, y, _) => (x / 9, y / 9) == (2, 3) ? 200
            : x > width - 9 && y > height - 9 ? 0
            : 100);
        double[] expected = PlainMorphology.Level(image.Values(), marker.Values(), image.Geometry, viscous);
        Assert.NotEqual(marker.Values(), expected);
        foreach (var vectors in TestImages.Widths)
            Laws.Equal(expected, Geodesic.Level(image, marker, viscous, new() { VectorWidth = vectors }));
    }

    [Fact]
    public void Reconstructions_equal_the_plain_iteration_and_are_dual() => ForCases(20, (image, _, random) =>
        {
            var marker = TestImages.Noise<T>(image.Size, random);
            var (before, corners) = (marker.Clone(), random.Next(2) == 0);
            int? connectivity =
                corners ? null
                : image.Size.IsVolume ? 6
                : 4;
            var step = PlainMorphology.Of(corners ? Shape.Square : Shape.Diamond, 1, image.Geometry);
            double[] f = image.Values(),
                g = [.. f.Zip(marker.Values(), Math.Min)];
            for (double[] last = []; !g.SequenceEqual(last); )
                (last, g) = (g, [.. step.Dilate(g).Zip(f, Math.Min)]);
            Laws.Equal(g, Geodesic.ReconstructByDilation(image, marker, connectivity));
            Laws.Equal(g, Geodesic.ReconstructByErosion(image.Negative(), marker.Negative(), connectivity).Negative());
            Laws.Equal(before, marker);
        });

    private static double Tolerance(Image image, Shape shape) =>
        shape == Shape.Parabola ? 1e-5 * image.Range().Length : 0;

    private static void ForCases(int count, Action<Image<T>, Shape, Random> property) => Laws.ForSeeds(count, random =>
        {
            var size = random.Pick(Sizes);
            var spacing = random.Pick(Spacing.Pixels, Spacing.Pixels, new Spacing(1, 2, 0.5), new Spacing(2, 1, 3));
            var image =
                random.Next(2) == 0
                    ? TestImages.Noise<T>(size, random)
                    : TestImages.Of<T>(size, (x, y, z) =>
                        100 + (50 * Math.Sin((x + (2 * y) + z) / 5.0)) + random.Next(12)
                    );
            var shape = random.Pick(Shapes);
            property(
                image.WithGeometry(new(size, spacing)),
                shape == Shape.Hexagon && size.IsVolume ? Shape.Disk : shape,
                random
            );
        });
}

public class MorphologyOfBytes : MorphologyTests<byte>;

public class MorphologyOfUnsignedWords : MorphologyTests<ushort>;

public class MorphologyOfSignedWords : MorphologyTests<short>;

public class MorphologyOfFloats : MorphologyTests<float>;
