using System.Buffers;
using System.Security.Cryptography;
using System.Text;
using Filum.IO;

namespace Filum.Operations.Studies;

/// <summary>
/// A file's name and checksum. That of a folder of slices, whose files have stamps of their own, is the checksum of
/// their names; that of an OME-Zarr or of DICOM also covers their content.
/// </summary>
internal sealed record FileStamp(string Path, long Bytes, string Sha256)
{
    private const int BlockBytes = 1 << 20;

    /// <summary>A quick stamp covers this many probes of so many bytes, spread over the file.</summary>
    private const int Probes = 16;
    private const int ProbeBytes = 4096;

    /// <summary>Stamps the file at a path, under a name. Null if it cannot be read.</summary>
    public static FileStamp? Of(string name, string path, Execution execution) =>
        Of(name, path, execution, (file, _) => HashOfAll(file, execution.CancellationToken));

    /// <summary>
    /// The same without reading it all: the checksum is of its size and the time of its last change, and unless it is
    /// one of an image's many files, of a few probes.
    /// </summary>
    public static FileStamp? Quick(string name, string path, Execution execution) =>
        Of(name, path, execution, (file, isAlone) => HashOfTraits(file, isAlone ? Probes : 0));

    private static FileStamp? Of(string name, string path, Execution execution, Func<FileInfo, bool, byte[]> hash)
    {
        try
        {
            if (Location.Of(path) is not { IsDirectory: true } folder)
                return OfFile(name, path, file => hash(file, true));
            if (FileSets.UnlistedFilesOf(folder)?.ToArray() is not { } files)
                return new(name, 0, Study.Hash(string.Join('\n', folder.Files().Select(Within))));
            var stamps = new FileStamp[files.Length];
            ParallelLoop.For(files.Length, execution with { Progress = null }, index =>
                stamps[index] = OfFile(Within(files[index]), files[index], file => hash(file, false))
            );
            string listing = string.Join('\n', stamps.Select(stamp => $"{stamp.Sha256} {stamp.Path}"));
            return new(name, stamps.Sum(stamp => stamp.Bytes), Study.Hash(listing));
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return null;
        }

        string Within(string file) => System.IO.Path.GetRelativePath(path, file);
    }

    private static FileStamp OfFile(string name, string path, Func<FileInfo, byte[]> hash)
    {
        // A pipe or a device has no length, and opening one could wait for ever.
        var info = new FileInfo(path);
        return
            (info.LinkTarget is null ? info : info.ResolveLinkTarget(returnFinalTarget: true))
                is FileInfo { Length: > 0 } file
            ? new(name, file.Length, Convert.ToHexStringLower(hash(file)))
            : new(name, 0, Study.Hash(""));
    }

    private static FileStream Open(FileInfo file) =>
        new(file.FullName, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete, bufferSize: 0);

    private static byte[] HashOfAll(FileInfo file, CancellationToken cancellation)
    {
        using var room = MemoryPool<byte>.Shared.Rent(BlockBytes);
        var block = room.Memory.Span;
        using var stream = Open(file);
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        for (int count; (count = stream.Read(block)) > 0; cancellation.ThrowIfCancellationRequested())
            hash.AppendData(block[..count]);
        return hash.GetHashAndReset();
    }

    private static byte[] HashOfTraits(FileInfo file, int probes)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(Encoding.UTF8.GetBytes($"{file.Length} {file.LastWriteTimeUtc.Ticks}"));
        using var stream = probes > 0 ? Open(file) : null;
        Span<byte> block = stackalloc byte[ProbeBytes];
        for (int probe = 0; probe < probes; probe++)
        {
            stream!.Position = file.Length / probes * probe;
            hash.AppendData(block[..stream.ReadAtLeast(block, block.Length, throwOnEndOfStream: false)]);
        }

        return hash.GetHashAndReset();
    }
}
