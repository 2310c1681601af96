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
        return null;

        void Check(int start, int count)
        {
            var slab = reader.Read(start, count);
            Images.AssertSame(whole.Image.Slab(start, count), slab);
            Assert.Equal(whole.Image.Matrices, slab.Matrices);
        }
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
