using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Measurement;

/// <summary>
/// A mask in its standard <see cref="Pose"/>, within a frame of background, while it is thinned. Pixels are indices
/// into the framed grid. Places and distances are in a working space in which tubes are round: its unit is the finest
/// spacing, and one axis may be shortened by a <see cref="Squeeze"/>.
/// </summary>
internal sealed class MaskGrid
{
    /// <summary>
    /// The cell of a pixel that remains, between passes. A pass may give such cells other values than 0 for its own
    /// use.
    /// </summary>
    public const byte Set = 1;

    /// <summary>
    /// The pixels of a thin mask lie a cache line or more apart, so those this far down a list are fetched ahead.
    /// </summary>
    private const int Ahead = 64;

    private readonly Memory<float> depths;
    private readonly int margin;

    private readonly Pose pose;
    private readonly RepeatedLayers? repeats;
    private readonly Vec inverseScale;

    /// <param name="mask">It is not empty.</param>
    /// <param name="repeats">Its repeated layers, if the grid is to hold only one of each.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    public MaskGrid(RunMask mask, RepeatedLayers? repeats, Execution execution)
    {
        Geometry = mask.Geometry;
        this.repeats = repeats;
        mask = repeats?.Slices(mask) ?? mask;
        IsVolume = Geometry.Size.IsVolume;
        margin = IsVolume ? 1 : 0;
        pose = new(mask);
        Size = new(pose.Size.Width + 2, pose.Size.Height + 2, pose.Size.Depth + (2 * margin));
        if (Size.Count > ImageSize.MaxCount)
        {
            throw new InsufficientMemoryException(
                $"A {Geometry.Size} mask with a frame around it is more than one array can hold."
            );
        }
        int[] strides = [1, Size.Width, Size.Width * Size.Height];
        Steps =
        [
            .. Enumerable
                .Range(0, IsVolume ? 27 : 9)
                .Select(OffsetOf)
                .Select(step => (int)step.Dot(Vec.Of(axis => strides[axis]))),
        ];
        Cells = LargeMemory.UninitializedArray<byte>((int)Size.Count);
        Array.Clear(Cells);
        Paint(mask, strides);
        MaskPixels = SetPixels((int)mask.Count);

        var spacing = pose.Spacing;
        Unit = Math.Min(Math.Min(spacing.X, spacing.Y), IsVolume ? spacing.Z : spacing.X);
        var relative = Vec.Of(axis => axis < 2 || IsVolume ? spacing[axis] / Unit : 1);
        Squeezed = IsVolume ? new Squeeze(Cells, strides, relative).Factors(MaskPixels) : new(1, 1, 1);
        Scale = Vec.Of(axis => relative[axis] / Squeezed[axis]);
        inverseScale = Vec.Of(axis => 1 / Scale[axis]);
        Finest = Math.Min(Scale.X, Math.Min(Scale.Y, Scale.Z));
        Coarsest = Math.Max(Scale.X, Math.Max(Scale.Y, Scale.Z));
        var framed = new Image<byte>(Cells, new Geometry(Size, new(Scale.X, Scale.Y, Scale.Z)));
        depths = DistanceTransform.Of(framed, execution).Memory;
    }

    /// <summary>That of the image.</summary>
    public Geometry Geometry { get; }

    /// <summary>What was seen of the image, where that is not all of it.</summary>
    public Image<byte>? View { get; init; }

    /// <summary>The working space's unit, in that of the spacing.</summary>
    public double Unit { get; }

    /// <summary>By how much each axis is shorter in the working space than in the world.</summary>
    public Vec Squeezed { get; }

    /// <summary>The pixels of the whole mask, in order.</summary>
    public int[] MaskPixels { get; }

    /// <summary>The size with the frame.</summary>
    public ImageSize Size { get; }

    public bool IsVolume { get; }

    /// <summary>The step from a pixel to the next along each axis.</summary>
    public Vec Scale { get; }

    /// <summary>The least part of <see cref="Scale"/>.</summary>
    public double Finest { get; }

    /// <summary>The greatest part of <see cref="Scale"/>.</summary>
    public double Coarsest { get; }

    /// <summary>From a pixel to the neighbor that each bit of <see cref="Neighbors"/> stands for.</summary>
    public int[] Steps { get; }

    /// <summary>Not 0 where a pixel remains.</summary>
    public byte[] Cells { get; }

    /// <summary>
    /// Each pixel's distance from the background of the whole mask, however far it has been thinned. In the middle of a
    /// flat tube, <see cref="Thinning"/> raises it to the distance from the tube's rim.
    /// </summary>
    public Span<float> Depths => depths.Span;

