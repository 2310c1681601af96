using System.Text;
using System.Text.Unicode;
using Filum.IO;

namespace Filum.Operations.Jobs;

/// <summary>Opens a text file that a person, an editor or a spreadsheet saved.</summary>
internal static class TextFile
{
    /// <summary>
    /// It may be UTF-8, UTF-16 or UTF-32, with a byte-order mark or without. What is none of them is taken for
    /// Windows-1252, with a note.
    /// </summary>
    /// <exception cref="IOException">It cannot be read, or is not text.</exception>
    public static StreamReader Open(string path, Action<string> note)
    {
        if (!Path.Exists(path))
            throw new IOException($"{path}: there is no such file.");
        if (Location.Of(path).IsDirectory)
            throw new IOException($"{path}: this is a folder, not a file.");
        return Open(path, File.ReadAllBytes(path), note);
    }

    /// <summary>The same for a file's bytes.</summary>
    public static StreamReader Open(string path, byte[] bytes, Action<string> note)
    {
        Encoding? encoding = bytes switch
        {
            [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [0, 0, 0xFE, 0xFF, ..] => Encoding.Unicode,
            [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] => throw new IOException(
                $"{path}: this is a workbook or an archive, not text. Save the sheet as CSV."
            ),
            [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ when bytes.Contains((byte)0) => throw new IOException($"{path}: this is not a text file."),
            _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : null,
        };
        if (encoding is null)
            note($"{path}: This is not UTF-8, so it was read as Windows-1252. Save it as UTF-8 if names look wrong.");
        return new(
            new MemoryStream(bytes),
            encoding ?? CodePagesEncodingProvider.Instance.GetEncoding(1252) ?? Encoding.Latin1,
            detectEncodingFromByteOrderMarks: true
        );
    }
}
