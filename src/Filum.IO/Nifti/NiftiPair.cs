namespace Filum.IO.Nifti;

/// <summary>The names of a header and its samples: <c>.hdr</c> and <c>.img</c>, each perhaps with <c>.gz</c>.</summary>
internal static class NiftiPair
{
    public const string Header = ".hdr";
    public const string Samples = ".img";

    public static bool IsGzipName(string path) => path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);

    public static bool Has(string path, string extension) =>
        Unzipped(path).EndsWith(extension, StringComparison.OrdinalIgnoreCase);

    /// <summary>The path with another extension, in capitals if its own is, and gzipped if it is.</summary>
    public static string Partner(string path, string extension)
    {
        string plain = Unzipped(path);
        string own = Path.GetExtension(plain);
        bool capitals = own.Any(char.IsUpper) && !own.Any(char.IsLower);
        return plain[..^own.Length] + (capitals ? extension.ToUpperInvariant() : extension) + path[plain.Length..];
    }

    /// <summary>
    /// The name of the partner that exists, of those that differ in letter case or compression; the likeliest first.
    /// </summary>
    public static string? Find(string path, string extension)
    {
        string stem = Path.ChangeExtension(Unzipped(path), null);
        string[] endings = IsGzipName(path) ? [".gz", ".GZ", ""] : ["", ".gz", ".GZ"];
        var others =
            from ending in endings
            from middle in new[] { extension, extension.ToUpperInvariant() }
            select stem + middle + ending;
        return Path.GetFileName(others.Prepend(Partner(path, extension)).FirstOrDefault(File.Exists));
    }

    private static string Unzipped(string path) => IsGzipName(path) ? path[..^3] : path;
}
