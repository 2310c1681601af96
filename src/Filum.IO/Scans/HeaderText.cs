using System.Globalization;
using Filum.Imaging;
using Filum.IO.Reading;

namespace Filum.IO.Scans;

/// <summary>The fields of a text header, by names in any letter case.</summary>
internal sealed class HeaderText
{
    private readonly Dictionary<string, string> fields = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> contradicted = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The value of a field, or null if it is absent.</summary>
    public string? this[string name] =>
        contradicted.Contains(name)
            ? throw InputFile.Damaged($"its header states '{name}' twice, with different values")
            : fields.GetValueOrDefault(name);

    /// <summary>Some text of a file, fit for a message.</summary>
    public static string Quote(string text) =>
        $"'{string.Concat(text.Take(60).Select(character => char.IsControl(character) ? '?' : character))}{(text.Length > 60 ? "..." : "")}'";

    /// <summary>The value of a word such as <c>nan</c> or <c>-inf</c>.</summary>
    public static double? NonFinite(ReadOnlySpan<char> word) =>
        word.TrimStart("+-").ToString().ToLowerInvariant() switch
        {
            "nan" or "nan(ind)" or "1.#qnan" or "1.#ind" => double.NaN,
            "inf" or "infinity" or "1.#inf" => word[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity,
            _ => null,
        };

    /// <summary>Numbers with the fewest digits that read back the same.</summary>
    public static string Join(string separator, params IEnumerable<double> numbers) =>
        string.Join(
            separator,
            numbers.Select(number =>
                double.IsNaN(number) ? "nan" : (number + 0.0).ToString("R", CultureInfo.InvariantCulture)
            )
        );

    public static double[] Components(WorldVector vector, int count = 3) =>
        [.. new[] { vector.X, vector.Y, vector.Z }.Take(count)];

    public void Add(string name, string value)
    {
        if (!fields.TryAdd(name, value) && !SayTheSame(fields[name], value))
            contradicted.Add(name);
    }

    public string Required(string name) => this[name] ?? throw InputFile.Damaged($"its header has no '{name}'");

    public InvalidDataException Invalid(string name) =>
        InputFile.Damaged($"its header has {Quote(this[name] ?? "")} for '{name}'");

    public string[]? Words(string name, int count) =>
        this[name]?.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries) is not { } words ? null
        : words.Length == count ? words
        : throw Invalid(name);

    public double[]? Numbers(string name, int count) =>
        Words(name, count)?.Select(word => Number(name, word)).ToArray();

    /// <summary>A number that is part of a field.</summary>
    public double Number(string name, string word) =>
        double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            ? value
            : NonFinite(word) ?? throw Invalid(name);

    public long[] Integers(string name, int count, long least, long most = long.MaxValue)
    {
        Required(name);
        return
        [
            .. Words(name, count)!
                .Select(word =>
                    long.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out long value)
                    && value >= least
                    && value <= most
                        ? value
                        : throw Invalid(name)
                ),
        ];
    }

    public long? Integer(string name, long least) => this[name] is null ? null : Integers(name, 1, least)[0];

    /// <summary>Whether two values differ only in spaces, or in how they spell numbers, true and false.</summary>
    private static bool SayTheSame(string one, string other)
    {
        return Meanings(one).SequenceEqual(Meanings(other));

        static IEnumerable<object> Meanings(string value) =>
            value
                .Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
                .Select(word =>
                    double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number
                    : bool.TryParse(word, out bool flag) ? flag
                    : (object)word
                );
    }
}
