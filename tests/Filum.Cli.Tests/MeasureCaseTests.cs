using Filum.IO;
using Filum.Measurement;

namespace Filum.Cli.Tests;

/// <summary>Shapes that are hard to measure: the notes about them, and those of the reference data.</summary>
public class MeasureCaseTests : CommandTest
{
    [Fact]
    public void Small_holes_get_a_note_with_the_option_that_fills_them()
    {
        Save(
            "bar.png",
            TestImages.Of<byte>(140, 40, (x, y) =>
                x is >= 20 and < 120 && y is >= 14 and < 25 && !(y == 19 && x % 30 < 2) ? 255 : 0
            )
        );
        Assert.Contains("3 small holes", Succeed("measure @bar.png"));
        Assert.Contains("--fill-holes 2.", Succeed("measure @bar.png"));
        Assert.Empty(Succeed("measure @bar.png --fill-holes 2"));
        Assert.Equal(100, Json("measure @bar.png --fill-holes 2").GetProperty("total_length").GetDouble(), 1.0);
    }

    [Fact]
    public void A_wall_gets_a_note_with_the_option_that_fills_it()
    {
        SaveVolume("pipe.npy", (x, y, z) => x is >= 10 and < 90 && double.Hypot(y - 20, z - 20) is > 6 and < 9);
        Assert.Contains("--fill-lumens", Succeed("measure @pipe.npy"));
        Assert.Empty(Succeed("measure @pipe.npy --fill-lumens"));
        Assert.Equal(80, Json("measure @pipe.npy --fill-lumens").GetProperty("total_length").GetDouble(), 2.0);
    }

    [Fact]
    public void A_sheet_gets_a_note()
    {
        SaveVolume("sheet.npy", (x, y, z) => x is >= 10 and < 90 && y is >= 2 and < 38 && z is >= 19 and < 21);
        Assert.Contains("sheet", Succeed("measure @sheet.npy"));
    }

    [Fact]
    public void A_network_that_does_not_add_up_to_its_mask_gets_a_note()
    {
        // Pruning takes off teeth that hold most of the mask.
        Save(
            "comb.png",
            TestImages.Of<byte>(200, 60, (x, y) =>
                x is >= 10 and < 190 && (y is >= 5 and < 8 || (y is >= 5 and < 40 && x % 10 < 3)) ? 255 : 0
            )
        );
        Assert.Empty(Succeed("measure @comb.png"));
        Assert.Contains("of the mask's size", Succeed("measure @comb.png --prune 50"));
    }

    [Theory]
    [InlineData("bead_2d.png", "", 180)]
    [InlineData("bead_3d.tif", "", 70)]
    [InlineData("oval_tube.tif", "", 109.7)]
    [InlineData("oval_resampled.tif", "--spacing 1,1,3", 109.7)]
    [InlineData("sheared.nii.gz", "", 74.7)]
    [InlineData("pointed_crack.png", "", 99)]
    [InlineData("shallow_exit.png", "", 89.2)]
    [InlineData("pinholes.png", "--fill-holes 4", 100)]
    [InlineData("pipe.tif", "--fill-lumens", 120)]
    public void A_reference_shape_is_one_branch(string file, string options, double length)
    {
        var summary = Json($"measure \"{Folders.Shared($"cases/measure/{file}")}\" {options}");
        Assert.Equal(1, summary.GetProperty("branches").GetInt32());
        Assert.Equal(length, summary.GetProperty("total_length").GetDouble(), 0.03 * length);
    }

    [Theory]
    [InlineData("lost_loops.png", "--prune 0", "loops", 3)]
    [InlineData("short_laterals.png", "--prune 5", "junctions", 3)]
    [InlineData("comb.png", "", "junctions", 19)]
    [InlineData("labels.png", "--labels", "branches", 2)]
    [InlineData("crossing.png", "--fibers @fibers.csv", "fibers", 2)]
    public void A_reference_shape_has_its_count(string file, string options, string fact, int count) =>
        Assert.Equal(
            count,
            Json($"measure \"{Folders.Shared($"cases/measure/{file}")}\" {options}").GetProperty(fact).GetInt32()
        );

    [Theory]
    [InlineData("burgess2014_bbbDisruption", 0.994)]
    [InlineData("poon2015_BBB_Leakage", 0.994)]
    [InlineData("santos2015_mixedSizelowContrastVessels", 0.621)]
    public void Resampling_real_vessels_changes_their_length_by_under_5_percent(string name, double pixel)
    {
        var read = ImageFile.Read(Folders.Shared($"data/kinds/two-photon/truth/{name}.tif")).Image.Channels[0];
        var mask = read.WithGeometry(new(read.Size, new(pixel, pixel, 5)));
        var resampled = mask.ToIsotropic(interpolation: Interpolation.Nearest);
        Assert.Equal(1, Network.Of(resampled).Length / Network.Of(mask).Length, 0.05);
    }

    private void SaveVolume(string name, Func<int, int, int, bool> isSet)
    {
        var mask = new Image<byte>(100, 40, 40);
        for (int i = 0; i < mask.Samples.Length; i++)
        {
            var (x, y, z) = mask.Size.PositionOf(i);
            mask.Samples[i] = isSet(x, y, z) ? byte.MaxValue : byte.MinValue;
        }

        Save(name, mask);
    }
}
