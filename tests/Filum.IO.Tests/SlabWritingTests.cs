using Filum.IO.Writing;

namespace Filum.IO.Tests;

public sealed class SlabWritingTests : IDisposable
{
    private readonly ScratchFolder folder = new(),
        other = new();

    public static TheoryData<string> Extensions =>
        [.. ImageFormat.All.OfType<SlabFormat>().SelectMany(format => format.Extensions)];

    public void Dispose()
    {
        folder.Dispose();
        other.Dispose();
    }

    [Theory]
    [MemberData(nameof(Extensions))]
    public void Slabs_give_the_bytes_of_the_whole_image_and_read_back(string extension) => Laws.ForSeeds(24, random =>
        {
            int channels = random.Pick(1, 1, 2, 3, 3, 6);
            var size = new ImageSize(random.Next(1, 9), random.Next(1, 9), random.Pick(1, random.Next(2, 9)));
            var image = Images.Noise(
                random.Pick(Enum.GetValues<SampleType>()),
                size,
                channels,
                channels == 3 && random.Next(2) == 0,
                new(0.5, 2, 3, "mm"),
                random.Next()
            );
            image = (channels == 6 ? new(image.Channels) { Matrices = new(3, EntryOrder.Diagonal) } : image).Placed(
                random.Pick(null, ScanFiles.Oblique)
            );
            string name = $"{random.Next()}{extension}";
            AssertSameFiles(name, image, random);
            Assert.Null(SlabChecks.Compare(folder[name], random));
        });

    [Fact]
    public void Channels_under_gzip_span_many_blocks()
    {
        AssertSameFiles("a.nii.gz", Images.Noise(SampleType.UInt16, new(250, 200, 13), 3), new(1));
        Assert.Null(SlabChecks.Compare(folder["a.nii.gz"], new(1)));
    }

    [Theory]
    [InlineData(3000, 6)]
    [InlineData(1000, 6)]
    [InlineData(1000, 1)]
    public void The_layouts_of_large_TIFFs_are_written_and_read_in_slabs(long maxOffset, int depth)
    {
        var image = Images.Noise(SampleType.UInt16, new(20, 20, depth), 2);
        var layout = ImageLayout.Of(image);
        using (var stream = File.Create(folder["a.tif"]))
        using (
            var writer = new SampleWriter(
                stream,
                Tiff.TiffWriter.Plan("a.tif", layout, maxOffset),
                layout,
                default,
                createSpill: null
            )
        )
        {
            for (int start = 0; start < layout.Layers; start += 2)
                writer.Write(image.Slab(start, 2).Channels, 2);
        }

        Assert.Equal(Files.LargeTiff(image, maxOffset), File.ReadAllBytes(folder["a.tif"]));
        Assert.Null(SlabChecks.Compare(folder["a.tif"], new(1)));
    }

    [Theory]
    [InlineData("a.tif")]
    [InlineData("a.nii.gz")]
    [InlineData("a.hdr")]
    public void Missing_layers_leave_no_file(string name)
    {
        var image = Images.Noise(SampleType.UInt16, new(3, 3, 4), 2);
        using var outputs = new OutputSet();
        outputs.Begin(folder["whole.npy"], ImageLayout.Of(image)).Write(image);
        var writer = outputs.Begin(folder[name], ImageLayout.Of(image));
        writer.Write(image.Slab(0, 3));
        Assert.Contains("3 of the 4", Assert.Throws<InvalidOperationException>(outputs.Commit).Message);
        Assert.Empty(folder.Names());
        Assert.Throws<InvalidOperationException>(() => writer.Write(image.Slab(3, 1)));
    }

    [Fact]
    public void A_canceled_output_cannot_be_committed()
    {
        var image = Images.Noise(SampleType.UInt8, new(3, 4), 2);
        using var cancellation = new CancellationTokenSource();
        using var outputs = new OutputSet();
        var writer = outputs.Begin(folder["a.nii.gz"], ImageLayout.Of(image), cancellation.Token);
        writer.Write(image.Slab(0, 2));
        cancellation.Cancel();
        Assert.Throws<OperationCanceledException>(() => writer.Write(image.Slab(2, 2)));
        Assert.Throws<InvalidOperationException>(outputs.Commit);
        Assert.Empty(folder.Names());
    }

    [Fact]
    public void Only_slabs_that_fit_are_taken()
    {
        var layout = new ImageLayout(new(new(3, 4, 2)), SampleType.UInt8, 1, IsColor: false);
        using var outputs = new OutputSet();
        Assert.Contains(
            "not written in slabs",
            Assert
                .Throws<ImageFileException>(() =>
                    outputs.Begin(folder["a.png"], layout with { Geometry = new(new(3, 4)) })
                )
                .Cause
        );
        var writer = outputs.Begin(folder["a.npy"], layout);
        MultichannelImage[] wrong =
        [
            Images.Noise(SampleType.UInt8, new(3, 4, 3)),
            Images.Noise(SampleType.UInt8, new(4, 3)),
            Images.Noise(SampleType.Int16, new(3, 4)),
            Images.Noise(SampleType.UInt8, new(3, 4), 2),
        ];
        Assert.All(wrong, slab => Assert.Throws<ArgumentException>(() => writer.Write(slab)));
    }

    [Fact]
    public void A_scratch_folder_takes_all_temporary_files()
    {
        var image = Images.Noise(SampleType.UInt8, new(3, 4), 2);
        File.WriteAllText(folder["a.img.gz"], "old");
        using var outputs = new OutputSet(other.Root);
        var writer = outputs.Begin(folder["a.hdr.gz"], ImageLayout.Of(image));
        writer.Write(image.Slab(0, 1));
        Assert.Equal((1, 3), (folder.Names().Length, other.Names().Length));
        writer.Write(image.Slab(1, 3));
        outputs.Commit();
        Assert.Empty(other.Names());
        Images.AssertSame(image, ImageFile.Read(folder["a.hdr.gz"]).Image);
    }

    private void AssertSameFiles(string name, MultichannelImage image, Random random)
    {
        var layout = ImageLayout.Of(image);
        ImageFile.Write(other[name], image);
        using var outputs = new OutputSet();
        var writer = outputs.Begin(folder[name], layout);
        for (int start = 0, count; start < layout.Layers; start += count)
            writer.Write(new(image.Slab(start, count = Math.Min(random.Next(1, 4), layout.Layers - start)).Channels));
        outputs.Commit();
        Assert.Equal(other.Names(), folder.Names());
        foreach (string file in ImageFormat.ForOutput(name).FilesFor(name))
        {
            Assert.True(
                File.ReadAllBytes(other[file]).AsSpan().SequenceEqual(File.ReadAllBytes(folder[file])),
                $"{file} differs."
            );
        }
    }
}
