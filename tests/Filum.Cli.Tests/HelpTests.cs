using System.Globalization;
using System.Text;
using Filum.Operations.Catalog;
using Filum.Operations.Model;

namespace Filum.Cli.Tests;

/// <summary>Help, its examples, and the command reference that is made from the same descriptions.</summary>
public class HelpTests : CommandTest
{
    public static TheoryData<string> Names => [.. OperationCatalog.All.Select(operation => operation.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void Help_names_every_option_and_its_example_runs(string name)
    {
        var operation = OperationCatalog.All.Single(candidate => candidate.Name == name);
        var (code, help, _) = Run($"{name} --help");
        Assert.Equal(0, code);
        Assert.All(operation.AllParameters, parameter => Assert.Contains($"--{parameter.Name}", help));
        Assert.Contains(operation.Example, help);
        Assert.Contains(
            Help.LastWord(operation),
            Run(name.Contains(' ') ? $"{name.Split(' ')[0]} --help" : "--help").Output
        );

        foreach (string file in new[] { "photo.png", "photo.jpg", "photo.tif", "mask.png", "truth.png", "seeds.png" })
            Save(file, Photo);
        Save("tensors.nii", MatrixCommandTests.Field.ToImage());
        foreach (
            var (file, text) in new[]
            {
                ("values.csv", "vertex,value\na,1\nb,2"),
                ("seeds.csv", "vertex,value\nb,2"),
                ("edges.csv", "from,to\na,b"),
            }
        )
        {
            File.WriteAllText(Folder[file], text);
        }
        string[] words = Words(operation.Example)[1..];
        string[] files =
        [
            .. words.Where(word => Path.GetExtension(word) is [_, >= 'a' and <= 'z', ..] || word == "parts"),
        ];
        Succeed(string.Join(' ', words.Select(word => files.Contains(word) ? $"@{word}" : $"\"{word}\"")));
        Assert.Subset(Folder.Names().ToHashSet(), files.ToHashSet());
    }

    [Fact]
    public void The_command_reference_is_current() => AssertCurrent("commands.md", Reference());

    /// <summary>Checks a file of the manual that is made by the code.</summary>
    internal static void AssertCurrent(string name, string text)
    {
        string path = Path.Combine(Folders.Repository, "docs", name);
        if (Environment.GetEnvironmentVariable("FILUM_UPDATE_DOCS") is not null)
            File.WriteAllText(path, text);
        Assert.True(
            File.ReadAllText(path) == text,
            $"docs/{name} is out of date. Run the tests with FILUM_UPDATE_DOCS=1 to rewrite it."
        );
    }

    private static string Reference()
    {
        var text = new StringBuilder(
            "# Commands\n\nThis page is made from the list of operations, as `--help` is. [The command line](command-line.md) has the rules that all commands share.\n"
        );
        foreach (var group in OperationCatalog.Groups)
        {
            text.Append(CultureInfo.InvariantCulture, $"\n## `filum {group.Name}`\n\n{group.Summary}\n");
            if (group.Operations.Count > 1)
            {
                Table(
                    "operator | what it does",
                    group.Operations.Select(operation =>
                        (Help.LastWord(operation), $"{operation.Summary} {operation.Details}".Trim())
                    )
                );
            }
            Table(
                "option | meaning",
                group
                    .Operations.SelectMany(operation => operation.OwnParameters)
                    .Distinct()
                    .Select(parameter =>
                    {
                        var users = group
                            .Operations.Where(operation => operation.OwnParameters.Contains(parameter))
                            .Select(operation => $"`{Help.LastWord(operation)}`")
                            .ToList();
                        var (term, meaning) = Help.Describe(parameter);
                        return (
                            term,
                            users.Count == group.Operations.Count
                                ? meaning
                                : $"{meaning} For {string.Join(", ", users)}."
                        );
                    })
            );
            Table(
                "it reports | meaning",
                group
                    .Operations.SelectMany(operation => operation.Facts)
                    .DistinctBy(fact => fact.Name)
                    .Select(fact =>
                    {
                        var users = group
                            .Operations.Where(operation => operation.Facts.Any(other => other.Name == fact.Name))
                            .Select(operation => $"`{Help.LastWord(operation)}`")
                            .ToList();
                        return (
                            fact.Name,
                            users.Count == group.Operations.Count
                                ? fact.Meaning
                                : $"{fact.Meaning} For {string.Join(", ", users)}."
                        );
                    })
            );
            text.Append("\n```sh\n")
                .AppendJoin('\n', group.Operations.Select(operation => operation.Example))
                .Append("\n```\n");
        }

        foreach (var command in ToolCommand.All)
        {
            text.Append(
                CultureInfo.InvariantCulture,
                $"\n## `filum {command.Name}`\n\n`{command.Usage}`\n\n{command.Summary} {command.Details.Replace("*", "\\*")}\n"
            );
            Table(
                "option | meaning",
                command.Options.Except(CommonParameters.For(InputKind.ChosenChannel)).Select(Help.Describe)
            );
            text.Append(
                CultureInfo.InvariantCulture,
                $"\n```{(command is ExploreCommand ? "text" : "sh")}\n{command.Example}\n```\n"
            );
        }

        text.Append("\n## Common options\n");
        Table(
            "option | meaning",
            CommonParameters.For(InputKind.ChosenChannel).Select(Help.Describe).Concat(Help.ToolOptions)
        );
        return text.Append(
                "\n`info` and `convert` take every channel by default, and `segment` chooses one. `explore`, `run`, `merge` and `template` take only what their own tables list, and all but `template` also `--quiet` and `--json`. `phantom` reads no image, so it has no `--channel`, `--frame` or `--nan`. `matrix` has no `--channel`, and `graph` no `--channel`, `--frame` or `--spacing`.\n"
            )
            .ToString();

        void Table(string header, IEnumerable<(string Term, string Meaning)> rows)
        {
            if (rows.Any())
            {
                text.Append("\n| ")
                    .Append(header)
                    .Append(" |\n| --- | --- |\n")
                    .AppendJoin("", rows.Select(row => $"| `{row.Term.Replace("|", "\\|")}` | {row.Meaning} |\n"));
            }
        }
    }
}
