using System.Diagnostics;
using Filum.IO;
using Filum.IO.Tiles;
using Filum.IO.Zarr;
using Filum.Operations.Jobs;
using Filum.Operations.Model;

namespace Filum.Operations.Chains;

/// <summary>
/// One run of jobs that follow one another, from files to files. It holds the images whole where they fit in its limit,
/// and else takes them in slabs or tiles. All its outputs appear together, or none.
/// </summary>
internal sealed class Chain(IReadOnlyList<Job> jobs, MemoryLimit limit)
{
    /// <summary>Without a limit, a smaller file is taken to fit.</summary>
    private const long LargeFile = 256 << 20;

    /// <summary>Nor do the samples of a compressed one, if they take more than this share of the machine's memory.</summary>
    private const int LargeShareOfMachine = 48;

    /// <summary>The tiles of a smaller image are not worth keeping for a run that is resumed.</summary>
    private const long LeastKeptSamples = 1 << 24;

    /// <summary>
    /// In memory, the operation's estimate decides whether it runs, and its room only holds back its threads. That must
    /// not be too small for one.
    /// </summary>
    private const double LeastRoom = 320 << 20;

    private readonly List<string> notes = [];

    public IReadOnlyList<Job> Jobs => jobs;

    /// <summary>Where a study keeps unfinished files.</summary>
    public string? Scratch { get; init; }

    /// <summary>The part of the input that the jobs are for, where it is one of many.</summary>
    public InputPart Part { get; init; }

    /// <summary>What its rows are of; null where no frame and no channel was chosen.</summary>
    public PartLabel? Label
    {
        get
        {
            int? frame = jobs.Where(job => job.Arguments.IsGiven(CommonParameters.Frame))
                .Select(job => (int?)job.Arguments.Get(CommonParameters.Frame))
                .FirstOrDefault();
            string? given = jobs.Select(job =>
                    job.Arguments.Texts.GetValueOrDefault(CommonParameters.Channel.Name)?.ToLowerInvariant()
                )
                .FirstOrDefault(word => word is not (null or CommonParameters.Each));
            string? chosen = Done.Select(job => job.Facts.GetValueOrDefault(CommonParameters.Channel.Name))
                .OfType<string>()
                .FirstOrDefault();
            bool isMerged = jobs.Any(job =>
                job.Arguments.Operation.Input is InputKind.ChosenChannel or InputKind.FileOrFolder
                && !job.Arguments.IsGiven(CommonParameters.Channel)
            );
            return frame is null && given is null
                ? null
                : new(
                    Part.Frame ?? frame ?? 0,
                    given
                        ?? chosen
                        ?? (
                            InputChannels == 1 ? "0"
                            : isMerged ? "gray"
                            : CommonParameters.Each
                        )
                );
        }
    }

    /// <summary>Is shown the first input and every image that is written or kept, whole or slab after slab.</summary>
    public IChainWatcher? Watcher { get; init; }

    /// <summary>Keeps finished tiles beyond the run.</summary>
    public ITileKeeper? Keeper { get; set; }

    /// <summary>For a part of a longer chain: opens an earlier result of that, and gives null for a file.</summary>
    public Func<string, SlabReader?>? OpenResult { get; init; }

    /// <summary>The images that a run in slabs gives of a job's outcome. By default those that are shown.</summary>
    public Func<int, Outcome, IEnumerable<(Target? Target, ImageProduct Product)>> Picks
    {
        get => field ?? ((index, outcome) => Shown(jobs, index, outcome));
        init;
    }

    public int InputChannels { get; set; } = 1;

    /// <summary>The job that is being run, counted from 0.</summary>
    public int Current { get; set; }

    /// <summary>Each finished job's options, with the automatic values, and what it reported.</summary>
    public List<(Arguments Arguments, IReadOnlyDictionary<string, object?> Facts)> Done { get; } = [];

    public IReadOnlyList<string> Notes => notes;

    public List<string> FilesRead { get; } = [];

    public List<string> FilesWritten { get; } = [];

    public Times Times { get; init; } = new();

    public int Slabs { get; set; } = 1;

    /// <summary>Whether a name that is read is a file's, and no result's.</summary>
    public bool NamesFile(string name) => !jobs.Any(job => job.Makes.Contains(name));

    /// <summary>What the tables of a finished job get, if anything.</summary>
    public PartLabel? LabelOf(Job job) => !Part.IsWhole || job.Arguments.Operation.NamesItsPart ? Label : null;

    public void Note(string text)
    {
        if (!notes.Contains(text))
            notes.Add(text);
    }

    /// <exception cref="UsageException">An option does not suit an image.</exception>
    /// <exception cref="IOException">
    /// A file cannot be used, or the work does not fit; the message names the file.
    /// </exception>
    public void Run(Execution execution)
    {
        using var outputs = new JobOutputs(jobs, Scratch);
        RunInto(outputs, execution);
        Commit(outputs);
    }

