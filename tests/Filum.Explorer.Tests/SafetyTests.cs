using System.Net;
using System.Net.NetworkInformation;
using System.Text.Json;
using Filum.Cli;
using Filum.IO;
using Filum.Segmentation;

namespace Filum.Explorer.Tests;

/// <summary>What the server lets in, reads and keeps.</summary>
public sealed class SafetyTests : IAsyncLifetime
{
    private static readonly Image<byte> Photo = Phantom
        .Create(PhantomKind.Fibers, new() { Size = new(256, 256) })
        .Image;

    private readonly ScratchFolder folder = new();
    private readonly HttpClient client = new(new SocketsHttpHandler { UseProxy = false });
    private ExplorerServer server;
    private string input;

    public async ValueTask InitializeAsync()
    {
        ImageFile.Write(folder["given.mhd"], Photo);
        ImageFile.Write(folder["secret.png"], Photo);
        server = await ExplorerServer.StartAsync(
            new()
            {
                File = folder["given.mhd"],
                MaxUpload = 100_000,
                MaxMemory = 128 << 20,
            }
        );
        client.BaseAddress = server.Address;
        input = JsonElement
            .Parse(await client.GetStringAsync("api/start"))
            .GetProperty("file")
            .GetProperty("id")
            .GetString();
    }

    public async ValueTask DisposeAsync()
    {
        client.Dispose();
        await server.DisposeAsync();
        folder.Dispose();
    }

    [Fact]
    public void It_listens_on_loopback_only() =>
        Assert.Equal(
            [IPAddress.Loopback],
            IPGlobalProperties
                .GetIPGlobalProperties()
                .GetActiveTcpListeners()
                .Where(end => end.Port == server.Address.Port)
                .Select(end => end.Address)
        );

    [Fact]
    public async Task Every_request_needs_the_token_which_is_new_each_time()
    {
        await using var other = await ExplorerServer.StartAsync(new());
        string token = server.Address.AbsolutePath.Trim('/');
        Assert.Matches("^[0-9a-f]{32}$", token);
        foreach (
            string path in new[]
            {
                "/",
                "/main.js",
                "/api/start",
                $"/{token[..^1]}/api/start",
                $"/{token}0/",
                $"/?token={token}",
                other.Address.AbsolutePath,
            }
        )
        {
            Assert.Equal(HttpStatusCode.Forbidden, (await client.GetAsync(path)).StatusCode);
        }
        Assert.Contains("<title>Filum", await client.GetStringAsync($"/{token}"));
    }

