using Filum.IO.Tiles;
using Filum.IO.Zarr;
using Filum.Operations.Chains;
using Filum.Operations.Jobs;
using Filum.Operations.Model;

namespace Filum.Operations.Studies;

/// <summary>
/// Shares the tiles of one large image among shards. Each finds its own, and writes them into the stores of the outputs
/// that are OME-Zarr. A merge joins the tiles, and runs the later steps.
/// </summary>
internal sealed class TileShares(Study study) : IShares
{
    /// <summary>What the survey and finding the tiles count for in the progress.</summary>
    private const double SurveyShare = 0.1;
    private const double FindingEnd = 0.95;

    public Entry Compute(InputRun share, Shard shard, MemoryLimit limit, Execution execution) =>
        share.Attempt(limit, null, chain =>
        {
            using var plan = SlabPlan.Of(chain, execution with { Progress = null });
            using var run = new TileRun(plan, limit, execution);
            run.Divide(draft => Work(chain, share.Tiles, draft, shard, execution), execution.Part(0, SurveyShare));
            return share.EntryOf(chain, []);
        }) ?? throw new InvalidOperationException("The run had all the memory.");

    /// <summary>A tile or a chunk that has been lost since is made again by the merge.</summary>
    public bool IsIntact(Entry part, Shard shard, Execution execution) => true;

    public StepRecord[] Join(Chain chain, IReadOnlyList<Entry> parts, MemoryLimit limit, Execution execution)
    {
        using var outputs = new JobOutputs(chain.Jobs, study.Folder.Scratch);
        using (var plan = SlabPlan.Of(chain, execution with { Progress = null }))
        using (var run = new TileRun(plan, limit, execution))
            run.Run(outputs, execution);
        chain.Commit(outputs);
        return InputRun.StepsOf(study, chain);
    }

    private static void Work(Chain chain, KeptTiles kept, TiledDraft draft, Shard shard, Execution execution)
    {
        var (start, end) = shard.ShareOf(draft.Tiles.Count);
        int[] own = [.. Enumerable.Range(start, end - start)];
        draft.Find(own, execution.Part(SurveyShare, FindingEnd));
        foreach (var target in Target.Of(chain.Jobs[chain.Current]).Where(target => SharedZarr.Suits(target.Path)))
        {
            if (draft.ImageOf(target.Parameter) is { } image)
                kept.WriteDraft(chain, target, new LargeImage(image), draft.Tiles, own, execution.Part(FindingEnd, 1));
        }
    }
}