    /// <summary>The index of a pixel of the mask, or of the frame at -1 and one past the end.</summary>
    public int IndexOf(int x, int y, int z) => x + 1 + (Size.Width * (y + 1 + (Size.Height * (z + margin))));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int X, int Y, int Z) CoordinatesOf(int pixel)
    {
        var (row, x) = Math.DivRem(pixel, Size.Width);
        var (z, y) = Math.DivRem(row, Size.Height);
        return (x - 1, y - 1, z - margin);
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

    public Position InImage(Vec place)
    {
        var at = pose.InImage(InPixels(place));
        return repeats?.InImage(at) ?? at;
    }

    /// <summary>The samples of the image that a pixel stands for: one, unless layers are repeated.</summary>
    public IEnumerable<MaskRun> SamplesOf(int pixel)
    {
        var (x, y, z) = CoordinatesOf(pixel);
        var at = pose.InImage(new(x, y, z));
        return repeats?.Copies((int)at.X, (int)at.Y, (int)at.Z)
            ?? [new((int)at.Y, (int)at.Z, (int)at.X, (int)at.X + 1)];
    }

    /// <summary>Whether a place lies beyond the image or its field of view, where the mask may well go on.</summary>
    public bool IsUnseen(Vec place)
    {
        var at = InImage(place);
        int x = (int)Math.Round(at.X);
        int y = (int)Math.Round(at.Y);
        int z = (int)Math.Round(at.Z);
        return !Geometry.Size.Contains(x, y, z) || View?[x, y, z] == 0;
    }

    /// <summary>How long a pixel is along a unit direction.</summary>
    public double PixelAlong(Vec direction) => direction.Times(Scale).Length;

    /// <summary>The step in pixels to the neighbor that a bit of <see cref="Neighbors"/> stands for.</summary>
    public Vec OffsetOf(int bit) => new((bit % 3) - 1, (bit / 3 % 3) - 1, (bit / 9) - margin);

    /// <summary>The neighbors that remain, as <see cref="SimplePoints"/> takes them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public uint Neighbors(int pixel)
    {
        byte[] cells = Cells;
        int[] steps = Steps;
        uint bits = 0u;
        for (int bit = 0; bit < steps.Length; bit += 3)
        {
            int first = pixel + steps[bit];
            bits |=
                (
                    (cells[first] != 0 ? 1u : 0)
                    | ((cells[first + 1] != 0 ? 1u : 0) << 1)
                    | ((cells[first + 2] != 0 ? 1u : 0) << 2)
                ) << bit;
        }

        return bits & ~(1u << (steps.Length / 2));
    }

    /// <summary>The first of some neighbors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int First(int pixel, uint neighbors) => pixel + Steps[BitOperations.TrailingZeroCount(neighbors)];

    /// <summary>Asks for the cells around a pixel that comes soon after one in a list.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public unsafe void FetchAround(ReadOnlySpan<int> pixels, int now)
    {
        byte* cell = (byte*)Unsafe.AsPointer(ref Cells[pixels[Math.Min(now + Ahead, pixels.Length - 1)]]);
        for (int bit = 1; bit < Steps.Length; bit += 3)
            Simd.Prefetch(cell + Steps[bit]);
    }

    /// <summary>The same for its depth.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public unsafe void FetchDepth(ReadOnlySpan<int> pixels, int now) =>
        Simd.Prefetch(Unsafe.AsPointer(ref depths.Span[pixels[Math.Min(now + Ahead, pixels.Length - 1)]]));

    /// <summary>Those of some pixels that remain. The array is used up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ArraySegment<int> Remaining(ArraySegment<int> pixels)
    {
        int count = 0;
        for (int i = 0; i < pixels.Count; i++)
        {
            FetchAround(pixels, i);
            pixels[count] = pixels[i];
            count += Cells[pixels[i]] != 0 ? 1 : 0;
        }

        return pixels[..count];
    }

    private void Paint(RunMask mask, int[] strides)
    {
        var (start, steps) = pose.Indexing(strides);
        start += IndexOf(0, 0, 0);
        foreach (var run in mask.Runs)
        {
            long first = start + ((long)run.Y * steps[1]) + ((long)run.Z * steps[2]);
            for (long x = run.Start; x < run.End; x++)
                Cells[first + (x * steps[0])] = Set;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] SetPixels(int count)
    {
        int[] pixels = LargeMemory.UninitializedArray<int>(count);
        for (int i = 0, pixel = 0; i < pixels.Length; pixel++)
        {
            if (Cells[pixel] == 0)
                pixel += Cells.AsSpan(pixel).IndexOfAnyExcept(byte.MinValue);
            pixels[i++] = pixel;
        }

        return pixels;
    }
}
