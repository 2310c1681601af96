using System.Globalization;
using Filum.Operations.Chains;

namespace Filum.Cli;

/// <summary>What a finished job prints.</summary>
internal static class Reports
{
    /// <summary>
    /// The notes; then one object with the files, every parameter as used, the facts and the times, or else the facts
    /// where they are the result.
    /// </summary>
    public static void Print(JobReport report, Terminal terminal)
    {
        var job = report.Job;
        terminal.Note(report.Notes);
        if (terminal.WantsJson)
        {
            terminal.PrintJson(
                job.Arguments.Operation.Name,
                [
                    ("input", job.Input),
                    ("output", job.Output),
                    ("parameters", job.Arguments.Used),
                    .. report.Facts.Select(fact => (fact.Key, fact.Value)),
                    ("notes", report.Notes.ToArray()),
                    ("slabs", report.Slabs),
                    ("seconds", Seconds(report.Read, report.Compute, report.Write)),
                ]
            );
        }
        else if (
            !job.Arguments.Operation.NeedsOutput
            || (job.Arguments.Operation.ShowsFacts(job.Arguments) && !terminal.IsQuiet)
        )
        {
            terminal.Print(Text(report));
        }
    }

    public static (string, object?)[] Seconds(TimeSpan read, TimeSpan compute, TimeSpan write) =>
        [
            ("read", Math.Round(read.TotalSeconds, 6)),
            ("compute", Math.Round(compute.TotalSeconds, 6)),
            ("write", Math.Round(write.TotalSeconds, 6)),
        ];

    /// <summary>The facts, one on a line; a list of objects is a table.</summary>
    private static string Text(JobReport report)
    {
        int width = report.Facts.Keys.Max(name => name.Length) + 2;
        return string.Concat(
            report.Facts.Select(fact =>
                (
                    fact.Value is ValueTuple<string, object?>[][] rows
                        ? Table(rows)
                        : fact.Key.PadRight(width) + Words(fact.Value)
                ) + Environment.NewLine
            )
        );
    }

    private static string Table((string Name, object? Value)[][] rows)
    {
        string[][] cells =
        [
            [.. rows[0].Select(cell => cell.Name)],
            .. rows.Select(row => row.Select(cell => Short(cell.Value)).ToArray()),
        ];
        int[] widths = [.. cells[0].Select((_, i) => cells.Max(row => row[i].Length))];
        return string.Concat(
            cells.Select(row =>
                string.Join("  ", row.Select((cell, i) => cell.PadRight(widths[i]))).TrimEnd() + Environment.NewLine
            )
        );
    }

    private static string Short(object? value) =>
        value is double number
            ? number.ToString(number != 0 && Math.Abs(number) < 1e-3 ? "G3" : "0.0000", CultureInfo.InvariantCulture)
            : Words(value);

    private static string Words(object? value) =>
        value switch
        {
            IEnumerable<(string Name, object? Value)> members => string.Join(
                ", ",
                members.Select(member => $"{member.Name} {Short(member.Value)}")
            ),
            null => "none",
            bool yes => yes ? "yes" : "no",
            Array[] rows => string.Join("; ", rows.Select(Words)),
            double number => number.ToString("G7", CultureInfo.InvariantCulture),
            Array items => string.Join(", ", items.Cast<object?>().Select(Words)),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };
}
