using Filum.IO;
using Filum.Operations.Model;

namespace Filum.Operations.Jobs;

/// <summary>The output files of some jobs: checked before any work, and given their names together.</summary>
internal sealed class JobOutputs : IDisposable
{
    private readonly OutputSet set;
    private readonly Target[] targets;
    private readonly HashSet<string> inputs = new(RealPath.Comparer);
    private readonly HashSet<string> outputs = new(RealPath.Comparer);
    private readonly Dictionary<string, SlabWriter> writers = [];
    private readonly List<string> newFolders = [];
    private readonly bool makesFolders;

    /// <summary>Checks the names.</summary>
    /// <param name="jobs">The jobs.</param>
    /// <param name="scratch">
    /// Where a study keeps unfinished files. Its outputs' folders are made as they are needed.
    /// </param>
    public JobOutputs(IReadOnlyList<Job> jobs, string? scratch)
    {
        targets = [.. jobs.SelectMany(Target.Of)];
        makesFolders = scratch is not null;
        foreach (var target in targets)
        {
            target.CheckName();
            if (
                !makesFolders
                && Path.GetDirectoryName(Path.TrimEndingDirectorySeparator(target.Path)) is { Length: > 0 } folder
                && !Location.IsFolder(folder)
            )
            {
                throw new IOException($"{target.Path}: the folder {folder} does not exist. Create it first.");
            }
            Claim(target);
        }

        RefuseToReplace(jobs.SelectMany(job => job.Reads).Except(jobs.SelectMany(job => job.Makes)));
        set = scratch is null ? new() : new(scratch);
        foreach (var target in targets.Where(target => target.IsImage))
            ImageFormat.ForOutput(target.Path).PrepareToWrite();
    }

    /// <summary>Every file that was added.</summary>
    public List<string> Files { get; } = [];

    public void RefuseToReplace(IEnumerable<string> read)
    {
        inputs.UnionWith(read.Select(RealPath.Of));
        Array.ForEach(targets, RefuseToReplaceInput);
    }

    /// <summary>Writes what a job made.</summary>
    public void Add(Job job, Outcome outcome, Execution execution, Action<string> note)
    {
        var files = Target.Of(job).SelectMany(target => FilesOf(target, target.ProductIn(outcome), note)).ToList();
        foreach (var (index, (target, product)) in files.Index())
        {
            if (product is TableProduct table)
            {
                set.Add(target.Path, stream => CsvWriter.Write(table, stream));
            }
            else if (product is TextProduct document)
            {
                set.Add(target.Path, stream => WriteText(document, stream));
            }
            else
            {
                set.Add(
                    target.Path,
                    FormatFit.Apply((ImageProduct)product, target.Path, text => note($"{target.Path}: {text}")),
                    execution.Step(index, files.Count)
                );
            }
            Files.AddRange(target.Files);
        }

        execution.Report(1);
    }

    /// <summary>Writes the next layers of an image.</summary>
    public void Add(Target target, ImageLayout whole, MultichannelImage slab, Execution execution, Action<string> note)
    {
        if (!writers.TryGetValue(target.Path, out var writer))
        {
            FormatFit.Check(whole, target.Path);
            FormatFit.NoteLosses(whole, target.Path, text => note($"{target.Path}: {text}"));
            writers[target.Path] = writer = set.Begin(target.Path, whole, execution);
            Files.AddRange(target.Files);
        }

        writer.Write(slab);
    }

    public void Commit()
    {
        foreach (string file in makesFolders ? Files : [])
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(file)) ?? file);
        set.Commit();
    }

    public void Dispose()
    {
        set.Dispose();
        foreach (
            string folder in newFolders.Where(folder =>
                Location.IsFolder(folder) && !Directory.EnumerateFileSystemEntries(folder).Any()
            )
        )
        {
            Directory.Delete(folder);
        }
    }

    private static void WriteText(TextProduct text, Stream stream)
    {
        using var writer = new StreamWriter(stream) { NewLine = "\n" };
        text.Write(writer);
    }

    /// <summary>A folder's files are known only now, and so are checked only now.</summary>
    private List<(Target Target, Product Product)> FilesOf(Target target, Product product, Action<string> note)
    {
        if (product is not FolderProduct folder)
            return [(target, product)];
        var files = folder
            .Files.Select(file =>
                (
                    Target: target with
                    {
                        Path = Path.Combine(target.Path, file.Name),
                        Kind = OutputKind.Image,
                    },
                    (Product)file.Image
                )
            )
            .ToList();
        foreach (var (file, _) in files)
        {
            Claim(file);
            RefuseToReplaceInput(file);
        }

        if (!Location.IsFolder(target.Path) && !makesFolders)
        {
            newFolders.Add(Directory.CreateDirectory(target.Path).FullName);
        }
        else if (
            Location.IsFolder(target.Path)
            && Directory
                .EnumerateFiles(target.Path)
                .Order(StringComparer.Ordinal)
                .FirstOrDefault(path => !outputs.Contains(RealPath.Of(path)))
                is { } other
        )
        {
            note(
                $"{target.Path}: The folder also holds files that are not from this run, such as {Path.GetFileName(other)}."
            );
        }
        return files;
    }

    private void Claim(Target target)
    {
        if (!target.Files.All(file => outputs.Add(RealPath.Of(file))))
            throw new UsageException($"{target} is already another output of this command. Give each its own name.");
    }

    private void RefuseToReplaceInput(Target target)
    {
        if (target.Files.FirstOrDefault(file => inputs.Contains(RealPath.Of(file))) is { } lost)
        {
            throw new UsageException(
                $"{target} would replace {(lost == target.Path ? "" : $"{lost}, ")}one of the command's inputs. Give the output another name."
            );
        }
    }
}
