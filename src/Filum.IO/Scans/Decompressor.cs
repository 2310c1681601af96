using System.IO.Compression;
using Filum.IO.Reading;
using ICSharpCode.SharpZipLib;
using ICSharpCode.SharpZipLib.BZip2;

namespace Filum.IO.Scans;

internal enum Codec
{
    Gzip,
    Zlib,
    Bzip2,
}

/// <summary>
/// Decompresses a file from an offset, and fails where the data is cut short or does not match its checksum.
/// </summary>
internal sealed class Decompressor(InputFile file, long offset, Codec codec) : IDisposable
{
    // .NET's inflater takes the end of its input for the end of the data, even before the checksum. So one byte is
    // added: a whole stream stops at it, and only one that was cut short asks for more.
    private readonly FileCursor input = new(file, offset) { Padding = 0xAA };
    private Stream? stream;

    public static bool IsGzip(ReadOnlySpan<byte> start) => start is [0x1F, 0x8B, 8, ..];

    public static bool IsGzip(InputFile file, long offset) => offset <= file.Length - 3 && IsGzip(file.Read(offset, 3));

    /// <summary>Checks a file that holds a header and no samples, up to a length that no header reaches.</summary>
    public static void Verify(InputFile file, Codec codec)
    {
        using var decompressor = new Decompressor(file, 0, codec);
        decompressor.CountRest(64 << 20);
    }

    /// <summary>Decompresses to the end, which must come within a limit, and gives the count.</summary>
    public int CountRest(int limit)
    {
        Span<byte> scrap = stackalloc byte[4096];
        int total = 0;
        for (int count; (count = Read(scrap)) > 0; )
        {
            if ((total += count) > limit)
                throw InputFile.Damaged("its compressed data holds far more than its header describes");
        }

        return total;
    }

    /// <summary>Decompresses until the span is full or the data ends, and gives the count.</summary>
    public int Read(Span<byte> target)
    {
        int done = 0;
        try
        {
            while (done < target.Length)
            {
                int count = (stream ??= Open()).Read(target[done..]);
                done += count;
                if (count == 0 && !StartsAgain())
                    break;
            }
        }
        catch (Exception exception) when (exception is InvalidDataException || IsCodecFailure(exception))
        {
            throw input.Overruns > 0
                ? CutShort()
                : InputFile.Damaged("its compressed data is invalid, or does not match its checksum");
        }

        return done < target.Length && input.Overruns > 1 ? throw CutShort() : done;
    }

    /// <summary>Fills a span.</summary>
    public void ReadExactly(Span<byte> target)
    {
        if (Read(target) < target.Length)
            throw InputFile.Truncated("its compressed data holds less than its header promises");
    }

    public void Dispose()
    {
        stream?.Dispose();
        input.Dispose();
    }

    private static InvalidDataException CutShort() => InputFile.Truncated("its compressed data is cut short");

    /// <summary>The bzip2 decoder trusts its tables, and zlib's wish for a dictionary is a type of its own.</summary>
    private bool IsCodecFailure(Exception exception) =>
        codec == Codec.Bzip2
            ? exception
                is SharpZipBaseException
                    or EndOfStreamException
                    or IndexOutOfRangeException
                    or NullReferenceException
                    or ArgumentException
            : exception.GetType().Name == "ZLibException";

    private Stream Open() =>
        codec switch
        {
            Codec.Gzip => new GZipStream(input, CompressionMode.Decompress, leaveOpen: true),
            Codec.Zlib => new ZLibStream(input, CompressionMode.Decompress, leaveOpen: true),
            _ => new BZip2InputStream(input) { IsStreamOwner = false },
        };

    /// <summary>Parallel compressors write several bzip2 streams in a row. Those of gzip are joined by .NET.</summary>
    private bool StartsAgain()
    {
        if (
            codec != Codec.Bzip2
            || input.Position > file.Length - 3
            || !"BZh"u8.SequenceEqual(file.Read(input.Position, 3))
        )
        {
            return false;
        }
        stream?.Dispose();
        stream = null;
        return true;
    }
}
