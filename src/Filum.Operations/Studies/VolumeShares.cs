using Filum.IO;
using Filum.Operations.Chains;
using Filum.Operations.Jobs;
using Filum.Operations.Model;

namespace Filum.Operations.Studies;

/// <summary>
/// Shares one large image among shards. Each writes its layers of the results into a part: for each layer in turn, the
/// samples of each channel of each result. A merge writes the outputs from the parts.
/// </summary>
internal static class VolumeShares
{
    /// <summary>What a merge holds of the results at once.</summary>
    private const long MergeBytes = 64 << 20;

    /// <summary>
    /// Why a study's one input cannot be shared, or null. It depends only on the recipe and the files, so every shard
    /// decides alike. A bad file is left to shard 0 to report.
    /// </summary>
    public static string? WhyNot(Study study, Execution execution)
    {
        if (study.Items is not [var input])
            return "";
        try
        {
            using var plan = SlabPlan.Of(
                new(study.JobsFor(input), MemoryLimit.None),
                execution with
                {
                    Progress = null,
                }
            );
            return plan.WhyNot;
        }
        catch (Exception exception) when (exception is IOException or UsageException or UnauthorizedAccessException)
        {
            return "";
        }
    }

    public static Entry Compute(Study study, InputRun run, Shard shard, MemoryLimit limit, Execution execution) =>
        run.Attempt(limit, null, chain =>
        {
            using var plan = SlabPlan.Of(chain, execution with { Progress = null });
            var (start, end) = shard.ShareOf(plan.Layers);
            var slabs = new SlabRun(plan, new SlabSizes(plan, limit).Best(Math.Max(1, end - start)));
            string unfinished = Path.Combine(study.Folder.Scratch, "part");
            using (var stream = File.Create(unfinished))
            {
                if (end > start)
                {
                    slabs.Compute(
                        start,
                        end,
                        (_, count, images) => EachLayer(count, images, layer => stream.Write(layer)),
                        execution
                    );
                }
            }

            File.Move(unfinished, study.Folder[shard.PartSamples], overwrite: true);
            chain.FilesRead.AddRange(plan.Files);
            chain.FilesWritten.Add(study.Folder[shard.PartSamples]);
            return run.EntryOf(chain, run.StepsOf(chain));
        }) ?? throw new InvalidOperationException("The run had all the memory.");

    /// <summary>Writes the outputs and the entry of the input, from the parts of all the shards.</summary>
    public static Entry Join(Study study, InputRun run, IReadOnlyList<Entry> parts, Execution execution)
    {
        if (parts.FirstOrDefault(part => part.Error is not null) is { } failed)
            return run.Store(failed);
        return run.Run(MemoryLimit.None, chain =>
        {
            using var plan = SlabPlan.Of(chain, execution with { Progress = null });
            using var outputs = new JobOutputs(chain.Jobs, study.Folder.Scratch);
            Entry[] worked = [.. parts.Where(part => part.Steps.Length > 0)];
            foreach (string note in worked[0].Notes.Where(note => worked.All(part => part.Notes.Contains(note))))
                chain.Note(note);
            chain.Write(plan, outputs, execution, take => ReadParts(study, plan, parts.Count, take, execution));

            return worked[0].Steps;
        }) ?? throw new InvalidOperationException("The run had all the memory.");
    }

    private static void ReadParts(Study study, SlabPlan plan, int shards, SlabTaker take, Execution execution)
    {
        int most = (int)
            Math.Clamp(
                MergeBytes / (plan.Input.LayerBytes + plan.Results.Sum(result => result.Layout.LayerBytes)),
                1,
                plan.Layers
            );
        MultichannelImage[] buffers =
        [
            .. plan.Results.Select(result =>
                (result.Layout with { Geometry = result.Layout.GeometryOf(0, most) }).Zeros()
            ),
        ];
        foreach (var shard in Enumerable.Range(0, shards).Select(index => new Shard(index, shards)))
        {
            using var stream = File.OpenRead(study.Folder[shard.PartSamples]);
            for (var (start, end) = shard.ShareOf(plan.Layers); start < end; start += most)
            {
                execution.Report((double)start / plan.Layers);
                int count = Math.Min(most, end - start);
                MultichannelImage[] images = Array.ConvertAll(buffers, buffer =>
                    buffer.Cut(Window.OfLayers(plan.Input.Size, 0, most), Window.OfLayers(plan.Input.Size, 0, count))
                );
                EachLayer(count, images, stream.ReadExactly);
                take(start, count, images);
            }
        }
    }

    private static void EachLayer(int count, IReadOnlyList<MultichannelImage> images, Action<Span<byte>> move)
    {
        for (int layer = 0; layer < count; layer++)
        {
            foreach (var channel in images.SelectMany(image => image.Channels))
                move(channel.Bytes((int)(channel.Size.Count / count * layer), (int)(channel.Size.Count / count)));
        }
    }
}
