using Filum.Imaging;
using Filum.IO.Reading;
using Filum.IO.Scans;
using static System.FormattableString;

namespace Filum.IO.Dicom;

/// <summary>
/// One picture of a file. An enhanced file states its attributes in groups, for each frame or for all, and others state
/// them plainly.
/// </summary>
internal sealed class DicomFrame
{
    /// <summary>The code of centimeters in a region of an ultrasound image.</summary>
    private const int Centimeters = 3;

    /// <param name="file">Its file.</param>
    /// <param name="index">Its number there.</param>
    /// <param name="offset">Its distance from the file's position, along the normal.</param>
    private DicomFrame(DicomFile file, int index, double? offset)
    {
        File = file;
        Index = index;
        if (Numbers(DicomTag.PlaneOrientation, DicomTag.Orientation) is { Length: 6 } cosines)
        {
            var (x, y) = (Grids.SwapLps(Grids.Vector(cosines)), Grids.SwapLps(Grids.Vector(cosines[3..])));
            Axes = Math.Abs(x.Cross(y).Length - 1) < 0.1 ? (x / x.Length, y / y.Length) : null;
        }
        bool isOwn = file.Frames == 1 || OwnGroups.Has(DicomTag.PlanePosition);
        if (
            Axes is not null
            && (isOwn || offset is not null)
            && Numbers(DicomTag.PlanePosition, DicomTag.Position) is { Length: 3 } place
        )
        {
            Position = Grids.SwapLps(Grids.Vector(place)) + (Normal * (isOwn ? 0 : offset!.Value));
        }
        Offset = offset;
        Pixel = PixelOf();
        Scaling = new(
            Number(DicomTag.ValueTransformation, DicomTag.RescaleSlope) is { } slope and not 0
                ? slope
                : Attributes.Number(DicomTag.DoseScaling) ?? 1,
            Number(DicomTag.ValueTransformation, DicomTag.RescaleIntercept) ?? 0
        );
        Time = (
            Group(DicomTag.FrameContent).Unsigned(DicomTag.TemporalIndex) ?? Lenient(DicomTag.TemporalPosition),
            Lenient(DicomTag.TriggerTime),
            Lenient(DicomTag.AcquisitionNumber),
            Lenient(DicomTag.AcquisitionTime),
            Lenient(DicomTag.InstanceNumber),
            index
        );
    }

    public DicomFile File { get; }

    public int Index { get; }

    /// <summary>The directions of its rows and its columns, in RAS.</summary>
    public (WorldVector X, WorldVector Y)? Axes { get; }

    public WorldVector Normal => Axes is var (x, y) ? x.Cross(y) / x.Cross(y).Length : new(0, 0, 1);

    /// <summary>The center of its first pixel, in RAS.</summary>
    public WorldVector? Position { get; }

    /// <summary>Its distance from the first slice of its file, where the file lists those.</summary>
    public double? Offset { get; }

    /// <summary>Its height in millimeters above some plane, which counts only where there are no positions.</summary>
    public double? Location => File.Frames == 1 ? KeyValues.Parse(Attributes.Text(DicomTag.SliceLocation)) : null;

    /// <summary>The sides of a pixel, and what the user should know of them.</summary>
    public (double X, double Y, string? Unit, string? Note)? Pixel { get; }

    public Scaling Scaling { get; }

    /// <summary>Orders the frames of one place.</summary>
    public (double, double, double, double, double, int) Time { get; }

    /// <summary>The distance between slices that it states, which counts only where positions do not tell.</summary>
    public double? Thickness =>
        new[] { DicomTag.SpacingBetweenSlices, DicomTag.SliceThickness }
            .Select(tag => (double?)Math.Abs(Number(DicomTag.PixelMeasures, tag) ?? 0))
            .FirstOrDefault(length => length > 0);

    private DicomDataset Attributes => File.Attributes;

