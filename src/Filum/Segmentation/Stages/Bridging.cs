using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>
/// Takes a mask with its score and its image, and gives it with its gaps bridged, and with the faint lines that run
/// from it.
/// </summary>
internal sealed record Bridging
{
    public required Following Rules { get; init; }

    /// <summary>Lines are also followed from each peak of the score that is this high, if it is below 1.</summary>
    public double LeastSeed { get; init; } = 1;

    /// <summary>Its evidence must be this many times the noise, or it is one of the texture's many peaks.</summary>
    public double SeedOverNoise { get; init; }

    /// <summary>Their width, in samples.</summary>
    public double SeedWidth { get; init; } = 2;

    /// <summary>Afterward, a piece of fewer than this share of the largest one's samples is dropped.</summary>
    public double LeastShare { get; init; }

    /// <param name="subject">The image that the mask is of.</param>
    /// <param name="mask">The mask.</param>
    /// <param name="view">Where lines may be drawn, if not everywhere.</param>
    /// <param name="seeds">The peaks of the score that are high enough.</param>
    /// <param name="light">The image, bright on the structures.</param>
    /// <param name="options">The greatest gap and the sensitivity.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    public BridgedMask Joined(
        Subject subject,
        TiledMask mask,
        TiledMask? view,
        SeedReader seeds,
        ImageSource light,
        SegmentationOptions options,
        Execution execution
    )
    {
        // A low sensitivity asks for more of a bridge too. A high one has found the faint lines itself.
        var rules = Rules with
        {
            OverNoise = Rules.OverNoise / Math.Min(1, options.Sensitivity),
            OfOwn = Rules.OfOwn / Math.Min(1, options.Sensitivity),
        };
        var quiet = execution with { Progress = null };
        var bridger = new Bridger(rules, subject, mask, view, options.MaxGap, quiet);
        bridger.Follow(new(light, rules.OfStep, subject.Cache.Work), isDark: false, SeedsIn, execution);
        var bridged = bridger.Finished();
        return LeastShare > 0 ? bridged with { Mask = LargeOf(bridged.Mask, quiet) } : bridged;

        // The highest go first.
        IEnumerable<LineSeed> SeedsIn(int region)
        {
            List<Peak> peaks = [];
            var box = bridger.Regions[region];
            foreach (int tile in mask.Tiles.Touching(box))
                peaks.AddRange(Array.FindAll(seeds(tile, quiet), peak => box.Contains(peak.X, peak.Y, peak.Z)));
            long[] ranks = new long[peaks.Count];
            for (int i = 0; i < ranks.Length; i++)
                ranks[i] = ((long)-BitConverter.SingleToInt32Bits(peaks[i].Score) << 32) + i;
            Array.Sort(ranks);
            foreach (long rank in ranks)
            {
                var (x, y, z, _) = peaks[(int)rank];
                yield return new(new(x, y, z), (float)SeedWidth);
            }
        }
    }

    private TiledMask LargeOf(TiledMask mask, Execution execution)
    {
        var joined = mask.Pieces(execution);
        double least = LeastShare * joined.Pieces.Max(piece => piece.Samples);
        return mask.With(
            (tile, part) =>
                Labeling
                    .Of(mask.TileAt(tile, part))
                    .Keeping(Array.ConvertAll(joined.WholesOf(tile), whole => whole.Samples >= least))
        );
    }
}
