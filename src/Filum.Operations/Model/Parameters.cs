using System.Globalization;
using System.Numerics;

namespace Filum.Operations.Model;

/// <summary>Makes the usual kinds of parameter. Numbers have a decimal point in every locale.</summary>
internal static class Parameters
{
    public static Parameter<int> Integer(
        string name,
        string help,
        Bounds bounds,
        int? standard = null,
        bool required = false
    ) =>
        new(name, ParameterKind.WholeNumber, "N", help, $"a whole number {bounds}", text => Within<int>(text, bounds))
        {
            Bounds = bounds,
            Default = standard?.ToString(CultureInfo.InvariantCulture),
            IsRequired = required,
        };

    public static Parameter<double> Number(string name, string help, Bounds bounds, double? standard = null) =>
        new(name, ParameterKind.Number, "X", help, $"a number {bounds}", text => Within<double>(text, bounds))
        {
            Bounds = bounds,
            Default = standard?.ToString(CultureInfo.InvariantCulture),
        };

    /// <summary>A value that a sample might have.</summary>
    public static Parameter<double> Level(string name, string help) =>
        new(name, ParameterKind.Level, "X", help, "a number", text => Within<double>(text, new(double.MinValue)));

    public static Parameter<bool> Flag(string name, string help) =>
        new(name, ParameterKind.Flag, "", help, "true or false", bool.Parse) { Default = "false" };

    /// <summary>A choice among the names of an enumeration, or some of them, in lower case.</summary>
    public static Parameter<T> Choice<T>(string name, string help, T? standard, params T[] among)
        where T : struct, Enum
    {
        T[] values = among.Length > 0 ? among : Enum.GetValues<T>();
        string[] words = Array.ConvertAll(values, Word);
        return new(name, ParameterKind.Choice, string.Join('|', words), help, OneOf(words), Parse, value => Word(value))
        {
            Choices = words,
            Default = standard is { } value ? Word(value) : null,
        };

        static string Word(T value) => value.ToString().ToLowerInvariant();

        T Parse(string text) =>
            Array.IndexOf(words, text.ToLowerInvariant()) is >= 0 and int index
                ? values[index]
                : throw new FormatException();
    }

    /// <summary>Comma-separated numbers within bounds, of a count within limits.</summary>
    public static T[] List<T>(string text, Bounds bounds, int least, int most)
        where T : INumber<T>
    {
        T[] values = Array.ConvertAll(text.Split(','), part => Within<T>(part, bounds));
        return values.Length >= least && values.Length <= most ? values : throw new FormatException();
    }

    public static T Within<T>(string text, Bounds bounds)
        where T : INumber<T>
    {
        T value = T.Parse(
            text,
            typeof(T) == typeof(double) ? NumberStyles.Float : NumberStyles.Integer,
            CultureInfo.InvariantCulture
        );
        return bounds.Contains(double.CreateTruncating(value)) ? value : throw new FormatException();
    }

    public static string NotEmpty(string text) => string.IsNullOrWhiteSpace(text) ? throw new FormatException() : text;

    /// <summary>"a, b or c".</summary>
    public static string OneOf(IReadOnlyList<string> words) =>
        words.Count == 1 ? words[0] : $"{string.Join(", ", words.Take(words.Count - 1))} or {words[^1]}";
}
