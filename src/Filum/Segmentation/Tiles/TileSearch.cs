using Filum.Imaging;
using Filum.Measurement;

namespace Filum.Segmentation;

/// <summary>Gives the peaks of the score in a tile.</summary>
internal delegate Peak[] SeedReader(int tile, Execution execution);

/// <summary>What all presets do alike with their tiles: keep them, join them, and give the images.</summary>
internal abstract class TileSearch : TiledSegmentation
{
    /// <summary>A peak is told by the samples this far around it, along x and y.</summary>
    protected const int SeedReach = 1;

    /// <summary>The share of the progress that the tiles take, where all are missing.</summary>
    private const double TilesShare = 0.6;

    /// <summary>The response at a score of 1.</summary>
    private const float AtEdge = 0.5f;

    private readonly Geometry geometry;
    private readonly Polarity polarity;
    private readonly Shelf<FoundTile> found;
    private readonly Shelf<TileScore>? scores;
    private readonly TiledMask draft;

    protected TileSearch(Subject subject, TiledRequest request, bool isDark)
    {
        Subject = subject;
        Options = request.Options;
        FieldOfView = request.View;
        Tiles = subject.Sizes.TilesOf(subject.Size);
        geometry = request.Image.Geometry;
        polarity = isDark ? Polarity.Dark : Polarity.Bright;
        string name = isDark ? "dark" : "bright";
        found = new(subject.Cache, Tiles.Count, Make, FoundTile.StorageFor(geometry) with { FinishedName = name });
        if (request.WantsResponse)
        {
            scores = new(
                subject.Cache,
                Tiles.Count,
                ScoreAgain,
                TileScore.Storage with
                {
                    FinishedName = $"{name}-score",
                }
            );
        }

        draft = new(geometry, Tiles, subject.Cache, (tile, execution) =>
        {
            var own = found.Get(tile, execution);
            return Runs.Union(own.Settled, KeptAlone(own.Crossing));
        });
    }

    public override Tiling Tiles { get; }

    public override (ImageSource Mask, ImageSource? Response) Draft => (draft, ResponseWith(null));

    protected Subject Subject { get; }

    protected SegmentationOptions Options { get; }

    protected ImageSource? FieldOfView { get; init; }

    protected (double Min, double Max) Widths { get; init; }

    /// <summary>0 for a blank image.</summary>
    protected double Threshold { get; init; }

    /// <summary>About the memory that one thread takes for a tile.</summary>
    protected abstract double TileBytes { get; }

    public override void Find(IReadOnlyList<int> tiles, Execution execution)
    {
        int[] missing = [.. tiles.Where(tile => !found.IsFinished(tile))];
        Subject.Cache.ForEach(missing.Length, missing.Length > 0 ? TileBytes : 0, execution, (index, part) =>
            found.Get(missing[index], part)
        );
    }

    public override TiledResult Join(Execution execution)
    {
        var quiet = execution with { Progress = null };
        Find([.. Enumerable.Range(0, Tiles.Count)], execution.Part(0, TilesShare));
        Subject.Cache.MakeRoom();
        var kept = KeptTogether((tile, part) => found.Get(tile, part).Crossing, quiet);
        var joined = draft.With((tile, part) => Runs.Union(found.Get(tile, part).Settled, kept(tile, part)));
        var (mask, added) =
            Options.MaxGap == 0 || joined.Count(quiet) == 0
                ? new(joined)
                : Bridged(joined, (tile, part) => found.Get(tile, part).Peaks, execution.Part(TilesShare, 1));
        long samples = mask.Count(quiet);
        Subject.Cache.MakeRoom();
        execution.Report(1);
        return new()
        {
            Mask = mask,
            Response = ResponseWith(added),
            FieldOfView = FieldOfView,
            MaskSamples = samples,
            Widths = Widths,
            Polarity = polarity,
            Threshold = Threshold > 0 ? Threshold : null,
            Changes = box =>
                added?.IsBlank(box) == false || !mask.RunsIn(box, quiet).SequenceEqual(draft.RunsIn(box, quiet)),
        };
    }

    /// <param name="tile">The box of a tile.</param>
    /// <param name="scores">Takes the score there, in memory of its own, if that is wanted.</param>
    /// <param name="execution">Cancellation and threads.</param>
    protected abstract FoundTile FindIn(Box tile, List<Patch<float>>? scores, Execution execution);

    /// <summary>What would be kept of the pieces that reach a tile's seams, if they ended there.</summary>
    protected abstract RunMask KeptAlone(Candidates crossing);

    /// <summary>Joins and judges those pieces, and gives what is kept of each tile's.</summary>
    protected abstract Func<int, Execution, RunMask> KeptTogether(
        Func<int, Execution, Candidates> crossing,
        Execution execution
    );

    protected abstract BridgedMask Bridged(TiledMask mask, SeedReader seeds, Execution execution);

    private FoundTile Make(int tile, Execution execution)
    {
        List<Patch<float>>? patches = scores is null ? null : [];
        var own = FindIn(Tiles[tile], patches, execution);
        scores?.Offer(tile, new(patches!));
        return own;
    }

    private TileScore ScoreAgain(int tile, Execution execution)
    {
        List<Patch<float>> patches = [];
        FindIn(Tiles[tile], patches, execution);
        return new(patches);
    }

    /// <summary>The score s as s / (1 + s), and at least that of the edge on what was added.</summary>
    private ImageSource? ResponseWith(TiledMask? added)
    {
        return scores is null ? null : Sources.Of(geometry, SampleType.Float32, Read);

        void Read(Box box, Image target, Execution execution)
        {
            var response = (Image<float>)target;
            var steps = new Steps(execution);
            response.Samples.Clear();
            scores.Visit(Tiles.Touching(box), steps.Quiet, (_, score) =>
                score.Patches.ForEach(patch => patch.Image?.CopyTo(patch.Box, response, box))
            );
            steps.Response(response);
            foreach (var (y, z, start, end) in added?.RunsIn(box, steps.Quiet) ?? [])
            {
                foreach (
                    ref float value in response.Row(y - box.Top, z - box.Front)[(start - box.Left)..(end - box.Left)]
                )
                {
                    value = Math.Max(value, AtEdge);
                }
            }
        }
    }
}

/// <summary>A mask with its gaps bridged, and the samples that were drawn for that, if any.</summary>
internal sealed record BridgedMask(TiledMask Mask, TiledMask? Added = null);
