using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>
/// Takes the evidence of a fundus, and gives its usual level and how sure it is that there are vessels at all.
/// </summary>
internal sealed class FundusSurvey(FundusGrid grid, TiledImage<float> inside, Execution execution)
{
    /// <summary>
    /// Vessels cover about an eighth of a fundus, so these quantiles are of its texture and of its vessels.
    /// </summary>
    private const double TextureQuantile = 0.8;
    private const double VesselQuantile = 0.98;

    /// <summary>Where the usual level lies between those, on a logarithmic scale.</summary>
    private const float TowardVessels = 0.2f;

    /// <summary>In units. Nearer the image's border, a slope of the light is mirrored into a ridge.</summary>
    private const double Margin = 20;

    /// <summary>The quantile of the paths that stands for the clearest vessels.</summary>
    private const double ClearestQuantile = 0.995;

    /// <summary>
    /// In noise alone that is below the first multiple of the median. From the second on, there surely are vessels.
    /// </summary>
    private const float NoiseRatio = 3.3f;
    private const float SureRatio = 4.3f;

    /// <summary>The median counts as at least this share of a gray level.</summary>
    private const float LeastOfGrain = 0.15f;

    /// <summary>The tiles that stand for a large photograph.</summary>
    private const int MostTiles = 8;

    private Recycler Recycler => grid.Subject.Cache.Recycler;

    /// <summary>Some tiles that lie in view, spread over the grid.</summary>
    private Box[] Boxes =>
        field ??= [
            .. Sampling
                .Shuffled(grid.Tiles.Count)
                .Where(tile => inside.TileAt(tile, execution).Image is not null)
                .Take(MostTiles)
                .Select(tile => grid.Tiles[tile]),
        ];

    public float MedianOf(TiledImage<float> values) =>
        Sampling.Quantile(
            Sampling.Sorted(Boxes, box => (values.Over(box, execution), inside.Over(box, execution)), Recycler),
            0.5
        );

    public float GreatestOf(TiledImage<float> values)
    {
        float greatest = 0;
        foreach (var box in Boxes)
        {
            greatest = Math.Max(
                greatest,
                (float)(values.TileAt(grid.Tiles.At(box.Left, box.Top, 0), execution).Image?.Range().Max ?? 0)
            );
        }

        return greatest;
    }

    public double UsualLevel(Func<Box, Steps, Image<float>> evidenceIn)
    {
        float[] sorted = Sampling.Sorted(
            Boxes,
            box => (evidenceIn(box, new(execution)), inside.Over(box, execution)),
            Recycler
        );
        return MathF.Pow(Sampling.Quantile(sorted, TextureQuantile), 1 - TowardVessels)
            * MathF.Pow(Sampling.Quantile(sorted, VesselQuantile), TowardVessels);
    }

    /// <summary>From 0 to 1.</summary>
    public float Certainty(TiledImage<float> onPaths, float grain)
    {
        float[] central = Sampling.Sorted(Boxes, box => (onPaths.Over(box, execution), Interior(box)), Recycler);
        float noise = Math.Max(Sampling.Quantile(central, 0.5), Math.Max(LeastOfGrain * grain, float.Epsilon));
        float ratio = Sampling.Quantile(central, ClearestQuantile) / noise;
        return Math.Clamp((ratio - NoiseRatio) / (SureRatio - NoiseRatio), 0, 1);
    }

    /// <summary>What is inside, but 0 near the image's border.</summary>
    private Image<float> Interior(Box box)
    {
        var size = grid.Size;
        int across = (int)Math.Min(Margin * grid.Unit, size.Width / 4);
        int down = (int)Math.Min(Margin * grid.Unit, size.Height / 4);
        var inner = new Box(across, down, 0, size.Width - across, size.Height - down, 1).Within(box);
        return (inner.IsEmpty ? Patch<float>.Blank : new(inner, inside.Over(inner, execution))).Over(box);
    }
}

/// <summary>All that the tiles of a fundus need to know of the whole photograph.</summary>
/// <param name="IsDark">Whether the vessels are dark.</param>
/// <param name="LeastWidth">In pixels.</param>
/// <param name="GreatestWidth">In pixels.</param>
/// <param name="Range">That of the samples in view.</param>
internal readonly record struct FundusFindings(bool IsDark, double LeastWidth, double GreatestWidth, ValueRange Range)
{
    /// <summary>That of the light, as a share of the greatest.</summary>
    public float Median { get; init; }

    /// <summary>The greatest answer of the ridge filters.</summary>
    public float HighestRidge { get; init; }

    /// <summary>See <see cref="FundusSurvey.UsualLevel"/>, unless it was given as the threshold.</summary>
    public double Usual { get; init; }

    /// <summary>See <see cref="FundusSurvey.Certainty"/>.</summary>
    public float Certainty { get; init; }
}
