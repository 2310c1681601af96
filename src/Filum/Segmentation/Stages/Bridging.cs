using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Measurement;

namespace Filum.Segmentation;

/// <summary>
/// Takes a mask with its score and its image, and gives it with its gaps bridged, and with the faint lines that run
/// from it. The score is raised to 1 on what is added.
/// </summary>
internal sealed record Bridging
{
    public required Following Rules { get; init; }

    /// <summary>Lines are also followed from each peak of the score that is this high, if it is below 1.</summary>
    public double LeastSeed { get; init; } = 1;

    /// <summary>Their width, in samples.</summary>
    public double SeedWidth { get; init; } = 2;

    /// <summary>Afterward, a piece of fewer than this share of the largest one's samples is dropped.</summary>
    public double LeastShare { get; init; }

    /// <param name="mask">It is drawn into.</param>
    /// <param name="score">It is changed.</param>
    /// <param name="light">The image, bright on the structures.</param>
    /// <param name="view">Where lines may be drawn, as 0 and 255, if not everywhere.</param>
    /// <param name="options">The greatest gap and the sensitivity.</param>
    /// <param name="execution">Cancellation and threads.</param>
    public Image<byte> Joined(
        Image<byte> mask,
        Image<float> score,
        Image<float> light,
        Image<byte>? view,
        SegmentationOptions options,
        Execution execution
    )
    {
        if (options.MaxGap == 0 || !mask.Samples.Contains(byte.MaxValue))
            return mask;

        // A low sensitivity asks for more of a bridge too. A high one has found the faint lines itself.
        var rules = Rules with
        {
            OverNoise = Rules.OverNoise / Math.Min(1, options.Sensitivity),
            OfOwn = Rules.OfOwn / Math.Min(1, options.Sensitivity),
        };
        var bridger = new Bridger(rules, mask, view, options.MaxGap, execution);
        var guide = new LineGuide(light, rules.OfStep);
        bridger.FollowEnds(guide, isDark: false);
        if (LeastSeed < 1)
            bridger.FollowSeeds(SeedsIn(score, (float)SeedWidth), guide, isDark: false);
        bridger.JoinFacingEnds();
        foreach (int index in bridger.Added)
            score.Samples[index] = Math.Max(1, score.Samples[index]);
        return LeastShare > 0 ? RunMask.Of(mask, execution).Keeping(sizes => LeastShare * sizes.Max()).ToImage() : mask;
    }

    /// <summary>The peaks within the slices, highest first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private IEnumerable<LineSeed> SeedsIn(Image<float> score, float width)
    {
        List<(LineSeed Seed, float Score)> peaks = [];
        float least = (float)LeastSeed;
        for (int z = 0; z < score.Depth; z++)
        {
            for (int y = 1; y < score.Height - 1; y++)
            {
                var above = score.Row(y - 1, z);
                var row = score.Row(y, z);
                var below = score.Row(y + 1, z);
                for (int x = 1; x < row.Length - 1; x++)
                {
                    float own = row[x];
                    if (
                        own >= least
                        && own > row[x - 1]
                        && own >= row[x + 1]
                        && own > MaxAround(above, x)
                        && own >= MaxAround(below, x)
                    )
                    {
                        peaks.Add((new(new(x, y, z), width), own));
                    }
                }
            }
        }

        return peaks.OrderByDescending(peak => peak.Score).Select(peak => peak.Seed);

        static float MaxAround(Span<float> row, int x) => Math.Max(row[x], Math.Max(row[x - 1], row[x + 1]));
    }
}
