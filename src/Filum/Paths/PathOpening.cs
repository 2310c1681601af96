using System.Numerics;
using Filum.Classical;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Paths;

/// <summary>A path opening with all its options, reduced to plain openings for a <see cref="PathEngine{T}"/>.</summary>
internal sealed class PathOpening : ILevelOperator
{
    /// <summary>
    /// With cycles, paths that count twice can only be swept, in a time that grows with the square of the length. This
    /// length is always taken, and a greater one as far as the square of its half, times a line's states, is allowed.
    /// </summary>
    private const int AllowedCompensatedLength = 2000;
    private const double AllowedCompensatedWork = 1e11;

    private readonly int length;
    private readonly PathOptions options;
    private readonly Adjacency[] adjacencies;
    private readonly Execution execution;

    public PathOpening(ImageSize size, int length, PathOptions options, Execution execution)
    {
        this.length = length;
        this.options = options;
        adjacencies = options.AdjacenciesFor(size);
        this.execution = execution;
        if (length < 1)
            throw new ArgumentOutOfRangeException(nameof(length), length, "A path has at least one pixel.");
        if (options.Missing >= length)
        {
            throw new ArgumentOutOfRangeException(
                nameof(options),
                $"{options.Missing} missing pixels leave nothing of a path of {length}."
            );
        }
        if (Pad > 0 && Pad > ThickestFrame(size))
        {
            throw new ArgumentOutOfRangeException(
                nameof(options),
                $"A frame around a {size} image can be at most {ThickestFrame(size)} thick."
            );
        }
    }

    /// <summary>Whether only the first pixel of each path is kept.</summary>
    public bool FirstPoints { get; init; }

    public PathAlgorithm Algorithm { get; init; }

    private bool IsCrossing => options.Border is PathBorder.Infinite or PathBorder.Compensate;

    /// <summary>The frame that matters: no path can cross one that is as thick as it is long.</summary>
    private int Pad =>
        (int)
            Math.Min(
                options.Pad,
                (length - 1L)
                    * adjacencies
                        .SelectMany(adjacency => adjacency.AllSteps)
                        .Max(step => Math.Max(Math.Max(Math.Abs(step.X), Math.Abs(step.Y)), Math.Abs(step.Z)))
            );

    /// <summary>The thickest frame that an image can have, and still be one.</summary>
    public static int ThickestFrame(ImageSize size)
    {
        int thickness = 0;
        while (SamplesWith(2.0 * (thickness + 1)) <= ImageSize.MaxCount)
            thickness++;
        return thickness;

        double SamplesWith(double frame) =>
            (size.Width + frame) * (size.Height + frame) * (size.IsVolume ? size.Depth + frame : 1);
    }

    public LevelImage<T> Apply<T>(LevelImage<T> levels)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        if (options.Gap == 0)
            return WithBorder(levels);
        var opened = WithBorder(FlatMorphology.DilateByBox(levels, options.Gap, execution));
        LevelImage.InBlocks(opened.Memory.Length, execution, block =>
            Pointwise.Min(opened.Samples[block], levels.Samples[block])
        );
        return opened;
    }

    /// <summary>About the most memory that <see cref="Apply"/> takes, the levels and the result included.</summary>
    public double WorkingBytes(ImageSize size, int sampleBytes)
    {
        int frame = 2 * Pad;
        size = new(size.Width + frame, size.Height + frame, size.IsVolume ? size.Depth + frame : 1);
        var methods = Array.ConvertAll(adjacencies, adjacency => new PathMethod(
            RulesOf(adjacency, size),
            size,
            length,
            sampleBytes,
            false,
            FirstPoints,
            Algorithm,
            execution
        ));
        int threads = Math.Min(execution.Threads, methods.Sum(method => method.Pieces));
        double copies = 3 + (IsCrossing ? 3.0 * methods.Max(method => method.Plan.Rules.States) : 0);
        return (copies * size.Count * sampleBytes)
            + (threads * methods.Max(method => method.Pieces > 0 ? method.PieceBytes() : 0));
    }

    /// <summary>
    /// Whether every pixel lies on a straight path of the length, so that none is left at the image's minimum for want
    /// of one.
    /// </summary>
    private bool FitsEverywhere(ImageSize size) =>
        !FirstPoints
        && adjacencies.Any(adjacency =>
            length
            <= adjacency.MainStep switch
            {
                (not 0, 0, 0) => size.Width,
                (0, not 0, 0) => size.Height,
                (0, 0, not 0) => size.Depth,
                _ => 0,
            }
        );

    /// <summary>No path can miss more pixels than it has in the image.</summary>
    private PathRules RulesOf(Adjacency adjacency, ImageSize size) =>
        new(adjacency, options.Constrained, (int)Math.Min(options.Missing, SweepPlan.LongestPossible(adjacency, size)));

    private LevelImage<T> WithBorder<T>(LevelImage<T> levels)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        int pad = Pad;
        var image = pad > 0 ? levels.Padded(pad, T.MaxValue) : levels;
        var result = image.Filled(
            FitsEverywhere(execution.Slab?.Whole ?? levels.Size) ? T.Zero : levels.Minimum(execution)
        );
        PathRules[] all = Array.ConvertAll(adjacencies, adjacency => RulesOf(adjacency.Below(pad), image.Size));
        if (options.Border == PathBorder.Compensate)
            Array.ForEach(all, rules => RequireSweepable(length, rules, image.Size));
        var engine = new PathEngine<T>(image, execution.Part(0, IsCrossing ? 0.3 : 1), Algorithm);
        foreach (var rules in all)
            engine.Add(rules, length, result, firstPoints: FirstPoints);
        engine.Run();
        if (IsCrossing)
        {
            for (int i = 0; i < all.Length; i++)
                AddCrossing(image, all[i], result, execution.Part(0.3, 1).Step(i, all.Length));
        }
        return pad > 0 ? result.Cropped(levels.Size) : result;
    }

    private static void RequireSweepable(int length, PathRules rules, ImageSize size)
    {
        double line = (double)size.Count / size.LongestSide;
        int most = Math.Max(AllowedCompensatedLength, 2 * (int)Math.Sqrt(AllowedCompensatedWork / line / rules.States));
        bool isTooLong = length > most && PathMethod.Sufficient(length / 2, rules, size) >= most / 2;
        if (isTooLong && PixelOrder.Find(rules.Adjacency, size) is null)
        {
            throw new ArgumentOutOfRangeException(
                nameof(length),
                $"Where steps form a cycle and the border is compensated, a path can have at most {most} pixels here."
            );
        }
    }

    /// <summary>
    /// A path that crosses the border needs only its last few pixels to be a plain path: one if it is endless, and half
    /// the length if it counts twice.
    /// </summary>
    private void AddCrossing<T>(LevelImage<T> image, PathRules rules, LevelImage<T> result, Execution part)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        int needed = options.Border == PathBorder.Infinite ? 1 : (int)((length + 1L) / 2);
        var crossing = new LevelImage<T>[2][];
        ParallelLoop.For(2, part.Part(0, 0.7), side =>
            crossing[side] = BorderPaths.Levels(image, rules, forward: side == 0, length, part.CancellationToken)
        );
        var engine = new PathEngine<T>(image, part.Part(0.7, 1), Algorithm);
        engine.Add(rules, needed, result, new(Starts: crossing[0]));
        engine.Add(rules, needed, result, new(Ends: crossing[1]));
        engine.Run();
    }
}
