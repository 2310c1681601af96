using Filum.Paths;

namespace Filum.Tests.Paths;

public class SparseOpeningTests
{
    [Fact]
    public void It_is_the_path_opening_at_any_density_and_length() => Laws.ForSeeds(40, random =>
        {
            double density = random.Pick(0.1, 0.3, 0.6, 1);
            ImageSize size = new(random.Next(1, 60), random.Next(1, 40), random.Next(2, 30));
            var image = TestImages.Of<byte>(size, (_, _, _) => random.NextDouble() < density ? random.Next(1, 256) : 0);
            image[0, 0, 0] = 0;
            int length = random.Pick(1, 2, 7, 31, 32, 33, 64, 70, 130);
            GridStep? cone = random.Next(4) == 0 ? new(0, 0, 1) : null;
            var options = cone is { } only ? new PathOptions { Cones = [only] } : new();
            Laws.Equal(PathMorphology.Open(image, length, options), SparseOpening.Of(image, length, cone, default));
        });
}
