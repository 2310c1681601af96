using System.Globalization;
using System.Text;
using System.Text.Unicode;

namespace Filum.IO.Dicom;

/// <summary>Brings the spellings of a name to one: Müller, MULLER and Mueller all become "muller".</summary>
internal static class Spelling
{
    /// <summary>The small letters of Latin-1, Latin Extended-A and Romanian, by what stands for them in ASCII.</summary>
    private static readonly (string Letters, string Plain)[] Accented =
    [
        ("àáâãäåæāăą", "a"),
        ("çćĉċč", "c"),
        ("ðďđ", "d"),
        ("èéêëēĕėęě", "e"),
        ("ĝğġģ", "g"),
        ("ĥħ", "h"),
        ("ìíîïĩīĭįıİ", "i"),
        ("ĳ", "ij"),
        ("ĵ", "j"),
        ("ķ", "k"),
        ("ĺļľŀł", "l"),
        ("ñńņňŋ", "n"),
        ("òóôõöøōŏőœ", "o"),
        ("ŕŗř", "r"),
        ("śŝşšș", "s"),
        ("ß", "ss"),
        ("ţťŧț", "t"),
        ("þ", "th"),
        ("ùúûüũūŭůűų", "u"),
        ("ŵ", "w"),
        ("ýÿŷ", "y"),
        ("źżž", "z"),
        ("'`’", ""),
    ];

    /// <summary>Pairs that stand for an accented letter, which is also written as their first.</summary>
    private static readonly string[] Digraphs = ["ae", "oe", "ue", "aa", "dj"];

    public static string Fold(string text)
    {
        var plain = new StringBuilder();
        foreach (char letter in text.ToLowerInvariant())
        {
            if (char.GetUnicodeCategory(letter) == UnicodeCategory.NonSpacingMark)
                continue;
            var known = Array.Find(Accented, group => group.Letters.Contains(letter, StringComparison.Ordinal));
            plain.Append(known.Plain ?? letter.ToString());
        }
        foreach (string pair in Digraphs)
            plain.Replace(pair, pair[..1]);
        return plain.ToString();
    }

    /// <summary>The text of an attribute, in the character set that its file states.</summary>
    public static string Decode(DicomDataset attributes, DicomTag tag)
    {
        byte[] bytes = attributes.Bytes(tag);
        var encoding = Utf8.IsValid(bytes) ? Encoding.UTF8 : EncodingOf(attributes.Text(DicomTag.CharacterSet));
        return encoding.GetString(bytes).Trim(' ', '\0');
    }

    /// <summary>A character set ends in its number in the ISO register. Most are parts of ISO 8859.</summary>
    private static Encoding EncodingOf(string characterSet)
    {
        string? name = characterSet.Split(' ')[^1] switch
        {
            "101" => "iso-8859-2",
            "109" => "iso-8859-3",
            "110" => "iso-8859-4",
            "144" => "iso-8859-5",
            "127" => "iso-8859-6",
            "126" => "iso-8859-7",
            "138" => "iso-8859-8",
            "148" => "iso-8859-9",
            "203" => "iso-8859-15",
            "166" => "windows-874",
            "GB18030" or "GBK" => "gb18030",
            _ => null,
        };
        return (name is null ? null : CodePagesEncodingProvider.Instance.GetEncoding(name)) ?? Encoding.Latin1;
    }
}
