using System.Globalization;
using System.Text.RegularExpressions;
using Filum.Operations.Model;
using nietras.SeparatedValues;

namespace Filum.Operations.Jobs;

/// <summary>Writes tables as CSV: UTF-8, commas, a header, and decimal points in every locale.</summary>
internal static partial class CsvWriter
{
    public const string Extension = ".csv";

    public static void Write(TableProduct table, Stream stream) => Write(table.Columns, table.Rows, stream);

    public static void Write(IReadOnlyList<string> columns, IEnumerable<object[]> rows, Stream stream)
    {
        using var text = new StreamWriter(stream) { NewLine = "\n" };
        using var writer = Sep.New(',')
            .Writer(options => options with { CultureInfo = CultureInfo.InvariantCulture, Escape = true })
            .To(text);
        writer.Header.Add(columns);
        foreach (object[] cells in rows)
        {
            using var row = writer.NewRow();
            for (int i = 0; i < cells.Length; i++)
            {
                row[columns[i]]
                    .Set(
                        cells[i] is string word
                            ? Guarded(word)
                            : Convert.ToString(cells[i], CultureInfo.InvariantCulture)
                    );
            }
        }
    }

    /// <summary>
    /// Whether a spreadsheet would run a text, after any apostrophes, as a formula. A signed number is none.
    /// </summary>
    public static bool LooksLikeFormula(ReadOnlySpan<char> text) =>
        text.TrimStart('\'').TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] rest
        && !(
            rest is ['+' or '-', >= '0' and <= '9' or '.', ..]
            && double.TryParse(rest, NumberStyles.Float, CultureInfo.InvariantCulture, out _)
        );

    /// <summary>A cell without the apostrophes that <see cref="Guarded"/> puts in.</summary>
    public static ReadOnlySpan<char> Unguarded(ReadOnlySpan<char> cell)
    {
        cell = cell is ['\'', ..] && LooksLikeFormula(cell) ? cell[1..] : cell;
        return cell.Contains('\'') ? GuardWithin().Replace(cell.ToString(), "") : cell;
    }

    /// <summary>
    /// An apostrophe keeps it text: at its start, and wherever a spreadsheet that splits at semicolons or tabs would
    /// start a cell.
    /// </summary>
    private static string Guarded(string text)
    {
        string guarded = text.AsSpan().ContainsAny(";\t\n\r") ? FormulaWithin().Replace(text, "'") : text;
        return LooksLikeFormula(text) ? $"'{guarded}" : guarded;
    }

    [GeneratedRegex("""(?<=[;\t\n\r])(?=['" ]*[=+@-])""")]
    private static partial Regex FormulaWithin();

    [GeneratedRegex("""(?<=[;\t\n\r])'(?=['" ]*[=+@-])""")]
    private static partial Regex GuardWithin();
}
