using System.Globalization;
using System.Text.RegularExpressions;
using nietras.SeparatedValues;

namespace Filum.Operations.Jobs;

/// <summary>
/// Reads some named columns of a table, row by row, as spreadsheets save it: with commas, semicolons or tabs, decimal
/// points or commas, titles above the header, and empty rows. Every error names the file and the line.
/// </summary>
internal sealed partial class CsvReader : IDisposable
{
    private const int MostTitleLines = 100;

    private readonly string path;
    private readonly Action<string> note;
    private readonly StreamReader text;
    private readonly SepReader rows;
    private readonly string[] columns;
    private readonly int[] places;
    private readonly int width;
    private readonly char separator;

    /// <summary>
    /// The first number with a decimal point and the first with a comma, and for each whether any could not be a group
    /// of thousands.
    /// </summary>
    private readonly (int Line, string? Text, bool IsCertain)[] marks = new (int, string?, bool)[2];
    private int linesRead;

    /// <param name="path">The name of the file, or of an earlier result.</param>
    /// <param name="text">Its text, which the reader disposes of.</param>
    /// <param name="note">Tells the user something.</param>
    /// <param name="required">How many of the columns must be there.</param>
    /// <param name="wanted">Each column's name, and then other names that it may have.</param>
    public CsvReader(string path, StreamReader text, Action<string> note, int required, params string[][] wanted)
    {
        this.path = path;
        this.note = note;
        columns = Array.ConvertAll(wanted, names => names[0]);
        this.text = text;
        while (++linesRead <= MostTitleLines && text.ReadLine() is { } line)
        {
            // A quoted name may hold a line break.
            while (OpenQuote().IsMatch(line) && linesRead < MostTitleLines && text.ReadLine() is { } next)
                (line, linesRead) = ($"{line}\n{next}", linesRead + 1);
            foreach (char candidate in ",;\t|")
            {
                string[] header = [.. CellsOf(line, candidate).Select(cell => cell.Trim().Trim('"').Trim())];
                places = Array.ConvertAll(wanted, names =>
                    names
                        .Select(name =>
                            Array.FindIndex(header, cell => cell.Equals(name, StringComparison.OrdinalIgnoreCase))
                        )
                        .FirstOrDefault(place => place >= 0, -1)
                );
                if (places.AsSpan(0, required).Contains(-1))
                    continue;
                var taken = places.Where(place => place >= 0).Select(place => header[place]);
                if (
                    taken.FirstOrDefault(name =>
                        header.Count(cell => cell.Equals(name, StringComparison.OrdinalIgnoreCase)) > 1
                    ) is
                    { } twice
                )
                {
                    throw new IOException($"{path}, line {linesRead}: the header has two columns named {twice}.");
                }
                Unused = [.. header.Where((cell, place) => cell.Length > 0 && !places.Contains(place))];
                separator = candidate;
                width = Array.FindLastIndex(header, cell => cell.Length > 0) + 1;
                rows = Sep.New(separator)
                    .Reader(options =>
                        options with
                        {
                            HasHeader = false,
                            Unescape = true,
                            DisableColCountCheck = true,
                            Trim = SepTrim.Outer,
                        }
                    )
                    .From(text);
                return;
            }
        }

        throw new IOException(
            $"{path}: no line names the columns {string.Join(" and ", columns[..required])}. Start the table with the header {string.Join(',', columns)}."
        );
    }

    /// <summary>The names of the columns that are not read.</summary>
    public string[] Unused { get; }

    /// <summary>The line on which the row starts.</summary>
    public int Line { get; private set; }

    public bool Has(int column) => places[column] >= 0;

    /// <summary>Moves to the next row that is not empty.</summary>
    public bool Next()
    {
        while (Advance())
        {
            var row = rows.Current;
            int filled = row.ColCount;
            while (filled > 0 && row[filled - 1].Span.IsWhiteSpace())
                filled--;
            if (filled > width)
            {
                throw Error(
                    $"the row has {filled} cells, but the header has {width}. A name or a number that holds '{separator}' needs quotes around it."
                );
            }
            if (filled > 0)
                return true;
        }

        CheckDecimalMarks();
        return false;
    }

    /// <summary>A cell's text, without the spaces around it or the apostrophe that keeps a formula text.</summary>
    public ReadOnlySpan<char> Text(int column)
    {
        var cell = places[column] < rows.Current.ColCount ? rows.Current[places[column]].Span.Trim() : default;
        return cell.IsEmpty
            ? throw Error($"the cell under {columns[column]} is empty or missing.")
            : CsvWriter.Unguarded(cell);
    }

