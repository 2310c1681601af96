namespace Filum.Operations;

/// <summary>Joins the shards of a study, so that its folder is that of a single run.</summary>
public static class StudyMerge
{
    /// <summary>Checks that every shard has ended, writes what they shared, and then the reports.</summary>
    /// <returns>The number of shards; 0 if the study was whole already.</returns>
    /// <exception cref="IOException">A shard is missing, or the folder holds no study.</exception>
    public static int Run(string path, StudyProgress progress, Execution execution)
    {
        var folder = new StudyFolder(path);
        if (!StudyFolder.HoldsStudy(path))
            throw new IOException($"{path}: no shard has run in this folder. Name the folder that 'filum run --shard I/N' was given with -o.");
        using var lease = folder.Enter(shard: null);
        if (folder.Read(ShardPlan.FileName, StudyJson.Default.ShardPlan) is not { } plan)
        {
            if (!File.Exists(folder[StudyFolder.Record]))
                throw new IOException($"{path}: no shard has run in this folder, and its run did not end. Give that command again, with --resume.");
            folder.Remove(StudyFolder.Shards);
            StudyReports.Recount(folder, progress);
            return 0;
        }

        var receipts = ReceiptsOf(plan, folder);
        var study = new Study(Recipe.Parse(plan.Recipe.GetRawText(), plan.ForInput), plan.ForInput, plan.Inputs, folder, plan.Home == Environment.CurrentDirectory || Path.Exists(plan.Inputs[0]) ? "" : plan.Home);
        if (study.Fingerprint != plan.Fingerprint)
            throw new IOException($"{path}: its shards were run by another version of Filum. Merge with that one, or run them again.");
        if (receipts.All(receipt => receipt.Part is not null))
            VolumeShares.Join(study, [.. receipts.Select(receipt => receipt.Part).OfType<Entry>()], execution);
        StudyReports.Write(study, execution.CancellationToken);
        StudyReports.Recount(folder, progress);

        // The plan goes first: without it the study counts as whole.
        folder.Remove(ShardPlan.FileName);
        folder.Remove(StudyFolder.Shards);
        return plan.Shards;
    }

    private static ShardReceipt[] ReceiptsOf(ShardPlan plan, StudyFolder folder)
    {
        string key = plan.Key();
        ShardReceipt?[] receipts = [.. Enumerable.Range(0, plan.Shards).Select(index => folder.Read(new Shard(index, plan.Shards).Receipt, StudyJson.Default.ShardReceipt))];
        int[] missing = [.. Enumerable.Range(0, plan.Shards).Where(index => receipts[index]?.Plan != key)];
        if (missing.Length == 0)
            return [.. receipts.OfType<ShardReceipt>()];
        int[] other = Array.FindAll(missing, index => receipts[index] is not null);
        throw new IOException(
            $"{folder.Name}: {(missing.Length == 1 ? "shard" : "shards")} {Ranges(missing)} of {plan.Shards} {(missing.Length == 1 ? "is" : "are")} missing"
            + $"{(other.Length > 0 ? $" ({Ranges(other)} ran with another recipe or other inputs than the latest)" : "")}. Run {(missing.Length == 1 ? "it" : "each")} with --resume, as in --shard {missing[0]}/{plan.Shards}, and merge again.");
    }

    /// <summary>As Slurm's --array takes them: 0,3-5.</summary>
    private static string Ranges(int[] numbers) => string.Join(',', numbers.Index().GroupBy(item => item.Item - item.Index, item => item.Item)
        .Select(run => run.Count() > 2 ? $"{run.First()}-{run.Last()}" : string.Join(',', run)));
}
