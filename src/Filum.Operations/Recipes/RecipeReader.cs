using System.Text.Json;
using Filum.Operations.Jobs;
using Filum.Operations.Model;

namespace Filum.Operations.Recipes;

/// <summary>Reads and checks one recipe.</summary>
/// <param name="forInput">Options for the steps that take the input and do not have their own.</param>
internal sealed class RecipeReader(IReadOnlyDictionary<string, string> forInput)
{
    private static readonly string[] TopKeys = ["version", "steps", "description", "$schema"];

    /// <summary>Whether a step can run it: it must take something, and be of use on any input.</summary>
    public static bool IsStep(Operation operation) =>
        operation.Takes.Count > 0 && operation.Output is not (OutputKind.Recipe or OutputKind.Line);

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
        var scope = new RecipeScope(forInput);
        List<RecipeStep> read = [];
        foreach (var step in steps.EnumerateArray())
        {
            bool isLast = read.Count + 1 == steps.GetArrayLength();
            read.Add(new StepReader(step, read.Count + 1, scope).Read(isLast));
        }

        return new(read.ConvertAll(step => scope.IsIdle(step.Result) ? step with { Result = null } : step), root);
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

    public static string? Repeated(JsonElement members) =>
        members.EnumerateObject().CountBy(member => member.Name).FirstOrDefault(key => key.Value > 1).Key;
}
