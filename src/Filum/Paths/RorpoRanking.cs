using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Classical;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Paths;

/// <summary>
/// Raises a <see cref="Rorpo"/> response, length by length. All lengths share one plane of memory for each cone.
/// </summary>
/// <typeparam name="T">The type of the levels.</typeparam>
/// <typeparam name="TValue">
/// The type of their differences: the same, or <see cref="float"/> for the levels of floats.
/// </typeparam>
internal sealed class RorpoRanking<T, TValue>
    where T : unmanaged, INumber<T>, IMinMaxValue<T>
    where TValue : unmanaged, INumber<TValue>, IMinMaxValue<TValue>
{
    private readonly LevelImage<T> levels;
    private readonly LevelImage<T> walked;
    private readonly LevelImage<T>[] planes;
    private readonly PathRules[] cones;
    private readonly Image<TValue> response;
    private readonly RorpoDirections? directions;
    private readonly T least;

    public RorpoRanking(
        LevelImage<T> levels,
        RorpoOptions options,
        Image<TValue> response,
        RorpoDirections? directions,
        Execution execution
    )
    {
        var size = levels.Size;
        this.levels = levels;
        this.response = response;
        this.directions = directions;
        walked = options.Gap > 0 ? FlatMorphology.DilateByBox(levels, options.Gap, execution) : levels;
        least = walked.Minimum(execution);
        cones = Array.ConvertAll(new PathOptions().AdjacenciesFor(size), cone => new PathRules(
            cone,
            options.Constrained,
            missing: 0
        ));
        planes = Array.ConvertAll(cones, _ => new LevelImage<T>(
            LargeMemory.Uninitialized<T>(levels.Memory.Length),
            size
        ));
    }

    // Once a volume's openings are ranked, their planes hold what the terms of the limit cases need.
    private LevelImage<T> Fourth => planes[0];

    private LevelImage<T> Fifth => planes[1];

    private LevelImage<T> Sixth => planes[2];

    private LevelImage<T> BestFour => planes[3];

    private LevelImage<T> Diagonals => planes[4];

    /// <summary>The set of cones that a pixel has if one of those terms wins.</summary>
    private LevelImage<T> LimitCones => planes[5];

    public void Add(int length, Execution execution)
    {
        int count = levels.Memory.Length;
        var quiet = execution with { Progress = null };
        ParallelLoop.For(planes.Length, quiet, cone => planes[cone].Samples.Fill(least));
        var engine = new PathEngine<T>(walked, execution.Part(0, 0.8));
        for (int cone = 0; cone < cones.Length; cone++)
            engine.Add(cones[cone], length, planes[cone]);
        engine.Run();

        ParallelLoop.For(
            ParallelLoop.Blocks(count, RorpoRanks<T, TValue>.Capacity),
            quiet,
            () => new RorpoRanks<T, TValue>(planes.Length, execution.ActualVectorWidth),
            Rank
        );
        if (levels.Size.IsVolume)
        {
            Reconstruction.Dilate(Fifth, Fourth, 18, execution.Part(0.8, 0.9));
            Reconstruction.Dilate(Sixth, Fourth, 18, execution.Part(0.9, 0.99));
            LevelImage.InBlocks(count, execution, block =>
            {
                AddLimitCase(BestFour, Fifth, block);
                AddLimitCase(Diagonals, Sixth, block);
            });
        }

        execution.Report(1);
    }

    /// <summary>Raises one block of the response to R₁ − R₄.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Rank(int index, RorpoRanks<T, TValue> ranks)
    {
        int start = index * RorpoRanks<T, TValue>.Capacity;
        var block = start..(start + Math.Min(RorpoRanks<T, TValue>.Capacity, levels.Memory.Length - start));
        ranks.Compute(planes, levels, block);
        if (levels.Size.IsVolume)
        {
            ranks.Ranked(3).CopyTo(Fourth.Samples[block]);
            ranks.Ranked(4).CopyTo(Fifth.Samples[block]);
            ranks.Ranked(5).CopyTo(Sixth.Samples[block]);
            ranks.BestFour.CopyTo(BestFour.Samples[block]);
            ranks.Diagonals.CopyTo(Diagonals.Samples[block]);
            if (directions is not null)
                ranks.LimitCones(LimitCones.Samples[block]);
        }

        var contrasts = ranks.Contrasts();
        var best = response.Samples[block];
        if (directions is not null)
        {
            var sets = directions.ConeSets[block];
            for (int i = 0; i < best.Length; i++)
            {
                if (contrasts[i] > best[i])
                    sets[i] = ranks.LeadingCones(i);
            }
        }

        Pointwise.Max(best, contrasts);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddLimitCase(LevelImage<T> upper, LevelImage<T> lower, Range block)
    {
        var contrasts = RorpoRanks<T, TValue>.Excess(upper.Samples[block], lower.Samples[block]);
        var best = response.Samples[block];
        if (directions is not null)
        {
            var sets = directions.ConeSets[block];
            var limitCones = LimitCones.Samples[block];
            for (int i = 0; i < best.Length; i++)
            {
                if (contrasts[i] > best[i])
                    sets[i] = byte.CreateTruncating(limitCones[i]);
            }
        }

        Pointwise.Max(best, contrasts);
    }
}
