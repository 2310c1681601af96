using Filum.Segmentation;

namespace Filum.Cli.Tests;

/// <summary><c>--shard</c> and <c>filum merge</c>.</summary>
public class ShardTests : StudyTest
{
    private const string Volume = "run @v.json @scan.nii";

    public ShardTests()
    {
        Save(
            "scan.nii",
            Phantom
                .Create(PhantomKind.Fibers, new() { Size = new(40, 30, 23), Spacing = new(0.5, 0.5, 0.5, "mm") })
                .Image
        );
        SaveRecipe(
            "v.json",
            "{'run': 'tensor orientation', 'sigma': 1, 'save': 'directions.nii.gz'}, {'run': 'tensor frangi', 'from': 'input', 'sigma': 1}, {'run': 'threshold', 'save': '{name}.npy'}"
        );
    }

    [Theory]
    [InlineData(Study, 1)]
    [InlineData(Study, 3)]
    [InlineData(Study, 7)]
    [InlineData(Volume, 1)]
    [InlineData(Volume, 4)]
    [InlineData(Volume, 25)]
    [InlineData("run @r.json @scan.nii", 2)]
    public void Merged_shards_are_the_files_of_one_run(string study, int shards)
    {
        SaveRecipe("r.json", "{'run': 'threshold'}, {'run': 'measure', 'save': 'tables/{name}.csv'}");
        Succeed($"{study} -o @local");
        for (int shard = shards - 1; shard >= 0; shard--)
            Succeed($"{study} -o @out --shard {shard}/{shards}");
        Succeed("merge @out");
        AssertSameFiles("local", "out");

        Assert.Contains("whole already", Run("merge @out").Output);
        Assert.Equal(0, Counts($"{study} -o @out --shard 0/{shards} --resume").Done);
        Succeed("merge @out");
        AssertSameFiles("local", "out");
    }

    [Theory]
    [InlineData(Study)]
    [InlineData(Volume)]
    public void A_merge_names_the_missing_shards(string study)
    {
        Fail(1, "merge @out", "no shard has run");
        Succeed($"{study} -o @out --shard 1/6");
        Succeed($"{study} -o @out --shard 5/6");
        Fail(1, "merge @out", "shards 0,2-4 of 6 are missing", "--shard 0/6");
        Assert.False(File.Exists(Folder["out/summary.csv"]));
    }

    [Fact]
    public void Shards_of_different_recipes_are_not_merged()
    {
        Succeed($"{Study} -o @out --shard 0/2");
        Succeed($"{Study} -o @out --shard 1/2 --channel 0");
        Fail(1, "merge @out", "shard 0 of 2 is missing, or outdated");
    }

    [Fact]
    public void Parts_of_a_volume_that_changed_or_were_damaged_are_not_merged()
    {
        Succeed($"{Volume} -o @out --shard 0/2");
        Save("scan.nii", Load("scan.nii").Map(channel => channel.ConvertTo<byte>(0.5)));
        Succeed($"{Volume} -o @out --shard 1/2");
        Fail(1, "merge @out", "shard 0 of 2 is missing, or outdated");
        Assert.Equal((1, 0), Counts($"{Volume} -o @out --shard 0/2 --resume"));
        Assert.Equal((0, 1), Counts($"{Volume} -o @out --shard 1/2 --resume"));
        File.WriteAllText(Folder["out/.filum/shards/1-of-2.part"], "x");
        Fail(1, "merge @out", "shard 1 of 2 is missing, or outdated");
    }

    [Fact]
    public void Nor_are_files_that_changed_since_their_shard()
    {
        for (int shard = 0; shard < 3; shard++)
            Succeed($"{Study} -o @out --shard {shard}/3");
        File.Delete(Folder["out/3.png"]);
        Save("in/2.png", Photo);
        Fail(1, "merge @out", "shards 0,2 of 3 are missing");
    }

    [Fact]
    public void A_merge_lists_the_inputs_that_failed()
    {
        File.WriteAllText(Folder["in/1.png"], "no image");
        Succeed($"{Study} -o @out --shard 0/2");
        Assert.Equal(1, Run($"{Study} -o @out --shard 1/2").Code);
        var (code, output, error) = Run("merge @out");
        Assert.Equal(1, code);
        Assert.StartsWith("4 done, 1 failed", output);
        Assert.Contains("1.png: This is not an image", error);
    }

    [Theory]
    [InlineData("2/2")]
    [InlineData("-1/2")]
    [InlineData("0/0")]
    [InlineData("1")]
    public void A_shard_counts_from_zero(string shard) =>
        Fail(2, $"{Study} -o @out --shard={shard}", "from 0 to N - 1");
}
