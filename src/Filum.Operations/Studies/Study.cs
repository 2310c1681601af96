using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Filum.IO;
using Filum.Operations.Catalog;
using Filum.Operations.Jobs;
using Filum.Operations.Model;
using Filum.Operations.Recipes;

namespace Filum.Operations.Studies;

/// <summary>A recipe, the inputs to run it on, and the folder for the results.</summary>
public sealed class Study
{
    private readonly ConcurrentDictionary<string, Dictionary<string, (string? Partner, string? WhyNot)>> partners = [];

    internal Study(
        Recipe recipe,
        IReadOnlyDictionary<string, string> forInput,
        IReadOnlyList<string> inputs,
        StudyFolder folder,
        string home = ""
    )
    {
        Recipe = recipe;
        ForInput = forInput;
        Inputs = inputs;
        Folder = folder;
        Home = home;
        Steps = JsonText.Element([("steps", recipe.Steps.Select(Described).ToArray())]).GetProperty("steps");
        Fingerprint = Hash(
            $"{Release.Version} {Steps} {string.Join(' ', recipe.Steps.Select(step => string.Join(',', step.Arguments.Texts.Keys.Order(StringComparer.Ordinal))))}"
        );
    }

    /// <summary>The recipe.</summary>
    public Recipe Recipe { get; }

    /// <summary>The inputs, in the order of the summary.</summary>
    public IReadOnlyList<string> Inputs { get; }

    /// <summary>What the user should be told about how the inputs were found.</summary>
    public IReadOnlyList<string> Notes { get; private init; } = [];

    /// <summary>
    /// The rows of the summary: the inputs, or each of their frames and channels where a step asks for that.
    /// </summary>
    internal IReadOnlyList<StudyItem> Items => field ??= [.. Inputs.AsParallel().AsOrdered().SelectMany(ItemsOf)];

    internal IReadOnlyDictionary<string, string> ForInput { get; }

    internal StudyFolder Folder { get; }

    /// <summary>Those of the files that the parts of an input share, so that each is read once in a run.</summary>
    internal ConcurrentDictionary<string, Lazy<FileStamp?>> SharedStamps { get; } = [];

    /// <summary>The folder that relative names start at, where that is not the current one.</summary>
    internal string Home { get; }

    /// <summary>Each step with all its options, the defaults too.</summary>
    internal JsonElement Steps { get; }

    /// <summary>Changes with whatever can change a result, but for the input: the steps and Filum's version.</summary>
    internal string Fingerprint { get; }

    /// <summary>
    /// Reads the recipe, finds the inputs, and checks that no output would be written twice or over an input. It writes
    /// nothing.
    /// </summary>
    /// <exception cref="RecipeException">The recipe is wrong.</exception>
    /// <exception cref="UsageException">Outputs collide.</exception>
    /// <exception cref="IOException">The recipe, a list or a folder cannot be used.</exception>
    public static Study Plan(StudyRequest request)
    {
        var recipe = Recipe.Load(request.RecipePath, request.ForInput);
        foreach (
            string option in request.ForInput.Keys.Where(option =>
                !recipe.Steps.Any(step => step.Arguments.Texts.GetValueOrDefault(option) == request.ForInput[option])
            )
        )
        {
            throw new UsageException(
                $"--{option} would have no effect: each step that takes the input has its own \"{option}\", or no such option. Change it in the recipe."
            );
        }
        var inputs = new InputList(request.Folder, request.FoldersAreStacks, recipe.Takes);
        foreach (string word in request.Inputs)
            inputs.Add(word);
        if (request.List is { } list)
            inputs.AddList(list);
        var study = new Study(recipe, request.ForInput, inputs.Paths, new(request.Folder)) { Notes = inputs.Notes };
        OutputClaims.Check(study, inputs, request.RecipePath);
        return study;
    }

