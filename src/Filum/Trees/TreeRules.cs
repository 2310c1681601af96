using System.Numerics;

namespace Filum.Trees;

/// <summary>
/// What a filter makes of the nodes' verdicts (Salembier, Oliveras and Garrido, 1998; Urbach, Roerdink and Wilkinson,
/// 2007).
/// </summary>
public enum TreeRule
{
    /// <summary>A node that fails takes the level of its nearest ancestor that is kept.</summary>
    Direct,

    /// <summary>The same, and what is inside it moves with it, keeping its local contrast.</summary>
    Subtractive,

    /// <summary>A node that fails goes with all that is inside it.</summary>
    Min,

    /// <summary>A node goes only if all that is inside it fails too.</summary>
    Max,

    /// <summary>
    /// As <see cref="Direct"/>, but each kept node takes the mean of its pixels that no kept descendant holds.
    /// </summary>
    Average,

    /// <summary>The pruning that overturns the fewest verdicts, keeping on a tie.</summary>
    Viterbi,
}

/// <summary>Which nodes each rule keeps, and the levels that it gives them.</summary>
internal static class TreeRules
{
    public static bool[] Decide(int[] parents, ReadOnlySpan<bool> verdicts, TreeRule rule)
    {
        if (!Enum.IsDefined(rule))
            throw new ArgumentOutOfRangeException(nameof(rule));
        bool[] kept = verdicts.ToArray();
        if (rule == TreeRule.Max)
        {
            for (int node = kept.Length - 1; node > 0; node--)
                kept[parents[node]] |= kept[node];
        }
        if (rule == TreeRule.Viterbi)
        {
            // How many fewer verdicts the best pruning that keeps a node overturns than the one that removes it.
            int[] gains = new int[kept.Length];
            for (int node = kept.Length - 1; node > 0; node--)
            {
                gains[node] += kept[node] ? 1 : -1;
                kept[node] = gains[node] >= 0;
                gains[parents[node]] += Math.Max(0, gains[node]);
            }
        }

        kept[0] = true;
        if (rule is TreeRule.Min or TreeRule.Viterbi)
        {
            for (int node = 1; node < kept.Length; node++)
                kept[node] &= kept[parents[node]];
        }
        return kept;
    }

    /// <summary>Gives each node that is not kept the value of its nearest ancestor that is, in place.</summary>
    public static T[] Inherit<T>(int[] parents, ReadOnlySpan<bool> kept, T[] values)
    {
        for (int node = 1; node < values.Length; node++)
            values[node] = values[kept[node] ? node : parents[node]];
        return values;
    }

    /// <summary>The levels by the subtractive or the average rule.</summary>
    public static TValue[] Computed<TValue>(Hierarchy tree, bool[] kept, TreeRule rule)
        where TValue : INumber<TValue>
    {
        int[] parents = tree.ParentArray;
        double[] levels = tree.FiniteLevels();
        double[] values;
        if (rule == TreeRule.Subtractive)
        {
            double[] shifts = new double[levels.Length];
            for (int node = 1; node < shifts.Length; node++)
                shifts[node] = shifts[parents[node]] + (kept[node] ? 0 : levels[node] - levels[parents[node]]);
            values = tree.Each(node => levels[node] - shifts[node]);
        }
        else
        {
            double[] areas = tree.OwnArea();
            double[] sums = tree.Each(node => areas[node] * levels[node]);
            for (int node = levels.Length - 1; node > 0; node--)
            {
                if (!kept[node])
                {
                    areas[parents[node]] += areas[node];
                    sums[parents[node]] += sums[node];
                }
            }

            values = tree.Each(node => areas[node] > 0 ? sums[node] / areas[node] : levels[node]);
        }

        return Array.ConvertAll(Inherit(parents, kept, values), TValue.CreateSaturating);
    }
}
