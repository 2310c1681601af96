using System.Diagnostics;
using Filum.IO;
using Filum.Operations.Model;

namespace Filum.Operations.Jobs;

/// <summary>
/// One run of an operation on named values. A name is a file's, or that of an earlier result in a chain.
/// </summary>
/// <param name="Arguments">The operation and its options.</param>
/// <param name="Input">What to read, or null where the operation takes nothing.</param>
/// <param name="Output">The file to write, or null where it writes none.</param>
public sealed record Job(Arguments Arguments, string? Input, string? Output)
{
    /// <summary>Further files or folders, for an operation that <see cref="Model.Operation.TakesMany"/>.</summary>
    public IReadOnlyList<string> MoreInputs { get; init; } = [];

    /// <summary>The name by which later jobs take its main result, if any does.</summary>
    internal string? Result { get; init; }

    /// <summary>The other outputs that are kept for later jobs under their names, and not written.</summary>
    internal IReadOnlyList<OutputParameter> Kept { get; init; } = [];

    /// <summary>The names of all that it reads.</summary>
    internal IEnumerable<string> Reads =>
        Named<InputParameter>().Select(named => named.Path).Prepend(Input).OfType<string>().Concat(MoreInputs);

    /// <summary>The names of all that it keeps for later jobs.</summary>
    internal IEnumerable<string> Makes => Kept.Select(Arguments.Get).Prepend(Result).OfType<string>();

    private Operation Operation => Arguments.Operation;

    /// <summary>Loads the images, and applies the common options to them.</summary>
    internal OperationContext Prepare(
        JobSources sources,
        MemoryLimit limit,
        Execution execution,
        Action<string> note
    ) =>
        Explained(() =>
        {
            var inputs = new JobInputs(this, sources, limit, execution.Part(0, 0.1), note);
            var context = new OperationContext(Arguments, execution.Part(0.1, 1), note)
            {
                Source = inputs.Main,
                Network = inputs.Network,
                Others = inputs.Others,
                Files = inputs,
                Output = Output,
                Large = inputs.Large,
                WantsAll = sources.WantsAll,
            };
            return sources.Room is { } room ? context with { Room = room(context) } : context;
        });

    /// <summary>Loads the images, checks that the work fits, and does it.</summary>
    internal Outcome Compute(
        JobSources sources,
        MemoryLimit limit,
        Execution execution,
        Action<string> note,
        Times? times = null
    )
    {
        long started = Stopwatch.GetTimestamp();
        var context = Prepare(sources, limit, execution, note);
        times?.Read += Stopwatch.GetElapsedTime(started);
        started = Stopwatch.GetTimestamp();
        try
        {
            return Explained(() =>
            {
                if (context.Large is null)
                    context.Files?.RequireMemory(Operation.WorkingBytes(context));
                var outcome = Operation.Run(context);
                CheckFacts(outcome);
                return outcome;
            });
        }
        catch (TooLittleRoomException exception) when (context.Large is null && limit.Bytes is { } most)
        {
            throw limit.Refusal(this, most - limit.Held - context.Room.Bytes + exception.NeededBytes);
        }
        finally
        {
            times?.Compute += Stopwatch.GetElapsedTime(started);
        }
    }

    /// <summary>The parts of an outcome that later jobs can take, by name.</summary>
    internal IEnumerable<(string Name, Product Product)> ResultsOf(Outcome outcome)
    {
        if (Result is not null && outcome.Main is { } main)
            yield return (Result, main);
        foreach (var parameter in Kept)
            yield return (Arguments.Get(parameter), outcome.Others[parameter]);
    }

    /// <summary>Whether its main result is an image that has a name.</summary>
    internal bool MakesImage => Result is not null && Operation.Gives == ValueKind.Image;

    /// <summary>How its files are to be read. Until it is given one of each frame, it reads the first.</summary>
    internal ReadOptions ReadOptions(MemoryLimit limit) =>
        new()
        {
            Frame = Arguments.TryGet(CommonParameters.Frame, out int frame) ? Math.Max(frame, 0) : null,
            Series = Arguments.TryGet(CommonParameters.Series, out int series) ? series : null,
            Level = Arguments.TryGet(CommonParameters.Level, out int level) ? level : null,
            HoldsMatrices = Operation.Input == InputKind.Matrices,
            MaxBytes = limit.Bytes,
        };

    /// <summary>The files that parameters of one kind name.</summary>
    internal IEnumerable<(T Parameter, string Path)> Named<T>()
        where T : Parameter<string> =>
        Operation
            .OwnParameters.OfType<T>()
            .Where(Arguments.IsGiven)
            .Select(parameter => (parameter, Arguments.Get(parameter)));

    /// <summary>
    /// Does something, and gives its failures the name of the image or the option that they are about.
    /// </summary>
    internal T Explained<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (UnusableImageException exception)
        {
            throw new IOException(
                $"{(exception.Parameter is { } source ? Arguments.Get(source) : Input ?? Output)}: {exception.Message}",
                exception
            );
        }
        catch (ImageFileException exception) when (exception.Problem == ImageFileProblem.NeedsFrame)
        {
            throw new UsageException($"{exception.Message} The option is --frame N, or --frame each for them all.");
        }
        catch (ImageFileException exception)
            when (exception.Problem is ImageFileProblem.NeedsSeries or ImageFileProblem.NeedsLevel)
        {
            throw new UsageException(exception.Message);
        }
    }

    private void CheckFacts(Outcome outcome)
    {
        var stated = Operation.Facts;
        foreach (var (name, value) in outcome.Facts)
        {
            if (!stated.Any(fact => fact.Name == name && fact.Admits(value)))
            {
                throw new InvalidOperationException(
                    $"'{Operation.Name}' reports {name}, which its Facts do not list with that kind."
                );
            }
        }
    }
}

/// <summary>Where the time of a run went.</summary>
internal sealed class Times
{
    public TimeSpan Read { get; set; }

    public TimeSpan Compute { get; set; }

    public TimeSpan Write { get; set; }
}
