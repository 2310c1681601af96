using System.Buffers.Binary;
using System.Globalization;
using Filum.IO.Reading;
using Filum.IO.Scans;

namespace Filum.IO.Nifti;

/// <summary>The fixed header of NIfTI-1, of NIfTI-2, or of Analyze 7.5, on whose layout NIfTI-1 was built.</summary>
internal sealed class NiftiHeader
{
    public static readonly Field Dim = new(40, 2, 16, 8);
    public static readonly Field DataType = new(70, 2, 12, 2);
    public static readonly Field BitsPerVoxel = new(72, 2, 14, 2);
    public static readonly Field IntentCode = new(68, 2, 504, 4);
    public static readonly Field UnitCodes = new(123, 1, 500, 4);
    public static readonly Field QFormCode = new(252, 2, 344, 4);
    public static readonly Field SFormCode = new(254, 2, 348, 4);
    public static readonly Field PixDim = new(76, 4, 104, 8);
    public static readonly Field IntentParameter = new(56, 4, 80, 8);
    public static readonly Field Slope = new(112, 4, 176, 8);
    public static readonly Field Intercept = new(116, 4, 184, 8);

    /// <summary>b, c and d, then the offset's x, y and z.</summary>
    public static readonly Field Quaternion = new(256, 4, 352, 8);

    /// <summary>Three rows of four.</summary>
    public static readonly Field SForm = new(280, 4, 400, 8);

    private const int Size1 = 348;
    private const int Size2 = 540;
    private static readonly Field VoxelOffset = new(108, 4, 168, 8);

    private readonly byte[] bytes;

    /// <summary>
    /// An empty header in this machine's byte order, for samples that follow it or lie in a file of their own.
    /// </summary>
    public NiftiHeader(bool isVersion2, bool isPair)
    {
        bytes = new byte[isVersion2 ? Size2 : Size1];
        Order = ByteOrder.Native;
        Set(new(0, 4, 0, 4), bytes.Length);
        byte[] magic =
        [
            (byte)'n',
            (byte)(isPair ? 'i' : '+'),
            (byte)(isVersion2 ? '2' : '1'),
            0,
            .. isVersion2 ? LineEndings : [],
        ];
        magic.CopyTo(bytes, isVersion2 ? 4 : 344);
        if (isVersion2)
            Set(VoxelOffset, isPair ? 0 : Size2 + 4);
        else
            SetReal(VoxelOffset, isPair ? 0 : Size1 + 4);
    }

    private NiftiHeader(byte[] bytes, ByteOrder order)
    {
        this.bytes = bytes;
        Order = order;
    }

    public ByteOrder Order { get; }

    public bool IsVersion2 => bytes.Length == Size2;

    public bool IsAnalyze => Magic is not [(byte)'n', (byte)'i' or (byte)'+', >= (byte)'1' and <= (byte)'9', 0];

    /// <summary>Whether the samples are in another file.</summary>
    public bool IsPair => IsAnalyze || Magic[1] == 'i';

    /// <summary>Whether extensions follow the header.</summary>
    private bool IsExtended { get; init; }

    private static ReadOnlySpan<byte> LineEndings => "\r\n\x1A\n"u8;

    private ReadOnlySpan<byte> Magic => bytes.AsSpan(IsVersion2 ? 4 : 344, 4);

    /// <summary>The size and the byte order that a header's first number shows, if it is one.</summary>
    public static (int Size, ByteOrder Order)? Sniff(ReadOnlySpan<byte> start) =>
        start.Length < 4 ? null
        : BinaryPrimitives.ReadInt32LittleEndian(start) is (Size1 or Size2) and var little
            ? (little, new(IsBigEndian: false))
        : BinaryPrimitives.ReadInt32BigEndian(start) is (Size1 or Size2) and var big ? (big, new(IsBigEndian: true))
        : null;

