using System.Diagnostics;
using Filum.IO;
using Filum.IO.Tiles;
using Filum.Operations.Jobs;
using Filum.Operations.Model;

namespace Filum.Operations.Chains;

/// <summary>
/// Runs a chain that has a <see cref="TiledOperation"/> on an image that is larger than memory, one job after another:
/// such a job in tiles, a filter in slabs, and any other whole if it fits.
/// </summary>
internal sealed class TileRun : IDisposable
{
    /// <summary>What writing a tiled job's results counts for in the progress.</summary>
    private const double WritingShare = 0.1;

    private readonly Chain chain;
    private readonly MemoryLimit limit;
    private readonly string scratchFolder;
    private readonly TileBudget sizes;
    private readonly TileValues values;
    private readonly GarbagePacer pacer;

    /// <summary>Each tiled job's own. A network may need it as long as that is used.</summary>
    private readonly List<ScratchStore> stores = [];

    /// <param name="plan">That of the chain, which has opened its input. It is not to be used afterwards.</param>
    /// <param name="limit">The memory.</param>
    /// <param name="execution">For all reading of files.</param>
    /// <exception cref="ImageFileException">An output cannot be made of an image of this size.</exception>
    public TileRun(SlabPlan plan, MemoryLimit limit, Execution execution)
    {
        chain = plan.Chain;
        this.limit = limit;
        var input = plan.Input;
        sizes = new(chain, input, limit);
        sizes.Check();
        scratchFolder = chain.Scratch ?? FolderOfOutputs(chain) ?? Path.GetTempPath();
        values = new(chain, sizes.Limit, scratchFolder, execution with { Progress = null });
        values.Adopt(plan.InputName, Jobs[0].ReadOptions(limit), plan.ReleaseInput());
        plan.Dispose();
        chain.InputChannels = input.Channels;
        pacer = new(sizes.Limit.Bytes!.Value);
    }

    private IReadOnlyList<Job> Jobs => chain.Jobs;

    private MemoryLimit Free => limit with { Held = limit.Held + values.Bytes };

    /// <summary>The memory that the current job may take.</summary>
    private double FreeBytes => sizes.Limit.Bytes!.Value - Free.Held;

    /// <summary>The first job whose tiles can be divided among shards; -1 if there is none.</summary>
    public static int DividedJob(IReadOnlyList<Job> jobs) =>
        jobs.ToList().FindIndex(job => TiledOperation.Of(job.Arguments) is IDividedOperation);

    /// <summary>Whether a chain is to be run so, as it does not fit whole, and that can help.</summary>
    public static bool IsNeeded(SlabPlan plan, MemoryLimit limit)
    {
        var jobs = plan.Chain.Jobs;
        if (limit.IsShare || !plan.HasInput || jobs.All(job => TiledOperation.Of(job.Arguments) is null))
            return false;
        if (plan.SlabJobs.Count > 0 && !new SlabSizes(plan, limit).FitsWhole())
        {
            // Tiles do not help where another job before them takes the whole image.
            var last = plan.SlabJobs[^1];
            return !last.TakesAll || TiledOperation.Of(last.Job.Arguments) is not null;
        }

        return !new TileBudget(plan.Chain, plan.Input, limit).FitsWhole(Math.Max(0, plan.SlabJobs.Count - 1));
    }

    /// <summary>Runs all the jobs.</summary>
    public void Run(JobOutputs outputs, Execution execution)
    {
        List<string> losses = [];
        var writer = new TileWriter(chain, outputs, values, losses.Add);
        for (int index = 0; index < Jobs.Count; index++)
            RunJob(index, writer, execution.Step(index, Jobs.Count));
        losses.ForEach(chain.Note);
    }

    /// <summary>Runs the jobs before the <see cref="DividedJob"/>, writing nothing, and works on that one's draft.</summary>
    public void Divide(Action<TiledDraft> work, Execution execution)
    {
        int divided = DividedJob(Jobs);
        var writer = new TileWriter(chain, null, values, _ => { });
        for (int index = 0; index < divided; index++)
            RunJob(index, writer, execution);
        chain.Current = divided;
        var job = Jobs[divided];
        var operation = TiledOperation.Of(job.Arguments)!;
        InRoom(job, operation, sources =>
        {
            var context = job.Prepare(sources, MemoryLimit.None, execution, _ => { });
            job.Explained(() =>
            {
                work(((IDividedOperation)operation).Draft(context));
                return context;
            });
        });
    }

    public void Dispose()
    {
        pacer.Dispose();
        values.Dispose();
        stores.ForEach(store => store.Dispose());
    }

    /// <summary>The disk that is to hold the results is taken to have room for their scratch too.</summary>
    private static string? FolderOfOutputs(Chain chain) =>
        chain
            .Jobs.SelectMany(Target.Of)
            .Select(target => Path.GetDirectoryName(Path.GetFullPath(Path.TrimEndingDirectorySeparator(target.Path))))
            .FirstOrDefault();

