using Filum.IO.Reading;

namespace Filum.IO.Tiff.Instruments;

/// <summary>Writers that are recognized, but whose own headers are not read. The user is told what that loses.</summary>
internal static class OtherInstruments
{
    private const string Scale =
        "Any scale that it states was left out: check that of `filum info`, or give --spacing.";
    private const string ScaleAndAxes =
        "Any scale and axes that it states were left out, and pages are slices: check with `filum info`, and give --spacing.";
    private const string Values = "It may state that the values are square roots, or scaled. They are as stored.";

    public static TiffStack? Read(InputFile file, string description, List<TiffDirectory> directories)
    {
        var first = directories[0];
        string software = first.Text(TiffTag.Software);
        if (Starts(description, "FLIMimage parameters"))
            throw TiffPage.Unsupported("FLIMage's lifetimes");
        if (UnreadHeader(directories, description, software) is var (writer, loss))
            file.Note($"Filum does not read its {writer} header. {loss}");

        bool isOfCamera =
            first.Has(TiffTag.Andor)
            || description == "EPICS areaDetector"
            || software == "EPICS areaDetector"
            || Starts(first.Text(TiffTag.FirstReusable), "Field '65001' is ");
        if (!isOfCamera)
            return null;
        var pages = TiffStack.FullSizePages(file, directories);
        if (pages.Count > 1)
            file.Note("Its pages are a camera's exposures, so they were read as frames.");
        return new PlaneGrid("TZC", 1, 1, pages.Count).Stack(file, plane => new(pages[(int)plane]));
    }

    private static (string Writer, string Loss)? UnreadHeader(
        List<TiffDirectory> directories,
        string description,
        string software
    )
    {
        // A streak camera's description starts with a short name in brackets, and a comma.
        const int LongestSection = 32;
        var first = directories[0];
        bool isStreak =
            description is ['[', ..] && description.IndexOf("],", StringComparison.Ordinal) is > 0 and < LongestSection;

        // TVIPS usually repeats its scale in the resolution tags.
        (bool Matches, string Writer, string Loss)[] writers =
        [
            (first.Has(TiffTag.NihImage), "NIH Image", ScaleAndAxes),
            (first.Has(TiffTag.Tvips) && Resolution.MetricUnit(first) is null, "TVIPS", Scale),
            (first.Has(TiffTag.Tescan), "Tescan", Scale),
            (first.Has(TiffTag.ImagePro), "Image-Pro", ScaleAndAxes),
            (first.Has(TiffTag.Agilent), "Agilent", ScaleAndAxes),
            (directories.Take(2).Any(page => page.Has(TiffTag.MdGel)), "Molecular Dynamics", Values),
            (first.Has(TiffTag.GeoPixelScale) || first.Has(TiffTag.GeoTransformation), "GeoTIFF", Scale),
            (first.Text(TiffTag.FirstReusable).Contains("<ImageTags", StringComparison.Ordinal), "Zeiss Orion", Scale),
            (Starts(software, "Philips DP"), "Philips", Scale),
            (Starts(software, "TVX TIFF"), "Pilatus", Scale),
            (software == "ISS Vista", "ISS Vista", ScaleAndAxes),
            (Starts(description, "SIMPLE "), "AstroTIFF", Scale),
            (isStreak, "Hamamatsu", ScaleAndAxes),
        ];
        return Array.Find(writers, one => one.Matches) is (true, var writer, var loss) ? (writer, loss) : null;
    }

    private static bool Starts(string text, string start) => text.StartsWith(start, StringComparison.Ordinal);
}
