using System.Text.Json;
using Filum.Segmentation;
using static Microsoft.Playwright.Assertions;

namespace Filum.Explorer.Tests;

/// <summary>Opening images, changing steps, and looking at the results.</summary>
[Collection(typeof(Browser))]
public class TuningTests(Browser browser) : PageTest(browser)
{
    private const string Lines = "{'run': 'morph blackhat', 'radius': 5}, {'run': 'path open', 'length': 20}";

    [Fact]
    public async Task The_first_screen_shows_a_result_and_so_does_every_sample()
    {
        await StartAsync();
        Filum("phantom vessels --size 640,512 -o @sample.png");
        Filum("morph blackhat @sample.png --radius 8 -o @dark.png");
        Laws.Equal(ResultOf("path open @dark.png --length 60"), await ShownAsync());
        foreach (var sample in Samples.All.Skip(1))
        {
            await ClickAsync("[popovertarget=samples]");
            await ClickAsync($"#samples >> text={sample.Title}");
            await Expect(Page.Locator("#input h2")).ToHaveTextAsync($"sample-{sample.Name}{sample.Extension}");
            Assert.True((await ShownAsync()).Range().Length > 0);
        }
    }

    [Fact]
    public async Task An_uploaded_or_dropped_image_gets_the_steps_and_its_name_is_shown_as_text()
    {
        await StartAsync(Vessels.Image, "{'run': 'invert'}");
        var deep = Vessels.Image.ConvertTo<ushort>(100);
        await GiveFileAsync(() => Page.ClickAsync("#open"), Save("deep.png", deep));
        Laws.Equal(ResultOf("invert @deep.png"), await ShownAsync());

        const string Name = "<img src=x onerror=alert(1)>&amp;.tif";
        var transfer = await Page.EvaluateHandleAsync(
            "([name, bytes]) => { const data = new DataTransfer(); data.items.add(new File([Uint8Array.from(atob(bytes), c => c.charCodeAt(0))], name)); return data; }",
            new[] { Name, Convert.ToBase64String(File.ReadAllBytes(Folder["in.tif"])) }
        );
        await Page.DispatchEventAsync("body", "drop", new { dataTransfer = transfer });
        await Page.IdleAsync();
        await Expect(Page.Locator("#input h2")).ToHaveTextAsync(Name);
        await Expect(Page.Locator("aside img")).ToHaveCountAsync(0);
        Laws.Equal(ResultOf("invert @in.tif"), await ShownAsync());
    }

    [Fact]
    public async Task A_reload_keeps_the_upload_and_the_steps_and_a_typed_spacing_applies_to_both_sides()
    {
        await StartAsync(Vessels.Image, "{'run': 'morph dilate'}");
        var truth = Vessels.Truth.WithGeometry(new(Vessels.Truth.Size, new(1, 2)));
        await GiveFileAsync(() => Page.ClickAsync("#open"), Save("other.npy", truth));
        await Page.ClickAsync("#input summary");
        await TypeAsync(Page.Locator("#input [data-option=spacing]"), "1,2");
        await Page.ReloadAsync();
        await Page.IdleAsync();
        var expected = (Image<byte>)ResultOf("morph dilate @other.npy --spacing 1,2");
        Laws.Equal(expected, await ShownAsync());
        var (x, y, _) = truth.Size.PositionOf(truth.Samples.IndexOf(byte.MaxValue));
        Assert.Equal($"x {x} y {y} Input: 255 1 morph dilate: 255", await PointerAsync(new(200, 300), x, 2 * y));
    }

    [Fact]
    public async Task A_broken_file_is_named_with_its_cause_and_the_picture_stays()
    {
        await StartAsync(Vessels.Image, Lines);
        var before = await ShownAsync();
        File.WriteAllBytes(Folder["<b>cut.tif"], File.ReadAllBytes(Folder["in.tif"])[..300]);
        await GiveFileAsync(() => Page.ClickAsync("#open"), Folder["<b>cut.tif"]);
        await Expect(Page.Locator("#message")).ToContainTextAsync("<b>cut.tif: The file is truncated");
        Laws.Equal(before, await ShownAsync());
    }

