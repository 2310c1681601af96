namespace Filum.IO.Tests;

public sealed class SliceFolderTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Slices_are_stacked_in_natural_order()
    {
        for (int z = 1; z <= 12; z++)
            Slice($"série 7 z{z}.{(z == 5 ? "TIF" : "png")}", z);
        File.WriteAllText(folder[".DS_Store"], "hidden");
        var loaded = ImageFile.Read(folder.Root);
        Assert.Equal(new ImageSize(2, 1, 12), loaded.Image.Size);
        Assert.Equal(Enumerable.Range(1, 12).SelectMany(z => new float[] { z, z }), loaded.Image.Values());
        Assert.Equal(12, loaded.Files.Count);
        Assert.Empty(loaded.Notes);
    }

    [Theory]
    [InlineData(".hdr")]
    [InlineData(".mhd")]
    [InlineData(".nii.gz")]
    public void A_header_and_its_data_are_one_slice(string extension)
    {
        Slice($"s10{extension}", 10);
        Slice($"s9{extension}", 9);
        Assert.Equal([9, 9, 10, 10], ImageFile.Read(folder.Root).Image.Values());
    }

    [Fact]
    public void Colors_and_spacing_are_kept()
    {
        var slices = Enumerable
            .Range(0, 3)
            .Select(z => Images.Noise(SampleType.UInt8, new(4, 3), 3, isColor: true, new(0.5, 0.25, 1, "um"), seed: z))
            .ToArray();
        foreach (var (z, slice) in slices.Index())
            ImageFile.Write(folder[$"{10 * z}.tif"], slice);
        var loaded = ImageFile.Read(folder.Root);
        Assert.True(loaded.Image.IsColor);
        Assert.Equal(slices.SelectMany(slice => slice.Channels[2].Values()), loaded.Image.Channels[2].Values());
        Assert.Equal(new Spacing(0.5, 0.25, 0.5, "um"), loaded.Image.Geometry.Spacing);
        Assert.Contains("no distance between its slices", Assert.Single(loaded.Notes));
    }

    [Fact]
    public void Gaps_other_files_and_mixed_types_are_noted()
    {
        Slice("a1.png", 200);
        ImageFile.Write(folder["a2.png"], new Image<ushort>(new ushort[] { 60000, 1 }, 2, 1));
        ImageFile.Write(folder["a4.npy"], new Image<short>(new short[] { -5, 1 }, 2, 1));
        File.WriteAllText(folder["log.txt"], "words");
        var loaded = ImageFile.Read(folder.Root);
        Assert.Equal([200, 200, 60000, 1, -5, 1], loaded.Image.Values());
        Assert.All(["log.txt", "from a2.png to a4.npy", "different types"], part =>
            Assert.Contains(loaded.Notes, note => note.Contains(part))
        );
    }

    [Fact]
    public void A_slice_of_another_size_is_named()
    {
        Slice("1.png", 0);
        ImageFile.Write(folder["2.png"], new Image<byte>(3, 1));
        Assert.Equal(
            $"{folder["2.png"]}: This slice is 3x1, but 1.png is 2x1. The slices of a volume must have one size.",
            Refusal().Message
        );
        Assert.Equal(
            ImageFileProblem.OverMemoryLimit,
            Assert.Throws<ImageFileException>(() => ImageFile.Read(folder.Root, new() { MaxBytes = 3 })).Problem
        );
    }

    [Theory]
    [InlineData(".png")]
    [InlineData("")]
    public void A_damaged_slice_is_not_passed_over(string extension)
    {
        File.WriteAllBytes(folder[$"s1{extension}"], Files.Written(".png", Images.Noise(SampleType.UInt8, new(2, 1))));
        File.WriteAllBytes(folder[$"s2{extension}"], []);
        Assert.Equal(folder[$"s2{extension}"], Refusal().Path);
    }

    [Theory]
    [InlineData("s1 s2 preview", "preview.png is not named like s1.png")]
    [InlineData("z1c1 z1c2 z2c1 z2c2", "several channels")]
    [InlineData("s1 s01", "No one number")]
    [InlineData("", "no images")]
    public void Names_that_leave_the_order_in_doubt_are_refused(string names, string cause)
    {
        foreach (string name in names.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            Slice($"{name}.png", 0);
        Assert.Contains(cause, Refusal().Cause);
    }

    [Theory]
    [InlineData("slice-1 slice-2 slice-3", null)]
    [InlineData("img.9 img.10", null)]
    [InlineData("1.2.840.9 1.2.840.10", null)]
    [InlineData("z0.1 z0.2 z0.3", null)]
    [InlineData("sec1 sec2", null)]
    [InlineData("t0_z1 t0_z2", null)]
    [InlineData("z_-3 z_-2 z_-1", "minus sign")]
    [InlineData("-1 0 1", "minus sign")]
    [InlineData("z0.25 z0.5 z0.75", "taken for decimals")]
    [InlineData("z_-0.2 z_-0.1", "taken for decimals")]
    [InlineData("s1.9 s1.10 s1.11", "taken for counters")]
    [InlineData("a_ch0 a_ch1 a_ch2", "channels")]
    [InlineData("a2C0 a2C1", "channels")]
    [InlineData("a_t0 a_t1", "times")]
    [InlineData("Frame-1 Frame-2", "times")]
    public void Names_give_the_order_and_a_doubt_is_noted(string names, string? note)
    {
        string[] ordered = names.Split(' ');
        foreach (var (z, name) in ordered.Index())
            Slice($"{name}.npy", z);
        var loaded = ImageFile.Read(folder.Root);
        Assert.Equal(Enumerable.Range(0, ordered.Length).SelectMany(z => new float[] { z, z }), loaded.Image.Values());
        if (note is null)
            Assert.Empty(loaded.Notes);
        else
            Assert.Contains(loaded.Notes, text => text.Contains(note));
    }

    [Theory]
    [InlineData(".nii", 2)]
    [InlineData(".mha", -5)]
    [InlineData(".nrrd", 0.25)]
    public void Placed_slices_give_the_placement_and_their_distance(string extension, double step)
    {
        for (int z = 0; z < 3; z++)
            Placed($"s{z}{extension}", 30 + (step * z));
        var loaded = ImageFile.Read(folder.Root);
        Assert.Empty(loaded.Notes);
        ImageFile.Write(folder[$"volume{extension}"], loaded.Image);
        Assert.All([loaded.Image, ImageFile.Read(folder[$"volume{extension}"]).Image], image =>
            Assert.Equal([0.5, 0, 0, 10, 0, 0.5, 0, 20, 0, 0, step, 30], image.Geometry.Affine())
        );
    }

    [Theory]
    [InlineData(1, 3, 1, "evenly")]
    [InlineData(0, 0, 1, "one plane")]
    [InlineData(1, 2, -1, "turned")]
    public void Slices_that_make_no_grid_lose_their_placement_with_a_note(
        double second,
        double third,
        int mirror,
        string cause
    )
    {
        Placed("s0.nii", 0);
        Placed("s1.nii", second);
        Placed("s2.nii", third, mirror);
        var loaded = ImageFile.Read(folder.Root);
        Assert.Null(loaded.Image.Geometry.Placement);
        Assert.Contains(cause, Assert.Single(loaded.Notes));
    }

    private void Placed(string name, double z, int mirror = 1) =>
        ImageFile.Write(
            folder[name],
            new Image<byte>(2, 2).WithGeometry(
                new(new(2, 2), new(0.5, 0.5, 2, "mm"))
                {
                    Placement = new(new(10, 20, z), new(mirror, 0, 0), new(0, 1, 0), new(0, 0, 1)),
                }
            )
        );

    private ImageFileException Refusal() => Assert.Throws<ImageFileException>(() => ImageFile.Read(folder.Root));

    private void Slice(string name, int value) =>
        ImageFile.Write(folder[name], new Image<byte>(new[] { (byte)value, (byte)value }, 2, 1));
}
