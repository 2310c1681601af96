using Filum.IO.Tiles;

namespace Filum.IO.Tests;

/// <summary>Compares reading in slabs with reading whole.</summary>
internal static class SlabChecks
{
    public static SlabReader Open(string path, ReadOptions? options = null)
    {
        var reader = SlabReader.Open(path, options ?? new(), default, out string whyNot);
        Assert.True(reader is not null, whyNot);
        return reader;
    }

    /// <summary>Some layers of a whole image.</summary>
    public static MultichannelImage Slab(this MultichannelImage image, int start, int count)
    {
        var layout = ImageLayout.Of(image);
        return image.Map(channel => channel.Part((int)(start * layout.LayerSamples), layout.GeometryOf(start, count)));
    }

    /// <summary>
    /// Reads overlapping slabs in order and then any, and gives null; or the reason why the file is not read in slabs.
    /// </summary>
    public static string? Compare(string path, Random random, ReadOptions? options = null)
    {
        var whole = ImageFile.Read(path, options);
        using var reader = SlabReader.Open(path, (options ?? new()) with { MaxBytes = 1 }, default, out string whyNot);
        if (reader is null)
            return whyNot;
        Assert.Equal(
            (ImageLayout.Of(whole.Image), whole.Format, whole.FrameCount),
            (reader.Layout, reader.Format, reader.Frames)
        );
        Assert.Equal(whole.Files, reader.Files);
        int layers = reader.Layout.Layers;
        for (int end = 0; end < layers; )
        {
            int start = Math.Max(0, end - random.Next(3));
            end = Math.Min(layers, end + random.Next(1, 2 + (layers / 3)));
            Check(start, end - start);
        }

        Assert.Equal(whole.Notes, reader.Notes);
        for (int round = 0; round < 4; round++)
        {
            int start = random.Next(layers);
            Check(start, random.Next(1, layers - start + 1));
        }

        Assert.Equal(whole.Notes, reader.Notes);
        CompareBoxes(path, options, whole, random);
        return null;

        void Check(int start, int count)
        {
            var slab = reader.Read(start, count);
            Images.AssertSame(whole.Image.Slab(start, count), slab);
            Assert.Equal(whole.Image.Matrices, slab.Matrices);
        }
    }

    /// <summary>Reads boxes of each channel in any order, and then all of the image.</summary>
    public static void CompareBoxes(string path, ReadOptions? options, LoadedImage whole, Random random)
    {
        using var file = new TiledFile(Open(path, options), Path.GetTempPath());
        var size = whole.Image.Size;
        foreach (var (source, channel) in file.Image.Channels.Zip(whole.Image.Channels).Take(4))
        {
            for (int round = 0; round < 3; round++)
            {
                var (x, y, z) = (Run(size.Width), Run(size.Height), Run(size.Depth));
                var box = new Box(x.Start, y.Start, z.Start, x.End, y.End, z.End);
                var expected = ImageSource.Of(channel).Read(box, default);
                Images.AssertSame(expected, source.Read(box, default));
                Assert.True(!source.IsBlank(box) || expected.Range() == default);
            }
        }

        Images.AssertSame(whole.Image, file.Image.ReadAll(default));
        Assert.Equal(whole.Notes, file.Conclude(default));

        (int Start, int End) Run(int side) =>
            random.Next(side) is var start ? (start, random.Next(start, side) + 1) : default;
    }

    /// <summary>
    /// Compares files of any kind, of which only those that need transposing may be left out.
    /// </summary>
    public static void CompareAll(IEnumerable<(string Path, int Frame)> files) => Assert.All(files, file =>
        {
            if (Compare(file.Path, new(1), new() { Frame = file.Frame }) is { } whyNot)
                Assert.Matches("^(PNG|JPEG|GIF|BMP|WebP|PNM) is not|Fortran|not its slices", whyNot);
        });
}
