using Filum.IO;

namespace Filum.Operations.Jobs;

/// <summary>The memory that a run may take.</summary>
/// <param name="Bytes">The limit, or null for none.</param>
internal sealed record MemoryLimit(long? Bytes)
{
    /// <summary>About what the runtime and the libraries take before any image is read.</summary>
    public const double ProcessBytes = 80 << 20;

    public static MemoryLimit None { get; } = new(Bytes: null);

    /// <summary>What is prudent where no limit is given: most of the machine's memory, or of its container's.</summary>
    public static long OfMachine => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4 * 3;

    /// <summary>What is taken already.</summary>
    public double Held { get; init; } = ProcessBytes;

    /// <summary>
    /// Whether this is one of several runs at once, which is tried again with more room if it does not fit.
    /// </summary>
    public bool IsShare { get; init; }

    public static string Amount(double bytes) =>
        bytes < 1 << 20 ? $"{(long)Math.Ceiling(bytes / 1024)}K"
        : bytes < 10L << 30 ? $"{(long)Math.Ceiling(bytes / (1 << 20))}M"
        : $"{(long)Math.Ceiling(bytes / (1 << 30))}G";

    /// <summary>The limit of each of several runs at once.</summary>
    public MemoryLimit SharedBy(int runs) =>
        runs == 1 ? this : new((long)(Math.Max((Bytes ?? OfMachine) - Held, 0) / runs)) { Held = 0, IsShare = true };

    public bool Allows(double bytes) => Bytes is not { } most || Held + bytes <= most;

    /// <summary>The refusal of work that it does not allow.</summary>
    public ImageFileException Refusal(Job job, double bytes, string more = "") =>
        new(
            job.Input ?? job.Output ?? "",
            $"'{job.Arguments.Operation.Name}' needs about {Amount(Held + bytes)} of memory for it, and {(Bytes is { } most ? $"--max-memory allows {most >> 20}M" : $"this machine can spare {Amount(OfMachine)}")}. {more}".TrimEnd(),
            ImageFileProblem.OverMemoryLimit
        );
}
