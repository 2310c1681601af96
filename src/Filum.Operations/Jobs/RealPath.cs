namespace Filum.Operations.Jobs;

/// <summary>Tells whether two paths lead to the same file.</summary>
internal static class RealPath
{
    private const int MostLinks = 40;

    /// <summary>Compares as the platform's usual file system does.</summary>
    public static StringComparer Comparer =>
        OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;

    /// <summary>The full path with every symbolic link in it followed. The file need not exist.</summary>
    public static string Of(string path) => Follow(Path.GetFullPath(path), 0);

    private static string Follow(string path, int links)
    {
        path = Path.TrimEndingDirectorySeparator(path);
        if (Path.GetDirectoryName(path) is not { } parent)
            return path;
        string folder = Follow(parent, links);
        string here = Path.GetFullPath(Path.GetFileName(path), folder);
        return links < MostLinks && new FileInfo(here).LinkTarget is { } target
            ? Follow(Path.Combine(folder, target), links + 1)
            : here;
    }
}
