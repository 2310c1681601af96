namespace Filum.IO.Tiff;

/// <summary>TIFF's run-length compression.</summary>
internal static class PackBits
{
    /// <summary>Decodes until either span ends, and gives the number of bytes written.</summary>
    public static int Decode(ReadOnlySpan<byte> source, Span<byte> target)
    {
        int written = 0;
        while (source.Length >= 2 && written < target.Length)
        {
            int code = (sbyte)source[0];
            int count = Math.Min(Math.Abs(code) + 1, target.Length - written);
            source = source[1..];
            if (code == sbyte.MinValue)
                continue;
            if (code >= 0)
                source[..(count = Math.Min(count, source.Length))].CopyTo(target[written..]);
            else
                target.Slice(written, count).Fill(source[0]);
            source = source[(code >= 0 ? count : 1)..];
            written += count;
        }

        return written;
    }
}
