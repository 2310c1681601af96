using System.Text.RegularExpressions;
using Filum.IO.Reading;
using Filum.IO.Scans;

namespace Filum.IO.MetaImage;

/// <summary>The fields of a MetaImage header, and where its samples are.</summary>
internal sealed partial class MetaHeader
{
    /// <summary>The format cannot say whether three channels are colors, so Filum says it in a comment.</summary>
    public const string ColorComment = "The channels are red, green and blue";
    public const string PlainComment = "The channels are not colors";

    private const string DataFile = "ElementDataFile";

    private static readonly Dictionary<string, string> Synonyms = new(StringComparer.OrdinalIgnoreCase)
    {
        ["Position"] = "Offset",
        ["Origin"] = "Offset",
        ["Orientation"] = "TransformMatrix",
        ["Rotation"] = "TransformMatrix",
        ["ElementByteOrderMSB"] = "BinaryDataByteOrderMSB",
    };

    public MetaHeader(InputFile file)
    {
        using var cursor = new FileCursor(file, 0);
        while (Fields[DataFile] is null)
        {
            string line = cursor.ReadLine()?.TrimStart('\uFEFF')
                ?? throw InputFile.Truncated($"it ends within its header, before '{DataFile}'");
            if (line.Split(['=', ':'], 2, StringSplitOptions.TrimEntries) is not [var name, var value])
                continue;
            if (name == "Comment")
            {
                IsColor = value switch
                {
                    ColorComment => true,
                    PlainComment => false,
                    _ => IsColor,
                };
            }
            Fields.Add(Synonyms.GetValueOrDefault(name, name), value);
            if (Fields["ObjectType"] is { } type && !type.Equals("Image", StringComparison.OrdinalIgnoreCase))
            {
                throw new InvalidDataException(
                    $"This MetaIO file holds an object of type {HeaderText.Quote(type)}, and no image."
                );
            }
        }

        Sizes = Fields.Integers("DimSize", (int)Fields.Integers("NDims", 1, 1, 10)[0], 1);
        bool isLocal = Fields.Required(DataFile).Equals("LOCAL", StringComparison.OrdinalIgnoreCase);
        (Files, DataOffset) = isLocal
            ? (DataFiles.Attached, cursor.Position)
            : (Locate(Fields.Required(DataFile), cursor), 0);
    }

    public HeaderText Fields { get; } = new();

    public long[] Sizes { get; }

    public DataFiles Files { get; }

    /// <summary>Where the header ends in each data file.</summary>
    public long DataOffset { get; }

    /// <summary>What Filum's comment says, if there is one.</summary>
    public bool? IsColor { get; }

    public bool? Flag(string name) =>
        Fields[name]?.ToLowerInvariant() switch
        {
            null => null,
            "true" or "t" or "1" => true,
            "false" or "f" or "0" => false,
            _ => throw Fields.Invalid(name),
        };

    /// <summary>A long has 4 bytes in MetaIO, on every machine.</summary>
    public StoredType Type() =>
        Fields.Required("ElementType").ToUpperInvariant().Replace("_ARRAY", "") switch
        {
            "MET_CHAR" => new(NumberKind.Signed, 1),
            "MET_UCHAR" => new(NumberKind.Unsigned, 1),
            "MET_SHORT" => new(NumberKind.Signed, 2),
            "MET_USHORT" => new(NumberKind.Unsigned, 2),
            "MET_INT" or "MET_LONG" => new(NumberKind.Signed, 4),
            "MET_UINT" or "MET_ULONG" => new(NumberKind.Unsigned, 4),
            "MET_LONG_LONG" => new(NumberKind.Signed, 8),
            "MET_ULONG_LONG" => new(NumberKind.Unsigned, 8),
            "MET_FLOAT" => new(NumberKind.Float, 4),
            "MET_DOUBLE" => new(NumberKind.Float, 8),
            var other => throw new InvalidDataException(
                $"MetaImage samples of type {HeaderText.Quote(other)} are not supported. Save them as integers or floats."
            ),
        };

    [GeneratedRegex(@"^LIST(?:\s+([0-9]{1,2})[dD]?)?$")]
    private static partial Regex List();

    private DataFiles Locate(string value, FileCursor rest)
    {
        int slice = Math.Max(1, Sizes.Length - 1);
        if (List().Match(value) is { Success: true } list)
        {
            return DataFiles
                .Listed(rest)
                .Covering(Sizes, list.Groups[1].Success ? (long)Fields.Number(DataFile, list.Groups[1].Value) : slice);
        }
        if (DataFiles.SplitPattern(value) is not var (pattern, numbers))
            return DataFiles.Of(value);
        long first = numbers is [var stated, ..] ? stated : 1;
        long last = numbers is [_, var end, ..] ? end : first + Math.Min(Sizes[^1], int.MaxValue) - 1;
        long step =
            numbers is [_, _, var by, ..] ? by
            : Sizes[^1] > 1 ? (last - first) / (Sizes[^1] - 1)
            : 1;
        return DataFiles.Numbered(pattern, first, last, step).Covering(Sizes, slice);
    }
}
