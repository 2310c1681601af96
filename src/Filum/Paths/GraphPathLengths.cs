using System.Runtime.CompilerServices;
using Filum.Graphs;

namespace Filum.Paths;

/// <summary>
/// The longest paths into and out of each corridor in one direction, up to L and for each number of missing vertices,
/// kept true as vertices become gaps. A length is measured again only when the last neighbor that gave it has fallen.
/// </summary>
internal sealed class GraphPathLengths
{
    private readonly CompressedRows members;
    private readonly CompressedRows earlier;
    private readonly CompressedRows later;
    private readonly int length;
    private readonly int states;

    /// <summary>
    /// For each corridor and state: the lengths up to its entry and through its exit, and how many neighbors give the
    /// first.
    /// </summary>
    private readonly (int Entering, int Leaving, int Support)[] lengths;

    /// <summary>
    /// In the places of a corridor's members: how far its gaps are from its exit, the nearest first, as many as there
    /// are states.
    /// </summary>
    private readonly int[] gaps;
    private readonly int[] gapCounts;

    /// <summary>By state and then by old length, which puts each after all that it depends on.</summary>
    private readonly PriorityQueue<int, long> stale = new();

    /// <summary>
    /// Starts from endless paths everywhere; the first <see cref="Settle"/> shortens those that no cycle feeds.
    /// </summary>
    public GraphPathLengths(CorridorGraph corridors, bool forward, int length, int states)
    {
        members = corridors.Members;
        earlier = forward ? corridors.Backward : corridors.Forward;
        later = forward ? corridors.Forward : corridors.Backward;
        this.length = length;
        this.states = states;
        lengths = new (int, int, int)[corridors.Count * states];
        gaps = new int[members.Neighbors.Length];
        gapCounts = new int[corridors.Count];
        for (int i = 0; i < lengths.Length; i++)
        {
            lengths[i] = (length, length, earlier[i / states].Length);
            if (lengths[i].Support == 0)
                Enqueue(i / states, i % states);
        }
    }

    /// <summary>The longest path with at most so many gaps that ends just before a corridor.</summary>
    public int Entering(int corridor, int missing) => lengths[(corridor * states) + missing].Entering;

    /// <summary>How many vertices lie between the corridor's exit and each of the gaps nearest to it.</summary>
    public ReadOnlySpan<int> Gaps(int corridor) => gaps.AsSpan(members.Starts[corridor], gapCounts[corridor]);

    /// <summary>Makes a gap of the vertex at a distance from its corridor's exit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddGap(int corridor, int distance)
    {
        var own = gaps.AsSpan(members.Starts[corridor]);
        int i = gapCounts[corridor];
        if (i < states)
            gapCounts[corridor]++;
        else if (own[--i] < distance)
            return;
        for (; i > 0 && own[i - 1] > distance; i--)
            own[i] = own[i - 1];
        own[i] = distance;
        for (; i < states; i++)
            PassOn(corridor, i);
    }

    /// <summary>
    /// Brings the lengths up to date, and lists the corridors whose lengths changed. Those of closed corridors stay as
    /// they are.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Settle(bool[] closed, Action<int> changed, CancellationToken cancellation)
    {
        while (stale.TryDequeue(out int corridor, out long key))
        {
            cancellation.ThrowIfCancellationRequested();
            if (closed[corridor])
                continue;
            int missing = (int)(key >> 32);
            int longest = 0;
            int support = 0;
            foreach (int neighbor in earlier[corridor])
            {
                int offered = lengths[(neighbor * states) + missing].Leaving;
                (longest, support) =
                    offered > longest ? (offered, 1) : (longest, support + (offered == longest ? 1 : 0));
            }

            ref var own = ref lengths[(corridor * states) + missing];
            own.Entering = longest;
            own.Support = support;
            changed(corridor);
            if (missing + gapCounts[corridor] < states)
                PassOn(corridor, missing + gapCounts[corridor]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PassOn(int corridor, int missing)
    {
        var own = Gaps(corridor);
        ref int leaving = ref lengths[(corridor * states) + missing].Leaving;
        int old = leaving;
        leaving =
            missing < own.Length
                ? own[missing]
                : (int)Math.Min(length, (long)Entering(corridor, missing - own.Length) + members[corridor].Length);
        if (leaving == old)
            return;
        foreach (int neighbor in later[corridor])
        {
            ref var next = ref lengths[(neighbor * states) + missing];
            if (next.Entering == old && --next.Support == 0)
                Enqueue(neighbor, missing);
        }
    }

    private void Enqueue(int corridor, int missing) =>
        stale.Enqueue(corridor, ((long)missing << 32) + Entering(corridor, missing));
}
