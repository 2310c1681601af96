using System.Numerics;
using System.Runtime.CompilerServices;

namespace Filum.Imaging;

/// <summary>
/// Lets the operators of one tile work in the memory of the tile before, since fresh memory costs more than most of
/// them. While a thread has a <see cref="Scope"/> open, <see cref="LargeMemory"/> takes its blocks from here, and they
/// all come back when the scope closes. So no image that was made in a scope may be used after it.
/// </summary>
internal sealed class Recycler
{
    /// <summary>The collector is quick with smaller blocks.</summary>
    public const int LeastBytes = 32 << 10;

    /// <summary>A block serves down to this share of its size.</summary>
    private const int MostWaste = 16;

    /// <summary>Requests from the first of these up to the second all get blocks of the second.</summary>
    private const int LeastOfBlock = 1 << 20;
    private const int BlockBytes = 8 << 20;

    [ThreadStatic]
    private static Scope? current;

    private readonly List<Block> free = [];

    /// <summary>The innermost scope of this thread, unless it is suspended.</summary>
    public static Scope? Current => current is { IsSuspended: false } ? current : null;

    /// <summary>Until this is disposed of, memory is allocated as usual. Foreign code may keep what it makes.</summary>
    public static Scope Suspend() => new(null);

    /// <summary>Gives back the memory of an image before its scope closes. Any other image is left alone.</summary>
    public static void Return<T>(Image<T>? image)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        if (image is not null)
            Current?.Return(image.Memory);
    }

    public Scope Open() => new(this);

    /// <summary>Leaves the blocks that are not in use to the collector.</summary>
    public void Clear()
    {
        lock (free)
            free.Clear();
    }

    private Block<T> Take<T>(int count)
        where T : unmanaged
    {
        lock (free)
        {
            int best = -1;
            for (int i = free.Count - 1; i >= 0; i--)
            {
                int length = free[i].Length;
                bool fits = free[i] is Block<T> && length >= count && length / MostWaste <= count;
                best = fits && (best < 0 || length < free[best].Length) ? i : best;
            }

            if (best >= 0)
            {
                var found = (Block<T>)free[best];
                free.RemoveAt(best);
                return found;
            }
        }

        // Few sizes serve more requests, and the end of a block costs nothing until it is used.
        long roomy = (long)BitOperations.RoundUpToPowerOf2((ulong)count);
        long bytes = roomy * Unsafe.SizeOf<T>();
        roomy *= bytes is >= LeastOfBlock and < BlockBytes ? BlockBytes / bytes : 1;
        return new(LargeMemory.Fresh<T>((int)Math.Min(Array.MaxLength, roomy)));
    }

    private void Put(Block block)
    {
        lock (free)
            free.Add(block);
    }

    /// <summary>The blocks that one thread has taken for one piece of work.</summary>
    internal sealed class Scope : IDisposable
    {
        private readonly Recycler? recycler;
        private readonly Scope? outer = current;
        private readonly List<Block> taken = [];

        internal Scope(Recycler? recycler)
        {
            this.recycler = recycler;
            current = this;
        }

        public bool IsSuspended => recycler is null;

        /// <summary>Memory that is not cleared.</summary>
        public Memory<T> Take<T>(int count)
            where T : unmanaged
        {
            var block = recycler!.Take<T>(count);
            lock (taken)
                taken.Add(block);
            return block.Memory[..count];
        }

        public void Return<T>(Memory<T> memory)
            where T : unmanaged
        {
            lock (taken)
            {
                for (int i = taken.Count - 1; i >= 0; i--)
                {
                    if (taken[i] is not Block<T> block || !Unsafe.AreSame(in block.Memory.Span[0], in memory.Span[0]))
                        continue;
                    taken.RemoveAt(i);
                    recycler!.Put(block);
                    return;
                }
            }
        }

        public void Dispose()
        {
            current = outer;
            lock (taken)
            {
                foreach (var block in taken)
                    recycler!.Put(block);
                taken.Clear();
            }
        }
    }

    private abstract class Block(int length)
    {
        public int Length => length;
    }

    private sealed class Block<T>(Memory<T> memory) : Block(memory.Length)
    {
        public Memory<T> Memory => memory;
    }
}