    [Fact]
    public async Task A_slider_recomputes_from_its_step_on_and_the_canvas_and_the_pointer_follow()
    {
        var size = new ImageSize(100, 80);
        await StartAsync(
            Phantom.Create(PhantomKind.Vessels, new() { Size = size }).Image.ConvertTo<float>(0.25),
            Lines
        );
        var response = await Page.RunAndWaitForResponseAsync(() => SlideAsync(Control(2, "length"), 35), "**/api/run");
        Assert.Equal(
            [true, false],
            JsonElement
                .Parse(await response.TextAsync())
                .GetProperty("steps")
                .EnumerateArray()
                .Select(step => step.GetProperty("cached").GetBoolean())
        );
        Filum("morph blackhat @in.tif --radius 5 -o @dark.tif");
        var expected = (Image<float>)ResultOf("path open @dark.tif --length 35");
        Laws.Equal(expected, await ShownAsync());

        var (x, y, _) = size.PositionOf(expected.Samples.IndexOf((float)expected.Range().Max));
        Assert.Equal(
            FormattableString.Invariant(
                $"x {x} y {y} Input: {((Image<float>)Load("in.tif"))[x, y]} 2 path open: {expected[x, y]}"
            ),
            await PointerAsync(size, x, y)
        );
        await Page.Mouse.MoveAsync(0, 0);
        Assert.Equal(new[] { 255, 255, 255 }, await ColorAsync(size, x, y, pane: 1));
    }

    [Fact]
    public async Task A_change_cancels_the_stale_run()
    {
        await StartAsync(
            Phantom.Create(PhantomKind.Fibers, new() { Size = new(700, 700) }).Image,
            "{'run': 'cocircular asf', 'steps': 1, 'weights': 'soft'}"
        );
        await Control(1, "steps").Locator("[type=text]").FillAsync("900");
        await Page.Keyboard.PressAsync("Enter");
        Assert.True(SpinWait.SpinUntil(() => Server.Bench.IsBusy, TimeSpan.FromMinutes(1)));

        // The stale run would take hours, and the server runs one at a time.
        await TypeAsync(Control(1, "steps"), "0");
        Laws.Equal(Load("in.tif"), await ShownAsync());
    }