    /// <summary>The header at the start of a file, which may be gzipped; null if there is none.</summary>
    public static NiftiHeader? Read(InputFile file)
    {
        bool isGzip = Decompressor.IsGzip(file, 0);
        byte[] start = isGzip ? new byte[Size2 + 4] : file.Read(0, Math.Min(file.Length, Size2 + 4));
        if (isGzip)
        {
            using var decompressor = new Decompressor(file, 0, Codec.Gzip);
            start = start[..decompressor.Read(start)];
        }

        if (Sniff(start) is not var (size, order))
            return null;
        if (start.Length < size)
            throw InputFile.Truncated($"it ends within its header of {size} bytes");
        var header = new NiftiHeader(start[..size], order) { IsExtended = start.Length > size && start[size] != 0 };
        if (header.IsAnalyze ? header.IsVersion2 : header.Magic[2] != (header.IsVersion2 ? '2' : '1'))
            throw InputFile.Damaged("its header has the size of one NIfTI version, but not its signature");
        if (
            header.IsVersion2
            && start.AsSpan(8, 4) is var check
            && check.ContainsAnyExcept((byte)0)
            && !check.SequenceEqual(LineEndings)
        )
        {
            throw InputFile.Damaged("its line endings were converted, as if it were text");
        }

        // The checksum of a gzipped header is at its end, where no reading of samples would come.
        if (isGzip && header.IsPair)
            Decompressor.Verify(file, Codec.Gzip);
        return header;
    }

    /// <summary>Where the samples start in their file, once it is decompressed.</summary>
    public long DataOffset()
    {
        double offset = IsVersion2 ? Integer(VoxelOffset) : Real(VoxelOffset);
        int least = IsPair ? 0 : bytes.Length + 4;
        if (!double.IsInteger(offset) || offset is < 0 or > 1L << 53 || (offset < least && IsExtended))
        {
            throw InputFile.Damaged(
                string.Create(CultureInfo.InvariantCulture, $"its samples cannot start at byte {offset}")
            );
        }

        // The standard reads an offset inside the header as the first after it.
        return Math.Max((long)offset, least);
    }

    public long Integer(Field field, int index = 0)
    {
        var slot = Slot(field, index);
        int unused = 64 - (8 * slot.Length);
        return (long)Order.Read(slot) << unused >> unused;
    }

    public double Real(Field field, int index = 0) =>
        IsVersion2
            ? BitConverter.Int64BitsToDouble(Integer(field, index))
            : BitConverter.Int32BitsToSingle((int)Integer(field, index));

    /// <summary>
    /// A real as the shortest decimal that is stored the same, so that a float's 0.3 is not 0.30000001192.
    /// </summary>
    public double Decimal(Field field, int index = 0) =>
        IsVersion2
            ? Real(field, index)
            : double.Parse(
                ((float)Real(field, index)).ToString(CultureInfo.InvariantCulture),
                CultureInfo.InvariantCulture
            );

    /// <summary>Sets an integer of a header that was made to be written.</summary>
    public void Set(Field field, long value, int index = 0)
    {
        var slot = Slot(field, index);
        for (int i = 0; i < slot.Length; i++)
            slot[Order.IsBigEndian ? slot.Length - 1 - i : i] = (byte)(value >> (8 * i));
    }

    public void SetReal(Field field, double value, int index = 0) =>
        Set(
            field,
            IsVersion2 ? BitConverter.DoubleToInt64Bits(value) : BitConverter.SingleToInt32Bits((float)value),
            index
        );

    /// <summary>Writes the header, and four bytes that say that it has no extensions.</summary>
    public void Write(Stream stream) => stream.Write([.. bytes, 0, 0, 0, 0]);

    private Span<byte> Slot(Field field, int index) =>
        IsVersion2
            ? bytes.AsSpan(field.Offset2 + (index * field.Size2), field.Size2)
            : bytes.AsSpan(field.Offset1 + (index * field.Size1), field.Size1);

    /// <summary>Where a number, or the first of several, lies in each version.</summary>
    internal readonly record struct Field(int Offset1, int Size1, int Offset2, int Size2);
}
