using System.Buffers;
using System.Runtime.InteropServices;

namespace Filum.Imaging.Vectors;

/// <summary>
/// Scratch memory that starts on a cache line. It lies outside the managed heap, so disposing of it gives it back at
/// once, which keeps an operator's peak memory from depending on when the collector runs. In the scope of a
/// <see cref="Recycler"/> it is borrowed from that.
/// </summary>
internal sealed unsafe class AlignedBuffer<T> : IDisposable
    where T : unmanaged
{
    private readonly Recycler.Scope? lender;
    private readonly Memory<float> lent;
    private MemoryHandle pin;

    public AlignedBuffer(long length, bool clear = true)
    {
        long bytes = checked(length * sizeof(T));
        lender = bytes is >= Recycler.LeastBytes and < int.MaxValue ? Recycler.Current : null;
        if (lender is null)
        {
            Start = (T*)LargeMemory.Unmanaged(bytes, Simd.MaxBytes);
        }
        else
        {
            // Most of a recycler's blocks hold floats.
            lent = lender.Take<float>((int)((bytes + Simd.MaxBytes) / sizeof(float)) + 1);
            pin = lent.Pin();
            Start = (T*)(((nint)pin.Pointer + Simd.MaxBytes - 1) & -Simd.MaxBytes);
        }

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
        if (lender is null)
        {
            NativeMemory.AlignedFree(Start);
        }
        else if (Start is not null)
        {
            pin.Dispose();
            lender.Return(lent);
        }

        Start = null;
        Length = 0;
    }
}
