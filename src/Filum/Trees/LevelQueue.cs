using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging.Vectors;

namespace Filum.Trees;

/// <summary>The memory of a <see cref="LevelQueue"/>. A queue that has been emptied can be used again.</summary>
internal sealed unsafe class LevelQueueMemory(int levels) : IDisposable
{
    private readonly AlignedBuffer<int> heads = new(levels);
    private readonly AlignedBuffer<ulong> words = new((levels >> 6) + 1);
    private readonly AlignedBuffer<ulong> groups = new((levels >> 12) + 1);

    public LevelQueue Queue => new(heads.Start, words.Start, groups.Start, (int)groups.Length);

    public void Dispose()
    {
        heads.Dispose();
        words.Dispose();
        groups.Dispose();
    }
}

/// <summary>
/// A stack of pixels for each level, and two tiers of bits that find the next level in use. The caller keeps the link
/// from each pixel to the one below it. No pixel has the index 0, which ends a stack.
/// </summary>
internal readonly unsafe struct LevelQueue(int* heads, ulong* words, ulong* groups, int groupCount)
{
    /// <summary>Returns the pixel's link.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Push(int pixel, nint level)
    {
        int link = heads[level];
        heads[level] = pixel;
        words[level >> 6] |= 1UL << (int)level;
        groups[level >> 12] |= 1UL << (int)(level >> 6);
        return link;
    }

    /// <summary>The top of a level's stack. To pop it, assign its link.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref int Top(nint level) => ref heads[level];

    /// <summary>Retires a level that is empty, and gives the nearest one in use below it, or −1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Below(int level)
    {
        int word = level >> 6;
        ulong bits = Retire(level) & ((1UL << level) - 1);
        if (bits == 0)
        {
            int group = word >> 6;
            for (bits = groups[group] & ((1UL << word) - 1); bits == 0; bits = groups[group])
            {
                if (--group < 0)
                    return -1;
            }

            word = (group << 6) + BitOperations.Log2(bits);
            bits = words[word];
        }

        return (word << 6) + BitOperations.Log2(bits);
    }

    /// <summary>The same, above it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Above(int level)
    {
        int word = level >> 6;
        ulong bits = Retire(level) & (~1UL << level);
        if (bits == 0)
        {
            int group = word >> 6;
            for (bits = groups[group] & (~1UL << word); bits == 0; bits = groups[group])
            {
                if (++group == groupCount)
                    return -1;
            }

            word = (group << 6) + BitOperations.TrailingZeroCount(bits);
            bits = words[word];
        }

        return (word << 6) + BitOperations.TrailingZeroCount(bits);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Retire(int level)
    {
        ulong bits = words[level >> 6] & ~(1UL << level);
        words[level >> 6] = bits;
        groups[level >> 12] &= ~((bits == 0 ? 1UL : 0) << (level >> 6));
        return bits;
    }
}
