using Filum.Operations.Catalog;
using Filum.Operations.Chains;
using Filum.Operations.Jobs;
using Filum.Operations.Model;
using Filum.Operations.Recipes;
using Filum.Segmentation;

namespace Filum.Cli.Tests;

/// <summary>Work in slabs gives the bytes of work in memory.</summary>
public class SlabTests : CommandTest
{
    private static readonly string[] Anywhere =
    [
        "morph dilate --radius 3",
        "morph erode --shape square --radius 2",
        "morph open --radius 2.5",
        "morph close --shape diamond --radius 2",
        "morph open --shape lines --radius 3",
        "morph tophat --radius 2",
        "morph blackhat --radius 2 --spacing 1,0.5,0.4",
        "morph gradient",
        "morph laplacian",
        "morph enhance",
        "morph center",
        "morph toggle --radius 2",
        "morph asf --radius 2 --first mean",
        "path open --length 7",
        "path close --length 6 --missing 2 --constrained",
        "path open --length 6 --cones xy --gap 1",
        "path close --length 5 --cones x-y",
        "path open --length 8 --border infinite",
        "path open --length 9 --border compensate --cones y,xy",
        "path open --length 6 --pad 3 --cones xy",
        "path transform --length 6",
        "tensor anisotropy --sigma 1,2",
        "tensor orientation --sigma 1.5 --spacing 1,0.7,0.6",
        "tensor trace --sigma 2",
        "tensor color --sigma 1",
        "tensor frangi --sigma 1,2",
        "tensor frangi --sigma 1.5 --dark --contrast 3",
        "cocircular dilate --sigma 1 --radius 2 --steps 3 --alpha 30",
        "cocircular open --sigma 1 --radius 2 --steps 2 --alpha 30 --on anisotropy",
        "cocircular close --sigma 1 --radius 2 --steps 2 --weights soft",
        "cocircular erode --sigma 1,2 --radius 2 --steps 2 --weights soft --on trace",
        "cocircular asf --sigma 1 --radius 1 --steps 2 --alpha 40 --first mean --cone directed",
        "cocircular open --sigma 1 --radius 1 --steps 2 --weights anisotropy --on anisotropy --rounds 2",
        "cocircular dilate --sigma 1 --radius 2 --steps 1 --weights soft --rounds 2 --guide @other.npy",
        "threshold",
        "threshold --dark",
        "threshold --min 40 --max 90",
        "invert",
        "convert --type uint8",
        "convert --type uint16 --values stretch",
        "arithmetic add --value 3",
        "arithmetic subtract --with @other.npy",
        "arithmetic multiply --value 2",
        "arithmetic divide --with @other.npy",
        "arithmetic difference --value 50",
        "arithmetic min --value 60",
        "arithmetic max --with @other.npy",
        "arithmetic mask --with @other.npy",
    ];

    private static readonly string[] OnlyFlat =
    [
        "morph open --shape hexagon --radius 3",
        "path open --length 5 --successors \"0,1 -1,1; 0,1 1,2; 1,1\"",
        "path rorpo --length 5,8 --gap 1",
    ];

    public static TheoryData<string, bool> Commands =>
        [
            .. Anywhere.Select(command => (command, true)),
            .. Anywhere.Concat(OnlyFlat).Select(command => (command, false)),
        ];

    [Theory]
    [MemberData(nameof(Commands))]
    public void A_command_in_slabs_gives_the_same_file_notes_and_parameters(string command, bool isVolume)
    {
        var random = new Random(command.Length);
        foreach (
            var type in new[] { random.Pick(SampleType.UInt8, SampleType.UInt16, SampleType.Int16), SampleType.Float32 }
        )
        {
            string extension = random.Pick(".tif", ".nii", ".npy", ".nii.gz");
            Save($"in{extension}", Uneven(random, isVolume, type));
            Save("other.npy", Uneven(random, isVolume, SampleType.UInt8));
            var whole = new Chain([JobOf($"{command} @in{extension} -o @out{extension}")], MemoryLimit.None);
            whole.Run(default);
            byte[] expected = File.ReadAllBytes(Folder[$"out{extension}"]);
            Assert.True(Load($"out{extension}").Channels[0].Range().Length > 0 || command.Contains("transform"));
            File.Delete(Folder[$"out{extension}"]);

            var cut = InSlabs(
                [JobOf($"{command} @in{extension} -o @out{extension}")],
                isVolume && type == SampleType.Float32
                    ? new(random.Pick(5, 9), random.Pick(2, 5))
                    : new(random.Pick(1, 3, 7))
            );
            Assert.True(expected.SequenceEqual(File.ReadAllBytes(Folder[$"out{extension}"])), $"{type} in {extension}");
            Assert.Equal(whole.Notes, cut.Notes);
            Assert.Equal(
                JsonText.Element(whole.Done[0].Arguments.Used).ToString(),
                JsonText.Element(cut.Done[0].Arguments.Used).ToString()
            );
        }
    }

