namespace Filum.IO.Dicom;

/// <summary>
/// Keeps the names and IDs of patients out of messages. Scanners and people put them into the names of files and the
/// descriptions of series.
/// </summary>
internal sealed class Privacy(IEnumerable<DicomFile> files)
{
    /// <summary>A shorter word is in many a path by chance, and tells nobody apart.</summary>
    private const int LeastTelling = 4;

    private readonly HashSet<string> words = [.. files.SelectMany(file => WordsOf(file.Attributes))];

    /// <summary>Whether a text may be shown. Beyond ASCII, a name may be spelled in another character set.</summary>
    public bool Allows(string text) =>
        text.All(letter => letter is >= ' ' and <= '~') && !words.Any(word => Holds(text, word));

    /// <summary>Whether a path tells more of the patient than the words do that the user typed to find it.</summary>
    public bool IsBrokenBy(string path, string typed) =>
        words.Any(word => word.Length >= LeastTelling && Holds(path, word) && !Holds(typed, word));

    private static bool Holds(string text, string word) => text.Contains(word, StringComparison.OrdinalIgnoreCase);

    private static IEnumerable<string> WordsOf(DicomDataset attributes)
    {
        string names = $"{attributes.Text(DicomTag.PatientName)} {attributes.Text(DicomTag.OtherPatientNames)}";
        string[] ids = [attributes.Text(DicomTag.PatientId), .. attributes.Text(DicomTag.OtherPatientIds).Split('\\')];
        return names
            .Split('^', '=', ' ', ',', '\\')
            .Where(word => word.Length > 1)
            .Concat(ids.Where(id => id.Length > 0))
            .Concat(ids.Select(id => id.TrimStart('0')).Where(id => id.Length >= LeastTelling));
    }
}
