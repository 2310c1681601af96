namespace Filum.Paths;

/// <summary>
/// Serves the backward sweep's times in forward order without keeping them all. It runs back once keeping a checkpoint
/// every so often, and then recomputes each stretch from its checkpoint as the forward sweep reaches it (Griewank,
/// 1992). With d such levels, n times take about d · n^(1/d) wavefronts and d backward sweeps.
/// </summary>
/// <param name="times">The number of times.</param>
/// <param name="depth">How many later times a backward step reads.</param>
/// <param name="budget">
/// How many wavefronts there is room for. More are used only if no number of levels gets below it.
/// </param>
internal sealed class CheckpointSchedule(int times, int depth, long budget)
{
    /// <summary>The length of the stretches at each level, from the outermost down to 1.</summary>
    private readonly int[] stretches = Plan(times, depth, budget);

    /// <summary>The work of a sweep, on times counted from 0.</summary>
    public interface ISweep
    {
        /// <summary>
        /// Computes a time from the later ones into a wavefront, unless it is held already. Returns whether it did.
        /// </summary>
        bool Backward(int time);

        /// <summary>
        /// Computes a time from the earlier ones, and joins it to the backward wavefront of that time.
        /// </summary>
        void Forward(int time);

        /// <summary>Gives up a backward wavefront.</summary>
        void Release(int time);
    }

    /// <summary>The most backward wavefronts that are held at once.</summary>
    public long MostWavefronts => Wavefronts(times, depth, stretches);

    public void Run(ISweep sweep) => Run(sweep, 0, times, 0);

    private static int[] Plan(int times, int depth, long budget)
    {
        int[] best = [1];
        if (depth == 0)
            return best;
        for (int levels = 2; levels <= Math.Log2(times); levels++)
        {
            if (levels > 2 && Wavefronts(times, depth, best) <= budget)
                break;

            // The innermost stretch is longer by the depth, since a checkpoint is that many wavefronts and a time only
            // one.
            int fan = Math.Max(2, (int)Math.Ceiling(Math.Pow((double)times / depth, 1.0 / levels)));
            int[] stretches =
            [
                .. Enumerable
                    .Range(1, levels - 1)
                    .Select(level => int.CreateSaturating(depth * Math.Pow(fan, levels - level))),
                1,
            ];
            if (Wavefronts(times, depth, stretches) < Wavefronts(times, depth, best))
                best = stretches;
        }

        return best;
    }

    private static long Wavefronts(int times, int depth, int[] stretches)
    {
        if (depth == 0)
            return 1;
        long wavefronts = 0;
        foreach (int stretch in stretches)
        {
            wavefronts = wavefronts + ((times + stretch - 1L) / stretch * Math.Min(depth, stretch));
            times = Math.Min(times, stretch);
        }
        return wavefronts + depth + 1;
    }

    private void Run(ISweep sweep, int start, int end, int level)
    {
        int stretch = stretches[level];
        if (depth > 0)
            RunBack(sweep, start, end, stretch);
        for (int time = start; time < end; time += Math.Min(stretch, end - time))
        {
            if (stretch > 1)
            {
                Run(sweep, time, time + Math.Min(stretch, end - time), level + 1);
                continue;
            }

            sweep.Backward(time);
            sweep.Forward(time);
            sweep.Release(time);
        }
    }

    /// <summary>
    /// Leaves the first few times of each stretch but the first held: what the stretch before it starts from.
    /// </summary>
    private void RunBack(ISweep sweep, int start, int end, int stretch)
    {
        var passing = new Queue<int>();
        for (int time = end - 1; time - start >= stretch; time--)
        {
            if (sweep.Backward(time) && (time - start) % stretch >= depth)
                passing.Enqueue(time);
            while (passing.TryPeek(out int old) && old >= time + depth)
                sweep.Release(passing.Dequeue());
        }
    }
}
