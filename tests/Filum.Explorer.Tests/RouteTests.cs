using System.Net.Http.Json;
using System.Text.Json;
using Filum.IO;
using Filum.Segmentation;

namespace Filum.Explorer.Tests;

/// <summary>
/// What a program that calls the routes relies on. <c>Released/routes.txt</c> records it as <c>surface.txt</c> does the
/// commands.
/// </summary>
public sealed class RouteTests
{
    [Fact]
    public async Task No_route_and_no_member_of_an_answer_that_was_released_is_gone()
    {
        using var folder = new ScratchFolder();
        ImageFile.Write(folder["a.png"], Phantom.Create(PhantomKind.Fibers, new() { Size = new(128, 128) }).Image);
        await using var server = await ExplorerServer.StartAsync(new() { File = folder["a.png"] });
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = server.Address };
        List<string> now = [];

        var start = await AskAsync("api/start");
        await AskAsync(
            "api/samples/NAME",
            new StringContent(""),
            "NAME",
            start.GetProperty("samples")[0].GetProperty("name")
        );
        string input = (
            await AskAsync("api/files?name=a.png", new ByteArrayContent(File.ReadAllBytes(folder["a.png"])))
        )
            .GetProperty("id")
            .GetString();
        var recipe = JsonElement.Parse(
            """{"version": 1, "steps": [{"run": "segment"}, {"run": "measure"}, {"run": "tree nodes", "from": "input"}]}"""
        );
        await AskAsync("api/recipe", JsonContent.Create(recipe));
        var steps = (
            await AskAsync(
                "api/run",
                JsonContent.Create(
                    new
                    {
                        recipe,
                        input,
                        files = new { },
                    }
                )
            )
        ).GetProperty("steps");
        await AskAsync(
            "api/command",
            JsonContent.Create(
                new
                {
                    recipe,
                    input,
                    step = 1,
                }
            )
        );
        foreach (string route in new[] { "plane?z=max&channel=0&every=2", "file?format=tif" })
        {
            await AskAsync(
                $"api/images/KEY/{route}",
                null,
                "KEY",
                steps[0].GetProperty("images")[0].GetProperty("key")
            );
        }
        foreach (
            var (step, route) in new[]
            {
                (1, "file"),
                (1, "rows?row=0"),
                (1, "lines"),
                (2, "rows?x=5&y=5&z=0"),
                (2, "component?node=1"),
            }
        )
        {
            await AskAsync($"api/tables/KEY/{route}", null, "KEY", steps[step].GetProperty("key"));
        }

        Released.Check(Path.Combine("Filum.Explorer.Tests", "Released", "routes.txt"), now);

        async Task<JsonElement> AskAsync(
            string route,
            HttpContent body = null,
            string word = "?",
            JsonElement? value = null
        )
        {
            using var request = new HttpRequestMessage(
                body is null ? HttpMethod.Get : HttpMethod.Post,
                value is null ? route : route.Replace(word, value.ToString())
            )
            {
                Content = body,
            };
            var response = await client.SendAsync(request);
            Assert.True(response.IsSuccessStatusCode, $"{route}: {await response.Content.ReadAsStringAsync()}");
            string type = response.Content.Headers.ContentType?.MediaType;
            var answer =
                type == "application/json" ? JsonElement.Parse(await response.Content.ReadAsStringAsync()) : default;
            now.AddRange(
                Released
                    .PathsOf(answer, "", "start", "used", "facts")
                    .Select(path => $"{request.Method} {route}: {type} {path}".TrimEnd())
            );
            return answer;
        }
    }
}
