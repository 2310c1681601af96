using System.Globalization;
using System.Text.RegularExpressions;
using Filum.Cli;
using Filum.IO;
using Filum.Segmentation;
using Microsoft.Playwright;

namespace Filum.Explorer.Tests;

/// <summary>One Chromium for all the tests of the page.</summary>
[CollectionDefinition]
public sealed class Browser : IAsyncLifetime, ICollectionFixture<Browser>
{
    private IPlaywright playwright;

    public IBrowser Running { get; private set; }

    public async ValueTask InitializeAsync() =>
        Running = Chromium.Program is null
            ? null
            : await Chromium.LaunchAsync(playwright = await Playwright.CreateAsync());

    public async ValueTask DisposeAsync()
    {
        await (Running?.CloseAsync() ?? Task.CompletedTask);
        playwright?.Dispose();
    }
}

/// <summary>
/// A server of its own and its page in a real browser. A script error or a request to anywhere else fails the test.
/// </summary>
public abstract class PageTest(Browser browser) : IAsyncLifetime
{
    private readonly List<string> faults = [];

    protected static Phantom Vessels { get; } =
        Phantom.Create(PhantomKind.Vessels, new() { Size = new(200, 150), Seed = 2 });

    private protected ScratchFolder Folder { get; } = new();

    protected ExplorerServer Server { get; private set; }

    protected IPage Page { get; private set; }

    public ValueTask InitializeAsync() => default;

    public async ValueTask DisposeAsync()
    {
        await (Page?.Context.CloseAsync() ?? Task.CompletedTask);
        await (Server?.DisposeAsync() ?? default);
        Folder.Dispose();
        GC.SuppressFinalize(this);
        Assert.Empty(faults);
    }

    /// <summary>
    /// Starts on an image, saved as <c>in.tif</c>, and on some steps. Single quotes stand for double ones.
    /// </summary>
    protected async Task StartAsync(Image image = null, string steps = null)
    {
        Assert.SkipWhen(browser.Running is null, "There is no Chromium on the PATH. FILUM_CHROMIUM can name one.");
        Server = await ExplorerServer.StartAsync(
            new()
            {
                File = image is null ? null : Save("in.tif", image),
                Recipe = steps is null
                    ? null
                    : Operations.Recipes.Recipe.Parse($"{{'version': 1, 'steps': [{steps}]}}".Replace('\'', '"')),
            }
        );
        Page = await browser.Running.NewPageAsync(
            new()
            {
                ViewportSize = new() { Width = 1366, Height = 768 },
                Permissions = ["clipboard-read", "clipboard-write"],
            }
        );
        Page.PageError += (_, error) => faults.Add(error);
        Page.Request += (_, request) =>
            faults.AddRange(
                request.Url.StartsWith(Server.Address.AbsoluteUri, StringComparison.Ordinal) ? [] : [request.Url]
            );
        await Page.GotoAsync(Server.Address.AbsoluteUri);
        await Page.IdleAsync();
    }

    protected string Save(string name, Image image)
    {
        ImageFile.Write(Folder[name], image);
        return Folder[name];
    }

    protected Image Load(string name) => ImageFile.Read(Folder[name]).Image.Channels[0];

    /// <summary>
    /// Runs a command, in which <c>@name</c> is a file of the test's folder, and gives what it printed.
    /// </summary>
    protected string Filum(string command)
    {
        using StringWriter output = new(),
            error = new();
        Assert.True(
            new Tool(output, error, false).Run(
                [.. command.Split(' ').Select(word => word[0] == '@' ? Folder[word[1..]] : word)],
                default
            ) == 0,
            error.ToString()
        );
        return output.ToString();
    }

    protected Image ResultOf(string command)
    {
        Filum($"{command} -o @expected.npy");
        return Load("expected.npy");
    }

    protected ILocator Control(int step, string option) =>
        Page.Locator($"#steps > li:nth-child({step}) [data-option={option}]");

