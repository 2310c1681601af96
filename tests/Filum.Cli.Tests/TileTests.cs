using Filum.Operations.Chains;
using Filum.Operations.Jobs;
using Filum.Operations.Model;
using Filum.Operations.Recipes;
using Filum.Segmentation;

namespace Filum.Cli.Tests;

/// <summary>Work on images that are read box by box gives the files, facts and notes of work in memory.</summary>
public class TileTests : CommandTest
{
    private static readonly Phantom Stack = Phantom.Create(
        PhantomKind.Fibers,
        new() { Size = new(70, 50, 36), Spacing = new(0.5, 0.5, 0.5, "mm") }
    );

    private static readonly Phantom Picture = Phantom.Create(PhantomKind.Vessels, new() { Size = new(200, 150) });

    [Theory]
    [InlineData(
        "stack.nii.gz",
        "{'run': 'segment', 'response': 'r.zarr', 'save-fov': 'v.npy', 'overlay': 'o.png', 'save': 'm.nrrd'}, "
            + "{'run': 'connect', 'guide': '@input', 'bridges': 'b.mha'}, "
            + "{'run': 'measure', 'intensity': '@input', 'skeleton': 's.tif', 'overlay': 'n.png', 'graph': 'g.graphml', "
            + "'points': 'p.csv', 'width-plot': 'w.png', 'save': 'b.csv'}"
    )]
    [InlineData(
        "stack.zarr",
        "{'run': 'morph close', 'radius': 1, 'as': 'closed'}, {'run': 'segment', 'preset': 'angiogram', 'spacing': '1,1,2'}, "
            + "{'run': 'morph dilate', 'save': 'd.nii'}, {'run': 'arithmetic mask', 'from': 'closed', 'with': '@closed', 'save': 'k.npy'}"
    )]
    [InlineData(
        "color.tif",
        "{'run': 'segment', 'preset': 'retina', 'response': 'r.png', 'save-fov': 'v.tif', 'overlay': 'o.tif', 'save': 'm.png'}"
    )]
    [InlineData(
        "color.tif",
        "{'run': 'segment', 'preset': 'auto', 'fov': 'view.png'}, {'run': 'tree filter', 'min': 9}, "
            + "{'run': 'measure', 'fov': 'view.png', 'save': 'all.csv', 'as': 'net'}, {'run': 'measure', 'from': 'net', 'prune': 9, 'save': 'few.csv'}"
    )]
    [InlineData("color.tif", "{'run': 'segment', 'preset': 'cracks', 'channel': 'red', 'save': 'm.tif'}")]
    [InlineData("holed.npy", "{'run': 'segment', 'preset': 'cracks', 'nan': 90, 'save': 'm.tif'}")]
    [InlineData(
        "holed.npy",
        "{'run': 'segment', 'preset': 'cracks', 'fov': 'view.png', 'overlay': 'o.png', 'save': 'm.tif'}"
    )]
    [InlineData(
        "raised.tif",
        "{'run': 'connect', 'save': 'c.tif'}, {'run': 'measure', 'from': 'input', 'save': 'b.csv'}"
    )]
    [InlineData("color.tif", "{'run': 'measure', 'save': 'b.csv'}")]
    [InlineData("color.tif", "{'run': 'measure', 'threshold': 120, 'channel': 'blue', 'save': 'b.csv'}")]
    [InlineData("raised.tif", "{'run': 'measure', 'labels': true, 'objects': 'o.csv', 'save': 'b.csv'}")]
    public void Tiles_give_what_memory_gives(string input, string steps)
    {
        SaveInput(input);
        var whole = ChainOf(input, steps, "whole");
        whole.Run(default);
        var tiled = ChainOf(input, steps, "tiled");
        RunInTiles(tiled);

        AssertSameFiles("whole", "tiled");
        Assert.NotEmpty(whole.FilesWritten);
        Assert.Equal(Told(whole, "whole"), Told(tiled, "tiled"));

        string[] Told(Chain chain, string folder) =>
            [
                .. chain
                    .Done.SelectMany(job =>
                        new[] { job.Arguments.Used, job.Facts.Select(fact => (fact.Key, fact.Value)) }
                    )
                    .Select(members => JsonText.Element(members).ToString())
                    .Concat(chain.Notes)
                    .Concat(chain.FilesWritten)
                    .Select(text => text.Replace(Folder[folder], "", StringComparison.Ordinal)),
            ];
    }

