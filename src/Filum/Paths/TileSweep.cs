using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Paths;

/// <summary>What the paths of a sweep may start from and end in, for each state, in place of a pixel alone.</summary>
internal sealed record PathEnds<T>(LevelImage<T>[]? Starts = null, LevelImage<T>[]? Ends = null)
    where T : unmanaged, INumber<T>, IMinMaxValue<T>;

/// <summary>
/// The opening of one tile by the recurrences 4.3 and 4.4 of Heijmans, Buckley and Talbot (2004), line by line with all
/// k at once. A <i>wavefront</i> holds one time's lines: for each k and state, the best level of a path's first k
/// pixels (forward) or of its pixels from the k-th on (backward). <see cref="SweepPlan"/> tells what a time is.
/// </summary>
internal sealed unsafe class TileSweep<T, TV> : CheckpointSchedule.ISweep, IDisposable
    where T : unmanaged, INumber<T>, IMinMaxValue<T>
    where TV : struct, IVector<TV, T>
{
    private readonly SweepPlan plan;
    private readonly PathRules rules;
    private readonly PathTile<T> tile;
    private readonly CheckpointSchedule schedule;
    private readonly CancellationToken cancellation;
    private readonly AlignedBuffer<nint> pointers;
    private readonly Stack<nint> freeWavefronts = new();
    private readonly nint[] backward;
    private readonly Source[][] forwardSources;
    private readonly Source[][] backwardSources;
    private readonly SweepMemory<T> memory;
    private readonly nint count;
    private readonly nint lineStride;
    private readonly nint levelStride;
    private readonly nint wavefrontStride;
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
        wavefrontStride = checked(tile.Margin + (levelStride * plan.Length));
        backward = new nint[checked((int)Math.Max(0, tile.Lines + (plan.Skew * (plan.Length - 1L))))];
        schedule = new(
            backward.Length,
            plan.Depth,
            Math.Max(budgetBytes, 4 * tile.Length * sizeof(T)) / sizeof(T) / wavefrontStride
        );
        forwardSources = SourcesOf(forward: true);
        backwardSources = SourcesOf(forward: false);
        mostSources = Math.Max(3, forwardSources.Concat(backwardSources).Max(sources => sources.Length));

        memory = new(workspace, tile, pathEnds, wavefrontStride, plan.Depth + 1, schedule.MostWavefronts);
        pointers = new(forwardSources.Length * mostSources);
        Gather([levels], memory.Image);
        Gather(pathEnds.Starts, memory.Starts);
        Gather(pathEnds.Ends, memory.Ends);
        tile.FillLine(memory.Inside, T.MaxValue);
        for (long wavefront = schedule.MostWavefronts - 1; wavefront >= 0; wavefront--)
            freeWavefronts.Push((nint)(memory.Backward + (wavefront * wavefrontStride)));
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
                LineSteps<T, TV>.Join(first, first, memory.Result + (time * lineStride), count);
            if (time + plan.Depth < backward.Length)
                Release(time + plan.Depth);
        }
    }

    /// <summary>Raises an image to what was computed.</summary>
    public void MergeInto(LevelImage<T> target)
    {
        // A missing pixel is not raised.
        if (rules.Missing > 0 || memory.Starts is not null || memory.Ends is not null)
        {
            for (nint line = 0; line < tile.Lines; line++)
            {
                Pointwise.Min(
                    new Span<T>(memory.Result + (line * lineStride), tile.Used),
                    new Span<T>(memory.Image + (line * lineStride), tile.Used)
                );
            }
        }
        lock (target)
            tile.Merge(memory.Result, target);
    }

    public bool Backward(int time)
    {
        if (backward[time] != 0)
            return false;
        backward[time] = freeWavefronts.Pop();
        Compute(time, forward: false);
        return true;
    }

    public void Forward(int time) => Compute(time, forward: true);

    public void Release(int time)
    {
        freeWavefronts.Push(backward[time]);
        backward[time] = 0;
    }

    public void Dispose() => pointers.Dispose();

    /// <summary>Copies the tile out of each image, one copy after another.</summary>
    private void Gather(LevelImage<T>[]? images, T* target)
    {
        foreach (var source in images ?? [])
        {
            tile.Gather(source, target);
            target += tile.Length;
        }
    }

    /// <summary>For each phase and kind, where a line's neighbors lie relative to its own place.</summary>
    private Source[][] SourcesOf(bool forward)
    {
        int[] axes = plan.Axes;
        int sign = forward ? -1 : 1;
        var sources = new List<Source[]>();
        for (int phase = 0; phase < rules.Adjacency.Period; phase++)
        {
            for (int kind = 0; kind < rules.Kinds; kind++)
            {
                var links = rules.Links(forward, phase, kind).Where(link => plan.Fits(link.Step));
                sources.Add([.. links.Select(link => SourceOf(link.Step, link.Kind))]);
            }
        }

        return [.. sources];

        Source SourceOf(GridStep step, int kind)
        {
            int later = step[axes[2]] + (sign * plan.Skew);
            nint withinLine = step[axes[0]] + (step[axes[1]] * tile.RowStride);
            return new(later, withinLine + (kind * lineStride) + (sign * levelStride));
        }
    }

    private T* Wavefront(int time, bool forward) =>
        (uint)time >= backward.Length ? memory.Outside
        : forward ? memory.Forward + (time % (plan.Depth + 1) * wavefrontStride)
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
                    Wavefront(time + sources[list][i].Later, forward) + sources[list][i].Offset;
            }
        }

        T* wavefront = Wavefront(time, forward);
        T* rest = forward ? (T*)backward[time] : null;
        int last = plan.Length - 1;
        ComputeLevel(time, forward ? 0 : last, wavefront, rest, null, forward ? memory.Starts : memory.Ends);

        // The usual case, in which every line of the wavefront is inside the tile, has a loop of its own.
        if (rules.States == 1 && sources is [{ Length: 3 }] && (plan.Skew == 0 || (plan.Depth == 0 && plan.Skew < 0)))
        {
            nint k = forward ? 1 : last - 1;
            nint line = (time - (plan.Skew * k)) * lineStride;
            nint stride = forward ? lineStride : -lineStride;
            for (int i = 0; i < 3; i++)
                neighbors[i] += k * lineStride;
            if (forward)
            {
                LineSteps<T, TV>.StepManyAndJoin(
                    neighbors,
                    wavefront + lineStride,
                    rest + lineStride,
                    stride,
                    memory.Result + line,
                    -plan.Skew * stride,
                    count,
                    last
                );
            }
            else
            {
                LineSteps<T, TV>.StepMany(
                    neighbors,
                    wavefront + (k * lineStride),
                    stride,
                    memory.Image + line,
                    -plan.Skew * stride,
                    count,
                    last
                );
            }
            return;
        }

        for (int done = 1; done <= last; done++)
            ComputeLevel(time, forward ? done : last - done, wavefront, rest, sources, null);
    }

    /// <summary>
    /// The lines of all the states for one k, counted from 0: from their sources, or without any, as the end of a path.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ComputeLevel(int time, nint k, T* wavefront, T* rest, Source[][]? sources, T* given)
    {
        nint y = time - (plan.Skew * k);
        nint line = y * lineStride;
        T* target = wavefront + (k * levelStride);
        if (y < 0 || y >= tile.Lines)
        {
            new Span<T>(target, (int)levelStride).Clear();
            return;
        }

        if (sources is null)
        {
            for (int state = 0; state < rules.States; state++)
            {
                T* alone = state < rules.Kinds ? memory.Image + line : memory.Inside;
                T* from = given is null ? alone : given + (state * tile.Length) + line;
                new Span<T>(from, (int)count).CopyTo(new Span<T>(target + (state * lineStride), (int)count));
            }
        }
        else
        {
            for (int kind = 0; kind < rules.Kinds; kind++)
            {
                int list = (rules.Adjacency.PhaseOf(tile.FirstLine + (int)y) * rules.Kinds) + kind;
                if (rules.Missing > 0)
                    new Span<T>(memory.Fewer, (int)count).Clear();
                for (nint shift = 0; shift < levelStride; shift += rules.Kinds * lineStride)
                {
                    LineSteps<T, TV>.Step(
                        (T**)pointers.Start + (list * mostSources),
                        sources[list].Length,
                        (k * levelStride) + shift,
                        target + shift + (kind * lineStride),
                        memory.Image + line,
                        memory.Inside,
                        rules.Missing > 0 ? memory.Fewer : null,
                        count
                    );
                }
            }
        }

        if (rest is null)
            return;
        for (int state = 0; state < rules.States; state++)
        {
            LineSteps<T, TV>.Join(
                target + (state * lineStride),
                rest + (k * levelStride) + (rules.Partner(state) * lineStride),
                memory.Result + line,
                count
            );
        }
    }

    /// <summary>A neighbor's line: so many times later (or earlier), and at an offset within that wavefront.</summary>
    private readonly record struct Source(int Later, nint Offset);
}
