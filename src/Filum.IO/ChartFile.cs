using Filum.Drawing;
using Filum.IO.Charts;
using Filum.IO.Writing;
using Filum.Measurement;

namespace Filum.IO;

/// <summary>
/// Writes histograms. The extension picks the form: <c>.csv</c> for a table, <c>.svg</c> for a drawing, or that of an
/// image's format for a picture.
/// </summary>
public static class ChartFile
{
    private const string Csv = ".csv";
    private const string Svg = ".svg";

    /// <summary>Writes the length at each width or orientation.</summary>
    /// <exception cref="ImageFileException">The file cannot be written.</exception>
    public static void Write(string path, NetworkHistogram histogram)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(histogram);
        Write(path, BarChart.Of(histogram));
    }

    /// <summary>Writes the crossings at each radius.</summary>
    /// <exception cref="ImageFileException">The file cannot be written.</exception>
    public static void Write(string path, ShollProfile profile)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(profile);
        Write(path, BarChart.Of(profile));
    }

    /// <summary>Whether a name asks for a table or a drawing, and not for a picture.</summary>
    internal static bool NamesText(string path) => Ends(path, Csv) || Ends(path, Svg);

    internal static void WriteText(TextWriter text, string path, BarChart chart)
    {
        if (Ends(path, Svg))
        {
            SvgChart.Write(text, chart);
            return;
        }

        text.WriteLine($"{chart.Bin.Name},{chart.Height.Name}");
        foreach (var (bin, height) in chart.Heights.Index())
            text.WriteLine(FormattableString.Invariant($"{(chart.First + bin) * chart.Step:G6},{height:G6}"));
    }

    private static bool Ends(string path, string extension) =>
        path.EndsWith(extension, StringComparison.OrdinalIgnoreCase);

    private static void Write(string path, BarChart chart)
    {
        if (NamesText(path))
            TextOutput.Write(path, text => WriteText(text, path, chart));
        else
            ImageFile.Write(path, Plots.Histogram(chart));
    }
}
