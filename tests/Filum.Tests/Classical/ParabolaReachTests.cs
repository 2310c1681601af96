using Filum.Classical;

namespace Filum.Tests.Classical;

/// <summary>
/// The parabola stops seeking neighbors once none can win. A lone peak shows any stop that comes too soon.
/// </summary>
public class ParabolaReachTests
{
    [Theory]
    [InlineData(2)]
    [InlineData(40)]
    [InlineData(200)]
    public void A_lone_peak_spreads_fully_from_any_lane(int width)
    {
        foreach (
            var (peak, vectors) in Enumerable
                .Range(100, 33)
                .SelectMany(peak => TestImages.Widths.Select(vectors => (peak, vectors)))
        )
        {
            var dilated = Morphology
                .Parabolic(width)
                .Dilate(TestImages.Of<float>(260, 1, (x, _) => x == peak ? 100 : 0), new() { VectorWidth = vectors });
            Laws.Equal(
                [.. Enumerable.Range(0, 260).Select(x => Math.Max(0, 100 - (Math.Pow(x - peak, 2) / (2 * width))))],
                dilated,
                1e-4
            );
        }
    }
}
