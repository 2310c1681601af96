using Filum.IO.Reading;

namespace Filum.IO.Slices;

/// <summary>Tells the slices in a folder from its other files.</summary>
internal static class SliceFiles
{
    /// <summary>
    /// The images of a folder. A file that only looks like a slice by its name is one too, so that it fails and is not
    /// passed over.
    /// </summary>
    public static List<string> Find(string folder, Action<string> note)
    {
        string[] all =
        [
            .. Directory
                .GetFiles(folder)
                .Where(path => !Path.GetFileName(path).StartsWith('.'))
                .Order(StringComparer.Ordinal),
        ];

        // The samples of a NIfTI pair come with their header.
        var paired = all.Where(path => path.EndsWith(".hdr", StringComparison.OrdinalIgnoreCase))
            .Select(path => path[..^3] + "img")
            .ToHashSet(StringComparer.OrdinalIgnoreCase);
        all = [.. all.Where(path => !paired.Contains(path))];
        var images = all.Where(path => HasImageExtension(path) || IsImage(path)).ToHashSet();
        var patterns = images.Select(SliceNames.Pattern).ToHashSet();
        var slices = all.Where(path => patterns.Contains(SliceNames.Pattern(path))).ToList();
        if (slices.Count == 0)
        {
            throw new InvalidDataException(
                all.Select(path => ForeignFormats.Explain(Start(path))).FirstOrDefault(cause => cause is not null)
                    ?? "This folder holds no images. Name a file, or a folder of numbered slices."
            );
        }
        if (all.Except(slices).Select(Path.GetFileName).ToList() is [var name, .. var others])
        {
            note(
                $"{name}{(others.Count > 0 ? $" and {others.Count} more are no images, and were" : " is no image, and was")} left out."
            );
        }
        return slices;
    }

    private static bool HasImageExtension(string path) => ImageFormat.Named(path) is not null;

    private static bool IsImage(string path)
    {
        byte[] start = Start(path);
        return ImageFormat.All.Any(format => format.Recognizes(start));
    }

    private static byte[] Start(string path)
    {
        // A pipe has no length either, and opening one would wait for ever.
        if (new FileInfo(path).Length == 0)
            return [];
        using var file = new InputFile(path, new(), default);
        return file.Read(0, Math.Min(file.Length, 512));
    }
}
