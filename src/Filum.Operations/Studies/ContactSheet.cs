using System.Globalization;
using System.Net;

namespace Filum.Operations.Studies;

/// <summary>
/// Plain HTML pages that show each input beside its results. They run no script and load nothing from elsewhere.
/// </summary>
internal static class ContactSheet
{
    private const int PerPage = 200;
    private const int MostFailures = 500;

    private const string Style = """
        :root { color-scheme: light dark; --line: #8884; --quiet: color-mix(in srgb, CanvasText 65%, Canvas); }
        body { font: 15px/1.45 system-ui, sans-serif; margin: 0 auto; max-width: 1500px; padding: 24px 32px; }
        h1 { font-size: 22px; margin: 0 0 4px; } h2 { font-size: 15px; margin: 0 0 8px; overflow-wrap: anywhere; }
        p { margin: 4px 0; } nav { margin: 12px 0; display: flex; flex-wrap: wrap; gap: 2px 10px; }
        section { border-top: 1px solid var(--line); padding: 16px 0; }
        .failed { border: 0; border-left: 4px solid #d55e00; background: #d55e0014; padding: 10px 14px; margin: 16px 0; }
        .failed ul { margin: 0; padding-left: 18px; }
        .row { display: flex; flex-wrap: wrap; gap: 12px; align-items: flex-start; }
        figure { margin: 0; } img { display: block; object-fit: none; background: #000; outline: 1px solid var(--line); }
        figcaption { font-size: 13px; max-width: 320px; overflow-wrap: anywhere; } figcaption, dt, .note { color: var(--quiet); }
        dl { display: grid; grid-template-columns: repeat(2, auto minmax(6em, auto)); gap: 1px 12px; margin: 0 0 0 8px; font-size: 13px; font-variant-numeric: tabular-nums; } dd { margin: 0; }
        .note { font-size: 13px; }
        """;

    public static void Write(Study study, SummaryTable table, IEnumerable<Entry> entries)
    {
        var failures = entries
            .Where(entry => entry.Error is not null)
            .Select(entry => (Input: entry.Title(), entry.Error))
            .ToList();
        int pages = ((study.Items.Count - 1) / PerPage) + 1;
        foreach (var (index, shown) in entries.Chunk(PerPage).Index())
        {
            study.Folder.Write(PageName(index), stream =>
            {
                using var page = new StreamWriter(stream) { NewLine = "\n" };
                string up = index == 0 ? "" : "../";
                string links =
                    pages == 1
                        ? ""
                        : $"<nav aria-label=\"Pages\">Page {string.Concat(Enumerable.Range(0, pages).Select(other => other == index ? $"<b>{other + 1}</b>" : Link(up, PageName(other), $"{other + 1}")))}</nav>";
                page.WriteLine(
                    $"""
                    <!doctype html>
                    <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
                    <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src 'self' file:; style-src 'unsafe-inline'">
                    <title>Filum contact sheet</title><style>{Style}</style></head><body>
                    <h1>{study.Items.Count - failures.Count} of {study.Items.Count} done{(
                        failures.Count > 0 ? $", {failures.Count} failed" : ""
                    )}</h1>
                    <p>{Text(string.Join(" → ", study.Recipe.Steps.Select(step => step.Operation.Name)))} · {Link(
                        up,
                        StudyFolder.Summary
                    )} · {Link(up, StudyFolder.Record)}</p>
                    <p class="note">Each picture runs from its own darkest to its own brightest value. A volume is shown as its maxima along z.</p>{links}
                    """
                );
                if (index == 0 && failures.Count > 0)
                {
                    string more =
                        failures.Count > MostFailures
                            ? $"<li>and {failures.Count - MostFailures} more, which {StudyFolder.Summary} lists</li>"
                            : "";
                    page.WriteLine(
                        $"<section class=\"failed\"><h2>Failed</h2><ul>{string.Concat(failures.Take(MostFailures).Select(failure => $"<li><b>{Text(failure.Input)}</b>: {Text(failure.Error)}</li>"))}{more}</ul></section>"
                    );
                }

                foreach (var entry in shown)
                    page.WriteLine(Section(entry, table, up));
                page.WriteLine($"{links}</body></html>");
            });
        }
    }

    private static string PageName(int index) =>
        index == 0 ? StudyFolder.Sheet : $"{StudyFolder.SheetFiles}/page-{index + 1}.html";

    private static string Section(Entry entry, SummaryTable table, string up)
    {
        var pictures = entry.Preview is not var (file, cells)
            ? []
            : cells.Select(cell =>
                $"<figure><img loading=\"lazy\" src=\"{Address(up, file.Path)}\" alt=\"{Text(cell.Label)}\" width=\"{cell.Width}\" height=\"{cell.Height}\" style=\"object-position: -{cell.Left}px 0\">"
                + $"<figcaption>{(cell.Output is null ? Text(cell.Label) : Link(up, cell.Output))}</figcaption></figure>"
            );
        var figures = table
            .Figures(entry)
            .Where(figure => figure.Text.Length > 0)
            .Select(figure => $"<dt>{Text(figure.Name)}</dt><dd>{Text(Short(figure.Text))}</dd>");
        var others = entry
            .Written.Select(written => written.Path)
            .Except(entry.Preview?.Cells.Select(cell => cell.Output).OfType<string>() ?? [])
            .Select(path => Link(up, path));
        var remarks = entry
            .Notes.Prepend(entry.Error is null ? null : $"Failed: {entry.Error}")
            .OfType<string>()
            .Select(Text)
            .Prepend(string.Join(" · ", others))
            .Where(remark => remark.Length > 0);
        return $"<section><h2>{Text(entry.Title())}</h2><div class=\"row\">{string.Concat(pictures)}<dl>{string.Concat(figures)}</dl></div>{string.Concat(remarks.Select(remark => $"<p class=\"note\">{remark}</p>"))}</section>";
    }

    private static string Short(string text) =>
        text.Contains('.', StringComparison.Ordinal)
        && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            ? number.ToString(Math.Abs(number) < 1e4 ? "G4" : "F0", CultureInfo.InvariantCulture)
            : text;

    private static string Link(string up, string path, string? words = null) =>
        $"<a href=\"{Address(up, path)}\">{Text(words ?? path)}</a>";

    private static string Address(string up, string path) =>
        up + string.Join('/', path.Split('/', Path.DirectorySeparatorChar).Select(Uri.EscapeDataString));

    private static string Text(string? text) => WebUtility.HtmlEncode(text ?? "");
}
