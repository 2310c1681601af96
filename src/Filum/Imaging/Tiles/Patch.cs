using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Filum.Imaging;

/// <summary>Some samples of an image, around which it has one value. So empty space takes no memory and no work.</summary>
/// <param name="Box">Where the samples lie. It may be empty.</param>
/// <param name="Image">The samples, or null for an empty box.</param>
/// <param name="Ground">The value around them.</param>
internal sealed record Patch<T>(Box Box, Image<T>? Image, T Ground = default) : IShelved
    where T : unmanaged, INumber<T>, IMinMaxValue<T>
{
    private const int Overhead = 200;

    public static Patch<T> Blank { get; } = new(default, null);

    public static Storage<Patch<T>> Storage { get; } = new(Write, Read);

    public long Bytes => Overhead + (Box.Count * Unsafe.SizeOf<T>());

    public T this[int x, int y, int z]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Box.Contains(x, y, z) ? Image!.Memory.Span[Box.IndexOf(x, y, z)] : Ground;
    }

    /// <summary>The least box within another that holds all its samples there that differ from the ground.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Box ExtentIn(Box box)
    {
        box = box.Within(Box);
        if (box.IsEmpty)
            return default;
        ReadOnlySpan<T> samples = Image!.Samples;

        // Where there is noise, two opposite corners tell at once.
        if (
            samples[Box.IndexOf(box.Left, box.Top, box.Front)] != Ground
            && samples[Box.IndexOf(box.Right - 1, box.Bottom - 1, box.Back - 1)] != Ground
        )
        {
            return box;
        }

        Box extent = default;
        for (int z = box.Front; z < box.Back; z++)
        {
            for (int y = box.Top; y < box.Bottom; y++)
            {
                int start = Box.IndexOf(box.Left, y, z);
                var (first, last) = Unlike(samples.Slice(start, box.Width), Ground);
                if (first >= 0)
                    extent = extent.Union(new(box.Left + first, y, z, box.Left + last + 1, y + 1, z + 1));
            }
        }

        return extent;
    }

    /// <summary>A copy of its extent in a box, in memory that is its own and no recycler's.</summary>
    public Patch<T> Kept(Box box)
    {
        var extent = ExtentIn(box);
        if (extent.IsEmpty)
            return new(default, null, Ground);
        var kept = new Image<T>(LargeMemory.UninitializedArray<T>((int)extent.Count), new Geometry(extent.Size));
        Image!.CopyTo(Box, kept, extent);
        return new(extent, kept, Ground);
    }

    /// <summary>The samples of any box. They are its own if it has just that box.</summary>
    public Image<T> Over(Box box)
    {
        if (box == Box)
            return Image!;
        var target = Imaging.Image.Uninitialized<T>(new(box.Size));
        CopyTo(target, box, box);
        return target;
    }

    /// <summary>Sets a part of the image of a box.</summary>
    public void CopyTo(Image<T> target, Box room, Box part)
    {
        target.FillAround(part.Within(Box).In(room), part.In(room), Ground);
        Image?.CopyTo(Box, target, room, part);
    }

    /// <summary>Samples are compared by their bits, which the framework's searches do with vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (int First, int Last) Unlike(ReadOnlySpan<T> row, T ground) =>
        Unsafe.SizeOf<T>() switch
        {
            sizeof(byte) => UnlikeBits(MemoryMarshal.Cast<T, byte>(row), Unsafe.BitCast<T, byte>(ground)),
            sizeof(short) => UnlikeBits(MemoryMarshal.Cast<T, short>(row), Unsafe.BitCast<T, short>(ground)),
            _ => UnlikeBits(MemoryMarshal.Cast<T, int>(row), Unsafe.BitCast<T, int>(ground)),
        };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (int First, int Last) UnlikeBits<TBits>(ReadOnlySpan<TBits> row, TBits ground)
        where TBits : IEquatable<TBits> =>
        row.IndexOfAnyExcept(ground) is >= 0 and int first ? (first, row.LastIndexOfAnyExcept(ground)) : (-1, -1);

    private static void Write(Patch<T> patch, BinaryWriter writer)
    {
        writer.WriteArray([patch.Box]);
        writer.WriteArray([patch.Ground]);
        writer.Write((int)patch.Box.Count);
        if (patch.Image is { } image)
            writer.Write(MemoryMarshal.AsBytes(image.Samples));
    }

    private static Patch<T> Read(BinaryReader reader)
    {
        var box = reader.ReadArray<Box>()[0];
        var ground = reader.ReadArray<T>()[0];
        T[] samples = reader.ReadArray<T>();
        return new(box, box.IsEmpty ? null : new(samples, new Geometry(box.Size)), ground);
    }
}
