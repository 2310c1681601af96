using System.Diagnostics;
using Filum.IO;
using Filum.Operations.Jobs;
using Filum.Operations.Model;
using Filum.Operations.Recipes;
using Filum.Operations.Studies;
using Microsoft.AspNetCore.Http;

namespace Filum.Explorer;

/// <summary>A recipe on a file, as the page asks for it.</summary>
/// <param name="Recipe">The steps.</param>
/// <param name="Input">The file.</param>
/// <param name="Others">The files that the recipe's other names stand for. No other name is read.</param>
internal sealed record Request(Recipe Recipe, ShelvedFile Input, IReadOnlyDictionary<string, ShelvedFile> Others);

/// <summary>How far a run came.</summary>
/// <param name="Input">The input, as the first step read it.</param>
/// <param name="Steps">The finished steps, and whether each was known already.</param>
/// <param name="Failure">What stopped the next one, if anything.</param>
internal sealed record Run(Result? Input, IReadOnlyList<(Result Result, bool WasCached)> Steps, Exception? Failure);

/// <summary>
/// Runs the page's recipes, one at a time, by the jobs that <c>filum run</c> would make of them. A result's key is a
/// hash of all that it depends on, so a change is computed from its own step on.
/// </summary>
internal sealed class Workbench(ExplorerOptions options) : IDisposable
{
    private readonly SemaphoreSlim turn = new(1);

    public FileShelf Files { get; } = new(4 * options.MaxUpload);

    public ResultCache Cache { get; } = new(options.MaxMemory / 4.0);

    public bool IsBusy => turn.CurrentCount == 0;

    private MemoryLimit Limit =>
        new(options.MaxMemory) { Held = MemoryLimit.ProcessBytes + (options.MaxMemory / 4.0) + Cache.Excess };

    /// <summary>Does some work once no other is being done.</summary>
    public async Task<T> InTurnAsync<T>(Func<T> work, CancellationToken cancellation)
    {
        await turn.WaitAsync(cancellation);
        try
        {
            // On a thread of its own, so that the pool stays free for the kernels' helpers and for other requests.
            return await Task.Factory.StartNew(
                work,
                cancellation,
                TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously,
                TaskScheduler.Default
            );
        }
        finally
        {
            turn.Release();
        }
    }

    /// <summary>Reads a file, and of a time series its first frame.</summary>
    public (ShelvedFile File, SourceImage Image) Open(ShelvedFile file, CancellationToken cancellation)
    {
        Cache.BeginRun();
        try
        {
            return (file, Load(file, new(), cancellation).Source!);
        }
        catch (ImageFileException exception) when (exception.Problem == ImageFileProblem.NeedsFrame)
        {
            return (file, Load(file, new() { Frame = 0 }, cancellation).Source!);
        }
    }

    public Run Run(Request request, CancellationToken cancellation)
    {
        var execution = new Execution { CancellationToken = cancellation, MaxThreads = options.Threads };
        var held = new HeldValues();
        Dictionary<string, string> keys = [];
        List<(Result, bool)> steps = [];
        Result? input = null;
        Cache.BeginRun();
        try
        {
            foreach (var job in JobsOf(request))
            {
                input ??= job.Explained(() => Load(request.Input, job.ReadOptions(MemoryLimit.None), cancellation));
                string key = KeyOf(job, name => keys.GetValueOrDefault(name, name));
                bool wasCached = Cache.Find(key) is not null;
                var result = Cache.Use(key, () => Compute(key, job));
                foreach (var (name, product) in job.ResultsOf(result.Outcome!))
                {
                    held.Keep(name, product);
                    var picture = result.Pictures.FirstOrDefault(picture => ReferenceEquals(picture.Product, product));
                    keys[name] = picture is null ? $"{key} {name}" : result.KeyOf(picture);
                }
                steps.Add((result, wasCached));
            }

            return new(input, steps, null);
        }
        catch (Exception exception) when (exception is not (OperationCanceledException or RefusalException))
        {
            return new(input, steps, exception);
        }

        SourceImage ImageOf(string name, ReadOptions reading, Execution _) =>
            held.Images.GetValueOrDefault(name) ?? Load(Files[name], reading, cancellation).Source!;

        Result Compute(string key, Job job)
        {
            List<string> notes = [];
            long started = Stopwatch.GetTimestamp();
            var outcome = job.Compute(new(ImageOf, held.Tables) { WantsAll = true }, Limit, execution, notes.Add);
            return Result.Of(key, job.Arguments, outcome, notes, Stopwatch.GetElapsedTime(started));
        }
    }

