using Filum.Imaging;
using Filum.Measurement;

namespace Filum.Segmentation;

/// <summary>Runs the stages of a <see cref="Method"/> that follow its survey.</summary>
internal sealed class MethodSearch : TileSearch
{
    private readonly Method method;
    private readonly Scene scene;
    private readonly WeightedScale[] scales;
    private readonly SurveyedScene? surveyed;
    private readonly Lazy<EvidenceReader[]> readers;
    private readonly Cut cut;
    private readonly OutlineSweep outline;
    private readonly Steering? steering;

    /// <summary>How far the score is smoothed, and how far around a sample the evidence counts for its score.</summary>
    private readonly int rounding;
    private readonly (int InPlane, int InDepth) margin;

    /// <param name="method">The stages.</param>
    /// <param name="scene">The image.</param>
    /// <param name="findings">What its survey found.</param>
    /// <param name="request">The options.</param>
    /// <param name="surveyed">The scene with its evidence, if it was surveyed whole.</param>
    public MethodSearch(Method method, Scene scene, Findings findings, TiledRequest request, SurveyedScene? surveyed)
        : base(scene.Subject, request, findings.Values.IsDark)
    {
        this.method = method;
        this.scene = scene;
        this.surveyed = surveyed;
        (var found, scales) = findings;
        readers = new(() => Array.ConvertAll(scales, scale => method.Evidence.ReaderOf(scene, scale.Scale)));
        Widths = (found.LeastWidth, found.GreatestWidth);
        Threshold = found.Threshold;
        double sensitivity = request.Options.Sensitivity;
        double applied = Math.Max(found.Threshold / scene.Unit / sensitivity, LogLevels.Values[1]);
        cut = new(Math.Sqrt(Widths.Min * Widths.Max), found.Levels, applied, sensitivity);
        outline = method.Outline.For(scene, Widths, cut);
        steering = method.Steering?.IsNeeded(found.Levels) == true ? method.Steering : null;
        rounding = method.Outline.Rounding > 0 ? Steps.ReachOf(method.Outline.Rounding) : 0;
        var (inPlane, inDepth) = steering is null ? default : outline.Reach;
        margin = (SeedReach + rounding + inPlane, rounding + inDepth);
    }

    protected override double TileBytes =>
        BlockBytes + (surveyed is null ? method.Evidence.BytesFor(Tiles, scales[0].Scale) : 0);

    private Tiling Blocks => Subject.Sizes.BlocksOf(scene.Size, outline.Reach.InPlane);

    private double BlockBytes => Subject.BytesFor(Blocks, outline.Reach.InPlane, outline.Reach.InDepth);

    protected override FoundTile FindIn(Box tile, List<Patch<float>>? scores, Execution execution)
    {
        var region = tile.Grown(margin.InPlane, margin.InDepth).Within(scene.Size);
        var levels = new Patch<byte>[scales.Length];
        for (int i = 0; i < scales.Length && surveyed is null; i++)
            levels[i] = readers.Value[i](scene.Pyramid.OnLevel(region, scales[i].Scale.Level), LeastAt(i), execution);

        var leastSeed = (method.Bridging?.LeastSeed ?? 1, (method.Bridging?.SeedOverNoise ?? 0) * cut.Levels.Noise);
        var blocks = Blocks;
        var own = blocks.Touching(tile);
        var cuts = new BlockCut?[own.Count];
        Subject.Cache.ForEach(own.Count, BlockBytes, execution, (index, part) =>
        {
            var block = blocks[own[index]];
            var wanted = block.Grown(margin.InPlane, margin.InDepth).Within(scene.Size);
            var evidence = method.Blend.In(
                scene.Pyramid,
                wanted,
                scales,
                (i, box) => surveyed?.LevelsIn(scales[i].Scale, box, LeastAt(i), part) ?? levels[i],
                part
            );
            var score = ScoreIn(block, evidence, part);
            if (score.Image is not null)
                cuts[index] = new(block, score, evidence, leastSeed, keepsScore: scores is not null);
        });

        var (candidates, seeds) = BlockCut.Joined(Subject.Image.Geometry, cuts, scores);
        var (inner, crossing) = candidates.Split(tile);
        return new(method.Pieces.Keep(inner, cut), crossing, seeds);
    }

    protected override RunMask KeptAlone(Candidates crossing) => method.Pieces.Keep(crossing, cut);

    protected override Func<int, Execution, RunMask> KeptTogether(
        Func<int, Execution, Candidates> crossing,
        Execution execution
    ) => method.Pieces.KeepAcross(Tiles, crossing, cut, Subject.Cache, execution);

    protected override BridgedMask Bridged(TiledMask mask, SeedReader seeds, Execution execution) =>
        method.Bridging?.Joined(Subject, mask, Subject.ViewInTiles(), seeds, scene.Light, Options, execution) ?? new(mask);

    private byte LeastAt(int scale) => method.Blend.LeastOf(scales[scale], cut.Threshold);

    /// <summary>The score of a block, and of the samples around it that tell its peaks.</summary>
    private Patch<float> ScoreIn(Box block, Patch<float> evidence, Execution execution)
    {
        var steps = new Steps(execution);
        var wanted = block.Grown(SeedReach + rounding, rounding).Within(scene.Size);
        var extent = evidence.ExtentIn(wanted);
        if (extent.IsEmpty)
            return Patch<float>.Blank;
        var box = extent.Grown(SeedReach + rounding, rounding).Within(wanted);
        var window = box.Grown(outline.Reach.InPlane, outline.Reach.InDepth).Within(scene.Size);
        var light = steering?.Smoothed(scene.Light, window, evidence, cut, steps)
            ?? scene.Light.In(window, execution);
        var score = outline.Score(box, light, evidence.Over(box), execution);
        Recycler.Return(light.Image);
        score = rounding > 0 ? steps.Smooth(score, method.Outline.Rounding) : score;
        return new(box, steps.Within(score, (Image<byte>?)Subject.View?.Read(box, execution)));
    }
}
