using Filum.IO;

namespace Filum.Operations.Catalog;

/// <summary>Pairs the images of two folders by the longest common start of their names.</summary>
internal static class FilePairing
{
    /// <summary>A folder's images, in order.</summary>
    public static string[] ImagesIn(string folder)
    {
        string[] images = [.. Location.ItemsIn(folder).Where(Location.NamesImage)];
        return images.Length > 0 ? images : throw new IOException($"{folder}: the folder holds no images.");
    }

    /// <summary>
    /// Each file's partner in a folder. With <paramref name="all"/>, none of the folder's may be left over.
    /// </summary>
    /// <exception cref="IOException">A file has no partner, or two.</exception>
    public static string[] Partners(string[] files, string folder, bool all)
    {
        var found = EachPartner(files, folder);
        string[] candidates = CandidatesIn(folder);
        string[] partners = Array.ConvertAll(files, file =>
            found[file].Partner ?? throw new IOException(found[file].WhyNot)
        );
        return all && candidates.Except(partners).FirstOrDefault() is { } left
            ? throw new IOException(
                $"{left}: it is left over, with no partner among the {files.Length} images to be scored. Files are paired by the start of their names."
            )
            : partners;
    }

    /// <summary>
    /// Each file's partner in a folder, or why it has none. Of files that would share one, only the nearest gets it.
    /// </summary>
    public static Dictionary<string, (string? Partner, string? WhyNot)> EachPartner(
        IEnumerable<string> files,
        string folder
    )
    {
        string[] candidates = CandidatesIn(folder);
        Dictionary<string, (string? Partner, string? WhyNot)> found = [];
        foreach (string file in files)
        {
            try
            {
                found[file] = (Nearest(file, Neighbors(file, candidates, folder), folder), null);
            }
            catch (IOException exception)
            {
                found[file] = (null, exception.Message);
            }
        }

        foreach (
            var shared in found
                .Where(pair => pair.Value.Partner is not null)
                .GroupBy(pair => pair.Value.Partner ?? "", pair => pair.Key)
                .ToList()
        )
        {
            string[] rivals = [.. shared.OrderByDescending(file => CommonStart(file, shared.Key))];
            bool isTied = rivals.Length > 1 && CommonStart(rivals[0], shared.Key) == CommonStart(rivals[1], shared.Key);
            foreach (var (place, file) in rivals.Index().Skip(isTied ? 0 : 1))
            {
                found[file] = (
                    null,
                    $"{file}: it has no partner of its own in {folder}: the nearest name, {Path.GetFileName(shared.Key)}, goes {(isTied ? "as well " : "")}with {Path.GetFileName(rivals[place == 0 ? 1 : 0])}."
                );
            }
        }

        return found;
    }

    /// <summary>The warning about a pair whose names part within a word, or null.</summary>
    public static string? Doubt(string file, string partner) =>
        IsDoubtful(file, partner)
            ? $"{Path.GetFileName(file)} was paired with {Path.GetFileName(partner)}, although their names part within a word. Check the pairs."
            : null;

    /// <summary>What a folder offers as partners: its images, or if it has none, its networks.</summary>
    private static string[] CandidatesIn(string folder)
    {
        string[] items = Location.ItemsIn(folder);
        string[] networks = Array.FindAll(items, NetworkFile.NamesInput);
        return networks.Length > 0 && !items.Any(Location.NamesImage) ? networks : ImagesIn(folder);
    }

    /// <summary>Whether two names part within a word, as those of a left and a right eye do.</summary>
    private static bool IsDoubtful(string file, string partner) =>
        CommonStart(file, partner) is > 0 and var length
        && Array.TrueForAll([Path.GetFileName(file), Path.GetFileName(partner)], name =>
            length < name.Length && char.IsLetterOrDigit(name[length - 1]) && char.IsLetter(name[length])
        );

    /// <summary>The names that start most like a file's lie next to its own place among the sorted ones.</summary>
    private static string[] Neighbors(string file, string[] candidates, string folder)
    {
        int place = Array.BinarySearch(
            candidates,
            Path.Combine(folder, Path.GetFileName(file)),
            StringComparer.Ordinal
        );
        int start = place = place < 0 ? ~place : place;
        int end = place;
        int longest = Math.Max(
            1,
            candidates[Math.Max(place - 1, 0)..Math.Min(place + 1, candidates.Length)]
                .Max(candidate => CommonStart(file, candidate))
        );
        while (start > 0 && CommonStart(file, candidates[start - 1]) == longest)
            start--;
        while (end < candidates.Length && CommonStart(file, candidates[end]) == longest)
            end++;
        return end > start ? candidates[start..end] : candidates[..1];
    }

    private static string Nearest(string file, string[] candidates, string folder)
    {
        int longest = candidates.Max(candidate => CommonStart(file, candidate));
        return Array.FindAll(candidates, candidate => CommonStart(file, candidate) == longest) switch
        {
            _ when longest == 0 => throw new IOException(
                $"{file}: no name in {folder} starts as this one does, so it has no partner."
            ),
            [var only]
                when CutsNumber(file, longest)
                    || CutsNumber(only, longest)
                    || Array.TrueForAll([file, only], path =>
                        Path.GetFileName(path.AsSpan()).IndexOfAnyInRange('0', '9') == longest
                    ) => throw new IOException(
                $"{file}: it has no partner in {folder}: the nearest name, {Path.GetFileName(only)}, has another number."
            ),
            [var only] => only,
            var tied => Array.FindAll(tied, other => !CutsNumber(other, longest)) is [var whole]
            && !CutsNumber(file, longest)
                ? whole
                : throw new IOException(
                    $"{file}: {Path.GetFileName(tied[0])} and {Path.GetFileName(tied[1])} in {folder} start equally like its name, so it has no one partner."
                ),
        };
    }

    private static int CommonStart(string first, string second) =>
        Path.GetFileName(first.AsSpan()).CommonPrefixLength(Path.GetFileName(second.AsSpan()));

    /// <summary>Whether a name's start ends within a number, as "1" does in "12_truth".</summary>
    private static bool CutsNumber(string path, int length) =>
        Path.GetFileName(path) is var name
        && length < name.Length
        && char.IsAsciiDigit(name[length - 1])
        && char.IsAsciiDigit(name[length]);
}
