using Filum.Operations.Studies;
using Filum.Segmentation;

namespace Filum.Cli.Tests;

/// <summary>Shards of one image that is segmented, and runs that resume from their tiles.</summary>
public class TileShardTests : StudyTest
{
    private const string Mosaic = "run @m.json @mosaic.tif";

    /// <summary>It has several tiles, with lines across their seams.</summary>
    private static readonly Image<byte> Strip = Phantom
        .Create(PhantomKind.Fibers, new() { Size = new(4300, 48) })
        .Image;

    public TileShardTests()
    {
        Save("mosaic.tif", Strip);
        SaveRecipe(
            "m.json",
            "{'run': 'segment', 'widths': [2, 5], 'response': 'soft.zarr', 'save': 'mask.zarr'}, {'run': 'measure', 'save': 'b.csv'}"
        );
    }

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    public void Merged_shards_of_tiles_are_the_files_of_one_run(int shards)
    {
        Succeed($"{Mosaic} -o @local");
        for (int shard = shards - 1; shard >= 0; shard--)
            Assert.DoesNotContain("all the work", Succeed($"{Mosaic} -o @out --shard {shard}/{shards}"));
        Assert.False(Path.Exists(Folder["out/mask.zarr"]));
        Assert.Empty(Directory.GetFiles(Folder["out"], "zarr.json", SearchOption.AllDirectories));
        var drafted = Chunks().ToDictionary(path => path.Split("output.part")[1], File.GetLastWriteTimeUtc);

        Succeed("merge @out");
        AssertSameFiles("local", "out");
        Assert.Contains(drafted, chunk => File.GetLastWriteTimeUtc(Folder[$"out/mask.zarr{chunk.Key}"]) == chunk.Value);
    }

    [Fact]
    public void So_are_those_of_a_volume_with_filters_before_and_other_formats()
    {
        var stack = Phantom.Create(PhantomKind.Fibers, new() { Size = new(60, 40, 70) }).Image.ConvertTo<float>();
        stack[3, 4, 5] = float.NaN;
        Save("stack.nii.gz", stack);
        SaveRecipe(
            "v.json",
            "{'run': 'morph close', 'nan': 0, 'save': 'closed.tif'}, {'run': 'segment', 'overlay': 'o.png'}, {'run': 'connect'}, {'run': 'measure', 'skeleton': 's.nii'}"
        );
        Succeed("run @v.json @stack.nii.gz -o @local");
        RunShards("run @v.json @stack.nii.gz", 2);
        Succeed("merge @out");
        AssertSameFiles("local", "out");
    }

    [Fact]
    public void Tiles_and_chunks_that_were_lost_or_damaged_are_made_again()
    {
        Succeed($"{Mosaic} -o @local");
        RunShards(Mosaic, 2);
        string[] chunks = Chunks();
        File.Delete(chunks[0]);
        File.WriteAllText(chunks[^1], "damaged");
        File.WriteAllText(Tiles()[^1], "");
        Succeed("merge @out");
        AssertSameFiles("local", "out");
    }

    [Fact]
    public void The_tiles_of_an_input_that_changed_are_never_used()
    {
        RunShards(Mosaic, 2);
        Save("mosaic.tif", Phantom.Create(PhantomKind.Fibers, new() { Size = Strip.Size, Seed = 5 }).Image);
        Fail(1, "merge @out", "shards 0,1 of 2 are missing, or outdated");
        RunShards($"{Mosaic} --resume", 2);
        Succeed("merge @out");
        Succeed($"{Mosaic} -o @local");
        AssertSameFiles("local", "out");
    }

    [Fact]
    public void A_shard_that_was_killed_goes_on_from_its_tiles()
    {
        RunShards(Mosaic, 1);
        var finished = Tiles().ToDictionary(path => path, File.GetLastWriteTimeUtc);
        File.Delete(Folder["out/.filum/shards/0-of-1.part.json"]);
        Assert.Equal((1, 0), Counts($"{Mosaic} -o @out --shard 0/1 --resume"));
        Assert.NotEmpty(finished);
        Assert.Equal(finished, Tiles().ToDictionary(path => path, File.GetLastWriteTimeUtc));
        Assert.Equal((0, 1), Counts($"{Mosaic} -o @out --shard 0/1 --resume"));
    }

