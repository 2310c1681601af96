using Filum.IO.Tiles;
using Filum.IO.Zarr;

namespace Filum.IO.Tests;

/// <summary>The stores of tiles, and images that are read and written box by box.</summary>
public sealed class TileStorageTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Stores_give_back_their_blocks_and_scratch_leaves_no_file()
    {
        using var scratch = new ScratchStore(folder[""]);
        byte[] noise = new byte[100_000];
        new Random(1).NextBytes(noise);
        foreach (ITileStore store in (ITileStore[])[scratch, new FolderTileStore(folder["kept"])])
        {
            Assert.False(store.Has("a"));
            Assert.Null(store.Read("a"));
            foreach (byte[] block in (byte[][])[noise, [], new byte[5000]])
            {
                store.Write("a", block);
                Assert.True(store.Has("a"));
                Assert.Equal(block, store.Read("a"));
            }
        }

        Assert.Equal([folder["kept/a"]], Directory.GetFiles(folder[""], "*", SearchOption.AllDirectories));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(20)]
    public void A_block_that_was_cut_short_counts_as_missing(int length)
    {
        var store = new FolderTileStore(folder["kept"]);
        store.Write("a", [.. Enumerable.Range(0, 200).Select(value => (byte)value)]);
        File.WriteAllBytes(folder["kept/a"], File.ReadAllBytes(folder["kept/a"])[..length]);
        Assert.False(store.Has("a"));
        Assert.Null(store.Read("a"));
    }

    [Theory]
    [InlineData("a.npy", 2300, 70, 9)]
    [InlineData("a.nii", 150, 70, 140)]
    [InlineData("a.nii.gz", 150, 70, 140)]
    [InlineData("a.tif", 2700, 1100, 1)]
    [InlineData("a.zarr", 150, 70, 140)]
    [InlineData("a.zarr", 1100, 1100, 1)]
    public void Boxes_across_bricks_and_chunks_are_those_of_the_image(string name, int width, int height, int depth)
    {
        ImageFile.Write(folder[name], HalfBlank(new(width, height, depth)));
        SlabChecks.CompareBoxes(folder[name], null, ImageFile.Read(folder[name]), new(width));
    }

    [Fact]
    public void A_box_of_a_zarr_takes_only_its_own_chunks_and_missing_ones_are_blank()
    {
        var image = HalfBlank(new(150, 70, 140));
        ImageFile.Write(folder["a.zarr"], image);
        File.WriteAllText(folder["a.zarr/0/c/0/0/0"], "damaged");
        using var file = new TiledFile(SlabChecks.Open(folder["a.zarr"]), folder[""]);
        var source = file.Image.Channels[0];
        var box = new Box(64, 3, 5, 150, 70, 70);
        Images.AssertSame(ImageSource.Of(image).Read(box, default), source.Read(box, default));
        Assert.False(source.IsBlank(box));
        Assert.True(source.IsBlank(new(0, 0, 128, 150, 70, 140)));
        Assert.Throws<ImageFileException>(() => source.Read(box with { Left = 63 }, default));
    }

    [Fact]
    public void A_shared_store_is_no_image_until_it_is_complete_and_then_has_the_bytes_of_any_other()
    {
        var image = HalfBlank(new(150, 70, 140));
        var layout = ImageLayout.Of(image);
        var right = new Box(0, 0, 0, 100, 70, 140);
        var wrong = new Box(128, 0, 0, 150, 70, 140);
        var store = new SharedZarr(folder["part"], layout, new()) { Keeps = chunk => chunk.Within(right) == chunk };
        store.Write([ImageSource.Of(image).Read(right, default)], right, default);
        store.Write([new Image<ushort>(new(wrong.Size)).ConvertTo<ushort>(0, 7)], wrong, default);
        Assert.Equal(PathKind.Folder, Location.Of(folder["part"]).Kind);
        var written = File.GetLastWriteTimeUtc(folder["part/0/c/0/0/0"]);

        using (var set = new OutputSet())
        {
            set.Complete(folder["shared.zarr"], layout, store, default).Write(image);
            set.Commit();
        }

        ImageFile.Write(folder["plain.zarr"], image);
        Assert.Equal(Contents("plain.zarr"), Contents("shared.zarr"));
        Assert.Equal(written, File.GetLastWriteTimeUtc(folder["shared.zarr/0/c/0/0/0"]));

        string[] Contents(string name) =>
            [
                .. Directory
                    .GetFileSystemEntries(folder[name], "*", SearchOption.AllDirectories)
                    .Order(StringComparer.Ordinal)
                    .Select(path =>
                        Path.GetRelativePath(folder[name], path)
                        + (File.Exists(path) ? Convert.ToHexString(File.ReadAllBytes(path)) : "")
                    ),
            ];
    }

    /// <summary>Noise in the first half of its samples, and zeros in the rest.</summary>
    private static Image<ushort> HalfBlank(ImageSize size)
    {
        var image = new Image<ushort>(new(size));
        new Random(1).NextBytes(image.Bytes(0, (int)size.Count / 2));
        return image;
    }
}