    internal static string Hash(string text) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));

    /// <summary>
    /// The jobs of one input. A folder that an option names gives the image whose name starts most like the input's.
    /// </summary>
    /// <exception cref="IOException">It has no such partner.</exception>
    internal Job[] JobsFor(StudyItem item, Action<string>? note = null)
    {
        string input = item.Input;
        return Recipe.JobsFor(
            Path.Combine(Home, input),
            pattern => Companion(item.Part.Fill(pattern)),
            pattern => OutputFor(pattern, item),
            item.Part
        );

        string Companion(string pattern)
        {
            string path = PathFor(pattern, input);
            if (pattern.Contains("{name}", StringComparison.Ordinal) || !Location.IsFolder(path))
                return path;
            var (partner, whyNot) = partners.GetOrAdd(path, _ =>
                FilePairing.EachPartner(Inputs.Where(other => PathFor(pattern, other) == path), path)
            )[input];
            if (FilePairing.Doubt(input, partner ?? throw new IOException(whyNot)) is { } doubt)
                note?.Invoke(doubt);
            return partner;
        }
    }

    /// <summary>What one input is to write.</summary>
    internal IEnumerable<Target> TargetsFor(StudyItem item) =>
        Recipe
            .JobsFor(item.Input, pattern => pattern, pattern => OutputFor(pattern, item), item.Part)
            .SelectMany(Target.Of);

    /// <summary>
    /// A message or a name, with outputs named from the study's folder and inputs as they were given.
    /// </summary>
    internal string Plain(string text) =>
        (
            Home.Length > 0
                ? Folder
                    .Relative(text)
                    .Replace(
                        Path.TrimEndingDirectorySeparator(Home) + Path.DirectorySeparatorChar,
                        "",
                        StringComparison.Ordinal
                    )
                : Folder.Relative(text)
        );

    private static IEnumerable<(string, object?)> Described(RecipeStep step) =>
        [
            ("run", step.Operation.Name),
            ("from", step.From),
            ("as", step.Result),
            ("save", step.Save),
            ("parameters", step.Arguments.Used.Where(used => used.Name is not ("threads" or "max-memory"))),
        ];

    private string PathFor(string pattern, string input) =>
        Path.Combine(
            Home,
            FilePattern.Fill(
                pattern,
                pattern.Contains("{dir}", StringComparison.Ordinal) ? input : Path.Combine(Home, input)
            )
        );

    private string OutputFor(string pattern, StudyItem item) =>
        Folder[FilePattern.Fill(item.Part.Fill(item.Part.Numbered(pattern)), Path.Combine(Home, item.Input))];

    /// <summary>An input that cannot be read is one item, which fails in its turn.</summary>
    private IEnumerable<StudyItem> ItemsOf(string input)
    {
        Arguments[] steps = [.. Recipe.Steps.Select(step => step.Arguments)];
        try
        {
            return InputPart
                .Of(steps, Path.Combine(Home, input), new() { MaxThreads = 1 })
                .Select(part => new StudyItem(input, part));
        }
        catch (ImageFileException)
        {
            return [new(input, new(InputPart.Asked(steps).Frames ? 0 : null, null))];
        }
    }
}

/// <summary>What <c>filum run</c> is given.</summary>
/// <param name="RecipePath">The recipe's file.</param>
/// <param name="Inputs">Files, folders, patterns and list files.</param>
/// <param name="Folder">The folder for the results.</param>
public sealed record StudyRequest(string RecipePath, IReadOnlyList<string> Inputs, string Folder)
{
    /// <summary>A list file of any name.</summary>
    public string? List { get; init; }

    /// <summary>Whether a folder is one volume of slices.</summary>
    public bool FoldersAreStacks { get; init; }

    /// <summary>Options, such as <c>channel</c>, for the steps that take the input and do not have their own.</summary>
    public IReadOnlyDictionary<string, string> ForInput { get; init; } = new Dictionary<string, string>();
}
