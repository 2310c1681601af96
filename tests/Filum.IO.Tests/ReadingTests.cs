using System.Runtime.InteropServices;
using Filum.IO.Tiff;
using static Filum.IO.Tests.Files;

namespace Filum.IO.Tests;

/// <summary>What holds for every format.</summary>
public sealed class ReadingTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public static TheoryData<string> Extensions => [".png", ".jpg", ".tif", ".npy"];

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(1e-60, true)]
    [InlineData(0.1, false)]
    public void Samples_that_become_zero_have_their_own_note(double value, bool vanishes) =>
        Assert.Equal(
            vanishes,
            folder
                .Read(NpyOf("<f8", "2,", [.. new byte[8], .. BitConverter.GetBytes(value)]))
                .Notes.Any(note => note.Contains("became 0"))
        );

    [Theory]
    [InlineData(0, 255, SampleType.UInt8, null)]
    [InlineData(0, 256, SampleType.UInt16, null)]
    [InlineData(-1, 32767, SampleType.Int16, null)]
    [InlineData(-1, 32768, SampleType.Float32, null)]
    [InlineData(0, 0.5, SampleType.Float32, null)]
    [InlineData(double.NaN, double.PositiveInfinity, SampleType.Float32, null)]
    [InlineData(0, 0.1, SampleType.Float32, "rounded")]
    [InlineData(0, 1.0000000001, SampleType.Float32, "rounded")]
    [InlineData(0, 1e300, SampleType.Float32, "infinite")]
    public void Other_types_become_the_narrowest_that_is_exact(
        double first,
        double second,
        SampleType type,
        string? note
    )
    {
        var loaded = folder.Read(NpyOf("<f8", "1, 2", MemoryMarshal.AsBytes<double>([first, second]).ToArray()));
        Assert.Equal(type, loaded.Image.SampleType);
        Assert.Equal([(float)first, (float)second], loaded.Image.Values());
        Assert.True(note is null ? loaded.Notes.Count == 0 : loaded.Notes[0].Contains(note));
    }

    [Theory]
    [InlineData("<i4", int.MaxValue, true)]
    [InlineData("<i8", long.MaxValue, true)]
    [InlineData("<i8", (1L << 60) + 1, true)]
    [InlineData("<i8", 1L << 60, false)]
    [InlineData("<u4", (1 << 24) + 1, true)]
    public void A_wide_integer_that_is_rounded_is_noted(string type, long value, bool rounded) =>
        Assert.Equal(rounded, folder.Read(NpyOf(type, "1,", BitConverter.GetBytes(value))).Notes.Count > 0);

    [Theory]
    [InlineData("5, 6, 3", "a 6x5 image in red, green and blue")]
    [InlineData("5, 6, 4", "a 6x5 image of 4 channels")]
    [InlineData("2, 3, 4", "a 4x3x2 volume of one channel")]
    [InlineData("2, 3, 4, 5", "a 4x3x2 volume of 5 channels")]
    public void A_guess_at_the_axes_of_an_array_is_noted(string shape, string guess) =>
        Assert.Contains(guess, Assert.Single(folder.Read(NpyOf("|u1", shape, new byte[120])).Notes));

    [Theory]
    [InlineData("<c8", "1, 1", "astype")]
    [InlineData("|O", "1, 1", "astype")]
    [InlineData("|u1", "", "0 axes")]
    [InlineData("|u1", "1, 1, 1, 1, 1", "5 axes")]
    [InlineData("|u1", "0, 4", "no samples")]
    [InlineData("|u1", "-1, 4", "damaged")]
    [InlineData("|u1", "40000, 40000", "truncated")]
    [InlineData("|u1", "4294967296, 4294967296, 4294967296", "limit")]
    public void An_array_that_is_no_image_is_refused(string type, string shape, string cause) =>
        folder.Refuses(NpyOf(type, shape, new byte[8]), cause);

    [Fact]
    public void What_is_no_image_file_is_refused()
    {
        folder.Refuses([], "empty");
        folder.Refuses("<html></html>"u8.ToArray(), "not an image");
        Assert.Contains(
            "no such file",
            Assert.Throws<ImageFileException>(() => ImageFile.Read(folder["missing.png"])).Cause
        );
        Assert.Contains("folder", Assert.Throws<ImageFileException>(() => ImageFile.Read(folder.Root)).Cause);
        Assert.Contains("file name", Assert.Throws<ImageFileException>(() => ImageFile.Read("")).Cause);
    }

    [Theory]
    [MemberData(nameof(Extensions))]
    public void A_file_cut_anywhere_is_refused(string extension) =>
        RefusesEveryPrefix(Written(extension, Images.Noise(SampleType.UInt8, new(9, 17, extension == ".tif" ? 2 : 1))));

    [Fact]
    public void A_gray_gif_is_one_channel_and_must_be_whole()
    {
        Assert.Equal([0, 255], folder.Read(Gif).Image.Values());
        RefusesEveryPrefix(Gif);

        // Whole blocks, but codes for only the first of two rows.
        byte[] taller = Gif;
        taller[8] = taller[26] = 2;
        folder.Refuses(taller, "damaged");
    }

    [Theory]
    [InlineData(".png")]
    [InlineData(".jpg")]
    public void A_hole_in_the_data_is_refused(string extension)
    {
        byte[] bytes = Written(extension, Images.Noise(SampleType.UInt8, new(300, 400)));
        folder.Refuses([.. bytes[..50_000], .. bytes[70_000..]], "Copy or export it again");
    }

    [Fact]
    public void A_changed_bit_of_a_png_is_refused()
    {
        byte[] bytes = Written(".png", Images.Noise(SampleType.UInt8, new(30, 40)));
        bytes[^100] ^= 1;
        folder.Refuses(bytes, "damaged");
    }

    [Theory]
    [MemberData(nameof(Extensions))]
    public void The_memory_limit_counts_decoded_samples(string extension)
    {
        byte[] bytes = Written(extension, Images.Noise(SampleType.UInt8, new(10, 10), 3, isColor: true));
        Assert.Equal(
            ImageFileProblem.OverMemoryLimit,
            folder.Refuses(bytes, "300 bytes", new() { MaxBytes = 299 }).Problem
        );
        Assert.Equal(new(10, 10), folder.Read(bytes, new() { MaxBytes = 300 }).Image.Size);
    }

    [Fact]
    public void A_huge_header_is_refused_before_allocating()
    {
        byte[] png = Written(".png", Images.Noise(SampleType.UInt8, new(1, 1))),
            gif = Gif;
        png[17] = png[21] = 1;
        gif.AsSpan(6, 4).Fill(0xFF);
        long before = GC.GetAllocatedBytesForCurrentThread();
        folder.Refuses(png, "limit");
        folder.Refuses(gif, "limit");
        folder.Refuses(TiffOf(Gray(100_000, 100_000, [0], (TiffTag.Compression, 8))), "limit");
        folder.Refuses(TiffOf(Gray(40_000, 40_000, [0])), "truncated");
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1_000_000);
    }

    [Theory]
    [MemberData(nameof(Extensions))]
    public void Any_name_works_and_a_rewritten_file_is_read_anew(string extension)
    {
        string path = folder[$"é 血管 [page=1]{extension.ToUpperInvariant()}"];
        foreach (int width in new[] { 5, 6 })
        {
            ImageFile.Write(path, new Image<byte>(width, 2));
            var loaded = ImageFile.Read(path);
            Assert.Equal(new(width, 2), loaded.Image.Size);
            Assert.Equal([path], loaded.Files);
        }
    }

    [Theory]
    [MemberData(nameof(Extensions))]
    public void Cancellation_stops_reading_and_writing(string extension)
    {
        string path = folder["a" + extension];
        var image = Images.Noise(SampleType.UInt8, new(500, 400));
        Assert.ThrowsAny<OperationCanceledException>(() => ImageFile.Write(path, image, CancelsOnceStarted()));
        Assert.Empty(folder.Names());
        ImageFile.Write(path, image);
        Assert.ThrowsAny<OperationCanceledException>(() => ImageFile.Read(path, null, CancelsOnceStarted()));

        static Execution CancelsOnceStarted()
        {
            var source = new CancellationTokenSource();
            return new() { CancellationToken = source.Token, Progress = new Canceler(source) };
        }
    }

    private void RefusesEveryPrefix(byte[] bytes)
    {
        for (int length = 0; length < bytes.Length; length++)
            folder.Refuses(bytes[..length], ".");
    }

    private sealed class Canceler(CancellationTokenSource source) : IProgress<double>
    {
        public void Report(double value) => source.Cancel();
    }
}
