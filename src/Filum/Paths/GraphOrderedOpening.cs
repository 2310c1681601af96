using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Graphs;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Paths;

/// <summary>
/// The opening of a graph for long paths. Vertices become gaps from the lowest level up, and each gets the level at
/// which its last long path went. It works on corridors of at most L vertices: a long path that meets one covers a
/// stretch at its head or at its tail, so two numbers tell which of its vertices are still kept.
/// </summary>
internal sealed class GraphOrderedOpening<T>
    where T : unmanaged, INumber<T>, IMinMaxValue<T>
{
    /// <summary>The most lengths to keep for incomplete paths, at 24 bytes each.</summary>
    private const long MaxLengths = 1 << 28;

    private readonly CorridorGraph corridors;
    private readonly LevelImage<T> levels;
    private readonly LevelImage<T> result;
    private readonly int length;
    private readonly int missing;
    private readonly Execution execution;

    /// <summary>
    /// The paths that come before each corridor, which first points do without, and those that come after it.
    /// </summary>
    private readonly GraphPathLengths? before;
    private readonly GraphPathLengths after;

    private readonly (int Head, int Tail)[] covered;
    private readonly bool[] closed;
    private readonly bool[] listed;
    private readonly List<int> changed = [];
    private readonly Action<int> list;

    public GraphOrderedOpening(
        CorridorGraph corridors,
        LevelImage<T> levels,
        int length,
        int missing,
        bool firstPoints,
        Execution execution
    )
    {
        if (missing > 0 && corridors.Count * (missing + 1L) > MaxLengths)
        {
            throw new ArgumentOutOfRangeException(
                nameof(missing),
                $"{missing} missing vertices would take too much memory on this graph. "
                    + $"At most {Math.Max(0, (MaxLengths / corridors.Count) - 1)} can be missing."
            );
        }
        this.corridors = corridors;
        this.levels = levels;
        this.length = length;
        this.missing = missing;
        this.execution = execution;
        before = firstPoints ? null : new(corridors, forward: true, length, missing + 1);
        after = new(corridors, forward: false, length, missing + 1);
        result = levels.Filled(T.Zero);
        covered = new (int, int)[corridors.Count];
        closed = new bool[corridors.Count];
        listed = new bool[corridors.Count];
        list = List;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LevelImage<T> Run()
    {
        ReadOnlySpan<T> samples = levels.Samples;
        ReadOnlySpan<int> ascending = LevelSort.Ascending(samples).Span;
        for (int corridor = 0; corridor < corridors.Count; corridor++)
        {
            covered[corridor] = (corridors.Members[corridor].Length, 0);
            covered[corridor].Tail = before is null ? 0 : covered[corridor].Head;
            List(corridor);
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
            LowerToCorridorEnds();
        Pointwise.Min(result.Samples, samples);
        execution.Report(1);
        return result;
    }

    private void MakeGap(int vertex)
    {
        int corridor = corridors.CorridorOf[vertex];
        int place = corridors.PlaceOf[vertex];
        if (closed[corridor])
            return;
        before?.AddGap(corridor, corridors.Members[corridor].Length - 1 - place);
        after.AddGap(corridor, place);
        List(corridor);
    }

    private void List(int corridor)
    {
        if (!listed[corridor])
            changed.Add(corridor);
        listed[corridor] = true;
    }

    /// <summary>Gives a level to the vertices that its gaps have uncovered.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Settle(T level)
    {
        before?.Settle(closed, list, execution.CancellationToken);
        after.Settle(closed, list, execution.CancellationToken);
        Span<T> target = result.Samples;
        foreach (int corridor in changed)
        {
            var members = corridors.Members[corridor];
            var (head, tail) = before is null
                ? (Starting(corridor, members.Length), 0)
                : Covered(before, corridor, members.Length);
            foreach (int vertex in members[head..covered[corridor].Head])
                target[vertex] = level;
            foreach (int vertex in members[^covered[corridor].Tail..^tail])
                target[vertex] = level;

            // No long path will meet an uncovered corridor again, so its lengths may be left too high. First points
            // need them still.
            covered[corridor] = (head, tail);
            closed[corridor] = before is not null && head == 0 && tail == 0;
            listed[corridor] = false;
        }

        changed.Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int Head, int Tail) Covered(GraphPathLengths before, int corridor, int size)
    {
        for (int left = missing - after.Gaps(corridor).Length, m = 0; m <= left; m++)
        {
            if ((long)before.Entering(corridor, m) + size + after.Entering(corridor, left - m) >= length)
                return (size, size);
        }

        return (Stretch(before, after.Gaps(corridor)), Stretch(after, before.Gaps(corridor)));

        // How far in a long path gets from one side, to stop short of a gap.
        int Stretch(GraphPathLengths side, ReadOnlySpan<int> gaps)
        {
            int passed = gaps.Length - 1;
            while (passed >= 0 && (long)side.Entering(corridor, missing - passed) + gaps[passed] < length)
                passed--;
            return passed < 0 ? 0 : gaps[passed];
        }
    }

    /// <summary>
    /// From how many of a corridor's vertices a long path would start, if the corridor itself had no gaps.
    /// </summary>
    private int Starting(int corridor, int size) =>
        (int)Math.Clamp((long)size + after.Entering(corridor, 0) - length + 1, 0, size);

    /// <summary>
    /// A path from a first point runs through all the rest of its corridor. One that is a whole corridor is never
    /// uncovered.
    /// </summary>
    private void LowerToCorridorEnds()
    {
        Span<T> samples = levels.Samples;
        Span<T> target = result.Samples;
        for (int corridor = 0; corridor < corridors.Count; corridor++)
        {
            var members = corridors.Members[corridor];
            T least = T.MaxValue;
            for (int place = members.Length - 1; place >= 0; place--)
            {
                least = T.Min(least, samples[members[place]]);
                target[members[place]] = place < covered[corridor].Head ? least : T.Min(least, target[members[place]]);
            }
        }
    }
}
