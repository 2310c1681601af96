using System.Runtime.InteropServices;
using Filum.Imaging.Vectors;

namespace Filum.Imaging;

/// <summary>
/// Allocates the memory of images. Touching fresh memory in 4 KB pages can cost more than a whole operator, above all
/// in a virtual machine, so on Linux large blocks are laid on 2 MB pages where the kernel grants them, as NumPy's are.
/// </summary>
internal static unsafe class LargeMemory
{
    private const int HugePage = 2 << 20;
    private const int AdviseHugePages = 14;

    /// <summary>From this size on, a block is worth rounding up to whole huge pages.</summary>
    private const int LeastBytes = HugePage / 4;

    private static readonly delegate* unmanaged<void*, nuint, int, int> Advise =
        OperatingSystem.IsLinux()
        && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "madvise", out nint address)
            ? (delegate* unmanaged<void*, nuint, int, int>)address
            : null;

    /// <summary>Managed memory that is not cleared. It is a <see cref="Recycler"/>'s while a scope is open.</summary>
    public static Memory<T> Uninitialized<T>(int count)
        where T : unmanaged =>
        (long)count * sizeof(T) >= Recycler.LeastBytes && Recycler.Current is { } scope
            ? scope.Take<T>(count)
            : Fresh<T>(count);

    /// <summary>The same, but never a recycler's.</summary>
    public static Memory<T> Fresh<T>(int count)
        where T : unmanaged
    {
        long bytes = (long)count * sizeof(T);
        long padded = (WholePages(bytes) + HugePage) / sizeof(T);
        if (Advise is null || bytes < 2 * LeastBytes || padded > Array.MaxLength)
            return GC.AllocateUninitializedArray<T>(count);

        // The padding before the first page boundary is never touched, unless the collector moves the array. It would
        // spend most of its time so on those that are mostly padding, which are pinned; the rest are made faster
        // unpinned.
        T[] array = GC.AllocateUninitializedArray<T>((int)padded, pinned: bytes < HugePage);
        fixed (T* start = array)
        {
            var first = (T*)WholePages((long)start);
            _ = Advise(first, (nuint)WholePages(bytes), AdviseHugePages);
            return SplitPage.Joined(array.AsMemory((int)(first - start), count));
        }
    }

    /// <summary>An array that is not cleared. Only the huge pages that lie wholly inside it are asked for.</summary>
    public static T[] UninitializedArray<T>(int count)
        where T : unmanaged
    {
        T[] array = GC.AllocateUninitializedArray<T>(count);
        fixed (T* start = array)
        {
            long first = WholePages((long)start);
            long last = (long)(start + count) & -HugePage;
            if (Advise is not null && last > first)
                _ = Advise((void*)first, (nuint)(last - first), AdviseHugePages);
        }

        return array;
    }

    /// <summary>Managed memory of zeros.</summary>
    public static Memory<T> Cleared<T>(int count)
        where T : unmanaged
    {
        var memory = Uninitialized<T>(count);
        memory.Span.Clear();
        return memory;
    }

    /// <summary>Unmanaged memory that is not cleared, for <see cref="NativeMemory.AlignedFree"/> to free.</summary>
    public static void* Unmanaged(long bytes, int alignment)
    {
        // The kernel would grant more than there is, and end the process once it was touched.
        if (bytes > 1 << 30 && bytes > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes)
        {
            throw new InsufficientMemoryException(
                $"The work needs {bytes >> 30} GiB of memory, which is more than there is."
            );
        }
        if (Advise is null || bytes < LeastBytes)
            return NativeMemory.AlignedAlloc(checked((nuint)bytes), (nuint)alignment);
        nuint size = checked((nuint)WholePages(bytes));
        void* start = NativeMemory.AlignedAlloc(size, HugePage);
        _ = Advise(start, size, AdviseHugePages);
        return start;
    }

    private static long WholePages(long bytes) => (bytes + HugePage - 1) & -HugePage;
}
