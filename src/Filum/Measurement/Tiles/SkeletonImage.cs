using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>The pruned skeleton of a mask as 0 and 255, which is drawn as it is read.</summary>
/// <param name="geometry">That of the mask.</param>
/// <param name="objects">The parts of each object's skeleton.</param>
/// <param name="room">Limits the memory for the parts that were read last.</param>
internal sealed class SkeletonImage(Geometry geometry, IReadOnlyList<Lazy<SkeletonPart[]>> objects, MeasuringRoom room)
    : ImageSource(geometry, SampleType.UInt8)
{
    private readonly RecentCache<SkeletonPart, int> sorted = new(room.CacheBytes);

    /// <summary>
    /// The parts of a mask's skeleton. One of repeated layers is as thick as a slice, and is thinned once more if it
    /// is asked for.
    /// </summary>
    /// <param name="mask">The mask.</param>
    /// <param name="repeats">Its repeated layers, if only one of each was traced.</param>
    /// <param name="parts">What was traced.</param>
    public static Lazy<SkeletonPart[]> PartsOf(PackedMask mask, RepeatedLayers? repeats, SkeletonPart[] parts)
    {
        if (repeats is null)
            return new(parts);
        return new(() =>
        {
            var slices = new SkeletonImage(mask.Geometry, [new(parts)], mask.Room);
            var thick = PackedMask.Of(mask.Geometry, mask.Bounds, mask.Room, band =>
            {
                var copies = slices.Within(repeats.SlicesOf(band)).SelectMany(at => repeats.Copies(at.X, at.Y, at.Z));
                return new RunMask(mask.Geometry, [])
                    .With(copies.Where(run => band.Contains(run.Start, run.Y, run.Z)))
                    .Runs;
            });
            var task = new TracingTask(View: null, Prune: null, Metric.Of(mask.Geometry));
            var (tiles, _) = TiledTracing.Run(thick, null, task, mask.Room.Later);
            mask.Room.Release(tiles.Sum(tile => tile.Bytes));
            return Array.ConvertAll(tiles, tile => tile.Skeleton);
        });
    }

    public override void Read(Box box, Image target, Execution execution)
    {
        execution.CancellationToken.ThrowIfCancellationRequested();
        var image = (Image<byte>)target;
        image.Samples.Clear();
        foreach (var (x, y, z) in Within(box))
            image[x - box.Left, y - box.Top, z - box.Front] = byte.MaxValue;
    }

    public override bool IsBlank(Box box) => !Within(box).Any();

    /// <inheritdoc cref="MeasuredMask.Skeleton"/>
    public int[] Indices() =>
        [.. Within(Box.All(Size)).Select(at => checked(at.X + (Size.Width * (at.Y + (Size.Height * at.Z)))))];

    private IEnumerable<GridPoint> Within(Box box) =>
        objects
            .SelectMany(parts => parts.Value)
            .Where(part => !part.Tile.Within(box).IsEmpty)
            .SelectMany(part => part.Within(box, sorted.Get(part, one => one.Sorted())));
}
