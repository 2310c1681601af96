using System.Diagnostics;
using System.Security.Cryptography;
using Filum.Operations.Studies;

namespace Filum.Cli.Tests;

/// <summary><c>filum run</c>: its inputs, its reports, and resuming.</summary>
public class RunTests : StudyTest
{
    [Fact]
    public void Files_folders_patterns_and_lists_give_each_input_once_and_in_order()
    {
        Directory.CreateDirectory(Folder["in/deep/er"]);
        Save("in/deep/er/x.tif", Photo);
        File.WriteAllText(Folder["in/notes.md"], "");
        File.WriteAllText(Folder["in/.hidden.png"], "");
        File.WriteAllText(Folder["list.txt"], "\uFEFF# mine\r\nin/3.png\r\n\r\n\"in/1.png\" \r\n");
        Assert.Equal("2 0 1 3 4", Names("@in/2.png @in"));
        Assert.Equal("0 1 2 3 4 x", Names("@in/**"));
        Assert.Equal("x", Names("@i?/**/*.tif"));
        Assert.Equal("3 1", Names("@list.txt"));
        Assert.Equal("4 3 1", Names("@in/4.png --list @list.txt"));
        Assert.Equal("1 4", Names("@in --shard 1/3"));
        Assert.Contains("notes.md", Run($"{Study} -o @out --dry-run").Error);
        Assert.Equal(1, Run("run @r.json @typo.png -o @out --dry-run").Code);
        Fail(1, "run @r.json @in/*.jpg -o @out", "no image matches");
        Fail(1, "run @r.json @in/deep -o @out", "subfolders");

        string Names(string inputs) =>
            string.Join(
                ' ',
                Json($"run @r.json {inputs} -o @out --dry-run")
                    .GetProperty("names")
                    .EnumerateArray()
                    .Select(name => Path.GetFileNameWithoutExtension(name.GetString()))
            );
    }

    [Fact]
    public void A_folder_of_slices_can_be_one_input_which_a_new_slice_outdates()
    {
        SaveRecipe("r.json", "{'run': 'invert'}");
        Succeed($"{Study} --stacks -o @out");
        Save("in/5.png", Photo);
        Assert.Equal((1, 0), Counts($"{Study} --stacks -o @out --resume"));
        Assert.Equal(6, Load("out/in.tif").Size.Depth);
    }

    [Fact]
    public void Outputs_that_would_collide_or_replace_something_are_refused_up_front()
    {
        Fail(2, $"{Study} -o @in", "would write 0.png over");
        Save("in/1.tif", Photo);
        Fail(2, $"{Study} -o @out", "1.png and", "1.tif would both write 1.png", "{ext}");
        SaveRecipe("r.json", "{'run': 'invert', 'save': 'one.png'}");
        Fail(2, $"{Study} -o @out", "Put {name}");
        SaveRecipe("r.json", "{'run': 'invert', 'save': '{name}-{ext}.png'}");
        Fail(2, $"{Study} -o @in", "among the inputs");
        Fail(2, $"{Study} -o @out.png", "names a file");
        File.WriteAllText(Folder["3-png.png"], "mine");
        Fail(2, $"{Study} -o @", "3-png.png over a file");
        File.WriteAllText(Folder["summary.csv"], "mine");
        Fail(2, $"{Study} -o @", "summary.csv that is not from");
        Save("in/summary.png", Photo);
        SaveRecipe("r.json", "{'run': 'measure', 'save': '{name}.csv'}");
        Fail(2, "run @r.json @in/summary.png -o @out", "keeps for itself");
    }

    [Fact]
    public void Bad_files_are_listed_with_their_causes_and_the_rest_is_done()
    {
        File.WriteAllBytes(Folder["in/1.png"], File.ReadAllBytes(Folder["in/1.png"])[..200]);
        Save("in/nan.tif", new Image<float>(new[] { 1, float.NaN }, 2, 1));
        var (code, output, error) = Run($"{Study} @gone.png -o @out");
        Assert.Equal(1, code);
        Assert.StartsWith("4 done, 3 failed", output);
        foreach (
            string report in new[]
            {
                error,
                File.ReadAllText(Folder["out/summary.csv"]),
                File.ReadAllText(Folder["out/contact-sheet.html"]),
                Record().GetRawText(),
            }
        )
        {
            Assert.All(["1.png", "no such file", "step 1 (morph blackhat)", "is NaN"], part =>
                Assert.Contains(part, report)
            );
        }
        Assert.Equal(
            ["0.png", "2.png", "3.png", "4.png"],
            Directory.GetFiles(Folder["out"], "*.png").Select(Path.GetFileName).Order()
        );
    }

