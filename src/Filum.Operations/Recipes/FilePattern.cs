using System.Text.RegularExpressions;
using Filum.IO;
using Filum.Operations.Jobs;
using Filum.Operations.Model;

namespace Filum.Operations.Recipes;

/// <summary>The names of files in a recipe, in which words in braces stand for parts of the input's name.</summary>
internal static partial class FilePattern
{
    private static readonly string[] Words =
    [
        "{name}",
        "{ext}",
        "{folder}",
        "{dir}",
        InputPart.FrameWord,
        InputPart.ChannelWord,
    ];

    /// <summary>
    /// The pattern for one input. For <c>scans/left/a.nii.gz</c>, the words are <c>a</c>, <c>nii.gz</c>, <c>left</c>
    /// and <c>scans/left</c>. Those of a frame and a channel stay, for <see cref="InputPart"/>.
    /// </summary>
    public static string Fill(string pattern, string input)
    {
        input = Path.TrimEndingDirectorySeparator(input);
        string file = Path.GetFileName(Path.GetFullPath(input));
        int cut = ImageFormat
            .All.SelectMany(format => format.Extensions)
            .Where(extension => file.EndsWith(extension, StringComparison.OrdinalIgnoreCase))
            .Select(extension => extension.Length)
            .DefaultIfEmpty(Location.IsFolder(input) ? 0 : Path.GetExtension(file).Length)
            .Max();
        cut = cut < file.Length && file[..^cut].Any(letter => letter != '.') ? cut : 0;
        return Word()
            .Replace(pattern, word => word.Value switch
                {
                    "{name}" => file[..^cut],
                    "{ext}" => file[^cut..].TrimStart('.'),
                    "{folder}" => Path.GetFileName(Path.GetDirectoryName(Path.GetFullPath(input)))
                        is { Length: > 0 } folder
                        ? folder
                        : "root",
                    "{dir}" => Path.GetDirectoryName(input) is { Length: > 0 } directory ? directory : ".",
                    _ => word.Value,
                });
    }

    /// <summary>What is wrong with a pattern, to follow its key; null if nothing is.</summary>
    public static string? Fault(string pattern, bool isOutput)
    {
        if (Word().Matches(pattern).Select(word => word.Value).Except(Words).FirstOrDefault() is { } unknown)
            return $"has {unknown}, which stands for nothing.{Suggestion.Nearest(unknown, Words)}";
        if (Word().Replace(pattern, "").Any(letter => letter is '{' or '}' || char.IsControl(letter)))
            return "has a brace without its partner, or a control character.";
        return
            isOutput
            && (
                Path.IsPathRooted(pattern)
                || pattern.Split('/', '\\').Contains("..")
                || pattern.Contains("{dir}", StringComparison.Ordinal)
            )
            ? "must stay within the output folder, so it can have no .., no {dir} and no root."
            : null;
    }

    [GeneratedRegex(@"\{[^{}]*\}")]
    private static partial Regex Word();
}
