using System.Buffers;
using System.Collections.Concurrent;
using Filum.Imaging;
using Microsoft.Win32.SafeHandles;

namespace Filum.IO.Tiles;

/// <summary>
/// Blocks that last until it is disposed of. They lie in one file of a folder, which is made with the first. That file
/// has no name, so not even a killed process leaves it behind.
/// </summary>
internal sealed class ScratchStore(string folder) : ITileStore, IDisposable
{
    private readonly ConcurrentDictionary<string, (long Offset, int Length)> places = [];
    private readonly Lazy<SafeFileHandle> file = new(() => Create(folder));
    private long end;

    public bool Has(string name) => places.ContainsKey(name);

    public byte[]? Read(string name)
    {
        if (!places.TryGetValue(name, out var place))
            return null;
        using var room = MemoryPool<byte>.Shared.Rent(place.Length);
        return PackedBlock.Unpack(Packed(place.Offset, room.Memory[..place.Length]));
    }

    /// <summary>Reads a block that is there into a target of its length.</summary>
    public void Read(string name, Span<byte> target)
    {
        var (offset, length) = places[name];
        using var room = MemoryPool<byte>.Shared.Rent(length);
        PackedBlock.Unpack(Packed(offset, room.Memory[..length]), target);
    }

    public void Write(string name, ReadOnlySpan<byte> block)
    {
        try
        {
            PackedBlock.Pack(block, packed =>
            {
                long offset = Interlocked.Add(ref end, packed.Length) - packed.Length;
                RandomAccess.Write(file.Value, packed, offset);
                places[name] = (offset, packed.Length);
            });
        }
        catch (Exception exception) when (FileErrors.IsFailure(exception))
        {
            throw FileErrors.OfWriting(Name, exception);
        }
    }

    public void Dispose()
    {
        if (file.IsValueCreated)
            file.Value.Dispose();
    }

    private string Name => Path.Join(folder, "(scratch file)");

    private static SafeFileHandle Create(string folder)
    {
        string path = Path.Join(folder, $".filum-{Guid.NewGuid():N}.tmp");
        var options = OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None;
        var handle = File.OpenHandle(path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, options);
        if (!OperatingSystem.IsWindows())
            File.Delete(path);
        return handle;
    }

    private Span<byte> Packed(long offset, Memory<byte> room) =>
        FileErrors
            .Reading(Name, () =>
            {
                for (int done = 0, count = 1; done < room.Length && count > 0; done += count)
                    count = RandomAccess.Read(file.Value, room.Span[done..], offset + done);
                return PackedBlock.IsIntact(room.Span)
                    ? room
                    : throw new InvalidDataException("The disk gave back other bytes than were written.");
            })
            .Span;
}
