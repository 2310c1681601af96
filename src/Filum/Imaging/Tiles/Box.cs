using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Filum.Imaging;

/// <summary>A block of an image's samples. Its ends are the first column, row and slice that are outside.</summary>
internal readonly record struct Box(int Left, int Top, int Front, int Right, int Bottom, int Back)
{
    public int Width => Right - Left;

    public int Height => Bottom - Top;

    public int Depth => Back - Front;

    public bool IsEmpty => Right <= Left || Bottom <= Top || Back <= Front;

    /// <summary>Its size. It must not be empty.</summary>
    public ImageSize Size => new(Width, Height, Depth);

    public long Count => IsEmpty ? 0 : Size.Count;

    public static Box All(ImageSize size) => new(0, 0, 0, size.Width, size.Height, size.Depth);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Contains(int x, int y, int z) =>
        (uint)(x - Left) < (uint)Width && (uint)(y - Top) < (uint)Height && (uint)(z - Front) < (uint)Depth;

    /// <summary>Where a sample lies among those of an image of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int IndexOf(int x, int y, int z) => ((((z - Front) * Height) + y - Top) * Width) + x - Left;

    /// <summary>The same with a margin on every side.</summary>
    public Box Grown(int inPlane, int inDepth) =>
        new(Left - inPlane, Top - inPlane, Front - inDepth, Right + inPlane, Bottom + inPlane, Back + inDepth);

    /// <summary>The part of it that lies in another. It may be empty.</summary>
    public Box Within(Box other) =>
        new(
            Math.Max(Left, other.Left),
            Math.Max(Top, other.Top),
            Math.Max(Front, other.Front),
            Math.Min(Right, other.Right),
            Math.Min(Bottom, other.Bottom),
            Math.Min(Back, other.Back)
        );

    /// <summary>The part of it that lies in an image.</summary>
    public Box Within(ImageSize size) => Within(All(size));

    /// <summary>The least box that holds both.</summary>
    public Box Union(Box other) =>
        IsEmpty ? other
        : other.IsEmpty ? this
        : new(
            Math.Min(Left, other.Left),
            Math.Min(Top, other.Top),
            Math.Min(Front, other.Front),
            Math.Max(Right, other.Right),
            Math.Max(Bottom, other.Bottom),
            Math.Max(Back, other.Back)
        );

    /// <summary>Where it lies in an image of another box.</summary>
    public Box In(Box outer) =>
        new(
            Left - outer.Left,
            Top - outer.Top,
            Front - outer.Front,
            Right - outer.Left,
            Bottom - outer.Top,
            Back - outer.Front
        );

    /// <summary>The inverse of <see cref="In"/>.</summary>
    public Box From(Box outer) => In(new(-outer.Left, -outer.Top, -outer.Front, 0, 0, 0));
}

/// <summary>Works on images of boxes.</summary>
internal static class Boxes
{
    /// <summary>Copies what two boxes share, from an image of one into an image of the other.</summary>
    public static void CopyTo(this Image source, Box held, Image target, Box room) =>
        source.CopyTo(held, target, room, room);

    /// <summary>The same within a third.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void CopyTo(this Image source, Box held, Image target, Box room, Box part)
    {
        part = part.Within(held).Within(room);
        if (part.IsEmpty)
            return;
        int sample = source.SampleType.Bytes();
        int length = part.Width * sample;
        var inSource = part.In(held);
        var inTarget = part.In(room);
        if (source.Size != held.Size || target.Size != room.Size || target.SampleType != source.SampleType)
            throw new ArgumentException("The images must be of one type, and have the sizes of their boxes.");
        for (int z = 0; z < part.Depth; z++)
        {
            ref byte from = ref source.RowBytes(inSource.Top, inSource.Front + z)[inSource.Left * sample];
            ref byte to = ref target.RowBytes(inTarget.Top, inTarget.Front + z)[inTarget.Left * sample];
            for (nint y = 0; y < part.Height; y++)
            {
                var row = MemoryMarshal.CreateSpan(ref Unsafe.Add(ref from, y * held.Width * sample), length);
                row.CopyTo(MemoryMarshal.CreateSpan(ref Unsafe.Add(ref to, y * room.Width * sample), length));
            }
        }
    }

    /// <summary>Sets the samples of a box that lie outside another, which lies in it or is empty.</summary>
    public static void FillAround<T>(this Image<T> image, Box inner, Box box, T value)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        if (inner.IsEmpty)
        {
            image.Fill(box, value);
            return;
        }

        image.Fill(box with { Back = inner.Front }, value);
        image.Fill(box with { Front = inner.Back }, value);
        box = box with { Front = inner.Front, Back = inner.Back };
        image.Fill(box with { Bottom = inner.Top }, value);
        image.Fill(box with { Top = inner.Bottom }, value);
        image.Fill(inner with { Left = box.Left, Right = inner.Left }, value);
        image.Fill(inner with { Left = inner.Right, Right = box.Right }, value);
    }

    /// <summary>Sets the samples of a box.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Fill<T>(this Image<T> image, Box box, T value)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        var samples = image.Samples;
        for (int z = box.Front; z < box.Back && !box.IsEmpty; z++)
        {
            for (int y = box.Top; y < box.Bottom; y++)
                samples.Slice((((z * image.Height) + y) * image.Width) + box.Left, box.Width).Fill(value);
        }
    }
}
