using Filum.IO;
using Filum.IO.Tiles;
using Filum.IO.Writing;
using Filum.IO.Zarr;
using Filum.Operations.Chains;
using Filum.Operations.Jobs;

namespace Filum.Operations.Studies;

/// <summary>
/// Shares the layers of one large image among shards, where all the steps work in slabs. A result that is to be an
/// OME-Zarr goes straight into its store. The others go into a part: for each layer in turn, the samples of each channel
/// of each. A merge completes the stores, and writes the other outputs from the parts.
/// </summary>
internal sealed class LayerShares : IShares
{
    /// <summary>What a merge holds of the results at once.</summary>
    private const long MergeBytes = 64 << 20;

    private readonly Study study;
    private readonly IReadOnlyList<SlabResult> results;
    private readonly int layers;

    /// <summary>For each result its store, if it has one.</summary>
    private readonly SharedZarr?[] stores;

    public LayerShares(Study study, IReadOnlyList<SlabResult> results, int layers)
    {
        this.study = study;
        this.results = results;
        this.layers = layers;
        stores = [.. results.Select(StoreOf)];
    }

    public Entry Compute(InputRun share, Shard shard, MemoryLimit limit, Execution execution) =>
        share.Attempt(limit, null, chain =>
        {
            using var plan = SlabPlan.Of(chain, execution with { Progress = null });
            var (start, end) = ShareOf(shard);
            var slabs = new SlabRun(plan, new SlabSizes(plan, limit).Best(Math.Max(1, end - start)));
            string unfinished = Path.Combine(study.Folder.Scratch, "part");
            using (var stream = File.Create(unfinished))
            {
                var sinks = Array.ConvertAll(stores, store => store?.LayersFrom(start, execution));
                if (end > start)
                    slabs.Compute(start, end, (_, count, images) => Write(count, images, sinks, stream), execution);
                Array.ForEach(sinks, sink => sink?.Dispose());
            }

            File.Move(unfinished, study.Folder[shard.PartSamples], overwrite: true);
            chain.FilesRead.AddRange(plan.Files);
            chain.FilesWritten.Add(study.Folder[shard.PartSamples]);
            return share.EntryOf(chain, InputRun.StepsOf(study, chain)) with { Stores = ChecksumsOf(shard) };
        }) ?? throw new InvalidOperationException("The run had all the memory.");

    public bool IsIntact(Entry part, Shard shard, Execution execution) =>
        part.Error is not null || (part.Stores ?? []).SequenceEqual(ChecksumsOf(shard));

    public StepRecord[] Join(Chain chain, IReadOnlyList<Entry> parts, MemoryLimit limit, Execution execution)
    {
        using var plan = SlabPlan.Of(chain, execution with { Progress = null });
        using var outputs = new JobOutputs(chain.Jobs, study.Folder.Scratch);
        foreach (var (result, store) in results.Zip(stores).Where(pair => pair.Second is not null))
            outputs.Begun[result.Target!.Path] = store!;
        Entry[] worked = [.. parts.Where(part => part.Steps.Length > 0)];
        foreach (string note in worked[0].Notes.Where(note => worked.All(part => part.Notes.Contains(note))))
            chain.Note(note);
        chain.Write(plan, outputs, execution, take => ReadParts(plan.Input, parts.Count, take, execution));
        return worked[0].Steps;
    }

    private static void EachLayer(int count, IEnumerable<MultichannelImage> images, Action<Span<byte>> move)
    {
        Image[] channels = [.. images.SelectMany(image => image.Channels)];
        for (int layer = 0; layer < count; layer++)
        {
            foreach (var channel in channels)
                move(channel.Bytes((int)(channel.Size.Count / count * layer), (int)(channel.Size.Count / count)));
        }
    }

    /// <summary>The name holds all that decides which chunks there are, so that no stray one is left in a store.</summary>
    private SharedZarr? StoreOf(SlabResult result, int index)
    {
        if (result.Target is not { } target || !SharedZarr.Suits(target.Path))
            return null;
        var layout = result.Layout;
        string key = Study.Hash(
            $"{study.Fingerprint} {layout.Geometry.Size} {layout.Geometry.Spacing} {layout.SampleType} {layout.Channels}"
        );
        return new(study.Folder[$"{StudyFolder.Shards}/{index}-{key}.part"], layout, target.Options);
    }

    /// <summary>No chunk is cut by the end of a share. The chunks' depths are powers of two, or all the layers.</summary>
    private (int Start, int End) ShareOf(Shard shard)
    {
        int band = stores.Max(store => store?.Band) ?? 1;
        var (first, last) = shard.ShareOf(ParallelLoop.Blocks(layers, band));
        return ((int)Math.Min((long)first * band, layers), (int)Math.Min((long)last * band, layers));
    }

    private string[] ChecksumsOf(Shard shard)
    {
        var (start, end) = ShareOf(shard);
        var box = Piecewise.LayersOf(results.Count > 0 ? results[0].Layout.Size : new(1, 1), start, end);
        return [.. stores.OfType<SharedZarr>().Select(store => Convert.ToHexStringLower(store.ChecksumOf(box)))];
    }

    private IEnumerable<MultichannelImage> InParts(IEnumerable<MultichannelImage> images) =>
        images.Where((_, index) => stores[index] is null);

    private void Write(int count, IReadOnlyList<MultichannelImage> images, ILayerSink?[] sinks, Stream part)
    {
        foreach (var (image, sink) in images.Zip(sinks))
            sink?.Write(image.Channels, count);
        EachLayer(count, InParts(images), layer => part.Write(layer));
    }

    private void ReadParts(ImageLayout input, int shards, SlabTaker take, Execution execution)
    {
        long layerBytes = input.LayerBytes + results.Sum(result => result.Layout.LayerBytes);
        int most = (int)Math.Clamp(MergeBytes / layerBytes, 1, layers);
        var room = Window.OfLayers(input.Size, 0, most);
        MultichannelImage?[] buffers =
        [
            .. results.Select(
                (result, index) =>
                    stores[index] is null
                        ? (result.Layout with { Geometry = result.Layout.GeometryOf(0, most) }).Zeros()
                        : null
            ),
        ];
        var readers = Array.ConvertAll(stores, store => store?.Open(execution with { Progress = null }));
        try
        {
            foreach (var shard in Enumerable.Range(0, shards).Select(index => new Shard(index, shards)))
            {
                using var stream = File.OpenRead(study.Folder[shard.PartSamples]);
                for (var (start, end) = ShareOf(shard); start < end; start += most)
                {
                    execution.Report((double)start / layers);
                    int count = Math.Min(most, end - start);
                    var images = ImagesOf(start, count);
                    EachLayer(count, InParts(images), stream.ReadExactly);
                    take(start, count, images);
                }
            }
        }
        finally
        {
            Array.ForEach(readers, reader => reader?.Dispose());
        }

        MultichannelImage[] ImagesOf(int start, int count) =>
            [
                .. results.Select(
                    (result, index) =>
                        buffers[index]?.Cut(room, Window.OfLayers(input.Size, 0, count))
                        ?? result.Layout.Group(readers[index]!.Read(start, count).Channels)
                ),
            ];
    }
}
