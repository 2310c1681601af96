using System.Collections.Concurrent;
using Filum.Operations.Jobs;

namespace Filum.Operations.Studies;

/// <summary>
/// Runs a <see cref="Study"/>, or one shard of it: several inputs at once, each on its share of the threads and the
/// memory.
/// </summary>
public sealed class StudyRun(Study study)
{
    /// <summary>Whether to skip the inputs that are complete and current.</summary>
    public bool Resume { get; init; }

    /// <summary>The share to run, or null for all.</summary>
    public Shard? Shard { get; init; }

    /// <summary>The most memory to take, in bytes.</summary>
    public long? MaxMemory { get; init; }

    /// <summary>What has been done so far.</summary>
    public required StudyProgress Progress { get; init; }

    /// <summary>Does the work. An input that fails does not stop the rest.</summary>
    /// <exception cref="IOException">The study's folder cannot be used.</exception>
    public void Run(Execution execution)
    {
        using var lease = study.Folder.Enter(Shard);
        study.SharedStamps.Clear();
        study.Folder.RemoveReports();
        if (Shard is null)
        {
            study.Folder.Remove(StudyFolder.Shards);
            if (!Resume)
                study.Folder.Remove(StudyFolder.Tiles);
            RunInputs(study.Items, execution);
            study.Folder.TidyTiles();
            if (study.Folder.EntryCount - study.Items.Count is > 0 and int others)
            {
                Progress.Note(
                    $"The folder also has the results of {others} other {(others == 1 ? "input" : "inputs")}, which the reports leave out. To list them all, name them all, with --resume."
                );
            }
            StudyReports.Write(study, execution.CancellationToken);
            return;
        }

        study.Folder.Write(
            ShardPlan.FileName,
            ShardPlan.Of(study, Shard.Count, MaxMemory),
            StudyJson.Default.ShardPlan
        );
        if (VolumeShares.Of(study, execution, out string? whyNot) is { } shares)
            RunShare(shares, Shard, execution);
        else
            RunInputs([.. Shard.Among(study.Items)], execution);
        if (whyNot is not null && Shard.Count > 1)
            Progress.Note($"The one input cannot be cut into slabs, so shard 0 has all the work. {whyNot}");
    }

    private void RunShare(IShares shares, Shard shard, Execution execution)
    {
        Progress.Total = 1;
        var run = new InputRun(study, study.Items[0], execution) { IsShare = true };
        var earlier = Resume ? study.Folder.Read(shard.PartEntry, StudyJson.Default.Entry) : null;
        var kept =
            earlier is not null && run.IsCurrent(earlier) && shares.IsIntact(earlier, shard, execution) ? earlier
            : Resume ? new InputRun(study, study.Items[0], execution).Finished()
            : null;
        if (kept is null)
            study.Folder.Remove(shard.PartEntry);
        var part = kept ?? shares.Compute(run, shard, new(MaxMemory), execution);
        if (kept is null)
            study.Folder.Write(shard.PartEntry, part, StudyJson.Default.Entry);
        Progress.Add(part, skipped: kept is not null, run.Times);
    }

    /// <summary>
    /// An input that does not fit in its share of the memory waits for a round in which half as many run at once.
    /// </summary>
    private void RunInputs(IReadOnlyList<StudyItem> inputs, Execution execution)
    {
        Progress.Total = inputs.Count;
        for (int workers = execution.Threads; inputs.Count > 0; workers /= 2)
        {
            workers = Math.Min(workers, inputs.Count);
            inputs = Round(inputs, workers, execution);
        }
    }

    private StudyItem[] Round(IReadOnlyList<StudyItem> inputs, int workers, Execution execution)
    {
        var limit = new MemoryLimit(MaxMemory).SharedBy(workers);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(execution.CancellationToken);
        ConcurrentQueue<StudyItem> waiting = new(inputs);
        ConcurrentQueue<StudyItem> deferred = [];
        Task[] tasks =
        [
            .. Enumerable
                .Range(0, workers)
                .Select(_ =>
                    Task.Factory.StartNew(
                        Work,
                        CancellationToken.None,
                        TaskCreationOptions.LongRunning,
                        TaskScheduler.Default
                    )
                ),
        ];
        Task.WhenAll(tasks).GetAwaiter().GetResult();
        execution.CancellationToken.ThrowIfCancellationRequested();
        return [.. deferred];

        void Work()
        {
            try
            {
                while (!stop.IsCancellationRequested && waiting.TryDequeue(out var input))
                {
                    // The last inputs may use the threads of the workers that have none left.
                    int threads = Math.Max(1, execution.Threads / Math.Min(workers, waiting.Count + 1));
                    var own = execution.Part(
                        (double)Progress.Finished / Progress.Total,
                        (Progress.Finished + 1.0) / Progress.Total
                    );
                    var run = new InputRun(
                        study,
                        input,
                        own with
                        {
                            CancellationToken = stop.Token,
                            MaxThreads = threads,
                            Progress = workers == 1 ? own.Progress : null,
                        }
                    );
                    var finished = Resume ? run.Finished() : null;
                    if ((finished ?? run.Run(limit)) is { } entry)
                        Progress.Add(entry, skipped: finished is not null, run.Times);
                    else
                        deferred.Enqueue(input);
                    execution.Progress?.Report((double)Progress.Finished / Progress.Total);
                }
            }
            catch (OperationCanceledException) when (stop.IsCancellationRequested)
            {
                // Whoever stopped the round tells why.
            }
            finally
            {
                if (!waiting.IsEmpty)
                    stop.Cancel();
            }
        }
    }
}
