using Filum.Imaging;

namespace Filum.IO.Writing;

/// <summary>Where the channels of an image lie among each other.</summary>
internal enum Interleaving
{
    ByPixel,
    ByLayer,

    /// <summary>One whole channel follows another.</summary>
    None,
}

/// <summary>The files of an output, all but its samples.</summary>
/// <param name="Path">The file that holds the samples.</param>
/// <param name="Head">Its bytes before them.</param>
/// <param name="Interleaving">Their order.</param>
internal sealed record OutputPlan(string Path, byte[] Head, Interleaving Interleaving = Interleaving.ByPixel)
{
    /// <summary>Writes what follows the samples.</summary>
    public Action<Stream>? Tail { get; init; }

    /// <summary>A header that is a file of its own.</summary>
    public (string Path, byte[] Bytes)? Header { get; init; }

    /// <summary>Whether each file is gzipped.</summary>
    public bool IsGzip { get; init; }

    /// <summary>The order into which the entries of matrices are put first, if any.</summary>
    public EntryOrder? Entries { get; init; }

    /// <summary>All that <paramref name="write"/> writes.</summary>
    public static byte[] BytesOf(Action<Stream> write)
    {
        using var stream = new MemoryStream();
        write(stream);
        return stream.ToArray();
    }
}
