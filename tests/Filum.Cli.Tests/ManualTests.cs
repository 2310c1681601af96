using System.Reflection;
using System.Text.RegularExpressions;
using Filum.IO;
using Filum.Operations.Catalog;
using Filum.Segmentation;

namespace Filum.Cli.Tests;

/// <summary>
/// The README and the manual: their commands run, and their links and names exist. <c>.ci/examples</c> runs their C#.
/// </summary>
public partial class ManualTests : CommandTest
{
    private const string Reference = "docs/commands.md",
        Papers = "docs/papers.md";

    private static readonly Lazy<Phantom> Plane = new(() =>
        Phantom.Create(PhantomKind.Vessels, new() { Size = new(160, 100) })
    );
    private static readonly Lazy<Phantom> Volume = new(() =>
        Phantom.Create(PhantomKind.Vessels, new() { Size = new(40, 36, 24), Spacing = new(1, 1, 1.1) })
    );

    public static TheoryData<string> Pages =>
        [
            "README.md",
            .. Directory
                .GetFiles(Path.Combine(Folders.Repository, "docs"), "*.md")
                .Select(path => $"docs/{Path.GetFileName(path)}")
                .Order(StringComparer.Ordinal),
        ];

    /// <summary>
    /// Runs, in the order of the page, the lines of its sh blocks, the commands in its tables, and its recipes.
    /// </summary>
    [Theory]
    [MemberData(nameof(Pages))]
    public void The_commands_run(string page)
    {
        SaveStandIns();
        foreach (var (fence, text) in Parts(page))
        {
            switch (fence)
            {
                case "sh":
                    // HelpTests runs the reference's operations, and explore serves until it is stopped.
                    foreach (
                        string line in text.Split('\n')
                            .Where(line => page != Reference || Words(line) is [_, "run" or "merge" or "template", ..])
                    )
                    {
                        RunLine(line);
                    }
                    break;
                case "json":
                    File.WriteAllText(Folder["shown.json"], text);
                    RunLine("filum run shown.json photos -o shown");
                    break;
                case null:
                    foreach (
                        string command in Spans(text).Where(span => span.StartsWith("filum ", StringComparison.Ordinal))
                    )
                    {
                        if (page == Papers)
                            RunLine(WithFiles(command));
                        else if (text.StartsWith('|') && Words(command).Any(HasExtension))
                            RunLine(command);
                        else
                            Assert.True(NamesACommand(command), $"'{command}' is no command.");
                    }

                    break;
                default:
                    Assert.True(
                        fence is "csharp" or "text",
                        $"A block of '{fence}' would not be run. Fence it as sh, csharp or json, or as text if it cannot run unattended."
                    );
                    break;
            }
        }
    }

