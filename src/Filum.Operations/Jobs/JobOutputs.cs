using Filum.IO;
using Filum.IO.Zarr;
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
    private readonly HashSet<(string Given, string Own)> numbered = [];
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

    /// <summary>Where the jobs run once for each part of their input.</summary>
    public SeriesOutputs? Series { get; init; }

    /// <summary>The stores that shards have begun, by the names of the outputs that they become.</summary>
    public Dictionary<string, SharedZarr> Begun { get; } = [];

    /// <summary>Every file that was added.</summary>
    public List<string> Files { get; } = [];

    public void RefuseToReplace(IEnumerable<string> read)
    {
        inputs.UnionWith(read.Select(RealPath.Of));
        Array.ForEach(targets, RefuseToReplaceInput);
    }

    /// <summary>Writes what a job made. Its tables get the columns of a label, if there is one.</summary>
    public void Add(Job job, Outcome outcome, PartLabel? label, Execution execution, Action<string> note) =>
        Add(Target.Of(job).Select(target => (target, target.ProductIn(outcome))), label, execution, note);

    /// <summary>The same for some of its outputs.</summary>
    public void Add(
        IEnumerable<(Target Target, Product Product)> products,
        PartLabel? label,
        Execution execution,
        Action<string> note
    )
    {
        var files = products.SelectMany(one => FilesOf(one.Target, one.Product, note)).ToList();
        foreach (var (index, (target, product)) in files.Index())
        {
            if (product is ImageProduct image)
            {
                AddImage(target, image, execution.Step(index, files.Count), note);
                continue;
            }

            var (place, _) = PlaceOf(target, product is TableProduct, null, note);
            var table = label is null
                ? product as TableProduct
                : (product as TableProduct)?.With(PartLabel.Columns, _ => label.Cells());
            if (table is null)
                set.Add(place.Path, stream => WriteText((TextProduct)product, stream));
            else if (Series is null)
                set.Add(place.Path, stream => CsvWriter.Write(table, stream));
            else
                Series.Append(place.Path, table);
            Files.AddRange(place.Files);
        }

        execution.Report(1);
    }

    /// <summary>Writes the next layers of an image.</summary>
    public void Add(Target target, ImageLayout whole, MultichannelImage slab, Execution execution, Action<string> note)
    {
        var (place, frames) = PlaceOf(target, isTable: false, whole, note);
        FormatFit.Check(whole, place.Path);
        FormatFit.NoteLosses(whole, place.Path, text => note($"{target.Path}: {text}"));
        Append(place, whole with { Frames = frames }, slab, execution);
    }

    public void Commit()
    {
        foreach (var (path, table) in Series?.Tables ?? [])
            set.Add(path, stream => CsvWriter.Write(table, stream));
        foreach (string file in makesFolders ? Files : [])
        {
            Directory.CreateDirectory(
                Path.GetDirectoryName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(file))) ?? file
            );
        }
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

    private void AddImage(Target target, ImageProduct product, Execution execution, Action<string> note)
    {
        var image = FormatFit.Apply(product, target.Path, text => note($"{target.Path}: {text}"));
        var (place, frames) = PlaceOf(target, isTable: false, ImageLayout.Of(image), note);
        if (product.IsCount && place.Options.Pyramid == Pyramid.Auto)
            place = place with { Options = place.Options with { Pyramid = Pyramid.Max } };
        if (frames > 1)
        {
            Append(place, ImageLayout.Of(image) with { Frames = frames }, image, execution with { Progress = null });
            return;
        }
        set.AddWith(place.Path, image, place.Options, execution);
        Files.AddRange(place.Files);
    }

    private void Append(Target place, ImageLayout layout, MultichannelImage slab, Execution execution)
    {
        if (!writers.TryGetValue(place.Path, out var writer))
        {
            writers[place.Path] = writer = Begun.TryGetValue(place.Path, out var store)
                ? set.Complete(place.Path, layout, store, execution)
                : set.Begin(place.Path, layout, execution, place.Options);
            Files.AddRange(place.Files);
        }

        // The type of a frame may depend on its values.
        var first = writer.Layout;
        bool isKept =
            slab.SampleType == first.SampleType
            || first.SampleType == SampleType.Float32
            || (slab.SampleType != SampleType.Float32 && FormatFit.Fits(FormatFit.FiniteRange(slab), first.SampleType));
        if (!isKept || (layout.Size, layout.Channels) != (first.Size, first.Channels))
        {
            throw new UsageException(
                $"{place}: the frames' results differ in type or size, so they make no one file. Put {InputPart.FrameWord} into its name, or give 'filum convert' a --type."
            );
        }
        writer.Write(
            slab.SampleType == first.SampleType ? slab : slab.Map(channel => channel.ConvertTo(first.SampleType))
        );
    }

    private (Target Target, int Frames) PlaceOf(Target target, bool isTable, ImageLayout? image, Action<string> note)
    {
        var (place, frames) = Series?.PlaceOf(target, isTable, image) ?? (target, 1);
        if (place.Path == target.Path)
            return (place, frames);
        if (numbered.Add((target.Path, place.Path)))
        {
            Claim(place);
            RefuseToReplaceInput(place);
        }
        if (Series!.Part.Fill(target.Path) == target.Path)
        {
            string first = Path.GetFileName(numbered.First(name => name.Given == target.Path).Own);
            note($"{target.Path}: One such file cannot hold all the results, so they are numbered, from {first} on.");
        }
        return (place, frames);
    }

    /// <summary>A folder's files are known only now, and so are checked only now.</summary>
    private List<(Target Target, Product Product)> FilesOf(Target target, Product product, Action<string> note)
    {
        if (product is not FolderProduct folder)
            return [(target, product)];
        bool isFirstPart = Series?.Part is null or { Frame: null or 0, Channel: null or 0 };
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
        if (!isFirstPart)
            return files;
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
        if (target.Files.FirstOrDefault(file => inputs.Contains(RealPath.Of(file)) || HoldsInput(file)) is { } lost)
        {
            throw new UsageException(
                $"{target} would replace {(lost == target.Path ? "" : $"{lost}, ")}one of the command's inputs. Give the output another name."
            );
        }
    }

    /// <summary>An OME-Zarr is replaced with all that is in it, such as its levels and labels.</summary>
    private bool HoldsInput(string output) =>
        ImageFormat.Named(output) is FolderFormat
        && inputs.Any(input =>
            input.StartsWith(RealPath.Of(output) + Path.DirectorySeparatorChar, StringComparison.Ordinal)
        );
}
