namespace Filum.Operations;

/// <summary>Pairs the images of two folders by the longest common start of their names.</summary>
internal static class FilePairing
{
    /// <summary>A folder's images, in order.</summary>
    public static string[] ImagesIn(string folder)
    {
        string[] images = [.. Directory.GetFiles(folder).Order(StringComparer.Ordinal).Where(InputList.IsImage)];
        return images.Length > 0 ? images : throw new IOException($"{folder}: the folder holds no images.");
    }

    /// <summary>Each file's partner in a folder. With <paramref name="all"/>, none of the folder's may be left over.</summary>
    /// <exception cref="IOException">A file has no partner, or two.</exception>
    public static string[] Partners(string[] files, string folder, bool all)
    {
        string[] candidates = ImagesIn(folder), partners = Array.ConvertAll(files, file => Nearest(file, candidates, folder));
        foreach (var shared in files.Zip(partners).GroupBy(pair => pair.Second, pair => pair.First).Where(group => group.Count() > 1))
        {
            string[] rivals = [.. shared.OrderBy(file => CommonStart(file, shared.Key))];
            throw new IOException($"{rivals[0]}: it has no partner of its own in {folder}: the nearest name, {Path.GetFileName(shared.Key)}, goes with {Path.GetFileName(rivals[^1])}.");
        }

        return all && candidates.Except(partners).FirstOrDefault() is { } left
            ? throw new IOException($"{left}: it is left over, with no partner among the {files.Length} images to be scored. Files are paired by the start of their names.")
            : partners;
    }

    /// <summary>One file's partner among a folder's <see cref="ImagesIn"/>. The names that start most like it lie next to its own place among them.</summary>
    /// <exception cref="IOException">It has none, or two.</exception>
    public static string Partner(string file, string[] candidates, string folder)
    {
        int place = Array.BinarySearch(candidates, Path.Combine(folder, Path.GetFileName(file)), StringComparer.Ordinal), start = place = place < 0 ? ~place : place, end = place;
        int longest = Math.Max(1, candidates[Math.Max(place - 1, 0)..Math.Min(place + 1, candidates.Length)].Max(candidate => CommonStart(file, candidate)));
        while (start > 0 && CommonStart(file, candidates[start - 1]) == longest)
            start--;
        while (end < candidates.Length && CommonStart(file, candidates[end]) == longest)
            end++;
        return Nearest(file, end > start ? candidates[start..end] : candidates[..1], folder);
    }

    /// <summary>Whether two names part within a word, as those of a left and a right eye do.</summary>
    public static bool IsDoubtful(string file, string partner) =>
        CommonStart(file, partner) is > 0 and var length && Array.TrueForAll([Path.GetFileName(file), Path.GetFileName(partner)], name =>
            length < name.Length && char.IsLetterOrDigit(name[length - 1]) && char.IsLetter(name[length]));

    private static string Nearest(string file, string[] candidates, string folder)
    {
        int longest = candidates.Max(candidate => CommonStart(file, candidate));
        return Array.FindAll(candidates, candidate => CommonStart(file, candidate) == longest) switch
        {
            _ when longest == 0 => throw new IOException($"{file}: no name in {folder} starts as this one does, so it has no partner."),
            [var only] when CutsNumber(file, longest) || CutsNumber(only, longest) =>
                throw new IOException($"{file}: it has no partner in {folder}: the nearest name, {Path.GetFileName(only)}, has another number."),
            [var only] => only,
            var tied => Array.FindAll(tied, other => !CutsNumber(other, longest)) is [var whole] && !CutsNumber(file, longest)
                ? whole
                : throw new IOException($"{file}: {Path.GetFileName(tied[0])} and {Path.GetFileName(tied[1])} in {folder} start equally like its name, so it has no one partner."),
        };
    }

    private static int CommonStart(string first, string second) => Path.GetFileName(first.AsSpan()).CommonPrefixLength(Path.GetFileName(second.AsSpan()));

    /// <summary>Whether a name's start ends within a number, as "1" does in "12_truth".</summary>
    private static bool CutsNumber(string path, int length) =>
        Path.GetFileName(path) is var name && length < name.Length && char.IsAsciiDigit(name[length - 1]) && char.IsAsciiDigit(name[length]);
}
