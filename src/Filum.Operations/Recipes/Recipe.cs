using System.Text.Json;
using Filum.IO;
using Filum.Operations.Jobs;
using Filum.Operations.Model;

namespace Filum.Operations.Recipes;

/// <summary>
/// Steps to apply to an input, each a command with its options. It has been checked as far as can be without an image.
/// </summary>
public sealed class Recipe
{
    /// <summary>The version of the format that is written, and the newest that is read.</summary>
    public const int Version = 1;

    /// <summary>The name by which a step takes the image that the recipe is run on.</summary>
    public const string InputName = "input";

    internal Recipe(IReadOnlyList<RecipeStep> steps, JsonElement source)
    {
        Steps = steps;
        Source = source;
    }

    /// <summary>The steps, in order.</summary>
    public IReadOnlyList<RecipeStep> Steps { get; }

    /// <summary>The recipe as it was written.</summary>
    public JsonElement Source { get; }

    /// <summary>The kinds of value that its inputs may be.</summary>
    internal IReadOnlyList<ValueKind> Takes => Steps[0].Operation.Takes;

    /// <summary>Reads a recipe's file.</summary>
    /// <param name="path">The file.</param>
    /// <param name="forInput">
    /// Options, such as <c>channel</c>, for the steps that take the input and do not have their own.
    /// </param>
    /// <exception cref="IOException">The file cannot be read.</exception>
    /// <exception cref="RecipeException">The recipe is wrong.</exception>
    public static Recipe Load(string path, IReadOnlyDictionary<string, string>? forInput = null)
    {
        if (File.Exists(path) && Location.NamesImage(path))
        {
            throw new RecipeException(
                $"{path} is an image. The recipe comes first: filum run RECIPE.json INPUT... -o FOLDER"
            );
        }
        string doubt = "";
        using var text = TextFile.Open(path, _ =>
            doubt = " The file is not UTF-8, which may be the cause: save it as UTF-8."
        );
        try
        {
            return Parse(text.ReadToEnd(), forInput);
        }
        catch (RecipeException exception)
        {
            throw new RecipeException($"{path}: {exception.Message}{doubt}");
        }
    }

    /// <summary>Reads a recipe's text.</summary>
    /// <inheritdoc cref="Load"/>
    public static Recipe Parse(string json, IReadOnlyDictionary<string, string>? forInput = null) =>
        new RecipeReader(forInput ?? new Dictionary<string, string>()).Read(json);

    /// <summary>The jobs for one input.</summary>
    /// <param name="input">The input's name.</param>
    /// <param name="read">Gives the name of another file to read, from its pattern.</param>
    /// <param name="write">Gives the name of a file to write, from its pattern.</param>
    /// <param name="part">The frame and the channel that stand for each.</param>
    internal Job[] JobsFor(
        string input,
        Func<string, string> read,
        Func<string, string> write,
        InputPart part = default
    ) =>
        [
            .. Steps.Select(step =>
            {
                var texts = part.TextsOf(step.Arguments);
                List<OutputParameter> kept = [];
                foreach (
                    var parameter in step.Operation.OwnParameters.Where(parameter =>
                        parameter is InputParameter or OutputParameter && step.Arguments.IsGiven(parameter)
                    )
                )
                {
                    string text = texts[parameter.Name];
                    texts[parameter.Name] =
                        text is ['@', .. var name] ? NameOf(name)
                        : parameter is InputParameter ? read(text)
                        : write(text);
                    if (text[0] == '@' && parameter is OutputParameter output)
                        kept.Add(output);
                }

                return new Job(
                    new(step.Operation, texts),
                    NameOf(step.From),
                    step.Save is null ? null : write(step.Save)
                )
                {
                    Result = step.Result is null ? null : NameOf(step.Result),
                    Kept = kept,
                };

                string NameOf(string name) =>
                    name == InputName ? input
                    : char.IsAsciiDigit(name[0]) ? $"the result of step {name}"
                    : $"the result '{name}'";
            }),
        ];
}

/// <summary>One step of a <see cref="Recipe"/>.</summary>
/// <param name="Number">Its place, counted from 1.</param>
/// <param name="Arguments">
/// The operation and its options. Those that name images are patterns, or <c>@</c> and a result's name.
/// </param>
/// <param name="From">The name of what it takes.</param>
/// <param name="Result">
/// The name of what it makes, which is its number if it was given none. Null if it makes no value, or a table or a
/// network that no step takes.
/// </param>
/// <param name="Save">The pattern of the file that it writes, if any.</param>
public sealed record RecipeStep(int Number, Arguments Arguments, string From, string? Result, string? Save)
{
    /// <summary>The operation.</summary>
    public Operation Operation => Arguments.Operation;

    /// <summary>Its number and its command, as messages name it.</summary>
    public override string ToString() => $"step {Number} ({Operation.Name})";
}
