namespace Filum.Operations.Model;

/// <summary>
/// Something that an operation reports beside its files: a line of its text, a key of <c>--json</c>, and a column of
/// a study's summary.
/// </summary>
/// <param name="Name">Its key in <see cref="Outcome.Facts"/>.</param>
/// <param name="Kind">What its value is, where that is not null.</param>
/// <param name="Meaning">What it means, in a sentence.</param>
public sealed record Fact(string Name, FactKind Kind, string Meaning)
{
    /// <summary>Whether a value is of its kind.</summary>
    internal bool Admits(object? value) =>
        value switch
        {
            null => true,
            bool => Kind == FactKind.Flag,
            string => Kind == FactKind.Text,
            int or long => Kind is FactKind.Count or FactKind.Number,
            float or double => Kind == FactKind.Number,
            (string, object?)[] => Kind == FactKind.Members,
            (string, object?)[][] => Kind == FactKind.Rows,
            Array => Kind == FactKind.Numbers,
            _ => false,
        };
}

/// <summary>What the value of a <see cref="Fact"/> is.</summary>
public enum FactKind
{
    /// <summary>A whole number.</summary>
    Count,

    /// <summary>A number.</summary>
    Number,

    /// <summary>An array of numbers, or of such arrays.</summary>
    Numbers,

    /// <summary>Yes or no.</summary>
    Flag,

    /// <summary>A word or a name.</summary>
    Text,

    /// <summary>Named values.</summary>
    Members,

    /// <summary>Rows of named values.</summary>
    Rows,
}
