using System.Buffers;
using Filum.Imaging;
using Filum.IO.Slabs;
using Filum.IO.Writing;

namespace Filum.IO.Zarr;

/// <summary>
/// Writes the chunks of one level, band by band, and hands each band on to the next level. A chunk of zeros gets no
/// file.
/// </summary>
internal sealed class ZarrWriter : ILayerSink
{
    private readonly string folder;
    private readonly ZarrLevel level;
    private readonly ImageLayout layout;
    private readonly WriteOptions options;
    private readonly Execution execution;
    private readonly int[] chunk;
    private readonly ZarrWriter? coarser;
    private LayerBuffer? band;

    public ZarrWriter(string store, List<ZarrLevel> levels, int index, WriteOptions options, Execution execution)
    {
        folder = Path.Join(store, $"{index}", options.ZarrVersion == OmeZarrVersion.V05 ? "c" : "");
        level = levels[index];
        layout = level.Layout;
        chunk = level.Chunk;
        this.options = options;
        this.execution = execution;
        coarser =
            index + 1 < levels.Count
                ? new(store, levels, index + 1, options, execution with { Progress = null })
                : null;
    }

    public long Written { get; private set; }

    public void Write(IReadOnlyList<Image> channels, int layers)
    {
        for (int done = 0, count; done < layers; done += count)
        {
            var (number, held) = Math.DivRem((int)(Written % layout.Layers), level.Band);
            int whole = Math.Min(level.Band, layout.Layers - (number * level.Band));
            count = Math.Min(layers - done, whole - held);
            Image[] part =
            [
                .. channels.Select(channel =>
                    channel.Part((int)(done * layout.LayerSamples), layout.GeometryOf(0, count))
                ),
            ];
            if (count < whole)
            {
                band ??= new(layout, level.Band);
                foreach (var (source, target) in part.Zip(band.Part(held, count).Channels))
                    source.CopyTo(target);
            }
            if (held + count == whole)
                WriteBand(count == whole ? part : band!.Part(0, whole).Channels, number, whole);
            Written += count;
            execution.Report((double)Written / layout.AllLayers);
        }
    }

    public void Dispose()
    {
        band = null;
        coarser?.Dispose();
    }

    private void WriteBand(IReadOnlyList<Image> channels, int number, int layers)
    {
        var quiet = execution with { Progress = null };
        int[] inFile = level.ChunksInFile(options);
        int across = ParallelLoop.Blocks(channels[0].Width, chunk[0] * inFile[0]);
        int down = ParallelLoop.Blocks(channels[0].Height, chunk[1] * inFile[1]);
        int files = channels.Count * down * across;
        ParallelLoop.For(files, options.ZarrShards ? quiet with { MaxThreads = 1 } : quiet, file =>
        {
            var (channel, rest) = Math.DivRem(file, down * across);
            var (y, x) = Math.DivRem(rest, across);
            byte[]?[] chunks = new byte[inFile[0] * inFile[1]][];
            ParallelLoop.For(chunks.Length, quiet, index =>
                chunks[index] = Encode(
                    channels[channel],
                    ((x * inFile[0]) + (index % inFile[0])) * chunk[0],
                    ((y * inFile[1]) + (index / inFile[0])) * chunk[1]
                )
            );
            if (chunks.Any(bytes => bytes is not null))
            {
                Save(
                    ZarrMetadata.PerAxis(
                        layout,
                        (int)(Written / layout.Layers),
                        channel,
                        layout.Size.IsVolume ? [x, y, number] : [x, number]
                    ),
                    chunks
                );
            }
        });

        if (coarser is null)
            return;
        int[] by = [.. coarser.level.Factors.Zip(level.Factors, (coarse, fine) => coarse / fine)];
        coarser.Write(
            [.. channels.Select(channel => Coarsening.Apply(channel, by, options.Pyramid, quiet))],
            ParallelLoop.Blocks(layers, by[layout.Size.IsVolume ? 2 : 1])
        );
    }

    /// <summary>The chunk at a corner of a band, filled up with zeros; null if it has nothing else.</summary>
    private byte[]? Encode(Image image, int left, int top)
    {
        int size = layout.SampleType.Bytes();
        int bytes = chunk[0] * chunk[1] * chunk[2] * size;
        int width = Math.Min(chunk[0], image.Width - left);
        using var room = MemoryPool<byte>.Shared.Rent(bytes);
        var samples = room.Memory.Span[..bytes];
        samples.Clear();
        for (int z = 0; z < image.Depth && width > 0; z++)
        {
            for (int y = 0; y < Math.Min(chunk[1], image.Height - top); y++)
            {
                image
                    .Bytes((((z * image.Height) + top + y) * image.Width) + left, width)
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

    private void Save(IEnumerable<int> place, byte[]?[] chunks)
    {
        string path = Path.Join(folder, string.Join('/', place));
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        using var stream = new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0);
        if (options.ZarrShards)
            ShardIndex.WriteShard(stream, chunks);
        else
            stream.Write(chunks[0]);
    }
}
