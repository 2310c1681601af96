using System.Globalization;
using System.Xml;
using System.Xml.Linq;
using Filum.Imaging;
using Filum.IO.Reading;

namespace Filum.IO.Tiff;

/// <summary>The XML in which an OME-TIFF states its axes, its spacing and the directory of each plane.</summary>
internal static class OmeDescription
{
    /// <summary>Whether a description is OME's. Asking does not load the XML reader.</summary>
    public static bool Matches(string text) =>
        text.AsSpan().TrimStart("\uFEFF \t\r\n").StartsWith('<')
        && (text.Contains("<OME", StringComparison.Ordinal) || text.Contains(":OME ", StringComparison.Ordinal));

    /// <summary>The stack of the first image that a description states.</summary>
    public static TiffStack Read(InputFile file, string text, List<TiffDirectory> directories)
    {
        var root = Parse(text);
        var images = Children(root, "Image").SelectMany(image => Children(image, "Pixels")).ToList();
        if (images.Count == 0)
        {
            throw Children(root, "BinaryOnly").Any()
                ? SeveralFiles()
                : InputFile.Damaged("its OME description has no image");
        }

        // Each position of an acquisition may be a file of its own, which describes them all.
        var local = images.FindAll(image => Children(image, "TiffData").All(data => IsLocal(file, root, data)));
        var pixels = local.Count > 0 ? local[0] : throw SeveralFiles();
        if (local.Count > 1)
            file.Note($"The file holds {local.Count} separate images, and only the first was read.");

        int samples = Children(pixels, "Channel").FirstOrDefault() is { } channel
            ? Number(channel, "SamplesPerPixel") ?? 1
            : 1;
        int depth = Side("SizeZ");
        int frames = Side("SizeT");
        int channels = Math.Max(1, Side("SizeC") / Math.Max(1, samples));
        if ((double)depth * frames * channels > directories.Count)
        {
            throw InputFile.Truncated(
                $"its OME description states {channels} channels, {depth} slices and {frames} frames, and it has {directories.Count} pages"
            );
        }
        string order = (string?)pixels.Attribute("DimensionOrder") ?? "";
        if (order is not ("XYZCT" or "XYZTC" or "XYCZT" or "XYCTZ" or "XYTZC" or "XYTCZ"))
            throw InputFile.Damaged("its OME description has no valid DimensionOrder");

        var planes = new TiffDirectory?[depth * frames * channels];
        foreach (var data in Children(pixels, "TiffData").DefaultIfEmpty(new XElement("TiffData")))
        {
            int? first = Number(data, "IFD");
            long start = Plane(Number(data, "FirstZ") ?? 0, Number(data, "FirstC") ?? 0, Number(data, "FirstT") ?? 0);
            long count = Number(data, "PlaneCount")
                ?? Number(data, "NumPlanes")
                ?? (first is null ? directories.Count : 1);
            for (int i = 0; i < count && start + i < planes.Length; i++)
                planes[start + i] = directories.ElementAtOrDefault(int.CreateSaturating((first ?? 0L) + i));
        }

        int frame = file.ChooseFrame(frames);
        (long, long) size = (Side("SizeX"), Side("SizeY"));
        if (
            local.Count == 1
            && directories
                .Except(planes.OfType<TiffDirectory>())
                .Count(page => TiffStack.IsUnmarked(page) && page.Size == size)
                is > 0
                    and int spare
        )
        {
            file.Note(
                $"Pages that the OME description does not account for were left out: {spare} of {directories.Count}. If files were joined into this one, put them in a folder and name that."
            );
        }
        return new(depth, channels, Page) { Spacing = ReadSpacing(file, pixels, depth > 1), HasDisplayTable = true };

        int Side(string name) =>
            Number(pixels, name) is > 0 and int side
                ? side
                : throw InputFile.Damaged($"its OME description has no valid {name}");

        long Plane(int z, int c, int t) =>
            z < depth && c < channels && t < frames
                ? order[2..]
                    .Reverse()
                    .Aggregate(0L, (index, axis) => axis switch
                        {
                            'Z' => (index * depth) + z,
                            'C' => (index * channels) + c,
                            _ => (index * frames) + t,
                        })
                : throw InputFile.Damaged("its OME description places a plane outside the image");

        TiffPage Page(int z, int c) =>
            planes[Plane(z, c, frame)] switch
            {
                null => throw InputFile.Damaged($"it has no page for slice {z} of channel {c}"),
                var directory when directory.Size != size => throw InputFile.Damaged(
                    "its OME description and its pages state different sizes"
                ),
                var directory => new(file, directory),
            };
    }

    private static XElement Parse(string text)
    {
        try
        {
            using var reader = XmlReader.Create(
                new StringReader(text.TrimStart('\uFEFF').Trim()),
                new() { DtdProcessing = DtdProcessing.Prohibit, CheckCharacters = false }
            );
            return XElement.Load(reader);
        }
        catch (Exception exception) when (exception is XmlException or ArgumentException)
        {
            throw InputFile.Damaged("its OME description is not well-formed XML");
        }
    }

    /// <summary>Whether planes lie in this file. It may have been renamed, so its name is the last resort.</summary>
    private static bool IsLocal(InputFile file, XElement root, XElement data) =>
        Children(data, "UUID").FirstOrDefault() is not { } uuid
        || (
            (string?)root.Attribute("UUID") is { } own
                ? uuid.Value.Trim() == own
                : (string?)uuid.Attribute("FileName") == file.Name || NamesOneFile(root)
        );

    private static bool NamesOneFile(XElement root) =>
        !root.Descendants()
            .Where(element => element.Name.LocalName == "UUID")
            .DistinctBy(uuid => (uuid.Value, (string?)uuid.Attribute("FileName")))
            .Skip(1)
            .Any();

    private static Spacing? ReadSpacing(InputFile file, XElement pixels, bool isVolume)
    {
        return Distance('X') is { } x ? Units.ToSpacing(file, isVolume, x, Distance('Y') ?? x, Distance('Z')) : null;

        (double, string?)? Distance(char axis) =>
            Units.ParseDistance((string?)pixels.Attribute($"PhysicalSize{axis}")) is { } value
                ? (value, Units.Normalize((string?)pixels.Attribute($"PhysicalSize{axis}Unit") ?? "um"))
                : null;
    }

    private static InvalidDataException SeveralFiles() =>
        new(
            "This OME-TIFF is one part of an image that spans several files. Join them into one, for example with Bio-Formats' bfconvert."
        );

    private static IEnumerable<XElement> Children(XElement parent, string name) =>
        parent.Elements().Where(child => child.Name.LocalName == name);

    private static int? Number(XElement element, string name) =>
        (string?)element.Attribute(name) is not { } text ? null
        : int.TryParse(text.Trim(), NumberStyles.None, CultureInfo.InvariantCulture, out int value) ? value
        : throw InputFile.Damaged($"{name} in its OME description is not a count");
}