    [Fact]
    public void A_run_that_was_stopped_resumes_from_its_tiles()
    {
        var wide = new Image<byte>(Strip.Width, 4000);
        Strip.Samples.CopyTo(wide.Samples);
        Save("mosaic.tif", wide);
        SaveRecipe("m.json", "{'run': 'segment', 'widths': [2, 5], 'save': 'mask.zarr'}");
        using var stop = new CancellationTokenSource();
        Assert.ThrowsAny<OperationCanceledException>(() => Resume(stop.Token, () =>
            {
                if (Tiles().Length > 2)
                    stop.Cancel();
            }));

        var finished = Tiles().ToDictionary(path => path, File.GetLastWriteTimeUtc);
        bool wentOn = false;
        Resume(default, () =>
        {
            if (Tiles().Length <= finished.Count)
                return;
            Assert.All(finished, tile => Assert.Equal(tile.Value, File.GetLastWriteTimeUtc(tile.Key)));
            wentOn = true;
        });
        Assert.True(wentOn);
        Succeed($"{Mosaic} -o @local");
        AssertSameFiles("local", "out");

        void Resume(CancellationToken cancellation, Action look)
        {
            var study = Operations.Studies.Study.Plan(new(Folder["m.json"], [Folder["mosaic.tif"]], Folder["out"]));
            var run = new StudyRun(study) { Resume = true, Progress = new((_, cause) => Assert.Fail(cause)) };
            run.Run(
                new()
                {
                    CancellationToken = cancellation,
                    Progress = new Listener(_ => look()),
                    MaxThreads = 1,
                }
            );
        }
    }

    [Fact]
    public void A_shard_that_failed_costs_the_others_nothing()
    {
        Assert.Equal(1, Run($"{Mosaic} -o @out --shard 0/2 --max-memory 81M").Code);
        Succeed($"{Mosaic} -o @out --shard 1/2");
        string[] tiles = Tiles();
        Fail(1, "merge @out", "shard 0 of 2 failed");
        Assert.NotEmpty(tiles);
        Assert.Equal(tiles, Tiles());
        Succeed($"{Mosaic} -o @out --shard 0/2 --resume");
        Succeed("merge @out");
        Succeed($"{Mosaic} -o @local");
        AssertSameFiles("local", "out");
    }

    [Fact]
    public void A_merge_that_lacks_memory_keeps_the_shards_for_another()
    {
        RunShards(Mosaic, 2);
        var (code, _, error) = Run("merge @out --max-memory 81M");
        Assert.Equal(1, code);
        Assert.Contains("needs about", error);
        Succeed("merge @out");
        Succeed($"{Mosaic} -o @local");
        AssertSameFiles("local", "out");
    }

    [Fact]
    public void Shards_of_filters_write_into_the_store_and_a_lost_chunk_is_noticed()
    {
        const string Filters = "run @f.json @stack.npy";
        Save("stack.npy", Phantom.Create(PhantomKind.Fibers, new() { Size = new(70, 20, 150) }).Image);
        SaveRecipe(
            "f.json",
            "{'run': 'morph open', 'save': 'a.zarr'}, {'run': 'tensor color', 'sigma': 1, 'save': 'b.zarr'}, "
                + "{'run': 'convert', 'zarr-shards': true, 'save': 'c.zarr'}"
        );
        RunShards(Filters, 4);
        Assert.All(Directory.GetFiles(Folder["out/.filum/shards"], "*-of-4.part"), part =>
            Assert.Empty(File.ReadAllBytes(part))
        );
        File.Delete(Path.Join(Directory.GetDirectories(Folder["out/.filum/shards"], "0-*.part")[0], "0/c/2/0/1"));
        Fail(1, "merge @out", "shard 3 of 4 is missing, or outdated");
        Assert.Equal((1, 0), Counts($"{Filters} -o @out --shard 3/4 --resume"));
        Succeed("merge @out");
        Succeed($"{Filters} -o @local");
        AssertSameFiles("local", "out");
    }

    private void RunShards(string study, int shards)
    {
        for (int shard = 0; shard < shards; shard++)
            Succeed($"{study} -o @out --shard {shard}/{shards}");
    }

    private string[] Chunks() => FilesIn("output.part");

    private string[] Tiles() => FilesIn("found");

    private string[] FilesIn(string name) =>
        [
            .. Directory
                .GetDirectories(Folder["out/.filum"], name, SearchOption.AllDirectories)
                .SelectMany(folder => Directory.GetFiles(folder, "*", SearchOption.AllDirectories))
                .Order(StringComparer.Ordinal),
        ];
}
