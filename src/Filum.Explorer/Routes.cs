using System.Text.Json;
using Filum.Operations.Jobs;
using Filum.Operations.Model;
using Filum.Operations.Recipes;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Members = (string, object?)[];

namespace Filum.Explorer;

/// <summary>Answers the requests that the <see cref="Gate"/> has let in. <c>docs/explorer.md</c> lists them.</summary>
internal sealed class Routes(ExplorerOptions options, Workbench bench, (ShelvedFile File, SourceImage Image)? given)
{
    /// <summary>The largest body of any request but an upload.</summary>
    public const int MostText = 1 << 20;

    private readonly Members? first = given is var (file, image) ? Descriptions.Of(file, image) : null;
    private readonly ResultRoutes results = new(bench);

    public static Task SendAsync(HttpContext context, Members members)
    {
        context.Response.ContentType = "application/json; charset=utf-8";
        return context.Response.WriteAsync(
            JsonText.Of(json => JsonText.Write(json, members), indented: false),
            context.RequestAborted
        );
    }

    public async Task AnswerAsync(HttpContext context, string path)
    {
        try
        {
            await (
                (context.Request.Method, path.Split('/')[1..]) switch
                {
                    ("GET", []) => RedirectAsync(context),
                    ("GET", [var name]) => SendPageAsync(context, name.Length == 0 ? "index.html" : name),
                    ("GET", ["api", "start"]) => SendAsync(context, Start()),
                    ("POST", ["api", "files"]) => UploadAsync(context),
                    ("POST", ["api", "samples", var name]) => SampleAsync(context, name),
                    ("POST", ["api", "recipe"]) => ReadRecipeAsync(context),
                    ("POST", ["api", "run"]) => RunAsync(context),
                    ("POST", ["api", "command"]) => CommandAsync(context),
                    ("GET", ["api", "images", var key, "plane"]) => results.PlaneAsync(context, key),
                    ("GET", ["api", "images", var key, "file"]) => results.FileAsync(context, key),
                    ("GET", ["api", "tables", var key, "file"]) => results.TableAsync(context, key),
                    ("GET", ["api", "tables", var key, "rows"]) => results.RowsAsync(context, key),
                    ("GET", ["api", "tables", var key, "lines"]) => results.LinesAsync(context, key),
                    ("GET", ["api", "tables", var key, "component"]) => results.ComponentAsync(context, key),
                    _ => throw Missing(),
                }
            );
        }
        catch (Exception exception)
            when (!context.RequestAborted.IsCancellationRequested && !context.Response.HasStarted)
        {
            context.Response.StatusCode = exception switch
            {
                RefusalException refusal => refusal.Status,
                BadHttpRequestException bad => bad.StatusCode,
                IOException or UsageException or RecipeException => StatusCodes.Status422UnprocessableEntity,
                _ => StatusCodes.Status500InternalServerError,
            };
            await SendAsync(
                context,
                [
                    (
                        "message",
                        bench.Files.Plain(
                            exception is RefusalException
                                ? exception.Message
                                : Failures.Describe(exception) ?? exception.ToString()
                        )
                    ),
                ]
            );
        }
    }

    private static RefusalException Missing() => new(StatusCodes.Status404NotFound, "There is no such page.");

    private static Task RedirectAsync(HttpContext context)
    {
        context.Response.Redirect($"{context.Request.Path}/");
        return Task.CompletedTask;
    }

    private static async Task SendPageAsync(HttpContext context, string name)
    {
        await using var file = typeof(Routes).Assembly.GetManifestResourceStream(name) ?? throw Missing();
        context.Response.ContentType =
            Path.GetExtension(name) switch
            {
                ".js" => "text/javascript",
                ".svg" => "image/svg+xml",
                var other => $"text/{other[1..]}",
            } + "; charset=utf-8";
        await file.CopyToAsync(context.Response.Body, context.RequestAborted);
    }

    private static async Task<byte[]> BodyAsync(HttpContext context)
    {
        using var body = new MemoryStream();
        await context.Request.Body.CopyToAsync(body, context.RequestAborted);
        return body.ToArray();
    }

    /// <summary>Checks a recipe's file, and gives it back as plain JSON.</summary>
    private static async Task ReadRecipeAsync(HttpContext context)
    {
        using var text = TextFile.Open("The recipe", await BodyAsync(context), _ => { });
        await SendAsync(context, [("recipe", Recipe.Parse(await text.ReadToEndAsync()).Source)]);
    }