    private void RunJob(int index, TileWriter writer, Execution execution)
    {
        chain.Current = index;
        var job = Jobs[index];
        if (index == 0 && TiledOperation.Of(job.Arguments) is null)
            writer.ShowInput(values.Open(job.Input!, job.ReadOptions(MemoryLimit.None)), execution);
        if (TiledOperation.Of(job.Arguments) is { } operation)
            RunInTiles(job, operation, writer, execution);
        else
            RunOther(job, writer, execution);
        values.KeepOnly(writer.LaterReads);
        if (!values.HasNetwork)
            stores.ForEach(store => store.Dispose());
    }

    private void RunInTiles(Job job, TiledOperation operation, TileWriter writer, Execution execution) =>
        InRoom(job, operation, sources =>
        {
            List<string> notes = [];
            var outcome = job.Compute(sources, Free, execution.Part(0, 1 - WritingShare), notes.Add, chain.Times);
            long started = Stopwatch.GetTimestamp();
            if (chain.Current == 0)
                writer.ShowInput(values.Open(job.Input!, job.ReadOptions(MemoryLimit.None)), execution);
            foreach (string note in job.Reads.SelectMany(values.NotesOf).Concat(notes))
                chain.Note(note);
            chain.Times.Read += Stopwatch.GetElapsedTime(started);
            chain.Done.Add((job.Arguments, outcome.Facts));
            writer.Write(outcome, execution.Part(1 - WritingShare, 1));
        });

    /// <summary>Does something with the sources of a tiled job, and refuses it if its room is too small.</summary>
    private void InRoom(Job job, TiledOperation operation, Action<JobSources> work)
    {
        double writing = sizes.WritingBytes(job, operation);
        stores.Add(new(scratchFolder));
        try
        {
            work(new(Load, values.Tables) { Tiles = values.Open, Room = RoomOf });
        }
        catch (TooLittleRoomException exception)
        {
            throw sizes.Refusal(
                job,
                values.Bytes + writing + exception.NeededBytes,
                "That is in tiles, and grows with what is found."
            );
        }

        TileRoom RoomOf(OperationContext context)
        {
            TileRoom room = new()
            {
                Bytes = FreeBytes - writing,
                Scratch = stores[^1],
                Finished = operation is IDividedOperation ? chain.Keeper?.FinishedTiles(chain) : null,
            };
            room.Require(context.Large?.Main is { } main ? operation.LeastRoom(main.Size) : 0);
            return room;
        }
    }

    private void RunOther(Job job, TileWriter writer, Execution execution)
    {
        // The job reads its files in its own way.
        values.KeepOnly(job.Reads.Where(name => !chain.NamesFile(name)).Concat(writer.LaterReads).ToHashSet());
        var alone = new Chain([job], Free)
        {
            Times = chain.Times,
            OpenResult = name => values.Result(name) is { } result ? SlabReader.Of(name, result, execution) : null,
            Picks = (_, outcome) => writer.ImagesOf(outcome),
        };
        bool takesImages = !job.Reads.Any(values.Tables.ContainsKey);
        using var plan = takesImages ? SlabPlan.Of(alone, execution with { Progress = null }) : null;
        if (plan is { WhyNot: null })
        {
            RunInSlabs(plan, writer, execution);
            return;
        }

        // That refuses what does not fit before its samples are read.
        if (plan is not null)
            _ = new SlabSizes(plan, Free).IfNeeded();
        plan?.Dispose();
        var outcome = job.Compute(
            new(Load, values.Tables),
            Free,
            execution.Part(0, 1 - WritingShare),
            chain.Note,
            chain.Times
        );
        chain.Done.Add((job.Arguments, outcome.Facts));
        writer.Write(outcome, execution.Part(1 - WritingShare, 1));
    }

    private void RunInSlabs(SlabPlan plan, TileWriter writer, Execution execution)
    {
        var room = Free with
        {
            Held = Free.Held + plan.Results.Sum(result => BrickedImage.WritingBytes(result.Layout)),
        };
        var run = new SlabRun(plan, new SlabSizes(plan, room).Best(plan.Layers));
        chain.FilesRead.AddRange(plan.Files);
        run.Compute(0, plan.Layers, writer.TakerOf(plan.Results, execution), execution);
        foreach (string note in plan.NotesOfFiles.Concat(plan.Chain.Notes))
            chain.Note(note);
        chain.Done.Add(plan.Chain.Done[0]);
        chain.Slabs = Math.Max(chain.Slabs, run.SlabsIn(plan.Layers));
    }

    /// <summary>A whole image.</summary>
    private SourceImage Load(string name, ReadOptions options, Execution execution)
    {
        if (values.Result(name) is not { } result)
        {
            var file = JobInputs.FromFile(name, options, execution);
            chain.FilesRead.AddRange(file.Files);
            return file;
        }

        double bytes = (double)result.Layout.LayerBytes * result.Layout.Layers;
        return bytes <= FreeBytes && result.Size.Count <= ImageSize.MaxCount
            ? new(result.ReadAll(execution with { Progress = null }), SourceImage.Memory)
            : throw sizes.Refusal(Jobs[chain.Current], values.Bytes + bytes, "It takes the whole image at once.");
    }
}