    public double Number(int column)
    {
        var cell = Text(column);
        var plain =
            cell.ContainsAny(',', '−', '∞') || char.IsLetter(cell[^1])
                ? InfinityWord().Replace(cell.ToString().Replace(',', '.').Replace('−', '-'), "Infinity")
                : cell;
        if (
            !double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            || (double.IsInfinity(value) && char.IsAsciiDigit(plain[^1]))
        )
        {
            throw Error(
                $"the {columns[column]} {Quoted(cell)} is not a number that a double can hold. Write it plainly, with no unit and no separator of thousands, as in -1234.5."
            );
        }
        if (
            cell.IndexOfAny('.', ',') is >= 0 and int place
            && marks[cell[place] == ',' ? 1 : 0] is { IsCertain: false } mark
        )
        {
            marks[cell[place] == ',' ? 1 : 0] = (
                mark.Text is null ? Line : mark.Line,
                mark.Text ?? cell.ToString(),
                !Thousands().IsMatch(cell)
            );
        }
        return value;
    }

    public IOException Error(string cause) => new($"{path}, line {Line}: {cause}");

    public static string Quoted(ReadOnlySpan<char> text) => text.Length > 60 ? $"'{text[..60]}...'" : $"'{text}'";

    public void Dispose()
    {
        rows.Dispose();
        text.Dispose();
    }

    [GeneratedRegex(@"^[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex Thousands();

    [GeneratedRegex("(inf|∞)$", RegexOptions.IgnoreCase)]
    private static partial Regex InfinityWord();

    /// <summary>A line that ends within a cell which starts with a quote.</summary>
    [GeneratedRegex("""\A(?:[^"]|"[^"]*")*(?:^|[,;\t|]) *"(?:[^"]|"")*\z""", RegexOptions.NonBacktracking)]
    private static partial Regex OpenQuote();

    [GeneratedRegex("""\A(?:[^"]*| *"(?:[^"]|"")*" *)\z""", RegexOptions.NonBacktracking)]
    private static partial Regex WellQuoted();

    /// <summary>The cells of a row as they are written, quotes and all.</summary>
    private static IEnumerable<string> CellsOf(string row, char separator)
    {
        bool isQuoted = false;
        int start = 0;
        for (int at = 0; at < row.Length; at++)
        {
            isQuoted ^= row[at] == '"' && (isQuoted || row.AsSpan(start, at - start).TrimStart(' ') is [] or ['"', ..]);
            if (row[at] == separator && !isQuoted)
            {
                yield return row[start..at];
                start = at + 1;
            }
        }
        yield return row[start..];
    }

    private bool Advance()
    {
        try
        {
            if (!rows.MoveNext())
                return false;
            var row = rows.Current.Span;
            Line = linesRead + 1;
            linesRead = linesRead + 1 + Math.Max(row.Count('\n'), row.Count('\r'));

            // Two stray quotes would swallow the rows between them.
            if (
                row.ContainsAny('\n', '\r')
                && !CellsOf(row.ToString(), separator).All(cell => WellQuoted().IsMatch(cell))
            )
            {
                throw Error("a quote is opened and not closed on this line.");
            }
            return true;
        }
        catch (Exception exception) when (exception is NotSupportedException or InvalidDataException)
        {
            throw new IOException($"{path}, line {linesRead + 1}: a quote is opened and never closed.", exception);
        }
    }

    /// <summary>1,234 and 1.234 may each be a thousand or a fraction, and only the rest of the file can tell.</summary>
    private void CheckDecimalMarks()
    {
        var point = marks[0];
        var comma = marks[1];
        if (point.Text is not null && comma.Text is not null)
        {
            throw new IOException(
                $"{path}, line {point.Line} has {point.Text} and line {comma.Line} has {comma.Text}. Use one decimal mark, and no separator of thousands."
            );
        }
        if (comma is { Text: not null, IsCertain: false } && separator != ';')
        {
            throw new IOException(
                $"{path}, line {comma.Line}: {comma.Text} may be a fraction or thousands. Write it with a decimal point, or without the comma."
            );
        }
        if (point is { Text: not null, IsCertain: false } && separator == ';')
            note($"{path}, line {point.Line}: {point.Text} was read as a fraction, not as thousands.");
    }
}
