using System.Text.RegularExpressions;
using Filum.IO.Reading;

namespace Filum.IO.Tiff.Instruments;

/// <summary>
/// Scans of whole slides. Their largest pages are the image, and the others its pyramid and pictures of the slide and
/// its label. Most state their scale in the resolution tags.
/// </summary>
internal static partial class SlideScanners
{
    public static TiffStack? Read(InputFile file, string description, List<TiffDirectory> directories)
    {
        var first = directories[0];
        string software = first.Text(TiffTag.Software);
        if (description.AsSpan().TrimEnd().EndsWith("</scn>"))
            throw TiffPage.Unsupported("Leica SCN's collection of images");
        if (first.Has(TiffTag.TileWidth) && Starts(software, "MedScan"))
            throw TiffPage.Unsupported("Trestle's overlapping tiles");
        if (first.Has(TiffTag.Xmp) && IsVentana(software, description))
            throw TiffPage.Unsupported("Ventana BIF's overlapping tiles");

        bool hasChannels = Starts(software, "PerkinElmer-QPI", "IndicaLabsImageWriter");
        bool hasSlices =
            Starts(description, "Aperio ", "Motic ", "Mikroscan Image Structure")
            || first.Has(TiffTag.Ndpi)
            || Starts(first.Text(TiffTag.Make), "Huron ")
            || Starts(first.Text(TiffTag.FirstReusable), "<Argos");
        if (!hasChannels && !hasSlices)
            return null;

        var size = directories.MaxBy(page => (double)page.Size.Width * page.Size.Height)!.Size;
        var pages = directories.FindAll(page => page.Size == size);
        if (pages.Count < directories.Count)
        {
            file.Note(
                $"Its pyramid and its pictures of the slide were left out: {directories.Count - pages.Count} of {directories.Count} pages."
            );
        }
        var grid = hasChannels ? new PlaneGrid("CZT", 1, pages.Count, 1) : new("ZCT", pages.Count, 1, 1);
        if (grid.Depth > 1)
            file.Note("Its pages are planes of focus, whose distance Filum does not read. Give --spacing X,Y,Z.");
        string stated = MicrometersPerPixel().Match(description).Groups[1].Value;
        return grid.Stack(file, plane => new(pages[(int)plane])) with
        {
            Scale = new(StatedScale.Distance(StatedScale.Number(file, "the size of a pixel", stated), "um"), null),
        };
    }

    private static bool IsVentana(string software, string description) =>
        software.Contains("Ventana", StringComparison.Ordinal)
        || Starts(software, "ScanOutputManager")
        || description is "Label Image" or "Label_Image" or "Probability_Image";

    private static bool Starts(string text, params string[] starts) =>
        Array.Exists(starts, start => text.StartsWith(start, StringComparison.Ordinal));

    /// <summary>As Aperio and as QPI write it.</summary>
    [GeneratedRegex(@"(?:\|MPP ?=|<PixelSizeMicrons>)([^|<\r\n]{1,64})")]
    private static partial Regex MicrometersPerPixel();
}
