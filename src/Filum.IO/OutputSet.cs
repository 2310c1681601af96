using Filum.Imaging;
using Filum.IO.Writing;
using Filum.IO.Zarr;

namespace Filum.IO;

/// <summary>
/// Outputs that appear together and whole, or not at all. Each is written to a temporary file beside its target and
/// renamed by <see cref="Commit"/>, so a failure leaves older files of those names intact.
/// </summary>
public sealed class OutputSet : IDisposable
{
    private readonly List<PendingFile> outputs = [];
    private readonly List<SlabWriter> writers = [];
    private readonly string? scratchFolder;
    private bool closed;

    /// <summary>Makes an empty set.</summary>
    public OutputSet() { }

    /// <summary>
    /// Makes a set whose temporary files lie in an existing folder, on the file system of their targets. It replaces
    /// half of a pair like any other file.
    /// </summary>
    internal OutputSet(string scratchFolder) => this.scratchFolder = Path.GetFullPath(scratchFolder);

    /// <summary>Writes an image, unconverted, in the format that the extension names.</summary>
    /// <exception cref="ImageFileException">
    /// The format cannot hold the image, or the file cannot be written.
    /// </exception>
    public void Add(string path, MultichannelImage image, Execution execution = default) =>
        AddWith(path, image, new(), execution);

    /// <summary>The same, with choices of how it is stored.</summary>
    /// <exception cref="ImageFileException">
    /// The format cannot hold the image, or the file cannot be written.
    /// </exception>
    public void AddWith(string path, MultichannelImage image, WriteOptions options, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(image);
        ArgumentNullException.ThrowIfNull(options);
        var layout = ImageLayout.Of(image);
        var format = FormatFor(path, layout);
        execution.Report(0);
        AllOrNone(path, () =>
        {
            if (format.WritesSlabs)
                Open(format, path, layout, options, execution).Write(image);
            else
                Add(path, stream => ((IImageWriter)format).Write(stream, image, execution));
            execution.Report(1);
        });
    }

