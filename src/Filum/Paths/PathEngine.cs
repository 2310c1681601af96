using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Paths;

/// <summary>
/// Collects path openings of one image, chooses an algorithm for each, and shares all their work among the threads.
/// </summary>
internal sealed class PathEngine<T>(
    LevelImage<T> levels,
    Execution execution,
    PathAlgorithm algorithm = PathAlgorithm.Automatic
) : IVectorKernel<T>
    where T : unmanaged, INumber<T>, IMinMaxValue<T>
{
    private readonly List<(
        PathRules Rules,
        int Length,
        PixelOrder Order,
        int Part,
        int Parts,
        LevelImage<T> Target
    )> ordered = [];
    private readonly List<(PathRules Rules, int Length, bool FirstPoints, LevelImage<T> Target)> graphs = [];
    private readonly List<(
        PathMethod Method,
        int Tile,
        PathEnds<T> Ends,
        bool FirstPoints,
        LevelImage<T> Target
    )> tiles = [];

    /// <summary>
    /// Asks for a target to be raised to an opening, or to the first points of its paths. Several may share a target.
    /// </summary>
    public void Add(
        PathRules rules,
        int length,
        LevelImage<T> target,
        PathEnds<T>? ends = null,
        bool firstPoints = false
    )
    {
        var method = new PathMethod(
            rules,
            levels.Size,
            length,
            Unsafe.SizeOf<T>(),
            ends is not null,
            firstPoints,
            algorithm,
            execution
        );
        if (method.Order is { } order)
        {
            for (int part = 0; part < method.Pieces; part++)
                ordered.Add((rules, method.Plan.Length, order, part, method.Pieces, target));
        }
        else if (method.OnGraph)
        {
            graphs.Add((rules, method.Plan.Length, firstPoints, target));
        }
        else
        {
            for (int tile = 0; tile < method.Pieces; tile++)
                tiles.Add((method, tile, ends ?? new(), firstPoints, target));
        }
    }

    /// <summary>Does all that was asked for.</summary>
    public void Run()
    {
        foreach (var (rules, length, firstPoints, target) in graphs)
        {
            var opening = new GraphPathOpening(
                rules.Adjacency.ToGraph(levels.Size, execution.Part(0, 0.1)),
                length,
                rules.Missing,
                execution.Part(0.1, 1)
            )
            {
                FirstPoints = firstPoints,
            };
            Pointwise.Max(target.Samples, opening.Apply(levels).Samples);
        }

        Simd.Run(execution, this);
    }

    void IVectorKernel<T>.Run<TV>()
    {
        var ascending = ordered.Count > 0 ? LevelSort.Ascending<T>(levels.Samples) : default;

        // The longest pieces of work go first, so that the threads finish together.
        var ranges = ordered.OrderByDescending(task => task.Parts).ThenBy(task => task.Part).ToArray();
        var queue = tiles.OrderByDescending(task => task.Method.Plan.Depth).ToArray();
        ParallelLoop.For(
            ordered.Count + queue.Length,
            execution,
            () => new Workspace<T>(),
            (index, workspace) =>
            {
                if (index < ordered.Count)
                {
                    var (rules, length, order, part, parts, image) = ranges[index];
                    var pixels = ascending.Span[StartOf(part, parts)..StartOf(part + 1, parts)];
                    using var opening = pixels.IsEmpty ? null : new OrderedOpening<T>(levels, rules, length);
                    opening?.Open(pixels, order, image, execution.CancellationToken);
                    return;
                }

                var (method, tile, ends, firstPoints, target) = queue[index - ordered.Count];
                using var sweep = new TileSweep<T, TV>(
                    method.Plan,
                    tile,
                    levels,
                    ends,
                    method.BudgetBytes,
                    workspace,
                    execution.CancellationToken
                );
                if (firstPoints)
                    sweep.FirstPoints();
                else
                    sweep.Open();
                sweep.MergeInto(target);
            }
        );

        // Most of the work is in the lower half of the pixels, after which few long paths are left. A range holds whole
        // levels.
        int StartOf(int part, int parts)
        {
            int start = part == parts ? ascending.Length : (int)((long)ascending.Length * part / (2 * parts));
            while (
                start > 0
                && start < ascending.Length
                && levels.Samples[ascending.Span[start]] == levels.Samples[ascending.Span[start - 1]]
            )
            {
                start++;
            }
            return start;
        }
    }
}
