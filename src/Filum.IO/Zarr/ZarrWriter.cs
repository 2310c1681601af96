using Filum.Imaging;
using Filum.IO.Slabs;
using Filum.IO.Tiles;
using Filum.IO.Writing;

namespace Filum.IO.Zarr;

/// <summary>Writes the chunks of one level, band by band, and hands each band on to the next level.</summary>
internal sealed class ZarrWriter : ILayerSink
{
    private readonly ZarrLevel level;
    private readonly ImageLayout layout;
    private readonly WriteOptions options;
    private readonly Execution execution;
    private readonly ZarrChunks chunks;
    private readonly ZarrWriter? coarser;
    private LayerBuffer? band;

    public ZarrWriter(
        string store,
        List<ZarrLevel> levels,
        int index,
        WriteOptions options,
        Execution execution,
        bool replaces = false
    )
    {
        level = levels[index];
        layout = level.Layout;
        chunks = new(store, level, index, options) { Replaces = replaces };
        this.options = options;
        this.execution = execution;
        coarser =
            index + 1 < levels.Count
                ? new(store, levels, index + 1, options, execution with { Progress = null }, replaces)
                : null;
    }

    /// <summary>The layers so far, with those that are left to another writer.</summary>
    public long Written { get; set; }

    /// <summary>Tells the boxes of the files of its own level that are there already.</summary>
    public Func<Box, bool>? Keeps { get; init; }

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
        var held = Sources.LayersOf(layout.Size, number * level.Band, (number * level.Band) + layers);
        chunks.Write(channels, held, (int)(Written / layout.Layers), Keeps, quiet);
        if (coarser is null)
            return;
        int[] by = [.. coarser.level.Factors.Zip(level.Factors, (coarse, fine) => coarse / fine)];
        coarser.Write(
            [.. channels.Select(channel => Coarsening.Apply(channel, by, options.Pyramid, quiet))],
            ParallelLoop.Blocks(layers, by[layout.Size.IsVolume ? 2 : 1])
        );
    }
}
