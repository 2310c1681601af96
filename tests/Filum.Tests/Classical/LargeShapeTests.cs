using Filum.Adaptive;
using Filum.Classical;

namespace Filum.Tests.Classical;

/// <summary>Shapes that span much or all of the image take shortcuts, which must change nothing.</summary>
public class LargeShapeTests
{
    [Fact]
    public void A_wide_ball_equals_its_definition() => Laws.ForSeeds(8, random =>
        {
            var geometry = new Geometry(new(random.Next(2, 4), 14, 12), random.Pick(Spacing.Pixels, new(2, 1.5, 2.5)));
            var image = TestImages.Noise<short>(geometry.Size, random).WithGeometry(geometry);
            var shape = random.Pick(Shape.Disk, Shape.Diamond);
            int radius = random.Next(12, 19);
            var plain = PlainMorphology.Of(shape, radius, geometry);
            var operators = new ShapeFamily(shape).At(radius);
            var execution = new Execution { VectorWidth = random.Pick(TestImages.Widths) };
            Laws.Equal(plain.Dilate(image.Values()), operators.Dilate(image, execution));
            Laws.Equal(plain.Erode(image.Values()), operators.Erode(image, execution));
        });

    [Theory]
    [InlineData(Shape.Disk, 1)]
    [InlineData(Shape.Disk, 3)]
    [InlineData(Shape.Diamond, 3)]
    [InlineData(Shape.Hexagon, 1)]
    public void A_shape_covers_the_image_no_sooner_than_its_definition(Shape shape, int depth)
    {
        var image = TestImages.Of<byte>(new(6, 4, depth), (x, y, z) => x + (6 * y) + (24 * z));
        for (int radius = 4; radius <= 11; radius++)
        {
            var plain = PlainMorphology.Of(shape, radius, image.Geometry);
            Laws.Equal(plain.Dilate(image.Values()), new ShapeFamily(shape).At(radius).Dilate(image));
        }

        Laws.Equal(new ShapeFamily(shape).At(11).Dilate(image), new ShapeFamily(shape).At(1e300).Dilate(image));
    }

    [Theory]
    [InlineData(Shape.Disk)]
    [InlineData(Shape.Hexagon)]
    [InlineData(Shape.Lines)]
    public void Sizes_past_the_image_change_nothing(Shape shape)
    {
        const int Sizes = 16;
        var image = TestImages.Noise<byte>(new(9, 7), new(1));
        var family = new ShapeFamily(shape, Directions: 2);
        Image smooth = image;
        for (int n = 1; n <= Sizes; n++)
            smooth = family.At(n).Open(family.At(n).Close(smooth));
        Laws.Equal(smooth, family.Alternate(image, int.MaxValue));

        List<int> residues = [];
        var rows = family.Granulometry(image, Sizes, residue: (size, _) => residues.Add(size)).Rows;
        Assert.Equal(Enumerable.Range(1, Sizes).Reverse(), residues);
        double[] kept = new double[image.Size.Count];
        for (int n = Sizes; n >= 1; n--)
        {
            kept = [.. kept.Zip(family.At(n).Open(image).Values(), Math.Max)];
            Assert.Equal(kept.Sum() - (kept.Length * image.Range().Min), rows[n - 1].Volume);
        }
    }

    [Fact]
    public void Scales_past_the_image_have_no_texture()
    {
        var image = TestImages.Noise<byte>(new(9, 7), new(1));
        var parts = Decomposition.Of(image, new(20, 1_000_000, 100_000_020));
        Assert.Equal(101, parts.Textures.Count);
        Assert.All(parts.Textures.Skip(1), texture =>
            Assert.All(texture.Image.Values(), value => Assert.Equal(0, value))
        );
        Laws.Equal(image.ConvertTo<float>(1, -parts.Constant), parts.Textures[0].Image);
    }
}
