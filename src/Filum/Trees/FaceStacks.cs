using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Filum.Trees;

/// <summary>
/// A stack of faces for each rank, in chunks. Unlike a list that is linked through the faces, it shows which come next,
/// so that their memory can be fetched ahead: in a large image they have long left the cache.
/// </summary>
/// <remarks>
/// A chunk fills from its end down, and its last slot links to the chunk beneath. The slot 0 is the top of an empty
/// stack.
/// </remarks>
internal unsafe struct FaceStacks(LevelQueue tops, int ranks) : IDisposable
{
    /// <summary>How far down its stack <see cref="Soon"/> looks.</summary>
    private const int Ahead = 6;

    /// <summary>A chunk's length less 1. With many ranks, most stacks are short.</summary>
    private readonly int mask =
        ranks <= 1 << 12 ? 255
        : ranks <= 1 << 16 ? 15
        : 3;

    private int* slots;
    private int capacity;
    private int used;
    private int free;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Push(int face, int rank)
    {
        int top = tops.Top(rank);
        if ((top & mask) == 0)
            top = NewChunk(top);
        slots[--top] = face;
        tops.Push(top, rank);
    }

    /// <summary>Takes the top face of a stack that is not empty.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Pop(int rank)
    {
        int top = tops.Top(rank);
        int face = slots[top++];
        if ((top & mask) == mask)
            (slots[top], free, top) = (free, top, slots[top]);
        tops.Top(rank) = top;
        return face;
    }

    /// <summary>Mostly a face that will soon be taken, and else any number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly int Soon(int rank) => slots[tops.Top(rank) + Ahead];

    public readonly void Dispose() => NativeMemory.Free(slots);

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int NewChunk(int beneath)
    {
        int last = free;
        if (last != 0)
        {
            free = slots[last];
        }
        else
        {
            used = checked(used + mask + 1);
            last = used + mask;
            if (last + Ahead >= capacity)
            {
                capacity = int.CreateSaturating(Math.Max(1 << 16, 2L * capacity));
                slots = (int*)NativeMemory.Realloc(slots, (nuint)capacity * sizeof(int));
            }
        }

        slots[last] = beneath;
        return last;
    }
}
