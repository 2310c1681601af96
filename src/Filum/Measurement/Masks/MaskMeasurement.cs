using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>Turns a mask, or each label of a label image, into a network.</summary>
internal static class MaskMeasurement
{
    /// <summary>The share of the time that reading the mask is taken to need.</summary>
    private const double ReadingShare = 0.1;

    /// <summary>What a network takes for each of its nodes and branches, beyond what its draft does.</summary>
    private const int NodeBytes = 120;
    private const int BranchBytes = 150;

    /// <inheritdoc cref="Network.Of(ImageSource, ImageSource, NetworkOptions, TileRoom, Execution)"/>
    public static Network Run(
        ImageSource mask,
        ImageSource? view,
        NetworkOptions options,
        TileRoom tileRoom,
        Execution execution
    )
    {
        if (mask.Geometry.SpacingRatio > Network.MaxSpacingRatio)
        {
            throw new ArgumentException(
                $"The spacings can be at most {Network.MaxSpacingRatio} times apart.",
                nameof(mask)
            );
        }
        if (view is not null && view.Size != mask.Size)
        {
            throw new ArgumentException(
                $"The field of view is {view.Size}, and the mask {mask.Size}.",
                nameof(options)
            );
        }

        var room = new MeasuringRoom(tileRoom, execution.MaxThreads) { TileSide = options.TileSide };
        var quiet = execution with { Progress = null };
        var seen = view is null ? null : MaskReading.ObjectsOf(view, null, areLabels: false, room, quiet)[0].Mask;
        long inView = seen?.Count ?? mask.Size.Count;
        if (inView == 0)
            throw new ArgumentException("The field of view is empty.", nameof(options));

        var objects = MaskReading
            .ObjectsOf(mask, view, options.Labels, room, execution.Part(0, ReadingShare))
            .ConvertAll(one =>
                one with
                {
                    Mask = Filling.Filled(one.Mask, options, options.Labels ? mask : null, quiet),
                }
            );
        var draft = new NetworkDraft(mask.Geometry)
        {
            FieldSize = inView * Metric.Of(mask.Geometry).SampleSize,
            Coverage = (double)objects.Sum(one => one.Mask.Count) / inView,
        };
        var task = new TracingTask(seen, options.Prune, draft.Metric) { MarginPixels = options.MarginPixels };
        draft.Source = Trace(objects, task, draft, room, execution.Part(ReadingShare, 1));
        if (options.Prune != 0)
            SpurRemoval.RemoveStubs(draft);
        room.Keep(((long)draft.Nodes.Count * NodeBytes) + ((long)draft.Branches.Count * BranchBytes));
        return draft.ToNetwork();
    }

    /// <summary>Adds the nodes and the branches of each object to a draft.</summary>
    private static MeasuredMask Trace(
        List<MaskObject> objects,
        TracingTask task,
        NetworkDraft draft,
        MeasuringRoom room,
        Execution execution
    )
    {
        List<Lazy<SkeletonPart[]>> skeletons = [];
        int tangles = 0;
        double flatness = 1;
        foreach (var (index, one) in objects.Index().Where(one => one.Item.Mask.Count > 0))
        {
            var repeats = RepeatedLayers.Of(one.Mask);
            var (tiles, seams) = TiledTracing.Run(
                one.Mask,
                repeats,
                task with
                {
                    Object = index,
                },
                execution.Step(index, objects.Count)
            );
            skeletons.Add(SkeletonImage.PartsOf(one.Mask, repeats, [.. tiles.Select(tile => tile.Skeleton)]));
            tangles += tiles.Sum(tile => tile.TangleCount);
            flatness = Math.Max(flatness, TracedTile.FlatnessOf(tiles));
            Stitching.AddTo(draft, tiles, seams, () => new(room, task.Lines), execution with { Progress = null });
        }

        return new(objects, new(draft.Geometry, skeletons, room), tangles, room) { Flatness = flatness };
    }
}
