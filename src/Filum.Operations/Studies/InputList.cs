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
    private readonly Dictionary<string, bool> areVolumes = [];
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
    /// Adds a file's lines. A relative name or pattern starts at the current folder, or if there is nothing there, at
    /// the list's. A # at the start of a line or after a space begins a comment, unless the line names a file as it is.
    /// </summary>
    public void AddList(string path)
    {
        using var text = TextFile.Open(path, Notes.Add);
        Lists.Add(path);
        string home = Path.GetDirectoryName(path) ?? "";
        string[] words =
        [
            .. text.ReadToEnd().Split('\n', '\r').Select(line => WordOf(line, home)).Where(word => word.Length > 0),
        ];
        if (words.Length == 0)
            throw new IOException($"{path}: the list names no input. Give it one name on each line.");
        foreach (string word in words)
        {
            Expand(
                IsPattern(word) && !Matching(word).Any() && Matching(Path.Combine(home, word)).Any()
                    ? Path.Combine(home, word)
                    : word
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

    /// <summary>The name or the pattern on a line of a list; empty if it has none.</summary>
    private static string WordOf(string line, string home)
    {
        string bare = line.Trim();
        int comment =
            bare is ['"', .. var rest] && rest.IndexOf('"', StringComparison.Ordinal) is >= 0 and int end
                ? end + 2
                : Enumerable
                    .Range(0, bare.Length)
                    .FirstOrDefault(at => bare[at] == '#' && (at == 0 || char.IsWhiteSpace(bare[at - 1])), bare.Length);
        string word = bare[..comment].Trim().Trim('"');
        string[] spellings =
            bare.Length == 0 ? [] : [.. new[] { line, bare.Trim('"'), word }.Where(name => name.Length > 0)];
        return spellings.SelectMany(name => new[] { name, Path.Combine(home, name) }).FirstOrDefault(Path.Exists, word);
    }

    private static bool IsPattern(string word) => !Path.Exists(word) && word.AsSpan().ContainsAny('*', '?');

    private static bool Matches(string pattern, string path) =>
        Path.GetFileName(path) is var name
        && !name.StartsWith('.')
        && FileSystemName.MatchesSimpleExpression(pattern, name, ignoreCase: !OperatingSystem.IsLinux());

    private static IEnumerable<string> Within(string folder, Func<string, string[]> list) =>
        list(folder.Length == 0 ? "." : folder)
            .Select(path => Path.Join(folder, Path.GetFileName(path)))
            .Order(StringComparer.Ordinal);

    /// <summary>A study names its results and the rows of its reports by its inputs.</summary>
    private static string[] Discreet(string word, string[] found) =>
        found.Count(path => FileSets.NamesPatient(path, word)) is > 0 and int count
            ? throw new IOException(
                $"{word}: the paths of {count} of these DICOM inputs hold the patient's name or ID, which the study's results and reports would repeat. Rename them; or, if that may be, name them yourself, in a list file or by a pattern that the shell expands."
            )
            : found;

    private void Expand(string word)
    {
        if (Location.IsFolder(word) && !foldersAreStacks && !IsVolume(word))
        {
            string[] found = [.. Search(word, word, ["*"])];
            bool isOneHidden = found is [var only] && FileSets.NamesPatient(only, word);
            bool isDisc = !areTables && (found.Length == 0 || isOneHidden) && FileSets.IsDicomDisc(word);
            if (!Take(isDisc ? [Path.TrimEndingDirectorySeparator(word)] : Discreet(word, found)))
            {
                throw new IOException(
                    $"{word}: the folder holds no {Noun}s.{(Directory.EnumerateDirectories(word).Any() ? $" For those in its subfolders, give {Shell.File(Path.Join(word, "**", "*"))}." : "")}"
                );
            }
            NoteLeftOut(word);
        }
        else if (IsPattern(word))
        {
            if (!Take(Discreet(word, [.. Matching(word)])))
                throw new IOException($"{word}: no {Noun} matches this pattern.");
        }
        else
        {
            Take([Path.TrimEndingDirectorySeparator(word)]);
        }
    }

    private IEnumerable<string> Matching(string pattern)
    {
        string root = Path.GetPathRoot(pattern) ?? "";
        string[] parts = pattern[root.Length..]
            .Split(['/', Path.DirectorySeparatorChar], StringSplitOptions.RemoveEmptyEntries);
        return Search(pattern, root, parts is [.., "**"] ? [.. parts, "*"] : parts);
    }

    /// <summary>The slices of a DICOM series are one input, which is their folder.</summary>
    private bool IsVolume(string folder) =>
        !areTables
        && (
            areVolumes.TryGetValue(folder, out bool known)
                ? known
                : areVolumes[folder] = FileSets.IsDicomVolume(folder.Length == 0 ? "." : folder)
        );

    private bool NamesInput(string path) =>
        areTables
            ? path.EndsWith(CsvWriter.Extension, StringComparison.OrdinalIgnoreCase)
            : Location.NamesImage(path) || NamesNetwork(path) || FileSets.IsDicom(path);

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
            .Where(path => Path.GetExtension(path) is not (".img" or ".raw" or ".zraw" or ".ome" or ".index"))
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

                // The other files of an image that spans several would give the same image again.
                var parts = FileSets.PartsOf(path);
                known.UnionWith(parts.Select(part => Path.GetFullPath(Path.Join(Path.GetDirectoryName(path), part))));
                if (parts.Count > 1)
                    Notes.Add($"{path}: Its image spans {parts.Count} files, which are one input.");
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
            .Select(path =>
                !isExact && FileSets.IsDicom(path) && IsVolume(folder) ? (folder.Length == 0 ? "." : folder) : path
            )
            .Concat(Subfolders(parts[0]).Where(below => foldersAreStacks || IsVolume(below)));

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
