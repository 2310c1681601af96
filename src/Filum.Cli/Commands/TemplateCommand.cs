using Filum.Operations.Model;
using Filum.Operations.Recipes;

namespace Filum.Cli;

/// <summary><c>filum template</c>.</summary>
internal sealed class TemplateCommand()
    : ToolCommand(
        "template",
        "Print a recipe to start from, the recipes' JSON schema, or the script for Slurm.",
        "NAME",
        "retina > recipe.json"
    )
{
    private const string Schema = "schema";

    public override string Details => $"NAME is one of {string.Join(", ", Names)}.";

    public override IReadOnlyList<Parameter> Options => [];

    private static string[] Names =>
        [.. typeof(TemplateCommand).Assembly.GetManifestResourceNames().Order(StringComparer.Ordinal), Schema];

    public override int Run(
        IReadOnlyList<string> words,
        OptionValues options,
        Terminal terminal,
        CancellationToken cancellation
    )
    {
        if (words is not [var name] || !Names.Contains(name))
        {
            throw Wrong(
                $"takes one of {string.Join(", ", Names)}.{(words is [var typed] ? Suggestion.For(typed, Names) : "")}"
            );
        }
        using var file = typeof(TemplateCommand).Assembly.GetManifestResourceStream(name);
        terminal.Print(file is null ? RecipeSchema.Text() : new StreamReader(file).ReadToEnd());
        return Tool.Success;
    }
}
