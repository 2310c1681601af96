using System.Diagnostics.CodeAnalysis;

namespace Filum.Operations.Model;

/// <summary>
/// The checked values of a command's parameters for one run, with the automatic ones as they are chosen.
/// </summary>
public class OptionValues
{
    private readonly IReadOnlyList<Parameter> parameters;
    private readonly Dictionary<Parameter, object> values = [];
    private readonly HashSet<Parameter> given = [];

    /// <summary>Checks the texts of the options that were given, and fills in the defaults.</summary>
    /// <exception cref="UsageException">An option is unknown, wrong or missing.</exception>
    public OptionValues(string command, IReadOnlyList<Parameter> parameters, IReadOnlyDictionary<string, string> texts)
    {
        this.parameters = parameters;
        Texts = texts;
        if (texts.Keys.FirstOrDefault(name => parameters.All(parameter => parameter.Name != name)) is { } unknown)
        {
            throw new UsageException(
                $"'{command}' has no option --{unknown}.{Suggestion.For($"--{unknown}", parameters.Select(parameter => $"--{parameter.Name}"))}"
            );
        }
        foreach (var parameter in parameters)
        {
            if (texts.TryGetValue(parameter.Name, out string? text))
                given.Add(parameter);
            else if (parameter.IsRequired)
                throw new UsageException($"{parameter.ValueName} is required. {parameter.Help}", parameter);
            if ((text ?? parameter.Default) is { } chosen)
                values[parameter] = parameter.Parse(chosen);
        }
    }

    /// <summary>The options as they were given, by name.</summary>
    public IReadOnlyDictionary<string, string> Texts { get; }

    /// <summary>Every parameter as it was used; null for one that has no value.</summary>
    public IEnumerable<(string Name, object? Value)> Used =>
        parameters.Select(parameter =>
            (
                parameter.Name,
                Texts.TryGetValue(parameter.Name, out string? text) && parameter.ShowsText?.Invoke(text) == true ? text
                : values.TryGetValue(parameter, out object? value) ? parameter.Show(value)
                : null
            )
        );

    /// <summary>Whether the user gave it, as opposed to its default applying.</summary>
    public bool IsGiven(Parameter parameter) => given.Contains(parameter);

    /// <summary>The value of a parameter that is required or has a default.</summary>
    public T Get<T>(Parameter<T> parameter)
        where T : notnull => (T)values[parameter];

    /// <summary>The value of a parameter that may have none.</summary>
    public bool TryGet<T>(Parameter<T> parameter, [MaybeNullWhen(false)] out T value)
        where T : notnull
    {
        bool found = values.TryGetValue(parameter, out object? boxed);
        value = found ? (T?)boxed : default;
        return found;
    }

    /// <summary>The value, or else an automatic one, which is then reported as used.</summary>
    public T GetOrChoose<T>(Parameter<T> parameter, Func<T> choose)
        where T : notnull
    {
        if (!TryGet(parameter, out T? value))
            values[parameter] = value = choose();
        return value;
    }
}
