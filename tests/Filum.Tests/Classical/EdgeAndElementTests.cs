using Filum.Classical;

namespace Filum.Tests.Classical;

public class EdgeAndElementTests
{
    private static readonly Morphology Cross = Morphology.Flat(StructuringElement.Disk(1));

    [Theory]
    [InlineData(new double[] { 0, 0, 0, 90, 90, 90, 90 }, 3)]
    [InlineData(new double[] { 90, 90, 90, 0, 0, 0, 0 }, 2)]
    [InlineData(new double[] { 0, 0, 10, 70, 90, 90, 90 }, 3)]
    [InlineData(new double[] { 0, 0, 20, 40, 60, 80, 80 }, 3)]
    public void A_step_or_a_ramp_has_one_edge_along_any_axis(double[] profile, int at)
    {
        foreach (var size in new ImageSize[] { new(7, 1), new(1, 7), new(1, 1, 7) })
        {
            Laws.Equal(
                [.. profile.Select((_, i) => i == at ? 255.0 : 0)],
                Cross.Edges(TestImages.Of<byte>(size, (x, y, z) => profile[x + y + z]), 5, 15).Mask
            );
        }
    }

    [Fact]
    public void A_weak_edge_is_kept_only_where_it_leads_to_a_strong_one()
    {
        // Two steps across the image: the upper fades from 100 to 20, and the lower is 20 all along.
        var image = TestImages.Of<byte>(41, 30, (x, y) => (y < 10 ? 100 - (2 * x) : 0) + (y < 20 ? 20 : 0));
        var edges = Cross.Edges(image, low: 10, high: 60).Mask;
        Assert.All(Enumerable.Range(0, 41), x => Assert.Equal(255, Math.Max(edges[x, 9], edges[x, 10])));
        Assert.Equal(41, edges.Samples.Count((byte)255));
        Assert.Equal(82, Cross.Edges(image, low: 10, high: 20).Mask.Samples.Count((byte)255));
        Assert.Equal(0, Cross.Edges(new Image<byte>(9, 9)).Mask.Range().Max);
    }

    [Fact]
    public void Otsus_threshold_lies_midway_between_two_groups() =>
        Assert.Equal(57, Thresholds.Otsu(TestImages.Of<byte>(100, 1, (x, _) => (x < 80 ? 10 : 100) + (x % 5))), 0.2);

    [Theory]
    [InlineData(1, 12, 12)]
    [InlineData(1, 1, 1)]
    [InlineData(30, 4, 9)]
    [InlineData(30, 12, 13)]
    [InlineData(30, 14, 25)]
    public void Segments_have_their_length_in_samples_and_their_number(int depth, int directions, int expected)
    {
        var segments = ((LineOperators)Morphology.Lines(7, directions)).Segments(new(30, 30, depth));
        Assert.Equal(expected, segments.Count);
        Assert.All(segments, segment => Assert.Equal(15, segment.Length));
        Assert.Contains(segments, segment => segment.All(step => (step.Y, step.Z) == (0, 0)));
    }

    [Fact]
    public void Lines_keep_a_slanted_stroke_and_remove_a_spot()
    {
        var image = TestImages.Of<byte>(60, 40, (x, y) =>
            (x is > 5 and < 40 && y == (int)Math.Round(30 - (x * Math.Tan(Math.PI / 6))))
            || (x is > 45 and < 52 && y is > 25 and < 32)
                ? 255
                : 0
        );
        var thick = FlatMorphology.Dilate(image, StructuringElement.Disk(1));
        var opened = (Image<byte>)Morphology.Lines(7).Open(thick);
        Assert.Equal((255, 0), (opened[21, 18], opened[48, 28]));
        Assert.Equal(0, ((Image<byte>)Morphology.Lines(7, directions: 2).Open(thick))[21, 18]);
    }

    [Fact]
    public void Infinities_pass_through_flat_operators_and_are_refused_by_the_rest()
    {
        var image = new Image<float>(new[] { float.NegativeInfinity, 1, 2, float.PositiveInfinity }, 4, 1);
        Laws.Equal([1, 2, double.PositiveInfinity, double.PositiveInfinity], Cross.Dilate(image));
        Assert.Throws<InvalidSampleException>(() => Cross.TopHat(image));
        Assert.Throws<InvalidSampleException>(() => Morphology.Parabolic(1).Dilate(image));
    }

    [Fact]
    public void A_size_beyond_the_image_gives_its_extreme()
    {
        var image = TestImages.Noise<ushort>(new(21, 13), new Random(1));
        foreach (var shape in new[] { Shape.Disk, Shape.Square, Shape.Diamond, Shape.Hexagon, Shape.Parabola })
            Assert.Equal(image.Range().Max, new ShapeFamily(shape).At(1e300).Dilate(image).Range().Min);
    }

    [Fact]
    public void Wrong_arguments_are_refused()
    {
        var image = new Image<byte>(5, 5);
        foreach (var shape in Enum.GetValues<Shape>())
            Assert.Throws<ArgumentOutOfRangeException>(() => new ShapeFamily(shape).At(-1));
        Assert.Throws<ArgumentOutOfRangeException>(() => new ShapeFamily(Shape.Square).At(1.5));
        Assert.Throws<ArgumentException>(() =>
            FlatMorphology.Open(new Image<byte>(3, 3, 3), StructuringElement.Hexagon(1))
        );
        Assert.Throws<ArgumentException>(() => StructuringElement.FromMask(image));
        Assert.Throws<NotSupportedException>(() => Morphology.Lines(3).Gradient(image));
        Assert.Throws<NotSupportedException>(() =>
            Morphology.Flat(StructuringElement.Of(new GridStep(1, 0))).Gradient(image)
        );
        Assert.Throws<ArgumentOutOfRangeException>(() => Cross.Edges(image, low: 9, high: 3));
        Assert.Contains(
            "6x5",
            Assert.Throws<ArgumentException>(() => Geodesic.Level(image, new Image<byte>(6, 5))).Message
        );
        Assert.Throws<ArgumentOutOfRangeException>(() => Geodesic.ReconstructByDilation(image, image, 26));
    }
}
