namespace Filum.IO;

/// <summary>
/// Turns failures into <see cref="ImageFileException"/>s. Readers and writers throw an
/// <see cref="InvalidDataException"/> whose message is the cause, and the path is added here.
/// </summary>
internal static class FileErrors
{
    /// <summary>Whether an exception tells of a bad file or a failing disk, and does not name the file yet.</summary>
    public static bool IsFailure(Exception exception) =>
        exception is (IOException and not ImageFileException) or UnauthorizedAccessException or InvalidDataException
        || IsTooLarge(exception);

    /// <summary>Refuses a path that cannot name a file.</summary>
    public static void CheckName(string path, bool mayBeFolder = false)
    {
        if (string.IsNullOrWhiteSpace(path) || path.Contains('\0'))
            throw new ImageFileException(path, "This is not a file name.");
        if (!mayBeFolder && Directory.Exists(path))
            throw new ImageFileException(path, "This is a folder. Name a file.");
    }

    /// <summary>Reads from a file, and names it in any failure.</summary>
    public static T Reading<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (OutOfMemoryException exception)
        {
            throw new ImageFileException(
                path,
                "There is not enough memory to read it.",
                ImageFileProblem.OverMemoryLimit,
                exception
            );
        }
        catch (Exception exception) when (IsFailure(exception))
        {
            throw OfReading(path, exception);
        }
    }

    /// <summary>Tidies up, which must not hide the failure that called for it.</summary>
    public static void Ignoring(Action action)
    {
        try
        {
            action();
        }
        catch (Exception exception) when (IsFailure(exception))
        {
            // The first failure is the one to tell.
        }
    }

    public static ImageFileException OfReading(string path, Exception exception) =>
        new(
            path,
            exception switch
            {
                InvalidDataException => exception.Message,
                FileNotFoundException when path.Contains('\uFFFD', StringComparison.Ordinal) =>
                    "Its name is not in UTF-8, so it cannot be opened. Rename it.",
                FileNotFoundException or DirectoryNotFoundException =>
                    "There is no such file. Check its name and folder.",
                UnauthorizedAccessException => "You have no permission to read this file.",
                _ => $"The file cannot be read: {Reason(exception)}.",
            },
            innerException: exception
        );

    public static ImageFileException OfWriting(string path, Exception exception) =>
        new(
            path,
            exception switch
            {
                InvalidDataException => exception.Message,
                FileNotFoundException or DirectoryNotFoundException =>
                    $"The folder {Path.GetDirectoryName(path)} does not exist. Create it first.",
                UnauthorizedAccessException => "You have no permission to write there. Choose another folder.",
                _ when IsDiskFull(exception) => "The disk is full. Free some space, or write to another disk.",
                _ when IsTooLarge(exception) =>
                    "The file is larger than this disk or account allows. Write to another disk.",
                _ => $"The file cannot be written: {Reason(exception)}.",
            },
            innerException: exception
        );

    /// <summary>ENOSPC, and Windows' ERROR_DISK_FULL and ERROR_HANDLE_DISK_FULL.</summary>
    private static bool IsDiskFull(Exception exception) => (uint)exception.HResult is 28 or 0x80070070 or 0x80070027;

    /// <summary>EFBIG, as on FAT32 or under <c>ulimit -f</c>, which .NET reports as a bad argument.</summary>
    private static bool IsTooLarge(Exception exception) =>
        exception is ArgumentOutOfRangeException && exception.TargetSite?.DeclaringType == typeof(RandomAccess);

    /// <summary>The system's words, without the path that .NET appends to them.</summary>
    private static string Reason(Exception exception) => exception.Message.Split(" : '")[0].TrimEnd('.');
}
