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
    private readonly BandGatherer bands;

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
        bands = new(layout, level.Band, WriteBand);
        this.options = options;
        this.execution = execution;
        coarser =
            index + 1 < levels.Count
                ? new(store, levels, index + 1, options, execution with { Progress = null }, replaces)
                : null;
    }

    /// <summary>The layers so far, with those that are left to another writer.</summary>
    public long Written
    {
        get => bands.Added;
        init => bands.Added = value;
    }

    /// <summary>Tells the boxes of the files of its own level that are there already.</summary>
    public Func<Box, bool>? Keeps { get; init; }

    public void Write(IReadOnlyList<Image> channels, int layers) => bands.Add(channels, layers);

    public void Dispose()
    {
        bands.Release();
        coarser?.Dispose();
    }

    private void WriteBand(IReadOnlyList<Image> channels, long first)
    {
        var quiet = execution with { Progress = null };
        var (frame, start) = Math.DivRem(first, layout.Layers);
        int layers = (int)Math.Min(level.Band, layout.Layers - start);
        chunks.Write(
            channels,
            Piecewise.LayersOf(layout.Size, (int)start, (int)start + layers),
            (int)frame,
            Keeps,
            quiet
        );
        execution.Report((double)(first + layers) / layout.AllLayers);
        if (coarser is null)
            return;
        int[] by = [.. coarser.level.Factors.Zip(level.Factors, (coarse, fine) => coarse / fine)];
        coarser.Write(
            [.. channels.Select(channel => Coarsening.Apply(channel, by, options.Pyramid, quiet))],
            ParallelLoop.Blocks(layers, by[layout.Size.IsVolume ? 2 : 1])
        );
    }
}
