using Filum.IO.Reading;
using Filum.IO.Scans;

namespace Filum.IO.Nrrd;

/// <summary>Bytes as two hexadecimal digits each, among any white space.</summary>
internal sealed class HexPayload : SequentialPayload
{
    private readonly FileCursor cursor;

    public HexPayload(InputFile file, long offset, long length)
        : base(file, length)
    {
        file.Require(offset, 2 * length);
        cursor = new(file, offset);
    }

    public override void Dispose()
    {
        cursor.Dispose();
        base.Dispose();
    }

    protected override void Decode(Span<byte> target)
    {
        foreach (ref byte value in target)
            value = (byte)((NextDigit() << 4) | NextDigit());
    }

    protected override bool HasSurplus() => cursor.ReadVisible() >= 0;

    private int NextDigit() =>
        cursor.ReadVisible() switch
        {
            < 0 => throw InputFile.Truncated("it has fewer digits than its header promises"),
            >= '0' and <= '9' and var digit => digit - '0',
            var letter when char.IsAsciiHexDigit((char)letter) => (letter | 0x20) - 'a' + 10,
            _ => throw InputFile.Damaged("its samples are not the hexadecimal digits that its header promises"),
        };
}
