using System.Runtime.InteropServices;
using System.Text;

namespace Filum.IO.Tiff;

/// <summary>Lays out one directory of a TIFF or a BigTIFF, in this machine's byte order.</summary>
internal sealed class DirectoryWriter(bool isBig)
{
    private readonly SortedList<int, (FieldType Type, int Count, byte[] Value)> fields = [];

    /// <summary>The start of a file whose first directory follows at once.</summary>
    public byte[] FileHeader
    {
        get
        {
            byte mark = (byte)(BitConverter.IsLittleEndian ? 'I' : 'M');
            return isBig
                ? [mark, mark, .. Bytes<ushort>(43, 8, 0), .. Bytes(16L)]
                : [mark, mark, .. Bytes<ushort>(42), .. Bytes(8)];
        }
    }

    /// <summary>The bytes that the directory takes, with the values that follow it.</summary>
    public int Length => TableLength + fields.Values.Sum(entry => OutsideLength(entry.Value));

    private int OffsetBytes => isBig ? 8 : 4;

    private int TableLength => isBig ? 16 + (20 * fields.Count) : 6 + (12 * fields.Count);

    public void SetShorts(TiffTag tag, params long[] values) =>
        fields[(int)tag] = (
            FieldType.Short,
            values.Length,
            Bytes<ushort>(Array.ConvertAll(values, value => (ushort)value))
        );

    public void SetLong(TiffTag tag, long value) => fields[(int)tag] = (FieldType.Long, 1, Bytes(checked((uint)value)));

    public void SetOffset(TiffTag tag, long value) =>
        fields[(int)tag] = (isBig ? FieldType.Long8 : FieldType.Long, 1, Offset(value));

    public void SetRational(TiffTag tag, (uint Numerator, uint Denominator) value) =>
        fields[(int)tag] = (FieldType.Rational, 1, Bytes(value.Numerator, value.Denominator));

    public void SetBytes(TiffTag tag, byte[] value, FieldType type = FieldType.Undefined) =>
        fields[(int)tag] = (type, value.Length, value);

    public void SetText(TiffTag tag, string text) =>
        SetBytes(tag, Encoding.UTF8.GetBytes(text + "\0"), FieldType.Ascii);

    public void Remove(TiffTag tag) => fields.Remove((int)tag);

    /// <summary>
    /// Writes the directory, which lies at <paramref name="position"/> and links to <paramref name="next"/>.
    /// </summary>
    public void Write(Stream stream, long position, long next)
    {
        long outside = position + TableLength;
        stream.Write(isBig ? Bytes<long>(fields.Count) : Bytes((ushort)fields.Count));
        foreach (var (tag, (type, count, value)) in fields)
        {
            stream.Write(Bytes((ushort)tag, (ushort)type));
            stream.Write(Offset(count));
            stream.Write(value.Length > OffsetBytes ? Offset(outside) : Padded(value, OffsetBytes));
            outside += OutsideLength(value);
        }

        stream.Write(Offset(next));
        foreach (var (_, _, value) in fields.Values)
            stream.Write(value.Length > OffsetBytes ? Padded(value, OutsideLength(value)) : []);
    }

    private static byte[] Bytes<T>(params ReadOnlySpan<T> values)
        where T : unmanaged => MemoryMarshal.AsBytes(values).ToArray();

    private static byte[] Padded(byte[] value, int length) => [.. value, .. new byte[length - value.Length]];

    private byte[] Offset(long value) => isBig ? Bytes(value) : Bytes(checked((uint)value));

    /// <summary>A value too long for its entry follows the table, at an even offset.</summary>
    private int OutsideLength(byte[] value) => value.Length > OffsetBytes ? (value.Length + 1) & ~1 : 0;
}
