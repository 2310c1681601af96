using Filum.Paths;

namespace Filum.Tests.Paths;

/// <summary>The opening transform, the granulometry, and what the path operators refuse.</summary>
public class PathTransformTests
{
    private static readonly Adjacency Hexagonal = Adjacency.Periodic([new(-1, 1), new(0, 1)], [new(0, 1), new(1, 1)]);

    [Fact]
    public void Thresholding_the_transform_gives_the_opening_of_a_mask_that_has_a_background() =>
        Laws.ForSeeds(80, random =>
        {
            var size = random.Pick<ImageSize>(new(1, 9), new(12, 2), new(23, 17), new(8, 7, 6));
            var mask = TestImages.Of<byte>(size, (x, y, z) => x + y + z > 4 && random.Next(5) < 3 ? 255 : 0);
            var options = AnyOptions(random, size);
            var transform = PathMorphology.Transform(mask.ConvertTo<short>(-1), options);
            foreach (int length in new[] { 1, 2, 3, 4, 7, 12, 30 })
            {
                Laws.Equal(
                    [.. transform.Values().Select(longest => longest >= length ? 255.0 : 0)],
                    PathMorphology.Open(mask, length, options)
                );
            }
        });

    [Fact]
    public void A_line_has_its_own_length_and_the_borders_treat_it_as_they_say()
    {
        var line = TestImages.Of<byte>(20, 9, (x, y) => y == 4 && x < 6 ? 1 : 0);
        float At(PathOptions options) => PathMorphology.Transform(line, options with { Cones = [new(1, 0)] })[3, 4];
        Assert.Equal(6, At(new()));
        Assert.Equal(12, At(new() { Border = PathBorder.Compensate }));
        Assert.Equal(9, At(new() { Border = PathBorder.Pad, Pad = 3 }));
        Assert.Equal(float.PositiveInfinity, At(new() { Border = PathBorder.Infinite }));
    }

    [Fact]
    public void The_granulometry_measures_the_openings_or_the_closings() => Laws.ForSeeds(40, random =>
        {
            var size = random.Pick<ImageSize>(new(23, 17), new(8, 7, 6));
            var image =
                random.Next(2) == 0
                    ? TestImages.Noise<byte>(size, random)
                    : TestImages.Of<byte>(size, (_, _, _) => 7 * random.Next(2));
            var options = AnyOptions(random, size) with { Missing = random.Next(3) / 2 };
            bool dark = random.Next(2) == 0;
            int[] lengths = [2, 3, 6, 11];
            double ground = dark ? image.Range().Max : image.Range().Min,
                total = Volume(image);
            double[] volumes =
            [
                .. lengths.Select(length =>
                    Volume(
                        dark
                            ? PathMorphology.Close(image, length, options)
                            : PathMorphology.Open(image, length, options)
                    )
                ),
            ];

            var rows = PathGranulometry.Measure(image, lengths, options, dark).Rows;
            Assert.Equal(lengths, rows.Select(row => row.Size));
            Assert.Equal(volumes, rows.Select(row => row.Volume));
            Assert.Equal(volumes.Select(volume => volume / total), rows.Select(row => row.Remaining));
            Assert.Equal(1, rows.Sum(row => row.Removed) + rows[^1].Remaining, 1e-12);

            double Volume(Image filtered) => filtered.Values().Sum(value => Math.Abs(value - ground));
        });

    [Fact]
    public void A_constant_image_has_a_granulometry_of_zeros() =>
        Assert.Equal(
            new(5, 0, 0, 0),
            Assert.Single(PathGranulometry.Measure(TestImages.Of<byte>(9, 9, (_, _) => 255), [5]).Rows)
        );

    [Fact]
    public void Infinities_pass_through_and_a_length_that_fits_nowhere_gives_the_minimum()
    {
        var image = new Image<float>(
            new[] { float.PositiveInfinity, float.PositiveInfinity, -0.5f, float.NegativeInfinity },
            4,
            1
        );
        Laws.Equal(image, PathMorphology.Open(image, 2));
        Assert.All(PathMorphology.Open(image, int.MaxValue).Values(), value =>
            Assert.Equal(double.NegativeInfinity, value)
        );
        Assert.All(
            PathMorphology
                .Close(image, int.MaxValue, new() { Adjacency = Adjacency.Of(new(1, 0), new(0, 1)), Missing = 3 })
                .Values(),
            value => Assert.Equal(double.PositiveInfinity, value)
        );
        Laws.Equal(
            image,
            PathMorphology.Open(image, int.MaxValue, new() { Adjacency = Adjacency.Of(new(1, 0), new(-1, 0)) })
        );
    }

    [Fact]
    public void Wrong_arguments_are_refused()
    {
        var image = new Image<byte>(6, 6);
        Assert.Throws<ArgumentOutOfRangeException>(() => PathMorphology.Open(image, 0));
        Assert.Throws<ArgumentOutOfRangeException>(() => PathMorphology.Open(image, 3, new() { Missing = 3 }));
        Assert.Throws<ArgumentException>(() => PathMorphology.Open(image, 3, new() { Cones = [new(0, 0, 1)] }));
        Assert.Throws<ArgumentException>(() =>
            PathMorphology.Open(image, 3, new() { Adjacency = Hexagonal, Constrained = true })
        );
        Assert.Throws<ArgumentException>(() => PathMorphology.Open(image, 3, new() { Pad = 2 }));
        Assert.Throws<ArgumentException>(() => Adjacency.Of(new GridStep(0, 0)));
        Assert.Throws<CyclicAdjacencyException>(() =>
            PathMorphology.Transform(image, new() { Adjacency = Adjacency.Of(new(1, 0), new(0, 1), new(-1, -1)) })
        );
        Assert.Throws<InvalidSampleException>(() =>
            PathMorphology.Open(TestImages.Of<float>(3, 3, (_, _) => double.NaN), 2)
        );
        Assert.Throws<OperationCanceledException>(() =>
            PathMorphology.Open(image, 2, null, new CancellationToken(canceled: true))
        );
    }

    private static PathOptions AnyOptions(Random random, ImageSize size)
    {
        // The third has no cycle, though no scan along the axes suits it.
        var adjacency = size.IsVolume ? null : random.Pick(null, null, Hexagonal, Adjacency.Of(new(2, -1), new(-1, 2)));
        var border = random.Pick(Enum.GetValues<PathBorder>());
        return new()
        {
            Adjacency = adjacency,
            Constrained = adjacency is null && random.Next(2) == 0,
            Gap = random.Next(4) / 3,
            Border = border,
            Pad = border == PathBorder.Pad ? random.Next(1, 4) : 0,
        };
    }
}
