using Filum.IO.Tests;

namespace Filum.Cli.Tests;

/// <summary>Files of instruments, and lists of them, on their way through the commands.</summary>
public sealed class InstrumentCaseTests : StudyTest
{
    [Fact]
    public void A_result_keeps_the_stored_order_and_the_orientation_tag_of_its_input()
    {
        // The tag of the resolution's unit becomes that of the orientation.
        Save("a.tif", Photo);
        byte[] plain = [0x28, 1, 3, 0, 1, 0, 0, 0, 1, 0];
        byte[] turned = [0x12, 1, 3, 0, 1, 0, 0, 0, 6, 0];
        byte[] bytes = File.ReadAllBytes(Folder["a.tif"]);
        turned.CopyTo(bytes.AsSpan(bytes.AsSpan().IndexOf(plain)));
        File.WriteAllBytes(Folder["turned.tif"], bytes);
        foreach (string command in new[] { "segment", "morph open --radius 2 " })
        {
            Assert.Equal(
                ((Image<byte>)Result($"{command} @a.tif", "o.tif")).Samples,
                ((Image<byte>)Result($"{command} @turned.tif", "t.tif")).Samples
            );
            Assert.True(File.ReadAllBytes(Folder["t.tif"]).AsSpan().IndexOf(turned) > 0);
        }
    }

    [Fact]
    public void A_scan_in_micrometers_becomes_millimeters_in_a_format_whose_readers_know_no_unit()
    {
        Save("um.nii", new Image<byte>(new Geometry(new(4, 3, 2), new(0.5, 0.5, 2, "um"))));
        Assert.Contains("written in mm", Succeed("morph open @um.nii -o @o.nrrd"));
        Assert.Equal(new(0.0005, 0.0005, 0.002, "mm"), Load("o.nrrd").Geometry.Spacing);
    }

    [Fact]
    public void A_zarr_is_an_input_and_an_output_of_a_study()
    {
        Succeed("convert @in/0.png --zarr-version 0.4 --zarr-codec blosc -o @in/z.ome.zarr");
        Fail(2, "convert @in/z.ome.zarr/1 -o @in/z.ome.zarr", "would replace");
        Fail(2, "convert @in/0.png --zarr-shards -o @o.tif", ".zarr");
        Fail(2, "info @in/0.png --level 1", "no level 1");
        SaveRecipe("r.json", "{'run': 'morph open', 'save': '{name}.ome.zarr'}");
        Assert.Equal((6, 0), Counts($"{Study} -o @out"));
        Assert.Equal(
            ((Image<byte>)Load("out/0.ome.zarr").Channels[0]).Samples,
            ((Image<byte>)Load("out/z.ome.zarr").Channels[0]).Samples
        );

        Succeed("convert @in/1.png --zarr-version 0.4 --zarr-codec blosc -o @in/z.ome.zarr");
        File.WriteAllText(Folder["out/2.ome.zarr/0/c/0/0"], "changed");
        Assert.Equal((2, 4), Counts($"{Study} -o @out --resume"));
    }

    [Fact]
    public void A_dicom_series_and_the_files_of_one_image_are_one_input()
    {
        string data = Folders.Shared("data/instruments");
        SaveRecipe("r.json", "{'run': 'info'}");
        Assert.Equal(
            (3, 0),
            Counts($"run @r.json {data}/dicom/CT5N {data}/ome-tiff/master {data}/ome-tiff/companion -o @out")
        );
        Assert.All(Record().GetProperty("inputs").EnumerateArray(), input =>
            Assert.Equal(5, input.GetProperty("steps")[0].GetProperty("facts").GetProperty("size")[2].GetInt32())
        );
        Assert.DoesNotContain("Doe", File.ReadAllText(Folder["out/record.json"]));
    }

    [Fact]
    public void A_study_repeats_no_patients_name_that_was_not_typed()
    {
        SaveRecipe("r.json", "{'run': 'info'}");
        string[] paths = [$"disc/{DicomFiles.Name}/0", $"disc/{DicomFiles.Name}/1", $"films/{DicomFiles.Name}.dcm"];
        foreach (var (z, path) in paths.Index())
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Folder[path])!);
            File.WriteAllBytes(Folder[path], DicomFiles.Slice(z, 1));
        }

        Assert.Equal((1, 0), Counts("run @r.json @disc -o @out"));
        Assert.DoesNotContain(DicomFiles.Name, File.ReadAllText(Folder["out/record.json"]));
        string refusal = Run("run @r.json @films/* -o @other").Error;
        Assert.Contains("patient's name", refusal);
        Assert.DoesNotContain(DicomFiles.Name, refusal);
        Assert.Equal((1, 0), Counts($"run @r.json @{paths[2]} -o @other"));
    }

    [Fact]
    public void A_mask_that_was_made_from_a_level_goes_with_that_level()
    {
        Run("convert @in/0.png -o @a.ome.zarr");
        Run("threshold @a.ome.zarr --level 1 -o @mask.ome.zarr");
        Assert.Equal(
            Result("convert @mask.ome.zarr").Size,
            Result("arithmetic mask @a.ome.zarr --level 1 --with @mask.ome.zarr").Size
        );
    }

    [Fact]
    public void A_list_has_comments_and_patterns_from_its_own_folder()
    {
        Save("in/a #1.png", Photo);
        File.WriteAllText(
            Folder["list.txt"],
            "  # indented\nin/0.png # trailing\n\t\"in/1.png\"  # quoted\nin/a #1.png\nin/?.png\t# the rest\n"
        );
        Assert.Equal((6, 0), Counts("run @r.json @list.txt -o @out"));
    }

    [Fact]
    public void A_printed_command_is_quoted_for_the_shell() =>
        Assert.Contains($"filum merge '{Folder["a&b"]}'", Run($"{Study} -o @a&b --shard 0/5").Output);

    [Fact]
    public void A_folder_that_cannot_be_written_is_not_called_locked()
    {
        // Even root, whom no permission stops, cannot open a link to itself.
        Directory.CreateDirectory(Folder["out/.filum"]);
        File.CreateSymbolicLink(Folder["out/.filum/lock"], Folder["out/.filum/lock"]);
        Fail(1, $"{Study} -o @out", "cannot be written");
    }

    [Fact]
    public void A_formula_after_a_semicolon_stays_text_and_a_line_break_is_read()
    {
        File.WriteAllText(
            Folder["e.csv"],
            "\"a,\nnote\",from,to,weight\n,\"a;=1+1\",\"two\nlines\",0\n,\"two\nlines\",\"a;=1+1\",0\n"
        );
        Succeed("graph power --steps 1 @e.csv -o @t.csv");
        string table = File.ReadAllText(Folder["t.csv"]);
        Assert.Contains("a;'=1+1", table);
        Assert.Contains("\"two\nlines\"", table);
        Assert.Equal("a;=1+1", Operations.Jobs.CsvWriter.Unguarded("a;'=1+1").ToString());
    }
}