    [Theory]
    [InlineData(float.NaN, "{'run': 'segment'}", "is NaN. Give --nan")]
    [InlineData(float.NaN, "{'run': 'measure'}", "is NaN. Give --nan")]
    [InlineData(float.PositiveInfinity, "{'run': 'segment'}", "is infinite. This operation")]
    [InlineData(float.NaN, "{'run': 'segment', 'fov': 'all.npy'}", "is NaN. This operation")]
    public void A_bad_sample_is_named_by_its_place_in_the_whole_image(float value, string step, string cause)
    {
        var image = new Image<float>(2700, 40);
        Save("all.npy", image.ConvertTo<byte>(0, 255));
        image[2600, 33] = value;
        Save("bad.npy", image);
        var failure = Assert.Throws<IOException>(() => RunInTiles(ChainOf("bad.npy", step, "out")));
        Assert.Contains($"bad.npy: the sample at x=2600, y=33 {cause}", failure.Message);
        Assert.Empty(Directory.GetFileSystemEntries(Folder["out"]));
    }

    [Fact]
    public void What_cannot_be_made_of_a_huge_image_is_refused_before_its_samples_are_read()
    {
        SaveBlankZarr("huge.zarr", 60_000, 60_000);
        Fail(1, "segment @huge.zarr -o @m.png", "PNG is not written in slabs");
        Fail(1, "segment @huge.zarr -o @m.zarr --overlay @o.tif --max-memory 1G", "needs about", "--overlay");
        Fail(1, "segment @huge.zarr -o @m.zarr --preset retina-paper", "past the limit");
    }

    [Theory]
    [InlineData("segment @blank.zarr -o @m.zarr")]
    [InlineData("connect @blank.zarr -o @m.zarr")]
    [InlineData("measure @blank.zarr")]
    public void Too_little_memory_is_refused_with_an_amount_that_is_enough(string command)
    {
        SaveBlankZarr("blank.zarr", 9000, 7000);
        Fail(1, $"{command} --max-memory 81M", "needs about", "in tiles");
        string amount = Run($"{command} --max-memory 81M").Error.Split("needs about ")[1].Split(' ')[0];
        Succeed($"{command} --max-memory {amount}");
    }

    [Fact]
    public void Counts_go_past_32_bits()
    {
        SaveBlankZarr("huge.zarr", 2100, 1024, 1024);
        var report = Json("segment @huge.zarr -o @m.zarr");
        Assert.Equal(2100L << 20, report.GetProperty("fov_pixels").GetInt64());
        Assert.Equal(0, report.GetProperty("mask_pixels").GetInt64());
    }

    private static void RunInTiles(Chain chain)
    {
        using var outputs = new JobOutputs(chain.Jobs, scratch: null);
        using (var plan = SlabPlan.Of(chain, default))
        using (var run = new TileRun(plan, MemoryLimit.None, default))
            run.Run(outputs, default);
        chain.Commit(outputs);
    }

    private Chain ChainOf(string input, string steps, string folder)
    {
        Directory.CreateDirectory(Folder[folder]);
        var recipe = Recipe.Parse($"{{'version': 1, 'steps': [{steps}]}}".Replace('\'', '"'));
        var jobs = recipe.JobsFor(Folder[input], name => Folder[name], name => Folder[$"{folder}/{name}"]);
        return new(jobs, MemoryLimit.None);
    }

    private void SaveInput(string name)
    {
        var gray = Picture.Image;
        var view = new Image<byte>(gray.Geometry);
        view.Samples[(20 * gray.Width)..].Fill(1);
        Save("view.png", view);
        var holed = gray.ConvertTo<float>();
        holed[30, 5] = float.NaN;
        Save(
            name,
            name switch
            {
                "color.tif" => MultichannelImage.Color(gray, gray.ConvertTo<byte>(0.8), gray.ConvertTo<byte>(1, 9)),
                "holed.npy" => holed,
                "raised.tif" => Picture.Truth.ConvertTo<ushort>(2, 3),
                _ => Stack.Image,
            }
        );
    }

    /// <summary>An array that has no chunk, and so is all zeros.</summary>
    private void SaveBlankZarr(string name, params int[] shape)
    {
        string chunk = shape.Length == 2 ? "512, 512" : "256, 256, 64";
        Directory.CreateDirectory(Folder[name]);
        File.WriteAllText(
            Folder[$"{name}/.zarray"],
            $$"""{"zarr_format": 2, "shape": [{{string.Join(',', shape)}}], "chunks": [{{chunk}}], "dtype": "|u1", "order": "C", "fill_value": 0}"""
        );
    }
}
