using Filum.Segmentation;
using Filum.Tests.Measurement;

namespace Filum.Tests.Segmentation;

public class NetworkScoreTests
{
    [Fact]
    public void A_broken_and_shifted_line_has_the_scores_of_their_definitions()
    {
        var truth = Figures.Draw(120, 20, (x, y) => y == 8 && x is >= 10 and < 110);
        var found = Figures.Draw(120, 20, (x, y) => y == 10 && x is (>= 10 and < 50) or (>= 70 and < 110));
        var scores = NetworkScores.Of(found, truth, tolerance: 2);
        Assert.Equal(2 * 0.8 / 1.8, scores.CenterlineF1, 1e-12);
        Assert.Equal(-0.2, scores.LengthError, 0.01);
        Assert.Equal((0, 0, 2, 1), (scores.ClDice, scores.JunctionError, scores.Components, scores.TruthComponents));
        Assert.Equal(0, NetworkScores.Of(found, truth, tolerance: 1.9).CenterlineF1);
        Assert.Equal(1, NetworkScores.Of(found, truth, Figures.Draw(120, 20, (x, _) => x < 50), 2).CenterlineF1);
    }

    [Fact]
    public void A_mask_that_is_too_wide_keeps_its_clDice()
    {
        var scores = NetworkScores.Of(Bar(9), Bar(3));
        Assert.Equal(1, scores.ClDice, 0.02);
        Assert.Equal(2, scores.WidthError, 0.15);
        Assert.Equal((0, -1), (NetworkScores.Of(Bar(0), Bar(3)).ClDice, NetworkScores.Of(Bar(0), Bar(3)).LengthError));
        Assert.Equal(double.NaN, NetworkScores.Of(Bar(0), Bar(0)).ClDice);
    }

    [Fact]
    public void A_tracing_counts_within_the_view_and_has_the_mask_of_its_radii()
    {
        var tracing = new Sketch(Bar(0).Geometry)
            .Line(5, new(10, 12), new(110, 12))
            .Line(5, new(80, 2), new(100, 2))
            .Build();
        var scores = NetworkScores.Of(Bar(5), tracing, Figures.Draw(120, 20, (x, _) => x < 60), 2);
        Assert.Equal((1, 1), (scores.Components, scores.TruthComponents));
        Assert.Equal(0, scores.LengthError, 0.03);
        Assert.Equal(0, scores.WidthError, 0.03);
        Assert.Equal(1, scores.ClDice, 0.02);
        Assert.Equal(1, scores.CenterlineF1, 0.06);
    }

    private static Image<byte> Bar(int width) =>
        Figures.Draw(120, 20, (x, y) => x is >= 10 and < 110 && 2 * Math.Abs(y - 10) < width);
}
