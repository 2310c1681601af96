using System.Globalization;
using Filum.Measurement;
using static Microsoft.Playwright.Assertions;

namespace Filum.Explorer.Tests;

/// <summary>
/// The papers' pictures, on two bright bars: one along row 20 with a brighter middle, and one down column 70.
/// </summary>
[Collection(typeof(Browser))]
public class ClickToolTests(Browser browser) : PageTest(browser)
{
    private static readonly ImageSize Size = new(90, 60);

    private static readonly Image<byte> Bars = new(
        Enumerable
            .Range(0, 90 * 60)
            .Select(i =>
                (byte)(
                    (i % 90, i / 90) switch
                    {
                        (>= 28 and < 32, >= 19 and <= 21) => 250,
                        (>= 5 and < 55, >= 19 and <= 21) => 200,
                        (>= 69 and <= 71, >= 10 and < 50) => 150,
                        _ => 0,
                    }
                )
            )
            .ToArray(),
        90,
        60
    );

    [Fact]
    public async Task Ellipses_lie_along_the_structures()
    {
        await StartAsync(Bars, "{'run': 'tensor anisotropy', 'sigma': 2}");
        await Page.EvaluateAsync(
            "() => { const drawn = window.drawn = [], { prototype } = CanvasRenderingContext2D, { ellipse } = prototype; prototype.ellipse = function (...numbers) { drawn.push(numbers); ellipse.apply(this, numbers); }; }"
        );
        await ChooseAsync("ellipses");
        var box = await Page.Locator("#canvas").BoundingBoxAsync();
        foreach (var (x, y, cosine) in new[] { (14, 20, 1), (70, 35, 0) })
        {
            var (left, top) = await ScreenAsync(Size, x, y);
            double[] nearest = (await Page.EvaluateAsync<double[][]>("drawn"))
                .Reverse()
                .MinBy(ellipse => double.Hypot(ellipse[0] + box.X - left, ellipse[1] + box.Y - top));
            Assert.Equal(cosine, Math.Abs(Math.Cos(nearest[4])), 0.05);
            Assert.True(nearest[2] > 3 * nearest[3]);
        }
    }

    [Fact]
    public async Task A_click_shows_the_neighborhood_that_the_command_gives_with_the_options_of_the_step()
    {
        await StartAsync(Bars, "{'run': 'cocircular open', 'sigma': 2, 'steps': 2}");
        await ChooseAsync("neighborhood");
        await ClickPixelAsync(Size, 15, 20);
        await SlideAsync(Control(1, "steps"), 3);
        var reached = (Image<byte>)ResultOf("cocircular neighborhood @in.tif --sigma 2 --steps 3 --at 15,20");
        Assert.Equal($"{reached.Samples.Count(byte.MaxValue)}", await FigureAsync("reached"));
        Assert.True(reached[22, 20] > 0 && await ColorAsync(Size, 22, 20) is [< 80, _, > 220]);
        Assert.Equal(new[] { 153, 153, 153 }, await ColorAsync(Size, 70, 30));
    }

    [Fact]
    public async Task A_click_shows_the_attribute_along_the_branch_of_the_tree()
    {
        await StartAsync(Bars, "{'run': 'tree filter', 'attribute': 'height', 'min': 60}");
        await ChooseAsync("tree");
        await ClickPixelAsync(Size, 30, 20);
        await Expect(Page.Locator(".chart")).ToHaveAttributeAsync("aria-label", "height of 3 nested components");
        await Expect(Page.Locator(".chart")).ToContainTextAsync("area 12 · level 250");
        await Page.Locator("#component").FillAsync("1");
        await Page.IdleAsync();
        await Expect(Page.Locator(".chart")).ToContainTextAsync("area 150 · level 200");
        Assert.True(await ColorAsync(Size, 10, 20) is [< 110, _, > 220]);
    }

    [Fact]
    public async Task Clicks_place_and_remove_the_markers_of_a_reconstruction()
    {
        await StartAsync(Bars, "{'run': 'convert'}");
        await ChooseAsync("markers");
        await ClickPixelAsync(Size, 70, 30);
        Assert.Equal(Bars.Values().Select(value => value == 150 ? 150.0 : 0), (await ShownAsync()).Values());
        await ClickPixelAsync(Size, 10, 20);
        await ClickPixelAsync(Size, 70, 30);
        Assert.Equal(Bars.Values().Select(value => value >= 200 ? 200.0 : 0), (await ShownAsync()).Values());
        await Expect(Control(2, "at").Locator("input")).ToHaveValueAsync("10,20");
    }

    [Fact]
    public async Task A_click_on_a_branch_shows_its_row()
    {
        await StartAsync(Bars, "{'run': 'threshold', 'min': 1}");
        await ChooseAsync("branches");
        await ClickAsync("text=Measure the last result");
        foreach (var (x, y) in new[] { (70, 40), (12, 22) })
        {
            await ClickPixelAsync(Size, x, y);
            var branch = Network.Of(Bars).Nearest(new(x, y));
            Assert.Equal($"{branch.Index}", await FigureAsync("branch"));
            Assert.Equal(branch.Length, double.Parse(await FigureAsync("length"), CultureInfo.InvariantCulture), 0.01);
        }
    }
}
