using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Paths;

/// <summary>Which algorithm computes an opening. All give the same result; tests choose each in turn.</summary>
internal enum PathAlgorithm
{
    Automatic,
    Sweep,

    /// <summary>The sweep with as many levels of checkpoints as will save any memory.</summary>
    FrugalSweep,

    /// <summary>
    /// <see cref="OrderedOpening{T}"/>, or with cycles <see cref="GraphOrderedOpening{T}"/>, wherever they apply.
    /// </summary>
    Ordered,
}

/// <summary>The choice of an algorithm for one plain opening, and what that will cost.</summary>
internal sealed class PathMethod
{
    /// <summary>The memory for a sweep's checkpoints, past which it takes more levels of them.</summary>
    private const long CheckpointBytes = 32 << 20;

    /// <summary>
    /// With cycles the image does not bound a path, and a sweep's time comes to grow with the square of the length.
    /// </summary>
    private const int MaxSweptCyclicLength = 1000;

    private readonly int sampleBytes;
    private readonly int levelRanges;

    public PathMethod(
        PathRules rules,
        ImageSize size,
        int length,
        int sampleBytes,
        bool hasEnds,
        bool firstPoints,
        PathAlgorithm algorithm,
        Execution execution
    )
    {
        length = Sufficient(length, rules, size);
        Plan = new(rules, size, length, sampleBytes);
        this.sampleBytes = sampleBytes;
        BudgetBytes = algorithm == PathAlgorithm.FrugalSweep ? 0 : CheckpointBytes;

        // The ordered algorithm is cut into ranges of levels for the threads, where a cone is diagonal and so slow.
        levelRanges =
            algorithm == PathAlgorithm.Ordered ? 3
            : Plan.Depth > 0 && execution.Threads > 1 ? Math.Min(execution.Threads + 1, 8)
            : 1;
        bool forced = algorithm == PathAlgorithm.Ordered;
        bool automatic = algorithm == PathAlgorithm.Automatic;
        bool ordered =
            !firstPoints
            && rules.Missing == 0
            && rules.Adjacency.Period == 1
            && length <= OrderedOpening<byte>.MaxLength
            && (forced || (automatic && IsLong(execution)));
        bool onGraph = forced || (automatic && length > MaxSweptCyclicLength);
        if (hasEnds || !Plan.HasRoom || !(ordered || onGraph))
            return;
        var order = PixelOrder.Find(rules.Adjacency, size);
        Order = ordered ? order : null;
        OnGraph = onGraph && order is null;
    }

    public SweepPlan Plan { get; }

    /// <summary>The order for <see cref="OrderedOpening{T}"/>, if that is the choice.</summary>
    public PixelOrder? Order { get; }

    /// <summary>Whether the image is to be treated as a general graph.</summary>
    public bool OnGraph { get; }

    /// <summary>A sweep's room for checkpoints.</summary>
    public long BudgetBytes { get; }

    /// <summary>Into how many pieces the work falls.</summary>
    public int Pieces =>
        !Plan.HasRoom ? 0
        : OnGraph ? 1
        : Order is not null ? levelRanges
        : Plan.TileCount;

    /// <summary>
    /// The length, up to that of a path that must have gone round a cycle. It could repeat that, so a longer one fits
    /// wherever it does.
    /// </summary>
    public static int Sufficient(int length, PathRules rules, ImageSize size) =>
        (int)Math.Min(length, (2.0 * (rules.Missing + 1) * (size.Count + 1)) + 1);

    /// <summary>About what a thread holds for one piece.</summary>
    public double PieceBytes()
    {
        var rules = Plan.Rules;
        double pixels = Plan.Size.Count;
        if (OnGraph)
        {
            return pixels
                * ((16.0 * rules.Adjacency.AllSteps.Count() / rules.Adjacency.Period) + (8.0 * rules.States) + 40);
        }
        if (Order is not null)
            return pixels * (sampleBytes + 4 + (4 * rules.Kinds));
        int[] tile = Plan.Tile(0).Sides;
        int depth = Plan.Depth;
        double line = (((tile[0] + Plan.Reach[0]) * (double)(tile[1] + Plan.Reach[1])) * sampleBytes) + Simd.MaxBytes;
        double wavefront = line * rules.States * Plan.Length;
        int times = int.CreateSaturating(Math.Max(0, tile[2] + (Plan.Skew * (Plan.Length - 1L))));
        long budget = (long)(Math.Max(BudgetBytes, 4 * line * tile[2]) / wavefront);
        long wavefronts = new CheckpointSchedule(times, depth, budget).MostWavefronts + depth + 2;
        return (2 * line * tile[2]) + (wavefront * wavefronts);
    }

    /// <summary>
    /// A sweep's time grows with the bytes that it computes for each pixel. Past this many, the ordered algorithm is
    /// faster.
    /// </summary>
    private bool IsLong(Execution execution)
    {
        int vectorBytes = execution.ActualVectorWidth switch
        {
            VectorWidth.Bits512 => 64,
            VectorWidth.Bits256 => 40,
            VectorWidth.Bits128 => 24,
            _ => sampleBytes,
        };
        double share = Plan.Depth > 0 ? 1 : 0.3;
        return share * Plan.Length * sampleBytes * Plan.Rules.States * 64 / vectorBytes >= 2000;
    }
}
