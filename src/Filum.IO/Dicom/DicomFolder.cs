using Filum.Imaging;
using Filum.IO.Reading;

namespace Filum.IO.Dicom;

/// <summary>The DICOM files of a folder, whose names say nothing and often have no extension.</summary>
internal static class DicomFolder
{
    /// <summary>A disc has folders for the patient, the study and the series, below one for them all.</summary>
    private const int MostNesting = 4;

    /// <summary>
    /// Whether most of a folder's images are DICOM; or if it has none, whether its subfolders hold some.
    /// </summary>
    public static bool Recognizes(string folder)
    {
        int others = Directory.EnumerateFiles(folder).Count(IsNamedOtherwise);
        return (others == 0 ? FilesIn(folder) : OwnFiles(folder)).Skip(Math.Max(0, others - 1)).Any();
    }

    /// <summary>Those of a folder, in order; or if it has none, those of its subfolders.</summary>
    public static IEnumerable<string> FilesIn(string folder, int nesting = MostNesting) =>
        OwnFiles(folder).Any() || nesting == 0
            ? OwnFiles(folder)
            : new DirectoryInfo(folder)
                .EnumerateDirectories("*", new EnumerationOptions())
                .Where(below => below.LinkTarget is null)
                .Select(below => Path.Join(folder, below.Name))
                .Where(Location.IsFolder)
                .Order(StringComparer.Ordinal)
                .SelectMany(below => FilesIn(below, nesting - 1));

    /// <summary>Whether two of a folder's own files are slices of one series.</summary>
    public static bool HoldsSlices(string folder)
    {
        HashSet<string> series = [];
        foreach (string path in OwnFiles(folder))
        {
            try
            {
                if (
                    Parse(path, default) is { Frames: 1 } file
                    && DicomStacking.IsSlice(DicomFrame.AllOf(file)[0])
                    && !series.Add(file.Attributes.Text(DicomTag.Series))
                )
                {
                    return true;
                }
            }
            catch (Exception exception) when (FileErrors.IsFailure(exception) || exception is ImageFileException)
            {
                // Reading it will tell.
            }
        }
        return false;
    }

    /// <summary>
    /// Whether a file is DICOM, by its extension or else its first bytes. The index of a disc does not count.
    /// </summary>
    public static bool IsDicom(string path)
    {
        if (Path.GetFileName(path) is ['.', ..] or "DICOMDIR" || IsNamedOtherwise(path))
            return false;
        if (ImageFormat.Named(path) == DicomFormat.Instance)
            return true;

        // A pipe has no length either, and opening one would wait for ever.
        if (new FileInfo(path) is not { Exists: true, Length: > 0 })
            return false;
        try
        {
            using var file = new InputFile(path, new(), default);
            byte[] start = file.Read(0, Math.Min(file.Length, DicomParser.LeadBytes));

            // Bare samples may start like an old file without the marker.
            bool mayBeSamples = Path.GetExtension(path).ToLowerInvariant() is ".img" or ".raw" or ".zraw" or ".gz";
            return mayBeSamples ? DicomFormat.HasMarker(start) : DicomFormat.Instance.Recognizes(start);
        }
        catch (Exception exception) when (FileErrors.IsFailure(exception))
        {
            return false;
        }
    }

    /// <inheritdoc cref="Privacy.IsBrokenBy"/>
    public static bool NamesPatient(string path, string typed)
    {
        try
        {
            string? first =
                Location.IsFolder(path) ? OwnFiles(path).FirstOrDefault()
                : IsDicom(path) ? path
                : null;
            return first is not null && new Privacy([Parse(first, default)]).IsBrokenBy(path, typed);
        }
        catch (Exception exception) when (FileErrors.IsFailure(exception) || exception is ImageFileException)
        {
            return false;
        }
    }

    /// <summary>The images of a folder, each once. A damaged file is an error, since it may be a slice.</summary>
    public static List<DicomFile> Read(InputFile folder)
    {
        string[] paths = [.. FilesIn(folder.GivenPath)];
        var parsed = new DicomFile?[paths.Length];
        var failures = new string?[paths.Length];
        ParallelLoop.For(paths.Length, folder.Execution with { Progress = null }, index =>
        {
            try
            {
                parsed[index] = Parse(paths[index], folder.Execution);
            }
            catch (Exception exception) when (FileErrors.IsFailure(exception) || exception is ImageFileException)
            {
                failures[index] = (exception as ImageFileException ?? FileErrors.OfReading("", exception)).Cause;
            }
        });
        DicomFile[] files = [.. parsed.OfType<DicomFile>()];
        if (Array.FindIndex(failures, failure => failure is not null) is >= 0 and int failed)
        {
            string name = Path.GetRelativePath(folder.GivenPath, paths[failed]);
            string which =
                files.Length > 0 && new Privacy(files).Allows(name)
                    ? name
                    : $"number {failed + 1}, in the order of their names,";
            throw new InvalidDataException($"Its file {which} cannot be used. {failures[failed]}");
        }

        var images = files.Where(file => file.Pixels is not null).ToList();
        int others =
            Directory
                .EnumerateFiles(folder.GivenPath)
                .Where(path => Path.GetFileName(path) is not (['.', ..] or "DICOMDIR"))
                .Except(paths)
                .Count()
            + files.Length
            - images.Count;
        if (others > 0)
            folder.Note($"Files that are no DICOM images were left out: {others}.");
        var distinct = images.DistinctBy(IdentityOf).ToList();
        if (distinct.Count < images.Count)
            folder.Note($"Files that are copies of others were left out: {images.Count - distinct.Count}.");
        return distinct;
    }

    /// <summary>Some programs give all the files that they write one UID.</summary>
    private static object IdentityOf(DicomFile file) =>
        file.Attributes.Has(DicomTag.SopInstance)
            ? string.Join(
                ' ',
                new[]
                {
                    DicomTag.SopInstance,
                    DicomTag.Series,
                    DicomTag.InstanceNumber,
                    DicomTag.Position,
                    DicomTag.SliceLocation,
                    DicomTag.TemporalPosition,
                    DicomTag.TriggerTime,
                    DicomTag.AcquisitionNumber,
                }.Select(file.Attributes.Text)
            )
            : file;

    private static DicomFile Parse(string path, Execution execution)
    {
        if (new FileInfo(path).Length == 0)
            throw new InvalidDataException("The file is empty.");
        using var file = new InputFile(path, new(), execution);
        return new(file);
    }

    private static bool IsNamedOtherwise(string path) =>
        Location.NamesImage(path) && ImageFormat.Named(path) != DicomFormat.Instance;

    private static IEnumerable<string> OwnFiles(string folder) =>
        Directory.EnumerateFiles(folder).Order(StringComparer.Ordinal).Where(IsDicom);
}