    /// <summary>Writes any other file. <paramref name="write"/> may close the stream.</summary>
    /// <exception cref="ImageFileException">The file cannot be written.</exception>
    public void Add(string path, Action<Stream> write)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(write);
        AllOrNone(path, () =>
        {
            using var stream = Claim(path).Create(leastLength: 0);
            write(stream);
        });
    }

    /// <summary>Gives every output its name. If one cannot have it, those before it are taken back.</summary>
    /// <exception cref="ImageFileException">A file cannot be renamed.</exception>
    public void Commit()
    {
        ObjectDisposedException.ThrowIf(closed, this);
        int done = 0;
        try
        {
            writers.ForEach(writer => writer.CheckComplete());
            for (; done < outputs.Count; done++)
                outputs[done].Publish(keepOlder: done < outputs.Count - 1);
        }
        catch (Exception exception) when (FileErrors.IsFailure(exception))
        {
            foreach (var output in outputs.Take(done))
                output.TakeBack();
            throw FileErrors.OfWriting(outputs[done].Name, exception);
        }
        finally
        {
            Dispose();
        }
    }

    /// <summary>Deletes whatever was not committed.</summary>
    public void Dispose()
    {
        closed = true;
        Drop(0, 0);
    }

    /// <summary>
    /// Starts an image that comes in slabs, all of them before <see cref="Commit"/>. Several may be open at once.
    /// </summary>
    /// <exception cref="ImageFileException">
    /// The format cannot hold the image or is not written in slabs, or the file cannot be made.
    /// </exception>
    internal SlabWriter Begin(
        string path,
        ImageLayout layout,
        Execution execution = default,
        WriteOptions? options = null
    )
    {
        var format = FormatFor(path, layout);
        if (!format.WritesSlabs)
            throw new ImageFileException(path, $"{format} is not written in slabs. Write a .tif, .nii or .npy file.");
        AllOrNone(path, () => Open(format, path, layout, options ?? new(), execution));
        return writers[^1];
    }

    /// <summary>
    /// The same for a store that is partly written. It becomes the output, and stays where it is if that fails.
    /// </summary>
    internal SlabWriter Complete(string path, ImageLayout layout, SharedZarr store, Execution execution)
    {
        var format = FormatFor(path, layout);
        AllOrNone(path, () =>
        {
            ClaimFolder(path, format).Adopt(store.Folder, store.Tidy);
            writers.Add(new(path, layout, stream: null, store.Complete(execution)));
        });
        return writers[^1];
    }

    private ImageFormat FormatFor(string path, ImageLayout layout)
    {
        var format = ImageFormat.ForOutput(path);
        if (format.Refusal(path, layout) is { } refusal)
            throw new ImageFileException(path, refusal);
        if (
            scratchFolder is null
            && format.FilesFor(path) is [_, var partner]
            && File.Exists(partner)
            && !Path.Exists(path)
        )
        {
            throw new ImageFileException(
                path,
                $"This would replace {Path.GetFileName(partner)}, which belongs to something else, as there is no {Path.GetFileName(path)} yet. Move it away, or give the output another name."
            );
        }
        return format;
    }

    private SlabWriter Open(
        ImageFormat format,
        string path,
        ImageLayout layout,
        WriteOptions options,
        Execution execution
    )
    {
        if (format is not FolderFormat ofFolder)
            return OpenFile((SlabFormat)format, path, layout, execution);
        string folder = ClaimFolder(path, format).CreateFolder();
        writers.Add(new(path, layout, stream: null, ofFolder.Begin(folder, layout, options, execution)));
        return writers[^1];
    }

    private PendingFile ClaimFolder(string path, ImageFormat format)
    {
        bool isEmptyFolder = Directory.Exists(path) && !Directory.EnumerateFileSystemEntries(path).Any();
        if (Location.Of(path).Kind is PathKind.File or PathKind.Folder && !isEmptyFolder)
        {
            throw new ImageFileException(
                path,
                $"This is there already, and is no {format}. Move it away, or give the output another name."
            );
        }
        return Claim(path, isFolder: true);
    }

    /// <summary>A header of its own is published after its samples.</summary>
    private SlabWriter OpenFile(SlabFormat format, string path, ImageLayout layout, Execution execution)
    {
        var plan = format.Plan(path, layout);
        var file = Claim(plan.Path);
        var stream = file.Create(plan.IsGzip ? 0 : layout.LayerBytes * layout.AllLayers);
        writers.Add(
            new(plan.Path, layout, stream, new SampleWriter(stream, plan, layout, execution, file.CreateSpill))
        );
        if (plan.Header is var (name, bytes))
        {
            Add(
                name,
                plan.IsGzip ? header => ParallelGzip.Write(header, execution, bytes) : header => header.Write(bytes)
            );
        }
        return writers[^1];
    }

    private PendingFile Claim(string path, bool isFolder = false)
    {
        ObjectDisposedException.ThrowIf(closed, this);
        FileErrors.CheckName(path, isFolder);
        var output = new PendingFile(path, scratchFolder);
        if (outputs.Any(other => other.Target == output.Target))
            throw new ImageFileException(path, "Two outputs have this name. Give each its own.");
        outputs.Add(output);
        return output;
    }

    /// <summary>Half of a file or of a pair must not be committed by a caller who goes on.</summary>
    private void AllOrNone(string path, Action add)
    {
        int outputsBefore = outputs.Count;
        int writersBefore = writers.Count;
        try
        {
            add();
        }
        catch (Exception exception)
        {
            Drop(outputsBefore, writersBefore);
            if (FileErrors.IsFailure(exception))
                throw FileErrors.OfWriting(path, exception);
            throw;
        }
    }

    private void Drop(int firstOutput, int firstWriter)
    {
        writers[firstWriter..].ForEach(writer => writer.Close());
        writers.RemoveRange(firstWriter, writers.Count - firstWriter);
        outputs[firstOutput..].ForEach(output => output.CleanUp());
        outputs.RemoveRange(firstOutput, outputs.Count - firstOutput);
    }
}
