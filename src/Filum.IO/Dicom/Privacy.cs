using System.Text;
using System.Text.RegularExpressions;

namespace Filum.IO.Dicom;

/// <summary>
/// Keeps the names and IDs of patients out of messages. Scanners and people put them into the names of files and the
/// descriptions of series, often in another spelling or only in part.
/// </summary>
internal sealed partial class Privacy
{
    /// <summary>A shorter word is in many a path by chance, and tells nobody apart.</summary>
    private const int LeastTelling = 4;

    /// <summary>So many digits in a row of an ID tell it. Four may be a year.</summary>
    private const int TellingDigits = 5;

    /// <summary>The parts of the names, and the IDs, as they are written.</summary>
    private readonly HashSet<string> words = [];

    private readonly HashSet<string> foldedNames = [];

    /// <summary>The long numbers in the IDs, and all the digits of each as one, without leading zeros.</summary>
    private readonly HashSet<string> numbers = [];

    private readonly bool hasNameInOtherScript;

    public Privacy(IEnumerable<DicomFile> files)
    {
        foreach (string name in files.Select(file => NameOf(file.Attributes)).Distinct())
        {
            string[] parts = [.. name.Split('^', '=', ' ', ',', '\\', '-', '.').Where(part => part.Length > 1)];
            string[] folded = Array.ConvertAll(parts, Spelling.Fold);
            words.UnionWith(parts);
            foldedNames.UnionWith(folded.Where(part => part.Length > 1));
            hasNameInOtherScript |= !Ascii.IsValid(name) && !Array.Exists(folded, IsPrintableAscii);
        }
        foreach (string id in files.SelectMany(file => IdsOf(file.Attributes)).Where(id => id.Length > 0).Distinct())
        {
            words.Add(id);
            if (id.TrimStart('0') is { Length: >= LeastTelling } unpadded)
                words.Add(unpadded);
            var runs = NumbersIn(id).Append(DigitsOf(id).TrimStart('0'));
            numbers.UnionWith(runs.Where(run => run.Length >= TellingDigits));
        }
    }

    /// <summary>Whether a code, such as a modality, may be shown. Beyond ASCII, its character set is unsure.</summary>
    public bool AllowsCode(string text) =>
        IsPrintableAscii(text)
        && !words.Any(word => Holds(text, word))
        && !foldedNames.Any(name => Spells(text, name))
        && !HoldsPartOfNumber(text);

    /// <summary>
    /// Whether a text that a person may have typed may be shown. None may if a name is only in a script such as
    /// Cyrillic, which has too many Latin spellings to look for.
    /// </summary>
    public bool Allows(string text) => !hasNameInOtherScript && AllowsCode(text);

    /// <summary>
    /// Whether a path tells more of the patient than the words do that the user typed to find it. Only whole numbers
    /// count here, since the UIDs that name files hold any few digits by chance.
    /// </summary>
    public bool IsBrokenBy(string path, string typed) =>
        words.Any(word => word.Length >= LeastTelling && Holds(path, word) && !Holds(typed, word))
        || foldedNames.Any(name => name.Length >= LeastTelling && Spells(path, name) && !Spells(typed, name))
        || NumbersIn(path).Except(NumbersIn(typed)).Any(numbers.Contains);

    private static bool IsPrintableAscii(string text) => text.All(letter => letter is >= ' ' and <= '~');

    private static bool Holds(string text, string word) => text.Contains(word, StringComparison.OrdinalIgnoreCase);

    /// <summary>A short name counts only as a whole word, since folding makes "su" of Sue.</summary>
    private static bool Spells(string text, string foldedName) =>
        foldedName.Length >= LeastTelling
            ? Holds(Spelling.Fold(text), foldedName)
            : Word().Matches(Spelling.Fold(text)).Any(word => word.Value == foldedName);

    private static string DigitsOf(string text) => string.Concat(text.Where(char.IsAsciiDigit));

    private static IEnumerable<string> NumbersIn(string text) =>
        Number().Matches(text).Select(number => number.Value.TrimStart('0'));

    private static string NameOf(DicomDataset attributes) =>
        $"{Spelling.Decode(attributes, DicomTag.PatientName)} {Spelling.Decode(attributes, DicomTag.OtherPatientNames)}";

    private static string[] IdsOf(DicomDataset attributes) =>
        [attributes.Text(DicomTag.PatientId), .. attributes.Text(DicomTag.OtherPatientIds).Split('\\')];

    private bool HoldsPartOfNumber(string text)
    {
        string digits = DigitsOf(text);
        return Enumerable
            .Range(0, Math.Max(0, digits.Length - TellingDigits + 1))
            .Select(start => digits.Substring(start, TellingDigits))
            .Any(part => numbers.Any(number => Holds(number, part)));
    }

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Number();

    [GeneratedRegex(@"\p{L}+")]
    private static partial Regex Word();
}
