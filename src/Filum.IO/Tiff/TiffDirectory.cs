using System.Text;
using System.Text.Unicode;
using Filum.IO.Reading;

namespace Filum.IO.Tiff;

/// <summary>
/// The tags of one directory of a TIFF or a BigTIFF. Long values stay in the file until they are asked for.
/// </summary>
internal sealed class TiffDirectory
{
    private readonly InputFile file;
    private readonly byte[] table;
    private readonly int offsetBytes;

    private TiffDirectory(InputFile file, long position, ByteOrder order, int offsetBytes, byte[] table)
    {
        Position = position;
        this.file = file;
        Order = order;
        this.offsetBytes = offsetBytes;
        this.table = table;
    }

    public InputFile File => file;

    /// <summary>Where it lies in its file.</summary>
    public long Position { get; }

    public ByteOrder Order { get; }

    /// <summary>The width and height that the directory states, unchecked.</summary>
    public (long Width, long Height) Size => (Integer(TiffTag.Width, 0), Integer(TiffTag.Height, 0));

    public static bool IsTiff(ReadOnlySpan<byte> start) =>
        start is [(byte)'I', (byte)'I', 42 or 43, 0, ..] or [(byte)'M', (byte)'M', 0, 42 or 43, ..];

    /// <summary>The file's chain of directories.</summary>
    public static List<TiffDirectory> ReadAll(InputFile file)
    {
        byte[] header = file.Read(0, 4);
        if (!IsTiff(header))
            throw new InvalidDataException("It is no TIFF.");
        var order = new ByteOrder(IsBigEndian: header[0] == 'M');
        var (offsetBytes, countBytes) = order.Read(header.AsSpan(2)) == 43 ? (8, 8) : (4, 2);
        List<TiffDirectory> directories = [];
        HashSet<long> seen = [];
        long total = 0;
        for (long position = (long)order.Read(file.Read(offsetBytes, offsetBytes)); position != 0; )
        {
            file.Execution.CancellationToken.ThrowIfCancellationRequested();
            ulong entries = order.Read(file.Read(position, countBytes));
            if (entries is 0 or > ushort.MaxValue)
                throw InputFile.Damaged($"a directory has {entries} tags");
            byte[] table = file.Read(position + countBytes, ((long)entries * (4 + (2 * offsetBytes))) + offsetBytes);
            if (!seen.Add(position) || (total += table.Length) > file.Length)
                throw InputFile.Damaged("its directories overlap or form a loop");
            directories.Add(new(file, position, order, offsetBytes, table));
            position = (long)order.Read(table.AsSpan(^offsetBytes));
        }

        if (directories.Count == 0)
            throw InputFile.Damaged("it has no directory");

        // A file often ends with the values of its last directory, so a cut may show only there.
        foreach (var tag in Enum.GetValues<TiffTag>().Where(IsStandard))
            directories[^1].Bytes(tag);
        return directories;
    }

    /// <summary>The number of values of a tag; 0 if it is absent.</summary>
    public long Count(TiffTag tag) =>
        Entry(tag) is { IsEmpty: false } entry ? long.CreateSaturating(Order.Read(entry.Slice(4, offsetBytes))) : 0;

    public bool Has(TiffTag tag) => Count(tag) > 0;

    /// <summary>
    /// The offset that a tag's entry holds, for the private tags whose count does not tell their length.
    /// </summary>
    public long OffsetOf(TiffTag tag) => long.CreateSaturating(Order.Read(Entry(tag)[^offsetBytes..]));

    /// <summary>The first value of a tag, or a default if it is absent.</summary>
    public long Integer(TiffTag tag, long absent) => Integers(tag, 1) is [var value] ? value : absent;

