using Filum.Imaging;
using Filum.IO.Slabs;

namespace Filum.IO.Slices;

/// <summary>The slices of a folder as layers, in any format.</summary>
internal sealed class FolderLayers : ILayerSource
{
    private readonly SliceFolder folder;

    /// <summary>Looks at every slice: at its header where that tells enough, and else at the decoded image.</summary>
    public FolderLayers(SliceFolder folder, Execution execution)
    {
        this.folder = folder;
        var quiet = new Execution { CancellationToken = execution.CancellationToken, MaxThreads = 1 };
        ImageSize? size = null;
        foreach (var slice in folder.InOrder(execution, z => Look(folder.Paths[z])))
        {
            size ??= folder.SizeOf(slice.Layout.Size, inSlabs: true);
            folder.Add(slice);
        }

        Layout = folder.Conclude(size!.Value);

        // Each thread holds a slice, its file or its copy in a wider type, and one that is not collected yet.
        ScratchBytes = Math.Min(execution.Threads, Layout.Layers) * ((3 * Layout.LayerBytes) + (1 << 20));

        SliceFacts Look(string path)
        {
            using var reader = SlabReader.Open(path, folder.Options, quiet, out _);
            return reader is null ? SliceFacts.Of(ImageFile.Read(path, folder.Options, quiet)) : SliceFacts.Of(reader);
        }
    }

    public ImageLayout Layout { get; }

    public long ScratchBytes { get; }

    public void Read(int start, LayerBuffer target, Execution execution)
    {
        var notes = new IReadOnlyList<string>[target.Count];
        var share = execution with { Progress = null, MaxThreads = Math.Max(1, execution.Threads / target.Count) };
        ParallelLoop.For(target.Count, execution, index =>
        {
            string path = folder.Paths[start + index];
            var place = target.Part(index, 1).Channels;
            var slice = ImageFile.Read(path, folder.Options, share);
            if ((slice.Image.Size, slice.Image.Channels.Count) != (place[0].Size, place.Count))
                throw new ImageFileException(path, "This slice changed while its folder was read.");
            SliceFolder.Copy(slice.Image, place);
            notes[index] = slice.Notes;
        });
        foreach (string note in notes.SelectMany(list => list))
            folder.Note(note);
    }
}
