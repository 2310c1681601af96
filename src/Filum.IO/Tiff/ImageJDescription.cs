using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Filum.Imaging;
using Filum.IO.Reading;

namespace Filum.IO.Tiff;

/// <summary>The lines of <c>key=value</c> in which ImageJ states a stack's axes and calibration.</summary>
internal sealed partial class ImageJDescription
{
    private readonly Dictionary<string, string> values = [];

    private ImageJDescription(string text)
    {
        foreach (string line in text.Split('\n'))
        {
            if (line.Split('=', 2, StringSplitOptions.TrimEntries) is [var key, var value])
                values[key] = value;
        }
    }

    /// <summary>The stack that a description states, or null if it is not ImageJ's.</summary>
    public static TiffStack? Read(InputFile file, string text, List<TiffDirectory> directories) =>
        text.StartsWith("ImageJ=", StringComparison.Ordinal) || text.StartsWith("SCIFIO=", StringComparison.Ordinal)
            ? new ImageJDescription(text).Stack(file, directories)
            : null;

    /// <summary>The description of an image that is written with so many planes to a slice.</summary>
    public static string Format(ImageLayout image, int channels)
    {
        var spacing = image.Geometry.Spacing;
        int depth = image.Size.Depth;
        var text = new StringBuilder("ImageJ=1.11a\n");
        Add("images", (long)channels * depth, channels > 1 || depth > 1);
        Add("channels", channels, channels > 1);
        Add("slices", depth, depth > 1);
        Add("hyperstack", "true", channels > 1 && depth > 1);
        Add("mode", image.IsColor ? "composite" : "grayscale", channels > 1);
        Add(
            "unit",
            string.Concat((spacing.Unit ?? "").Select(c => c is < ' ' or > '~' or '\\' ? $"\\u{(int)c:X4}" : $"{c}")),
            spacing.Unit is not null
        );
        Add("spacing", spacing.Z, spacing != Spacing.Pixels);

        // ImageJ ignores these. The resolution tags are fractions, which cannot state every distance exactly.
        Add("filum_x", spacing.X, spacing != Spacing.Pixels);
        Add("filum_y", spacing.Y, spacing != Spacing.Pixels);
        Add("filum_rgb", "true", image.IsColor && channels > 1);
        return text.ToString();

        void Add(string key, object value, bool needed)
        {
            if (needed)
                text.Append(CultureInfo.InvariantCulture, $"{key}={value}\n");
        }
    }

    [GeneratedRegex(@"\\u([0-9A-Fa-f]{4})")]
    private static partial Regex Escape();

    private TiffStack Stack(InputFile file, List<TiffDirectory> directories)
    {
        var pages = TiffStack.FullSizePages(file, directories);
        int channels = Count("channels") ?? 1;
        int frames = Count("frames") ?? 1;
        int depth = Count("slices") ?? 1;
        double product = (double)channels * depth * frames;
        if (product == 1)
            product = depth = Count("images") is > 1 and int images ? images : pages.Count;
        if (
            product != (Count("images") is > 1 and int stated ? stated : product)
            || (pages.Count > 1 && pages.Count != product)
        )
        {
            throw InputFile.Damaged(
                $"its ImageJ description states {channels} channels, {depth} slices and {frames} frames in {Count("images") ?? product} images, and it has {pages.Count} pages"
            );
        }

        var page = TiffStack.Planes(file, pages, product);
        int frame = file.ChooseFrame(frames);
        bool isSigned = values.GetValueOrDefault("cf") == "0" && Number("c0") == short.MinValue && Number("c1") == 1;
        if (values.ContainsKey("cf") && !isSigned)
            file.Note("ImageJ's calibration of the values was not applied: they are as stored.");
        if ("xyz".Any(axis => Number($"{axis}origin") is not (null or 0)))
        {
            file.Note(
                "ImageJ's origin (xorigin, yorigin, zorigin) was dropped: positions count from the first sample."
            );
        }
        return new(depth, channels, (z, channel) => page(((((long)frame * depth) + z) * channels) + channel))
        {
            Spacing = ReadSpacing(file, pages[0], depth > 1),
            IsColor = values.ContainsKey("filum_rgb"),
            HasDisplayTable = true,
            HasSignedOffset = isSigned,
        };
    }

    private Spacing? ReadSpacing(InputFile file, TiffDirectory first, bool isVolume)
    {
        string? unit = Unit("unit");
        double? z = Units.ParseDistance(values.GetValueOrDefault("spacing"));
        if (unit is null && first.Integer(TiffTag.ResolutionUnit, 1) != 1 && first.Real(TiffTag.XResolution) > 0)
            return null;
        double x = Distance(TiffTag.XResolution, "filum_x") ?? 1;
        double y = Distance(TiffTag.YResolution, "filum_y") ?? x;

        // ImageJ leaves out a distance of 1 between slices.
        if (z is null && isVolume && unit is not null)
        {
            file.Note(
                $"The file states no distance between its slices, so 1 {Unit("zunit") ?? unit} was taken, as ImageJ does."
            );
        }
        return Units.ToSpacing(file, isVolume, (x, unit), (y, Unit("yunit") ?? unit), (z ?? 1, Unit("zunit") ?? unit));

        double? Distance(TiffTag tag, string key)
        {
            double distance = 1 / first.Real(tag);
            if (!Units.IsDistance(distance))
                return null;

            // The exact distance counts only while no other program has changed the tag.
            return
                Units.ParseDistance(values.GetValueOrDefault(key)) is { } exact
                && TiffWriter.Reciprocal(exact) is var (top, bottom)
                && (double)top / bottom == first.Real(tag)
                ? exact
                : first.Reciprocal(tag);
        }
    }

    private string? Unit(string key) =>
        values.TryGetValue(key, out string? text)
            ? Units.Normalize(
                Escape().Replace(text, match => ((char)Convert.ToInt32(match.Groups[1].Value, 16)).ToString())
            )
            : null;

    private double? Number(string key) =>
        double.TryParse(
            values.GetValueOrDefault(key),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out double value
        )
            ? value
            : null;

    private int? Count(string key) =>
        !values.TryGetValue(key, out string? text) ? null
        : int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int count) ? Math.Max(count, 1)
        : throw InputFile.Damaged($"the number of {key} in its ImageJ description is not a count");
}