    /// <summary>The same, but the outputs are the caller's to commit.</summary>
    public void RunInto(JobOutputs outputs, Execution execution)
    {
        bool mayNotFit = MayNotFit();
        if (!mayNotFit && limit.Bytes is null && jobs.Any(job => TiledOperation.Of(job.Arguments) is not null))
        {
            if (TryWholeIfSmall(outputs, execution))
                return;
            mayNotFit = true;
        }

        using var plan = mayNotFit ? SlabPlan.Of(this, execution with { Progress = null }) : null;
        if (plan is not null && TileRun.IsNeeded(plan, limit))
        {
            using var tiles = new TileRun(plan, limit, execution);
            tiles.Run(outputs, execution);
            return;
        }

        if (plan is not null && new SlabSizes(plan, limit).IfNeeded() is { } shape)
        {
            var run = new SlabRun(plan, shape);
            WriteSlabs(plan, outputs, execution, take => run.Compute(0, plan.Layers, take, execution));
            Slabs = run.SlabsIn(plan.Layers);
            return;
        }

        plan?.Dispose();
        try
        {
            RunWhole(outputs, execution);
        }
        catch (ImageFileException exception) when (exception.Problem == ImageFileProblem.OverMemoryLimit)
        {
            string hint = plan is null
                ? "With --max-memory, many commands take an image in slabs."
                : $"{(limit.Bytes is null || exception.Cause.Contains("--max-memory", StringComparison.Ordinal) ? "" : "See --max-memory. ")}{plan.WhyNot}";
            throw new ImageFileException(
                exception.Path,
                $"{exception.Cause} {hint}".TrimEnd(),
                exception.Problem,
                exception
            );
        }
    }

    /// <summary>Writes the outputs from slabs that something else makes, in order.</summary>
    public void Write(SlabPlan plan, JobOutputs outputs, Execution execution, Action<SlabTaker> make)
    {
        WriteSlabs(plan, outputs, execution, make);
        Commit(outputs);
    }

    private void WriteSlabs(SlabPlan plan, JobOutputs outputs, Execution execution, Action<SlabTaker> make)
    {
        InputChannels = plan.Input.Channels;
        FilesRead.AddRange(plan.Files);
        outputs.RefuseToReplace(plan.Files);
        List<string> losses = [];
        make(
            (start, count, images) =>
            {
                long started = Stopwatch.GetTimestamp();
                Watcher?.SeeInput(plan.Input, plan.ReadInput(start, count, isAtHand: Done.Count > 0));
                foreach (var (result, image) in plan.Results.Zip(images))
                {
                    if (result.Target is { } target)
                        outputs.Add(target, result.Layout, image, execution with { Progress = null }, losses.Add);
                    Watcher?.SeeResult(result.Job, result.Target, result.Layout, image);
                }

                Times.Write += Stopwatch.GetElapsedTime(started);
            }
        );

        // What follows a file's samples is known only once they have been read.
        notes.InsertRange(0, [.. plan.NotesOfFiles.Except(notes)]);
        losses.ForEach(Note);
    }

    /// <summary>
    /// Runs the jobs, and keeps each result only as long as a later job needs it.
    /// </summary>
    internal static void InOrder(IReadOnlyList<Job> jobs, HeldValues held, Func<int, Outcome> compute)
    {
        foreach (var (index, job) in jobs.Index())
        {
            foreach (var (name, product) in job.ResultsOf(compute(index)))
                held.Keep(name, product);
            held.KeepOnly(jobs.Skip(index + 1).SelectMany(later => later.Reads));
        }
    }

    private static long BytesOf(string path) =>
        Location
            .Of(path)
            .Files()
            .Select(file => new FileInfo(RealPath.Of(file)))
            .Where(file => file.Exists)
            .Sum(file => file.Length);

    private bool MayNotFit() =>
        jobs[0].Input is { } input && (limit is { Bytes: not null, IsShare: false } || BytesOf(input) > LargeFile);

    /// <summary>
    /// A mask is compressed a thousandfold, so the size of its file says little. Its header is not read twice to learn
    /// more, as that would slow down every small job: reading it whole is given up at the header instead.
    /// </summary>
    private bool TryWholeIfSmall(JobOutputs outputs, Execution execution)
    {
        try
        {
            RunWhole(outputs, execution, Math.Min(LargeFile, MemoryLimit.OfMachine / LargeShareOfMachine));
            return true;
        }
        catch (ImageFileException exception)
            when (exception.Problem == ImageFileProblem.OverMemoryLimit && FilesRead.Count == 0 && Done.Count == 0)
        {
            return false;
        }
    }

    private TileRoom RoomOfWhole(OperationContext context, MemoryLimit room)
    {
        double inputs = context.Others.Values.Append(context.Source).Sum(image => image?.Bytes ?? 0);
        bool isKept =
            context is { Arguments.Operation: IDividedOperation, Source.Image.Size.Count: > LeastKeptSamples };
        return new()
        {
            Bytes = room.Bytes is { } most ? Math.Max(LeastRoom, most - room.Held - inputs) : double.PositiveInfinity,
            Finished = isKept ? Keeper?.FinishedTiles(this) : null,
        };
    }

