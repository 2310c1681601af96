using System.Runtime.InteropServices;

namespace Filum.Imaging.Vectors;

/// <summary>
/// The collector gives memory back to Linux from any 4 KB boundary on, and so can leave the start of a huge page in
/// use. The next array to lie there gets the rest in some 500 small pages, which takes several times as long.
/// </summary>
internal static unsafe class SplitPage
{
    private const int HugePage = 2 << 20;
    private const int SmallPage = 4 << 10;

    /// <summary>MADV_COLLAPSE, which keeps the contents. Kernels before 6.1 refuse it, and nothing changes.</summary>
    private const int AdviseCollapse = 25;

    private static readonly delegate* unmanaged<byte*, nuint, int, int> Advise = (delegate* unmanaged<
        byte*,
        nuint,
        int,
        int>)Export("madvise");

    private static readonly delegate* unmanaged<byte*, nuint, byte*, int> InCore = (delegate* unmanaged<
        byte*,
        nuint,
        byte*,
        int>)Export("mincore");

    /// <summary>Makes such a page whole, in new memory from <see cref="LargeMemory"/>, and returns that.</summary>
    public static Memory<T> Joined<T>(Memory<T> memory)
        where T : unmanaged
    {
        fixed (T* start = memory.Span)
            Join((byte*)start, (long)memory.Length * sizeof(T));
        return memory;
    }

    private static void Join(byte* start, long bytes)
    {
        if (Advise is null || InCore is null || (nint)start % HugePage != 0)
            return;
        for (byte* page = start; page + HugePage <= start + bytes; page += HugePage)
        {
            if (IsResident(page) && !IsResident(page + HugePage - SmallPage))
                _ = Advise(page, HugePage, AdviseCollapse);
        }
    }

    private static bool IsResident(byte* page)
    {
        byte state = 0;
        return InCore(page, 1, &state) == 0 && (state & 1) != 0;
    }

    private static nint Export(string name) =>
        OperatingSystem.IsLinux()
        && Environment.SystemPageSize == SmallPage
        && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), name, out nint address)
            ? address
            : 0;
}
