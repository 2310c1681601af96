using Filum.IO;
using Filum.Operations.Chains;
using Filum.Operations.Jobs;
using Filum.Operations.Model;

namespace Filum.Operations.Studies;

/// <summary>A study's work on one input.</summary>
internal sealed class InputRun(Study study, StudyItem item, Execution execution)
{
    private readonly string input = item.Input;
    private readonly Dictionary<string, Lazy<FileStamp?>> stamps = [];

    /// <summary>Whether something else makes sure that the files do not change during the run.</summary>
    private bool stampsLater;

    /// <summary>Where the time of its chain went.</summary>
    public Times? Times { get; private set; }

    /// <summary>Whether it is a shard's part of the input, which knows its files by <see cref="FileStamp.Quick"/>.</summary>
    public bool IsShare { get; init; }

    /// <summary>Where its finished tiles are kept.</summary>
    public KeptTiles Tiles =>
        field ??= new(study, Folder[IsShare ? StudyFolder.Shards : StudyFolder.TilesOf(item)], StampsOf);

    private StudyFolder Folder => study.Folder;

    private string PreviewName => $"{StudyFolder.SheetFiles}/{item.Key}.jpg";

    /// <summary>
    /// Its entry, if that was made by this recipe from these very files, and all that it wrote is still as it was.
    /// </summary>
    public Entry? Finished() =>
        Folder.Read(StudyFolder.EntryOf(item), StudyJson.Default.Entry) is { } entry && IsCurrent(entry) ? entry : null;

    /// <inheritdoc cref="Finished"/>
    public bool IsCurrent(Entry entry)
    {
        try
        {
            return entry.Error is null
                && (entry.Input, entry.Fingerprint) == (input, study.Fingerprint)
                && !NamedFiles(study.JobsFor(item))
                    .Select(path => Stamp(path)?.Path)
                    .Except(entry.Read.Select(file => file.Path))
                    .Any()
                && entry.Read.All(file => file == Stamp(PathOf(file)))
                && entry
                    .Written.Append(entry.Preview?.File)
                    .All(file => file is null || file == StampOfOutput(file.Path));
        }
        catch (IOException)
        {
            return false;
        }
    }

    /// <summary>Whether an entry is current, or is the failure of this recipe on these very files.</summary>
    public bool IsSettled(Entry? entry) =>
        entry is not null
        && (
            entry.Error is null
                ? IsCurrent(entry)
                : (entry.Input, entry.Fingerprint) == (input, study.Fingerprint)
                    && entry.Read.All(file => file == Stamp(PathOf(file)))
        );

    /// <summary>Runs the recipe, and writes the outputs and the entry. A failure is written as an entry too.</summary>
    /// <param name="limit">The memory that it may take.</param>
    /// <param name="run">
    /// In place of the chain's own run, another way to make its outputs; it gives what the steps did.
    /// </param>
    /// <returns>Null if it needs more than a share of the memory.</returns>
    public Entry? Run(MemoryLimit limit, Func<Chain, StepRecord[]>? run = null)
    {
        using var digest = new Digest(study);
        var entry = Attempt(limit, digest, chain =>
        {
            if (run is null)
                chain.Run(execution);
            var done = EntryOf(chain, run?.Invoke(chain) ?? StepsOf(study, chain));
            if (!digest.HasImages)
                return done;
            var (strip, cells) = digest.Pictures();
            Folder.Write(PreviewName, strip);
            return done with
            {
                Image = digest.Figures(),
                Preview = new(StampOfOutput(PreviewName) ?? throw Vanished(PreviewName), cells),
            };
        });
        return entry is null ? null : Store(entry);
    }

    /// <summary>Writes the outputs and the entry from the parts of all the shards.</summary>
    /// <param name="share">The run that has checked the parts.</param>
    /// <param name="parts">Their entries.</param>
    /// <param name="limit">The memory that it may take.</param>
    /// <param name="join">Writes the outputs, and gives what the steps did.</param>
    public Entry Merge(InputRun share, IReadOnlyList<Entry> parts, MemoryLimit limit, Func<Chain, StepRecord[]> join)
    {
        string[] paths = [.. parts.SelectMany(part => part.Read).Select(PathOf).Distinct()];
        if (parts.FirstOrDefault(part => part.Error is not null) is { } failed)
            return Store(failed with { Read = [.. failed.Read.Select(PathOf).Select(Stamp).OfType<FileStamp>()] });

        // The checksum of one file cannot be divided, so it is taken beside the other work.
        var pending = Array.ConvertAll(paths, PendingStamp);
        var stamping = execution.Threads > 1 ? Task.Run(() => Array.ConvertAll(pending, stamp => stamp.Value)) : null;
        stampsLater = true;
        return Run(limit, chain =>
        {
            chain.Keeper = share.Tiles;
            var steps = join(chain);
            stamping?.GetAwaiter().GetResult();
            Array.ForEach(paths, path => Stamp(path));
            return paths.FirstOrDefault(path => share.StampAnew(path) != share.Stamp(path)) is { } changed
                ? throw new IOException($"{changed}: it changed during the merge. Run the shards again.")
                : steps;
        }) ?? throw new InvalidOperationException("The run had all the memory.");
    }