    private void RunWhole(JobOutputs outputs, Execution execution, long? mostOfInput = null)
    {
        var held = new HeldValues();
        Dictionary<string, ReadOptions> heldAs = [];
        List<string> losses = [];
        InOrder(jobs, held, index =>
        {
            Current = index;
            var job = jobs[index];
            var part = execution.Step(index, jobs.Count);
            var aside = held.Images.ExceptBy(job.Reads, image => image.Key);
            var room = limit with { Held = limit.Held + aside.Sum(image => image.Value.Bytes) };
            var sources = new JobSources(Load, held.Tables) { Room = context => RoomOfWhole(context, room) };
            var outcome = job.Compute(sources, room, part.Part(0, 0.9), Note, Times);
            long started = Stopwatch.GetTimestamp();
            Done.Add((job.Arguments, outcome.Facts));
            outputs.Add(job, outcome, LabelOf(job), part.Part(0.9, 1), losses.Add);
            Times.Write += Stopwatch.GetElapsedTime(started);
            foreach (var (target, product) in Watcher is null ? [] : Shown(jobs, index, outcome))
                Watcher?.SeeResult(index, target, ImageLayout.Of(product.Image), product.Image);
            return outcome;
        });
        losses.ForEach(Note);

        SourceImage Load(string name, ReadOptions options, Execution reading)
        {
            if (held.Images.TryGetValue(name, out var image) && heldAs.GetValueOrDefault(name, options) == options)
                return image;
            bool isBounded = mostOfInput is not null && FilesRead.Count == 0 && Done.Count == 0;
            image = JobInputs.FromFile(name, isBounded ? options with { MaxBytes = mostOfInput } : options, reading);
            if (FilesRead.Count == 0)
            {
                InputChannels = image.Image.Channels.Count;
                Watcher?.SeeInput(ImageLayout.Of(image.Image), image.Image);
            }
            FilesRead.AddRange(image.Files);
            outputs.RefuseToReplace(image.Files);
            if (jobs.Skip(Current + 1).Any(later => later.Reads.Contains(name)))
            {
                held.Images[name] = image;
                heldAs[name] = options;
            }
            return image;
        }
    }

    /// <summary>The images of a job that are written, and the chain's last result even if it is not.</summary>
    internal static IEnumerable<(Target? Target, ImageProduct Product)> Shown(
        IReadOnlyList<Job> jobs,
        int index,
        Outcome outcome
    )
    {
        if (ShowsUnsaved(jobs, index) && outcome.Main is ImageProduct unsaved)
            yield return (null, unsaved);
        foreach (var target in Target.Of(jobs[index]))
        {
            if (ImageIn(target, target.ProductIn(outcome)) is { } shown)
                yield return shown;
        }
    }

    /// <summary>Whether a job's main image, if it gives one, is the chain's last and has no file.</summary>
    internal static bool ShowsUnsaved(IReadOnlyList<Job> jobs, int index) =>
        jobs[index].Output is null && jobs.Skip(index + 1).All(later => !later.MakesImage);

    /// <summary>The image that stands for a product, if any, with its own file.</summary>
    internal static (Target? Target, ImageProduct Product)? ImageIn(Target? target, Product product) =>
        (target, product) switch
        {
            (_, ImageProduct image) => (target, image),
            (not null, FolderProduct { Files: [.., var (name, last)] }) => (
                target with
                {
                    Path = Path.Combine(target.Path, name),
                },
                last
            ),
            _ => null,
        };

    public void Commit(JobOutputs outputs)
    {
        long started = Stopwatch.GetTimestamp();
        outputs.Commit();
        FilesWritten.AddRange(outputs.Files);
        Times.Write += Stopwatch.GetElapsedTime(started);
    }
}

/// <summary>Looks at the images of a <see cref="Chain"/>. Each comes whole, or as its slabs in order.</summary>
internal interface IChainWatcher
{
    void SeeInput(ImageLayout whole, MultichannelImage slab);

    /// <summary>An input that is read box by box comes at once.</summary>
    void SeeInput(LargeImage input, Execution execution);

    /// <summary>
    /// An image of a job, with the file that it is written to if there is one, and its
    /// <see cref="LargeImage.SetSamples"/>.
    /// </summary>
    void SeeResult(int job, Target? target, ImageLayout whole, MultichannelImage slab, long? setSamples = null);
}

/// <summary>Keeps the work on the tiles of a chain's current job, for a run that is resumed and for other shards.</summary>
internal interface ITileKeeper
{
    /// <summary>The <see cref="TileRoom.Finished"/>. The job's files must be open.</summary>
    ITileStore FinishedTiles(Chain chain);

    /// <summary>The store that shards have begun for an output; null if there is none.</summary>
    SharedZarr? BegunStore(Chain chain, Target target, TiledProduct product);
}

/// <summary>Takes the same layers of each of the <see cref="SlabPlan.Results"/>.</summary>
internal delegate void SlabTaker(int start, int count, IReadOnlyList<MultichannelImage> images);
