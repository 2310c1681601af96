using System.Runtime.InteropServices;

namespace Filum.Imaging.Vectors;

/// <summary>
/// Scratch memory that starts on a cache line. It lies outside the managed heap, so disposing of it gives it back at
/// once, which keeps an operator's peak memory from depending on when the collector runs.
/// </summary>
internal sealed unsafe class AlignedBuffer<T> : IDisposable
    where T : unmanaged
{
    public AlignedBuffer(long length, bool clear = true)
    {
        long bytes = checked(length * sizeof(T));
        Start = (T*)LargeMemory.Unmanaged(bytes, Simd.MaxBytes);
        Length = length;
        if (clear)
            NativeMemory.Clear(Start, (nuint)bytes);
    }

    public T* Start { get; private set; }

    public long Length { get; private set; }

    public Span<T> Span(long start, int length) =>
        start >= 0 && start + length <= Length
            ? new(Start + start, length)
            : throw new ArgumentOutOfRangeException(nameof(start));

    public void CopyTo(AlignedBuffer<T> target) =>
        Buffer.MemoryCopy(Start, target.Start, target.Length * sizeof(T), Length * sizeof(T));

    public void Dispose()
    {
        NativeMemory.AlignedFree(Start);
        Start = null;
        Length = 0;
    }
}
