using Filum.IO.Tiff;
using static Filum.IO.Tests.Files;

namespace Filum.IO.Tests;

public sealed class TiffTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Integers_of_every_width_keep_their_values()
    {
        var random = new Random(1);
        for (int bits = 1; bits <= 64; bits++)
        {
            foreach (bool signed in new[] { false, true })
            {
                long[] values =
                [
                    .. Enumerable
                        .Range(0, 6)
                        .Select(_ => random.NextInt64(long.MinValue, long.MaxValue))
                        .Select(v => signed ? v >> (64 - bits) : v >>> (64 - bits)),
                ];
                byte[] strip = [.. values.Chunk(3).SelectMany(row => Pack(row, bits))];
                var loaded = folder.Read(
                    TiffOf(Gray(3, 2, strip, (TiffTag.BitsPerSample, bits), (TiffTag.SampleFormat, signed ? 2 : 1)))
                );
                Assert.Equal(values.Select(value => signed ? value : (float)(ulong)value), loaded.Image.Values());
            }
        }

        static IEnumerable<byte> Pack(long[] row, int bits) =>
            bits % 8 == 0
                ? row.SelectMany(value => BitConverter.GetBytes(value).Take(bits / 8))
                : string.Concat(row.Select(value => $"{value:B64}"[^bits..]))
                    .Chunk(8)
                    .Select(digits => Convert.ToByte(new string(digits).PadRight(8, '0'), 2));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Lzw_may_use_a_code_as_it_defines_it(bool old) =>
        Assert.Equal(
            [7, 7, 7, 8, 7, 7],
            folder
                .Read(TiffOf(Gray(6, 1, LzwCodes(old, 256, 7, 258, 8, 258, 257), (TiffTag.Compression, 5))))
                .Image.Values()
        );

    [Fact]
    public void Decompression_stops_at_the_declared_size()
    {
        byte[] bomb = TiffOf(Gray(2, 2, Deflate(new byte[20_000_000]), (TiffTag.Compression, 8)));
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Equal([0, 0, 0, 0], folder.Read(bomb).Image.Values());
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1_000_000);
    }

    [Fact]
    public void Short_or_corrupt_strips_are_errors()
    {
        byte[] wrongChecksum = Deflate([1, 2, 3, 4]);
        wrongChecksum[^1]++;
        folder.Refuses(TiffOf(Gray(2, 2, wrongChecksum, (TiffTag.Compression, 8))), "corrupt");
        folder.Refuses(TiffOf(Gray(2, 2, Deflate([1, 2, 3]), (TiffTag.Compression, 8))), "ends early");
        folder.Refuses(TiffOf(Gray(2, 2, LzwCodes(false, 256, 1, 257), (TiffTag.Compression, 5))), "ends early");
        folder.Refuses(TiffOf(Gray(2, 2, LzwCodes(false, 256, 1, 300), (TiffTag.Compression, 5))), "corrupt");
        folder.Refuses(TiffOf(Gray(2, 2, [3, 1, 2], (TiffTag.Compression, 32773))), "ends early");
        folder.Refuses(TiffOf(Gray(2, 2, [1, 2, 3, 4, 5], (TiffTag.Compression, 50000))), "corrupt");
        folder.Refuses(TiffOf(Gray(2, 2, [1, 2]), Gray(2, 2, [1, 2, 3, 4])), "needs 4");

        // Each 1 bit of a fax is a blank row.
        Assert.Equal(
            new float[64],
            folder
                .Read(TiffOf(Gray(8, 8, [0xFF, 0, 0x10, 1], (TiffTag.BitsPerSample, 1), (TiffTag.Compression, 4))))
                .Image.Values()
        );
        folder.Refuses(TiffOf(Gray(8, 80, [0xFF], (TiffTag.BitsPerSample, 1), (TiffTag.Compression, 4))), "damaged");
        byte[] jpeg = Written(".jpg", Images.Noise(SampleType.UInt8, new(64, 64)));
        Assert.Equal(
            folder.Read(jpeg).Image.Values(),
            folder.Read(TiffOf(Gray(64, 64, jpeg, (TiffTag.Compression, 7)))).Image.Values()
        );
        folder.Refuses(TiffOf(Gray(64, 64, jpeg[..^1000], (TiffTag.Compression, 7))), "damaged");
        folder.Refuses(TiffOf(Gray(64, 80, jpeg, (TiffTag.Compression, 7))), "damaged");
    }

    [Theory]
    [InlineData(259, 6, "old-style JPEG")]
    [InlineData(259, 34712, "JPEG 2000")]
    [InlineData(259, 34925, "LZMA")]
    [InlineData(262, 8, "Lab")]
    [InlineData(339, 6, "complex")]
    [InlineData(339, 3, "8-bit floats")]
    [InlineData(32997, 2, "volume")]
    [InlineData(34412, 1, "LSM")]
    public void An_unsupported_variant_is_named(int tag, int value, string name) =>
        folder.Refuses(TiffOf(Gray(1, 1, [0], ((TiffTag)tag, value))), name);

    [Theory]
    [InlineData("<scn><collection/></scn>", "Leica SCN")]
    [InlineData("Label Image", "Ventana")]
    [InlineData("FLIMimage parameters", "FLIMage")]
    public void An_instruments_file_that_would_be_misread_is_named(string description, string name) =>
        folder.Refuses(TiffOf(Gray(1, 1, [0], (TiffTag.Description, description), (TiffTag.Xmp, "<iScan/>"))), name);

    [Fact]
    public void Thumbnails_are_not_slices_and_unequal_slices_are_an_error()
    {
        Page full = Gray(4, 4, new byte[16]),
            half = Gray(2, 2, new byte[4]),
            marked = Gray(3, 1, new byte[3], (TiffTag.NewSubfileType, 1));
        Assert.Equal(new(4, 4, 2), folder.Read(TiffOf(marked, full, marked, full)).Image.Size);
        var pyramid = folder.Read(TiffOf(full, half, full, half));
        Assert.Equal(new(4, 4, 2), pyramid.Image.Size);
        Assert.Contains("left out", Assert.Single(pyramid.Notes));
        folder.Refuses(TiffOf(full, half, full), "unequal size");
        folder.Refuses(TiffOf(full, Gray(4, 3, new byte[12])), "unequal size");
        folder.Refuses(TiffOf(full, Gray(4, 4, new byte[32], (TiffTag.BitsPerSample, 16))), "unequal type");
    }

    [Fact]
    public void Directories_in_a_loop_are_an_error()
    {
        byte[] bytes = TiffOf(Gray(1, 1, [0]));
        bytes[^5] = 8;
        folder.Refuses(bytes, "loop");
    }

    [Theory]
    [InlineData(2, 72, null)]
    [InlineData(2, 300, null)]
    [InlineData(2, 0, null)]
    [InlineData(3, 1, null)]
    [InlineData(3, 118, null)]
    [InlineData(1, 5000, null)]
    [InlineData(2, 2540, 0.01)]
    [InlineData(3, 20000, 0.0005)]
    [InlineData(4, 5, 0.2)]
    public void A_resolution_for_printing_is_no_calibration(int unit, int dots, double? millimeters) =>
        Assert.Equal(
            millimeters is { } side ? new(side, side, 1, "mm") : Spacing.Pixels,
            folder
                .Read(
                    Stack(
                        1,
                        "",
                        (TiffTag.ResolutionUnit, unit),
                        (TiffTag.XResolution, (dots, 1)),
                        (TiffTag.YResolution, (dots, 1))
                    )
                )
                .Image.Geometry.Spacing
        );

    [Theory]
    [InlineData("unit=\\u00B5m\nspacing=-3", 3, "um")]
    [InlineData("unit=µm\nzunit=nm\nspacing=250", 0.25, "um")]
    [InlineData("unit=mm\nfilum_x=7", 1, "mm")]
    [InlineData("unit=pixel\nspacing=4", 4, null)]
    public void ImageJ_states_the_spacing(string lines, double z, string? unit) =>
        Assert.Equal(
            new(0.5, 0.5, z, unit),
            folder
                .Read(
                    Stack(
                        2,
                        $"ImageJ=1.53\nimages=2\n{lines}",
                        (TiffTag.ResolutionUnit, 1),
                        (TiffTag.XResolution, (2, 1))
                    )
                )
                .Image.Geometry.Spacing
        );

    [Fact]
    public void ImageJ_keeps_measurements_under_a_display_table()
    {
        Assert.Equal([255], folder.Read(Stack(1, "", (TiffTag.Photometric, 0))).Image.Values());
        Assert.Equal([0], folder.Read(Stack(1, "ImageJ=1.53", (TiffTag.Photometric, 0))).Image.Values());
        var signed = Gray(
            2,
            1,
            [0, 0, 1, 0x80],
            (TiffTag.BitsPerSample, 16),
            (TiffTag.Description, "ImageJ=1.53\ncf=0\nc0=-32768.0\nc1=1.0")
        );
        Assert.Equal([-32768, 1], folder.Read(TiffOf(signed)).Image.Values());
    }

    [Fact]
    public void Pages_that_are_there_are_read_and_a_description_that_contradicts_them_is_noted()
    {
        foreach (
            var (bytes, values) in new (byte[], float[])[]
            {
                (Stack(3, "ImageJ=1.53\nimages=4\nchannels=2\nslices=2"), [0, 1]),
                (Stack(4, "ImageJ=\nimages=2\nchannels=2"), [0, 2, 1, 3]),
                (Stack(1, "ImageJ=1.53\nimages=2000000000"), [0]),
                (Stack(3, Ome("SizeZ='4' SizeC='1' SizeT='1'")), [0, 1, 2]),
            }
        )
        {
            var loaded = folder.Read(bytes);
            Assert.Equal(values, loaded.Image.Values());
            Assert.Contains("description states", Assert.Single(loaded.Notes));
        }
    }

    [Fact]
    public void A_gap_among_the_planes_or_a_cut_is_an_error()
    {
        folder.Refuses([.. Stack(1, "ImageJ=1.53\nimages=4"), 1, 2], "truncated");
        folder.Refuses(
            Stack(2, Ome("SizeZ='3' SizeC='1' SizeT='1'", "<TiffData IFD='0'/><TiffData IFD='1' FirstZ='2'/>")),
            "no page for slice 1"
        );
        folder.Refuses(
            Stack(
                1,
                Ome(
                    "SizeZ='2' SizeC='1' SizeT='1'",
                    "<TiffData><UUID FileName='b.tif'>urn:b</UUID></TiffData><TiffData FirstZ='1' IFD='0'/>"
                )
            ),
            "'b.tif' is missing"
        );
        folder.Refuses(Stack(4, """{"shape": [2, 2, 1, 1]}"""), "which axes");
    }

    [Fact]
    public void Ome_places_each_plane()
    {
        var loaded = folder.Read(
            Stack(
                3,
                Ome(
                    "SizeZ='3' SizeC='1' SizeT='1' PhysicalSizeX='2'",
                    "<TiffData IFD='2'/><TiffData IFD='0' FirstZ='1' PlaneCount='2'/>"
                )
            )
        );
        Assert.Equal([2, 0, 1], loaded.Image.Values());
        Assert.Equal(new(2, 2, 2, "um"), loaded.Image.Geometry.Spacing);
        Assert.Contains("no distance between its slices", Assert.Single(loaded.Notes));
    }

    [Fact]
    public void Pages_beyond_an_Ome_description_are_noted()
    {
        string one = Ome("SizeZ='1' SizeC='1' SizeT='1'", "<TiffData IFD='0' PlaneCount='1'/>");
        Assert.Contains("left out: 2 of 3", Assert.Single(folder.Read(Stack(3, one)).Notes));
        Assert.Empty(
            folder
                .Read(TiffOf(Gray(1, 1, [0], (TiffTag.Description, one)), Gray(1, 1, [0], (TiffTag.NewSubfileType, 1))))
                .Notes
        );
        Assert.Empty(folder.Read(Stack(3, Ome("SizeZ='1' SizeC='1' SizeT='3'")), new() { Frame = 1 }).Notes);
    }

    [Fact]
    public void A_resolution_may_be_per_micrometer() =>
        Assert.Equal(
            new(0.2, 0.5, 1, "um"),
            folder
                .Read(
                    Stack(
                        1,
                        "",
                        (TiffTag.ResolutionUnit, 5),
                        (TiffTag.XResolution, (5, 1)),
                        (TiffTag.YResolution, (2, 1))
                    )
                )
                .Image.Geometry.Spacing
        );

    [Fact]
    public void An_ImageJ_origin_is_noted()
    {
        Assert.Contains("origin", Assert.Single(folder.Read(Stack(1, "ImageJ=1.53\nyorigin=5")).Notes));
        Assert.Empty(folder.Read(Stack(1, "ImageJ=1.53\nxorigin=0.0")).Notes);
    }

    [Theory]
    [InlineData(5, 5, 2, 1, 2, "5x5 image of 2 channels")]
    [InlineData(2, 5, 2, 2, 1, "2x5x2 volume")]
    public void A_short_last_axis_without_a_name_is_a_guess(
        int pages,
        int height,
        int width,
        int depth,
        int channels,
        string guess
    )
    {
        var page = Gray(
            width,
            height,
            new byte[width * height],
            (TiffTag.Description, $$"""{"shape": [{{pages}}, {{height}}, {{width}}]}""")
        );
        var loaded = folder.Read(TiffOf([.. Enumerable.Repeat(page, pages)]));
        Assert.Equal((depth, channels), (loaded.Image.Size.Depth, loaded.Image.Channels.Count));
        Assert.Contains(guess, Assert.Single(loaded.Notes));
    }

    [Theory]
    [InlineData("", 4, 1, "slices")]
    [InlineData("ZYX", 4, 1, null)]
    [InlineData("CYX", 1, 4, null)]
    [InlineData("SYX", 1, 3, "A channel was dropped")]
    public void Four_planes_tagged_as_colors_are_what_their_axis_says(
        string axes,
        int depth,
        int channels,
        string? note
    )
    {
        // The planes are the first bytes of the file after its byte order.
        var loaded = folder.Read(
            TiffOf(
                Gray(
                    1,
                    1,
                    [],
                    (TiffTag.Description, $$"""{"axes": "{{axes}}", "shape": [4, 1, 1]}"""),
                    (TiffTag.Photometric, 2),
                    (TiffTag.SamplesPerPixel, 4),
                    (TiffTag.PlanarConfiguration, 2),
                    (TiffTag.StripOffsets, new long[] { 2, 3, 4, 5 }),
                    (TiffTag.StripByteCounts, new long[] { 1, 1, 1, 1 })
                )
            )
        );
        Assert.Equal((depth, channels), (loaded.Image.Size.Depth, loaded.Image.Channels.Count));
        Assert.Equal(note is null ? 0 : 1, loaded.Notes.Count);
        Assert.All(loaded.Notes, text => Assert.Contains(note, text));
    }

    [Fact]
    public void A_time_series_needs_a_frame_that_it_has()
    {
        byte[] series = Stack(6, "ImageJ=1.53\nimages=6\nslices=2\nframes=3");
        Assert.Equal(ImageFileProblem.NeedsFrame, folder.Refuses(series, "3 frames").Problem);
        Assert.Equal(ImageFileProblem.NeedsFrame, folder.Refuses(series, "no frame 3", new() { Frame = 3 }).Problem);
        Assert.Equal(ImageFileProblem.NeedsFrame, folder.Refuses(Gif, "only frame 0", new() { Frame = 1 }).Problem);
        Assert.Equal([4, 5], folder.Read(series, new() { Frame = 2 }).Image.Values());
    }

    [Theory]
    [InlineData(10_000, 42, 6)]
    [InlineData(3000, 42, 1)]
    [InlineData(1000, 43, 6)]
    public void Offsets_never_pass_their_limit(int maxOffset, int version, int directories)
    {
        var image = Images.Noise(SampleType.UInt16, new(20, 20, 6));
        byte[] bytes = LargeTiff(image, maxOffset);
        Images.AssertSame(image, folder.Read(bytes).Image);
        using var file = new Reading.InputFile(folder["input"], new(), default);
        Assert.Equal((version, directories), (bytes[2], TiffDirectory.ReadAll(file).Count));
    }
}
