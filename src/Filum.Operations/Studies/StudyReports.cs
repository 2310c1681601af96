using System.Text.Json;
using Filum.Operations.Jobs;
using Filum.Operations.Model;

namespace Filum.Operations.Studies;

/// <summary>
/// Writes a study's summary, contact sheet and record from its entries, which it reads one at a time.
/// </summary>
internal static class StudyReports
{
    /// <summary>The version of the record's format.</summary>
    public const int RecordVersion = 1;

    /// <summary>The record comes last, so a study that has one is whole.</summary>
    public static void Write(Study study, CancellationToken cancellation)
    {
        var entries = study.Items.Select(input =>
        {
            cancellation.ThrowIfCancellationRequested();
            return
                study.Folder.Read(StudyFolder.EntryOf(input), StudyJson.Default.Entry) is { } entry
                && entry.Fingerprint == study.Fingerprint
                ? entry
                : throw new IOException(
                    $"{study.Folder.Name}: what was done with {input} is no longer on record. Run the study, or its shards, again with --resume."
                );
        });
        var table = new SummaryTable(entries, partsLead: study.Items.Any(item => !item.Part.IsWhole));
        study.Folder.Write(StudyFolder.Summary, stream =>
            CsvWriter.Write(table.Columns, entries.Select(table.RowOf), stream)
        );
        ContactSheet.Write(study, table, entries);
        study.Folder.Write(StudyFolder.Record, stream => WriteRecord(study, entries, stream));
    }

    /// <summary>Counts the inputs of a whole study, and tells of those that failed.</summary>
    public static void Recount(StudyFolder folder, StudyProgress progress)
    {
        using var summary = File.OpenRead(folder[StudyFolder.Record]);
        using var record = JsonDocument.Parse(summary);
        var inputs = record.RootElement.GetProperty("inputs");
        progress.Total = inputs.GetArrayLength();
        foreach (var input in inputs.EnumerateArray())
        {
            progress.Add(
                new(input.GetProperty("input").ToString(), "", input.GetProperty("error").GetString(), [], [], [], []),
                skipped: false
            );
        }
    }

    private static void WriteRecord(Study study, IEnumerable<Entry> entries, Stream stream)
    {
        using var json = new Utf8JsonWriter(stream, JsonText.Readable);
        json.WriteStartObject();
        json.WriteNumber("record", RecordVersion);
        json.WriteString("version", Release.Version);
        Member("recipe", study.Recipe.Source);
        Member("steps", study.Steps);
        json.WriteStartArray("inputs");
        foreach (var entry in entries)
        {
            JsonText.Write(
                json,
                ((string, object?)[])
                    [
                        ("input", entry.Input),
                        .. entry.Part is null ? [] : PartLabel.Columns.Zip<string, object?>(entry.Part.Cells()),
                        ("status", entry.Error is null ? "done" : "failed"),
                        ("error", entry.Error),
                        ("read", Array.ConvertAll(entry.Read, Members)),
                        ("written", Array.ConvertAll(entry.Written, Members)),
                        (
                            "steps",
                            Array.ConvertAll(entry.Steps, step =>
                                new (string, object?)[] { ("chosen", step.Chosen), ("facts", step.Facts) }
                            )
                        ),
                        ("notes", entry.Notes),
                    ]
            );
            json.Flush();
        }

        json.WriteEndArray();
        json.WriteEndObject();
        json.Flush();
        stream.WriteByte((byte)'\n');

        void Member(string name, JsonElement value)
        {
            json.WritePropertyName(name);
            value.WriteTo(json);
        }

        static (string, object?)[] Members(FileStamp file) =>
            [("path", file.Path), ("bytes", file.Bytes), ("sha256", file.Sha256)];
    }
}
