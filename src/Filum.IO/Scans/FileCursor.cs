using System.Text;
using System.Text.Unicode;
using Filum.IO.Reading;

namespace Filum.IO.Scans;

/// <summary>Reads a file onward from an offset: as bytes, as lines, or as the stream under a decompressor.</summary>
internal sealed class FileCursor(InputFile file, long offset) : Stream
{
    private const int MaxHeaderBytes = 64 << 20;

    private readonly byte[] block = new byte[Math.Clamp(file.Length - offset, 0, 1 << 16)];
    private long next = offset;
    private int at;
    private int filled;

    /// <summary>A byte that a stream reader gets once after the file's last.</summary>
    public byte? Padding { get; init; }

    /// <summary>How often a byte past the end was asked for.</summary>
    public int Overruns { get; private set; }

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => file.Length;

    public override long Position
    {
        get => next - filled + at;
        set => throw new NotSupportedException();
    }

    public static bool IsSpace(int character) => character is ' ' or (>= '\t' and <= '\r');

    public override int ReadByte() => HasBytes() ? block[at++] : -1;

    /// <summary>The next byte that is neither white space nor <paramref name="separator"/>, or -1 at the end.</summary>
    public int ReadVisible(char separator = ' ')
    {
        int character = ReadByte();
        while (character == separator || IsSpace(character))
            character = ReadByte();
        return character;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        if (buffer.IsEmpty)
            return 0;
        if (HasBytes())
        {
            int count = Math.Min(buffer.Length, filled - at);
            block.AsSpan(at, count).CopyTo(buffer);
            at += count;
            return count;
        }

        if (Overruns > 1 || Padding is not { } padding)
            return 0;
        buffer[0] = padding;
        return 1;
    }

    /// <summary>
    /// The next line of a header, in UTF-8 or else Latin-1, without its ending; null at the end of the file.
    /// </summary>
    public string? ReadLine()
    {
        long start = Position;
        if (!SkipLine(MaxHeaderBytes) && Position == start)
            return null;
        if (Position > MaxHeaderBytes)
            throw InputFile.Damaged($"its header does not end within {MaxHeaderBytes >> 20} MiB");
        byte[] line = file.Read(start, Position - start);
        return (Utf8.IsValid(line) ? Encoding.UTF8 : Encoding.Latin1).GetString(line).TrimEnd('\r', '\n');
    }

    /// <summary>Moves past the next line feed, if there is one before the end of the file or about a limit.</summary>
    public bool SkipLine(long limit = long.MaxValue)
    {
        while (Position <= limit && HasBytes())
        {
            int index = block.AsSpan(at, filled - at).IndexOf((byte)'\n');
            at = index < 0 ? filled : at + index + 1;
            if (index >= 0)
                return true;
        }

        return false;
    }

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    private bool HasBytes()
    {
        if (at < filled)
            return true;
        if (next >= file.Length)
        {
            Overruns++;
            return false;
        }

        file.Execution.CancellationToken.ThrowIfCancellationRequested();
        (at, filled) = (0, (int)Math.Min(block.Length, file.Length - next));
        file.Read(next, block.AsSpan(0, filled));
        next += filled;
        return true;
    }
}
