using System.Text.Json;
using Filum.Operations.Recipes;
using Json.Schema;

namespace Filum.Cli.Tests;

/// <summary>What a recipe means, what is refused, and its schema.</summary>
public class RecipeTests : CommandTest
{
    private static readonly JsonSchema Schema = JsonSchema.FromText(RecipeSchema.Text());

    public RecipeTests() => Save("a.png", Photo);

    public static TheoryData<string> Samples =>
        [
            .. Directory
                .GetFiles(Path.Combine(Folders.Repository, "samples", "recipes"))
                .Select(Path.GetFileNameWithoutExtension),
        ];

    [Fact]
    public void Each_step_gives_what_its_command_gives_on_the_last_result()
    {
        SaveRecipe(
            "r.json",
            "{'run': 'morph blackhat', 'radius': 5}, {'run': 'path open', 'length': 40.0, 'cones': ['x', 'xy'], 'constrained': true, 'pad': null, 'save': '{name}.png'}"
        );
        Succeed("run @r.json @a.png -o @out");
        Succeed("morph blackhat @a.png --radius 5 -o @dark.tif");
        Succeed("path open @dark.tif --length 40 --cones x,xy --constrained -o @long.png");
        Assert.Equal(File.ReadAllBytes(Folder["long.png"]), File.ReadAllBytes(Folder["out/a.png"]));
    }

    [Fact]
    public void Steps_take_named_results_other_outputs_and_files_that_go_with_the_input()
    {
        Directory.CreateDirectory(Folder["truths"]);
        Save("truths/a_manual.png", Thresholds.Between(Photo, 0, 100));
        Save("truths/b_manual.png", Photo);
        Save("a-view.png", Photo.ConvertTo<byte>(0, 255));
        SaveRecipe(
            "r.json",
            $$"""
            {'run': 'segment', 'preset': 'retina', 'fov': '{dir}/{name}-view.{ext}', 'response': '@soft', 'as': 'mask'},
            {'run': 'measure', 'overlay': 'pictures/{name}.png'}, {'run': 'evaluate', 'truth': '{{Folder["truths"]}}'},
            {'run': 'arithmetic mask', 'from': 'soft', 'with': '@mask'}
            """
        );
        Succeed("run @r.json @a.png -o @out");
        Succeed("segment @a.png --preset retina --fov @a-view.png --response @soft.tif -o @mask.png");
        Laws.Equal(Result("arithmetic mask @soft.tif --with @mask.png"), Load("out/a.tif").Channels[0]);
        Assert.True(Load("out/pictures/a.png").IsColor);
        var row = File.ReadAllLines(Folder["out/summary.csv"]) is var lines
            ? lines[0].Split(',').Zip(lines[1].Split(',')).ToDictionary()
            : null;
        Assert.Equal(Json("measure @mask.png").GetProperty("total_length").GetRawText(), row["total_length"]);
        Assert.Equal(Json("evaluate @mask.png --truth @truths/a_manual.png").GetProperty("f1").GetRawText(), row["f1"]);
    }

    [Fact]
    public void An_input_never_gets_the_truth_of_another()
    {
        Directory.CreateDirectory(Folder["truths"]);
        Array.ForEach(["eye01L.png", "eye01R.png", "img2.png", "truths/eye01L_first.png", "truths/img1.png"], name =>
            Save(name, Photo)
        );
        SaveRecipe("r.json", $"{{'run': 'evaluate', 'truth': '{Folder["truths"]}'}}");
        var (_, output, error) = Run("run @r.json @eye* @img2.png -o @out");
        Assert.StartsWith("1 done, 2 failed", output);
        Assert.Contains("eye01R.png: it has no partner of its own", error);
        Assert.Contains("part within a word", Succeed("run @r.json @eye01R.png -o @alone"));
    }

    [Fact]
    public void Options_for_the_input_reach_only_the_steps_that_read_it()
    {
        Save("color.png", MultichannelImage.Color(Photo, Photo.ConvertTo<byte>(0.5), Photo));
        SaveRecipe("r.json", "{'run': 'morph open'}, {'run': 'invert'}");
        Succeed("run @r.json @color.png -o @out --channel 1 --spacing 2,2");
        Succeed("morph open @color.png --channel 1 --spacing 2,2 -o @opened.tif");
        Succeed("invert @opened.tif -o @expected.tif");
        Assert.Equal(File.ReadAllBytes(Folder["expected.tif"]), File.ReadAllBytes(Folder["out/color.tif"]));
        SaveRecipe("r.json", "{'run': 'invert'}, {'run': 'arithmetic add', 'with': '@input'}");
        Succeed("run @r.json @color.png -o @out --channel 1");
        Assert.Equal(new(255, 255), Load("out/color.tif").Channels[0].Range());
        SaveRecipe("r.json", "{'run': 'morph open', 'channel': 'red'}");
        Fail(2, "run @r.json @color.png -o @other --channel 1", "--channel would have no effect");
    }

