using System.Buffers;
using System.Runtime.InteropServices;

namespace Filum.Measurement;

/// <summary>
/// Keeps lines in memory while there is room, and then stores them in blocks. They are read back fastest in the order
/// in which they were given, and only after <see cref="Flush"/>.
/// </summary>
internal sealed class LineWriter(MeasuringRoom room, StoredLine.RecentLines recent)
{
    /// <summary>A position, a width and an arc.</summary>
    public const int BytesPerPoint = 40;

    /// <summary>
    /// A block is full from this size on. One that is read back then mostly stays under the 85,000 bytes from which
    /// only a full collection frees an array.
    /// </summary>
    private const int BlockBytes = 64 << 10;

    private readonly ArrayBufferWriter<byte> bytes = new();
    private LineBlock? block;

    /// <summary>The line itself, or one like it that is stored.</summary>
    /// <param name="line">It is in memory.</param>
    /// <param name="isBranch">Whether it is a whole branch, and not a part of one.</param>
    public Polyline Keep(Polyline line, bool isBranch)
    {
        if (line.Points.Length == 0 || room.TryHold((long)line.Points.Length * BytesPerPoint))
            return line;
        block ??= new(room.Reserve(), recent);
        var stored = new StoredLine(line, block, bytes.WrittenCount)
        {
            Summary = isBranch ? LineSummary.Of(line) : default,
        };
        bytes.Write(MemoryMarshal.AsBytes(line.Points.AsSpan()));
        bytes.Write(MemoryMarshal.AsBytes(line.Widths.AsSpan()));
        if (bytes.WrittenCount >= BlockBytes)
            Flush();
        return new(stored, recent.Metric);
    }

    public void Flush()
    {
        block?.Bytes.Store(bytes.WrittenSpan);
        block = null;
        bytes.ResetWrittenCount();
    }
}
