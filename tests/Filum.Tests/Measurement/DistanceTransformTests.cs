using Filum.Measurement;

namespace Filum.Tests.Measurement;

public class DistanceTransformTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void It_is_the_distance_to_the_nearest_zero(bool volume) => Laws.ForSeeds(60, random =>
        {
            var mask = Figures.RandomMask(random, volume);
            Vec[] places =
            [
                .. Enumerable
                    .Range(0, (int)mask.Size.Count)
                    .Select(mask.Size.PositionOf)
                    .Select(at => new Vec(at.X * mask.Spacing.X, at.Y * mask.Spacing.Y, at.Z * mask.Spacing.Z)),
            ];
            Vec[] zeros = [.. places.Where((_, i) => mask.Samples[i] == 0)];
            double[] expected =
            [
                .. places.Select(place =>
                    zeros.Select(zero => (zero - place).Length).DefaultIfEmpty(double.PositiveInfinity).Min()
                ),
            ];
            Laws.Equal(expected, DistanceTransform.Of(mask, new() { MaxThreads = random.Next(1, 4) }), 1e-5);
        });

    [Fact]
    public void The_outside_takes_no_part()
    {
        Laws.Equal([0, 1, 2, 3], DistanceTransform.Of(TestImages.Of<float>(4, 1, (x, _) => -x)));
        Assert.All(DistanceTransform.Of(Figures.Draw(3, 3, (_, _) => true)).Values(), distance =>
            Assert.Equal(double.PositiveInfinity, distance)
        );
    }
}
