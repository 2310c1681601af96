using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Filum.IO;
using Filum.Operations.Jobs;
using Filum.Operations.Model;

namespace Filum.Operations.Studies;

/// <summary>
/// The folder of a study. Beside the outputs it has the reports, and in <c>.filum</c> an <see cref="Entry"/> for each
/// input, which is written last. Every file is made in a scratch folder and then renamed, so a killed run leaves
/// nothing else behind.
/// </summary>
internal sealed class StudyFolder(string given)
{
    public const string Summary = "summary.csv";
    public const string Record = "record.json";
    public const string Sheet = "contact-sheet.html";
    public const string SheetFiles = "contact-sheet";
    public const string State = ".filum";
    public const string Shards = $"{State}/shards";
    public const string Tiles = $"{State}/tiles";

    private const string Work = $"{State}/work";

    private static readonly string[] Reports = [Record, Summary, Sheet];

    private readonly string root =
        Path.TrimEndingDirectorySeparator(Path.GetFullPath(given)) is var full && Path.EndsInDirectorySeparator(full)
            ? full
            : full + Path.DirectorySeparatorChar;

    /// <summary>The name as the user gave it.</summary>
    public string Name => given;

    /// <summary>Where this process keeps its unfinished files, once it has <see cref="Enter"/>ed.</summary>
    public string Scratch { get; private set; } = "";

    /// <summary>How many inputs have an entry, from this run or an earlier one.</summary>
    public int EntryCount => Directory.EnumerateFiles(this[$"{State}/inputs"]).Count();

    public string this[string name] => Path.GetFullPath(name, root);

    public static bool HoldsStudy(string folder) => Location.IsFolder(Path.Join(folder, State));

    public static bool IsReserved(string name) =>
        name.Split('/', '\\')[0] is var top
        && Reports.Append(SheetFiles).Append(State).Contains(top, StringComparer.OrdinalIgnoreCase);

    public static string EntryOf(StudyItem item) => $"{State}/inputs/{item.Key}.json";

    /// <summary>Where the finished tiles of an input lie until it is done.</summary>
    public static string TilesOf(StudyItem item) => $"{Tiles}/{item.Key}";

    public string Relative(string text) => root.Length > 3 ? text.Replace(root, "", StringComparison.Ordinal) : text;

    /// <summary>Refuses a folder in which the reports would replace something else.</summary>
    public void RefuseToReplace(HashSet<string> inputs)
    {
        if (File.Exists(root[..^1]) || (!Location.IsFolder(root) && Location.NamesImage(root[..^1])))
        {
            throw new UsageException(
                $"-o {given} names a file, and a study writes a folder. The recipe's \"save\" names the files in it."
            );
        }
        if (
            Reports.FirstOrDefault(name =>
                inputs.Contains(RealPath.Of(this[name])) || (Path.Exists(this[name]) && !HoldsStudy(root))
            ) is
            { } other
        )
        {
            throw new UsageException(
                $"-o {given} holds a {other} that is not from 'filum run', and it would be replaced. Give another folder."
            );
        }
    }

    /// <summary>
    /// Takes the folder for a whole run or a merge, or shares it with other shards. Clears away what a killed run left
    /// unfinished.
    /// </summary>
    /// <exception cref="IOException">Another process has it, or it cannot be written.</exception>
    public IDisposable Enter(Shard? shard)
    {
        var lease = new Lease();
        try
        {
            Directory.CreateDirectory(this[$"{State}/inputs"]);
            lease.Locks.Add(Lock($"{State}/lock", isShared: shard is not null));
            string own = shard is null ? Work : $"{Work}/{shard.Name}";
            if (shard is not null)
            {
                Directory.CreateDirectory(this[Work]);
                lease.Locks.Add(Lock($"{own}.lock", isShared: false));
            }

            Remove(own);
            lease.Scratch = Scratch = Directory.CreateDirectory(this[own]).FullName;
            return lease;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            lease.Dispose();
            throw new IOException(
                IsHeldByAnother(exception)
                    ? $"{given}: another 'filum run' or 'filum merge' is at work in this folder. Wait until it ends."
                    : $"{given}: this folder cannot be written ({(exception is UnauthorizedAccessException ? "it is read-only, or you have no permission" : exception.Message.Split(" : '")[0])}). Copy it to one that can, or choose another.",
                exception
            );
        }
    }

    /// <summary>They would describe an earlier run until this one ends.</summary>
    public void RemoveReports()
    {
        Array.ForEach(Reports, Remove);
        foreach (
            string page in Location.IsFolder(this[SheetFiles])
                ? Directory.GetFiles(this[SheetFiles], "page-*.html")
                : []
        )
        {
            File.Delete(page);
        }
    }

    /// <summary>For the end of a study: those of an input that failed are left for its next run.</summary>
    public void TidyTiles()
    {
        if (Directory.Exists(this[Tiles]) && !Directory.EnumerateFileSystemEntries(this[Tiles]).Any())
            Directory.Delete(this[Tiles]);
    }

    public void Remove(string name)
    {
        if (Location.Of(this[name]).IsDirectory)
            Directory.Delete(this[name], recursive: true);
        else if (File.Exists(this[name]))
            File.Delete(this[name]);
    }

    public void Write(string name, Action<Stream> write) => Write(name, (set, path) => set.Add(path, write));

    public void Write(string name, MultichannelImage image) =>
        Write(name, (set, path) => set.Add(path, image, new() { MaxThreads = 1 }));

    public void Write<T>(string name, T value, JsonTypeInfo<T> type) =>
        Write(name, stream => JsonSerializer.Serialize(stream, value, type));

    /// <summary>
    /// What a file of the study's state holds; null if it is not there or is damaged, so that its work is done again.
    /// </summary>
    public T? Read<T>(string name, JsonTypeInfo<T> type)
        where T : class
    {
        try
        {
            return File.Exists(this[name]) ? JsonSerializer.Deserialize(File.ReadAllBytes(this[name]), type) : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private void Write(string name, Action<OutputSet, string> add)
    {
        using var set = new OutputSet(Scratch);
        Directory.CreateDirectory(Path.GetDirectoryName(this[name]) ?? root);
        add(set, this[name]);
        set.Commit();
    }

    /// <summary>
    /// EWOULDBLOCK on Linux and on macOS, and Windows' ERROR_SHARING_VIOLATION and ERROR_LOCK_VIOLATION.
    /// </summary>
    private static bool IsHeldByAnother(Exception exception) =>
        (uint)exception.HResult == (OperatingSystem.IsLinux() ? 11 : 35)
        || (uint)exception.HResult is 0x80070020 or 0x80070021;

    private FileStream Lock(string name, bool isShared) =>
        new(
            this[name],
            FileMode.OpenOrCreate,
            isShared ? FileAccess.Read : FileAccess.ReadWrite,
            isShared ? FileShare.Read : FileShare.None
        );

    private sealed class Lease : IDisposable
    {
        public List<FileStream> Locks { get; } = [];

        public string? Scratch { get; set; }

        public void Dispose()
        {
            if (Location.IsFolder(Scratch))
                Directory.Delete(Scratch, recursive: true);
            Locks.ForEach(held => held.Dispose());
        }
    }
}
