using Filum.Operations.Chains;
using Filum.Operations.Jobs;
using Filum.Operations.Model;

namespace Filum.Operations.Studies;

/// <summary>A way to share the work on one large image among shards.</summary>
internal interface IShares
{
    /// <summary>Does one shard's work, and gives the entry of its part.</summary>
    Entry Compute(InputRun share, Shard shard, MemoryLimit limit, Execution execution);

    /// <summary>Whether what a part wrote is still there, beyond the files that its entry lists.</summary>
    bool IsIntact(Entry part, Shard shard, Execution execution);

    /// <summary>Writes the outputs from the parts of all the shards, and gives what the steps did.</summary>
    StepRecord[] Join(Chain chain, IReadOnlyList<Entry> parts, MemoryLimit limit, Execution execution);
}

/// <summary>Decides how a study's one input is shared among shards.</summary>
internal static class VolumeShares
{
    /// <summary>
    /// The way, or null with the reason if there is one to tell. It depends only on the recipe and the files, so every
    /// shard decides alike. A bad file is left to shard 0 to report.
    /// </summary>
    public static IShares? Of(Study study, Execution execution, out string? whyNot)
    {
        whyNot = null;
        if (study.Items is not [var input])
            return null;
        try
        {
            var jobs = study.JobsFor(input);
            using var plan = SlabPlan.Of(new(jobs, MemoryLimit.None), execution with { Progress = null });
            if (plan.HasInput && TileRun.DividedJob(jobs) >= 0)
                return new TileShares(study);
            whyNot = plan.WhyNot;
            return whyNot is null ? new LayerShares(study, plan.Results, plan.Layers) : null;
        }
        catch (Exception exception) when (exception is IOException or UsageException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
