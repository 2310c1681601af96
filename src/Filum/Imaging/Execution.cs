using System.Runtime.Intrinsics;

namespace Filum.Imaging;

/// <summary>
/// How a long operation runs: its cancellation, progress, threads and vector width. None of them changes a result.
/// The default uses the whole machine, and a <see cref="System.Threading.CancellationToken"/> converts to one.
/// </summary>
public readonly record struct Execution
{
    /// <summary>Stops the operation with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; init; }

    /// <summary>Receives the fraction done, from 0 to 1, on the thread that called the operation.</summary>
    public IProgress<double>? Progress { get; init; }

    /// <summary>The most threads to use; 0 for one per processor.</summary>
    public int MaxThreads
    {
        get;
        init =>
            field =
                value >= 0
                    ? value
                    : throw new ArgumentOutOfRangeException(
                        nameof(MaxThreads),
                        value,
                        "The number of threads cannot be negative."
                    );
    }

    /// <summary>The vectors that kernels use. A width that the processor lacks is emulated, slowly.</summary>
    public VectorWidth VectorWidth { get; init; }

    /// <summary>The number of threads to use.</summary>
    public int Threads => MaxThreads > 0 ? MaxThreads : Environment.ProcessorCount;

    /// <summary>The width that is used: never <see cref="VectorWidth.Widest"/>.</summary>
    public VectorWidth ActualVectorWidth =>
        VectorWidth != VectorWidth.Widest ? VectorWidth
        : Vector512.IsHardwareAccelerated ? VectorWidth.Bits512
        : Vector256.IsHardwareAccelerated ? VectorWidth.Bits256
        : Vector128.IsHardwareAccelerated ? VectorWidth.Bits128
        : VectorWidth.Scalar;

    /// <summary>Where the operation's image is part of a larger one.</summary>
    internal Slab? Slab { get; init; }

    /// <summary>An execution that only has a token.</summary>
    public static implicit operator Execution(CancellationToken cancellationToken) =>
        new() { CancellationToken = cancellationToken };

    /// <summary>
    /// The execution of a part of the work, whose progress from 0 to 1 counts as <paramref name="from"/> to
    /// <paramref name="to"/> here.
    /// </summary>
    public Execution Part(double from, double to) =>
        Progress is null ? this : this with { Progress = new PartOf(Progress, from, to) };

    /// <summary>The execution of one of several equal parts.</summary>
    public Execution Step(long index, long count) => Part((double)index / count, (index + 1.0) / count);

    /// <summary>Throws if the operation is canceled, and else reports the fraction done.</summary>
    public void Report(double fraction)
    {
        CancellationToken.ThrowIfCancellationRequested();
        Progress?.Report(fraction);
    }

    private sealed class PartOf(IProgress<double> whole, double from, double to) : IProgress<double>
    {
        public void Report(double value) => whole.Report(value >= 1 ? to : from + (value * (to - from)));
    }
}

/// <summary>The width of the vectors that kernels use.</summary>
public enum VectorWidth
{
    /// <summary>The widest that the processor runs well.</summary>
    Widest,

    /// <summary>No vectors.</summary>
    Scalar,

    /// <summary>128 bits, as in SSE and Neon.</summary>
    Bits128,

    /// <summary>256 bits, as in AVX2.</summary>
    Bits256,

    /// <summary>512 bits, as in AVX-512.</summary>
    Bits512,
}
