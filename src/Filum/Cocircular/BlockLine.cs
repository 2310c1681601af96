using System.Runtime.CompilerServices;
using Filum.Imaging.Vectors;

namespace Filum.Cocircular;

/// <summary>One row of a tile's blocks in a dilation. Every pointer is to that of its first pixel.</summary>
internal unsafe struct BlockLine<T>
    where T : unmanaged
{
    /// <summary>The first block's words among the <see cref="BlockEdges"/>.</summary>
    public ushort* Edges;

    /// <summary>The values before the step, in their window.</summary>
    public T* Values;

    /// <summary>The start of that window.</summary>
    public T* Windows;

    /// <summary>The elements from one window to the next.</summary>
    public nint Stride;

    /// <summary>What the results are at least.</summary>
    public T* Floor;

    /// <summary>What they are at most, or null.</summary>
    public T* Ceiling;

    public T* Target;

    /// <summary>Its pixels.</summary>
    public nint Length;

    /// <summary>Stores the best offers to a vector of pixels, and returns the mask of those that rose.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly TV Raise<TV>(nint place, TV best)
        where TV : struct, IVector<TV, T>
    {
        TV before = TV.Load(Floor + place);
        TV after = TV.Max(before, best);
        if (Ceiling is not null)
            after = TV.Min(after, TV.Load(Ceiling + place));
        after.Store(Target + place);
        return TV.LessThan(before, after);
    }
}
