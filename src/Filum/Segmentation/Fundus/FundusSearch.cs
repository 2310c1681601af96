using Filum.Imaging;
using Filum.Measurement;

namespace Filum.Segmentation;

/// <summary>Runs the stages of a <see cref="FundusMethod"/> that follow its survey, on the photograph's grid.</summary>
internal sealed class FundusSearch : TileSearch
{
    /// <summary>The rows that are scored at once.</summary>
    private const int RowsInBand = 128;

    private readonly FundusMethod method;
    private readonly FundusStages stages;
    private readonly TiledImage<float> score;
    private readonly Bridging? bridging;

    public FundusSearch(FundusMethod method, FundusStages stages, TiledRequest request)
        : base(stages.Scene.Grid.Subject, request, stages.Found.IsDark)
    {
        this.method = method;
        this.stages = stages;
        var found = stages.Found;
        Widths = (found.LeastWidth, found.GreatestWidth);
        Threshold = found.Usual;
        FieldOfView = request.View ?? Subject.View;
        double gain = found.Usual > 0 ? found.Certainty * Options.Sensitivity / found.Usual : 0;
        score = method.Outline.Score(
            stages.Scene,
            stages.EvidenceIn,
            stages.DarknessIn,
            (float)found.Usual,
            (float)gain
        );
        bridging = method.Lines.For(stages.Scene);
    }

    protected override double TileBytes => stages.Scene.Grid.TileBytes;

    /// <summary>A box cut into whole rows, so that their runs come in order.</summary>
    public static Box[] BandsOf(Box box)
    {
        var bands = new Tiling(box.Size, new(box.Width, RowsInBand));
        return [.. Enumerable.Range(0, bands.Count).Select(band => bands[band].From(box))];
    }

    protected override FoundTile FindIn(Box tile, List<Patch<float>>? scores, Execution execution)
    {
        var geometry = Subject.Image.Geometry;
        var window = tile.Grown(method.Mask.MarginFor(stages.Scene), 0).Within(Subject.Size);
        var bands = BandsOf(window);
        var found = new (List<MaskRun> Runs, List<Peak> Peaks, Patch<float> Score)[bands.Length];
        Subject.Cache.ForEach(bands.Length, bytesEach: 0, execution, (index, part) =>
            found[index] = Cut(bands[index], tile, keepsScore: scores is not null, new(part))
        );

        List<MaskRun> reaching = [];
        List<Peak> peaks = [];
        foreach (var band in found)
        {
            reaching.AddRange(band.Runs);
            peaks.AddRange(band.Peaks);
            scores?.Add(band.Score);
        }

        var (kept, holes) = method.Mask.Of(new(geometry, [.. reaching]), window, stages.Scene);
        foreach (var (y, _, start, end) in scores is null ? [] : Runs.Within(holes, tile))
            scores!.Add(Filled(new(start, y, 0, end, y + 1, 1)));
        var own = Runs.Within(Runs.Union(kept, holes), tile);
        return new(new(geometry, [.. own]), Candidates.None(geometry), [.. peaks]);
    }

    /// <summary>Each tile settles all its pieces, since only specks are dropped.</summary>
    protected override RunMask KeptAlone(Candidates crossing) => crossing.Mask;

    protected override Func<int, Execution, RunMask> KeptTogether(
        Func<int, Execution, Candidates> crossing,
        Execution execution
    ) => (tile, part) => crossing(tile, part).Mask;

    protected override BridgedMask Bridged(TiledMask mask, SeedReader seeds, Execution execution)
    {
        var guide = FundusLines.GuideOf(stages.Scene, stages.Dark, stages.Solid, stages.EvidenceIn);
        return bridging?.Joined(Subject, mask, FundusLines.ViewOf(stages.Scene, mask), seeds, guide, Options, execution)
            ?? new(mask);
    }

    /// <summary>A score of 1, in memory of its own.</summary>
    private static Patch<float> Filled(Box box) =>
        new(box, new(Enumerable.Repeat(1f, box.Width).ToArray(), box.Width, 1));

    private (List<MaskRun> Runs, List<Peak> Peaks, Patch<float> Score) Cut(
        Box band,
        Box tile,
        bool keepsScore,
        Steps steps
    )
    {
        var own = method.Mask.Rounded(score, band.Grown(SeedReach, 0).Within(Subject.Size), stages.Scene, steps);
        steps.Within(own.Image!, (Image<byte>)Subject.View!.Read(own.Box, steps.Quiet));
        List<MaskRun> runs = [];
        List<Peak> peaks = [];
        BlockCut.AddRuns(own, band, least: 1, runs);
        if (bridging?.LeastSeed < 1)
            BlockCut.AddPeaks(own, band.Within(tile), (float)bridging.LeastSeed, peaks);
        return (runs, peaks, keepsScore ? own.Kept(band.Within(tile)) : Patch<float>.Blank);
    }
}
