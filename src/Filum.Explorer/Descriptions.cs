using System.Text.RegularExpressions;
using Filum.Operations.Catalog;
using Filum.Operations.Model;
using Filum.Operations.Recipes;
using Members = (string, object?)[];

namespace Filum.Explorer;

/// <summary>Operations and results as the page is told of them. <c>Page/types.d.ts</c> has the same shapes.</summary>
internal static partial class Descriptions
{
    private const int MostRows = 200;

    public static Members[] Operations() =>
        [
            .. OperationCatalog.Groups.SelectMany(group =>
                group
                    .Operations.Where(IsOnPage)
                    .Select(
                        Members (operation) =>
                            [
                                ("name", operation.Name),
                                ("group", group.Name),
                                ("groupSummary", group.Summary),
                                ("summary", operation.Summary),
                                ("details", operation.Details),
                                ("output", operation.Output.ToString().ToLowerInvariant()),
                                ("start", StartOf(operation)),
                                ("facts", operation.Facts.Select(Of).ToArray()),
                                (
                                    "parameters",
                                    RecipeReader
                                        .OptionsOf(operation)
                                        .Select(parameter =>
                                            Of(parameter, isCommon: !operation.OwnParameters.Contains(parameter))
                                        )
                                        .ToArray()
                                ),
                            ]
                    )
            ),
        ];

    public static Members Of(ShelvedFile file, SourceImage source) =>
        [
            ("id", file.Id),
            ("name", file.IsGiven ? Path.GetFileName(Path.TrimEndingDirectorySeparator(file.Name)) : file.Name),
            ("format", source.Format),
            ("frames", source.Frames),
            ("needsChannel", source.Image is { Channels.Count: > 1, IsColor: false, Matrices: null }),
            ("steps", Samples.StepsFor(source.Image)),
        ];

    public static Members Of(Run run, FileShelf files) =>
        [
            ("input", run.Input is { } input ? Of(input, input.Pictures[0]) : null),
            ("steps", run.Steps.Select(step => Of(step.Result, step.WasCached, files)).ToArray()),
            ("error", run.Failure is { } failure ? Of(failure, run.Steps.Count + 1, files) : null),
        ];

    public static Members Of(Result result, Picture picture)
    {
        var image = picture.Product.Image;
        var (size, spacing) = image.Geometry;
        return
        [
            ("key", result.KeyOf(picture)),
            ("output", picture.Output),
            ("name", picture.Name),
            ("size", new[] { size.Width, size.Height, size.Depth }),
            ("spacing", new[] { spacing.X, spacing.Y, spacing.Z }),
            ("unit", spacing.Unit),
            ("type", image.SampleType.Name()),
            ("channels", image.Channels.Count),
            ("color", image.IsColor),
            ("min", picture.Range.Min),
            ("max", picture.Range.Max),
        ];
    }

    /// <summary>A failure, with the step and the option that it is about.</summary>
    public static Members Of(Exception failure, int step, FileShelf files) =>
        failure switch
        {
            RecipeException wrong =>
            [
                ("step", wrong.Step),
                ("option", wrong.Key),
                ("message", Place().Replace(wrong.Message, "")),
            ],
            UsageException { Parameter: { } parameter } usage =>
            [
                ("step", step),
                ("option", parameter.Name),
                ("message", files.Plain(usage.Complaint)),
            ],
            _ =>
            [
                ("step", step),
                ("option", (failure.InnerException as UnusableImageException)?.Parameter?.Name),
                ("message", files.Plain(Failures.Describe(failure) ?? failure.ToString())),
            ],
        };

    private static Members Of(Result result, bool wasCached, FileShelf files) =>
        [
            ("key", result.Key),
            ("cached", wasCached),
            ("seconds", result.Time.TotalSeconds),
            ("notes", result.Notes.Distinct().Select(files.Plain).ToArray()),
            ("used", result.Arguments?.Used),
            ("facts", result.Outcome?.Facts.Select(fact => (fact.Key, fact.Value))),
            ("images", result.Pictures.Select(picture => Of(result, picture)).ToArray()),
            (
                "table",
                result.Outcome?.Main is TableProduct table
                    ? new (string, object?)[]
                    {
                        ("columns", table.Columns.ToArray()),
                        ("count", table.Rows.Count),
                        (
                            "rows",
                            table
                                .Rows.Take(MostRows)
                                .Select(row =>
                                    Array.ConvertAll(row, cell => cell is string word ? files.Plain(word) : cell)
                                )
                                .ToArray()
                        ),
                    }
                    : null
            ),
        ];

    /// <summary>The page opens images, so it has no step that starts from a table.</summary>
    private static bool IsOnPage(Operation operation) =>
        RecipeReader.IsStep(operation) && !operation.Takes.Contains(ValueKind.Table);

    private static Members Of(Fact fact) =>
        [("name", fact.Name), ("kind", fact.Kind.ToString().ToLowerInvariant()), ("meaning", fact.Meaning)];

    private static Members Of(Parameter parameter, bool isCommon) =>
        [
            ("name", parameter.Name),
            ("help", parameter.Help),
            ("form", parameter.ValueName),
            ("default", parameter.Default),
            ("required", parameter.IsRequired),
            ("common", isCommon),
            ("choices", parameter.Choices.ToArray()),
            ("min", parameter.Bounds?.Min),
            ("max", parameter.Bounds is { Max: < double.PositiveInfinity } bounds ? bounds.Max : null),
            ("excludesMin", parameter.Bounds?.ExcludesMin == true),
            ("kind", ControlFor(parameter)),
        ];

    /// <summary>The page's word for the control that sets a parameter.</summary>
    private static string ControlFor(Parameter parameter) =>
        parameter.Kind switch
        {
            ParameterKind.Input => "image",
            ParameterKind.Output
                when parameter
                    is OutputParameter { Content: OutputKind.Image or OutputKind.ImageOrFolder or OutputKind.Chart } =>
                "picture",
            ParameterKind.Output => "file",
            ParameterKind.Flag => "flag",
            ParameterKind.Choice => "choice",
            ParameterKind.Level => "level",
            ParameterKind.WholeNumber or ParameterKind.WholeNumbers or ParameterKind.Steps => "integer",
            ParameterKind.Number or ParameterKind.Numbers => "number",
            _ => "text",
        };

    /// <summary>
    /// The options of its example, which make a step that runs. The input stands in for other images, and the first
    /// picture is asked for where the result is a table.
    /// </summary>
    private static Members StartOf(Operation operation)
    {
        var example = Option()
            .Matches(operation.Example)
            .ToDictionary(match => match.Groups[1].Value, match => match.Groups[2].Value.Trim('"'));
        return
        [
            .. from parameter in operation.OwnParameters
            where
                example.ContainsKey(parameter.Name)
                && (parameter is not OutputParameter || (operation.Output == OutputKind.Table && operation.NeedsOutput))
            select (
                parameter.Name,
                (object?)(
                    parameter is OutputParameter ? $"{{name}}-{parameter.Name}.png"
                    : parameter is InputParameter ? $"@{Recipe.InputName}"
                    : parameter.IsFlag ? "true"
                    : example[parameter.Name]
                )
            ),
        ];
    }

    [GeneratedRegex("--([a-z0-9-]+)(?: (\"[^\"]*\"|[^- ][^ ]*))?")]
    private static partial Regex Option();

    /// <summary>The page shows a message beside its control, so it needs no step and no key in front.</summary>
    [GeneratedRegex("^step \\d+ \\([^)]*\\): (\"[^\"]*\" )?")]
    private static partial Regex Place();
}
