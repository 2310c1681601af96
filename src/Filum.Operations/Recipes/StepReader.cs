using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using Filum.Operations.Catalog;
using Filum.Operations.Jobs;
using Filum.Operations.Model;

namespace Filum.Operations.Recipes;

/// <summary>Reads and checks one step of a recipe.</summary>
/// <param name="step">Its JSON.</param>
/// <param name="number">Its place, counted from 1.</param>
/// <param name="scope">What the earlier steps left, to which its own results are added.</param>
internal sealed partial class StepReader(JsonElement step, int number, RecipeScope scope)
{
    public const string NamePattern = "^[A-Za-z_][A-Za-z0-9_-]*$";

    private static readonly string[] StepKeys = ["run", "from", "as", "save", "description"];

    private readonly Operation operation = OperationOf(step, number);

    public RecipeStep Read(bool isLast)
    {
        if (RecipeReader.Repeated(step) is { } repeated)
            throw Wrong(repeated, "is given twice.");
        var options = RecipeReader.OptionsOf(operation).ToDictionary(parameter => parameter.Name);
        var texts = TextsOf(options);
        string from = Word("from") is { } source
            ? Known("from", source.TrimStart('@'), operation.Takes)
            : scope.TakeLast(operation.Takes);
        if (from == Recipe.InputName)
            TakeInput("from", operation.Takes);
        AddOptionsForInput(texts, options, from);

        var arguments = Checked(operation, texts, number);
        foreach (var parameter in operation.OwnParameters.OfType<InputParameter>().Where(arguments.IsGiven))
            CheckInput(parameter, arguments.Get(parameter));
        foreach (var parameter in operation.OwnParameters.OfType<OutputParameter>().Where(arguments.IsGiven))
            CheckOutput(parameter, arguments.Get(parameter));

        string? result = Word("as") is { } given ? New("as", given.TrimStart('@'), operation.Gives) : null;
        if (operation.Gives is { } kind)
        {
            result ??= number.ToString(CultureInfo.InvariantCulture);
            scope.Add(result, kind, isMain: true);
        }

        string? file = FileToSave(isLast);
        if (file is not null)
            CheckSaved("save", file, operation.Output);
        return new(number, arguments, from, result, file);
    }

    private static Operation OperationOf(JsonElement step, int number)
    {
        if (
            step.ValueKind != JsonValueKind.Object
            || !step.TryGetProperty("run", out var run)
            || run.ValueKind != JsonValueKind.String
        )
        {
            throw new RecipeException(
                $"step {number} must be an object that names its command, such as {{\"run\": \"morph open\"}}.",
                number,
                "run"
            );
        }
        string name = string.Join(' ', run.ToString().Split(' ', StringSplitOptions.RemoveEmptyEntries));
        return OperationCatalog.Find(name) switch
        {
            null when name.Contains(" -", StringComparison.Ordinal) => throw Wrong(
                $"\"{name}\" is not a command. Each option is a key of its own, such as \"radius\": 5."
            ),
            null when OperationCatalog.Groups.FirstOrDefault(group => group.Name == name) is { } group => throw Wrong(
                $"\"{name}\" needs an operator, as in \"{group.Operations[0].Name}\". See 'filum {name} --help'."
            ),
            null => throw Wrong(
                $"\"{name}\" is not a command.{Suggestion.Nearest(name, OperationCatalog.All.Where(RecipeReader.IsStep).Select(operation => operation.Name))}"
            ),
            var operation => RecipeReader.IsStep(operation)
                ? operation
                : throw Wrong($"'{name}' takes no image and no table, so it cannot be a step."),
        };

        RecipeException Wrong(string message) => new($"step {number}: {message}", number, "run");
    }