    private DicomDataset OwnGroups =>
        Attributes.Items(DicomTag.FrameGroups).ElementAtOrDefault(Index) ?? DicomDataset.Empty;

    public static DicomFrame[] AllOf(DicomFile file)
    {
        double[] listed = file.Attributes.Numbers(
            file.Attributes.Has(DicomTag.GridFrameOffsets) ? DicomTag.GridFrameOffsets : DicomTag.SliceLocationVector
        );
        double? step = file.HoldsSlices ? file.Attributes.Number(DicomTag.SpacingBetweenSlices) : null;
        return
        [
            .. Enumerable
                .Range(0, file.Frames)
                .Select(index => new DicomFrame(
                    file,
                    index,
                    listed.Length == file.Frames ? listed[index] - listed[0]
                        : step is 0 ? null
                        : index * step
                )),
        ];
    }

    /// <summary>A number that only orders files, so that a malformed one does no harm.</summary>
    public double Lenient(DicomTag tag) => KeyValues.Parse(Attributes.Text(tag)) ?? 0;

    private DicomDataset Group(DicomTag group) =>
        (OwnGroups.Has(group) ? OwnGroups : Attributes.Item(DicomTag.SharedGroups)).Item(group);

    private double[] Numbers(DicomTag group, DicomTag tag) =>
        (
            Array.Find([Group(group), Attributes], dataset => dataset.Has(tag)) ?? Attributes.Item(DicomTag.Detectors)
        ).Numbers(tag);

    private double? Number(DicomTag group, DicomTag tag) => Numbers(group, tag) is [var first, ..] ? first : null;

    /// <summary>DICOM gives the distance between rows first.</summary>
    private (double, double, string?, string?)? PixelOf()
    {
        if (Numbers(DicomTag.PixelMeasures, DicomTag.PixelSpacing) is [> 0 and var y, > 0 and var x])
            return (x, y, "mm", null);
        if (Numbers(DicomTag.PixelProperties, DicomTag.ImagerPixelSpacing) is [> 0 and var down, > 0 and var across])
        {
            string advice = Attributes.Number(DicomTag.Magnification) is > 1 and double factor
                ? Invariant(
                    $"It estimates that at {factor:G4} times: for lengths in the body, give --spacing {across / factor:G5},{down / factor:G5}mm."
                )
                : "Lengths in the body are smaller.";
            return (across, down, "mm", $"Its spacing is that at the detector, where the image is magnified. {advice}");
        }
        if (Attributes.Numbers(DicomTag.ScannedPixelSpacing) is [> 0 and var rows, > 0 and var columns])
            return (columns, rows, "mm", "Its spacing is that on the film that was scanned.");
        var regions = Attributes
            .Items(DicomTag.UltrasoundRegions)
            .Where(region =>
                region.Unsigned(DicomTag.PhysicalUnitsX) == Centimeters
                && region.Unsigned(DicomTag.PhysicalUnitsY) == Centimeters
            )
            .Select(region =>
                (X: Millimeters(region, DicomTag.PhysicalDeltaX), Y: Millimeters(region, DicomTag.PhysicalDeltaY))
            )
            .Where(sides => Units.IsDistance(sides.X) && Units.IsDistance(sides.Y))
            .Distinct()
            .ToList();
        if (regions is [var first, ..])
        {
            return (
                first.X,
                first.Y,
                "mm",
                regions.Count > 1 ? "Its ultrasound regions have different scales. That of the first was taken." : null
            );
        }
        return
            Attributes.Numbers(DicomTag.PixelAspectRatio) is [> 0 and var tall, > 0 and var wide]
            && tall != wide
            && Units.IsDistance(tall / wide)
            ? (1, tall / wide, null, "It states only the shape of its pixels, so lengths are in their widths.")
            : null;

        static double Millimeters(DicomDataset region, DicomTag tag) =>
            Units.Tidy(10 * Math.Abs(region.Double(tag) ?? 0));
    }
}
