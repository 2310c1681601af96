using Filum.Operations.Jobs;
using Filum.Operations.Recipes;

namespace Filum.Operations.Studies;

/// <summary>Joins the shards of a study, so that its folder is that of a single run.</summary>
public static class StudyMerge
{
    /// <summary>
    /// Checks every shard's work as a resumed run would, writes what they shared, and then the reports.
    /// </summary>
    /// <param name="path">The study's folder.</param>
    /// <param name="progress">What has been done so far.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    /// <param name="maxMemory">The most memory to take, in bytes; by default what the last shard was given.</param>
    /// <returns>The number of shards; 0 if the study was whole already.</returns>
    /// <exception cref="IOException">A shard is missing or has failed, or the folder holds no study.</exception>
    public static int Run(string path, StudyProgress progress, Execution execution, long? maxMemory = null)
    {
        var folder = new StudyFolder(path);
        if (!StudyFolder.HoldsStudy(path))
        {
            throw new IOException(
                $"{path}: no shard has run in this folder. Name the folder that 'filum run --shard I/N' was given with -o."
            );
        }
        using var lease = folder.Enter(shard: null);
        if (folder.Read(ShardPlan.FileName, StudyJson.Default.ShardPlan) is not { } plan)
        {
            if (!File.Exists(folder[StudyFolder.Record]))
            {
                throw new IOException(
                    $"{path}: no shard has run in this folder, and its run did not end. Give that command again, with --resume."
                );
            }
            folder.Remove(StudyFolder.Shards);
            StudyReports.Recount(folder, progress);
            return 0;
        }

        var study = new Study(
            Recipe.Parse(plan.Recipe.GetRawText(), plan.ForInput),
            plan.ForInput,
            plan.Inputs,
            folder,
            plan.Home == Environment.CurrentDirectory || Path.Exists(plan.Inputs[0]) ? "" : plan.Home
        );
        if (study.Fingerprint != plan.Fingerprint)
        {
            throw new IOException(
                $"{path}: its shards were run by another version of Filum. Merge with that one, or run them again."
            );
        }
        Entry? joined = null;
        if (VolumeShares.Of(study, execution, out _) is { } shares)
            joined = JoinParts(study, shares, plan.Shards, new(maxMemory ?? plan.MaxMemory), execution);
        else
            CheckInputs(study, plan.Shards, execution);
        folder.TidyTiles();
        StudyReports.Write(study, execution.CancellationToken);
        StudyReports.Recount(folder, progress);

        // What the shards did is kept for another merge, with more memory or more room on the disk.
        if (joined?.Error is not null)
            return plan.Shards;

        // The plan goes first: without it the study counts as whole.
        folder.Remove(ShardPlan.FileName);
        folder.Remove(StudyFolder.Shards);
        return plan.Shards;
    }

    private static void CheckInputs(Study study, int shards, Execution execution)
    {
        bool[] isMissing = new bool[shards];
        bool[] hasRun = new bool[shards];
        ParallelLoop.For(study.Items.Count, execution, index =>
        {
            var entry = study.Folder.Read(StudyFolder.EntryOf(study.Items[index]), StudyJson.Default.Entry);
            if (!isMissing[index % shards] && !new InputRun(study, study.Items[index], execution).IsSettled(entry))
            {
                isMissing[index % shards] = true;
                hasRun[index % shards] = entry is not null;
            }
        });
        RefuseMissing(study, isMissing, hasRun.Contains(true));
    }

    /// <returns>The entry that the merge made; null if there was one.</returns>
    private static Entry? JoinParts(Study study, IShares shares, int count, MemoryLimit limit, Execution execution)
    {
        var run = new InputRun(study, study.Items[0], execution);
        var share = new InputRun(study, study.Items[0], execution) { IsShare = true };
        Shard[] shards = [.. Enumerable.Range(0, count).Select(index => new Shard(index, count))];
        var parts = Array.ConvertAll(shards, shard => study.Folder.Read(shard.PartEntry, StudyJson.Default.Entry));
        bool[] isMissing =
        [
            .. parts.Zip(shards, (part, shard) => !share.IsSettled(part) || !shares.IsIntact(part!, shard, execution)),
        ];
        if (!isMissing.Contains(true))
        {
            Entry[] whole = [.. parts.OfType<Entry>()];
            RefuseFailed(study, whole);
            return run.Merge(share, whole, limit, chain => shares.Join(chain, whole, limit, execution));
        }

        if (run.Finished() is null)
            RefuseMissing(study, isMissing, parts.Where((_, index) => isMissing[index]).Any(part => part is not null));
        return null;
    }

    /// <summary>Where only some shards failed, the work of the others is worth keeping.</summary>
    private static void RefuseFailed(Study study, Entry[] parts)
    {
        int[] failed = [.. Enumerable.Range(0, parts.Length).Where(index => parts[index].Error is not null)];
        if (failed.Length == 0 || failed.Length == parts.Length)
            return;
        var (shard, each) = failed.Length == 1 ? ("shard", "it") : ("shards", "each");
        throw new IOException(
            $"{study.Folder.Name}: {shard} {Ranges(failed)} of {parts.Length} failed: {parts[failed[0]].Error} "
                + $"The work of the others is kept. Run {each} with --resume, as in --shard {failed[0]}/{parts.Length}, and merge again."
        );
    }

    private static void RefuseMissing(Study study, bool[] isMissing, bool isOutdated)
    {
        int[] missing = [.. Enumerable.Range(0, isMissing.Length).Where(index => isMissing[index])];
        if (missing.Length == 0)
            return;
        var (shard, are, each) = missing.Length == 1 ? ("shard", "is", "it") : ("shards", "are", "each");
        throw new IOException(
            $"{study.Folder.Name}: {shard} {Ranges(missing)} of {isMissing.Length} {are} missing{(isOutdated ? ", or outdated: the recipe, a file that was read or one that was written has changed since" : "")}. "
                + $"Run {each} with --resume, as in --shard {missing[0]}/{isMissing.Length}, and merge again."
        );
    }

    /// <summary>As Slurm's --array takes them: 0,3-5.</summary>
    private static string Ranges(int[] numbers) =>
        string.Join(
            ',',
            numbers
                .Index()
                .GroupBy(item => item.Item - item.Index, item => item.Item)
                .Select(run => run.Count() > 2 ? $"{run.First()}-{run.Last()}" : string.Join(',', run))
        );
}
