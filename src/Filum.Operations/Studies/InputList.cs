using System.IO.Enumeration;
using Filum.IO;
using Filum.Operations.Jobs;
using Filum.Operations.Model;

namespace Filum.Operations.Studies;

/// <summary>
/// The inputs of a study, from files, folders, patterns and list files. Each comes once, in the order given.
/// </summary>
/// <param name="outputFolder">The study's folder, which <c>**</c> does not enter.</param>
/// <param name="foldersAreStacks">Whether a folder is one volume of slices, and not many inputs.</param>
/// <param name="kinds">What the inputs may be. A folder gives its networks only if it holds no image.</param>
internal sealed class InputList(string outputFolder, bool foldersAreStacks, IReadOnlyList<ValueKind> kinds)
{
    private readonly HashSet<string> known = new(RealPath.Comparer);
    private readonly Dictionary<string, List<(string Word, string Pattern)>> searched = new(RealPath.Comparer);
    private readonly List<(string Word, string Root, string Pattern)> searchedBelow = [];

    private readonly Dictionary<string, bool> holdsImages = [];
    private readonly bool areTables = kinds.Contains(ValueKind.Table);

    public List<string> Paths { get; } = [];

    /// <summary>The list files that were read.</summary>
    public List<string> Lists { get; } = [];

    public List<string> Notes { get; } = [];

    private string Noun => areTables ? "table" : "image";

    /// <summary>
    /// Adds what a word of the command line stands for. A file that is not there is added too, and fails in its turn.
    /// </summary>
    /// <exception cref="IOException">A folder, a pattern or a list gives no input.</exception>
    public void Add(string word)
    {
        if (File.Exists(word) && Path.GetExtension(word).ToLowerInvariant() is ".txt" or ".lst" or ".list")
            AddList(word);
        else
            Expand(word);
    }

    /// <summary>
    /// Adds a file's lines. A relative one starts at the current folder, or if there is nothing there, at the list's.
    /// </summary>
    public void AddList(string path)
    {
        using var text = TextFile.Open(path, Notes.Add);
        Lists.Add(path);
        string[] lines =
        [
            .. text.ReadToEnd()
                .Split('\n', '\r')
                .Where(line => !string.IsNullOrWhiteSpace(line) && (line[0] != '#' || Path.Exists(line))),
        ];
        if (lines.Length == 0)
            throw new IOException($"{path}: the list names no input. Give it one name on each line.");
        foreach (string line in lines)
        {
            string bare = line.Trim().Trim('"');
            string home = Path.GetDirectoryName(path) ?? "";
            Expand(
                new[] { line, bare, Path.Combine(home, line), Path.Combine(home, bare) }.FirstOrDefault(
                    Path.Exists,
                    bare.Length > 0 ? bare : line
                )
            );
        }
    }

    /// <summary>
    /// The folder or pattern that would take a new file of this full name for an input next time, or null.
    /// </summary>
    public string? WouldTake(string path)
    {
        string folder = Path.GetDirectoryName(path) ?? "";
        var searches = searched
            .GetValueOrDefault(folder, [])
            .Concat(
                searchedBelow
                    .Where(search =>
                        (folder + Path.DirectorySeparatorChar).StartsWith(search.Root, StringComparison.Ordinal)
                    )
                    .Select(search => (search.Word, search.Pattern))
            );
        return searches.FirstOrDefault(search => NamesInput(path) && Matches(search.Pattern, path)).Word;
    }

    private static bool Matches(string pattern, string path) =>
        Path.GetFileName(path) is var name
        && !name.StartsWith('.')
        && FileSystemName.MatchesSimpleExpression(pattern, name, ignoreCase: !OperatingSystem.IsLinux());

    private static IEnumerable<string> Within(string folder, Func<string, string[]> list) =>
        list(folder.Length == 0 ? "." : folder)
            .Select(path => Path.Join(folder, Path.GetFileName(path)))
            .Order(StringComparer.Ordinal);

