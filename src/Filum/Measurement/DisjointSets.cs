using System.Runtime.CompilerServices;

namespace Filum.Measurement;

/// <summary>Union-find over the numbers from 0. A set's root is its least member.</summary>
internal sealed class DisjointSets(int count)
{
    private readonly int[] parents = [.. Enumerable.Range(0, count)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Root(int member)
    {
        while (parents[member] != member)
        {
            parents[member] = parents[parents[member]];
            member = parents[member];
        }

        return member;
    }

    /// <summary>Joins the sets of two members, and says whether they were apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Join(int one, int other)
    {
        int first = Root(one);
        int second = Root(other);
        parents[Math.Max(first, second)] = Math.Min(first, second);
        return first != second;
    }

    /// <summary>Numbers the sets from 0, in the order of their least members, and gives each member's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (int[] SetOf, int Count) Numbered()
    {
        int[] sets = new int[parents.Length];
        int next = 0;
        for (int member = 0; member < sets.Length; member++)
            sets[member] = parents[member] == member ? next++ : sets[parents[member]];
        return (sets, next);
    }
}
