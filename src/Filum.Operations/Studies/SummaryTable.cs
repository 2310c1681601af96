using System.Text.Json;
using Filum.Operations.Jobs;

namespace Filum.Operations.Studies;

/// <summary>
/// A row for each input, with all that the steps reported. A fact that several steps report has each one's number in
/// front.
/// </summary>
internal sealed class SummaryTable
{
    private readonly (int Step, string Key)[] facts;
    private readonly string[] names;
    private readonly string[] front;
    private readonly string[] back;

    /// <param name="entries">All the entries.</param>
    /// <param name="partsLead">Whether the frame and the channel tell rows apart, and so follow the input.</param>
    public SummaryTable(IEnumerable<Entry> entries, bool partsLead)
    {
        facts =
        [
            .. entries
                .SelectMany(entry => FactsOf(entry).Select(fact => fact.Key))
                .Distinct()
                .OrderBy(fact => fact.Step),
        ];
        names =
        [
            .. facts.Select(fact =>
                fact.Step > 0 && facts.Count(other => other.Key == fact.Key) > 1
                    ? $"step{fact.Step}_{fact.Key}"
                    : fact.Key
            ),
        ];

        // A step that reports the channel which it chose has that column already.
        string[] parts = entries.Any(entry => entry.Part is not null) ? [.. PartLabel.Columns.Except(names)] : [];
        front = ["input", .. partsLead ? parts : [], "status"];
        back = ["error", "notes", .. partsLead ? [] : parts];
        Columns = [.. front, .. names, .. back];
    }

    public IReadOnlyList<string> Columns { get; }

    public object[] RowOf(Entry entry) =>
        [
            .. front.Select(column => CellOf(entry, column)),
            .. Figures(entry).Select(figure => figure is ("channel", "") ? CellOf(entry, figure.Name) : figure.Text),
            .. back.Select(column => CellOf(entry, column)),
        ];

    /// <summary>The cells of the facts, with their columns' names.</summary>
    public IEnumerable<(string Name, string Text)> Figures(Entry entry)
    {
        var own = FactsOf(entry).ToDictionary();
        return facts.Select((fact, i) => (names[i], own.TryGetValue(fact, out var value) ? TextOf(value) : ""));
    }

    private static object CellOf(Entry entry, string column) =>
        column switch
        {
            "input" => entry.Input,
            "status" => entry.Error is null ? "done" : "failed",
            "error" => entry.Error ?? "",
            "notes" => string.Join(' ', entry.Notes),
            _ => entry.Part?.Cells()[Array.IndexOf(PartLabel.Columns, column)] ?? "",
        };

    private static IEnumerable<KeyValuePair<(int Step, string Key), JsonElement>> FactsOf(Entry entry) =>
        entry
            .Steps.Select(step => step.Facts)
            .Prepend(entry.Image ?? default)
            .SelectMany(
                (members, step) =>
                    members.ValueKind != JsonValueKind.Object
                        ? []
                        : members
                            .EnumerateObject()
                            .Select(member => KeyValuePair.Create((step, member.Name), member.Value))
            );

    private static string TextOf(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Array => string.Join(' ', value.EnumerateArray().Select(TextOf)),
            JsonValueKind.True or JsonValueKind.False => value.GetRawText(),
            _ => value.ToString(),
        };
}
