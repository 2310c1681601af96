using System.Diagnostics;
using Filum.Segmentation;

namespace Filum.Cli.Tests;

public class StartupProfileTests : StudyTest
{
    public StartupProfileTests() =>
        Save("in.tif", Phantom.Create(PhantomKind.Fibers, new() { Size = new(96, 96) }).Image);

    [Theory]
    [InlineData("segment a.png --preset retina", "segment-retina.jit")]
    [InlineData("segment a.png --preset ../x", "segment.jit")]
    [InlineData("measure a.png --preset", "measure.jit")]
    [InlineData("convert a.png", "none")]
    public void A_list_is_named_for_its_command_and_preset(string words, string name) =>
        Assert.Equal(name, StartupProfile.NameOf(words.Split(' ')) ?? "none");

    [Fact]
    public void A_list_that_is_whole_or_cut_or_cannot_be_kept_changes_no_result()
    {
        byte[] first = Segment(Folder["cache"]);

        // The runtime records nothing on one core.
        string[] lists = Directory.GetFiles(Folder["cache"]);
        Assert.Equal(Environment.ProcessorCount > 1 ? [Folder["cache/segment.jit"]] : [], lists);
        Assert.Equal(first, Segment(Folder["cache"]));
        foreach (string list in lists)
            File.WriteAllBytes(list, File.ReadAllBytes(list)[..^1001]);
        Assert.Equal(first, Segment(Folder["cache"]));
        Assert.Equal(first, Segment(Folder["in.tif"]));
    }

    private byte[] Segment(string cache)
    {
        File.Delete(Folder["out.npy"]);
        var start = new ProcessStartInfo(
            "dotnet",
            [typeof(Tool).Assembly.Location, "segment", Folder["in.tif"], "--quiet", "-o", Folder["out.npy"]]
        );
        start.Environment["FILUM_CACHE"] = cache;
        using var process = Process.Start(start);
        process.WaitForExit();
        Assert.Equal(0, process.ExitCode);
        return File.ReadAllBytes(Folder["out.npy"]);
    }
}
