using Filum.IO.Reading;
using Filum.IO.Scans;

namespace Filum.IO.Tiff.Instruments;

/// <summary>
/// The MM_Header of Olympus FluoView and Andor iQ. It lists the axes, the fastest first: two within a page, and then
/// those that run over the pages.
/// </summary>
internal static class FluoView
{
    private const int AxesStart = 284;
    private const int AxisCount = 10;
    private const int AxisBytes = 100;
    private const int AxesInPage = 2;

    /// <summary>The letter of an axis that is none of X, Y, Z, C and T, such as the stage's position.</summary>
    private const char Other = '?';

    public static TiffStack? Read(InputFile file, List<TiffDirectory> directories)
    {
        var first = directories[0];
        if (!first.Has(TiffTag.FluoView))
            return null;
        byte[] listed = file.Read(first.OffsetOf(TiffTag.FluoView), AxesStart + (AxisCount * AxisBytes));
        Axis[] axes = [.. listed[AxesStart..].Chunk(AxisBytes).Select(bytes => Axis.Of(bytes, first.Order))];
        Axis[] overPages = [.. axes.Skip(AxesInPage).Where(axis => axis.Side > 1)];
        string letters = string.Concat(overPages.Select(axis => axis.Letter).Where(letter => letter != Other));
        if (letters.Distinct().Count() < letters.Length || letters.Any("XY".Contains))
            throw TiffPage.Unsupported("FluoView axes that repeat, or whose pages run over x or y");

        var pages = TiffStack.FullSizePages(file, directories);
        var (columns, rows) = (axes[0], axes[1]);
        if (columns.Letter != 'X' || rows.Letter != 'Y')
        {
            file.Note(
                $"Its columns run over {HeaderText.Quote(columns.Name)} and its rows over {HeaderText.Quote(rows.Name)}. They were read as x and y."
            );
        }
        if (pages[0].Size != (columns.Side, rows.Side))
        {
            file.Note(
                $"Its FluoView header states pages of {columns.Side}x{rows.Side}, which they are not. If the image was resized, give --spacing."
            );
        }

        var grid = new PlaneGrid(PlaneGrid.Order(letters), Along('Z').Side, Along('C').Side, Along('T').Side);
        var stack = grid.Stack(file, PagesOfSeries(file, pages, overPages), "FluoView header");
        var z = stack.Depth > 1 ? Along('Z').Step : null;
        return stack with { Scale = new(columns.Step, rows.Step, z), HasDisplayTable = true };

        Axis Along(char letter) => Array.Find(overPages, axis => axis.Letter == letter) ?? new("", 1, null);
    }

    /// <summary>Each step along the other axes is a series. These are the pages of the one that was chosen.</summary>
    private static List<TiffDirectory> PagesOfSeries(InputFile file, List<TiffDirectory> pages, Axis[] axes)
    {
        string[] others = [.. axes.Where(axis => axis.Letter == Other).Select(axis => HeaderText.Quote(axis.Name))];
        if (others.Length == 0)
            return pages;
        file.Note($"Its steps along {string.Join(" and ", others)} were read as series.");
        var series = pages.Index().GroupBy(page => SeriesOf(page.Index), page => page.Item).ToList();
        return [.. series[file.Choices.Series(series.Count)]];

        double SeriesOf(int page)
        {
            double number = 0;
            double stride = 1;
            foreach (var axis in axes)
            {
                (page, int step) = Math.DivRem(page, axis.Side);
                if (axis.Letter != Other)
                    continue;
                number += step * stride;
                stride *= axis.Side;
            }
            return number;
        }
    }

    private sealed record Axis(string Name, int Side, (double Value, string? Unit)? Step)
    {
        public char Letter =>
            Name.ToUpperInvariant() switch
            {
                "X" => 'X',
                "Y" => 'Y',
                "Z" => 'Z',
                "CH" or "WAVELENGTH" => 'C',
                "T" or "TIME" => 'T',
                _ => Other,
            };

        /// <summary>The fields are a name, the side, the origin, the step and its unit.</summary>
        public static Axis Of(byte[] bytes, ByteOrder order)
        {
            string name = Text(bytes.AsSpan(0, 16));
            int side = (int)order.Read(bytes.AsSpan(16, 4));
            double step = BitConverter.UInt64BitsToDouble(order.Read(bytes.AsSpan(28, 8)));
            string unit = Text(bytes.AsSpan(36));
            return new(name, side, StatedScale.Distance(step, unit));
        }

        private static string Text(ReadOnlySpan<byte> bytes) => TiffDirectory.TextOf(bytes).Trim();
    }
}