    /// <summary>The first values of a tag, none of them negative.</summary>
    public long[] Integers(TiffTag tag, long maxCount)
    {
        byte[] bytes = Values(tag, maxCount, out var type);
        if (
            type
            is FieldType.Ascii
                or FieldType.Rational
                or FieldType.SignedRational
                or FieldType.Float
                or FieldType.Double
        )
        {
            throw InputFile.Damaged($"its {tag} tag is not an integer");
        }
        int size = SizeOf(type, tag);
        long[] values = new long[bytes.Length / size];
        for (int i = 0; i < values.Length; i++)
            values[i] = long.CreateSaturating(Order.Read(bytes.AsSpan(i * size, size)));
        return values;
    }

    /// <summary>The value of a tag that may be a fraction; NaN if it is absent.</summary>
    public double Real(TiffTag tag) => Divide(Fraction(tag), invert: false);

    /// <summary>1 over <see cref="Real"/>, rounded once.</summary>
    public double Reciprocal(TiffTag tag) => Divide(Fraction(tag), invert: true);

    public byte[] Bytes(TiffTag tag) => Values(tag, long.MaxValue, out _);

    /// <summary>The text of a tag, in UTF-8 or else Latin-1; empty if it is absent.</summary>
    public string Text(TiffTag tag) => TextOf(Bytes(tag));

    /// <summary>The text before the first zero, in UTF-8 or else Latin-1.</summary>
    public static string TextOf(ReadOnlySpan<byte> bytes)
    {
        int end = bytes.IndexOf((byte)0);
        var text = end < 0 ? bytes : bytes[..end];
        return (Utf8.IsValid(text) ? Encoding.UTF8 : Encoding.Latin1).GetString(text);
    }

    /// <summary>Whether a tag tells how the samples are stored. A damaged one of the others may do no harm.</summary>
    private static bool IsStandard(TiffTag tag) => tag is <= TiffTag.YCbCrSubsampling or TiffTag.ImageDepth;

    private static double Divide((double Top, double Bottom) fraction, bool invert) =>
        invert ? fraction.Bottom / fraction.Top : fraction.Top / fraction.Bottom;

    private static int SizeOf(FieldType type, TiffTag tag) =>
        type switch
        {
            FieldType.Byte or FieldType.SignedByte or FieldType.Ascii or FieldType.Undefined => 1,
            FieldType.Short or FieldType.SignedShort => 2,
            FieldType.Long or FieldType.SignedLong or FieldType.Float => 4,
            FieldType.Long8
            or FieldType.SignedLong8
            or FieldType.Rational
            or FieldType.SignedRational
            or FieldType.Double => 8,
            _ => throw InputFile.Damaged($"its {tag} tag has no known type"),
        };

    private (double Top, double Bottom) Fraction(TiffTag tag)
    {
        ReadOnlySpan<byte> bytes = Values(tag, 1, out var type);
        return bytes.IsEmpty
            ? (double.NaN, 1)
            : type switch
            {
                FieldType.Rational or FieldType.SignedRational => (Order.Read(bytes[..4]), Order.Read(bytes[4..])),
                FieldType.Float => (BitConverter.UInt32BitsToSingle((uint)Order.Read(bytes)), 1),
                FieldType.Double => (BitConverter.UInt64BitsToDouble(Order.Read(bytes)), 1),
                _ => (Order.Read(bytes), 1),
            };
    }

    private byte[] Values(TiffTag tag, long maxCount, out FieldType type)
    {
        var entry = Entry(tag);
        type = entry.IsEmpty ? FieldType.Byte : (FieldType)Order.Read(entry[2..4]);
        if (entry.IsEmpty)
            return [];
        int size = SizeOf(type, tag);
        long count = Math.Min(Count(tag), long.MaxValue / 8);
        long length = Math.Min(count, maxCount) * size;
        var value = entry[^offsetBytes..];
        return count * size <= offsetBytes
            ? value[..(int)length].ToArray()
            : file.Read((long)Order.Read(value), length);
    }

    private ReadOnlySpan<byte> Entry(TiffTag tag)
    {
        int size = 4 + (2 * offsetBytes);
        for (int start = 0; start + size <= table.Length; start += size)
        {
            if (Order.Read(table.AsSpan(start, 2)) == (ulong)tag)
                return table.AsSpan(start, size);
        }

        return [];
    }
}
