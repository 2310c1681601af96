using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Filum.Imaging.Vectors;

/// <summary>Work on lanes of <typeparamref name="T"/>, written for any vector width.</summary>
internal interface IVectorKernel<T>
    where T : unmanaged
{
    void Run<TV>()
        where TV : struct, IVector<TV, T>;
}

/// <summary>Chooses the vector width, once for each piece of work.</summary>
internal static class Simd
{
    /// <summary>
    /// The size of the widest vector. Scratch rows are padded to a multiple of it, so that kernels need no tail.
    /// </summary>
    public const int MaxBytes = 64;

    public static void Run<T, TKernel>(VectorWidth width, ref TKernel kernel)
        where T : unmanaged, INumber<T>
        where TKernel : IVectorKernel<T>, allows ref struct
    {
        switch (width)
        {
            case VectorWidth.Bits512:
                kernel.Run<V512<T>>();
                break;
            case VectorWidth.Bits256:
                kernel.Run<V256<T>>();
                break;
            case VectorWidth.Bits128:
                kernel.Run<V128<T>>();
                break;
            case VectorWidth.Scalar:
                kernel.Run<Scalar<T>>();
                break;
            default:
                throw new ArgumentOutOfRangeException(nameof(width));
        }
    }

    public static void Run<T>(Execution execution, IVectorKernel<T> kernel)
        where T : unmanaged, INumber<T> => Run<T, IVectorKernel<T>>(execution.ActualVectorWidth, ref kernel);

    /// <summary>Asks for a cache line ahead of its use. Any address will do: it is not read.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void Prefetch(void* address)
    {
        if (Sse.IsSupported)
            Sse.Prefetch0(address);
    }

    /// <summary>The same for a line that is read only once, and so need not stay in the larger caches.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void PrefetchOnce(void* address)
    {
        if (Sse.IsSupported)
            Sse.PrefetchNonTemporal(address);
    }

    /// <summary>Asks for the lines of a run of elements.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void Prefetch<T>(T* start, nint count)
        where T : unmanaged
    {
        for (var line = (byte*)start; line < start + count; line += MaxBytes)
            Prefetch(line);
    }

    /// <summary>The least multiple of <paramref name="multiple"/> that is at least <paramref name="count"/>.</summary>
    public static int RoundUp(int count, int multiple) => checked(ParallelLoop.Blocks(count, multiple) * multiple);
}
