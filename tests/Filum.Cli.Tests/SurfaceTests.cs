using System.Text.Json;
using Filum.Operations.Catalog;
using Filum.Operations.Recipes;

namespace Filum.Cli.Tests;

/// <summary>What scripts and stored files rely on.</summary>
public class SurfaceTests : CommandTest
{
    private static readonly string Stored = Path.Combine(Folders.Repository, "tests", "Filum.Cli.Tests", "Released");

    [Fact]
    public void Nothing_that_was_released_is_gone_or_changed_and_what_is_new_is_recorded() =>
        Released.Check(Path.Combine(Stored, "surface.txt"), Commands().Concat(Recipes()).Concat(Reports()));

    [Fact]
    public void A_recipe_of_version_1_gives_what_its_record_says()
    {
        Save(
            "in.npy",
            new Image<byte>(
                Enumerable.Range(0, 40 * 30).Select(i => (byte)((i * i / 7) ^ (i / 40 * 9))).ToArray(),
                40,
                30
            )
        );
        File.Copy(Path.Combine(Stored, "recipe-1.json"), Folder["r.json"]);
        Succeed("run @r.json @in.npy -o @out");
        var (then, now) = (
            JsonElement.Parse(File.ReadAllText(Path.Combine(Stored, "record-1.json"))),
            JsonElement.Parse(File.ReadAllText(Folder["out/record.json"]))
        );
        Assert.Equal(Written(then)[0], Written(now)[0]);
        Assert.Subset(PathsOf(now, "").ToHashSet(), PathsOf(then, "").ToHashSet());

        // The second file depends on a skeleton, which is a measurement and may get more accurate. With the skeleton of
        // that release in its place, the exact operators must give the same bytes.
        string lines = JsonSerializer.Serialize(Path.Combine(Stored, "skeleton-1.0.png"));
        string pinned = File.ReadAllText(Folder["r.json"])
            .Replace("\"with\": \"@lines\"", $"\"with\": {lines}")
            .Replace("\"skeleton\": \"@lines\", ", "");
        File.WriteAllText(Folder["pinned.json"], pinned);
        Succeed("run @pinned.json @in.npy -o @pinned");
        Assert.Equal(Written(then), Written(JsonElement.Parse(File.ReadAllText(Folder["pinned/record.json"]))));

        static string[] Written(JsonElement record) =>
            [
                .. record
                    .GetProperty("inputs")[0]
                    .GetProperty("written")
                    .EnumerateArray()
                    .Select(file => $"{file.GetProperty("path")} {file.GetProperty("sha256")}"),
            ];
    }

    /// <summary>
    /// Each command with its required options, so that a new one shows; and each option with its default, its bounds
    /// and each of its choices.
    /// </summary>
    private static IEnumerable<string> Commands() =>
        from command in OperationCatalog
            .All.Select(operation =>
                (
                    operation.Name,
                    Kind: $" takes {operation.Input}, gives {operation.Output}{(operation.NeedsOutput ? "" : " on request")}",
                    Options: operation.AllParameters
                )
            )
            .Concat(ToolCommand.All.Select(command => (command.Name, Kind: "", command.Options)))
        from line in command
            .Options.SelectMany(option =>
                option
                    .Choices.Select(choice => $" --{option.Name} {choice}")
                    .Prepend(
                        $" --{option.Name}{(option.IsFlag ? "" : option.Choices.Count > 0 ? " WORD" : $" {option.ValueName}")}{(option.Bounds is null ? "" : $", {option.Bounds}")}{(option.Default is null ? "" : $", by default {option.Default}")}"
                    )
            )
            .Prepend(
                $"{command.Kind}{string.Concat(command.Options.Where(option => option.IsRequired).Select(option => $", needs --{option.Name}"))}"
            )
        select $"filum {command.Name}{line}";

    private static IEnumerable<string> Recipes()
    {
        var schema = JsonElement.Parse(RecipeSchema.Text()).GetProperty("properties");
        return schema
            .EnumerateObject()
            .Select(key => $"recipe: {key.Name}")
            .Concat(
                from rule in schema.GetProperty("steps").GetProperty("items").GetProperty("allOf").EnumerateArray()
                let keys = rule.GetProperty("then")
                    .GetProperty("properties")
                    .EnumerateObject()
                    .Select(key => key.Name)
                    .Where(key => key is "from" or "as" or "save")
                // A step that has gained a name for its result still works without one.
                from offered in new[] { keys, keys.Where(key => key != "as") }
                select $"recipe step: {rule.GetProperty("if").GetProperty("properties").GetProperty("run").GetProperty("const")} ({string.Join(' ', offered)})"
            );
    }

    private static IEnumerable<string> PathsOf(JsonElement value, string path) =>
        Released.PathsOf(value, path, "parameters");

    /// <summary>The keys of the JSON reports, and the columns of the tables.</summary>
    private IEnumerable<string> Reports()
    {
        Save("a.png", Photo);
        Succeed("threshold @a.png --dark -o @m.png");
        SaveRecipe("r.json", "{'run': 'invert'}");
        string[] commands =
        [
            "info @a.png",
            "measure @m.png -o @t.csv",
            "evaluate @a.png --truth @m.png -o @t.csv",
            "segment @a.png -o @o.png",
            "tree nodes @m.png -o @t.csv",
            "morph granulometry @m.png -o @t.csv",
            "path granulometry @m.png --length 3 -o @t.csv",
            "cocircular granulometry @m.png --steps 1 -o @t.csv",
            "run @r.json @a.png -o @out",
        ];
        foreach (string command in commands)
        {
            string name = command[..(command.IndexOf('@') - 1)],
                table = name == "run" ? "out/summary.csv"
                : command.EndsWith(".csv", StringComparison.Ordinal) ? "t.csv"
                : null;
            foreach (
                string line in PathsOf(Json(command), "--json ")
                    .Concat(
                        table is null
                            ? []
                            : File.ReadLines(Folder[table]).First().Split(',').Select(column => $"column {column}")
                    )
            )
            {
                yield return $"filum {name}: {line}";
            }
        }
    }
}
