using Filum.Segmentation;

namespace Filum.Cli.Tests;

public class SegmentCommandTests : CommandTest
{
    [Fact]
    public void The_default_is_fibers_and_a_volume_gets_a_flat_overlay()
    {
        var volume = Phantom.Create(PhantomKind.Fibers, new() { Size = new(48, 40, 32) }).Image;
        Save("in.tif", volume);
        var expected = Fibers.Segment(volume, new() { Widths = (2, 8), Sensitivity = 1.2 });
        Laws.Equal(
            expected.Mask,
            Result("segment @in.tif --widths 2,8 --sensitivity 1.2 --response @soft.tif --overlay @look.png")
        );
        Laws.Equal(expected.Response, Load("soft.tif").Channels[0]);
        Assert.Equal(new(48 + 48 + 40 + 16, 96), Load("look.png").Size);
        Fail(1, "segment @in.tif --preset retina -o @out.tif", "volume", "fibers or angiogram");
    }

    [Theory]
    [InlineData("segment @in.tif --preset auto")]
    [InlineData("tensor frangi @in.tif --dark")]
    public void NaN_is_ignored_outside_the_field_of_view_and_refused_within(string command)
    {
        Save("view.png", TestImages.Of<byte>(160, 100, (x, _) => x < 120 ? 255 : 0));
        var photo = Photo.ConvertTo<float>();
        Save("in.tif", photo);
        var expected = Result($"{command} --fov @view.png");
        photo[130, 5] = float.NaN;
        Save("in.tif", photo);
        Laws.Equal(expected, Result($"{command} --fov @view.png"));
        photo[20, 9] = float.NaN;
        Save("in.tif", photo);
        Fail(1, $"{command} --fov @view.png -o @out.tif", "x=20, y=9 is NaN", "--nan");
    }

    [Fact]
    public void Auto_prints_what_it_found()
    {
        Save("in.png", Photo);
        Assert.Matches(
            @"(?s)polarity +dark.*widths +[\d.]+, [\d.]+.*threshold +[\d.]+",
            Run("segment @in.png --preset auto -o @out.png").Output
        );
        Assert.Equal((0, "", ""), Run("segment @in.png --preset auto -o @out.png --quiet"));
    }

    [Fact]
    public void Retina_takes_the_green_channel_and_stays_in_the_field_of_view()
    {
        var view = TestImages.Of<byte>(160, 100, (x, _) => x < 120 ? 255 : 0);
        Save("view.png", view);
        Save("in.png", MultichannelImage.Color(Photo.Negative(), Photo, Photo.Negative()));
        var mask = Result("segment @in.png --preset retina --widths 2,10 --fov @view.png");
        Laws.Equal(Retina.Segment(Photo, new() { FieldOfView = view, Widths = (2, 10) }).Mask, mask);
        Laws.AtMost(mask, view);
        Assert.Equal(255, mask.Range().Max);
    }

    [Fact]
    public void Auto_reports_what_it_found_and_repeats_its_mask_with_that()
    {
        Save("in.png", Photo);
        var used = Json("segment @in.png --preset auto -o @first.png").GetProperty("parameters");
        Assert.Equal("dark", used.GetProperty("polarity").GetString());
        string widths = string.Join(',', used.GetProperty("widths").EnumerateArray());
        var again = Result(
            $"segment @in.png --preset auto --polarity dark --widths {widths} --threshold {used.GetProperty("threshold")}"
        );
        Laws.Equal(Load("first.png").Channels[0], again);
        Assert.Equal(255, again.Range().Max);
    }

    [Fact]
    public void Frangis_filter_ignores_what_lies_outside_a_field_of_view()
    {
        var view = TestImages.Of<byte>(160, 100, (x, _) => x < 120 ? 255 : 0);
        Save("view.png", view);
        Save("in.png", Photo);
        Save("spoiled.png", TestImages.Of<byte>(160, 100, (x, y) => x < 120 ? Photo[x, y] : 255 * (y / 4 % 2)));
        var response = Result("tensor frangi @in.png --dark --fov @view.png");
        Laws.Equal(response, Result("tensor frangi @spoiled.png --dark --fov @view.png"));
        Laws.AtMost(response, view.AsFloat());
        Assert.InRange(response.Range().Max, 0.3, 1);
    }

    [Fact]
    public void Finding_nothing_is_explained_and_wrong_options_are_refused()
    {
        Save("blank.png", new Image<byte>(50, 40));
        Assert.Contains(
            "sought dark structures 2 to 6 pixels wide",
            Succeed("segment @blank.png --preset cracks -o @empty.png")
        );
        Fail(2, "segment @blank.png --widths 9,2 -o @out.png", "--widths", "in order");
        Fail(2, "segment @blank.png --preset auto --invert -o @out.png", "--invert", "--polarity bright or dark");
        Fail(2, "segment @blank.png --invert --polarity dark -o @out.png", "--invert", "--polarity");
        Fail(2, "segment @blank.png --d0 1 -o @out.png", "--d0", "retina-paper");
        Fail(2, "segment @blank.png --preset roads -o @out.png", "--preset", "angiogram");
    }

    [Fact]
    public void Retina_reaches_its_scores_on_DRIVE_with_no_options()
    {
        string drive = Folders.Shared("data/drive/test");
        Directory.CreateDirectory(Folder["found"]);
        foreach (string photo in Directory.GetFiles(Path.Combine(drive, "images")))
            Succeed($"segment \"{photo}\" --preset retina -o @found/{Path.GetFileNameWithoutExtension(photo)}.png");
        var scores = Json($"evaluate @found --truth \"{drive}/1st_manual\" --fov \"{drive}/mask\"");
        Assert.InRange(scores.GetProperty("accuracy").GetDouble(), 0.948, 1);
        Assert.InRange(scores.GetProperty("f1").GetDouble(), 0.785, 1);
    }
}
