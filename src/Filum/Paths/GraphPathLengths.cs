using System.Runtime.CompilerServices;
using Filum.Graphs;

namespace Filum.Paths;

/// <summary>
/// The longest paths into and out of each chain in one direction, up to L and for each number of missing vertices, kept
/// true as vertices become gaps. A length is measured again only when the last neighbor that gave it has fallen.
/// </summary>
internal sealed class GraphPathLengths
{
    private readonly CompressedRows members;
    private readonly CompressedRows earlier;
    private readonly CompressedRows later;
    private readonly int length;
    private readonly int states;

    /// <summary>
    /// For each chain and state: the lengths up to its entry and through its exit, and how many neighbors give the
    /// first.
    /// </summary>
    private readonly (int Entering, int Leaving, int Support)[] lengths;

    /// <summary>
    /// In the places of a chain's members: how far its gaps are from its exit, the nearest first, as many as there are
    /// states.
    /// </summary>
    private readonly int[] gaps;
    private readonly int[] gapCounts;

    /// <summary>By state and then by old length, which puts each after all that it depends on.</summary>
    private readonly PriorityQueue<int, long> stale = new();

    /// <summary>
    /// Starts from endless paths everywhere; the first <see cref="Settle"/> shortens those that no cycle feeds.
    /// </summary>
    public GraphPathLengths(ChainGraph chains, bool forward, int length, int states)
    {
        members = chains.Members;
        earlier = forward ? chains.Backward : chains.Forward;
        later = forward ? chains.Forward : chains.Backward;
        this.length = length;
        this.states = states;
        lengths = new (int, int, int)[chains.Count * states];
        gaps = new int[members.Neighbors.Length];
        gapCounts = new int[chains.Count];
        for (int i = 0; i < lengths.Length; i++)
        {
            lengths[i] = (length, length, earlier[i / states].Length);
            if (lengths[i].Support == 0)
                Enqueue(i / states, i % states);
        }
    }

    /// <summary>The longest path with at most so many gaps that ends just before a chain.</summary>
    public int Entering(int chain, int missing) => lengths[(chain * states) + missing].Entering;

    /// <summary>How many vertices lie between the chain's exit and each of the gaps nearest to it.</summary>
    public ReadOnlySpan<int> Gaps(int chain) => gaps.AsSpan(members.Starts[chain], gapCounts[chain]);

    /// <summary>Makes a gap of the vertex at a distance from its chain's exit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddGap(int chain, int distance)
    {
        var own = gaps.AsSpan(members.Starts[chain]);
        int i = gapCounts[chain];
        if (i < states)
            gapCounts[chain]++;
        else if (own[--i] < distance)
            return;
        for (; i > 0 && own[i - 1] > distance; i--)
            own[i] = own[i - 1];
        own[i] = distance;
        for (; i < states; i++)
            PassOn(chain, i);
    }

    /// <summary>
    /// Brings the lengths up to date, and lists the chains whose lengths changed. Those of closed chains stay as they
    /// are.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Settle(bool[] closed, Action<int> changed, CancellationToken cancellation)
    {
        while (stale.TryDequeue(out int chain, out long key))
        {
            cancellation.ThrowIfCancellationRequested();
            if (closed[chain])
                continue;
            int missing = (int)(key >> 32);
            int longest = 0;
            int support = 0;
            foreach (int neighbor in earlier[chain])
            {
                int offered = lengths[(neighbor * states) + missing].Leaving;
                (longest, support) =
                    offered > longest ? (offered, 1) : (longest, support + (offered == longest ? 1 : 0));
            }

            ref var own = ref lengths[(chain * states) + missing];
            own.Entering = longest;
            own.Support = support;
            changed(chain);
            if (missing + gapCounts[chain] < states)
                PassOn(chain, missing + gapCounts[chain]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PassOn(int chain, int missing)
    {
        var own = Gaps(chain);
        ref int leaving = ref lengths[(chain * states) + missing].Leaving;
        int old = leaving;
        leaving =
            missing < own.Length
                ? own[missing]
                : (int)Math.Min(length, (long)Entering(chain, missing - own.Length) + members[chain].Length);
        if (leaving == old)
            return;
        foreach (int neighbor in later[chain])
        {
            ref var next = ref lengths[(neighbor * states) + missing];
            if (next.Entering == old && --next.Support == 0)
                Enqueue(neighbor, missing);
        }
    }

    private void Enqueue(int chain, int missing) =>
        stale.Enqueue(chain, ((long)missing << 32) + Entering(chain, missing));
}
