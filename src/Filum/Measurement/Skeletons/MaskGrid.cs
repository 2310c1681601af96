using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Measurement;

/// <summary>
/// A mask within a frame of background, so that each of its pixels has all its neighbors, while it is thinned. Pixels
/// are indices into the framed grid, and distances are in pixels along x.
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

    public MaskGrid(Image<byte> mask, Execution execution)
    {
        Geometry = mask.Geometry;
        IsVolume = mask.Size.IsVolume;
        margin = IsVolume ? 1 : 0;
        Size = new(mask.Width + 2, mask.Height + 2, mask.Depth + (2 * margin));
        if (Size.Count > ImageSize.MaxCount)
        {
            throw new InsufficientMemoryException(
                $"A {mask.Size} mask with a frame around it is more than one array can hold."
            );
        }
        Scale = new(1, mask.Spacing.Y / mask.Spacing.X, IsVolume ? mask.Spacing.Z / mask.Spacing.X : 1);
        Finest = Math.Min(1, Math.Min(Scale.Y, Scale.Z));
        Coarsest = Math.Max(1, Math.Max(Scale.Y, Scale.Z));
        Steps =
        [
            .. Enumerable
                .Range(0, IsVolume ? 27 : 9)
                .Select(bit =>
                    (bit % 3) - 1 + (Size.Width * ((bit / 3 % 3) - 1 + (Size.Height * ((bit / 9) - margin))))
                ),
        ];
        Cells = LargeMemory.UninitializedArray<byte>((int)Size.Count);
        Array.Clear(Cells);
        for (int row = 0; row < mask.Height * mask.Depth; row++)
        {
            mask.Row(row % mask.Height, row / mask.Height)
                .CopyTo(Cells.AsSpan(IndexOf(0, row % mask.Height, row / mask.Height)));
        }
        depths = DistanceTransform
            .Of(new Image<byte>(Cells, new Geometry(Size, new(Scale.X, Scale.Y, Scale.Z))), execution)
            .Memory;
    }

    /// <summary>That of the mask.</summary>
    public Geometry Geometry { get; }

    /// <summary>The size with the frame.</summary>
    public ImageSize Size { get; }

    public bool IsVolume { get; }

    /// <summary>The spacing over that along x.</summary>
    public Vec Scale { get; }

    /// <summary>The least part of <see cref="Scale"/>.</summary>
    public double Finest { get; }

    /// <summary>The greatest part of <see cref="Scale"/>.</summary>
    public double Coarsest { get; }

    /// <summary>From a pixel to the neighbor that each bit of <see cref="Neighbors"/> stands for.</summary>
    public int[] Steps { get; }

    /// <summary>Not 0 where a pixel remains.</summary>
    public byte[] Cells { get; }

    /// <summary>Each pixel's distance from the background of the whole mask, however far it has been thinned.</summary>
    public ReadOnlySpan<float> Depths => depths.Span;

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
        return new(x, y * Scale.Y, z * Scale.Z);
    }

    public Position InPixels(Vec place) => new(place.X, place.Y / Scale.Y, place.Z / Scale.Z);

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

    /// <summary>The pixels that remain, in order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int[] Remaining()
    {
        int[] pixels = new int[Cells.Length - Cells.AsSpan().Count(byte.MinValue)];
        for (int i = 0, pixel = 0; i < pixels.Length; pixel++)
        {
            if (Cells[pixel] == 0)
                pixel += Cells.AsSpan(pixel).IndexOfAnyExcept(byte.MinValue);
            pixels[i++] = pixel;
        }

        return pixels;
    }
}