    [Theory]
    [InlineData("localhost:9000", "http://localhost:9000", HttpStatusCode.OK)]
    [InlineData("example.test", null, HttpStatusCode.Forbidden)]
    [InlineData("localhost.example.test", "http://localhost.example.test", HttpStatusCode.Forbidden)]
    [InlineData(null, "http://example.test", HttpStatusCode.Forbidden)]
    [InlineData(null, "http://127.0.0.1:1", HttpStatusCode.Forbidden)]
    [InlineData(null, "null", HttpStatusCode.Forbidden)]
    public async Task Host_and_Origin_must_be_the_page_s_own(string? host, string? origin, HttpStatusCode expected)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, "api/start") { Headers = { Host = host } };
        if (origin is not null)
            request.Headers.Add("Origin", origin);
        var response = await client.SendAsync(request);
        Assert.Equal(expected, response.StatusCode);
        Assert.StartsWith("default-src 'self'", response.Headers.GetValues("Content-Security-Policy").Single());
    }

    [Theory]
    [InlineData("a.mhd", "NDims = 2\nDimSize = 256 256\nElementType = MET_UCHAR\nElementDataFile = @\n")]
    [InlineData("a.nhdr", "NRRD0004\ntype: uint8\ndimension: 2\nsizes: 256 256\nencoding: raw\ndata file: @\n")]
    public async Task An_uploaded_header_cannot_name_another_file(string name, string header)
    {
        File.WriteAllText(folder[name], header.Replace("@", folder["given.raw"]));
        Laws.Equal(Photo, ImageFile.Read(folder[name]).Image.Channels[0]);
        var (status, answer) = await PostAsync($"api/files?name={name}", File.ReadAllBytes(folder[name]));
        Assert.Equal(
            (422, $"{name}: Its samples are in another file"),
            (status, answer.GetProperty("message").GetString().Split(',')[0])
        );
    }

    [Fact]
    public async Task A_recipe_or_a_request_reads_and_writes_no_path()
    {
        string[] before = folder.Names();
        foreach (
            string step in new[]
            {
                $"'run': 'arithmetic add', 'with': '{folder["secret.png"]}'",
                $"'run': 'evaluate', 'truth': '{folder.Root}'",
                "'run': 'arithmetic add', 'with': '{dir}/secret.png'",
            }
        )
        {
            Assert.Contains(
                "only the files that you open",
                (await RunAsync(step)).GetProperty("error").GetProperty("message").GetString()
            );
        }
        Assert.Contains(
            "within the output folder",
            (await RunAsync($"'run': 'invert', 'save': '{folder["new.png"]}'"))
                .GetProperty("error")
                .GetProperty("message")
                .GetString()
        );
        Assert.Equal(
            JsonValueKind.Null,
            (await RunAsync("'run': 'measure', 'overlay': 'never-written.png'")).GetProperty("error").ValueKind
        );
        Assert.False(File.Exists("never-written.png"));

        Assert.Equal(404, (await PostAsync("api/run", Body("'run': 'invert'", folder["secret.png"]))).Status);
        Assert.Equal(
            HttpStatusCode.NotFound,
            (await client.GetAsync(Uri.EscapeDataString(folder["secret.png"]))).StatusCode
        );
        Assert.Equal(
            "new.png",
            (await PostAsync($"api/files?name={folder["new.png"]}", File.ReadAllBytes(folder["secret.png"])))
                .Answer.GetProperty("name")
                .GetString()
        );
        Assert.Equal(before, folder.Names());
    }

    [Fact]
    public async Task Uploads_are_limited_each_and_together_and_so_is_what_they_unpack_to()
    {
        var (status, answer) = await PostAsync("api/files?name=big.tif", new byte[100_001]);
        Assert.Equal(413, status);
        Assert.Contains("--max-upload", answer.GetProperty("message").GetString());
        Assert.Equal(413, (await PostAsync("api/run", new byte[Routes.MostText + 1])).Status);

        ImageFile.Write(folder["bomb.png"], new Image<byte>(6000, 6000));
        Assert.Contains(
            "more than the limit",
            (await PostAsync("api/files?name=bomb.png", File.ReadAllBytes(folder["bomb.png"])))
                .Answer.GetProperty("message")
                .GetString()
        );

        for (int i = 0; i < 20; i++)
            await PostAsync("api/files?name=a.png", File.ReadAllBytes(folder["secret.png"]));
        var uploads = new DirectoryInfo(Path.GetDirectoryName(server.Bench.Files.NewPath()));
        Assert.InRange(uploads.GetFiles().Sum(file => file.Length), 200_000, 400_000);
        await server.DisposeAsync();
        Assert.False(Directory.Exists(uploads.FullName));
        server = await ExplorerServer.StartAsync(new());
    }

    [Fact]
    public async Task The_cache_keeps_to_a_quarter_of_the_memory_and_work_that_does_not_fit_is_refused()
    {
        List<string> keys = [];
        for (int value = 0; value < 150; value++)
        {
            keys.Add(
                (await RunAsync($"'run': 'arithmetic add', 'value': {value}"))
                    .GetProperty("steps")[0]
                    .GetProperty("images")[0]
                    .GetProperty("key")
                    .GetString()
            );
        }
        Assert.InRange(server.Bench.Cache.Bytes, 30 << 20, 32 << 20);
        Assert.Equal(HttpStatusCode.Gone, (await client.GetAsync($"api/images/{keys[0]}/plane")).StatusCode);
        Assert.Equal(4 * Photo.Size.Count, (await client.GetByteArrayAsync($"api/images/{keys[^1]}/plane")).Length);
        Assert.Contains(
            "needs about",
            (await RunAsync("'run': 'tensor ellipses', 'zoom': 20"))
                .GetProperty("error")
                .GetProperty("message")
                .GetString()
        );
    }

    [Fact]
    public async Task Every_operation_of_the_list_runs_with_the_options_that_it_starts_with()
    {
        await using var roomy = await ExplorerServer.StartAsync(new() { File = folder["secret.png"] });
        var start = JsonElement.Parse(await client.GetStringAsync(new Uri(roomy.Address, "api/start")));
        foreach (
            var operation in start
                .GetProperty("operations")
                .EnumerateArray()
                .Where(operation => operation.GetProperty("group").GetString() != "matrix")
        )
        {
            string step =
                $"'run': {operation.GetProperty("name").GetRawText()}, {operation.GetProperty("start").GetRawText()[1..^1]}".TrimEnd(
                    ' ',
                    ','
                );
            var (_, run) = await PostAsync(
                new Uri(roomy.Address, "api/run").AbsoluteUri,
                Body(step, start.GetProperty("file").GetProperty("id").GetString())
            );
            Assert.True(
                run.GetProperty("error").ValueKind == JsonValueKind.Null,
                $"{step}: {run.GetProperty("error")}"
            );
        }
    }

    [Fact]
    public async Task The_command_serves_on_its_port_until_it_is_interrupted_and_names_a_port_that_is_taken()
    {
        using StringWriter output = new(),
            error = new();
        string port = $"{server.Address.Port}";
        Assert.Equal(1, new Tool(output, error, false).Run(["explore", "--port", port, "--no-browser"], default));
        Assert.Equal(1, new Tool(output, error, false).Run(["explore", folder["gone.png"], "--no-browser"], default));
        Assert.Matches($"port {port} cannot be used(.|\n)*gone.png: There is no such file", error.ToString());

        using var interruption = new CancellationTokenSource();
        var serving = Task.Run(() =>
            new Tool(output, error, false).Run(["explore", "--no-browser"], interruption.Token)
        );
        Assert.True(SpinWait.SpinUntil(() => output.GetStringBuilder().Length > 50, TimeSpan.FromMinutes(1)));
        Assert.Contains("<title>Filum", await client.GetStringAsync(output.ToString().Trim()));
        interruption.Cancel();
        Assert.Equal(Tool.Interrupted, await serving);
    }

    private static byte[] Body(string step, string file) =>
        System.Text.Encoding.UTF8.GetBytes(
            $"{{'recipe': {{'version': 1, 'steps': [{{{step}}}]}}, 'input': '{file}'}}".Replace('\'', '"')
        );

    private async Task<JsonElement> RunAsync(string step) => (await PostAsync("api/run", Body(step, input))).Answer;

    private async Task<(int Status, JsonElement Answer)> PostAsync(string path, byte[] body)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, path)
        {
            Content = new ByteArrayContent(body),
            Headers = { ExpectContinue = true },
        };
        var response = await client.SendAsync(request);
        return ((int)response.StatusCode, JsonElement.Parse(await response.Content.ReadAsStringAsync()));
    }
}
