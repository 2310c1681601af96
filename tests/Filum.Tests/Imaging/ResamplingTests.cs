namespace Filum.Tests.Imaging;

public class ResamplingTests
{
    [Fact]
    public void A_linear_function_of_space_is_kept_between_the_outer_samples() => Laws.ForSeeds(30, random =>
        {
            var spacing = new Spacing(
                0.5 + random.NextDouble(),
                0.5 + random.NextDouble(),
                0.5 + (3 * random.NextDouble()),
                "mm"
            );
            var size = new ImageSize(random.Next(3, 12), random.Next(3, 12), random.Pick(1, 3, 8));
            var result = Ramp(new(size, spacing)).ToIsotropic();

            Assert.Equal(1, result.Geometry.SpacingRatio);
            Assert.Equal("mm", result.Spacing.Unit);
            Assert.InRange(
                (result.Height * result.Spacing.Y) - (size.Height * spacing.Y),
                -result.Spacing.Y / 2,
                result.Spacing.Y / 2
            );
            Assert.InRange(
                (result.Depth * result.Spacing.Z) - (size.Depth * spacing.Z),
                -result.Spacing.Z / 2,
                result.Spacing.Z / 2
            );
            Laws.Equal(Ramp(result.Geometry), result, 1e-4);

            // Each sample is at the center of its cell, and past the outer centers the old values go on.
            Image Ramp(Geometry grid) =>
                TestImages
                    .Of<float>(grid.Size, (x, y, z) =>
                        (2 * Place(x, grid.Spacing.X, spacing.X, size.Width))
                        - (3 * Place(y, grid.Spacing.Y, spacing.Y, size.Height))
                        + (5 * Place(z, grid.Spacing.Z, spacing.Z, size.Depth))
                    )
                    .WithGeometry(grid);

            static double Place(int index, double step, double oldStep, int oldCount) =>
                Math.Clamp((index + 0.5) * step, 0.5 * oldStep, (oldCount - 0.5) * oldStep);
        });

    [Fact]
    public void Equal_spacing_changes_nothing()
    {
        var image = TestImages.Noise<short>(new(9, 8, 7), new Random(1));
        Laws.Equal(image, image.WithGeometry(new(image.Size, new(0.3, 0.3f, 0.3))).ToIsotropic());
    }

    [Fact]
    public void The_nearest_sample_keeps_a_mask_a_mask()
    {
        var mask = new Image<byte>(new byte[] { 0, 255, 0 }, new Geometry(new(1, 1, 3), new(1, 1, 2)));
        Laws.Equal([0, 0, 255, 255, 0, 0], mask.ToIsotropic(interpolation: Interpolation.Nearest));
        Laws.Equal([0, 64, 191, 191, 64, 0], mask.ToIsotropic());
    }

    [Fact]
    public void A_coarser_grid_averages_so_that_no_thin_line_falls_between_samples()
    {
        for (int column = 10; column < 14; column++)
        {
            Assert.Equal(
                100 * 32,
                TestImages.Of<float>(32, 32, (x, _) => x == column ? 100 : 0).ToIsotropic(4).Values().Sum() * 16,
                1e-3
            );
        }
    }
}
