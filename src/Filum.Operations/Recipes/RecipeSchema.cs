using System.Globalization;
using System.Text.Json.Nodes;
using Filum.Operations.Catalog;
using Filum.Operations.Jobs;
using Filum.Operations.Model;

namespace Filum.Operations.Recipes;

/// <summary>
/// The JSON Schema of recipes, made from the list of operations. Editors complete and check a recipe with it.
/// </summary>
public static class RecipeSchema
{
    /// <summary>The schema's text.</summary>
    public static string Text()
    {
        Operation[] operations = [.. OperationCatalog.All.Where(RecipeReader.IsStep)];
        JsonObject options = [];
        var step = new JsonObject
        {
            ["type"] = "object",
            ["required"] = Words("run"),
            ["properties"] = new JsonObject
            {
                ["run"] = new JsonObject
                {
                    ["description"] = "The command.",
                    ["enum"] = Words(operations.Select(operation => operation.Name)),
                },
            },
            ["allOf"] = new JsonArray([.. operations.Select(operation => Rule(operation, options))]),
        };
        var schema = new JsonObject
        {
            ["$schema"] = "http://json-schema.org/draft-07/schema#",
            ["title"] = "Filum recipe",
            ["type"] = "object",
            ["required"] = Words("version", "steps"),
            ["additionalProperties"] = false,
            ["properties"] = new JsonObject
            {
                ["$schema"] = Of("string"),
                ["version"] = new JsonObject { ["const"] = Recipe.Version },
                ["description"] = Of("string"),
                ["steps"] = new JsonObject
                {
                    ["type"] = "array",
                    ["minItems"] = 1,
                    ["items"] = step,
                },
            },
            ["definitions"] = options,
        };

        // A line for each command and each option, so that a change shows as one.
        return JsonText
                .Of(json => schema.WriteTo(json), indented: false)
                .Replace("{\"if\":", "\n{\"if\":", StringComparison.Ordinal)
                .Replace("\"definitions\":{", "\n\"definitions\":{", StringComparison.Ordinal)
                .Replace(":{\"title\":", ":\n{\"title\":", StringComparison.Ordinal) + "\n";
    }

    private static JsonObject Rule(Operation operation, JsonObject options)
    {
        var keys = new JsonObject { ["run"] = new JsonObject { ["description"] = operation.Summary } };
        Refer("description", () => Of("string"), "Words for people.");
        Refer(
            "from",
            () => Of("string"),
            "What to take: input, or the name of an earlier result. By default the last result of the kind that the command takes."
        );
        if (operation.Gives is not null)
        {
            Refer(
                "as",
                () => new() { ["type"] = "string", ["pattern"] = StepReader.NamePattern },
                "A name for the result. Later steps take it with from, or with @ and the name."
            );
        }
        if (operation.Output != OutputKind.None)
        {
            Refer(
                "save",
                () => Either(Of("string"), new() { ["const"] = false }),
                "The file to write in the output folder, such as {name}.tif; or false."
            );
        }
        foreach (var parameter in RecipeReader.OptionsOf(operation))
        {
            Refer(
                parameter.Name,
                () => ValuesOf(parameter),
                parameter.Help + (parameter is { Default: { } text, IsFlag: false } ? $" Default: {text}." : "")
            );
        }
        return new()
        {
            ["if"] = new JsonObject
            {
                ["properties"] = new JsonObject { ["run"] = new JsonObject { ["const"] = operation.Name } },
                ["required"] = Words("run"),
            },
            ["then"] = new JsonObject
            {
                ["required"] = Words(
                    operation.OwnParameters.Where(parameter => parameter.IsRequired).Select(parameter => parameter.Name)
                ),
                ["additionalProperties"] = false,
                ["properties"] = keys,
            },
        };

        // Options that are alike are defined once.
        void Refer(string key, Func<JsonObject> values, string help)
        {
            var definition = values();
            definition.Insert(0, "title", key);
            definition["description"] = help;
            string? name = options.FirstOrDefault(known => JsonNode.DeepEquals(known.Value, definition)).Key;
            if (name is null)
            {
                options[name = options.ContainsKey(key) ? $"{operation.Name.Replace(' ', '-')}-{key}" : key] =
                    definition;
            }
            keys[key] = new JsonObject { ["$ref"] = $"#/definitions/{name}" };
        }
    }

    private static JsonObject ValuesOf(Parameter parameter) =>
        parameter.Kind switch
        {
            ParameterKind.Flag => Of("boolean"),
            ParameterKind.Choice when parameter.ValueType == typeof(int) => new()
            {
                ["enum"] = JsonNode.Parse($"[{string.Join(',', parameter.Choices)}]"),
            },
            ParameterKind.Choice => new() { ["enum"] = Words(parameter.Choices) },
            ParameterKind.Steps => Either(Number("integer", parameter.Bounds), new() { ["const"] = "inf" }),
            ParameterKind.WholeNumber when parameter == CommonParameters.Frame => Either(
                Number("integer", parameter.Bounds),
                new() { ["const"] = CommonParameters.Each }
            ),
            ParameterKind.WholeNumber => Number("integer", parameter.Bounds),
            ParameterKind.Number or ParameterKind.Level or ParameterKind.Replacement => Number(
                "number",
                parameter.Bounds
            ),
            ParameterKind.Channel => Either(
                new() { ["enum"] = Words("gray", "red", "green", "blue", "each") },
                Number("integer", new(0))
            ),
            ParameterKind.Text when double.TryParse(parameter.Default, CultureInfo.InvariantCulture, out _) => new()
            {
                ["type"] = Words("number", "string"),
            },
            _ when parameter.ValueType.IsArray => new() { ["type"] = Words("array", "number", "string") },
            _ => Of("string"),
        };

    private static JsonObject Number(string type, Bounds? bounds)
    {
        var number = Of(type);
        if (bounds is not null)
            number[bounds.ExcludesMin ? "exclusiveMinimum" : "minimum"] = bounds.Min;
        if (bounds is { Max: < double.PositiveInfinity })
            number["maximum"] = bounds.Max;
        return number;
    }

    private static JsonObject Of(string type) => new() { ["type"] = type };

    private static JsonObject Either(JsonObject one, JsonObject other) =>
        new() { ["anyOf"] = new JsonArray(one, other) };

    private static JsonArray Words(params IEnumerable<string> words) => [.. words.Select(word => (JsonNode)word)];
}