    private void Expand(string word)
    {
        if (Location.IsFolder(word) && !foldersAreStacks)
        {
            if (!Take(Search(word, word, ["*"])))
            {
                throw new IOException(
                    $"{word}: the folder holds no {Noun}s.{(Directory.EnumerateDirectories(word).Any() ? $" For those in its subfolders, give '{Path.Join(word, "**", "*")}'." : "")}"
                );
            }
            NoteLeftOut(word);
        }
        else if (!Path.Exists(word) && word.AsSpan().ContainsAny('*', '?'))
        {
            string root = Path.GetPathRoot(word) ?? "";
            string[] parts = word[root.Length..]
                .Split(['/', Path.DirectorySeparatorChar], StringSplitOptions.RemoveEmptyEntries);
            if (!Take(Search(word, root, parts is [.., "**"] ? [.. parts, "*"] : parts)))
                throw new IOException($"{word}: no {Noun} matches this pattern.");
        }
        else
        {
            Take([Path.TrimEndingDirectorySeparator(word)]);
        }
    }

    private bool NamesInput(string path) =>
        areTables
            ? path.EndsWith(CsvWriter.Extension, StringComparison.OrdinalIgnoreCase)
            : Location.NamesImage(path) || NamesNetwork(path);

    private bool NamesNetwork(string path)
    {
        if (!kinds.Contains(ValueKind.Network) || !NetworkFile.NamesInput(path))
            return false;
        string folder = Path.GetDirectoryName(Path.GetFullPath(path)) ?? "";
        if (!holdsImages.TryGetValue(folder, out bool holds))
        {
            holdsImages[folder] = holds =
                Location.IsFolder(folder) && Location.ItemsIn(folder).Any(Location.NamesImage);
        }
        return !holds;
    }

    private void NoteLeftOut(string folder)
    {
        var others = Directory
            .EnumerateFiles(folder)
            .Where(path => !NamesInput(path) && !Path.GetFileName(path).StartsWith('.'))
            .Where(path => Path.GetExtension(path) is not (".img" or ".raw" or ".zraw"))
            .Order(StringComparer.Ordinal)
            .ToList();
        if (others.Count == 0)
            return;
        var (have, were) = others.Count == 1 ? ("has", "was") : ("have", "were");
        Notes.Add(
            $"{folder}: {others.Count} of its files, such as {Path.GetFileName(others[0])}, "
                + $"{have} no {Noun}'s extension and {were} left out."
        );
    }

    private bool Take(IEnumerable<string> paths)
    {
        bool any = false;
        foreach (string path in paths)
        {
            any = true;
            if (known.Add(Path.GetFullPath(path)))
            {
                Paths.Add(
                    path.StartsWith("./", StringComparison.Ordinal) && path.Length > 2 ? path[2..].TrimStart('/') : path
                );
            }
        }

        return any;
    }

    private IEnumerable<string> Search(string word, string folder, string[] parts)
    {
        string real = RealPath.Of(folder.Length == 0 ? "." : folder);
        if (!Location.IsFolder(real))
            return [];
        if (parts is ["**", .. var rest])
        {
            if (RealPath.Comparer.Equals(real, RealPath.Of(outputFolder)))
            {
                searchedBelow.Add(
                    (word, Path.TrimEndingDirectorySeparator(real) + Path.DirectorySeparatorChar, parts[^1])
                );
            }
            return Search(word, folder, rest)
                .Concat(
                    Subfolders("*")
                        .Where(below => new DirectoryInfo(below).LinkTarget is null)
                        .SelectMany(below => Search(word, below, parts))
                );
        }

        if (parts.Length > 1)
        {
            return (
                parts[0].AsSpan().ContainsAny('*', '?') ? Subfolders(parts[0]) : [Path.Join(folder, parts[0])]
            ).SelectMany(below => Search(word, below, parts[1..]));
        }
        searched[real] = [.. searched.GetValueOrDefault(real, []), (word, parts[0])];

        // A pattern that spells out an extension takes its files whatever they are.
        bool isExact =
            Path.GetExtension(parts[0]) is { Length: > 1 } extension && !extension.AsSpan().ContainsAny('*', '?');
        return Within(folder, within => Location.ItemsIn(within))
            .Where(path => Matches(parts[0], path) && (isExact || NamesInput(path)))
            .Concat(foldersAreStacks ? Subfolders(parts[0]) : []);

        IEnumerable<string> Subfolders(string pattern) =>
            Within(folder, Directory.GetDirectories)
                .Where(below =>
                    Matches(pattern, below)
                    && Location.IsFolder(below)
                    && !RealPath.Comparer.Equals(RealPath.Of(below), RealPath.Of(outputFolder))
                    && !StudyFolder.HoldsStudy(below)
                );
    }
}
