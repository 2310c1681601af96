using Filum.IO.Reading;
using Filum.IO.Scans;

namespace Filum.IO.Mrc;

/// <summary>The header of an MRC2014 or CCP4 file: 256 words of 4 bytes.</summary>
internal sealed class MrcHeader
{
    public const int Bytes = 1024;

    public const int Sides = 0;
    public const int Mode = 3;
    public const int Starts = 4;
    public const int CellSamples = 7;
    public const int CellLengths = 10;
    public const int CellAngles = 13;
    public const int AxisOrder = 16;
    public const int SpaceGroup = 22;
    public const int ExtendedBytes = 23;
    public const int Origin = 49;

    private const int ImodStamp = 38;
    private const int ImodFlags = 39;
    private const int Signature = 52;
    private const int Imod = 1146047817;

    private readonly byte[] bytes;

    public MrcHeader(InputFile file)
    {
        IsGzip = Decompressor.IsGzip(file, 0);
        bytes = IsGzip ? new byte[Bytes] : file.Read(0, Bytes);
        if (IsGzip)
        {
            using var decompressor = new Decompressor(file, 0, Codec.Gzip);
            decompressor.ReadExactly(bytes);
        }

        // Many programs leave out the stamp of the byte order, or write a wrong one. These numbers are all small.
        Order = new(IsBigEndian: false);
        if (
            new[] { Mode, AxisOrder, Sides }.Select(word => (uint)Integer(word)).FirstOrDefault(value => value != 0)
            >= 1 << 16
        )
        {
            Order = new(IsBigEndian: true);
        }
    }

    public ByteOrder Order { get; }

    public bool IsGzip { get; }

    public StoredType Type =>
        Integer(Mode) switch
        {
            0 => new(HasUnsignedBytes ? NumberKind.Unsigned : NumberKind.Signed, 1),
            1 => new(NumberKind.Signed, 2),
            2 => new(NumberKind.Float, 4),
            6 => new(NumberKind.Unsigned, 2),
            12 => new(NumberKind.Float, 2),
            16 => new(NumberKind.Unsigned, 1),
            3 or 4 => throw Unsupported("complex samples"),
            101 => throw Unsupported("4-bit samples"),
            int mode => throw Unsupported($"samples of mode {mode}"),
        };

    public bool IsColor => Integer(Mode) == 16;

    /// <summary>The standard's bytes are signed, but IMOD's only where a flag says so.</summary>
    private bool HasUnsignedBytes => Integer(ImodStamp) == Imod && (Integer(ImodFlags) & 1) == 0;

    public static bool IsSigned(ReadOnlySpan<byte> start) =>
        start.Length >= 4 * (Signature + 1)
        && start[(4 * Signature)..] is [(byte)'M', (byte)'A', (byte)'P', (byte)' ' or 0, ..];

    public int Integer(int word) => (int)Order.Read(bytes.AsSpan(4 * word, 4));

    /// <summary>The three integers from a word on.</summary>
    public int[] Integers(int word) => [Integer(word), Integer(word + 1), Integer(word + 2)];

    /// <summary>The three floats from a word on, each with the digits that a float has.</summary>
    public double[] Reals(int word) =>
        [.. Integers(word).Select(bits => Units.OfFloat(BitConverter.Int32BitsToSingle(bits)))];

    private static InvalidDataException Unsupported(string variant) =>
        new($"Filum does not read an MRC file with {variant}. Convert it, for example with IMOD's newstack.");
}
