using System.Runtime.InteropServices;

namespace Filum.Imaging.Vectors;

/// <summary>
/// One thread's scratch memory for one piece of work after another, which spares touching fresh memory for each.
/// </summary>
internal sealed unsafe class Workspace<T> : IDisposable
    where T : unmanaged
{
    private AlignedBuffer<T>? buffer;

    /// <summary>Zeros that are the caller's until the next call.</summary>
    public T* Cleared(long length)
    {
        if (buffer is null || buffer.Length < length)
        {
            Dispose();
            buffer = new(length, clear: false);
        }

        NativeMemory.Clear(buffer.Start, (nuint)(length * sizeof(T)));
        return buffer.Start;
    }

    public void Dispose()
    {
        buffer?.Dispose();
        buffer = null;
    }
}
