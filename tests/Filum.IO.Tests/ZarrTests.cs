namespace Filum.IO.Tests;

public sealed class ZarrTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    private string Store => folder["a.ome.zarr"];

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(67, 5, 71, Pyramid.Mean)]
    [InlineData(131, 1031, 1, Pyramid.Auto)]
    [InlineData(9, 70, 131, Pyramid.Max)]
    public void A_coarser_level_sums_up_the_samples_that_it_covers(int width, int height, int depth, Pyramid rule)
    {
        var image = Images.Noise(SampleType.UInt8, new(width, height, depth));
        Write(image, new() { Pyramid = rule });
        var fine = (Image<byte>)image.Channels[0];
        var coarse = (Image<byte>)ImageFile.Read(Store, new() { Level = 1 }).Image.Channels[0];
        Assert.Equal(new((width + 1) / 2, (height + 1) / 2, (depth + 1) / 2), coarse.Size);
        var blocks =
            from z in Enumerable.Range(0, depth)
            from y in Enumerable.Range(0, height)
            from x in Enumerable.Range(0, width)
            group (int)fine[x, y, z] by (X: x / 2, Y: y / 2, Z: z / 2);
        Assert.DoesNotContain(blocks, block =>
            coarse[block.Key.X, block.Key.Y, block.Key.Z]
            != (rule == Pyramid.Max ? block.Max() : Math.Round(block.Average()))
        );
    }

    [Fact]
    public void A_mask_stays_one_and_a_coarse_axis_waits()
    {
        var mask = new Image<byte>(
            new Geometry(new(100, 8, 8), new(1, 1, 4, "um"))
            {
                Placement = new(new(5, 6, 7), new(0, 1, 0), new(1, 0, 0), new(0, 0, 1)),
            }
        );
        mask[3, 3, 3] = 255;
        Write(new(mask), new());
        Images.AssertSame(new(mask), ImageFile.Read(Store).Image);
        var coarse = ImageFile.Read(Store, new() { Level = 1 }).Image;
        Assert.Equal([0, 255], coarse.Values().Distinct());
        Assert.Equal(mask.Geometry.Resampled(new(50, 4, 8), new(2, 2, 4, "um")), coarse.Geometry);
        Assert.Equal(
            ImageFileProblem.NeedsLevel,
            Assert.Throws<ImageFileException>(() => ImageFile.Read(Store, new() { Level = 2 })).Problem
        );
    }

    [Fact]
    public void Slabs_give_the_files_of_the_whole()
    {
        var image = Images.Noise(SampleType.UInt16, new(70, 9, 140), channels: 2);
        Write(image, new());
        using var outputs = new OutputSet();
        var writer = outputs.Begin(folder["b.zarr"], ImageLayout.Of(image));
        foreach (var (start, count) in new[] { (0, 3), (3, 70), (73, 55), (128, 1), (129, 11) })
            writer.Write(image.Slab(start, count));
        outputs.Commit();
        Assert.Equal(
            Location.Of(Store).Files().Select(File.ReadAllBytes),
            Location.Of(folder["b.zarr"]).Files().Select(File.ReadAllBytes)
        );
    }

    [Fact]
    public void Only_a_zarr_is_replaced_and_only_when_all_is_written()
    {
        var (older, newer) = (Images.Noise(SampleType.UInt8, new(200, 3)), Images.Noise(SampleType.UInt8, new(3, 3)));
        Write(older, new());
        using (var outputs = new OutputSet())
        {
            outputs.Add(Store, newer);
            outputs.Add(folder["b.tif"], newer);
            Directory.CreateDirectory(folder["b.tif"]);
            Assert.Throws<ImageFileException>(outputs.Commit);
        }
        Images.AssertSame(older, ImageFile.Read(Store).Image);

        Write(newer, new());
        Assert.False(Directory.Exists(Path.Join(Store, "2")));
        Assert.Equal(2, Directory.GetFileSystemEntries(folder.Root).Length);
        Directory.CreateDirectory(folder["c.zarr/notes"]);
        Assert.Contains(
            "no OME-Zarr",
            Assert.Throws<ImageFileException>(() => ImageFile.Write(folder["c.zarr"], newer)).Cause
        );
    }

    [Theory]
    [InlineData(ZarrCodec.Zstd, false)]
    [InlineData(ZarrCodec.Gzip, false)]
    [InlineData(ZarrCodec.Blosc, false)]
    [InlineData(ZarrCodec.Zstd, true)]
    public void A_chunk_that_is_cut_short_is_an_error(ZarrCodec codec, bool shards)
    {
        Write(Images.Noise(SampleType.UInt16, new(30, 20)), new() { ZarrCodec = codec, ZarrShards = shards });
        string chunk = Path.Join(Store, "0/c/0/0");
        byte[] whole = File.ReadAllBytes(chunk);
        foreach (int length in new[] { 0, 10, whole.Length - 20 })
        {
            File.WriteAllBytes(chunk, whole[..length]);
            Assert.Contains("chunk c/0/0", Assert.Throws<ImageFileException>(() => ImageFile.Read(Store)).Cause);
        }
    }

    [Theory]
    [InlineData("zarr.json", "\"path\": \"0\"", "\"path\": \"../a.ome.zarr/0\"", "no path within")]
    [InlineData("zarr.json", "multiscales", "other", "without the attributes")]
    [InlineData("zarr.json", "{", "", "no valid JSON")]
    [InlineData("0/zarr.json", "zstd", "zfp", "'zfp'")]
    [InlineData("0/zarr.json", "uint8", "complex64", "'complex64'")]
    public void What_cannot_be_read_is_named(string file, string from, string to, string cause)
    {
        Write(Images.Noise(SampleType.UInt8, new(3, 3)), new());
        File.WriteAllText(Path.Join(Store, file), File.ReadAllText(Path.Join(Store, file)).Replace(from, to));
        Assert.Contains(cause, Assert.Throws<ImageFileException>(() => ImageFile.Read(Store)).Cause);
    }

    private void Write(MultichannelImage image, WriteOptions options)
    {
        using var outputs = new OutputSet();
        outputs.AddWith(Store, image, options);
        outputs.Commit();
    }
}
