using System.Text.Json;

namespace Filum.Operations.Studies;

/// <summary>
/// A row for each input, with all that the steps reported. A fact that several steps report has each one's number in
/// front.
/// </summary>
internal sealed class SummaryTable
{
    private static readonly string[] Front = ["input", "status"];
    private static readonly string[] Back = ["error", "notes"];

    private readonly (int Step, string Key)[] facts;

    public SummaryTable(IEnumerable<Entry> entries)
    {
        facts =
        [
            .. entries
                .SelectMany(entry => FactsOf(entry).Select(fact => fact.Key))
                .Distinct()
                .OrderBy(fact => fact.Step),
        ];
        Columns =
        [
            .. Front,
            .. facts.Select(fact =>
                fact.Step > 0 && facts.Count(other => other.Key == fact.Key) > 1
                    ? $"step{fact.Step}_{fact.Key}"
                    : fact.Key
            ),
            .. Back,
        ];
    }

    public IReadOnlyList<string> Columns { get; }

    public object[] RowOf(Entry entry) =>
        [
            entry.Input,
            entry.Error is null ? "done" : "failed",
            .. Figures(entry).Select(figure => figure.Text),
            entry.Error ?? "",
            string.Join(' ', entry.Notes),
        ];

    /// <summary>The cells of the facts, with their columns' names.</summary>
    public IEnumerable<(string Name, string Text)> Figures(Entry entry)
    {
        var own = FactsOf(entry).ToDictionary();
        return facts.Select(
            (fact, i) => (Columns[Front.Length + i], own.TryGetValue(fact, out var value) ? TextOf(value) : "")
        );
    }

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
