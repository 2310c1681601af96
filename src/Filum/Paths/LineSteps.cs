using System.Runtime.CompilerServices;
using Filum.Imaging.Vectors;

namespace Filum.Paths;

/// <summary>The vector loops of a sweep, each over one line.</summary>
internal static unsafe class LineSteps<T, TV>
    where T : unmanaged
    where TV : struct, IVector<TV, T>
{
    /// <summary>
    /// The lines that hold a pixel's neighbors, each moved so that the neighbor is at the pixel's own place.
    /// </summary>
    private interface INeighbors
    {
        TV Best(nint x);
    }

    /// <summary>
    /// Equation 4.4 for many k in turn, where there are three neighbors and one state: target = min(f, max(a, b, c)).
    /// Each line is <paramref name="stride"/> after the last, and f's <paramref name="imageStride"/> after.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void StepMany(
        T** neighbors,
        T* target,
        nint stride,
        T* image,
        nint imageStride,
        nint count,
        int lines
    )
    {
        T* a = neighbors[0];
        T* b = neighbors[1];
        T* c = neighbors[2];
        for (; lines > 0; lines--, a += stride, b += stride, c += stride, target += stride, image += imageStride)
        {
            for (nint x = 0; x < count; x += TV.Count)
            {
                TV.Min(TV.Load(image + x), TV.Max(TV.Max(TV.Load(a + x), TV.Load(b + x)), TV.Load(c + x)))
                    .Store(target + x);
            }
        }
    }

    /// <summary>
    /// The same with equation 4.3: each new line is joined at once to the rest of the path, and to the result.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void StepManyAndJoin(
        T** neighbors,
        T* target,
        T* rest,
        nint stride,
        T* result,
        nint imageStride,
        nint count,
        int lines
    )
    {
        T* a = neighbors[0];
        T* b = neighbors[1];
        T* c = neighbors[2];
        for (
            ;
            lines > 0;
            lines--, a += stride, b += stride, c += stride, target += stride, rest += stride, result += imageStride
        )
        {
            for (nint x = 0; x < count; x += TV.Count)
            {
                // Keeping only what the rest of a path can follow loses no whole path, and has f in it already.
                TV level = TV.Min(TV.Load(rest + x), TV.Max(TV.Max(TV.Load(a + x), TV.Load(b + x)), TV.Load(c + x)));
                level.Store(target + x);
                TV.Max(level, TV.Load(result + x)).Store(result + x);
            }
        }
    }

    /// <summary>
    /// One line of one state, from any number of neighbors, which lie <paramref name="shift"/> after their pointers.
    /// Where pixels may be missing, <paramref name="fewer"/> holds the best neighbors of the state with one fewer
    /// missing, and receives this state's.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Step(T** neighbors, int number, nint shift, T* target, T* image, T* inside, T* fewer, nint count)
    {
        switch (number)
        {
            case 1:
                Step(new One(neighbors[0] + shift), target, image, inside, fewer, count);
                break;
            case 3:
                Step(new Three(neighbors, shift), target, image, inside, fewer, count);
                break;
            case 7:
                Step(new Seven(neighbors, shift), target, image, inside, fewer, count);
                break;
            case 9:
                Step(new Nine(neighbors, shift), target, image, inside, fewer, count);
                break;
            default:
                Step(new Many(neighbors, number, shift), target, image, inside, fewer, count);
                break;
        }
    }

    /// <summary>result = max(result, min(first, second)).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Join(T* first, T* second, T* result, nint count)
    {
        for (nint x = 0; x < count; x += TV.Count)
            TV.Max(TV.Load(result + x), TV.Min(TV.Load(first + x), TV.Load(second + x))).Store(result + x);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Step<TNeighbors>(TNeighbors neighbors, T* target, T* image, T* inside, T* fewer, nint count)
        where TNeighbors : struct, INeighbors
    {
        var held = neighbors;
        if (fewer is null)
        {
            for (nint x = 0; x < count; x += TV.Count)
                TV.Min(TV.Load(image + x), held.Best(x)).Store(target + x);
        }
        else
        {
            for (nint x = 0; x < count; x += TV.Count)
            {
                TV best = held.Best(x) & TV.Load(inside + x);
                TV.Max(TV.Min(TV.Load(image + x), best), TV.Load(fewer + x)).Store(target + x);
                best.Store(fewer + x);
            }
        }
    }

    private readonly struct One(T* a) : INeighbors
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TV Best(nint x) => TV.Load(a + x);
    }

    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly struct Three(T** lines, nint shift) : INeighbors
    {
        private readonly T* a = lines[0] + shift;
        private readonly T* b = lines[1] + shift;
        private readonly T* c = lines[2] + shift;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TV Best(nint x) => TV.Max(TV.Max(TV.Load(a + x), TV.Load(b + x)), TV.Load(c + x));
    }

    private readonly struct Seven(T** lines, nint shift) : INeighbors
    {
        private readonly Three a = new(lines, shift);
        private readonly Three b = new(lines + 3, shift);
        private readonly One c = new(lines[6] + shift);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TV Best(nint x) => TV.Max(TV.Max(a.Best(x), b.Best(x)), c.Best(x));
    }

    private readonly struct Nine(T** lines, nint shift) : INeighbors
    {
        private readonly Three a = new(lines, shift);
        private readonly Three b = new(lines + 3, shift);
        private readonly Three c = new(lines + 6, shift);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TV Best(nint x) => TV.Max(TV.Max(a.Best(x), b.Best(x)), c.Best(x));
    }

    private readonly struct Many(T** lines, int number, nint shift) : INeighbors
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TV Best(nint x)
        {
            TV best = default;
            for (int i = 0; i < number; i++)
                best = TV.Max(best, TV.Load(lines[i] + shift + x));
            return best;
        }
    }
}
