using System.Globalization;
using System.Text.RegularExpressions;
using Filum.IO.Reading;

namespace Filum.IO.Tiff;

/// <summary>
/// The JSON in which Python's tifffile states the shape of an array, and perhaps its axes. tifffile fills the pages
/// with the last axes, whatever their names, and tags an axis of 3 or 4 as colors; so the names count for more than the
/// tags.
/// </summary>
internal static partial class ShapeDescription
{
    private const char Unnamed = '?';

    /// <summary>The axes that Filum knows, and tifffile's names for those that it does not know itself.</summary>
    private const string UsualAxes = "XYZCTSQI?";
    private const string Advice = "Name them, as in tifffile's metadata={'axes': 'ZCYX'}, with S for colors.";

    /// <summary>The stack that a description states, or null if it is not tifffile's.</summary>
    public static TiffStack? Read(InputFile file, string text, List<TiffDirectory> directories)
    {
        if (!text.StartsWith('{') || ShapeEntry().Match(text) is not { Success: true } match)
            return null;
        int[] shape = [.. match.Groups[1].Captures.Select(side => int.Parse(side.Value, CultureInfo.InvariantCulture))];
        string names =
            AxesEntry().Match(text).Groups[1].Value is var stated && stated.Length == shape.Length
                ? stated.ToUpperInvariant()
                : new(Unnamed, shape.Length);
        var pages = TiffStack.FullSizePages(file, directories);
        var format = PixelFormat.Of(file, pages[0]);
        bool isPlanar = format.Samples > 1 && pages[0].Integer(TiffTag.PlanarConfiguration, 1) == 2;
        if (shape.Contains(0) || Place(file, shape, names, pages[0], format.Samples, isPlanar) is not { } axes)
            return Contradicted(file, shape, pages);

        // Arrays that were appended to the file continue the first one's slices.
        double planes = Over(AxisPlace.Pages).Aggregate(1.0, (product, axis) => product * axis.Side);
        bool isAppended = planes < pages.Count && Over(AxisPlace.Pages) is [] or [{ Name: 'Z' }];
        if (isAppended)
            axes = [new('Z', pages.Count, AxisPlace.Pages), .. axes.Where(axis => axis.Place != AxisPlace.Pages)];
        string? guess =
            isPlanar ? GuessPlanes(axes, format)
            : !isAppended && names.All(name => name == Unnamed) ? GuessColumns(axes)
            : null;
        axes = axes.ConvertAll(axis => axis.Name == Unnamed ? axis with { Name = 'S' } : axis);
        bool isInOrder = axes.TrueForAll(axis =>
            axis
                is { Place: AxisPlace.Pages, Name: 'Z' or 'C' or 'T' }
                    or { Place: AxisPlace.Samples, Name: 'C' or 'S' }
                    or { Place: AxisPlace.Rows, Name: 'Y' }
                    or { Place: AxisPlace.Columns, Name: 'X' }
        );
        var (count, page) = TiffStack.PlanesOf(pages, planes);
        if (count != planes && !isInOrder)
            return Contradicted(file, shape, pages);
        var distinct = isInOrder ? Over(AxisPlace.Pages) : axes;
        if (distinct.DistinctBy(axis => axis.Name == 'S' ? 'C' : axis.Name).Count() < distinct.Count)
        {
            throw new InvalidDataException(
                $"It holds an array of shape ({string.Join(", ", shape)}) and does not say which axes are slices, channels and time. {Advice}"
            );
        }
        if (
            !isInOrder
            && format
                is not (
                    { Photometric: Photometric.MinIsBlack or Photometric.Rgb }
                    or { Photometric: Photometric.MinIsWhite, Samples: 1 }
                )
        )
        {
            throw TiffPage.Unsupported($"pages that are not YX and whose colors are {format.Photometric}");
        }
        if (guess is not null)
            file.Note($"The array of shape ({string.Join(", ", shape)}) does not name its axes, so {guess}. {Advice}");

        foreach (var (side, name) in shape.Zip(names).Where(axis => axis.First > 1 && !UsualAxes.Contains(axis.Second)))
        {
            file.Note(
                $"Its axis {name}, of length {side}, is none of space, time or channels, and was read as if it had no name. If it is to give channels or frames, name it C or T."
            );
        }

        var outer = Over(AxisPlace.Pages);
        bool isPlain = Over(AxisPlace.Samples) is [{ Name: not 'S' }];
        if (isInOrder)
        {
            string order = PlaneGrid.Order(outer.Select(axis => axis.Name).Reverse());
            var grid = new PlaneGrid(order, Side(outer, 'Z'), Side(outer, 'C'), Side(outer, 'T'));
            return grid.FittedTo(file, count, "tifffile description").Stack(file, page) with
            {
                HasPlainSamples = isPlain,
                Scale = ScaleOf(file, text, names, pages[0]),
            };
        }

        // The pages of the frame are read as slices, and then put in order.
        int frame = file.ChooseFrame(Side(axes, 'T'));
        axes.RemoveAll(axis => axis is { Place: AxisPlace.Pages, Name: 'T' });
        var kept = Over(AxisPlace.Pages);
        int depth = int.CreateSaturating(kept.Aggregate(1.0, (product, axis) => product * axis.Side));
        return new(depth, 1, (z, _) => page(Index(axis => z / StoredAxes.Stride(kept, axis.Name) % axis.Side)))
        {
            HasPlainSamples = isPlain,
            Axes = new(axes, frame),
            Scale = ScaleOf(file, text, names, pages[0]),
        };

        List<StoredAxis> Over(AxisPlace place) => axes.FindAll(axis => axis.Place == place);

        long Index(Func<StoredAxis, int> position) =>
            outer.Aggregate(0L, (index, axis) => (index * axis.Side) + (axis.Name == 'T' ? frame : position(axis)));

        static int Side(List<StoredAxis> axes, char name) => Math.Max(1, axes.Find(axis => axis.Name == name).Side);
    }

