using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Graphs;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Paths;

/// <summary>
/// The opening of a graph for long paths. Vertices become gaps from the lowest level up, and each gets the level at
/// which its last long path went. It works on chains of at most L vertices: a long path that meets one covers a stretch
/// at its head or at its tail, so two numbers tell which of its vertices are still kept.
/// </summary>
internal sealed class GraphOrderedOpening<T>
    where T : unmanaged, INumber<T>, IMinMaxValue<T>
{
    /// <summary>The most lengths to keep for incomplete paths, at 24 bytes each.</summary>
    private const long MaxLengths = 1 << 28;

    private readonly ChainGraph chains;
    private readonly LevelImage<T> levels;
    private readonly LevelImage<T> result;
    private readonly int length;
    private readonly int missing;
    private readonly Execution execution;

    /// <summary>
    /// The paths that come before each chain, which first points do without, and those that come after it.
    /// </summary>
    private readonly GraphPathLengths? before;
    private readonly GraphPathLengths after;

    private readonly (int Head, int Tail)[] covered;
    private readonly bool[] closed;
    private readonly bool[] listed;
    private readonly List<int> changed = [];
    private readonly Action<int> list;

    public GraphOrderedOpening(
        ChainGraph chains,
        LevelImage<T> levels,
        int length,
        int missing,
        bool firstPoints,
        Execution execution
    )
    {
        if (missing > 0 && chains.Count * (missing + 1L) > MaxLengths)
        {
            throw new ArgumentOutOfRangeException(
                nameof(missing),
                $"{missing} missing vertices would take too much memory on this graph."
            );
        }
        this.chains = chains;
        this.levels = levels;
        this.length = length;
        this.missing = missing;
        this.execution = execution;
        before = firstPoints ? null : new(chains, forward: true, length, missing + 1);
        after = new(chains, forward: false, length, missing + 1);
        result = levels.Filled(T.Zero);
        covered = new (int, int)[chains.Count];
        closed = new bool[chains.Count];
        listed = new bool[chains.Count];
        list = List;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LevelImage<T> Run()
    {
        ReadOnlySpan<T> samples = levels.Samples;
        ReadOnlySpan<int> ascending = LevelSort.Ascending(samples).Span;
        for (int chain = 0; chain < chains.Count; chain++)
        {
            covered[chain] = (chains.Members[chain].Length, 0);
            covered[chain].Tail = before is null ? 0 : covered[chain].Head;
            List(chain);
        }

        for (int next = 0; next < ascending.Length; )
        {
            T level = samples[ascending[next]];
            for (; next < ascending.Length && samples[ascending[next]] == level; next++)
            {
                if (next % 4096 == 0)
                    execution.Report((double)next / ascending.Length);
                MakeGap(ascending[next]);
            }

            Settle(level);
        }

        if (before is null)
            LowerToChainEnds();
        Pointwise.Min(result.Samples, samples);
        execution.Report(1);
        return result;
    }

    private void MakeGap(int vertex)
    {
        int chain = chains.ChainOf[vertex];
        int place = chains.PlaceOf[vertex];
        if (closed[chain])
            return;
        before?.AddGap(chain, chains.Members[chain].Length - 1 - place);
        after.AddGap(chain, place);
        List(chain);
    }

    private void List(int chain)
    {
        if (!listed[chain])
            changed.Add(chain);
        listed[chain] = true;
    }

    /// <summary>Gives a level to the vertices that its gaps have uncovered.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Settle(T level)
    {
        before?.Settle(closed, list, execution.CancellationToken);
        after.Settle(closed, list, execution.CancellationToken);
        Span<T> target = result.Samples;
        foreach (int chain in changed)
        {
            var members = chains.Members[chain];
            var (head, tail) = before is null
                ? (Starting(chain, members.Length), 0)
                : Covered(before, chain, members.Length);
            foreach (int vertex in members[head..covered[chain].Head])
                target[vertex] = level;
            foreach (int vertex in members[^covered[chain].Tail..^tail])
                target[vertex] = level;

            // No long path will meet an uncovered chain again, so its lengths may be left too high. First points need
            // them still.
            covered[chain] = (head, tail);
            closed[chain] = before is not null && head == 0 && tail == 0;
            listed[chain] = false;
        }

        changed.Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int Head, int Tail) Covered(GraphPathLengths before, int chain, int size)
    {
        for (int left = missing - after.Gaps(chain).Length, m = 0; m <= left; m++)
        {
            if ((long)before.Entering(chain, m) + size + after.Entering(chain, left - m) >= length)
                return (size, size);
        }

        return (Stretch(before, after.Gaps(chain)), Stretch(after, before.Gaps(chain)));

        // How far in a long path gets from one side, to stop short of a gap.
        int Stretch(GraphPathLengths side, ReadOnlySpan<int> gaps)
        {
            int passed = gaps.Length - 1;
            while (passed >= 0 && (long)side.Entering(chain, missing - passed) + gaps[passed] < length)
                passed--;
            return passed < 0 ? 0 : gaps[passed];
        }
    }

    /// <summary>From how many of a chain's vertices a long path would start, if the chain itself had no gaps.</summary>
    private int Starting(int chain, int size) =>
        (int)Math.Clamp((long)size + after.Entering(chain, 0) - length + 1, 0, size);

    /// <summary>
    /// A path from a first point runs through all the rest of its chain. One that is a whole chain is never uncovered.
    /// </summary>
    private void LowerToChainEnds()
    {
        Span<T> samples = levels.Samples;
        Span<T> target = result.Samples;
        for (int chain = 0; chain < chains.Count; chain++)
        {
            var members = chains.Members[chain];
            T least = T.MaxValue;
            for (int place = members.Length - 1; place >= 0; place--)
            {
                least = T.Min(least, samples[members[place]]);
                target[members[place]] = place < covered[chain].Head ? least : T.Min(least, target[members[place]]);
            }
        }
    }
}
