using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using Filum.Operations.Catalog;
using Filum.Operations.Jobs;
using Filum.Operations.Model;

namespace Filum.Operations.Recipes;

/// <summary>Reads and checks one recipe.</summary>
/// <param name="forInput">Options for the steps that take the input and do not have their own.</param>
internal sealed partial class RecipeReader(IReadOnlyDictionary<string, string> forInput)
{
    public const string NamePattern = "^[A-Za-z_][A-Za-z0-9_-]*$";

    private static readonly string[] TopKeys = ["version", "steps", "description", "$schema"];
    private static readonly string[] StepKeys = ["run", "from", "as", "save", "description"];

    private readonly List<string> names = [Recipe.InputName];
    private readonly Dictionary<string, int> saved = new(RealPath.Comparer);
    private string last = Recipe.InputName;

    /// <summary>Whether a step can run it: it must take an image.</summary>
    public static bool IsStep(Operation operation) => operation.Input is not (InputKind.None or InputKind.Table);

    /// <summary>The options that a step can have. The threads and the memory are the whole run's.</summary>
    public static IEnumerable<Parameter> OptionsOf(Operation operation) =>
        operation.AllParameters.Except([CommonParameters.Threads, CommonParameters.MaxMemory]);

    public Recipe Read(string json)
    {
        var root = Parse(json);
        if (root.ValueKind != JsonValueKind.Object)
        {
            throw new RecipeException(
                "a recipe is an object, such as {\"version\": 1, \"steps\": [{\"run\": \"morph open\"}]}."
            );
        }
        if (Repeated(root) is { } repeated)
            throw new RecipeException($"\"{repeated}\" is given twice.");
        if (
            root.TryGetProperty("version", out var version)
            && version.ValueKind == JsonValueKind.Number
            && version.TryGetDouble(out double newer)
            && newer > Recipe.Version
            && double.IsInteger(newer)
        )
        {
            throw new RecipeException(
                $"it is of version {version}, and this Filum reads version {Recipe.Version}. Install a newer Filum."
            );
        }
        if (root.EnumerateObject().Select(member => member.Name).Except(TopKeys).FirstOrDefault() is { } unknown)
        {
            throw new RecipeException(
                $"a recipe has no key \"{unknown}\".{Suggestion.Nearest(unknown, TopKeys)} Its keys are version, steps and description."
            );
        }
        if (
            version.ValueKind != JsonValueKind.Number
            || !version.TryGetDouble(out double number)
            || number != Recipe.Version
        )
        {
            throw new RecipeException($"it must say \"version\": {Recipe.Version}.");
        }
        if (
            !root.TryGetProperty("steps", out var steps)
            || steps.ValueKind != JsonValueKind.Array
            || steps.GetArrayLength() == 0
        )
        {
            throw new RecipeException(
                "it needs \"steps\": a list of one or more, such as [{\"run\": \"morph open\", \"radius\": 3}]."
            );
        }
        return new(
            [
                .. steps
                    .EnumerateArray()
                    .Select((step, i) => ReadStep(step, i + 1, isLast: i + 1 == steps.GetArrayLength())),
            ],
            root
        );
    }

