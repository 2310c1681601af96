namespace Filum.IO.Dicom;

/// <summary>
/// Keeps the names and IDs of patients out of messages. Scanners and people put them into the names of files and the
/// descriptions of series.
/// </summary>
internal sealed class Privacy(IEnumerable<DicomFile> files)
{
    private readonly HashSet<string> words =
    [
        .. files
            .SelectMany(file =>
                file.Attributes.Text(DicomTag.PatientName)
                    .Split('^', '=', ' ', ',')
                    .Where(word => word.Length > 1)
                    .Append(file.Attributes.Text(DicomTag.PatientId))
            )
            .Where(word => word.Length > 0),
    ];

    /// <summary>Whether a text may be shown. Beyond ASCII, a name may be spelled in another character set.</summary>
    public bool Allows(string text) =>
        text.All(letter => letter is >= ' ' and <= '~')
        && !words.Any(word => text.Contains(word, StringComparison.OrdinalIgnoreCase));
}
