using System.Text;
using System.Text.Json;

namespace Filum.IO.Reading;

/// <summary>
/// A JSON value from a file. Whatever is absent, or of another kind than asked for, is null or empty.
/// </summary>
internal readonly struct Json(JsonElement element)
{
    public bool Exists => element.ValueKind is not (JsonValueKind.Undefined or JsonValueKind.Null);

    public bool IsTrue => element.ValueKind == JsonValueKind.True;

    public string? Text => element.ValueKind == JsonValueKind.String ? element.GetString() : null;

    /// <summary>A finite number, or a string that spells one.</summary>
    public double? Number => KeyValues.Parse(element.ValueKind == JsonValueKind.Number ? element.GetRawText() : Text);

    public IEnumerable<Json> Items =>
        element.ValueKind == JsonValueKind.Array ? element.EnumerateArray().Select(item => new Json(item)) : [];

    public IEnumerable<(string Name, Json Value)> Members =>
        element.ValueKind == JsonValueKind.Object
            ? element.EnumerateObject().Select(member => (member.Name, new Json(member.Value)))
            : [];

    public Json this[string name] =>
        element.ValueKind == JsonValueKind.Object && element.TryGetProperty(name, out var value) ? new(value) : default;

    /// <summary>
    /// The value of a text, which does not exist if that is no JSON. Python's bare NaN and Infinity become strings.
    /// </summary>
    public static Json TryParse(string text)
    {
        try
        {
            byte[] bytes = Encoding.UTF8.GetBytes(QuoteNonFinite(text.TrimStart('\uFEFF')));

            // Half of a surrogate pair is found only once its string is asked for.
            for (var reader = new Utf8JsonReader(bytes); reader.Read(); )
            {
                if (reader.ValueIsEscaped)
                    reader.GetString();
            }
            return new(JsonElement.Parse(bytes));
        }
        catch (Exception exception) when (exception is JsonException or InvalidOperationException)
        {
            return default;
        }
    }

    /// <summary>This value if it exists, and else another.</summary>
    public Json Or(Json other) => Exists ? this : other;

    /// <summary>A string as it is, and anything else as it was written.</summary>
    public override string ToString() => Exists ? element.ToString() : "";

    private static string QuoteNonFinite(string text)
    {
        if (!text.Contains("NaN", StringComparison.Ordinal) && !text.Contains("Infinity", StringComparison.Ordinal))
            return text;
        var result = new StringBuilder();
        bool inString = false;
        for (int at = 0, length; at < text.Length; at += length)
        {
            var rest = text.AsSpan(at);
            int word =
                inString ? 0
                : rest.StartsWith("NaN") ? 3
                : rest.StartsWith("Infinity") ? 8
                : rest.StartsWith("-Infinity") ? 9
                : 0;
            length =
                word > 0 ? word
                : rest is ['\\', _, ..] ? 2
                : 1;
            inString ^= rest[0] == '"';
            string quote = word > 0 ? "\"" : "";
            result.Append(quote).Append(rest[..length]).Append(quote);
        }
        return result.ToString();
    }
}
