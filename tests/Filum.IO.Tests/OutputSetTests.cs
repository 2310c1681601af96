namespace Filum.IO.Tests;

public sealed class OutputSetTests : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly OutputSet outputs = new();

    public void Dispose()
    {
        outputs.Dispose();
        folder.Dispose();
    }

    [Fact]
    public void Outputs_appear_together_at_the_commit()
    {
        File.WriteAllText(folder["a"], "old");
        Add("a");
        Add("b");
        Assert.Equal(("old", false), (File.ReadAllText(folder["a"]), File.Exists(folder["b"])));
        outputs.Commit();
        Assert.Equal(["a", "b"], folder.Names());
        Assert.Equal("new", File.ReadAllText(folder["a"]));
    }

    [Fact]
    public void Without_a_commit_nothing_is_left()
    {
        Add("a");
        outputs.Dispose();
        Assert.Empty(folder.Names());
    }

    [Fact]
    public void A_failed_commit_takes_everything_back()
    {
        File.WriteAllText(folder["a"], "old");
        Add("a");
        Add("b");
        Add("c");
        Directory.CreateDirectory(folder["c"]);
        Assert.Equal(folder["c"], Assert.Throws<ImageFileException>(outputs.Commit).Path);
        Assert.Equal(["a", "c"], folder.Names());
        Assert.Equal("old", File.ReadAllText(folder["a"]));
    }

    [Fact]
    public void A_full_disk_leaves_the_older_file()
    {
        File.WriteAllText(folder["a"], "old");
        var error = Assert.Throws<ImageFileException>(() => outputs.Add(folder["a"], stream =>
            {
                stream.Write(new byte[100_000]);
                throw new IOException("No space left on device", 28);
            }));
        Assert.Contains("disk is full", error.Cause);
        Assert.Equal(["a"], folder.Names());
        Assert.Equal("old", File.ReadAllText(folder["a"]));
    }

    [Theory]
    [InlineData("missing/a", "does not exist")]
    [InlineData(".", "folder")]
    [InlineData("./a", "Two outputs")]
    public void A_name_that_cannot_be_used_is_refused(string name, string cause)
    {
        Add("a");
        Assert.Contains(cause, Assert.Throws<ImageFileException>(() => Add(name)).Cause);
    }

    [Theory]
    [InlineData("a.png", SampleType.Float32, 1, 1, "float32")]
    [InlineData("a.png", SampleType.Int16, 1, 1, "int16")]
    [InlineData("a.jpg", SampleType.UInt16, 1, 1, "uint16")]
    [InlineData("a.png", SampleType.UInt8, 2, 1, "volume")]
    [InlineData("a.png", SampleType.UInt8, 1, 3, "channels")]
    [InlineData("a.gif", SampleType.UInt8, 1, 1, "does not write")]
    [InlineData("a.txt", SampleType.UInt8, 1, 1, ".png, .jpg")]
    public void Nothing_is_converted_to_fit_a_format(
        string name,
        SampleType type,
        int depth,
        int channels,
        string cause
    )
    {
        Assert.Contains(
            cause,
            Assert
                .Throws<ImageFileException>(() =>
                    outputs.Add(folder[name], Images.Noise(type, new(2, 2, depth), channels))
                )
                .Cause
        );
        Assert.Empty(folder.Names());
    }

    [Theory]
    [InlineData("r.mhd", "r.raw")]
    [InlineData("r.hdr", "r.img")]
    [InlineData("r.img", "r.hdr")]
    public void Half_a_pair_belongs_to_something_else(string name, string other)
    {
        var image = new Image<byte>(2, 2);
        File.WriteAllText(folder[other], "old");
        Assert.Contains(other, Assert.Throws<ImageFileException>(() => ImageFile.Write(folder[name], image)).Cause);
        Assert.Equal([other], folder.Names());
        Assert.Equal("old", File.ReadAllText(folder[other]));
        File.WriteAllText(folder[name], "old");
        ImageFile.Write(folder[name], image);
    }

    [Fact]
    public void Colors_do_not_enter_a_graymap() =>
        Assert.Contains(
            ".ppm",
            Assert
                .Throws<ImageFileException>(() =>
                    outputs.Add(folder["a.PGM"], Images.Noise(SampleType.UInt8, new(2, 2), 3, isColor: true))
                )
                .Cause
        );

    private void Add(string name) => outputs.Add(folder[name], stream =>
        {
            using var writer = new StreamWriter(stream);
            writer.Write("new");
        });
}