    [Fact]
    public async Task An_error_stands_beside_its_control_and_keeps_the_last_good_picture()
    {
        await StartAsync(Vessels.Image, Lines);
        var before = await ShownAsync();
        await TypeAsync(Control(2, "length"), "-4");
        await Expect(Control(2, "length").Locator(".error")).ToContainTextAsync("must be a whole number of 1 or more");
        await Expect(Page.Locator("#stale")).ToBeVisibleAsync();
        Laws.Equal(before, await ShownAsync());

        await TypeAsync(Control(2, "length"), "9");
        await Page.ClickAsync("#input summary");
        await TypeAsync(Page.Locator("#input [data-option=channel]"), "2");
        await Expect(Page.Locator(".error:visible"))
            .ToHaveTextAsync(["2 is not in " + Folder["in.tif"] + ", which has only channel 0."]);
        await Expect(Page.Locator("#input [data-option=channel] .error")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task Steps_are_added_moved_and_removed_and_the_image_is_read_from_the_keyboard()
    {
        await StartAsync(Vessels.Image, "{'run': 'invert'}");
        await Page.Locator("#add").PressAsync("Enter");
        await Page.Keyboard.TypeAsync("morph dilate\n");
        await Control(2, "radius").Locator("[type=range]").PressAsync("ArrowRight");
        await Page.GetByLabel("Move step 2 up").PressAsync("Enter");
        await Page.IdleAsync();
        Filum("morph dilate @in.tif --radius 4 -o @grown.tif");
        Laws.Equal(ResultOf("invert @grown.tif"), await ShownAsync());

        await Page.GetByLabel("Remove step 2").PressAsync("Enter");
        await Page.IdleAsync();
        await Page.Locator("#canvas").PressAsync("Shift+ArrowLeft");
        Assert.Equal(
            $"x 90 y 75 Input: {Vessels.Image[90, 75]} 1 morph dilate: {((Image<byte>)Load("grown.tif"))[90, 75]}",
            await StatusAsync()
        );
    }

    [Fact]
    public async Task The_views_share_zoom_and_pan_and_contrast_changes_no_value()
    {
        var size = new ImageSize(8, 6);
        await StartAsync(
            new Image<byte>(
                Enumerable.Range(0, 48).Select(i => (byte)(i == 47 ? 255 : 4 * i)).ToArray(),
                new Geometry(size)
            ),
            "{'run': 'invert'}"
        );
        Assert.Equal((36, 219), ((await ColorAsync(size, 1, 1))[0], (await ColorAsync(size, 1, 1, pane: 1))[0]));
        await Page.GetByLabel("The left image's white level").FillAsync("250");
        await Page.IdleAsync();
        Assert.Equal(72, (await ColorAsync(size, 1, 1))[0]);
        Assert.StartsWith("x 1 y 1 Input: 36 1 invert: 219", await PointerAsync(size, 1, 1));

        var (left, right) = (await ScreenAsync(size, 6, 4), await ScreenAsync(size, 6, 4, pane: 1));
        await Page.Mouse.WheelAsync(0, -200);
        await Page.Mouse.MoveAsync(left.X, left.Y);
        string zoomed = await StatusAsync();
        await Page.Mouse.MoveAsync(right.X, right.Y);
        Assert.Equal((zoomed, "x 4 y 3"), (await StatusAsync(), zoomed[..7]));

        // The middle of the canvas is the corner of four pixels, of which the lower right is 112 and its inverse 143.
        await ClickAsync("#fit");
        await ChooseAsync("wipe");
        Assert.Equal(new[] { 143, 143, 143 }, await MiddleAsync());
        await Page.Locator("#blend").FillAsync("90");
        Assert.Equal(new[] { 224, 224, 224 }, await MiddleAsync());
        await ChooseAsync("overlay");
        Assert.InRange((await MiddleAsync())[2], 110, 125);

        async Task<int[]> MiddleAsync()
        {
            await FrameAsync();
            return await Page.Locator("#canvas")
                .EvaluateAsync<int[]>(
                    "canvas => [...canvas.getContext('2d').getImageData(canvas.width / 2 + 30, canvas.height / 2 + 30, 1, 1).data].slice(0, 3)"
                );
        }
    }

    [Fact]
    public async Task A_volume_has_slices_and_a_maximum_projection()
    {
        var volume = Phantom
            .Create(PhantomKind.Vessels, new() { Size = new(48, 40, 20) })
            .Image.ConvertTo<short>(1, -100);
        await StartAsync(volume, "{'run': 'morph dilate'}");
        var expected = (Image<short>)ResultOf("morph dilate @in.tif");
        await SlideAsync(Page.Locator("#depth"), 17);
        Assert.Equal(
            $"x 9 y 30 z 17 Input: {volume[9, 30, 17]} 1 morph dilate: {expected[9, 30, 17]}",
            await PointerAsync(volume.Size, 9, 30)
        );
        await ClickAsync("#projection");
        Assert.EndsWith(
            $"z max Input: {Enumerable.Range(0, 20).Max(z => volume[9, 30, z])} 1 morph dilate: {Enumerable.Range(0, 20).Max(z => expected[9, 30, z])}",
            await PointerAsync(volume.Size, 9, 30)
        );
        Laws.Equal(expected, await ShownAsync());
    }

    [Fact]
    public async Task The_scores_and_the_errors_follow_a_slider()
    {
        await StartAsync(Vessels.Image, Lines + ", {'run': 'threshold', 'min': 10}");
        await GiveFileAsync(() => Page.ClickAsync("#open-truth"), Save("truth.png", Vessels.Truth));
        string before = await FigureAsync("F1");
        await ClickAsync("[name=errors]");
        await SlideAsync(Control(3, "min"), 30);
        Filum("morph blackhat @in.tif --radius 5 -o @dark.tif");
        Filum("path open @dark.tif --length 20 -o @long.tif");
        Filum("threshold @long.tif --min 30 -o @mask.tif");
        double f1 = JsonElement
            .Parse(Filum("evaluate @mask.tif --truth @truth.png --errors @errors.png --json"))
            .GetProperty("f1")
            .GetDouble();
        Assert.Equal(FormattableString.Invariant($"{f1:0.000}"), await FigureAsync("F1"));
        Assert.NotEqual(before, await FigureAsync("F1"));
        Laws.Equal(Load("errors.png"), await ShownAsync());
    }
}
