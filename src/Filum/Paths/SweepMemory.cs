using System.Numerics;
using Filum.Imaging.Vectors;

namespace Filum.Paths;

/// <summary>Where the parts of a <see cref="TileSweep{T, TV}"/> lie in its one buffer, which starts as zeros.</summary>
/// <remarks>
/// <code>
/// | Image | Starts | Ends | Result | Inside | Fewer | margin | Outside | Forward | Backward | margin |
/// |------ copies of the tile ------|--- lines ------|        |-------- wavefronts ----------|
/// </code>
/// A step off the edge of a line reads up to a margin beyond it, so the wavefronts have one on either side.
/// </remarks>
internal readonly unsafe struct SweepMemory<T>
    where T : unmanaged, INumber<T>, IMinMaxValue<T>
{
    /// <param name="workspace">Lends the buffer.</param>
    /// <param name="tile">Gives the lengths of a copy, a line and a margin.</param>
    /// <param name="pathEnds">Each of its images gets room for a copy.</param>
    /// <param name="wavefrontStride">The elements from one wavefront to the next.</param>
    /// <param name="forwardCount">How many wavefronts the forward sweep holds at once.</param>
    /// <param name="backwardCount">How many the backward sweep does.</param>
    public SweepMemory(
        Workspace<T> workspace,
        PathTile<T> tile,
        PathEnds<T> pathEnds,
        nint wavefrontStride,
        int forwardCount,
        long backwardCount
    )
    {
        checked
        {
            long starts = tile.Length;
            long ends = starts + ((pathEnds.Starts?.Length ?? 0) * tile.Length);
            long result = ends + ((pathEnds.Ends?.Length ?? 0) * tile.Length);
            long inside = result + tile.Length;
            long fewer = inside + tile.LineStride;
            long outside = fewer + tile.LineStride + tile.Margin;
            long forward = outside + wavefrontStride;
            long backward = forward + ((long)forwardCount * wavefrontStride);
            long length = backward + (backwardCount * wavefrontStride) + tile.Margin;

            Image = workspace.Cleared(length);
            Starts = pathEnds.Starts is null ? null : Image + starts;
            Ends = pathEnds.Ends is null ? null : Image + ends;
            Result = Image + result;
            Inside = Image + inside;
            Fewer = Image + fewer;
            Outside = Image + outside;
            Forward = Image + forward;
            Backward = Image + backward;
        }
    }

    /// <summary>The tile's levels.</summary>
    public T* Image { get; }

    /// <summary>What paths start from, a copy for each state. Null if they start from a pixel alone.</summary>
    public T* Starts { get; }

    /// <summary>The same for what they end in.</summary>
    public T* Ends { get; }

    /// <summary>The best level so far of a whole path through each pixel.</summary>
    public T* Result { get; }

    /// <summary>A line with the greatest level at its pixels, and 0 between its rows.</summary>
    public T* Inside { get; }

    /// <summary>A line for the best neighbors among the paths that miss one pixel fewer.</summary>
    public T* Fewer { get; }

    /// <summary>A wavefront that stays 0, for the times before the first and after the last.</summary>
    public T* Outside { get; }

    /// <summary>The forward sweep's wavefronts, which are used in turn.</summary>
    public T* Forward { get; }

    /// <summary>The backward sweep's wavefronts, which are taken and given back as its schedule says.</summary>
    public T* Backward { get; }
}
