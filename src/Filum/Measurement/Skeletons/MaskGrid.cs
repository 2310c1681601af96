using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>
/// A window of a mask while it is thinned. Pixels are indices into its <see cref="MaskBits"/>. Coordinates, places and
/// distances are those of the whole mask's <see cref="WorkingSpace"/>, and so do not depend on the window.
/// </summary>
internal sealed class MaskGrid
{
    /// <summary>
    /// The cell of a pixel that remains, between passes. A pass may give such cells other values than 0 for its own
    /// use.
    /// </summary>
    public const byte Set = 1;

    /// <summary>The view is asked about up to this many of the coarsest pixels beyond the mask.</summary>
    private const int ViewMargin = 4;

    private readonly WorkingSpace space;
    private readonly RunMask? view;
    private readonly ulong[] remaining;
    private readonly Box frame;
    private readonly Vec inverseScale;

    /// <param name="space">The mask.</param>
    /// <param name="window">The part of it to take.</param>
    /// <param name="view">What was seen of the image, where that is not all of it.</param>
    /// <param name="buffers">The memory, which is in use until another grid takes it.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    public MaskGrid(WorkingSpace space, Box window, PackedMask? view, GridBuffers buffers, Execution execution)
    {
        this.space = space;
        this.view = view?.Within(NearWindow(space, window));
        Buffers = buffers;
        IsVolume = space.Geometry.Size.IsVolume;
        Scale = space.Scale;
        inverseScale = Vec.Of(axis => 1 / Scale[axis]);
        Bits = new(space.Mask, window, space.Pose, buffers);
        frame = Bits.Frame;
        var strides = Vec.Of(axis => Bits.Strides[axis]);
        Steps = [.. Enumerable.Range(0, IsVolume ? 27 : 9).Select(OffsetOf).Select(step => (int)step.Dot(strides))];
        remaining = Bits.CopyTo(buffers.Remaining);
        Cells = new(Bits, buffers.Cells.Take(Bits.Pixels.Count));
        Cells.ByRank.Fill(Set);
        float[] depths = buffers.Depths.Take(Bits.Pixels.Count);
        GridDepths.Find(Bits, Scale, depths, execution);
        Depths = new(Bits, depths);
    }

    public GridBuffers Buffers { get; }

    /// <summary>The mask as it was given, however far it has been thinned.</summary>
    public MaskBits Bits { get; }

    public bool IsVolume { get; }

    /// <inheritdoc cref="WorkingSpace.Squeezed"/>
    public Vec Squeezed => space.Squeezed;

    /// <inheritdoc cref="WorkingSpace.Scale"/>
    public Vec Scale { get; }

    /// <inheritdoc cref="WorkingSpace.Finest"/>
    public double Finest => space.Finest;

    /// <inheritdoc cref="WorkingSpace.Coarsest"/>
    public double Coarsest => space.Coarsest;

    /// <summary>From a pixel to the neighbor that each bit of <see cref="Neighbors"/> stands for.</summary>
    public int[] Steps { get; }

    /// <summary>Not 0 where a pixel remains. Only <see cref="Remove"/> makes one 0.</summary>
    public PixelValues<byte> Cells { get; }

    /// <summary>
    /// Each pixel's distance from the background of the whole mask, however far it has been thinned. In the middle of a
    /// flat tube, <see cref="Thinning"/> raises it to the distance from the tube's rim.
    /// </summary>
    public PixelValues<float> Depths { get; }

    /// <summary>The pixel at some coordinates in the window or its frame.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int IndexOf(int x, int y, int z) =>
        x - frame.Left + (frame.Width * (y - frame.Top + (frame.Height * (z - frame.Front))));