    public Entry Store(Entry entry)
    {
        if (entry.Error is not null)
        {
            Folder.Remove(PreviewName);
            string[] stale =
            [
                .. study.TargetsFor(item).Select(target => target.Path).Where(Path.Exists).Select(study.Plain),
            ];
            entry = entry with
            {
                Notes =
                    stale.Length > 0
                        ? [$"{input}: What an earlier run wrote for it was left in place: {string.Join(", ", stale)}."]
                        : [],
            };
        }

        Folder.Write(StudyFolder.EntryOf(item), entry, StudyJson.Default.Entry);
        if (entry.Error is null)
            Folder.Remove(StudyFolder.TilesOf(item));
        return entry;
    }

    /// <summary>Does something with the input's chain, and turns whatever goes wrong with it into an entry.</summary>
    /// <returns>Null if it needs more than a share of the memory.</returns>
    public Entry? Attempt(MemoryLimit limit, IChainWatcher? watcher, Func<Chain, Entry> work)
    {
        Chain? chain = null;
        try
        {
            // Stamped first, so that a file which changes during the run is seen to have changed.
            StampEarly(Path.Combine(study.Home, input));
            List<string> doubts = [];
            chain = new(study.JobsFor(item, doubts.Add), limit)
            {
                Part = item.Part,
                Scratch = Folder.Scratch,
                Watcher = watcher,
                Keeper = Tiles,
            };
            doubts.ForEach(chain.Note);
            Times = chain.Times;
            foreach (string path in NamedFiles(chain.Jobs))
                StampEarly(path);
            return work(chain);
        }
        catch (Exception exception)
            when (limit.IsShare
                && exception is OutOfMemoryException or ImageFileException { Problem: ImageFileProblem.OverMemoryLimit }
            )
        {
            return null;
        }
        catch (Exception exception)
            when (exception is not OperationCanceledException && Failures.Describe(exception) is { } message)
        {
            string cause = study.Plain(message);
            string own = $"{input}: ";
            cause = cause.StartsWith(own, StringComparison.Ordinal) ? cause[own.Length..] : cause;
            bool isUnread =
                chain is null
                || exception is ImageFileException { Problem: ImageFileProblem.Unusable } unusable
                    && unusable.Path == chain.Jobs[0].Input;
            return new(
                input,
                study.Fingerprint,
                isUnread ? cause : $"{study.Recipe.Steps[chain!.Current]}: {cause}",
                [.. stamps.Values.Select(stamp => stamp.Value).OfType<FileStamp>()],
                [],
                [],
                [],
                Part: item.Part.IsWhole ? null : new(item.Part.Frame ?? 0, $"{item.Part.Channel}")
            );
        }
    }

    /// <summary>The entry of a chain that has run, without its pictures.</summary>
    public Entry EntryOf(Chain chain, StepRecord[] steps) =>
        new(
            input,
            study.Fingerprint,
            null,
            StampsOf(chain),
            [.. chain.FilesWritten.Select(study.Plain).Select(name => StampOfOutput(name) ?? throw Vanished(name))],
            steps,
            [.. chain.Notes.Select(study.Plain)],
            Part: chain.Label
        );

    public static StepRecord[] StepsOf(Study study, Chain chain) =>
        [
            .. chain.Done.Zip(study.Recipe.Steps, (done, step) =>
                new StepRecord(
                    JsonText.Element(
                        done.Arguments.Used.Zip(step.Arguments.Used)
                            .Where(pair => pair.First.Value is not null && pair.Second.Value is null)
                            .Select(pair => pair.First)
                    ),
                    JsonText.Element(done.Facts.Select(fact => (fact.Key, fact.Value)))
                )
            ),
        ];

    private static IEnumerable<string> NamedFiles(IReadOnlyList<Job> jobs) =>
        jobs.SelectMany(job => job.Reads).Except(jobs.SelectMany(job => job.Makes));

    private static IOException Vanished(string name) =>
        new($"{name}: it was there a moment ago, and cannot be read now.");

    private FileStamp[] StampsOf(Chain chain) =>
        [
            .. NamedFiles(chain.Jobs)
                .Concat(chain.FilesRead.Order(StringComparer.Ordinal))
                .Distinct()
                .Select(path => Stamp(path) ?? throw Vanished(path)),
        ];

    private string PathOf(FileStamp file) => Path.Combine(study.Home, file.Path);

    private FileStamp? Stamp(string path) => PendingStamp(path).Value;

    private void StampEarly(string path)
    {
        var pending = PendingStamp(path);
        if (!stampsLater)
            _ = pending.Value;
    }

    private Lazy<FileStamp?> PendingStamp(string path)
    {
        if (stamps.TryGetValue(path, out var known))
            return known;
        Lazy<FileStamp?> own = new(() => StampAnew(path));
        return stamps[path] = item.Part.IsWhole || IsShare ? own : study.SharedStamps.GetOrAdd(path, own);
    }

    private FileStamp? StampAnew(string path)
    {
        string name = study.Home.Length > 0 ? study.Plain(path) : path;
        return IsShare ? FileStamp.Quick(name, path, execution) : FileStamp.Of(name, path, execution);
    }

    private FileStamp? StampOfOutput(string name) => FileStamp.Of(name, Folder[name], execution);
}
