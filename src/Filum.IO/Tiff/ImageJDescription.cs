using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Filum.Imaging;
using Filum.IO.Reading;

namespace Filum.IO.Tiff;

/// <summary>The lines of <c>key=value</c> in which ImageJ states a stack's axes and calibration.</summary>
internal sealed partial class ImageJDescription
{
    private readonly KeyValues values;

    private ImageJDescription(string text) => values = new(text);

    private string Order =>
        PlaneGrid.Order(
            values["order"] ?? ScifioAxes.Where(axis => axis is "Z" or "Channel" or "Time").Select(axis => axis[0])
        );

    /// <summary>The names of SCIFIO's axes, the fastest first.</summary>
    private string[] ScifioAxes => values["axes"]?.Split(',', StringSplitOptions.TrimEntries) ?? [];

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
        long images = (long)channels * depth * image.Frames;
        Add("images", images, images > 1);
        Add("channels", channels, channels > 1);
        Add("slices", depth, depth > 1);
        Add("frames", image.Frames, image.Frames > 1);
        Add("hyperstack", "true", (channels > 1 && depth > 1) || image.Frames > 1);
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

    private static string? Unescaped(string? unit) =>
        unit is null
            ? null
            : Units.Normalize(
                Escape().Replace(unit, match => ((char)Convert.ToInt32(match.Groups[1].Value, 16)).ToString())
            );

    private TiffStack Stack(InputFile file, List<TiffDirectory> directories)
    {
        var pages = TiffStack.FullSizePages(file, directories);
        var grid = Grid(pages.Count);
        var (count, page) = TiffStack.PlanesOf(pages, grid.Count);

        // Bio-Formats and SCIFIO count the colors of a page among the channels.
        int samples = PixelFormat.Of(file, pages[0]).Samples;
        if (count < grid.Count && grid.Channels % samples == 0)
            grid = new(Order, grid.Depth, grid.Channels / samples, grid.Frames);
        var stack = grid.FittedTo(file, count, "ImageJ description").Stack(file, page);

        bool isSigned = values["cf"] == "0" && values.Number("c0") == short.MinValue && values.Number("c1") == 1;
        if (values["cf"] is not null && !isSigned)
            file.Note("ImageJ's calibration of the values was not applied: they are as stored.");
        if ("xyz".Any(axis => values.Number($"{axis}origin") is not (null or 0)))
        {
            file.Note(
                "ImageJ's origin (xorigin, yorigin, zorigin) was dropped: positions count from the first sample."
            );
        }
        return stack with
        {
            Scale = ScifioScale(file) ?? Scale(file, pages[0], stack.Depth > 1),
            IsColor = values["filum_rgb"] is not null,
            HasDisplayTable = true,
            HasSignedOffset = isSigned,
        };
    }

    private PlaneGrid Grid(int pages)
    {
        var grid = new PlaneGrid(Order, Count("slices") ?? 1, Count("channels") ?? 1, Count("frames") ?? 1);
        return grid.Count > 1 ? grid : new(Order, Count("images") is > 1 and int images ? images : pages, 1, 1);
    }

    /// <summary>
    /// SCIFIO has a scale and a unit for each axis, and its resolution tags are per centimeter of any unit.
    /// </summary>
    private StatedScale? ScifioScale(InputFile file)
    {
        if (values["scales"]?.Split(',') is not { } scales || Distance("X") is not { } x)
            return null;
        var z = Distance("Z");
        if (z is (double step, null) && x.Unit is not null)
            z = step == 1 ? null : (step, x.Unit);
        return x is (1, null) && Distance("Y") is null or (1, null)
            ? new(null, null, z is (1, null) ? null : z) { IgnoresTags = true }
            : new(x, Distance("Y"), z);

        (double Value, string? Unit)? Distance(string axis)
        {
            int index = Array.IndexOf(ScifioAxes, axis);
            string? unit = values["units"]?.Split(',').ElementAtOrDefault(index);
            return StatedScale.Distance(
                StatedScale.Number(file, $"the scale of {axis}", scales.ElementAtOrDefault(index)),
                Unescaped(unit)
            );
        }
    }

    private StatedScale Scale(InputFile file, TiffDirectory first, bool isVolume)
    {
        string? unit = Unescaped(values["unit"]);
        string? unitOfZ = Unescaped(values["zunit"]) ?? unit;
        double? z = StatedScale.Distance(StatedScale.Number(file, "spacing", values["spacing"]), null)?.Value;
        if (unit is null && Resolution.HasUnit(first))
        {
            return new(null, null, StatedScale.Distance(z, unitOfZ ?? Resolution.MetricUnit(first)))
            {
                IgnoresTags = values["unit"] is not null,
            };
        }
        var x = Distance(TiffTag.XResolution, "filum_x", unit) ?? (1, unit);
        var y = Distance(TiffTag.YResolution, "filum_y", Unescaped(values["yunit"]) ?? unit) ?? x;

        // ImageJ leaves out a distance of 1 between slices.
        if (z is null && isVolume && unit is not null)
            file.Note($"The file states no distance between its slices, so 1 {unitOfZ} was taken, as ImageJ does.");
        return new(x, y, z is null && !isVolume ? null : (z ?? 1, unitOfZ));

        (double, string?)? Distance(TiffTag tag, string key, string? unit)
        {
            double distance = first.Reciprocal(tag);
            if (!Units.IsDistance(distance))
                return null;

            // Micro-Manager and others name the unit to show, and keep the tags in centimeters.
            if (Resolution.MetricUnit(first) is { } ofTags && Units.IsKnown(unit))
                return StatedScale.Distance(Units.Convert(distance, ofTags, unit), unit);

            // The exact distance counts only while no other program has changed the tag.
            bool isExact =
                values.Number(key) is > 0 and double exact
                && TiffWriter.Reciprocal(exact) is var (top, bottom)
                && (double)top / bottom == first.Real(tag);
            return (isExact ? values.Number(key)!.Value : distance, unit);
        }
    }

    private int? Count(string key) =>
        values[key] is not { } text ? null
        : int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int count) ? Math.Max(count, 1)
        : throw InputFile.Damaged($"the number of {key} in its ImageJ description is not a count");
}