    [Fact]
    public void Every_operation_that_has_a_reach_is_among_those_cases()
    {
        var reaching = OperationCatalog
            .All.Where(operation =>
                operation.GetType().GetMethod(nameof(Operation.ReachOf)).DeclaringType != typeof(Operation)
            )
            .Select(operation => operation.Name);
        Assert.Equal(
            ["morph edges", "tensor ellipses", "info"],
            reaching.Where(name =>
                !name.StartsWith("adaptive", StringComparison.Ordinal)
                && !Anywhere.Concat(OnlyFlat).Any(command => command.StartsWith(name, StringComparison.Ordinal))
            )
        );
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_branching_recipe_in_slabs_gives_the_same_files(bool isVolume)
    {
        var random = new Random(1);
        Save(
            "in.tif",
            new MultichannelImage(
                Enumerable.Range(0, 3).Select(_ => Uneven(random, isVolume, SampleType.UInt8)),
                isColor: true
            )
        );
        SaveRecipe(
            "r.json",
            """
            {'run': 'morph blackhat', 'radius': 2, 'channel': 'green', 'as': 'dark', 'save': 'dark.nii.gz'}, {'run': 'path open', 'length': 5}, {'run': 'threshold', 'as': 'lines'},
            {'run': 'tensor frangi', 'from': 'dark', 'sigma': 1}, {'run': 'morph dilate', 'radius': 2, 'save': 'ridges.npy'},
            {'run': 'arithmetic mask', 'from': 'input', 'channel': 'each', 'with': '@lines', 'save': 'inside.tif'}
            """
        );
        new Chain(JobsInto("whole"), MemoryLimit.None).Run(default);
        InSlabs(JobsInto("cut"), new(4, isVolume ? 3 : 1));
        AssertSameFiles("whole", "cut");

        Job[] JobsInto(string folder) =>
            Recipe
                .Load(Folder["r.json"])
                .JobsFor(
                    Folder["in.tif"],
                    name => name,
                    name => Path.Combine(Directory.CreateDirectory(Folder[folder]).FullName, name)
                );
    }

    [Fact]
    public void The_limit_cuts_what_has_a_reach_and_refuses_the_rest_with_what_it_needs()
    {
        Save("in.nii", Phantom.Create(PhantomKind.Fibers, new() { Size = new(96, 96, 200) }).Image.AsFloat());
        Assert.Equal(
            1,
            Json("morph open @in.nii -o @whole.nii --radius 2 --max-memory 1G").GetProperty("slabs").GetInt32()
        );
        Assert.InRange(
            Json("morph open @in.nii -o @cut.nii --radius 2 --max-memory 95M").GetProperty("slabs").GetInt32(),
            2,
            50
        );
        Assert.Equal(File.ReadAllBytes(Folder["whole.nii"]), File.ReadAllBytes(Folder["cut.nii"]));

        Assert.Equal(
            Run("info @in.nii --spacing 1,2,3").Output,
            Run("info @in.nii --spacing 1,2,3 --max-memory 86M").Output
        );
        Fail(
            1,
            "tree filter @in.nii -o @out.nii --min 9 --max-memory 95M",
            "needs about",
            "allows 95M",
            "whole image at once"
        );
        Fail(
            1,
            "cocircular open @in.nii -o @out.nii --steps inf --max-memory 95M",
            "needs about",
            "whole image at once"
        );
        Fail(
            1,
            "path open @in.nii -o @out.nii --length 80 --max-memory 85M",
            "needs about",
            "thinnest slab, of 159 slices"
        );
        Save("wide.tif", new Image<float>(1400, 1400));
        Fail(1, "morph open @wide.tif -o @out.png --max-memory 95M", "needs about", "PNG is not written in slabs");
    }

    [Fact]
    public void A_bad_sample_in_a_late_slab_is_placed_in_the_whole_image_and_leaves_no_file()
    {
        var volume = new Image<float>(96, 96, 200);
        volume[3, 4, 190] = float.NaN;
        Save("in.npy", volume);
        Fail(1, "morph open @in.npy -o @out.tif --max-memory 95M", "x=3, y=4, z=190", "--nan");
        Save("small.npy", new Image<byte>(96, 96, 199));
        Fail(
            1,
            "arithmetic add @in.npy --with @small.npy --nan 0 -o @out.tif --max-memory 95M",
            "small.npy",
            "96x96x199"
        );
    }

    /// <summary>
    /// Smooth noise whose level and contrast change from layer to layer, so that no slab has the whole's range.
    /// </summary>
    private static Image Uneven(Random random, bool isVolume, SampleType type)
    {
        var noise = isVolume ? new Image<float>(9, 27, 31) : new Image<float>(37, 53);
        for (int i = 0; i < noise.Samples.Length; i++)
        {
            noise.Samples[i] =
                (random.NextSingle() * (60 + (140f * i / noise.Samples.Length))) + (50f * i / noise.Samples.Length);
        }
        return Filum
            .Tensors.Gaussian.Smooth(noise, 0.6)
            .ConvertTo(type, type == SampleType.UInt16 ? 1.5 : 1, type == SampleType.Int16 ? -30 : 0);
    }

    private static Chain InSlabs(Job[] jobs, SlabShape shape)
    {
        var chain = new Chain(jobs, MemoryLimit.None);
        using var plan = SlabPlan.Of(chain, default);
        using var outputs = new JobOutputs(jobs, null);
        Assert.Null(plan.WhyNot);
        chain.Write(plan, outputs, default, take => new SlabRun(plan, shape).Compute(0, plan.Layers, take, default));
        return chain;
    }

    private Job JobOf(string command) =>
        (
            (Request.Work)
                CommandLine.Parse([.. Words(command).Select(word => word.StartsWith('@') ? Folder[word[1..]] : word)])
        ).Job;
}