    private Members Start() =>
        [
            ("version", Release.Version),
            ("operations", Descriptions.Operations()),
            (
                "samples",
                Samples.All.Select(Members (sample) => [("name", sample.Name), ("title", sample.Title)]).ToArray()
            ),
            ("maxUpload", options.MaxUpload),
            ("file", first),
            ("recipe", options.Recipe?.Source),
            ("forInput", options.ForInput.Select(option => (option.Key, (object?)option.Value))),
        ];

    private async Task UploadAsync(HttpContext context)
    {
        string name = string.Concat(
            $"{context.Request.Query["name"]}".Split('/', '\\')[^1].Where(letter => !char.IsControl(letter)).Take(255)
        );
        string path = bench.Files.NewPath();
        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = options.MaxUpload;
        ShelvedFile? file = null;
        try
        {
            await using (var stream = File.Create(path))
                await context.Request.Body.CopyToAsync(stream, context.RequestAborted);
            var shelved = file = bench.Files.Add(string.IsNullOrWhiteSpace(name) ? "upload" : name, path);
            await SendAsync(
                context,
                await bench.InTurnAsync(
                    () => Descriptions.Of(shelved, bench.Open(shelved, context.RequestAborted).Image),
                    context.RequestAborted
                )
            );
        }
        catch (Exception exception)
        {
            string message = bench.Files.Plain(exception.Message);
            File.Delete(path);
            if (file is not null)
                bench.Files.Remove(file);
            if (exception is BadHttpRequestException { StatusCode: StatusCodes.Status413PayloadTooLarge })
            {
                throw new RefusalException(
                    StatusCodes.Status413PayloadTooLarge,
                    $"{name}: it is over the limit of {MemoryLimit.Amount(options.MaxUpload)} for an upload. Name it on the command line, or raise --max-upload."
                );
            }
            if (exception is IOException and not BadHttpRequestException)
                throw new RefusalException(StatusCodes.Status422UnprocessableEntity, message);
            throw;
        }
    }

    private async Task SampleAsync(HttpContext context, string name)
    {
        var sample = Samples.All.FirstOrDefault(sample => sample.Name == name) ?? throw Missing();
        await SendAsync(
            context,
            await bench.InTurnAsync<Members>(
                () =>
                {
                    var (image, truth) = Samples.Make(sample, bench.Files, context.RequestAborted);
                    return
                    [
                        ("truth", Described(truth)),
                        ("file", Described(image)),
                        ("steps", JsonElement.Parse(sample.Steps)),
                    ];
                },
                context.RequestAborted
            )
        );

        Members Described(ShelvedFile file) => Descriptions.Of(file, bench.Open(file, context.RequestAborted).Image);
    }

    private async Task RunAsync(HttpContext context)
    {
        Run run;
        try
        {
            var (request, _, _) = await RequestAsync(context);
            run = await bench.InTurnAsync(() => bench.Run(request, context.RequestAborted), context.RequestAborted);
        }
        catch (RecipeException exception)
        {
            run = new(null, [], exception);
        }

        await SendAsync(context, Descriptions.Of(run, bench.Files));
    }

    private async Task CommandAsync(HttpContext context)
    {
        var (request, step, output) = await RequestAsync(context);
        var run = await bench.InTurnAsync(() => bench.Run(request, context.RequestAborted), context.RequestAborted);
        step ??= request.Recipe.Steps.Count;
        if (
            run.Input is null
            || step < 1
            || step > run.Steps.Count
            || (
                output is not null && run.Steps[step.Value - 1].Result.Pictures.All(picture => picture.Output != output)
            )
        )
        {
            throw new RefusalException(
                StatusCodes.Status422UnprocessableEntity,
                "The recipe does not give that result."
            );
        }
        await SendAsync(
            context,
            [("text", CommandText.For(request, step.Value, output, run.Input.Pictures[0].Product.Image))]
        );
    }

    private async Task<(Request Request, int? Step, string? Output)> RequestAsync(HttpContext context)
    {
        try
        {
            var body = JsonElement.Parse(await BodyAsync(context));
            var others = body.TryGetProperty("files", out var files)
                ? files.EnumerateObject().ToDictionary(file => file.Name, file => bench.Files[file.Value.ToString()])
                : [];
            return (
                new(
                    Recipe.Parse(body.GetProperty("recipe").GetRawText()),
                    bench.Files[body.GetProperty("input").ToString()],
                    others
                ),
                body.TryGetProperty("step", out var step) ? step.GetInt32() : null,
                body.TryGetProperty("output", out var output) ? output.GetString() : null
            );
        }
        catch (Exception exception)
            when (exception
                    is JsonException
                        or KeyNotFoundException
                        or InvalidOperationException
                        or FormatException
                        or ArgumentException
            )
        {
            throw new RefusalException(
                StatusCodes.Status400BadRequest,
                "The request must be a JSON object with a recipe and an input."
            );
        }
    }
}
