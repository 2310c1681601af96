using Filum.Classical;

namespace Filum.Tests.Classical;

public class RoundingTests
{
    [Fact]
    public void Pixels_that_are_square_but_for_a_scanners_rounding_have_the_square_pixels_disk()
    {
        var point = TestImages.Of<byte>(13, 13, (x, y) => (x, y) == (6, 6) ? 1 : 0);
        var scanned = point.WithGeometry(new(point.Size, new(0.72, 0.7209)));
        Assert.Equal(5, FlatMorphology.Dilate(scanned, StructuringElement.Disk(1)).Values().Sum());
        Assert.Equal(81, FlatMorphology.Dilate(scanned, StructuringElement.Disk(5)).Values().Sum());
    }

    [Theory]
    [InlineData(3)]
    [InlineData(5)]
    public void Ties_under_a_parabola_do_not_fall_by_rounding(int width)
    {
        // Times 2n, with a parabola of width 1/2, the same arithmetic is exact in integers.
        var random = new Random(1);
        var image = TestImages.Of<byte>(90, 80, (_, _) => 100 + random.Next(40));
        var (rounded, exact, whole) = (
            Morphology.Parabolic(width),
            Morphology.Parabolic(0.5),
            image.ConvertTo<float>(2 * width)
        );
        Laws.Equal(exact.Toggle(whole).ConvertTo<float>(0.5 / width), rounded.Toggle(image), 1e-3);
        Laws.Equal(exact.Edges(whole, 2 * width * 36).Mask, rounded.Edges(image, 36).Mask);
    }

    [Fact]
    public void The_automatic_thresholds_of_edges_can_be_reached()
    {
        var square = TestImages.Of<byte>(20, 20, (x, y) => x is >= 5 and < 15 && y is >= 5 and < 15 ? 255 : 0);
        Assert.Equal(36 * 255, Morphology.Parabolic(1).Edges(square).Mask.Values().Sum());
    }
}
