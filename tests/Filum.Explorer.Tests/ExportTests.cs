using System.Diagnostics;
using Filum.Cli;
using static Microsoft.Playwright.Assertions;

namespace Filum.Explorer.Tests;

/// <summary>The saved result, the recipe and the command line each give the shown pixels.</summary>
[Collection(typeof(Browser))]
public class ExportTests(Browser browser) : PageTest(browser)
{
    [Theory]
    [InlineData("4 arithmetic multiply")]
    [InlineData("2 segment · response")]
    [InlineData("2 segment · overlay")]
    [InlineData("1 tensor frangi")]
    public async Task The_recipe_and_the_command_line_give_the_shown_pixels(string shown)
    {
        await StartAsync(
            Vessels.Image,
            "{'run': 'tensor frangi', 'dark': true, 'as': 'ridges', 'save': '{name}.png'}, {'run': 'segment', 'from': 'input', 'preset': 'retina', 'overlay': '@check'}, {'run': 'measure'}, {'run': 'arithmetic multiply', 'with': '@ridges'}"
        );
        await Page.ClickAsync("#input summary");
        await TypeAsync(Page.Locator("#input [data-option=spacing]"), "0.3,0.7");
        await SlideAsync(Control(2, "sensitivity"), 1.5);
        await Page.GetByLabel("The right image", new() { Exact = true }).SelectOptionAsync(shown);
        await Page.IdleAsync();
        var pixels = await ShownAsync();
        Assert.True(pixels.Range().Length > 0);

        await DownloadAsync("#save-recipe", "recipe.json");
        Filum("run @recipe.json @in.tif -o @study");
        Laws.Equal(pixels, Load("study/in.tif"));

        await ClickAsync("#copy-command");
        string commands = await Page.EvaluateAsync<string>("navigator.clipboard.readText()");
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The commands are run by sh.");
        using var shell = Process.Start(
            new ProcessStartInfo(
                "sh",
                ["-c", $"filum() {{ dotnet \"$0\" \"$@\" -q; }}\n{commands}", typeof(Tool).Assembly.Location]
            )
            {
                WorkingDirectory = Folder.Root,
            }
        );
        await shell.WaitForExitAsync();
        Laws.Equal(pixels, Load("in-result.nrrd"));
    }

    [Fact]
    public async Task An_export_never_takes_the_input_for_a_mask_of_the_same_name()
    {
        await StartAsync(Vessels.Image, "{'run': 'arithmetic mask', 'with': '@input'}");
        Directory.CreateDirectory(Folder["masks"]);
        await GiveFileAsync(
            () => Control(1, "with").Locator("select").SelectOptionAsync("Open a file…"),
            Save("masks/in.tif", Vessels.Truth)
        );
        await DownloadAsync("#save-recipe", "recipe.json");
        Assert.Contains("\"with\": \"other/in.tif\"", File.ReadAllText(Folder["recipe.json"]));
    }

    [Fact]
    public async Task A_saved_recipe_loads_and_asks_for_the_files_that_it_names()
    {
        await StartAsync(Vessels.Image, "{'run': 'invert'}, {'run': 'arithmetic mask', 'with': '@input'}");
        await GiveFileAsync(
            () => Control(2, "with").Locator("select").SelectOptionAsync("Open a file…"),
            Save("my mask.png", Vessels.Truth)
        );
        var masked = await ShownAsync();
        Laws.Equal(
            ImageArithmetic.Combine(ImageArithmetic.Invert(Vessels.Image), Arithmetic.Mask, Vessels.Truth),
            masked
        );
        await DownloadAsync("#save-recipe", "recipe.json");

        await Page.EvaluateAsync("sessionStorage.clear()");
        await Page.ReloadAsync();
        await Page.IdleAsync();
        await GiveFileAsync(() => Page.ClickAsync("#load-recipe"), Folder["recipe.json"]);
        await Expect(Control(2, "with").Locator(".error")).ToContainTextAsync("my mask.png");
        await GiveFileAsync(
            () => Control(2, "with").Locator("select").SelectOptionAsync("Open a file…"),
            Folder["my mask.png"]
        );
        Laws.Equal(masked, await ShownAsync());

        File.WriteAllText(Folder["bad.json"], """{"version": 1, "steps": [{"run": "path opn"}]}""");
        await GiveFileAsync(() => Page.ClickAsync("#load-recipe"), Folder["bad.json"]);
        await Expect(Page.Locator("#message")).ToContainTextAsync("bad.json: step 1");
    }
}
