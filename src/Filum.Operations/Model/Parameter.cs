namespace Filum.Operations.Model;

/// <summary>One option of an operation: its name, its help, and how its text becomes a value.</summary>
/// <param name="name">The name, without dashes.</param>
/// <param name="kind">What its value is.</param>
/// <param name="valueName">What stands for the value in help, such as <c>N</c> or <c>X,Y</c>; empty for a flag.</param>
/// <param name="help">What it means, in a sentence or two.</param>
public abstract class Parameter(string name, ParameterKind kind, string valueName, string help)
{
    /// <summary>The name, without dashes.</summary>
    public string Name { get; } = name;

    /// <summary>What its value is.</summary>
    public ParameterKind Kind { get; } = kind;

    /// <summary>What stands for the value in help; empty for a flag.</summary>
    public string ValueName { get; } = valueName;

    /// <summary>What it means.</summary>
    public string Help { get; } = help;

    /// <summary>The text that applies when none is given. Null where the value is then automatic, or absent.</summary>
    public string? Default { get; init; }

    /// <summary>Whether it must be given.</summary>
    public bool IsRequired { get; init; }

    /// <summary>The words that it takes, if it is a choice.</summary>
    public IReadOnlyList<string> Choices { get; init; } = [];

    /// <summary>The values that it takes, if it is a number.</summary>
    public Bounds? Bounds { get; init; }

    /// <summary>Whether it takes no value.</summary>
    public bool IsFlag => Kind == ParameterKind.Flag;

    /// <summary>The type of its values.</summary>
    public abstract Type ValueType { get; }

    /// <summary>Whether a valid text says more than its value does, so that a report shows the text.</summary>
    internal Func<string, bool>? ShowsText { get; init; }

    /// <summary>The value of a text.</summary>
    /// <exception cref="UsageException">The text is not valid.</exception>
    internal abstract object Parse(string text);

    /// <summary>A value as a report shows it: a string, a number, a Boolean or a list of them.</summary>
    internal abstract object Show(object value);
}

/// <summary>A parameter whose values are of one type.</summary>
/// <param name="name">The name, without dashes.</param>
/// <param name="kind">What its value is.</param>
/// <param name="valueName">What stands for the value in help.</param>
/// <param name="help">What it means.</param>
/// <param name="expected">What a valid text is, to follow "must be".</param>
/// <param name="parse">
/// Gives the value, or throws a <see cref="FormatException"/> or an <see cref="OverflowException"/>.
/// </param>
/// <param name="show">Gives the value as a report shows it, where that is not the value itself.</param>
public class Parameter<T>(
    string name,
    ParameterKind kind,
    string valueName,
    string help,
    string expected,
    Func<string, T> parse,
    Func<T, object>? show = null
) : Parameter(name, kind, valueName, help)
    where T : notnull
{
    /// <inheritdoc/>
    public override Type ValueType => typeof(T);

    internal override object Parse(string text)
    {
        try
        {
            return parse(text);
        }
        catch (Exception exception) when (exception is FormatException or OverflowException)
        {
            throw new UsageException($"must be {expected}, not '{text}'.", this);
        }
    }

    internal override object Show(object value) => show is null ? value : show((T)value);
}

/// <summary>A parameter that names another file to read, or in a recipe an earlier result.</summary>
/// <param name="name">The name, without dashes.</param>
/// <param name="help">What the file holds.</param>
/// <param name="valueName">What stands for the file in help.</param>
public sealed class InputParameter(string name, string help, string valueName = "IMAGE")
    : Parameter<string>(name, ParameterKind.Input, valueName, help, "a file's name", Parameters.NotEmpty)
{
    /// <summary>The kinds of value that it may name.</summary>
    public IReadOnlyList<ValueKind> Takes { get; init; } = [ValueKind.Image];

    /// <summary>Whether <c>--channel</c> is meant for it where the input has only one.</summary>
    public bool TakesChannel { get; init; }
}

/// <summary>A parameter that names another file to write.</summary>
/// <param name="name">The name, without dashes.</param>
/// <param name="help">What the file holds.</param>
/// <param name="content">What kind of file it is.</param>
public sealed class OutputParameter(string name, string help, OutputKind content = OutputKind.Image)
    : Parameter<string>(
        name,
        ParameterKind.Output,
        content == OutputKind.Folder ? "FOLDER" : "FILE",
        help,
        "a file's name",
        Parameters.NotEmpty
    )
{
    /// <summary>What kind of file it is.</summary>
    public OutputKind Content { get; } = content;
}

/// <summary>The values that a number may take.</summary>
/// <param name="Min">The least.</param>
/// <param name="Max">The greatest, or infinity.</param>
/// <param name="ExcludesMin">Whether the least is itself refused.</param>
public sealed record Bounds(double Min, double Max = double.PositiveInfinity, bool ExcludesMin = false)
{
    /// <summary>Above 0.</summary>
    public static Bounds Positive { get; } = new(0, ExcludesMin: true);

    /// <summary>Whether a value is finite and within the bounds.</summary>
    public bool Contains(double value) =>
        double.IsFinite(value) && (ExcludesMin ? value > Min : value >= Min) && value <= Max;

    /// <summary>The bounds in words, to follow "a number".</summary>
    public override string ToString() =>
        FormattableString.Invariant(
            double.IsFinite(Max) ? (FormattableString)$"from {Min} to {Max}"
            : ExcludesMin ? (FormattableString)$"above {Min}"
            : $"of {Min} or more"
        );
}