    /// <summary>
    /// The pixel at some coordinates, if those after it along each axis are in the window or its frame too; else -1.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int CornerAt(int x, int y, int z)
    {
        x -= frame.Left;
        y -= frame.Top;
        z -= frame.Front;
        bool isInside =
            (uint)x < (uint)(frame.Width - 1)
            && (uint)y < (uint)(frame.Height - 1)
            && (!IsVolume || (uint)z < (uint)(frame.Depth - 1));
        return isInside ? x + (frame.Width * (y + (frame.Height * z))) : -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int X, int Y, int Z) CoordinatesOf(int pixel)
    {
        var (row, x) = Math.DivRem(pixel, frame.Width);
        if (!IsVolume)
            return (frame.Left + x, frame.Top + row, 0);
        var (z, y) = Math.DivRem(row, frame.Height);
        return (frame.Left + x, frame.Top + y, frame.Front + z);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vec PlaceOf(int pixel)
    {
        var (x, y, z) = CoordinatesOf(pixel);
        return Scale.Times(new(x, y, z));
    }

    /// <summary>A place, or a step, in the grid's own pixels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vec InPixels(Vec place) => place.Times(inverseScale);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Position InImage(Vec place)
    {
        var at = space.Pose.InImage(InPixels(place));
        return space.Repeats?.InImage(at) ?? at;
    }

    /// <summary>The sample of <see cref="WorkingSpace.Mask"/> that a pixel is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public GridPoint SampleOf(int pixel)
    {
        var (x, y, z) = CoordinatesOf(pixel);
        var at = space.Pose.InImage(new(x, y, z));
        return new((int)at.X, (int)at.Y, (int)at.Z);
    }

    /// <summary>Whether a place lies beyond the image or its field of view, where the mask may well go on.</summary>
    public bool IsUnseen(Vec place)
    {
        var at = InImage(place);
        int x = (int)Math.Round(at.X);
        int y = (int)Math.Round(at.Y);
        int z = (int)Math.Round(at.Z);
        return !space.Geometry.Size.Contains(x, y, z) || view?.RunAt(x, y, z) < 0;
    }

    /// <summary>How long a pixel is along a unit direction.</summary>
    public double PixelAlong(Vec direction) => direction.Times(Scale).Length;

    /// <summary>The step in pixels to the neighbor that a bit of <see cref="Neighbors"/> stands for.</summary>
    public Vec OffsetOf(int bit) => new((bit % 3) - 1, (bit / 3 % 3) - 1, IsVolume ? (bit / 9) - 1 : 0);

    /// <summary>The neighbors that remain, as <see cref="SimplePoints"/> takes them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public uint Neighbors(int pixel)
    {
        uint middle = Square(pixel) & ~(1u << 4);
        if (!IsVolume)
            return middle;
        int slice = frame.Width * frame.Height;
        return Square(pixel - slice) | (middle << 9) | (Square(pixel + slice) << 18);
    }

    /// <summary>The first of some neighbors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int First(int pixel, uint neighbors) => pixel + Steps[BitOperations.TrailingZeroCount(neighbors)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Remove(int pixel)
    {
        Cells[pixel] = 0;
        MaskBits.Clear(remaining, pixel);
    }

    /// <summary>Those of some pixels that remain. The array is used up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ArraySegment<int> Remaining(ArraySegment<int> pixels)
    {
        Span<int> all = pixels;
        int count = 0;
        foreach (int pixel in all)
        {
            all[count] = pixel;
            count += (int)(MaskBits.From(remaining, pixel) & 1);
        }

        return pixels[..count];
    }

    /// <summary>The box of the image in which rays from a window can end.</summary>
    private static Box NearWindow(WorkingSpace space, Box window)
    {
        var box = space.Repeats?.InImage(window) ?? window;
        double layers = ViewMargin * space.Coarsest / space.Finest * (space.Repeats?.Factor ?? 1);
        return box.Grown((int)layers, (int)layers);
    }

    /// <summary>The nine bits around a pixel, within its slice.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint Square(int pixel) =>
        (MaskBits.From(remaining, pixel - frame.Width - 1) & 7)
        | ((MaskBits.From(remaining, pixel - 1) & 7) << 3)
        | ((MaskBits.From(remaining, pixel + frame.Width - 1) & 7) << 6);
}
