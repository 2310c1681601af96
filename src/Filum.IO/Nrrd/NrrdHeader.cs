using System.Text.RegularExpressions;
using Filum.IO.Reading;
using Filum.IO.Scans;

namespace Filum.IO.Nrrd;

/// <summary>The fields of a NRRD header, and where its samples are.</summary>
internal sealed partial class NrrdHeader
{
    private static readonly string[] Names =
    [
        "dimension",
        "type",
        "block size",
        "encoding",
        "endian",
        "content",
        "min",
        "max",
        "old min",
        "old max",
        "data file",
        "line skip",
        "byte skip",
        "number",
        "sample units",
        "sizes",
        "spacings",
        "thicknesses",
        "axis mins",
        "axis maxs",
        "centers",
        "labels",
        "units",
        "kinds",
        "space",
        "space dimension",
        "space units",
        "space origin",
        "space directions",
        "measurement frame",
    ];

    public NrrdHeader(InputFile file)
    {
        using var cursor = new FileCursor(file, 0);
        if (
            cursor.ReadLine()?.TrimEnd()
            is not ("NRRD00.01" or "NRRD0001" or "NRRD0002" or "NRRD0003" or "NRRD0004" or "NRRD0005")
                and var magic
        )
        {
            throw new InvalidDataException(
                $"The NRRD version {HeaderText.Quote(magic ?? "")} is not supported. Save it as NRRD0005 or earlier."
            );
        }
        DataFiles? listed = null;
        string? line;
        string? keyedSkip = null;
        while ((line = cursor.ReadLine()) is { Length: > 0 })
        {
            int colon = line.IndexOf(':');
            if (line[0] == '#')
                continue;
            if (colon < 0)
            {
                throw cursor.Overruns > 0
                    ? InputFile.Truncated("it ends within its header")
                    : InputFile.Damaged($"its header has the line {HeaderText.Quote(line)}");
            }
            string key = line[..colon].Replace(" ", "").ToLowerInvariant();
            string value = line[(colon + 1)..].Trim();
            string? name = key == "centerings" ? "centers" : Array.Find(Names, known => known.Replace(" ", "") == key);
            if (line.AsSpan(colon).StartsWith(":="))
                keyedSkip = name == "byte skip" ? value[1..].Trim() : keyedSkip;
            else if (name is not null)
                Fields.Add(name, value);
            else if (!line.Contains(":="))
                file.Note($"The header's unknown field {HeaderText.Quote(line[..colon])} was ignored.");
            if (name == "data file" && List().IsMatch(value))
                listed = DataFiles.Listed(cursor);
        }

        if (line is null && Fields["data file"] is null)
            throw InputFile.Truncated("it ends within its header, which names no data file");

        // pynrrd writes and obeys this, although the specification makes it a mere remark.
        if (keyedSkip is not null && Fields["byte skip"] is null)
        {
            Fields.Add("byte skip", keyedSkip);
            file.Note("The header's key 'byte skip:=' was taken for the field 'byte skip:'.");
        }

        Sizes = Fields.Integers("sizes", (int)Fields.Integers("dimension", 1, 1, 16)[0], 1);
        Files = Fields["data file"] is { } files ? Locate(files, listed) : DataFiles.Attached;
        DataOffset = Fields["data file"] is null ? cursor.Position : 0;
    }

    public HeaderText Fields { get; } = new();

    public long[] Sizes { get; }

    public DataFiles Files { get; }

    /// <summary>Where the skips start in each data file.</summary>
    public long DataOffset { get; }

    public StoredType Type() =>
        Fields.Required("type").ToLowerInvariant() switch
        {
            "signed char" or "int8" or "int8_t" => new(NumberKind.Signed, 1),
            "uchar" or "unsigned char" or "uint8" or "uint8_t" => new(NumberKind.Unsigned, 1),
            "short" or "short int" or "signed short" or "signed short int" or "int16" or "int16_t" => new(
                NumberKind.Signed,
                2
            ),
            "ushort" or "unsigned short" or "unsigned short int" or "uint16" or "uint16_t" => new(
                NumberKind.Unsigned,
                2
            ),
            "int" or "signed int" or "int32" or "int32_t" => new(NumberKind.Signed, 4),
            "uint" or "unsigned int" or "uint32" or "uint32_t" => new(NumberKind.Unsigned, 4),
            "longlong"
            or "long long"
            or "long long int"
            or "signed long long"
            or "signed long long int"
            or "int64"
            or "int64_t" => new(NumberKind.Signed, 8),
            "ulonglong" or "unsigned long long" or "unsigned long long int" or "uint64" or "uint64_t" => new(
                NumberKind.Unsigned,
                8
            ),
            "float" => new(NumberKind.Float, 4),
            "double" => new(NumberKind.Float, 8),
            var other => throw new InvalidDataException(
                $"NRRD samples of type {HeaderText.Quote(other)} are not supported. Save them as integers or floats."
            ),
        };

    /// <summary>
    /// A field of so many vectors such as <c>(1,0,0)</c>, each of so many numbers, with null for <c>none</c>.
    /// </summary>
    public double[]?[]? Vectors(string name, int count, int length)
    {
        return Items(name, Vector(), count)?.Select(Parse).ToArray();

        double[]? Parse(string item)
        {
            if (item[0] != '(')
                return null;
            double[] numbers = [.. item[1..^1].Split(',').Select(word => Fields.Number(name, word.Trim()))];
            return numbers.Length != length ? throw Fields.Invalid(name)
                : numbers.All(double.IsNaN) ? null
                : numbers;
        }
    }

    /// <summary>A field of so many units in quotes.</summary>
    public string?[]? UnitNames(string name, int count) =>
        Items(name, Quoted(), count)
            ?.Select(item => Units.Normalize(item[0] == '"' ? item[1..^1].Replace("\\\"", "\"") : item))
            .ToArray();

    [GeneratedRegex(@"^LIST(\s+[0-9]{1,2})?$")]
    private static partial Regex List();

    [GeneratedRegex(@"^(?:\s*(\([^()]*\)|none))*$", RegexOptions.IgnoreCase)]
    private static partial Regex Vector();

    [GeneratedRegex("""^(?>\s*("(?>\\"|[^"])*"|[^\s"]+))*$""")]
    private static partial Regex Quoted();

    private string[]? Items(string name, Regex syntax, int count) =>
        Fields[name] is not { } value ? null
        : syntax.Match(value).Groups[1].Captures is var items && items.Count == count
            ? [.. items.Select(item => item.Value)]
        : throw Fields.Invalid(name);

    private DataFiles Locate(string value, DataFiles? listed)
    {
        int slice = Math.Max(1, Sizes.Length - 1);
        if (listed is not null)
            return Covering(listed, value.Length > 4 ? (long)Fields.Number("data file", value[4..]) : null);
        return DataFiles.SplitPattern(value) switch
        {
            (var pattern, [var first, var last, var step]) => Covering(
                DataFiles.Numbered(pattern, first, last, step),
                null
            ),
            (var pattern, [var first, var last, var step, var axes]) => Covering(
                DataFiles.Numbered(pattern, first, last, step),
                axes
            ),
            _ => DataFiles.Of(value),
        };

        DataFiles Covering(DataFiles files, long? axes) => files.Covering(Sizes, axes ?? slice);
    }
}
