using Filum.IO.Reading;

namespace Filum.IO.Dicom;

/// <summary>The bits of a JPEG's scan, in which a zero follows each byte of 0xFF that is no marker.</summary>
/// <param name="scan">The bytes from the start of the scan.</param>
internal ref struct JpegBits(ReadOnlySpan<byte> scan)
{
    private const byte Mark = 0xFF;
    private const byte FirstRestart = 0xD0;
    private const int RestartCount = 8;
    private const int BufferBits = 64;

    private ReadOnlySpan<byte> rest = scan;
    private ulong buffer;
    private int count;
    private int restarts;

    public static Exception CutShort() => InputFile.Truncated("its JPEG data is cut short");

    /// <summary>The next 1 to 16 bits, with zeros past the end.</summary>
    public int Peek(int bits)
    {
        if (count < bits)
            Fill();
        return (int)(buffer >> (BufferBits - bits));
    }

    /// <summary>Takes bits that have been peeked at.</summary>
    public void Skip(int bits)
    {
        buffer <<= bits;
        count -= bits;
        if (count < 0)
            throw CutShort();
    }

    /// <summary>Passes the marker between two intervals.</summary>
    public void Restart()
    {
        Fill();
        if (
            rest is not [Mark, ..]
            || !rest.TrimStart(Mark).StartsWith((byte)(FirstRestart + (restarts++ % RestartCount)))
        )
        {
            throw InputFile.Damaged("its JPEG data lacks a restart marker");
        }
        rest = rest.TrimStart(Mark)[1..];
        buffer = 0;
        count = 0;
    }

    private void Fill()
    {
        while (count <= BufferBits - 8 && rest is [not Mark, ..] or [Mark, 0, ..])
        {
            count += 8;
            buffer |= (ulong)rest[0] << (BufferBits - count);
            rest = rest[(rest[0] == Mark ? 2 : 1)..];
        }
    }
}
