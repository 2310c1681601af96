using System.Buffers.Binary;
using System.Text;
using System.Text.RegularExpressions;
using Filum.IO.Reading;

namespace Filum.IO.Tiff.Instruments;

/// <summary>
/// The files of Micro-Manager's NDTiff: an index, and stacks of up to 4 GiB that continue one another.
/// </summary>
internal static partial class NdTiffFiles
{
    private const string Index = "NDTiff.index";

    /// <summary>
    /// An entry of the index ends with eight numbers, of which the first is the offset of its pixels.
    /// </summary>
    private const int NumberBytes = 32;

    /// <summary>The folder of a dataset's stacks, which version 2 keeps below its own.</summary>
    public static string FolderOfStacks(string folder) =>
        Path.Join(folder, "Full resolution") is var below && File.Exists(Path.Join(below, Index)) ? below : folder;

    /// <summary>The names of the stacks of the dataset that a file is one of, in order; else none.</summary>
    public static List<string> PartsOf(string path)
    {
        if (StackName().Match(Path.GetFileName(path)) is not { Success: true } match)
            return [];
        var names = Enumerable
            .Range(0, int.MaxValue)
            .Select(part => $"{match.Groups[1].Value}{(part == 0 ? "" : $"_{part}")}.tif")
            .TakeWhile(name => File.Exists(Path.Join(Path.GetDirectoryName(path), name)))
            .ToList();
        return names.Contains(Path.GetFileName(path)) ? names : [];
    }

    /// <summary>The axes of each page by its file and the offset of its pixels; none if there is no index.</summary>
    public static Dictionary<(string File, long Offset), Json> ReadIndex(InputFile file)
    {
        Dictionary<(string, long), Json> entries = [];
        if (
            !file.FollowsReferences
            || !(new FileInfo(Path.Join(Path.GetDirectoryName(file.FullPath), Index)) is { Exists: true, Length: > 0 })
        )
        {
            return entries;
        }
        using var index = file.OpenBeside(Index);
        ReadOnlySpan<byte> rest = index.Read(0, index.Length);
        while (Text(ref rest) is { } axes && Text(ref rest) is { } name && rest.Length >= NumberBytes)
        {
            entries[(name, BinaryPrimitives.ReadUInt32LittleEndian(rest))] = Json.TryParse(axes);
            rest = rest[NumberBytes..];
        }
        return entries;
    }

    private static string? Text(ref ReadOnlySpan<byte> rest)
    {
        if (
            !BinaryPrimitives.TryReadInt32LittleEndian(rest, out int length)
            || length <= 0
            || length > rest.Length - sizeof(int)
        )
        {
            return null;
        }
        string text = Encoding.UTF8.GetString(rest.Slice(sizeof(int), length));
        rest = rest[(sizeof(int) + length)..];
        return text;
    }

    [GeneratedRegex(@"^(.*NDTiffStack)(_[0-9]+)?\.tif$")]
    private static partial Regex StackName();
}
