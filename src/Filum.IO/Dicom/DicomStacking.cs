using Filum.Imaging;
using static System.FormattableString;

namespace Filum.IO.Dicom;

/// <summary>Sorts frames into the images that they can make.</summary>
internal static class DicomStacking
{
    /// <summary>
    /// How far a slice may be from an even grid, in steps. Scanners round positions, and a missing slice puts others
    /// off by a quarter of a step or more.
    /// </summary>
    public const double MostUnevenness = 0.1;

    /// <summary>In millimeters.</summary>
    private const double SamePlace = 1e-4;

    private const double SameDirection = 1e-3;

    /// <summary>These tell a scout from a slice, and magnitude from phase. Later ones may vary within a scan.</summary>
    private const int ImageTypeValues = 3;

    /// <summary>Interpolation may at most double the slices.</summary>
    private const int MostGrowth = 2;

    /// <summary>The images, in the order of their series' numbers.</summary>
    public static List<DicomStack> Of(IEnumerable<DicomFile> files) =>
        [
            .. files
                .SelectMany(DicomFrame.AllOf)
                .OrderBy(frame => frame.Lenient(DicomTag.SeriesNumber))
                .ThenBy(frame => frame.File.Attributes.Text(DicomTag.Series), StringComparer.Ordinal)
                .ThenBy(frame => frame.Lenient(DicomTag.InstanceNumber))
                .GroupBy(KindOf)
                .SelectMany(ByOrientation)
                .SelectMany(Stacks),
        ];

    /// <summary>Whether a frame can be stacked with those of other files.</summary>
    public static bool IsSlice(DicomFrame frame) =>
        frame.Position is not null || (frame.File.Frames == 1 && frame.File.HoldsSlices);

    /// <summary>What the frames of one image have in common, but for their orientation.</summary>
    private static object KindOf(DicomFrame frame)
    {
        var attributes = frame.File.Attributes;
        return (
            attributes.Text(DicomTag.Series),
            string.Join('\\', attributes.Text(DicomTag.ImageType).Split('\\').Take(ImageTypeValues)),
            attributes.Text(DicomTag.EchoNumber),
            frame.File.Layout,
            Invariant($"{frame.Pixel?.X:G4} {frame.Pixel?.Y:G4}"),
            frame.Position is null,
            IsSlice(frame) ? null : frame.File
        );
    }

    private static List<List<DicomFrame>> ByOrientation(IEnumerable<DicomFrame> frames)
    {
        List<List<DicomFrame>> groups = [];
        foreach (var frame in frames)
        {
            var (x, y) = frame.Axes ?? default;
            var group = groups.FindLast(other =>
                (other[0].Axes ?? default) is var (otherX, otherY)
                && (x - otherX).Length + (y - otherY).Length < SameDirection
            );
            if (group is null)
                groups.Add([frame]);
            else
                group.Add(frame);
        }
        return groups;
    }

    private static IEnumerable<DicomStack> Stacks(List<DicomFrame> frames)
    {
        var slices = SlicesOf(frames);
        if (Array.TrueForAll(slices, slice => slice.Frames.Length == slices[0].Frames.Length))
            return Evenly(slices);

        // Some places were scanned more often than others: each pass is an image of its own.
        var acquisitions = frames.GroupBy(frame => frame.Lenient(DicomTag.AcquisitionNumber)).ToList();
        var passes =
            acquisitions.Count > 1
                ? acquisitions.Select(pass => pass.ToList())
                : slices
                    .SelectMany(slice => slice.Frames.Index())
                    .GroupBy(frame => frame.Index, frame => frame.Item)
                    .Select(pass => pass.ToList());
        return passes.SelectMany(
            (pass, index) =>
                Stacks(pass)
                    .Select(stack =>
                        stack with
                        {
                            Remark =
                                $"pass {index + 1} of a series that has more images at some places than at others{(stack.Remark is null ? "" : $", {stack.Remark}")}",
                        }
                    )
        );
    }

    private static DicomSlice[] SlicesOf(List<DicomFrame> frames)
    {
        var normal = frames[0].Normal;
        bool areNumbered = frames.DistinctBy(frame => frame.Lenient(DicomTag.InstanceNumber)).Count() > 1;

        // Some programs write one location into all their slices.
        bool areLocated =
            frames.TrueForAll(frame => frame is { Position: null, Location: not null })
            && frames.DistinctBy(frame => frame.Location).Count() > 1;
        List<(WorldVector Place, List<DicomFrame> Frames)> slices = [];
        foreach (
            var (frame, place) in frames
                .Select((frame, index) => (Frame: frame, Place: PlaceOf(frame, index)))
                .OrderBy(placed => placed.Place.Dot(normal))
        )
        {
            if (slices.Count == 0 || (place - slices[^1].Place).Length > SamePlace)
                slices.Add((place, []));
            slices[^1].Frames.Add(frame);
        }
        return
        [
            .. slices.Select(slice => new DicomSlice(
                slice.Place,
                [.. slice.Frames.OrderBy(frame => frame.Time)],
                areLocated
            )),
        ];

        WorldVector PlaceOf(DicomFrame frame, int index) =>
            frame.Position
            ?? normal
                * (
                    !frame.File.HoldsSlices ? 0
                    : frame.File.Frames > 1 && frame.Offset is { } offset ? offset
                    : areLocated ? frame.Location!.Value
                    : areNumbered ? frame.Lenient(DicomTag.InstanceNumber)
                    : index
                );
    }

    /// <summary>Slices that are not evenly spaced are offered interpolated, and in their even runs.</summary>
    private static List<DicomStack> Evenly(DicomSlice[] slices)
    {
        var whole = new DicomStack(slices);
        WorldVector[] steps = [.. slices.Skip(1).Zip(slices, (next, last) => next.Place - last.Place)];
        if (steps.Any(step => !(step.Dot(whole.First.Normal) > SamePlace)))
        {
            return
            [
                .. slices.Select(slice => new DicomStack([slice])
                {
                    Remark = "one of several images that lie side by side",
                }),
            ];
        }
        if (whole.Unevenness <= MostUnevenness)
            return [whole];

        double[] lengths = [.. steps.Select(step => step.Length).Order()];
        string fault = Invariant(
            $"{slices.Length} slices with uneven steps or missing slices ({lengths[0]:G4} to {lengths[^1]:G4}{(whole.IsMeasured ? " mm" : "")} apart)"
        );
        List<DicomStack> stacks = [];
        var extent = slices[^1].Place - slices[0].Place;
        double depth = Math.Round(extent.Length / lengths[(lengths.Length - 1) / 2]) + 1;
        if (
            depth <= MostGrowth * slices.Length
            && steps.All(step => step.Cross(extent).Length <= MostUnevenness * step.Length * extent.Length)
        )
        {
            stacks.Add(new(slices) { InterpolatedDepth = (int)depth, Remark = $"interpolated linearly from {fault}" });
        }
        for (int first = 0, last; first < steps.Length; first = last)
        {
            last = first + 1;
            while (last < steps.Length && (steps[last] - steps[first]).Length <= MostUnevenness * steps[first].Length)
                last++;
            var run = new DicomStack(slices[first..(last + 1)])
            {
                Remark = $"only slices {first + 1} to {last + 1} of {fault}",
            };
            if (run.Depth > 2 && run.Unevenness <= MostUnevenness)
                stacks.Add(run);
        }
        return stacks.Count > 0
            ? stacks
            :
            [
                .. slices.Select(
                    (slice, index) => new DicomStack([slice]) { Remark = $"only slice {index + 1} of {fault}" }
                ),
            ];
    }
}