    /// <summary>The picture of a key that a run gave.</summary>
    public Picture PictureOf(string key) =>
        key.Split('.') is [var result, var number] && int.TryParse(number, out int index)
            ? ResultOf(result).Pictures.ElementAtOrDefault(index) ?? throw Gone()
            : throw new RefusalException(
                StatusCodes.Status404NotFound,
                "That is not the key of an image. A step lists those under images."
            );

    public Result ResultOf(string key) => Cache.Find(key) ?? throw Gone();

    public void Dispose()
    {
        Files.Dispose();
        turn.Dispose();
    }

    /// <summary>The jobs name files by their ids.</summary>
    private static Job[] JobsOf(Request request)
    {
        foreach (var step in request.Recipe.Steps)
        {
            foreach (
                var parameter in step.Operation.OwnParameters.OfType<InputParameter>().Where(step.Arguments.IsGiven)
            )
            {
                if (step.Arguments.Get(parameter) is not ['@', ..] and var name && !request.Others.ContainsKey(name))
                {
                    throw new RecipeException(
                        $"names {name}, and the page reads only the files that you open in it. Choose \"Open a file\" here.",
                        step.Number,
                        parameter.Name
                    );
                }
            }
        }

        return request.Recipe.JobsFor(request.Input.Id, name => request.Others[name].Id, name => name);
    }

    /// <summary>The names of outputs change no result, but for the forms of text that they ask for.</summary>
    private static string KeyOf(Job job, Func<string, string> keyOf) =>
        Study.Hash(
            JsonText
                .Element(
                    job.Arguments.Operation.AllParameters.Where(job.Arguments.IsGiven)
                        .Select(parameter =>
                            (
                                parameter.Name,
                                (object?)(
                                    parameter is OutputParameter ? FormOf(job.Arguments.Texts[parameter.Name])
                                    : parameter is InputParameter ? keyOf(job.Arguments.Texts[parameter.Name])
                                    : job.Arguments.Texts[parameter.Name]
                                )
                            )
                        )
                        .Prepend((job.Arguments.Operation.Name, keyOf(job.Input ?? "")))
                )
                .GetRawText()
        )[..24];

    private static string FormOf(string output) =>
        ChartFile.NamesText(output) || NetworkFile.NamesNetwork(output) ? Path.GetExtension(output) : "";

    private static RefusalException Gone() => new(StatusCodes.Status410Gone, "That result is no longer held.");

    private Result Load(ShelvedFile file, ReadOptions reading, CancellationToken cancellation)
    {
        string key = Study.Hash($"{file.Id} {reading.Frame} {reading.Series} {reading.Level} {reading.HoldsMatrices}")[
            ..24
        ];
        return Cache.Use(key, () =>
        {
            long room = (long)Math.Max(0, options.MaxMemory - Limit.Held) / 2;
            var source = JobInputs.FromFile(
                file.Path,
                reading with
                {
                    FollowsReferences = file.IsGiven,
                    MaxBytes = room,
                },
                new() { CancellationToken = cancellation, MaxThreads = options.Threads }
            );
            return new(key, [new(null, null, new(source.Image))], source.Notes) { Source = source };
        });
    }
}