    [Theory]
    [InlineData("ls photos")]
    [InlineData("filum info photo.png | head")]
    [InlineData("filum info photo.png && filum info mask.png")]
    [InlineData("filum info $FILE")]
    [InlineData("filum template retina >> recipe.json")]
    [InlineData("filum info absent.png")]
    [InlineData("filum info photo.png --no-such-option")]
    public void A_line_that_is_wrong_or_not_understood_fails(string line)
    {
        Save("photo.png", Photo);
        RunLine("filum info photo.png > info.txt  # a comment");
        Assert.Contains("160", File.ReadAllText(Folder["info.txt"]));
        Assert.ThrowsAny<Xunit.Sdk.XunitException>(() => RunLine(line));
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void The_links_anchors_and_pictures_exist(string page) =>
        Assert.All(Prose(page).SelectMany(line => Link().Matches(line)), link =>
        {
            string file = link.Groups["file"].Value,
                anchor = link.Groups["anchor"].Value;
            string target = file == "" ? page : Path.Combine(Path.GetDirectoryName(page), file);
            Assert.True(Path.Exists(Path.Combine(Folders.Repository, target)), $"There is no {target}.");
            if (anchor != "")
                Assert.Contains(anchor, Prose(target).Where(line => line.StartsWith('#')).Select(Anchor));
        });

    [Theory]
    [MemberData(nameof(Pages))]
    public void The_names_are_public_API(string page)
    {
        // These two are for contributors, and name internals and the runtime's settings.
        if (page is "docs/architecture.md" or "docs/benchmarks.md")
            return;
        Type[] types = [.. typeof(Image).Assembly.GetExportedTypes(), .. typeof(ImageFile).Assembly.GetExportedTypes()];
        var names = Prose(page)
            .SelectMany(Spans)
            .Where(span => ApiName().IsMatch(span) && (page == Papers || span.Contains('.')));
        Assert.All(names.Where(name => !name.StartsWith("Filum.", StringComparison.Ordinal)), name =>
        {
            string[] parts = name.Split('.');
            const BindingFlags Public =
                BindingFlags.Public | BindingFlags.Instance | BindingFlags.Static | BindingFlags.FlattenHierarchy;
            Assert.True(
                types.Any(type =>
                    type.Name.Split('`')[0] == parts[0]
                    && (parts.Length == 1 || type.GetMember(parts[1], Public).Length > 0)
                ),
                $"{name} is not public."
            );
        });
    }

    [Fact]
    public void Every_section_of_the_papers_has_an_API_and_a_command()
    {
        string[][] rows =
        [
            .. Prose(Papers)
                .Where(line => line.StartsWith('|'))
                .Select(line => line.Trim('|').Split('|', StringSplitOptions.TrimEntries)),
        ];
        Assert.Equal(5, rows.Count(row => row[0] == "section"));
        Assert.All(rows.Where(row => row[0] is not ("section" or "---")), row =>
        {
            Assert.Equal(4, row.Length);
            Assert.DoesNotContain("", row);
            Assert.Contains(Spans(row[2]), ApiName().IsMatch);
            Assert.StartsWith("`filum ", row[3]);
        });
    }

    /// <summary>A page in order: each fenced block with its language, and each other line with none.</summary>
    private static IEnumerable<(string Fence, string Text)> Parts(string page)
    {
        string fence = null;
        List<string> block = [];
        foreach (string line in File.ReadLines(Path.Combine(Folders.Repository, page)).Select(line => line.Trim()))
        {
            bool isFence = line.StartsWith("```", StringComparison.Ordinal);
            if (fence is null && isFence)
            {
                (fence, block) = (line[3..], []);
            }
            else if (fence is not null && !isFence)
            {
                block.Add(line);
            }
            else
            {
                yield return (fence, isFence ? string.Join('\n', block) : line);
                fence = null;
            }
        }

        Assert.True(fence is null, $"{page} ends within a block.");
    }

    private static IEnumerable<string> Prose(string page) =>
        Parts(page).Where(part => part.Fence is null).Select(part => part.Text);

    private static IEnumerable<string> Spans(string line) => line.Split('`').Where((_, index) => index % 2 == 1);

    /// <summary>The anchor that GitHub gives a heading.</summary>
    private static string Anchor(string heading) =>
        string.Concat(
            heading
                .TrimStart('#', ' ')
                .ToLowerInvariant()
                .Replace(' ', '-')
                .Where(letter => char.IsLetterOrDigit(letter) || letter is '-' or '_')
        );

    private static bool HasExtension(string word) => Path.GetExtension(word) is [_, >= 'a' and <= 'z', ..];

    /// <summary>Whether a mention is a group's name, or starts with a command's.</summary>
    private static bool NamesACommand(string mention) =>
        mention == "filum --help"
        || OperationCatalog.Groups.Any(group => mention == $"filum {group.Name}")
        || OperationCatalog
            .All.Select(operation => operation.Name)
            .Concat(ToolCommand.All.Select(command => command.Name))
            .Any(name => StartsWith(mention, name));

    private static bool StartsWith(string command, string name) =>
        $"{command} ".StartsWith($"filum {name} ", StringComparison.Ordinal);

    /// <summary>Gives a command the input and the output of its operation's example.</summary>
    private static string WithFiles(string command)
    {
        var operation = OperationCatalog.All.SingleOrDefault(candidate => StartsWith(command, candidate.Name));
        Assert.True(operation is not null, $"'{command}' is no command.");
        string[] example = Words(operation.Example[$"filum {operation.Name}".Length..]);
        int output = Array.IndexOf(example, "-o");
        return $"{command} {(HasExtension(example[0]) ? example[0] : "")} {(output < 0 ? "" : $"-o out-{example[output + 1]}")}";
    }

    /// <summary>
    /// Runs a line as a shell in the scratch folder would. The scripts in <c>.ci</c> see to those of <c>dotnet</c>.
    /// </summary>
    private void RunLine(string line)
    {
        if (line == "" || line.StartsWith('#') || line.StartsWith("dotnet ", StringComparison.Ordinal))
            return;
        var match = ShellLine().Match(line);
        Assert.True(
            match.Success,
            $"'{line}' is not understood. If it cannot run unattended, fence its block as text."
        );
        string[] words = Words(match.Groups["arguments"].Value);
        Assert.True(words[0] != "explore", $"'{line}' would never end. Fence its block as text.");

        // Tests share the current folder, so every name of a file or a folder is made absolute.
        bool IsPath(string word, int index) =>
            HasExtension(word)
            || Directory.Exists(Folder[word])
            || (index > 0 && words[index - 1] is "-o" or "--output" or "--residues");
        var (code, output, error) = Run(
            string.Join(' ', words.Select((word, index) => IsPath(word, index) ? $"@{word}" : $"\"{word}\""))
        );
        Assert.True(code == 0, $"'{line}' exits with {code}: {error}");
        if (match.Groups["file"].Success)
            File.WriteAllText(Folder[match.Groups["file"].Value], output);
    }

    /// <summary>Small files under the names that the pages take for granted.</summary>
    private void SaveStandIns()
    {
        var phantom = Plane.Value;
        var (image, truth) = (phantom.Image, phantom.Truth);
        Directory.CreateDirectory(Folder["photos"]);
        Directory.CreateDirectory(Folder["labels"]);
        foreach (string name in new[] { "photo.png", "21_training.tif", "photos/a.png", "photos/b.png" })
            Save(name, MultichannelImage.Color(image, image, image.ConvertTo<byte>(0.5)));
        foreach (string name in new[] { "mask.png", "truth.png", "marker.png", "labels/a.png" })
            Save(name, truth);
        foreach (string name in new[] { "scan.nii.gz", "scan.mha", "stack.nii" })
            Save(name, Volume.Value.Image);
        Save("tensors.nii", MatrixCommandTests.Field.ToImage());
        File.WriteAllText(Folder["values.csv"], "vertex,value\na,4\nb,9\nc,7");
        File.WriteAllText(Folder["edges.csv"], "from,to,weight\na,b,-0.5\nb,c,0\nc,a,-2");
        File.WriteAllText(Folder["line.csv"], "from,to\na,b\nb,c");
        SaveRecipe("recipe.json", "{'run': 'threshold'}");
        Directory.CreateDirectory(Folder["samples"]);
        foreach (string path in Directory.GetFiles(Path.Combine(Folders.Repository, "samples"), "*.png"))
            File.Copy(path, Folder[$"samples/{Path.GetFileName(path)}"]);
    }

    /// <summary>
    /// Plain or double-quoted words, then perhaps a redirection and a comment: nothing else that a shell would act on.
    /// </summary>
    [GeneratedRegex("""^filum(?<arguments>( +([\w.,:+/=-]+|"[^"$`\\]*"))+)( +> *(?<file>[\w./-]+))?( +#.*| *)$""")]
    private static partial Regex ShellLine();

    [GeneratedRegex(@"\]\((?!\w+:)(?<file>[^)#]*)(#(?<anchor>[^)]*))?\)")]
    private static partial Regex Link();

    [GeneratedRegex(@"^[A-Z][a-z]\w*(\.[A-Z]\w*)?$")]
    private static partial Regex ApiName();
}
