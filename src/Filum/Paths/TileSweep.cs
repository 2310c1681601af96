using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging.Vectors;

namespace Filum.Paths;

/// <summary>What the paths of a sweep may start from and end in, for each state, in place of a pixel alone.</summary>
internal sealed record PathEnds<T>(LevelImage<T>[]? Starts = null, LevelImage<T>[]? Ends = null)
    where T : unmanaged, INumber<T>, IMinMaxValue<T>;

/// <summary>
/// The opening of one tile by the recurrences 4.3 and 4.4 of Heijmans, Buckley and Talbot (2004), line by line with all
/// k at once. A <i>slab</i> holds one time's lines: for each k and state, the best level of a path's first k pixels
/// (forward) or of its pixels from the k-th on (backward). <see cref="SweepPlan"/> tells what a time is.
/// </summary>
internal sealed unsafe class TileSweep<T, TV> : SlabSchedule.ISweep, IDisposable
    where T : unmanaged, INumber<T>, IMinMaxValue<T>
    where TV : struct, IVector<TV, T>
{
    private readonly SweepPlan plan;
    private readonly PathRules rules;
    private readonly PathTile<T> tile;
    private readonly SlabSchedule schedule;
    private readonly CancellationToken cancellation;
    private readonly AlignedBuffer<nint> pointers;
    private readonly Stack<nint> freeSlabs = new();
    private readonly nint[] backward;
    private readonly Source[][] forwardSources;
    private readonly Source[][] backwardSources;
    private readonly T* image;
    private readonly T* result;
    private readonly T* starts;
    private readonly T* ends;
    private readonly T* inside;
    private readonly T* fewer;
    private readonly T* noSlab;
    private readonly T* forwardSlabs;
    private readonly nint count;
    private readonly nint lineStride;
    private readonly nint levelStride;
    private readonly nint slabStride;
    private readonly int mostSources;

    public TileSweep(
        SweepPlan plan,
        int index,
        LevelImage<T> levels,
        PathEnds<T> pathEnds,
        long budgetBytes,
        Workspace<T> workspace,
        CancellationToken cancellation
    )
    {
        this.plan = plan;
        rules = plan.Rules;
        tile = new(plan, index);
        this.cancellation = cancellation;
        count = Simd.RoundUp(tile.Used, TV.Count);
        lineStride = tile.LineStride;
        levelStride = (nint)tile.LineStride * rules.States;
        slabStride = checked(tile.Margin + (levelStride * plan.Length));
        backward = new nint[checked((int)Math.Max(0, tile.Lines + (plan.Skew * (plan.Length - 1L))))];
        schedule = new(
            backward.Length,
            plan.Depth,
            Math.Max(budgetBytes, 4 * tile.Length * sizeof(T)) / sizeof(T) / slabStride
        );
        forwardSources = SourcesOf(forward: true);
        backwardSources = SourcesOf(forward: false);
        mostSources = Math.Max(3, forwardSources.Concat(backwardSources).Max(sources => sources.Length));

        int copies = 2 + (pathEnds.Starts?.Length ?? 0) + (pathEnds.Ends?.Length ?? 0);
        T* next = workspace.Cleared(
            checked(
                (copies * tile.Length)
                + (2 * lineStride)
                + ((schedule.MostSlabs + plan.Depth + 2) * slabStride)
                + (2 * tile.Margin)
            )
        );
        pointers = new(forwardSources.Length * mostSources);
        image = Gathered([levels], ref next);
        starts = Gathered(pathEnds.Starts, ref next);
        ends = Gathered(pathEnds.Ends, ref next);
        result = next;
        inside = result + tile.Length;
        fewer = inside + lineStride;
        noSlab = fewer + lineStride + tile.Margin;
        forwardSlabs = noSlab + slabStride;
        tile.FillLine(inside, T.MaxValue);
        for (long slab = schedule.MostSlabs; slab > 0; slab--)
            freeSlabs.Push((nint)(forwardSlabs + ((plan.Depth + slab) * slabStride)));
    }

    /// <summary>Computes the opening.</summary>
    public void Open() => schedule.Run(this);

    /// <summary>Computes only where the paths start.</summary>
    public void FirstPoints()
    {
        for (int time = backward.Length - 1; time >= 0; time--)
        {
            Backward(time);
            T* first = (T*)backward[time] + (rules.Missing * rules.Kinds * lineStride);
            if (time < tile.Lines)
                LineSteps<T, TV>.Join(first, first, result + (time * lineStride), count);
            if (time + plan.Depth < backward.Length)
                Release(time + plan.Depth);
        }
    }

    /// <summary>Raises an image to what was computed.</summary>
    public void MergeInto(LevelImage<T> target)
    {
        // A missing pixel is not raised.
        for (nint line = 0; line < tile.Lines && (rules.Missing > 0 || starts is not null || ends is not null); line++)
        {
            Pointwise.Min(
                new Span<T>(result + (line * lineStride), tile.Used),
                new Span<T>(image + (line * lineStride), tile.Used)
            );
        }
        lock (target)
            tile.Merge(result, target);
    }

    public bool Backward(int time)
    {
        if (backward[time] != 0)
            return false;
        backward[time] = freeSlabs.Pop();
        Compute(time, forward: false);
        return true;
    }

    public void Forward(int time) => Compute(time, forward: true);

    public void Release(int time)
    {
        freeSlabs.Push(backward[time]);
        backward[time] = 0;
    }

    public void Dispose() => pointers.Dispose();

    private T* Gathered(LevelImage<T>[]? images, ref T* next)
    {
        T* first = images is null ? null : next;
        foreach (var source in images ?? [])
        {
            tile.Gather(source, next);
            next += tile.Length;
        }

        return first;
    }

    /// <summary>For each phase and kind, where a line's neighbors lie relative to its own place.</summary>
    private Source[][] SourcesOf(bool forward)
    {
        int[] axes = plan.Axes;
        int sign = forward ? -1 : 1;
        return
        [
            .. from phase in Enumerable.Range(0, rules.Adjacency.Period)
            from kind in Enumerable.Range(0, rules.Kinds)
            select rules
                .Links(forward, phase, kind)
                .Where(link => plan.Fits(link.Step))
                .Select(link => new Source(
                    link.Step[axes[2]] + (sign * plan.Skew),
                    link.Step[axes[0]]
                        + (link.Step[axes[1]] * tile.RowStride)
                        + (link.Kind * lineStride)
                        + (sign * levelStride)
                ))
                .ToArray(),
        ];
    }

    private T* Slab(int time, bool forward) =>
        (uint)time >= backward.Length ? noSlab
        : forward ? forwardSlabs + (time % (plan.Depth + 1) * slabStride)
        : (T*)backward[time];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Compute(int time, bool forward)
    {
        cancellation.ThrowIfCancellationRequested();
        var sources = forward ? forwardSources : backwardSources;
        var neighbors = (T**)pointers.Start;
        for (int list = 0; list < sources.Length; list++)
        {
            for (int i = 0; i < sources[list].Length; i++)
            {
                neighbors[(list * mostSources) + i] =
                    Slab(time + sources[list][i].Later, forward) + sources[list][i].Offset;
            }
        }

        T* slab = Slab(time, forward);
        T* rest = forward ? (T*)backward[time] : null;
        int last = plan.Length - 1;
        ComputeLevel(time, forward ? 0 : last, slab, rest, null, forward ? starts : ends);

        // The usual case, in which every line of the slab is inside the tile, has a loop of its own.
        if (rules.States == 1 && sources is [{ Length: 3 }] && (plan.Skew == 0 || (plan.Depth == 0 && plan.Skew < 0)))
        {
            nint k = forward ? 1 : last - 1;
            nint line = (time - (plan.Skew * k)) * lineStride;
            nint stride = forward ? lineStride : -lineStride;
            for (int i = 0; i < 3; i++)
                neighbors[i] += k * lineStride;
            if (forward)
            {
                LineSteps<T, TV>.ChainAndJoin(
                    neighbors,
                    slab + lineStride,
                    rest + lineStride,
                    stride,
                    result + line,
                    -plan.Skew * stride,
                    count,
                    last
                );
            }
            else
            {
                LineSteps<T, TV>.Chain(
                    neighbors,
                    slab + (k * lineStride),
                    stride,
                    image + line,
                    -plan.Skew * stride,
                    count,
                    last
                );
            }
            return;
        }

        for (int done = 1; done <= last; done++)
            ComputeLevel(time, forward ? done : last - done, slab, rest, sources, null);
    }

    /// <summary>
    /// The lines of all the states for one k, counted from 0: from their sources, or without any, as the end of a path.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ComputeLevel(int time, nint k, T* slab, T* rest, Source[][]? sources, T* given)
    {
        nint y = time - (plan.Skew * k);
        nint line = y * lineStride;
        T* target = slab + (k * levelStride);
        if (y < 0 || y >= tile.Lines)
        {
            new Span<T>(target, (int)levelStride).Clear();
            return;
        }

        for (int state = 0; sources is null && state < rules.States; state++)
        {
            new Span<T>(
                given is not null ? given + (state * tile.Length) + line
                    : state < rules.Kinds ? image + line
                    : inside,
                (int)count
            ).CopyTo(new Span<T>(target + (state * lineStride), (int)count));
        }
        for (int kind = 0; sources is not null && kind < rules.Kinds; kind++)
        {
            int list = (rules.Adjacency.PhaseOf(tile.FirstLine + (int)y) * rules.Kinds) + kind;
            if (rules.Missing > 0)
                new Span<T>(fewer, (int)count).Clear();
            for (nint shift = 0; shift < levelStride; shift += rules.Kinds * lineStride)
            {
                LineSteps<T, TV>.Step(
                    (T**)pointers.Start + (list * mostSources),
                    sources[list].Length,
                    (k * levelStride) + shift,
                    target + shift + (kind * lineStride),
                    image + line,
                    inside,
                    rules.Missing > 0 ? fewer : null,
                    count
                );
            }
        }

        for (int state = 0; rest is not null && state < rules.States; state++)
        {
            LineSteps<T, TV>.Join(
                target + (state * lineStride),
                rest + (k * levelStride) + (rules.Partner(state) * lineStride),
                result + line,
                count
            );
        }
    }

    /// <summary>A neighbor's line: so many times later (or earlier), and at an offset within that slab.</summary>
    private readonly record struct Source(int Later, nint Offset);
}
