using System.Text.RegularExpressions;
using Filum.IO.Reading;
using static System.FormattableString;

namespace Filum.IO.Tiff.Instruments;

/// <summary>
/// The private tags in which FEI (Thermo Fisher), Zeiss and Gatan's DigitalMicrograph state their scale.
/// </summary>
internal static partial class ElectronMicroscopes
{
    /// <summary>Zeiss states the size that a pixel would have in an image this wide.</summary>
    private const double ZeissWidth = 1024;

    public static TiffStack? Read(InputFile file, string description, List<TiffDirectory> directories)
    {
        var first = directories[0];
        if (first.Has(TiffTag.GatanScaleX) && first.Has(TiffTag.GatanUnitX))
            return ReadGatan(file, TiffStack.FullSizePages(file, directories));
        if (description.Contains("<TemReporter", StringComparison.Ordinal))
            return TiffStack.OfPages(file, directories) with { Scale = OfJeol(file, description) };
        StatedScale? scale =
            first.Has(TiffTag.Fibics) ? Fibics.ScaleOf(file, first)
            : first.Has(TiffTag.ZeissSem) ? OfZeiss(first)
            : first.Has(TiffTag.FeiIni) || first.Has(TiffTag.FeiOldIni) || first.Has(TiffTag.FeiXml)
                ? OfFei(file, first)
            : null;
        if (scale is { X: null })
        {
            file.Note(
                "The microscope's own tags hold no scale that can be read. Take it from the scale bar, and give --spacing."
            );
        }
        return scale is null
            ? null
            : TiffStack.OfPages(file, directories) with
            {
                Scale = scale.Value,
                HasDisplayTable = true,
            };
    }

    private static StatedScale OfFei(InputFile file, TiffDirectory page)
    {
        var stated = new KeyValues(
            page.Text(page.Has(TiffTag.FeiIni) ? TiffTag.FeiIni : TiffTag.FeiOldIni),
            hasSections: true
        );
        double bar = page.Size.Height - (stated.Number("Image.ResolutionY") ?? page.Size.Height);
        if (bar > 0 && bar == stated.Number("PrivateFei.DatabarHeight"))
        {
            file.Note(
                Invariant($"Its last {bar} rows are the microscope's data bar. Crop them, or leave them out of --fov.")
            );
        }
        if ((Meters("Scan.PixelWidth") ?? Meters("EScan.PixelWidth") ?? Meters("IScan.PixelWidth")) is { } width)
            return StatedScale.OfMeters(width, Meters("Scan.PixelHeight"));

        // A camera has no scan, only the width of its field. The section of the beam in use is named in [Beam].
        string? field = stated
            .Keys.OrderBy(key => key != $"{stated["Beam.Beam"]}.HFW")
            .FirstOrDefault(key => key.EndsWith(".HFW", StringComparison.Ordinal));
        if (field is not null)
            return StatedScale.OfMeters(Meters(field) / page.Size.Width, null);
        string xml = page.Text(TiffTag.FeiXml);
        return PixelSize().Matches(xml).Select(Side).ToList() is [var x, .. var rest]
            ? new(x, rest.FirstOrDefault())
            : default;

        double? Meters(string key) =>
            StatedScale.Number(file, key, stated[key]) is > 0 and double length ? length : null;

        static (double, string?)? Side(Match match) =>
            StatedScale.Distance(
                Units.Convert(
                    KeyValues.Parse(match.Groups[2].Value) ?? 0,
                    Units.Normalize(match.Groups[1].Value),
                    "um"
                ),
                "um"
            );
    }

    /// <summary>
    /// The tag starts with bare numbers, the fourth of which has more digits than the named ones that follow.
    /// </summary>
    private static StatedScale OfZeiss(TiffDirectory page)
    {
        string[] lines = page.Text(TiffTag.ZeissSem).Split('\n', StringSplitOptions.TrimEntries);
        double? precise = KeyValues.Parse(lines.ElementAtOrDefault(3)) * ZeissWidth / page.Size.Width;
        double? named = Length("AP_IMAGE_PIXEL_SIZE") ?? Length("AP_WIDTH") / page.Size.Width;
        return StatedScale.OfMeters(
            named is null || Math.Abs((precise ?? 0) / named.Value - 1) < 0.01 ? precise : named,
            null
        );

        double? Length(string name) =>
            lines.SkipWhile(line => line != name).ElementAtOrDefault(1)?.Split(' ') is [.., "=", var number, var unit]
            && Units.Convert(KeyValues.Parse(number) ?? 0, Units.Normalize(unit), "m") is > 0 and double meters
                ? meters
                : null;
    }

    /// <summary>The third axis is whatever its unit says: time, depth, or something else such as energy.</summary>
    private static TiffStack ReadGatan(InputFile file, List<TiffDirectory> pages)
    {
        var page = pages[0];
        var z = Side(TiffTag.GatanScaleZ, TiffTag.GatanUnitZ);
        bool isDepth = z?.Unit is null || Units.IsKnown(z.Value.Unit);
        if (!isDepth && pages.Count > 1 && z?.Unit is not ("s" or "ms" or "min" or "h"))
        {
            file.Note(
                $"Its pages are steps in {Scans.HeaderText.Quote(z!.Value.Unit!)}, which is no length, so they were read as frames."
            );
        }
        var grid = new PlaneGrid("ZCT", isDepth ? pages.Count : 1, 1, isDepth ? 1 : pages.Count);
        return grid.Stack(file, plane => new(pages[(int)plane])) with
        {
            Scale = new(
                Side(TiffTag.GatanScaleX, TiffTag.GatanUnitX),
                Side(TiffTag.GatanScaleY, TiffTag.GatanUnitY),
                Units.IsKnown(z?.Unit) ? z : null
            ),
            HasDisplayTable = true,
        };

        (double Value, string? Unit)? Side(TiffTag scale, TiffTag unit) =>
            StatedScale.Distance(page.Real(scale), page.Text(unit));
    }

    /// <summary>JEOL's SightX states a nominal magnification, and no calibration.</summary>
    private static StatedScale OfJeol(InputFile file, string description)
    {
        double? dots = KeyValues.Parse(JeolDots().Match(description).Groups[1].Value);
        double? magnification = KeyValues.Parse(JeolMagnification().Match(description).Groups[1].Value);
        bool isImage =
            description.Contains("<ImageFormingMode>modeMAG", StringComparison.OrdinalIgnoreCase)
            || description.Contains("<ImageFormingMode>modeLowMAG", StringComparison.OrdinalIgnoreCase);
        file.Note(
            isImage && dots > 0 && magnification > 0
                ? Invariant(
                    $"JEOL's tags state only a nominal magnification, {magnification} times, so the image is measured in pixels. To trust it, give --spacing {1e9 / dots / magnification:G4}nm."
                )
                : "JEOL's tags state no scale that Filum reads, so the image is measured in pixels. Give --spacing."
        );
        return new() { IgnoresTags = true };
    }

    /// <summary>As Phenom and as Velox write it.</summary>
    [GeneratedRegex(
        """(?:<pixelWidth|<pixelHeight|(?<=<PixelSize>\s{0,64})<X|(?<=<PixelSize>\s{0,64}<X[^/]{0,128}/X>\s{0,64})<Y) unit="([^"]{1,16})"[^>]{0,128}>([^<]{1,64})<"""
    )]
    private static partial Regex PixelSize();

    [GeneratedRegex(@"<PixelsPerMeter>\s*<Horizontal>([^<]*)<")]
    private static partial Regex JeolDots();

    [GeneratedRegex("<SelectorValue>([^<]*)<")]
    private static partial Regex JeolMagnification();
}
