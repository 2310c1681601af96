using System.Buffers;
using System.Security.Cryptography;
using System.Text;
using Filum.Imaging;

namespace Filum.IO.Zarr;

/// <summary>The files of one level of a store that is written. One whose chunks are all zeros is left out.</summary>
internal sealed class ZarrChunks
{
    private readonly string folder;
    private readonly ImageLayout layout;
    private readonly WriteOptions options;
    private readonly int[] chunk;
    private readonly int[] inFile;
    private readonly Tiling files;

    public ZarrChunks(string store, ZarrLevel level, int index, WriteOptions options)
    {
        folder = Path.Join(store, $"{index}", options.ZarrVersion == OmeZarrVersion.V05 ? "c" : "");
        layout = level.Layout;
        this.options = options;
        chunk = level.Chunk;
        inFile = level.ChunksInFile(options);
        files = new(layout.Size, new(chunk[0] * inFile[0], chunk[1] * inFile[1], chunk[2] * inFile[2]));
    }

    /// <summary>Whether the store may hold older files, which are then replaced or deleted.</summary>
    public bool Replaces { get; init; }

    /// <summary>Writes the files that lie wholly within a box.</summary>
    /// <param name="channels">The images of that box.</param>
    /// <param name="held">The box.</param>
    /// <param name="frame">Its place in time.</param>
    /// <param name="keeps">Tells the boxes of the files that are to be left as they are.</param>
    /// <param name="execution">The threads.</param>
    public void Write(IReadOnlyList<Image> channels, Box held, int frame, Func<Box, bool>? keeps, Execution execution)
    {
        var quiet = execution with { Progress = null };
        var boxes = FilesWithin(held);
        ParallelLoop.For(
            boxes.Count * channels.Count,
            options.ZarrShards ? quiet with { MaxThreads = 1 } : quiet,
            item =>
            {
                var (channel, file) = Math.DivRem(item, boxes.Count);
                var box = boxes[file];
                if (keeps?.Invoke(box) == true)
                    return;
                byte[]?[] chunks = new byte[inFile[0] * inFile[1]][];
                ParallelLoop.For(chunks.Length, quiet, index =>
                {
                    int left = box.Left + (index % inFile[0] * chunk[0]);
                    int top = box.Top + (index / inFile[0] * chunk[1]);
                    var part = new Box(left, top, box.Front, left + chunk[0], top + chunk[1], box.Back).Within(box);
                    chunks[index] = part.IsEmpty ? null : Encode(channels[channel], part.In(held));
                });
                Save(Path.Join(folder, KeyOf(box, frame, channel)), chunks);
            }
        );
    }

    /// <summary>The SHA-256 of the names and the bytes of the first frame's files that lie wholly within a box.</summary>
    public byte[] ChecksumOf(Box region)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (var box in FilesWithin(region))
        {
            for (int channel = 0; channel < layout.Channels; channel++)
            {
                string key = KeyOf(box, 0, channel);
                if (new FileInfo(Path.Join(folder, key)) is not { Exists: true } file)
                    continue;
                hash.AppendData(Encoding.UTF8.GetBytes($"{key} {file.Length}\n"));
                hash.AppendData(File.ReadAllBytes(file.FullName));
            }
        }

        return hash.GetHashAndReset();
    }

    private List<Box> FilesWithin(Box region) =>
        [.. files.Touching(region).Select(file => files[file]).Where(box => box.Within(region) == box)];

    private string KeyOf(Box file, int frame, int channel)
    {
        var side = files.Side;
        int[] place = [file.Left / side.Width, file.Top / side.Height, file.Front / side.Depth];
        return string.Join('/', ZarrMetadata.PerAxis(layout, frame, channel, place));
    }

    /// <summary>A part of an image as a chunk, filled up with zeros; null if it has nothing else.</summary>
    private byte[]? Encode(Image image, Box part)
    {
        int size = layout.SampleType.Bytes();
        int bytes = chunk[0] * chunk[1] * chunk[2] * size;
        using var room = MemoryPool<byte>.Shared.Rent(bytes);
        var samples = room.Memory.Span[..bytes];
        samples.Clear();
        for (int z = 0; z < part.Depth; z++)
        {
            int corner = ((((part.Front + z) * image.Height) + part.Top) * image.Width) + part.Left;
            var rows = image.Bytes(corner, ((part.Height - 1) * image.Width) + part.Width);
            for (int y = 0; y < part.Height; y++)
            {
                rows.Slice(y * image.Width * size, part.Width * size)
                    .CopyTo(samples[(((z * chunk[1]) + y) * chunk[0] * size)..]);
            }
        }
        return !samples.ContainsAnyExcept((byte)0)
            ? null
            : options.ZarrCodec switch
            {
                ZarrCodec.Blosc => Blosc.Encode(samples, size),
                ZarrCodec.Gzip => Compressions.ToGzip(samples),
                _ => Compressions.ToZstd(samples),
            };
    }

    private void Save(string path, byte[]?[] chunks)
    {
        if (chunks.All(bytes => bytes is null))
        {
            if (Replaces && File.Exists(path))
                File.Delete(path);
            return;
        }

        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        using var stream = new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.None, bufferSize: 0);
        if (options.ZarrShards)
            ShardIndex.WriteShard(stream, chunks);
        else
            stream.Write(chunks[0]);
    }
}