    protected async Task ClickAsync(string selector)
    {
        await Page.Locator(selector).ClickAsync();
        await Page.IdleAsync();
    }

    protected Task ChooseAsync(string modeOrTool) => ClickAsync($".segments label:has([value={modeOrTool}])");

    protected async Task SlideAsync(ILocator control, double value)
    {
        await control.Locator("[type=range]").FillAsync(value.ToString(CultureInfo.InvariantCulture));
        await Page.IdleAsync();
    }

    protected async Task TypeAsync(ILocator control, string text)
    {
        await control.Locator("[type=text]").FillAsync(text);
        await Page.Keyboard.PressAsync("Enter");
        await Page.IdleAsync();
    }

    /// <summary>Gives a file to the chooser that an action opens, and waits for the server to take it.</summary>
    protected async Task GiveFileAsync(Func<Task> action, string path)
    {
        var chooser = await Page.RunAndWaitForFileChooserAsync(action);
        await Page.RunAndWaitForResponseAsync(() => chooser.SetFilesAsync(path), new Regex("api/(files|recipe)"));
        await Page.IdleAsync();
    }

    protected async Task<string> DownloadAsync(string selector, string name)
    {
        var download = await Page.RunAndWaitForDownloadAsync(() => Page.Locator(selector).ClickAsync());
        await download.SaveAsAsync(Folder[name]);
        return download.SuggestedFilename;
    }

    /// <summary>What the right side shows, saved at full depth.</summary>
    protected async Task<Image> ShownAsync()
    {
        await Page.Locator("[popovertarget=formats]").ClickAsync();
        await DownloadAsync("#formats >> text=TIFF", "shown.tif");
        return Load("shown.tif");
    }

    /// <summary>Where the middle of a pixel is on the screen, in one of two fitted panes.</summary>
    protected async Task<(float X, float Y)> ScreenAsync(ImageSize size, int x, int y, int pane = 0)
    {
        await FrameAsync();
        var box = await Page.Locator("#canvas").BoundingBoxAsync();
        float scale = Math.Min(((box.Width / 2) - 16) / size.Width, (box.Height - 16) / size.Height);
        return (
            box.X + (box.Width * (0.25f + (0.5f * pane))) + ((x + 0.5f - (size.Width / 2f)) * scale),
            box.Y + (box.Height / 2) + ((y + 0.5f - (size.Height / 2f)) * scale)
        );
    }

    protected async Task ClickPixelAsync(ImageSize size, int x, int y)
    {
        var (left, top) = await ScreenAsync(size, x, y);
        await Page.Mouse.ClickAsync(left, top);
        await Page.IdleAsync();
    }

    /// <summary>The red, green and blue that the canvas has at a pixel.</summary>
    protected async Task<int[]> ColorAsync(ImageSize size, int x, int y, int pane = 0)
    {
        var (left, top) = await ScreenAsync(size, x, y, pane);
        return await Page.Locator("#canvas")
            .EvaluateAsync<int[]>(
                "(canvas, [x, y]) => { const box = canvas.getBoundingClientRect(); return [...canvas.getContext('2d').getImageData(x - box.x, y - box.y, 1, 1).data].slice(0, 3); }",
                new double[] { left, top }
            );
    }

    protected async Task<string> PointerAsync(ImageSize size, int x, int y)
    {
        var (left, top) = await ScreenAsync(size, x, y);
        await Page.Mouse.MoveAsync(left, top);
        return await StatusAsync();
    }

    protected async Task<string> StatusAsync()
    {
        await FrameAsync();
        return Regex.Replace(await Page.Locator("#pointer").TextContentAsync(), " +", " ");
    }

    protected Task<string> FigureAsync(string name) => Page.Locator($"#dock [data-name={name}] dd").TextContentAsync();

    protected Task FrameAsync() =>
        Page.EvaluateAsync("() => new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))");
}
