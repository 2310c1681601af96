using System.Globalization;

namespace Filum.IO.Reading;

/// <summary>Lines of <c>key=value</c>. Under a line <c>[section]</c>, the keys are <c>section.key</c>.</summary>
internal sealed class KeyValues
{
    private readonly OrderedDictionary<string, string> values = [];

    public KeyValues(string text, bool hasSections = false)
    {
        const int LongestSection = 100;
        string prefix = "";
        foreach (string line in text.Split(['\n', '\r'], StringSplitOptions.TrimEntries))
        {
            if (line.Split('=', 2, StringSplitOptions.TrimEntries) is [var key, var value])
                values[prefix + key] = value;
            else if (hasSections && line is ['[', .., ']'] && line.Length < LongestSection)
                prefix = $"{line[1..^1]}.";
        }
    }

    /// <summary>In the order of their lines.</summary>
    public IEnumerable<string> Keys => values.Keys;

    public string? this[string key] => values.GetValueOrDefault(key);

    /// <summary>The finite number that a text is, or null.</summary>
    public static double? Parse(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value)
            ? value
            : null;

    public double? Number(string key) => Parse(this[key]);
}
