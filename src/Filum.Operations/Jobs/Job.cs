using System.Diagnostics;
using Filum.IO;

namespace Filum.Operations;

/// <summary>
/// One run of an operation on named images. A name is a file's, or that of an earlier result in a <see cref="Chain"/>.
/// </summary>
/// <param name="Arguments">The operation and its options.</param>
/// <param name="Input">What to read, or null where the operation takes nothing.</param>
/// <param name="Output">The file to write, or null where it writes none.</param>
public sealed record Job(Arguments Arguments, string? Input, string? Output)
{
    /// <summary>The name by which later jobs take its image, if it makes one.</summary>
    internal string? Result { get; init; }

    /// <summary>The other outputs that are kept for later jobs under their names, and not written.</summary>
    internal IReadOnlyList<OutputParameter> Kept { get; init; } = [];

    /// <summary>The names of all that it reads.</summary>
    internal IEnumerable<string> Reads =>
        Named<InputParameter>().Select(named => named.Path).Prepend(Input).OfType<string>();

    /// <summary>The names of all that it keeps for later jobs.</summary>
    internal IEnumerable<string> Makes => Kept.Select(Arguments.Get).Prepend(Result).OfType<string>();

    private Operation Operation => Arguments.Operation;

    /// <summary>Runs it from files to files: it reads, computes, and writes all the outputs or none.</summary>
    /// <param name="execution">
    /// Cancellation and progress; <c>--threads</c> and <c>--max-memory</c> are applied here.
    /// </param>
    /// <exception cref="UsageException">The options are wrong.</exception>
    /// <exception cref="IOException">A file cannot be used; the message names it.</exception>
    public JobReport Run(Execution execution)
    {
        var chain = new Chain([this], new(Arguments.TryGet(CommonParameters.MaxMemory, out long limit) ? limit : null));
        chain.Run(
            execution with
            {
                MaxThreads = Arguments.GetOrChoose(CommonParameters.Threads, () => execution.Threads),
            }
        );
        var (arguments, facts) = chain.Done[0];
        arguments.GetOrChoose(CommonParameters.Threads, () => execution.Threads);
        return new(
            this with
            {
                Arguments = arguments,
            },
            facts,
            chain.Notes,
            chain.Times.Read,
            chain.Times.Compute,
            chain.Times.Write
        )
        {
            Slabs = chain.Slabs,
        };
    }

    /// <summary>Loads the images, and applies the common options to them.</summary>
    internal OperationContext Prepare(ImageLoader load, MemoryLimit limit, Execution execution, Action<string> note) =>
        Explained(() =>
        {
            var inputs = new JobInputs(this, load, limit, execution.Part(0, 0.1), note);
            return new OperationContext(Arguments, execution.Part(0.1, 1), note)
            {
                Source = inputs.Main,
                Others = inputs.Others,
                Files = inputs,
            };
        });

    /// <summary>Loads the images, checks that the work fits, and does it.</summary>
    internal Outcome Compute(
        ImageLoader load,
        MemoryLimit limit,
        Execution execution,
        Action<string> note,
        Times? times = null
    )
    {
        long started = Stopwatch.GetTimestamp();
        var context = Prepare(load, limit, execution, note);
        times?.Read += Stopwatch.GetElapsedTime(started);
        started = Stopwatch.GetTimestamp();
        try
        {
            return Explained(() =>
            {
                context.Files?.RequireMemory(Operation.WorkingBytes(context));
                return Operation.Run(context);
            });
        }
        finally
        {
            times?.Compute += Stopwatch.GetElapsedTime(started);
        }
    }

    /// <summary>The images of an outcome that later jobs can take, by name.</summary>
    internal IEnumerable<(string Name, ImageProduct Product)> ResultsOf(Outcome outcome)
    {
        if (Result is not null && outcome.Main is ImageProduct main)
            yield return (Result, main);
        foreach (var parameter in Kept)
            yield return (Arguments.Get(parameter), (ImageProduct)outcome.Others[parameter]);
    }

    /// <summary>How its files are to be read.</summary>
    internal ReadOptions ReadOptions(MemoryLimit limit) =>
        new()
        {
            Frame = Arguments.TryGet(CommonParameters.Frame, out int frame) ? frame : null,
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
            throw new UsageException($"{exception.Message} The option is --frame N.");
        }
    }
}

/// <summary>What a <see cref="Job"/> did.</summary>
/// <param name="Job">The job, whose arguments now hold the automatic values too.</param>
/// <param name="Facts">What the operation reported.</param>
/// <param name="Notes">What the user should be told.</param>
/// <param name="Read">The time to read the inputs.</param>
/// <param name="Compute">The time of the operation.</param>
/// <param name="Write">The time to write the outputs.</param>
public sealed record JobReport(
    Job Job,
    IReadOnlyDictionary<string, object?> Facts,
    IReadOnlyList<string> Notes,
    TimeSpan Read,
    TimeSpan Compute,
    TimeSpan Write
)
{
    /// <summary>How many slabs the image was cut into; 1 where it was held whole.</summary>
    public int Slabs { get; init; } = 1;
}

/// <summary>Where the time of a run went.</summary>
internal sealed class Times
{
    public TimeSpan Read { get; set; }

    public TimeSpan Compute { get; set; }

    public TimeSpan Write { get; set; }
}
