using Filum.Imaging;

namespace Filum.IO.Tiles;

/// <summary>
/// Blocks that outlive the process, each a file of a folder that is made with the first. Processes may share it: a
/// block is written under another name and then renamed.
/// </summary>
internal sealed class FolderTileStore(string folder) : ITileStore
{
    /// <summary>A damaged block, as a crash of the machine can leave it, counts as missing, so it is made again.</summary>
    public bool Has(string name) => Packed(name) is not null;

    public byte[]? Read(string name) => Packed(name) is { } packed ? PackedBlock.Unpack(packed) : null;

    public void Write(string name, ReadOnlySpan<byte> block)
    {
        string unfinished = Path.Join(folder, $".{Guid.NewGuid():N}.tmp");
        try
        {
            Directory.CreateDirectory(folder);
            PackedBlock.Pack(block, packed => File.WriteAllBytes(unfinished, packed));
            File.Move(unfinished, Path.Join(folder, name), overwrite: true);
        }
        catch (Exception exception) when (FileErrors.IsFailure(exception))
        {
            FileErrors.Ignoring(() => File.Delete(unfinished));
            throw FileErrors.OfWriting(folder, exception);
        }
    }

    private byte[]? Packed(string name)
    {
        string path = Path.Join(folder, name);
        if (!File.Exists(path))
            return null;
        byte[] packed = FileErrors.Reading(path, () => File.ReadAllBytes(path));
        return PackedBlock.IsIntact(packed) ? packed : null;
    }
}