    /// <summary>
    /// Whether tifffile wrote a page. It tags an array of Booleans as min-is-white, and stores true as 1.
    /// </summary>
    public static bool IsWriterOf(TiffDirectory page) =>
        page.Text(TiffTag.Software) == "tifffile.py" || ShapeEntry().IsMatch(page.Text(TiffTag.Description));

    private static TiffStack Contradicted(InputFile file, int[] shape, List<TiffDirectory> pages)
    {
        file.Note(
            $"Its description states an array of shape ({string.Join(", ", shape)}), which its pages are not. Each page was read as a slice."
        );
        return TiffStack.OfPages(file, pages);
    }

    /// <summary>
    /// The keys of ImageJ and of OME, which tifffile writes into its own description if neither was asked for.
    /// </summary>
    private static StatedScale ScaleOf(InputFile file, string text, string names, TiffDirectory page)
    {
        var json = Json.TryParse(text);
        string? unit = Units.Normalize(json["unit"].Text);
        double?[] listed = [.. json["spacing"].Items.Select(distance => Number("spacing", distance))];
        string spatial = string.Concat(names.Where("XYZ".Contains));
        string order =
            listed.Length == names.Length && spatial.Length > 0 ? names
            : listed.Length == spatial.Length ? spatial
            : listed.Length switch
            {
                2 => "YX",
                3 => "ZYX",
                _ => "",
            };
        if (listed.Length > 0 && order.Length == 0)
        {
            file.Note(
                "Its description lists a spacing that does not fit its axes, which was left out. Give --spacing."
            );
        }
        return new(
            Physical('X') ?? Listed('X') ?? FromTag(TiffTag.XResolution),
            Physical('Y') ?? Listed('Y') ?? FromTag(TiffTag.YResolution),
            Physical('Z')
                ?? Listed('Z')
                ?? StatedScale.Distance(
                    listed.Length > 0 ? null : Number("spacing", json["spacing"]),
                    unit ?? Resolution.MetricUnit(page)
                )
        );

        double? Number(string name, Json value) => StatedScale.Number(file, name, value.ToString());

        (double, string?)? Listed(char axis) =>
            order.IndexOf(axis, StringComparison.Ordinal) is >= 0 and int index && index < listed.Length
                ? StatedScale.Distance(listed[index], unit)
                : null;

        (double, string?)? Physical(char axis) =>
            StatedScale.Distance(
                Number($"PhysicalSize{axis}", json[$"PhysicalSize{axis}"]),
                json[$"PhysicalSize{axis}Unit"].Text ?? "um"
            );

        // Without a resolution tifffile writes 1, with no unit.
        (double, string?)? FromTag(TiffTag tag) =>
            unit is null || (page.Real(tag) == 1 && !Resolution.HasUnit(page)) ? null
            : Resolution.MetricUnit(page) is { } ofTags && Units.IsKnown(unit)
                ? StatedScale.Distance(Units.Convert(page.Reciprocal(tag), ofTags, unit), unit)
            : StatedScale.Distance(page.Reciprocal(tag), unit);
    }