    [Theory]
    [InlineData("{'run': 'invert'}, {'run': 'path opn', 'length': 3}", "step 2", "\"path open\"")]
    [InlineData("{'run': 'blackhat'}", "step 1", "blackhat\".")]
    [InlineData("{'run': 'morph'}", "step 1", "needs an operator")]
    [InlineData("{'run': 'morph open --radius 3'}", "step 1", "key of its own")]
    [InlineData("{'run': 'phantom fibers'}", "step 1", "takes no image")]
    [InlineData("{'radius': 3}", "step 1", "names its command")]
    [InlineData("{'run': 'morph open', 'raduis': 3}", "step 1 (morph open)", "\"radius\"?")]
    [InlineData("{'run': 'morph open', 'shape': 'disc'}", "step 1", "\"disk\"?")]
    [InlineData("{'run': 'morph open', 'radius': -1}", "\"radius\" must be", "-1")]
    [InlineData("{'run': 'morph open', 'radius': true}", "\"radius\" must be", "true")]
    [InlineData("{'run': 'path open'}", "step 1", "\"length\" is required")]
    [InlineData("{'run': 'invert', 'threads': 2}", "step 1", "whole run")]
    [InlineData("{'run': 'invert', 'save': true}", "step 1", "or false")]
    [InlineData("{'run': 'info', 'as': 'facts'}", "step 1", "only an image, a network or a table")]
    public void A_recipe_that_breaks_the_schema_is_refused_with_the_step_and_the_nearest_name(
        string steps,
        string where,
        string what
    )
    {
        A_wrong_recipe_is_refused_before_any_work(steps, where, what);
        Assert.False(Schema.Evaluate(JsonElement.Parse(File.ReadAllText(Folder["r.json"]))).IsValid);
    }

    [Theory]
    [InlineData("{'run': 'invert', 'as': 'dark'}, {'run': 'invert', 'from': 'drak'}", "step 2", "\"dark\"?")]
    [InlineData("{'run': 'arithmetic add', 'with': '@own', 'as': 'own'}", "step 1", "no earlier step")]
    [InlineData("{'run': 'invert', 'as': 'input'}", "step 1", "taken")]
    [InlineData("{'run': 'threshold'}, {'run': 'graph open', 'edges': 'e.csv'}", "step 2", "taken as an image")]
    [InlineData("{'run': 'measure', 'as': 'net'}, {'run': 'invert', 'from': 'net'}", "step 2", "is a network")]
    [InlineData("{'run': 'invert', 'as': 'a'}, {'run': 'graph open', 'edges': '@a'}", "step 2", "must be a table")]
    [InlineData("{'run': 'invert', 'save': '{nmae}.png'}", "step 1", "{name}")]
    [InlineData("{'run': 'invert', 'save': '../{name}.png'}", "step 1", "within the output folder")]
    [InlineData("{'run': 'invert', 'save': '{name}.xyz'}", "step 1", ".tif")]
    [InlineData("{'run': 'measure', 'save': '{name}.png'}", "step 1", ".csv")]
    [InlineData("{'run': 'invert', 'save': '{name}.tif'}, {'run': 'invert'}", "step 2", "as step 1 does")]
    [InlineData("{'run': 'path open', 'length': 3, 'missing': 3}", "step 1", "less than")]
    [InlineData("{'run': 'invert', 'top': 1, 'top': 2}", "step 1", "\"top\" is given twice")]
    [InlineData("{'run': 'invert', 'as': 'x'}, {'run': 'arithmetic add', 'with': 'x'}", "step 2", "\"@x\"")]
    [InlineData("{'run': 'invert'} {", "not valid JSON", "line 1")]
    [InlineData("", "steps", "one or more")]
    public void A_wrong_recipe_is_refused_before_any_work(string steps, string where, string what)
    {
        SaveRecipe("r.json", steps);
        Fail(2, "run @r.json @a.png -o @out", "r.json", where, what);
    }

    [Theory]
    [InlineData("{\"version\": 2, \"stages\": []}", "newer Filum")]
    [InlineData("{\"steps\": [{\"run\": \"invert\"}]}", "\"version\": 1")]
    [InlineData("{\"version\": 1, \"step\": []}", "\"steps\"?")]
    [InlineData("[]", "is an object")]
    [InlineData("", "empty")]
    public void So_is_a_wrong_frame_around_the_steps(string text, string what)
    {
        File.WriteAllText(Folder["r.json"], text);
        Fail(2, "run @r.json @a.png -o @out", what);
    }

    [Fact]
    public void A_recipe_may_have_comments_and_come_from_Notepad()
    {
        File.WriteAllText(
            Folder["r.json"],
            "{\r\n// note\r\n\"version\": 1, \"steps\": [{\"run\": \"invert\", \"save\": \"é{name}.png\"},]}",
            System.Text.Encoding.Unicode
        );
        Succeed("run @r.json @a.png -o @out");
        Assert.True(File.Exists(Folder["out/éa.png"]));
    }

    [Theory]
    [MemberData(nameof(Samples))]
    public void A_template_is_its_sample_and_fits_the_schema_and_runs(string name)
    {
        string text = Run($"template {name}").Output;
        Assert.Equal(File.ReadAllText(Path.Combine(Folders.Repository, "samples", "recipes", $"{name}.json")), text);
        Assert.True(Schema.Evaluate(JsonElement.Parse(text)).IsValid);
        File.WriteAllText(Folder["r.json"], text);
        Assert.Equal(1, Json("run @r.json @a.png -o @out").GetProperty("done").GetInt32());
    }

    [Fact]
    public void The_published_schema_is_current() =>
        HelpTests.AssertCurrent("recipe.schema.json", Run("template schema").Output);
}
