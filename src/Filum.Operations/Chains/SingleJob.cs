using Filum.Operations.Jobs;
using Filum.Operations.Model;

namespace Filum.Operations.Chains;

/// <summary>Runs one job, as a command does: it is a chain of one.</summary>
public static class SingleJob
{
    /// <summary>Reads, computes, and writes all the outputs or none.</summary>
    /// <param name="job">The job.</param>
    /// <param name="execution">
    /// Cancellation and progress; <c>--threads</c> and <c>--max-memory</c> are applied here.
    /// </param>
    /// <exception cref="UsageException">The options are wrong.</exception>
    /// <exception cref="IOException">A file cannot be used; the message names it.</exception>
    public static JobReport Run(this Job job, Execution execution)
    {
        long? limit = job.Arguments.TryGet(CommonParameters.MaxMemory, out long bytes) ? bytes : null;
        int threads = job.Arguments.GetOrChoose(CommonParameters.Threads, () => execution.Threads);
        if (SeriesJob.Run(job, new(limit), execution with { MaxThreads = threads }) is { } ofSeries)
            return ofSeries;
        var chain = new Chain([job], new(limit));
        chain.Run(execution with { MaxThreads = threads });

        var (arguments, facts) = chain.Done[0];
        arguments.GetOrChoose(CommonParameters.Threads, () => execution.Threads);
        var times = chain.Times;
        return new(job with { Arguments = arguments }, facts, chain.Notes, times.Read, times.Compute, times.Write)
        {
            Slabs = chain.Slabs,
        };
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