    private static JsonElement Parse(string json)
    {
        try
        {
            var root = JsonElement.Parse(
                json,
                new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip }
            );

            // A text with half of a surrogate pair fails only once it is read.
            _ = JsonText.Of(root.WriteTo);
            return root;
        }
        catch (Exception exception) when (exception is JsonException or InvalidOperationException or ArgumentException)
        {
            string where = exception is JsonException { LineNumber: { } line } at
                ? $" at line {line + 1}, column {at.BytePositionInLine + 1}"
                : "";
            throw new RecipeException(
                string.IsNullOrWhiteSpace(json)
                    ? "it is empty."
                    : $"it is not valid JSON{where}: {exception.Message.Split([" LineNumber:", " Expected the input", " Path:"], StringSplitOptions.None)[0]}"
            );
        }
    }

    private static string? Repeated(JsonElement members) =>
        members.EnumerateObject().CountBy(member => member.Name).FirstOrDefault(key => key.Value > 1).Key;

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
                $"\"{name}\" is not a command.{Suggestion.Nearest(name, OperationCatalog.All.Where(IsStep).Select(operation => operation.Name))}"
            ),
            var operation => IsStep(operation)
                ? operation
                : throw Wrong($"'{name}' takes no image, so it cannot be a step."),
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

    [GeneratedRegex(NamePattern)]
    private static partial Regex Name();

    [GeneratedRegex("(?<= )--([a-z][a-z0-9-]*)")]
    private static partial Regex Option();

    private RecipeStep ReadStep(JsonElement step, int number, bool isLast)
    {
        var operation = OperationOf(step, number);
        if (Repeated(step) is { } repeated)
            throw Wrong(repeated, "is given twice.");
        var options = OptionsOf(operation).ToDictionary(parameter => parameter.Name);
        Dictionary<string, string> texts = [];
        foreach (
            var (key, value) in step.EnumerateObject()
                .Select(member => (member.Name, member.Value))
                .Where(member => !StepKeys.Contains(member.Name))
        )
        {
            if (!options.TryGetValue(key, out var parameter))
            {
                throw Wrong(
                    key,
                    key is "threads" or "max-memory" or "quiet" or "json"
                            ? $"is for the whole run. Give 'filum run' --{key}."
                        : key is "o" or "output" ? "is not a key. \"save\" names the file to write."
                        : $"is not one of its options.{Suggestion.Nearest(key, options.Keys.Concat(StepKeys))}"
                );
            }

            if (
                parameter is InputParameter or OutputParameter
                && value.ValueKind is not (JsonValueKind.String or JsonValueKind.Null)
            )
            {
                throw Wrong(key, "must be a file's name, or @ and the name of a result.");
            }
            if (TextOf(value) is { } text && !(parameter.IsFlag && text == "false"))
                texts[key] = text;
        }

        string from = Word("from") is { } source ? Known("from", source.TrimStart('@')) : last;
        bool readsFile = texts.Any(text =>
            options[text.Key] is InputParameter && text.Value is not ['@', ..] or $"@{Recipe.InputName}"
        );
        foreach (
            var (key, text) in forInput.Where(option =>
                options.ContainsKey(option.Key) && (from == Recipe.InputName || (readsFile && option.Key != "spacing"))
            )
        )
        {
            texts.TryAdd(key, text);
        }
        var arguments = Checked(operation, texts, number);
        foreach (var parameter in operation.OwnParameters.OfType<InputParameter>().Where(arguments.IsGiven))
        {
            _ =
                arguments.Get(parameter) is ['@', .. var name] ? Known(parameter.Name, name)
                : names.Contains(arguments.Get(parameter))
                    ? throw Wrong(
                        parameter.Name,
                        $"names a file. For the result of that name, write \"@{arguments.Get(parameter)}\"."
                    )
                : Pattern(parameter.Name, arguments.Get(parameter), isOutput: false);
        }

        foreach (var parameter in operation.OwnParameters.OfType<OutputParameter>().Where(arguments.IsGiven))
        {
            var kind = parameter.Kind == OutputKind.ImageOrFolder ? OutputKind.Image : parameter.Kind;
            _ = arguments.Get(parameter) is ['@', .. var name]
                ? New(parameter.Name, name, kind)
                : Saved(parameter.Name, arguments.Get(parameter), kind);
        }

        string? result =
            Word("as") is { } given ? New("as", given.TrimStart('@'), operation.Output)
            : operation.Output == OutputKind.Image ? number.ToString(CultureInfo.InvariantCulture)
            : null;
        last = result ?? last;
        bool declined = step.TryGetProperty("save", out var save) && save.ValueKind == JsonValueKind.False;
        string? file = declined
            ? null
            : Word("save")
                ?? (
                    isLast
                        ? operation.Output switch
                        {
                            OutputKind.Image => "{name}.tif",
                            OutputKind.Folder => "{name}",
                            OutputKind.Table when operation.NeedsOutput => "{name}.csv",
                            _ => null,
                        }
                        : null
                );
        return new(number, arguments, from, result, file is null ? null : Saved("save", file, operation.Output));

        RecipeException Wrong(string key, string message) =>
            new($"step {number} ({operation.Name}): \"{key}\" {message}", number, key);

        string? Word(string key) =>
            !step.TryGetProperty(key, out var value) || value.ValueKind == JsonValueKind.Null ? null
            : value.ValueKind == JsonValueKind.String && value.GetString() is { Length: > 0 } word ? word
            : throw Wrong(
                key,
                key == "save"
                    ? "must be a file's name, such as \"{name}.tif\", or false."
                    : "must be a name, in quotes."
            );

        string Known(string key, string name) =>
            names.Contains(name)
                ? name
                : throw Wrong(
                    key,
                    $"asks for \"{name}\", but no earlier step gives that name with \"as\".{Suggestion.Nearest(name, names)}"
                );

        string New(string key, string name, OutputKind kind)
        {
            if (kind != OutputKind.Image)
                throw Wrong(key, "cannot name this output: only an image can be taken by a later step.");
            if (!Name().IsMatch(name) || name.EndsWith('\n') || names.Contains(name))
            {
                throw Wrong(
                    key,
                    names.Contains(name)
                        ? $"gives the name \"{name}\", which is taken."
                        : "must be a name of letters, digits, - and _ that starts with a letter."
                );
            }
            names.Add(name);
            return name;
        }

        string Pattern(string key, string pattern, bool isOutput) =>
            FilePattern.Fault(pattern, isOutput) is { } fault ? throw Wrong(key, fault) : pattern;

        string Saved(string key, string pattern, OutputKind kind)
        {
            if (kind == OutputKind.None)
                throw Wrong(key, "has nothing to write: what this command finds goes into the summary.");
            if (
                new Target(
                    null,
                    FilePattern.Fill(Pattern(key, pattern, isOutput: true), "folder/name.tif"),
                    kind
                ).WrongExtension() is
                { } why
            )
            {
                throw Wrong(key, $"is {pattern}: {Sentence.Continue(why)}");
            }
            return saved.TryAdd(pattern, number)
                ? pattern
                : throw Wrong(key, $"would write {pattern}, as step {saved[pattern]} does. Give each its own name.");
        }
    }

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
}
