using Filum.IO.Dicom;
using Filum.IO.Reading;
using Filum.IO.Tiff;
using Filum.IO.Tiff.Instruments;

namespace Filum.IO;

/// <summary>Images that span several files of an ordinary folder, any of which leads to the whole.</summary>
internal static class FileSets
{
    /// <summary>
    /// The files of the image that a file is a part of, by their names in its folder; none if it stands alone or cannot
    /// be read, which reading it will tell.
    /// </summary>
    public static IReadOnlyList<string> PartsOf(string path)
    {
        try
        {
            if (NdTiffFiles.PartsOf(path) is { Count: > 0 } stacks)
                return stacks;
            if (!OmeWriter.IsAskedFor(path) || !(new FileInfo(path) is { Exists: true, Length: > 0 }))
                return [];
            using var file = new InputFile(path, new(), default);
            return OmeDescription.PartsOf(file);
        }
        catch (Exception exception) when (FileErrors.IsFailure(exception) || exception is ImageFileException)
        {
            return [];
        }
    }

    /// <summary>The first file of a folder whose images are all parts of one; else null.</summary>
    public static string? FirstPartIn(string folder)
    {
        string stacks = NdTiffFiles.FolderOfStacks(folder);
        string[] images = [.. Directory.GetFiles(stacks).Where(Location.NamesImage).Order(StringComparer.Ordinal)];
        return images is [var first, ..] && !images.Select(Path.GetFileName).Except(PartsOf(first)).Any()
            ? first
            : null;
    }

    /// <summary>Whether the files in a folder are not images each, but the slices of a DICOM volume.</summary>
    public static bool IsDicomVolume(string folder) => DicomFolder.HoldsSlices(folder);

    /// <summary>Whether a folder can be read as DICOM, if only by its subfolders.</summary>
    public static bool IsDicomDisc(string folder) => DicomFolder.Recognizes(folder);

    /// <inheritdoc cref="Privacy.IsBrokenBy"/>
    public static bool NamesPatient(string path, string typed) => DicomFolder.NamesPatient(path, typed);

    /// <summary>Whether a file is DICOM, which often has no extension.</summary>
    public static bool IsDicom(string path) => DicomFolder.IsDicom(path);

    /// <summary>
    /// The files whose content counts where a folder is read as one image that does not list them; else null.
    /// </summary>
    public static IEnumerable<string>? UnlistedFilesOf(Location folder) =>
        folder.Kind == PathKind.FolderImage ? folder.Files()
        : DicomFolder.Recognizes(folder.Path) ? DicomFolder.FilesIn(folder.Path)
        : null;
}