    /// <summary>
    /// The axes longer than 1: the last lie within a page, and those before them run over the pages. Only that of the
    /// samples may stay unnamed.
    /// </summary>
    private static List<StoredAxis>? Place(
        InputFile file,
        int[] shape,
        string names,
        TiffDirectory page,
        int samples,
        bool isPlanar
    )
    {
        var size = file.CheckSize(page.Size.Width, page.Size.Height);
        StoredAxis sample = new(Unnamed, samples, AxisPlace.Samples);
        StoredAxis rows = new('Y', size.Height, AxisPlace.Rows);
        StoredAxis columns = new('X', size.Width, AxisPlace.Columns);
        List<StoredAxis> within = isPlanar ? [sample, rows, columns] : [rows, columns, sample];
        within.RemoveAll(axis => axis.Side == 1);
        var axes = shape
            .Zip(names, (side, name) => new StoredAxis(name, side, AxisPlace.Pages))
            .Where(axis => axis.Side != 1)
            .ToList();
        int leading = axes.Count;
        double inner = 1;
        while (leading > 0 && inner < (double)size.Count * samples)
            inner *= axes[--leading].Side;
        if (inner != (double)size.Count * samples)
            return null;

        // Where the sides differ, another program has turned the pages and kept the description.
        if (axes[leading..].Select(axis => axis.Side).SequenceEqual(within.Select(axis => axis.Side)))
            within = [.. within.Zip(axes[leading..], (usual, axis) => usual with { Name = NameOf(axis.Name, usual) })];
        return
        [
            .. axes[..leading].Select(axis => axis with { Name = NameOf(axis.Name, axis with { Name = 'Z' }) }),
            .. within,
        ];

        char NameOf(char name, StoredAxis usual) =>
            name == 'S' && usual.Place != AxisPlace.Samples ? 'C'
            : "XYZCTS".Contains(name) ? name
            : usual.Name is 'X' or 'Y' && names.Contains(usual.Name) ? 'Z'
            : usual.Name;
    }

    /// <summary>Names the planes of a planar page so that none is lost, and says how, if they have no name.</summary>
    private static string? GuessPlanes(List<StoredAxis> axes, PixelFormat format)
    {
        int index = axes.FindIndex(axis => axis.Name == Unnamed);
        if (index < 0 || format.Photometric is not (Photometric.Rgb or Photometric.MinIsBlack))
            return null;
        char name =
            format.Photometric != Photometric.Rgb ? 'C'
            : !axes.Exists(axis => axis.Name == 'Z') ? 'Z'
            : format.Samples == 3 ? 'S'
            : 'C';
        axes[index] = axes[index] with { Name = name };
        return $"the {format.Samples} planes of a page were taken for {name switch { 'Z' => "slices, although they are tagged as colors", 'S' => "red, green and blue", _ => "channels" }}";
    }

    /// <summary>
    /// Takes a short last axis for channels where a NumPy file's would be, and says what it was taken for.
    /// </summary>
    private static string? GuessColumns(List<StoredAxis> axes)
    {
        if (
            axes
            is not [
                { Place: AxisPlace.Pages } pages,
                { Place: AxisPlace.Rows } rows,
                { Place: AxisPlace.Columns, Side: <= 4 } columns,
            ]
        )
        {
            return null;
        }
        if (pages.Side <= 4 || rows.Side <= 4)
            return $"it was taken for a {columns.Side}x{rows.Side}x{pages.Side} volume";
        axes[0] = pages with { Name = 'Y' };
        axes[1] = rows with { Name = 'X' };
        axes[2] = columns with { Name = 'C' };
        return $"it was taken for a {rows.Side}x{pages.Side} image of {columns.Side} channels";
    }

    [GeneratedRegex("""["]shape"\s*:\s*\[(?>\s*([0-9]{1,9})\s*(?:,|(?=\])))+\]""")]
    private static partial Regex ShapeEntry();

    [GeneratedRegex("""["]axes"\s*:\s*"([A-Za-z]+)["]""")]
    private static partial Regex AxesEntry();
}
