using Filum.Imaging;
using Filum.IO.Dicom;
using Filum.IO.Nifti;
using Filum.IO.Reading;
using Filum.IO.Slices;

namespace Filum.IO;

/// <summary>Reads and writes image files.</summary>
public static class ImageFile
{
    /// <summary>
    /// Reads an image: a file, or a folder of numbered slices, of DICOM files or of an OME-Zarr. A file's content
    /// decides its format, whatever its extension.
    /// </summary>
    /// <exception cref="ImageFileException">The file cannot be used, for whatever reason.</exception>
    public static LoadedImage Read(string path, ReadOptions? options = null, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(path);
        execution.Report(0);
        return FileErrors.Reading(path, () => ReadAt(Location.Of(path), options ?? new(), execution));
    }

    /// <summary>
    /// Writes an image, unconverted, in the format that the extension names. The file appears whole or not at all.
    /// </summary>
    /// <exception cref="ImageFileException">
    /// The format cannot hold the image, or the file cannot be written.
    /// </exception>
    public static void Write(string path, MultichannelImage image, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(image);
        using var outputs = new OutputSet();
        outputs.Add(path, image, execution);
        outputs.Commit();
    }

    /// <inheritdoc cref="Write(string, MultichannelImage, Execution)"/>
    public static void Write(string path, Image image, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(image);
        Write(path, new MultichannelImage(image), execution);
    }

    /// <summary>How many frames a file has, from its header.</summary>
    /// <exception cref="ImageFileException">The file cannot be used, for whatever reason.</exception>
    internal static int CountFrames(string path, ReadOptions options, Execution execution)
    {
        try
        {
            return Read(path, options with { Frame = int.MaxValue }, execution with { Progress = null }).FrameCount;
        }
        catch (ImageFileException exception) when (exception.Problem == ImageFileProblem.NeedsFrame)
        {
            return exception.Available;
        }
    }

    internal static LoadedImage ReadAt(Location location, ReadOptions options, Execution execution)
    {
        if (Open(location, options, execution, inSlabs: false) is not var (opened, format))
            return new SliceFolder(location.Path, options).Read(execution);
        using var file = opened;
        var image = format.Read(file);
        execution.Report(1);
        return new(image, format, file.Notes, file.Files, file.Frames);
    }

    /// <summary>The file that holds an image, and its format; null for a folder of slices.</summary>
    internal static (InputFile File, ImageFormat Format)? Open(
        Location location,
        ReadOptions options,
        Execution execution,
        bool inSlabs
    )
    {
        string? path = location.Path;
        var ofFolder = location.Format
            ?? (
                location.Kind == PathKind.Folder && DicomFolder.Recognizes(path)
                    ? (ImageFormat)DicomFormat.Instance
                    : null
            );
        if (ofFolder is not null)
            return (InputFile.OfFolder(path, options, execution, inSlabs), ofFolder);
        if (location.Kind == PathKind.Folder)
            path = FileSets.FirstPartIn(path);
        if (path is null)
            return null;
        var file = new InputFile(path, options, execution) { InSlabs = inSlabs };
        try
        {
            return (file, Recognize(file));
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    internal static ImageFormat Recognize(InputFile file)
    {
        if (file.Length == 0)
            throw new InvalidDataException("The file is empty.");
        byte[] start = file.Read(0, Math.Min(file.Length, 512));
        return ImageFormat.All.FirstOrDefault(format => format.Claims(file))
            ?? ImageFormat.All.FirstOrDefault(format => format.Recognizes(start))
            ?? ImageFormat.All.FirstOrDefault(format => format.Presumes(file))
            ?? throw new InvalidDataException(
                ForeignFormats.Explain(start)
                    ?? ExplainBareSamples(file.Name)
                    ?? $"This is not an image in a format that Filum reads ({string.Join(", ", ImageFormat.All)})."
            );
    }

    private static string? ExplainBareSamples(string name) =>
        NiftiPair.Has(name, NiftiPair.Samples)
            ? "This seems to hold bare samples. They need their NIfTI or Analyze header beside them, as a .hdr file of the same name."
        : NiftiPair.Has(name, ".raw") || NiftiPair.Has(name, ".zraw")
            ? "This seems to hold bare samples. Name their .mhd or .nhdr header instead."
        : null;
}
