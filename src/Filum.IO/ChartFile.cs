using Filum.Drawing;
using Filum.IO.Charts;
using Filum.IO.Networks;
using Filum.IO.Reading;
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

        var table = TableOf(chart);
        foreach (object[] row in table.Prepend([.. table.Columns]))
            text.WriteLine(string.Join(',', row));
    }

    /// <summary>Whether a name asks for a table.</summary>
    internal static bool NamesTable(string path) => Ends(path, Csv);

    /// <summary>A row for each bin. Where the lengths have a unit, a last column names it.</summary>
    internal static Table TableOf(BarChart chart)
    {
        var table = new Table(chart.Heights.Count);
        table.Add(chart.Bin.Name, bin => FormattableString.Invariant($"{(chart.First + bin) * chart.Step:G6}"));
        table.Add(chart.Height.Name, bin => FormattableString.Invariant($"{chart.Heights[bin]:G6}"));
        if ((chart.Height.Unit ?? chart.Bin.Unit) is var unit && Units.IsKnown(unit))
            table.Add("unit", _ => unit);
        return table;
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
