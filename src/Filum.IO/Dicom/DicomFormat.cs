using Filum.Imaging;
using Filum.IO.Reading;

namespace Filum.IO.Dicom;

/// <summary>DICOM: a file of one frame or many, or a folder of them.</summary>
internal sealed class DicomFormat : StoredFormat
{
    /// <summary>The most images that a message lists.</summary>
    private const int MostListed = 60;

    private const int LongestDescription = 64;

    /// <summary>The cosine of about 25 degrees.</summary>
    private const double NearlyAlong = 0.9;

    private DicomFormat()
        : base("DICOM", ".dcm", ".dicom", ".ima") { }

    public static DicomFormat Instance { get; } = new();

    public override bool HoldsSpacing => true;

    public override bool HoldsPlacement => true;

    /// <summary>The 128 bytes before the marker may be anything.</summary>
    public static bool HasMarker(ReadOnlySpan<byte> start) =>
        start.Length >= DicomParser.LeadBytes && start[..DicomParser.LeadBytes].EndsWith("DICM"u8);

    public override StoredImage Open(InputFile file)
    {
        List<DicomFile> files = file.IsFolder ? DicomFolder.Read(file) : [new(file)];
        var stacks = DicomStacking.Of(files);
        if (stacks.Count == 0)
        {
            throw new InvalidDataException(
                "This is DICOM without pixels, such as a report or the index of a disc, or it is cut short. Name an image, or the folder of a series."
            );
        }
        if (stacks is [{ Remark: null } only])
            return DicomImage.Of(file, only);

        var privacy = new Privacy(files);
        int series = files.DistinctBy(one => one.Attributes.Text(DicomTag.Series)).Count();
        string lead =
            series == stacks.Count && stacks.TrueForAll(stack => stack.Remark is null)
                ? $"It holds {series} DICOM series."
                : $"It holds {series} DICOM series, whose images differ in orientation, size or kind, or are unevenly spaced, so that they make no single volume.";
        var lines = stacks
            .Take(MostListed)
            .Select((stack, index) => $"\n  --series {index}: {Describe(stack, stacks, privacy)}");
        string more = stacks.Count > MostListed ? $"\n  and so on, up to --series {stacks.Count - 1}" : "";
        int chosen = file.Choices.SeriesAmong(stacks.Count, $"{lead} Choose one of these:{string.Concat(lines)}{more}");
        file.Note($"--series {chosen} is {Describe(stacks[chosen], stacks, privacy)}.");
        return DicomImage.Of(file, stacks[chosen]);
    }

    /// <summary>A marker after a preamble, or in old files the first element of group 2 or 8 straight away.</summary>
    internal override bool Recognizes(ReadOnlySpan<byte> start) =>
        HasMarker(start)
        || start
            is [2 or 8, 0, 0 or 1 or 5 or 8 or 0x12 or 0x16, 0, ..]
                and (
                    [_, _, _, _, > 0 and < 128, 0, 0, 0, ..]
                    or [_, _, _, _, >= (byte)'A' and <= (byte)'Z', >= (byte)'A' and <= (byte)'Z', ..]
                );

    private static string PlaneOf(WorldVector normal) =>
        Math.Abs(normal.Z) > NearlyAlong ? "axial"
        : Math.Abs(normal.Y) > NearlyAlong ? "coronal"
        : Math.Abs(normal.X) > NearlyAlong ? "sagittal"
        : "oblique";

    private static string Describe(DicomStack stack, List<DicomStack> all, Privacy privacy)
    {
        string?[] words =
        [
            Shown(DicomTag.Modality),
            "series",
            stack.First.File.Attributes.Has(DicomTag.SeriesNumber)
                ? FormattableString.Invariant($"number {stack.First.Lenient(DicomTag.SeriesNumber)}")
                : null,
            Shown(DicomTag.SeriesDescription) is { } description ? $"'{description}'" : null,
        ];
        string plane = stack.First.Axes is null ? "" : $", {PlaneOf(stack.First.Normal)}";
        string image = stack is { Depth: 1, Frames: 1 }
            ? FormattableString.Invariant($", image {stack.First.Lenient(DicomTag.InstanceNumber)}")
            : "";
        return $"{string.Join(' ', words.OfType<string>())}{plane}{image}{Telling(DicomTag.EchoNumber, "echo")}{Telling(DicomTag.ImageType, "type")}, {stack}";

        // What tells it from the other images of its series.
        string Telling(DicomTag tag, string name) =>
            all.Exists(other => Shares(other, DicomTag.Series) && !Shares(other, tag)) && Shown(tag) is { } text
                ? $", {name} {text}"
                : "";

        bool Shares(DicomStack other, DicomTag tag) =>
            other.First.File.Attributes.Text(tag) == stack.First.File.Attributes.Text(tag);

        string? Shown(DicomTag tag) =>
            stack.First.File.Attributes.Text(tag) is { Length: > 0 and <= LongestDescription } text
            && (tag == DicomTag.SeriesDescription ? privacy.Allows(text) : privacy.AllowsCode(text))
                ? text
                : null;
    }
}
