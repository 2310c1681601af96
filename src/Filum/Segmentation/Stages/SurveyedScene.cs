using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>A small image, or a box that stands for a large one. It keeps its evidence at each scale.</summary>
internal sealed class SurveyedScene(Scene scene, ScaleEvidence evidence, Probes probes)
{
    private readonly Dictionary<Scale, TiledImage<byte>> layers = [];

    public Scene Scene => scene;

    public Probes Probes => probes;

    public Distribution DistributionAt(Scale scale, Execution execution)
    {
        var levels = LevelsAt(scale);
        double bytes = evidence.BytesFor(levels.Tiles, scale) + scene.Subject.BlockBytes;
        scene.Subject.Cache.ForEach(levels.Tiles.Count, bytes, execution, (tile, part) => levels.TileAt(tile, part));
        return probes.Of(levels, scene.Pyramid.HalvingsOf(scale.Level), execution);
    }

    public Distribution DistributionOf(ScaleBlend blend, WeightedScale[] scales, Execution execution) =>
        probes.Of(
            (box, part) =>
                blend.In(scene.Pyramid, box, scales, (i, own) => LevelsIn(scales[i].Scale, own, least: 0, part), part),
            execution
        );

    /// <summary>The evidence in a box of a scale's grid, with 0 in place of the levels below one.</summary>
    public Patch<byte> LevelsIn(Scale scale, Box box, byte least, Execution execution)
    {
        var patch = LevelsAt(scale).In(box, execution);
        if (patch.Image is { } levels)
            LogLevels.DropBelow(levels.Samples, least);
        return patch;
    }

    private TiledImage<byte> LevelsAt(Scale scale)
    {
        lock (layers)
        {
            if (layers.TryGetValue(scale, out var known))
                return known;
            var reader = evidence.ReaderOf(scene, scale);
            var (_, _, sizes, cache) = scene.Subject;
            var tiles = sizes.TilesOf(scene.Pyramid.GridOf(scale.Level));
            return layers[scale] = new(cache, tiles, (box, part) => reader(box, 0, part), Patch<byte>.Storage);
        }
    }
}