    [Fact]
    public void A_step_that_fails_leaves_none_of_the_outputs_of_its_input()
    {
        SaveRecipe(
            "r.json",
            "{'run': 'invert', 'save': '{name}.png'}, {'run': 'cocircular neighborhood', 'at': [900, 5]}"
        );
        Assert.Contains("step 2 (cocircular neighborhood)", Run($"{Study} -o @out").Error);
        Assert.Empty(Directory.GetFiles(Folder["out"], "*.png"));
    }

    [Fact]
    public void The_record_has_the_version_the_parameters_and_the_checksums()
    {
        Succeed($"{Study} -o @out");
        var record = Record();
        var third = record.GetProperty("inputs")[2];
        Assert.Equal(Run("--version").Output.Trim(), record.GetProperty("version").GetString());
        Assert.Equal("disk", record.GetProperty("steps")[0].GetProperty("parameters").GetProperty("shape").GetString());
        Assert.Equal(Sha("in/2.png"), third.GetProperty("read")[0].GetProperty("sha256").GetString());
        Assert.Equal(Sha("out/tables/2.csv"), third.GetProperty("written")[1].GetProperty("sha256").GetString());
        Succeed("morph blackhat @in/2.png --radius 4 -o @dark.tif");
        Assert.Equal(
            Json("threshold @dark.tif -o @mask.png").GetProperty("parameters").GetProperty("min").GetDouble(),
            third.GetProperty("steps")[1].GetProperty("chosen").GetProperty("min").GetDouble()
        );
        string[][] table = [.. File.ReadAllLines(Folder["out/summary.csv"]).Select(line => line.Split(','))];
        Assert.Equal(
            $"{((Image<byte>)Load("mask.png").Channels[0]).Samples.Count(byte.MaxValue)}",
            table[3][Array.IndexOf(table[0], "result_nonzero")]
        );

        string Sha(string name) => Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(Folder[name])));
    }

    [Fact]
    public void Names_stay_text_in_the_table_and_on_the_sheet()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows allows no such names.");
        Save("=1+1,<b>#.png", Photo);
        using var process = Start("run", "r.json", "=1+1,<b>#.png", "-o", "out");
        process.WaitForExit();
        Assert.StartsWith("\"'=1+1,<b>#.png\",done", File.ReadAllLines(Folder["out/summary.csv"])[1]);
        string sheet = File.ReadAllText(Folder["out/contact-sheet.html"]);
        Assert.DoesNotContain("<b>#", sheet);
        Assert.Contains("href=\"%3D1%2B1%2C%3Cb%3E%23.png\"", sheet);
    }

    [Fact]
    public void Resuming_skips_what_is_complete_and_redoes_what_is_outdated()
    {
        Assert.Equal((5, 0), Counts($"{Study} -o @out --resume"));
        var written = File.GetLastWriteTimeUtc(Folder["out/0.png"]);
        Assert.Equal((0, 5), Counts($"{Study} -o @out --resume"));

        // A change that keeps an input's time, a lost output, a damaged one, and a new input.
        var time = File.GetLastWriteTimeUtc(Folder["in/1.png"]);
        Save("in/1.png", Photo.ConvertTo<byte>(-1, 255));
        File.SetLastWriteTimeUtc(Folder["in/1.png"], time);
        File.Delete(Folder["out/tables/2.csv"]);
        File.WriteAllText(Folder["out/3.png"], "");
        Save("in/5.png", Photo);
        Assert.Equal((4, 2), Counts($"{Study} -o @out --resume"));
        Assert.Equal(written, File.GetLastWriteTimeUtc(Folder["out/0.png"]));

        File.WriteAllText(
            Folder["r.json"],
            File.ReadAllText(Folder["r.json"]).Replace("\"radius\": 4", "\"description\": \"why\", \"radius\": 4.0")
        );
        Assert.Equal((0, 6), Counts($"{Study} -o @out --resume"));
        File.WriteAllText(Folder["r.json"], File.ReadAllText(Folder["r.json"]).Replace("4.0", "5"));
        Assert.Equal((6, 0), Counts($"{Study} -o @out --resume"));
        Succeed($"{Study} -o @fresh --threads 1");
        AssertSameFiles("fresh", "out");
    }

    [Fact]
    public void A_changed_mask_or_detached_data_file_outdates_its_input()
    {
        Save("scan.mhd", Photo);
        Save("view.png", Photo);
        SaveRecipe("r.json", "{'run': 'arithmetic min', 'with': '{dir}/view.png'}");
        Succeed("run @r.json @scan.mhd -o @out");
        Save("view.png", Photo.ConvertTo<byte>(0.5));
        Assert.Equal((1, 0), Counts("run @r.json @scan.mhd -o @out --resume"));
        File.WriteAllBytes(Folder["scan.raw"], new byte[Photo.Size.Count]);
        Assert.Equal((1, 0), Counts("run @r.json @scan.mhd -o @out --resume"));
        Assert.Equal((0, 1), Counts("run @r.json @scan.mhd -o @out --resume"));
    }

    [Fact]
    public void A_run_on_fewer_inputs_says_that_the_reports_leave_out_the_others()
    {
        Assert.DoesNotContain("other", Run($"{Study} -o @out").Error);
        Assert.Contains("results of 4 other inputs", Run("run @r.json @in/1.png -o @out --resume").Error);
    }

    [Fact]
    public void After_kills_resuming_gives_the_files_of_an_unbroken_run()
    {
        for (int i = 5; i < 120; i++)
            File.Copy(Folder[$"in/{i % 5}.png"], Folder[$"in/{i}.png"]);
        Succeed($"{Study} -o @unbroken");
        foreach (int outputs in new[] { 1, 40, 120 })
        {
            using var process = Start("run", Folder["r.json"], Folder["in"], "-o", "out", "--resume");
            Assert.True(
                SpinWait.SpinUntil(
                    () =>
                        Directory.Exists(Folder["out"]) && Directory.GetFiles(Folder["out"], "*.png").Length >= outputs,
                    TimeSpan.FromMinutes(1)
                )
            );
            process.Kill();
            process.WaitForExit();
        }

        Succeed($"{Study} -o @out --resume");
        AssertSameFiles("unbroken", "out");
    }

    [Fact]
    public void Two_runs_cannot_have_one_folder()
    {
        using var first = new StudyFolder(Folder["out"]).Enter(new(0, 2));
        Assert.Contains("at work in this folder", Run($"{Study} -o @out").Error);
        Assert.Contains("at work in this folder", Run($"{Study} -o @out --shard 0/2").Error);
        Succeed($"{Study} -o @out --shard 1/2");
    }

    [Fact]
    public void An_input_too_large_for_a_share_of_the_memory_runs_alone_and_in_slabs()
    {
        Save(
            "in/large.tif",
            Filum
                .Segmentation.Phantom.Create(Filum.Segmentation.PhantomKind.Fibers, new() { Size = new(96, 96, 200) })
                .Image.AsFloat()
        );
        SaveRecipe("r.json", "{'run': 'morph open'}, {'run': 'threshold'}");
        Succeed($"{Study} -o @free");
        Succeed($"{Study} -o @out --max-memory 95M --threads 4");
        AssertSameFiles("free", "out");
    }

    [Fact]
    public void A_long_contact_sheet_has_pages()
    {
        SaveRecipe("r.json", "{'run': 'info'}");
        Save("in/0.png", new Image<byte>(2, 2));
        for (int i = 5; i < 201; i++)
            File.Copy(Folder["in/0.png"], Folder[$"in/{i}.png"]);
        Succeed($"{Study} -o @out");
        Assert.Contains("href=\"contact-sheet/page-2.html\"", File.ReadAllText(Folder["out/contact-sheet.html"]));
        Assert.Contains("src=\"../contact-sheet/", File.ReadAllText(Folder["out/contact-sheet/page-2.html"]));
    }

    private Process Start(params string[] words) =>
        Process.Start(
            new ProcessStartInfo("dotnet", [typeof(Tool).Assembly.Location, .. words, "--quiet"])
            {
                WorkingDirectory = Folder.Root,
            }
        );
}
