using Filum.Imaging;
using Filum.IO.Reading;
using Filum.IO.Writing;

namespace Filum.IO.Zarr;

/// <summary>OME-Zarr (Moore et al., 2023) in a local folder, and the bare arrays of Zarr 2 and 3.</summary>
internal sealed class ZarrFormat() : FolderFormat("OME-Zarr", ".ome.zarr", ".zarr")
{
    public override bool HoldsSpacing => true;

    public override bool HoldsPlacement => true;

    public override bool RecognizesFolder(string folder) => ZarrNode.IsAt(folder);

    public override StoredImage Open(InputFile file)
    {
        var root = ZarrNode.At(Path.TrimEndingDirectorySeparator(file.FullPath));
        if (root.Array.Exists)
            return LevelOf(root).Open(file, root);
        var images = ImagesIn(root);
        if (images.Count == 0)
        {
            throw new InvalidDataException(
                "This is a Zarr group without the attributes of an OME-Zarr image. Name an image or an array within it."
            );
        }
        var (group, image) = images[file.Choices.Series(images.Count)]();
        var levels = image["datasets"].Items.ToList();
        if (levels.Count == 0)
            throw InputFile.Damaged("its attributes list no level");
        var level = levels[file.Choices.Level(levels.Count)];
        return new Multiscale(group, image, level).Open(file, group.Child(level["path"].Text));
    }

    public override ILayerSink Begin(string folder, ImageLayout layout, WriteOptions options, Execution execution)
    {
        var levels = ZarrLevel.Pyramid(layout, options);
        new ZarrMetadata(levels, options).Write(folder);
        return new ZarrWriter(folder, levels, 0, options, execution);
    }

    /// <summary>Each level gathers a band, whose chunks wait for their shard.</summary>
    public override long WritingBytes(ImageLayout layout, WriteOptions options) =>
        ZarrLevel
            .Pyramid(layout, options)
            .Sum(level => level.Band * level.Layout.LayerBytes * (options.ZarrShards ? 5 : 3) / 2);

    internal override bool HoldsFrames(ImageLayout layout) => true;

    internal override IEnumerable<string> Caveats(ImageLayout layout) => ZarrMetadata.Caveats(layout.Geometry);

    internal override string? Refusal(string path, ImageLayout layout) =>
        base.Refusal(path, layout)
        ?? (
            layout.Layers > 1 && 2 * layout.LayerSamples > ImageSize.MaxCount
                ? $"Slices of {layout.Size.Width}x{layout.Size.Height} are too large to be written as {Name}. Write a .tif file."
                : null
        );

    /// <summary>An array that is named by itself keeps the axes and the scale that its group gives it.</summary>
    private static Multiscale LevelOf(ZarrNode array)
    {
        var parent =
            Path.GetDirectoryName(array.Folder) is { } above && ZarrNode.IsAt(above) ? ZarrNode.At(above) : array;
        var levels =
            from image in parent.Ome["multiscales"].Items
            from level in image["datasets"].Items
            where level["path"].Text == Path.GetFileName(array.Folder)
            select new Multiscale(parent, image, level);
        return levels.FirstOrDefault() ?? new(array, default, default);
    }

    /// <summary>
    /// A group's own images, or the series of a converted file, or the fields of a plate or of a well.
    /// </summary>
    private static List<Func<(ZarrNode Group, Json Image)>> ImagesIn(ZarrNode root)
    {
        if (root.Ome["multiscales"].Exists)
            return [.. root.Ome["multiscales"].Items.Select(image => (Func<(ZarrNode, Json)>)(() => (root, image)))];
        var paths =
            root.Ome["plate"].Exists
                ? Paths(root.Ome["plate"]["wells"])
                    .SelectMany(well =>
                        Paths(root.Child(well).Ome["well"]["images"]).Select(field => $"{well}/{field}")
                    )
            : root.Ome["well"].Exists ? Paths(root.Ome["well"]["images"])
            : root.Ome["bioformats2raw.layout"].Exists ? Series(root)
            : [];
        return [.. paths.Select(path => (Func<(ZarrNode, Json)>)(() => FirstImage(root.Child(path))))];

        static IEnumerable<string?> Paths(Json entries) => entries.Items.Select(entry => entry["path"].Text).Distinct();

        static (ZarrNode, Json) FirstImage(ZarrNode group) => (group, group.Ome["multiscales"].Items.FirstOrDefault());
    }

    private static IEnumerable<string?> Series(ZarrNode root) =>
        ZarrNode.IsAt(Path.Join(root.Folder, "OME")) && root.Child("OME").Ome["series"] is { Exists: true } listed
            ? listed.Items.Select(path => path.Text)
            : Enumerable
                .Range(0, int.MaxValue)
                .Select(index => $"{index}")
                .TakeWhile(name => ZarrNode.IsAt(Path.Join(root.Folder, name)));
}