    /// <summary>
    /// A value as it would be typed on the command line. A list has commas, and a list of lists has spaces between
    /// them.
    /// </summary>
    private static string? TextOf(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.String => value.GetString(),
            JsonValueKind.Number => value.TryGetDouble(out double number)
            && double.IsInteger(number)
            && Math.Abs(number) < 1e15
                ? ((long)number).ToString(CultureInfo.InvariantCulture)
                : value.GetRawText(),
            JsonValueKind.Array => string.Join(
                value.EnumerateArray().Any(item => item.ValueKind == JsonValueKind.Array) ? ' ' : ',',
                value.EnumerateArray().Select(item => TextOf(item) ?? "null")
            ),
            JsonValueKind.Null => null,
            _ => value.GetRawText(),
        };

    private static Arguments Checked(Operation operation, Dictionary<string, string> texts, int number)
    {
        try
        {
            return new(operation, texts);
        }
        catch (UsageException exception)
        {
            var parameter = exception.Parameter;
            string? typed = parameter is { Choices.Count: > 0 } ? texts.GetValueOrDefault(parameter.Name) : null;
            string complaint =
                parameter is { IsRequired: true } && !texts.ContainsKey(parameter.Name)
                    ? $"is required. {parameter.Help}"
                    : Option().Replace(exception.Complaint, "\"$1\"");
            string nearest =
                typed is null || parameter!.Choices.Contains(typed) ? "" : Suggestion.Nearest(typed, parameter.Choices);
            throw new RecipeException(
                $"step {number} ({operation.Name}): {(parameter is null ? "" : $"\"{parameter.Name}\" ")}{complaint}{nearest}",
                number,
                parameter?.Name
            );
        }
    }

    [GeneratedRegex(NamePattern)]
    private static partial Regex Name();

    [GeneratedRegex("(?<= )--([a-z][a-z0-9-]*)")]
    private static partial Regex Option();

    /// <summary>The options that the step gives, as they would be typed.</summary>
    private Dictionary<string, string> TextsOf(Dictionary<string, Parameter> options)
    {
        Dictionary<string, string> texts = [];
        foreach (var member in step.EnumerateObject().Where(member => !StepKeys.Contains(member.Name)))
        {
            string key = member.Name;
            if (!options.TryGetValue(key, out var parameter))
                throw Wrong(key, WhyUnknown(key, options.Keys));
            bool isName = member.Value.ValueKind is JsonValueKind.String or JsonValueKind.Null;
            if (parameter is InputParameter or OutputParameter && !isName)
                throw Wrong(key, "must be a file's name, or @ and the name of a result.");
            if (TextOf(member.Value) is { } text && !(parameter.IsFlag && text == "false"))
                texts[key] = text;
        }

        return texts;

        static string WhyUnknown(string key, IEnumerable<string> known) =>
            key switch
            {
                "threads" or "max-memory" or "quiet" or "json" => $"is for the whole run. Give 'filum run' --{key}.",
                "o" or "output" => "is not a key. \"save\" names the file to write.",
                _ => $"is not one of its options.{Suggestion.Nearest(key, known.Concat(StepKeys))}",
            };
    }

    /// <summary>
    /// The run's options go to a step that takes the input, and but for the spacing to one that reads a file.
    /// </summary>
    private void AddOptionsForInput(
        Dictionary<string, string> texts,
        Dictionary<string, Parameter> options,
        string from
    )
    {
        bool readsFile = texts.Any(text =>
            options[text.Key] is InputParameter && text.Value is not ['@', ..] or $"@{Recipe.InputName}"
        );
        foreach (var (key, text) in scope.ForInput.Where(option => options.ContainsKey(option.Key)))
        {
            if (from == Recipe.InputName || (readsFile && key != CommonParameters.Spacing.Name))
                texts.TryAdd(key, text);
        }
    }

    private void CheckInput(InputParameter parameter, string text)
    {
        if (text is ['@', .. var name])
            Known(parameter.Name, name, parameter.Takes);
        else if (scope.Names.Contains(text))
            throw Wrong(parameter.Name, $"names a file. For the result of that name, write \"@{text}\".");
        else
            CheckPattern(parameter.Name, text, isOutput: false);
    }

    private void CheckOutput(OutputParameter parameter, string text)
    {
        var content = parameter.Content == OutputKind.ImageOrFolder ? OutputKind.Image : parameter.Content;
        if (text is not ['@', .. var name])
        {
            CheckSaved(parameter.Name, text, content);
            return;
        }

        var kind = ValueKinds.Of(content);
        scope.Add(New(parameter.Name, name, kind), kind.GetValueOrDefault(), isMain: false);
    }

    private string? FileToSave(bool isLast)
    {
        if (step.TryGetProperty("save", out var save) && save.ValueKind == JsonValueKind.False)
            return null;
        string? usual = operation.Output switch
        {
            OutputKind.Image => "{name}.tif",
            OutputKind.Folder => "{name}",
            OutputKind.Table when operation.NeedsOutput => "{name}.csv",
            _ => null,
        };
        return Word("save") ?? (isLast ? usual : null);
    }

    private string? Word(string key)
    {
        if (!step.TryGetProperty(key, out var value) || value.ValueKind == JsonValueKind.Null)
            return null;
        if (value.ValueKind == JsonValueKind.String && value.GetString() is { Length: > 0 } word)
            return word;
        throw Wrong(
            key,
            key == "save" ? "must be a file's name, such as \"{name}.tif\", or false." : "must be a name, in quotes."
        );
    }

    /// <summary>The name of an earlier result, once it is known to be of a kind that is wanted.</summary>
    private string Known(string key, string name, IReadOnlyList<ValueKind> wanted)
    {
        if (!scope.Names.Contains(name))
        {
            throw Wrong(
                key,
                $"asks for \"{name}\", but no earlier step gives that name with \"as\".{Suggestion.Nearest(name, scope.Names)}"
            );
        }
        if (name == Recipe.InputName)
            TakeInput(key, wanted);
        if (scope.KindOf(name) is { } kind && !wanted.Contains(kind))
            throw Wrong(key, $"must be {ValueKinds.InWords(wanted)}, but \"{name}\" is {ValueKinds.InWords(kind)}.");
        return name;
    }

    /// <summary>The input cannot be an image for one step and a table for another.</summary>
    private void TakeInput(string key, IReadOnlyList<ValueKind> wanted)
    {
        var known = scope.InputKinds ?? wanted;
        if (!known.Intersect(wanted).Any())
        {
            throw Wrong(
                key,
                $"must be {ValueKinds.InWords(wanted)}, but it is the input, which was taken as {ValueKinds.InWords(known)} before."
            );
        }
        scope.InputKinds = [.. known.Intersect(wanted)];
    }

    /// <summary>A name for a result, once it is known to be free.</summary>
    private string New(string key, string name, ValueKind? kind)
    {
        if (kind is null)
        {
            throw Wrong(
                key,
                "cannot name this output: only an image, a network or a table can be taken by a later step."
            );
        }
        if (scope.Names.Contains(name))
            throw Wrong(key, $"gives the name \"{name}\", which is taken.");
        if (!Name().IsMatch(name) || name.EndsWith('\n'))
            throw Wrong(key, "must be a name of letters, digits, - and _ that starts with a letter.");
        return name;
    }

    private void CheckPattern(string key, string pattern, bool isOutput)
    {
        if (FilePattern.Fault(pattern, isOutput) is { } fault)
            throw Wrong(key, fault);
    }

    private void CheckSaved(string key, string pattern, OutputKind kind)
    {
        if (kind == OutputKind.None)
            throw Wrong(key, "has nothing to write: what this command finds goes into the summary.");
        CheckPattern(key, pattern, isOutput: true);
        var example = new Target(null, FilePattern.Fill(pattern, "folder/name.tif"), kind);
        if (example.WrongExtension() is { } why)
            throw Wrong(key, $"is {pattern}: {Sentence.Continue(why)}");
        if (!scope.Saved.TryAdd(pattern, number))
            throw Wrong(key, $"would write {pattern}, as step {scope.Saved[pattern]} does. Give each its own name.");
    }

    private RecipeException Wrong(string key, string message) =>
        new($"step {number} ({operation.Name}): \"{key}\" {message}", number, key);
}
