using System.Diagnostics.CodeAnalysis;

namespace Filum.IO;

/// <summary>What a path leads to.</summary>
internal enum PathKind
{
    /// <summary>Nothing.</summary>
    Missing,

    /// <summary>A file.</summary>
    File,

    /// <summary>A folder that is one image, in a <see cref="FolderFormat"/>.</summary>
    FolderImage,

    /// <summary>Any other folder: of slices, of separate images, or for outputs.</summary>
    Folder,
}

/// <summary>The one place that decides what a path is.</summary>
/// <param name="Path">The path, as it was given.</param>
/// <param name="Kind">What it leads to.</param>
/// <param name="Format">The format of a <see cref="PathKind.FolderImage"/>.</param>
internal sealed record Location(string Path, PathKind Kind, FolderFormat? Format = null)
{
    /// <summary>Whether it is a folder on the disk, be it one image or not.</summary>
    public bool IsDirectory => Kind is PathKind.Folder or PathKind.FolderImage;

    /// <summary>Looks at a path.</summary>
    /// <param name="path">The path; null leads to nothing.</param>
    public static Location Of(string? path)
    {
        if (!Directory.Exists(path))
            return new(path ?? "", File.Exists(path) ? PathKind.File : PathKind.Missing);
        var format = ImageFormat.All.OfType<FolderFormat>().FirstOrDefault(one => one.RecognizesFolder(path));
        return new(path, format is null ? PathKind.Folder : PathKind.FolderImage, format);
    }

    /// <summary>Whether a path is a folder that is no image in itself.</summary>
    public static bool IsFolder([NotNullWhen(true)] string? path) => Of(path).Kind == PathKind.Folder;

    /// <summary>Whether a name is that of an image. Of a header and its data file, only the header counts.</summary>
    public static bool NamesImage(string path)
    {
        bool isHidden = System.IO.Path.GetFileName(path).StartsWith('.');
        bool isDataFile = Ends(".img") && File.Exists(System.IO.Path.ChangeExtension(path, ".hdr"));
        return !isHidden && !isDataFile && ImageFormat.Named(path) is not null;

        bool Ends(string extension) => path.EndsWith(extension, StringComparison.OrdinalIgnoreCase);
    }

    /// <summary>What in a folder could be an input, in order: its files, and the folders that are images.</summary>
    public static string[] ItemsIn(string folder)
    {
        var images = Directory.GetDirectories(folder).Where(below => Of(below).Kind == PathKind.FolderImage);
        return [.. Directory.GetFiles(folder).Concat(images).Order(StringComparer.Ordinal)];
    }

    /// <summary>The files that reading it as an image may touch, in order.</summary>
    public IEnumerable<string> Files() =>
        Kind switch
        {
            PathKind.File => [Path],
            PathKind.Folder => Directory.GetFiles(Path).Order(StringComparer.Ordinal),
            PathKind.FolderImage => Directory
                .GetFiles(Path, "*", SearchOption.AllDirectories)
                .Order(StringComparer.Ordinal),
            _ => [],
        };
}
