using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Filum.IO.Reading;

namespace Filum.IO.Npy;

/// <summary>
/// The header of a .npy file, versions 1 to 3: a Python dictionary, and perhaps a comment that names the axes.
/// </summary>
internal sealed partial record NpyHeader(
    StoredType Type,
    ByteOrder Order,
    bool IsFortranOrder,
    long[] Shape,
    string? Axes
)
{
    private const int MaxLength = 1 << 20;

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    /// <summary>Reads the header, and gives the offset of the samples.</summary>
    public static NpyHeader Read(InputFile file, out long dataOffset)
    {
        int version = file.Read(6, 1)[0];
        int sizeBytes = version == 1 ? 2 : 4;
        if (version is < 1 or > 3)
            throw new InvalidDataException($"Version {version} of the .npy format is not supported.");
        long length = (long)new ByteOrder(IsBigEndian: false).Read(file.Read(8, sizeBytes));
        if (length > MaxLength)
            throw InputFile.Damaged("its header is longer than any array needs");
        string text = Encoding.Latin1.GetString(file.Read(8 + sizeBytes, length));
        dataOffset = 8 + sizeBytes + length;

        Match type = TypeEntry().Match(text);
        Match order = OrderEntry().Match(text);
        Match shape = ShapeEntry().Match(text);
        Match axes = AxesComment().Match(text);
        if (!order.Success || !shape.Success || !text.Contains("descr", StringComparison.Ordinal))
            throw InputFile.Damaged("its header does not state a type, an order and a shape");
        StoredType stored = (type.Groups[2].Value, type.Groups[3].Value) switch
        {
            ("b", "1") => new(NumberKind.Unsigned, 1),
            ("u", "1" or "2" or "4" or "8") => new(NumberKind.Unsigned, type.Groups[3].Value[0] - '0'),
            ("i", "1" or "2" or "4" or "8") => new(NumberKind.Signed, type.Groups[3].Value[0] - '0'),
            ("f", "2" or "4" or "8") => new(NumberKind.Float, type.Groups[3].Value[0] - '0'),
            var (kind, size) => throw new InvalidDataException(
                $"The array's type ({(type.Success ? kind + size : "a record or a date")}) is not a real number of up to 64 bits. Save it with astype('float32')."
            ),
        };
        return new(
            stored,
            type.Groups[1].Value switch
            {
                ">" => new(IsBigEndian: true),
                "<" => new(IsBigEndian: false),
                _ => ByteOrder.Native,
            },
            order.Groups[1].Value == "True",
            [.. shape.Groups[1].Captures.Select(side => long.Parse(side.Value, CultureInfo.InvariantCulture))],
            axes.Success ? axes.Groups[1].Value : null
        );
    }

    /// <summary>Writes the header as version 1, padded to 64 bytes as NumPy does.</summary>
    public void Write(Stream stream)
    {
        char order =
            Type.Bytes == 1 ? '|'
            : Order.IsBigEndian ? '>'
            : '<';
        string text =
            $"{{'descr': '{order}{Type.ToString()[0]}{Type.Bytes}', 'fortran_order': {IsFortranOrder}, 'shape': ({string.Join(", ", Shape)}), }}";
        if (Axes is not null)
            text += $" # axes={Axes}";
        text += new string(' ', 63 - ((10 + text.Length) % 64)) + "\n";
        Span<byte> start = [.. Magic, 1, 0, 0, 0];
        BinaryPrimitives.WriteUInt16LittleEndian(start[8..], (ushort)text.Length);
        stream.Write(start);
        stream.Write(Encoding.ASCII.GetBytes(text));
    }

    [GeneratedRegex("""['"]descr['"]\s*:\s*['"]([<>|=]?)([A-Za-z])([0-9]{0,9})['"]""")]
    private static partial Regex TypeEntry();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*(True|False)""")]
    private static partial Regex OrderEntry();

    [GeneratedRegex("""['"]shape['"]\s*:\s*\((?>\s*([0-9]{1,18})L?\s*(?:,|(?=\))))*\s*\)""")]
    private static partial Regex ShapeEntry();

    [GeneratedRegex(@"# axes=(z?yx(?:c|s|mm)?)\s")]
    private static partial Regex AxesComment();
}
